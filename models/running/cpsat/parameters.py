"""Checking and applying a user's options for CP-SAT, as in `cpsat+cut_level=0`. They are fields of `SatParameters`."""

from functools import cache

from google.protobuf import text_format
from ortools.sat import sat_parameters_pb2
from ortools.sat.python import cp_model

from ddt.models.running.options import Options, bad_value, require_harmless, require_known, split_presolve

_RESERVED = (
    r"gap_limit|tolerance|^mip_|^debug_|^log_|fix_variables_to_their_hinted_value|enumerate_all_solutions"
    r"|max_time_in_seconds|max_memory_in_mb|^num_(search_)?workers|^random_seed|catch_sigint_signal"
)
"""The pattern of the keys that a user may not set, as we set them ourselves, or they could make a proof false."""


def require_valid(options: Options) -> None:
    """Raise an error for an unknown key, a reserved key or a bad value, before any model is built."""
    apply_options(cp_model.CpSolver(), options)


def apply_options(solver: cp_model.CpSolver, options: Options) -> None:
    """Check the options, and set them on the solver."""
    presolve, own_options = split_presolve(options)
    if presolve is not None:
        solver.parameters.cp_model_presolve = presolve
    for key, value in own_options.items():
        solver.parameters.merge_text_format(_checked_text(key, value))


@cache
def _checked_text(key: str, value: str) -> str:
    """The option in protobuf's text format, once its key, its type and its range have been checked."""
    parameters = sat_parameters_pb2.SatParameters()
    fields = parameters.DESCRIPTOR.fields_by_name
    require_known("CP-SAT", key, fields)
    require_harmless("CP-SAT", key, _RESERVED)
    field = fields[key]
    text = f'{key}: "{value}"' if field.type == field.TYPE_STRING else f"{key}: {value}"
    try:
        text_format.Merge(text, parameters)
    except text_format.ParseError as error:
        _position_and_quote, _, complaint = str(error).rpartition("': ")
        raise bad_value("CP-SAT", key, value, complaint) from None

    # CP-SAT checks the range of a value only when it runs, so it is run on an empty model.
    trial = cp_model.CpSolver()
    trial.parameters.num_workers = 1
    trial.parameters.catch_sigint_signal = False
    trial.parameters.merge_text_format(text)
    if trial.solve(cp_model.CpModel()) == cp_model.MODEL_INVALID:
        raise bad_value("CP-SAT", key, value, trial.solution_info())
    return text
