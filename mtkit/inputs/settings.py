"""The options that say how data becomes a tree, whichever front end they come from."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from .._checks import flag, non_negative, one_of, positive_integer
from ..errors import InputError, InputTypeError
from ..io.data import Options
from ..io.reading import checked_options

KINDS = ("signal", "grid", "points", "distances")


@dataclass(frozen=True)
class Settings:
    """The checked options of `as_tree`."""

    reading: Options
    superlevel: bool = False
    diagonals: bool = False
    periodic: Any = False
    cech: bool = False
    metric: Any = None
    prune: float | None = None
    leaves: int | None = None
    # For a front end that takes only some kinds: which one an array of a given shape is.
    kind_by_shape: Callable[[tuple[int, ...]], str] | None = None


_READING = tuple(field.name for field in fields(Options))
OPTIONS = (*_READING, *(field.name for field in fields(Settings)[1:-1]))


def checked_settings(**options: Any) -> Settings:
    """Return the options in one spelling, or say which is wrong."""
    if unknown := [name for name in options if name not in OPTIONS]:
        raise InputTypeError(
            f"{unknown[0]!r} is not an option; they are {', '.join(sorted(OPTIONS))}"
        )
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(metric := given.get("metric"), str) and metric == "precomputed":
        if given.setdefault("kind", "distances") != "distances":
            raise InputError("`metric='precomputed'` means distances; leave out `kind=...`")
        del given["metric"]
    reading = Options(**{name: given.pop(name) for name in _READING if name in given})
    reading = checked_options(reading, reading.skip_lines)
    if reading.kind is not None:
        one_of(reading.kind, "kind", KINDS)
    if reading.each is not None:
        one_of(reading.each, "each", ("row", "column"))
        if reading.by is not None:
            raise InputError("`each=...` and `by=...` both split a table; give one of them")
    if "prune" in given and "leaves" in given:
        raise InputError("`prune=...` and `leaves=...` both prune; give one of them")
    checks = dict.fromkeys(("superlevel", "diagonals", "cech"), flag)
    for name, check in (checks | {"prune": non_negative, "leaves": positive_integer}).items():
        if name in given:
            given[name] = check(given[name], name)
    return Settings(reading, **given)
