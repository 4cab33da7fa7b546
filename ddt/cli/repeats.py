"""An option that is given twice. Click would keep the last value in silence."""

from collections.abc import Sequence

import click


def refuse_differing_repeats(command: click.Command, context: click.Context, arguments: Sequence[str]) -> None:
    """An option that takes a list is `multiple`, and adds up. Any other may come twice only with the same value."""
    options = [each for each in command.get_params(context) if isinstance(each, click.Option)]
    given = _all_values(options, arguments)
    for option in options:
        if option.secondary_opts and given.get(option.opts[0]) and given.get(option.secondary_opts[0]):
            raise click.UsageError(f"{option.opts[0]} and {option.secondary_opts[0]} contradict each other", context)
        if option.is_flag or option.multiple:
            continue
        values = {option.type.convert(text, option, context): text for text in given.get(option.opts[0], ())}
        if len(values) > 1:
            first, second, *_ = values.values()
            message = f"{option.opts[0]} takes one value, but is given both {first!r} and {second!r}"
            raise click.UsageError(message, context)


def _all_values(options: Sequence[click.Option], arguments: Sequence[str]) -> dict[str, Sequence[str]]:
    """By the first name of each option. They are read by a copy of the command in which every option may repeat."""
    copies: dict[str, click.Option] = {}
    for option in options:
        for names in filter(None, (option.opts, option.secondary_opts)):
            copy = click.Option([f"value_{len(copies)}", *names], count=option.is_flag, multiple=not option.is_flag)
            copies[names[0]] = copy
    reader = click.Command("reader", params=list(copies.values()), add_help_option=False)
    read = reader.make_context("reader", list(arguments), resilient_parsing=True, allow_extra_args=True).params
    return {name: read[copy.name] or () for name, copy in copies.items() if copy.name in read}
