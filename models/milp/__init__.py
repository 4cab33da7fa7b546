"""The formulations as MILPs, for PuLP."""
