"""Seeded families of instances, and the paper's hardness construction."""

from ddt.generators.families import generate
from ddt.generators.hardness import PartitionReduction, partition_reduction

__all__ = ["PartitionReduction", "generate", "partition_reduction"]
