"""JSON text in and out, without passing numbers through floats."""

import json
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ddt.core.errors import InputError


class _Literal(Decimal):
    """A JSON number, which error messages show as it was typed."""

    def __repr__(self) -> str:
        return str(self)


def parse_json(text: str) -> Any:
    if not text.strip():
        raise InputError("it is empty, where JSON was expected")
    try:
        try:
            return json.loads(text, parse_float=_Literal, object_pairs_hook=_object)
        except (json.JSONDecodeError, InputError):
            raise
        except ValueError:  # an integer of over 4,300 digits; the hook is too slow to use always
            return json.loads(text, parse_float=_Literal, parse_int=_integer, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ArithmeticError:
        raise InputError("a number has an exponent that is out of range") from None


def _integer(text: str) -> int | str:
    return int(text) if len(text) < 600 else text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {key!r} is given twice in one object")
    return result


def dump_json(data: Mapping[str, Any]) -> str:
    """A line for each key, and for each object in a list, so that files are short and compare well."""

    def value_text(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(json.dumps(item, allow_nan=False) for item in value) + "\n ]"
        return json.dumps(value, allow_nan=False)

    return "{\n " + ",\n ".join(f"{json.dumps(key)}: {value_text(value)}" for key, value in data.items()) + "\n}"
