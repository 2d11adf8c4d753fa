"""The options that say how data becomes a tree, whichever front end they come from."""

import difflib
import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from typing import Any

from .._checks import finite_number, flag, non_negative, one_of, positive_integer
from .._remedies import advice, option
from ..errors import InputError, InputTypeError
from ..io.data import Options

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
# Each kind that users may name: what is built of it, and how many axes it may have, if it says.
KINDS: dict[str, tuple[str, int | None]] = {
    "signal": ("signal", None),
    "image": ("grid", 2),
    "volume": ("grid", 3),
    "grid": ("grid", None),
    "points": ("points", None),
    "distances": ("distances", None),
    "linkage": ("linkage", None),
}
# Other spellings, which every front end takes too. A pair is an option with one of its values.
ALIASES: dict[Any, Any] = {
    "epsilon": "prune",
    "gray": "grey",
    ("kind", "array"): ("kind", "grid"),
    ("filtration", "cech"): ("cech", True),
    ("filtration", "rips"): ("cech", False),
    ("metric", "precomputed"): ("kind", "distances"),
}
PRUNING = {
    "prune": non_negative,
    "leaves": positive_integer,
    "min_size": positive_integer,
    "floor": finite_number,
}
MOST_COLOURS = 4  # a last axis this short may be that of the colours of an image


@dataclass(frozen=True)
class Settings:
    """The checked options of `as_tree`."""

    reading: Options
    superlevel: bool = False
    diagonals: bool = False
    periodic: Any = None
    mask: Any = None
    cech: bool = False
    metric: Any = None
    prune: float | None = None
    leaves: int | None = None
    min_size: int | None = None
    floor: float | None = None
    n_axes: int | None = None  # of an "image" or a "volume"
    # For a front end that takes only some kinds: which one an array of a given shape is.
    kind_by_shape: Callable[[tuple[int, ...]], str] | None = None

    @property
    def has_seams(self) -> bool:
        """Whether some axis is asked to be periodic."""
        return self.periodic is not None and self.periodic is not False


_READING = tuple(field.name for field in fields(Options))
OPTIONS = (*_READING, *(field.name for field in fields(Settings)[1:-2]))


def checked_options(options: Options, skip_lines: Any) -> Options:
    """Return the options in one spelling, or say which is wrong."""
    one_of(options.missing, "missing", ("error", "skip", "mask"))
    if options.decimal is not None:
        one_of(options.decimal, "decimal", (".", ","))
    delimiter = options.delimiter
    if delimiter is not None:
        delimiter = _DELIMITERS.get(delimiter, delimiter) if isinstance(delimiter, str) else ""
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise InputError(
                f"the delimiter must be one character, 'tab' or 'space', not {options.delimiter!r}"
            )
    if not isinstance(options.header, bool | None):
        positive_integer(options.header, "header (a line, counted from 1)")
    if not isinstance(options.key, str | None):
        raise InputTypeError(f"key must be the name of an array, not {options.key!r:.40}")
    if options.channel is not None:
        positive_integer(options.channel, "channel (counted from 1)")
        if options.grey:
            raise InputError(
                advice("`grey=True` and `channel=...` both choose the values; give one")
            )
    if isinstance(options.nodata, bool) or not isinstance(options.nodata, numbers.Real | None):
        raise InputTypeError(f"nodata must be a number, not {options.nodata!r:.40}")
    if isinstance(skip_lines, numbers.Integral | str) or not isinstance(skip_lines, Iterable):
        skip_lines = [skip_lines]
    return replace(
        options,
        delimiter=delimiter,
        index=None if options.index is None else flag(options.index, "index"),
        grey=flag(options.grey, "grey"),
        skip_lines=frozenset(positive_integer(n, "a line in skip_lines") for n in skip_lines),
    )


def _in_one_spelling(options: dict[str, Any]) -> dict[str, Any]:
    """Return the options that are given, each by its name in `OPTIONS`."""
    given: dict[str, Any] = {}
    for typed, value in options.items():
        if typed == "filtration" and value is not None:
            one_of(value, typed, ("rips", "cech"))
        pair = ALIASES.get((typed, value)) if isinstance(value, str) else None
        name, meant = pair or (ALIASES.get(typed, typed), value)
        if name not in OPTIONS and typed != "filtration":
            close = difflib.get_close_matches(typed, OPTIONS, 1)
            hint = f"did you mean {close[0]!r}? " if close else ""
            raise InputTypeError(
                f"{typed!r} is not an option; {hint}those for data are {', '.join(sorted(OPTIONS))}"
            )
        if meant is not None and name in given and given[name] != meant:
            raise InputError(
                option(typed, value)
                + " contradicts "
                + option(name, given[name])
                + "; leave one out"
            )
        if meant is not None:
            given[name] = meant
    return given


def checked_settings(**options: Any) -> Settings:
    """Return the options in one spelling, or say which is wrong."""
    given = _in_one_spelling(options)
    if "kind" in given:
        one_of(given["kind"], "kind", list(KINDS))
        given["kind"], given["n_axes"] = KINDS[given["kind"]]
    # Whoever masks some cells has said what to do with those that are missing.
    if "mask" in given and given.get("missing", "error") == "error":
        given["missing"] = "mask"
    reading = Options(**{name: given.pop(name) for name in _READING if name in given})
    reading = checked_options(reading, reading.skip_lines)
    if reading.each is not None:
        if isinstance(reading.each, bool) or not isinstance(reading.each, str | numbers.Integral):
            raise InputTypeError(
                f"each must be the name or number of an axis, not {reading.each!r}"
            )
        if not isinstance(reading.each, str):
            reading = replace(reading, each=int(reading.each))
        if reading.by is not None:
            raise InputError(advice("`each=...` and `by=...` both split a table; give one of them"))
    if "prune" in given and "leaves" in given:
        raise InputError(advice("`prune=...` and `leaves=...` both prune; give one of them"))
    checks = dict.fromkeys(("superlevel", "diagonals", "cech"), flag)
    for name, check in (checks | PRUNING).items():
        if name in given:
            given[name] = check(given[name], name)
    return Settings(reading, **given)
