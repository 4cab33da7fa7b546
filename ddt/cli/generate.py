from pathlib import Path
from random import Random
from typing import get_args

import click

import ddt
from ddt.cli import options
from ddt.generators.families import FAMILIES, parse_family
from ddt.generators.hardness import partition_reduction
from ddt.generators.lines import partition_numbers
from ddt.generators.maps import courier_fleet, depots
from ddt.generators.variants import StartKind
from ddt.io.endings import require_json_ending
from ddt.io.text import require_outputs

_LISTING = "\b\nFamilies, with their default sizes:\n" + "\n".join(
    f"  {name:12}{' '.join(f'{size}={default}' for size, default in family.sizes.items())}"
    for name, family in FAMILIES.items()
)


@click.command("generate", epilog=_LISTING)
@click.argument("family")
@click.argument("sizes", nargs=-1, type=int)
@click.option("--seed", type=int, default=0, show_default=True)
@click.option("--output", "-o", type=options.FILE, metavar="INSTANCE", help="Save the instance instead of printing it.")
@click.option(
    "--numbers", metavar="P1,P2", multiple=True, callback=options.integers, help="partition: the numbers to split."
)
@click.option("--parts", type=int, help="partition: the number of parts.")
@click.option("--factor", metavar="A", help="partition: the approximation factor to rule out.")
@click.option("--fixed-starts", is_flag=True, help="partition: the variant with fixed starts.")
@click.option("--starts", type=click.Choice(get_args(StartKind)), help="A random start for none, all, or a tenth.")
@click.option("--measured", is_flag=True, help="Speeds of 16 or 17 digits, as a program would print them.")
@click.option("--speeds", type=int, metavar="N", help="At most N different speeds.")
@click.option("--perturb", type=float, default=0, metavar="SIGMA", help="Relative noise on each length and speed.")
@click.option(
    "--network", type=options.FILE, metavar="INSTANCE", help="road, couriers: use this instance's graph and ends."
)
def command(
    family: str,
    sizes: tuple[int, ...],
    seed: int,
    output: Path | None,
    numbers: list[int] | None,
    parts: int | None,
    factor: str | None,
    fixed_starts: bool,
    starts: StartKind | None,
    measured: bool,
    speeds: int | None,
    perturb: float,
    network: Path | None,
) -> None:
    """Make an instance of a family, as in `ddt generate grid 30 60` or `ddt generate grid-30-60`.

    With loading-, range- or one-way- before the family, the agents get those terms. With battery-, the wide agents get
    ranges so short that they compete. With places-, limit- or ready-, there are handover places, a limit on handovers
    or late agents.
    """
    recipe = parse_family(family, *sizes, starts=starts, measured=measured, speeds=speeds, perturb=perturb)
    name, all_sizes, rng = recipe.family, recipe.sizes, Random(seed)
    if name != "partition" and (numbers or parts is not None or factor or fixed_starts):
        raise click.UsageError("--numbers, --parts, --factor and --fixed-starts are for the family partition")
    if name not in ("road", "couriers") and network:
        raise click.UsageError("--network is for the families road and couriers")
    require_outputs([network], [output])
    require_json_ending(output)
    if name == "partition":
        parts = all_sizes[1] if parts is None else parts
        numbers = numbers or partition_numbers(rng, all_sizes[0], parts)
        instance = partition_reduction(numbers, parts, factor=factor or 1, fixed_starts=fixed_starts).instance
    elif network and name == "road":
        instance = depots(rng, ddt.read(network), agents=all_sizes[0])
    elif network:
        instance = courier_fleet(rng, ddt.read(network), *all_sizes[:2])
    else:
        instance = FAMILIES[name].build(rng, *all_sizes)
    instance = recipe.varied(rng, instance)
    if output:
        ddt.write(instance, output)
    else:
        click.echo(instance.to_json())
