import json
from pathlib import Path

import click

import ddt
from ddt.cli import options
from ddt.cli.fleet import print_fleet
from ddt.cli.notes import notes_on
from ddt.cli.terminal import say, table
from ddt.core.agent import TERMS
from ddt.io.display import counted, show_place
from ddt.methods.table import METHODS
from ddt.structure import parameters


@click.command("info")
@options.instance
@options.as_json
def command(instance_file: Path, as_json: bool) -> None:
    """Show an instance's size, structure and fleet, and the methods that apply."""
    instance = ddt.read(instance_file)
    found = parameters(instance)
    size = {
        "vertices": len(instance.vertices),
        "edges": len(instance.edges),
        "agents": len(instance.agents),
        "fixed_starts": sum(agent.start is not None for agent in instance.agents),
    }
    terms = {term: sum(bool(getattr(agent, term)) for agent in instance.agents) for term in TERMS}
    places = None if instance.handover_places is None else len(set(instance.handover_places))
    rules = {"handover_places": places, "max_handovers": instance.max_handovers}
    obstacles = {name: method.obstacle(instance) for name, method in METHODS.items()}
    reasons = {name: obstacles[name] or method.summary for name, method in METHODS.items()}
    if as_json:
        methods = {name: {"applies": not obstacles[name], "reason": reasons[name]} for name in METHODS}
        report = {**size, "terms": terms, **rules, **vars(found), "methods": methods, "notes": notes_on(instance)}
        click.echo(json.dumps(report, indent=1))
        return
    say("{vertices} vertices, {edges} edges, {agents} agents ({fixed_starts} with a fixed start)".format(**size))
    named = f"; {counted(len(instance.names), 'named place')}" if instance.names else ""
    say(f"from {show_place(instance, instance.source)} to {show_place(instance, instance.target)}{named}")
    if any(terms.values()):
        say("agents with " + ", with ".join(f"{term}: {count}" for term, count in terms.items() if count))
    if places is not None:
        say(f"handover places: {places}")
    if instance.max_handovers is not None:
        say(f"at most {counted(instance.max_handovers, 'handover')}")
    say(
        f"intersection graph: thickness {found.thickness}, degree {found.degree} "
        f"({found.multi_degree} with parallel edges), treewidth at most {found.treewidth_bound}"
    )
    for note in notes_on(instance):
        say(f"Note: {note}.")
    say()
    if instance.agents:
        print_fleet(instance)
        say()
    table(["method", "applies", "why"], [[name, "no" if obstacles[name] else "yes", reasons[name]] for name in METHODS])
