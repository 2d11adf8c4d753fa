"""JSON that every parser reads alike, and typed access to what it holds."""

import json
import math
import re
from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from ..errors import InputError

MAX_NESTING = 32
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+(?:"|\\?\Z)', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_KINDS = {
    dict: "an object",
    list: "an array",
    str: "a string",
    bool: "true or false",
    int: "a whole number",
    type(None): "null",
}


def dumps(value: Any) -> str:
    """Write JSON on one line. Floats get the shortest digits that read back to the same bits."""
    return json.dumps(value, allow_nan=False, ensure_ascii=False, separators=(",", ":"))


def plain_floats(values: Any) -> Any:
    """Return a number or an array of them as lists, with "inf" and "-inf" for the infinities."""
    array = np.asarray(values, dtype=float)
    if np.isfinite(array).all():
        return array.tolist()
    boxed = array.astype(object)
    boxed[array == math.inf], boxed[array == -math.inf] = "inf", "-inf"
    return boxed.tolist()


def loads(text: str) -> Any:
    """Parse JSON, telling a text that was cut short from one that is malformed."""
    brackets = _STRING.sub("", text).encode(errors="replace").translate(None, _NOT_BRACKETS)
    opens = np.isin(np.frombuffer(brackets, np.uint8), list(b"[{"))
    depth = np.cumsum(np.where(opens, np.int8(1), np.int8(-1)), dtype=np.int32)
    if depth.max(initial=0) > MAX_NESTING:
        raise InputError(f"it nests deeper than the limit of {MAX_NESTING}; mtkit did not write it")
    try:
        return json.loads(text, parse_constant=_refuse_constant, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        # The parser points at the start of the token that it could not finish.
        last_token = error.msg.startswith("Unterminated") or len(text.rstrip()) - error.pos < 7
        if last_token and depth.size and depth[-1] > 0:
            raise InputError(
                f"it is cut short after {len(text):,} characters; copy or save it again"
            ) from error
        raise InputError(
            f"it is not valid JSON at line {error.lineno}, column {error.colno} ({error.msg}); "
            "undo any edit, or save it again"
        ) from error
    except InputError:
        raise
    except ValueError as error:
        raise InputError("it holds a number with thousands of digits; save it again") from error


def _refuse_constant(name: str) -> None:
    raise InputError(f'it holds {name}, which JSON does not allow; write infinity as "inf"')


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"an object has the key {key!r:.40} twice; remove one")
        record[key] = value
    return record


def damaged(key: str, wanted: str) -> InputError:
    """Return the error for a field that is not what the format says."""
    return InputError(f'"{key}" must be {wanted}; undo any edit, or save the file again')


def field(record: Any, key: str, *kinds: type, default: Any = ...) -> Any:
    """Return a field of an object, if it has one of the given types."""
    value = record.get(key, default) if isinstance(record, dict) else ...
    if value is ...:
        raise damaged(key, "present")
    if int in kinds:
        value = _whole(value)
    if kinds and type(value) not in kinds:
        raise damaged(key, " or ".join(_KINDS[kind] for kind in kinds))
    return value


def _whole(value: Any) -> Any:
    """Return 2.0 as 2: JSON has one kind of number, and other programs may write either."""
    return int(value) if type(value) is float and value.is_integer() else value


def integers(values: Any, key: str) -> Ints:
    """Return a flat JSON array of whole numbers."""
    if isinstance(values, list) and float in set(map(type, values)):
        values = list(map(_whole, values))
    if isinstance(values, list) and set(map(type, values)) <= {int}:
        try:
            return np.array(values, np.int64)
        except OverflowError:
            pass
    raise damaged(key, "an array of 64-bit whole numbers")


def floats(values: Any, key: str) -> Floats:
    """Return a flat JSON array of numbers, in which "inf" stands for infinity."""
    if isinstance(values, list) and set(map(type, values)) <= {int, float, str}:
        words = [value for value in values if type(value) is str]
        try:
            if set(words) <= {"inf"}:
                array = np.array(values, object).astype(float)
                if np.isinf(array).sum() == len(words):
                    return array
        except OverflowError:
            pass
    raise damaged(key, 'made of 64-bit floats or "inf"')


def number(record: Any, key: str) -> float:
    """Return a field that is a number or "inf"."""
    return float(floats([field(record, key)], key)[0])


def vertex_pairs(record: Any) -> Ints:
    """Return the "pairs" of a coupling."""
    pairs = field(record, "pairs", list)
    if not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise damaged("pairs", "an array of pairs of vertices")
    return integers([v for pair in pairs for v in pair], "pairs").reshape(-1, 2)


def require_version(record: Any, newest: int) -> None:
    """Refuse a version of a format that this release does not know."""
    version = field(record, "version", int)
    if version > newest:
        raise InputError(
            f"it is in version {version} of the format, from a later mtkit, and this one reads "
            f"up to version {newest}; upgrade mtkit"
        )
    if version < 1:
        raise damaged("version", "1 or more")
