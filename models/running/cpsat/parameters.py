"""A user's options for CP-SAT, which are the fields of its `SatParameters`."""

from functools import cache

from google.protobuf import text_format
from ortools.sat import sat_parameters_pb2
from ortools.sat.python import cp_model

from ddt.models.running.options import Options, bad_value, require_harmless, require_known, split_presolve

_RESERVED = (
    r"gap_limit|tolerance|^mip_|^debug_|^log_|fix_variables_to_their_hinted_value|enumerate_all_solutions"
    r"|max_time_in_seconds|max_memory_in_mb|^num_(search_)?workers|^random_seed|catch_sigint_signal"
)


def require_valid(options: Options) -> None:
    apply_options(cp_model.CpSolver(), options)


def apply_options(solver: cp_model.CpSolver, options: Options) -> None:
    presolve, own = split_presolve(options)
    if presolve is not None:
        solver.parameters.cp_model_presolve = presolve
    for key, value in own.items():
        solver.parameters.merge_text_format(_checked_text(key, value))


@cache
def _checked_text(key: str, value: str) -> str:
    """The option in protobuf's text form. CP-SAT checks the range of a value only when it runs."""
    parameters = sat_parameters_pb2.SatParameters()
    field = parameters.DESCRIPTOR.fields_by_name.get(key)
    require_known("CP-SAT", key, parameters.DESCRIPTOR.fields_by_name)
    require_harmless("CP-SAT", key, _RESERVED)
    text = f'{key}: "{value}"' if field.type == field.TYPE_STRING else f"{key}: {value}"
    try:
        text_format.Merge(text, parameters)
    except text_format.ParseError as error:
        raise bad_value("CP-SAT", key, value, str(error).rpartition("': ")[2]) from None
    trial = cp_model.CpSolver()
    trial.parameters.num_workers = 1
    trial.parameters.catch_sigint_signal = False
    trial.parameters.merge_text_format(text)
    if trial.solve(cp_model.CpModel()) == cp_model.MODEL_INVALID:
        raise bad_value("CP-SAT", key, value, trial.solution_info())
    return text
