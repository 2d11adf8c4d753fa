"""Checks of answers, their hints, and the share of the points that an answer earns."""

import contextlib
import contextvars
import functools
import reprlib
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from .._arrays import Floats
from .._checks import one_of
from ..errors import MtkitError
from ..tree import MergeTree
from .calls import RemoteFunction, call_watched

ASCII = {"✓": "OK:", "✗": "X", "≤": "<=", "≥": ">=", "−": "-", "–": "-", "×": "x", "∞": "inf"}
# For each part of the step that is being checked, its first fault or None.
_parts: contextvars.ContextVar[dict[Hashable, "CheckError | None"]] = contextvars.ContextVar(
    "parts"
)


class CheckError(MtkitError, AssertionError):
    """An answer is missing or wrong. Jupyter shows the message alone, with no traceback.

    Attributes
    ----------
    credit : float
        The share of the points that the answer earns all the same, from 0 to 1.
    """

    __module__ = "mtkit.selfcheck"
    credit = 0.0

    def __str__(self) -> str:
        return _printable(super().__str__())

    def _render_traceback_(self) -> list[str]:
        # Left to itself, JupyterLab breaks long lines in the middle of words and numbers.
        return [textwrap.fill(line, 88) for line in _printable(f"✗ Not yet. {self}").splitlines()]


def step(check: Callable[..., str | None]) -> Callable[..., None]:
    """Make a check add up its parts, and print "Correct." or the text that it returns if all pass.

    nbgrader reads a returned value as points, and anything on standard error, be it a warning or
    a progress bar, as a failure. So the check returns nothing, and writes to standard output.
    """

    @functools.wraps(check)
    def announced(*args: Any, **kwargs: Any) -> None:
        parts: dict[Hashable, CheckError | None] = {}
        outer = _parts.set(parts)
        try:
            with contextlib.redirect_stderr(sys.stdout):
                verdict = check(*args, **kwargs)
        finally:
            _parts.reset(outer)
        if faults := [fault for fault in parts.values() if fault is not None]:
            right = len(parts) - len(faults)
            count = f"\nParts that are right: {right} of {len(parts)}." if right else ""
            credit = (right + sum(fault.credit for fault in faults)) / len(parts)
            require(False, f"{faults[0]}{count}", credit=credit)
        print(_printable(f"✓ {verdict if isinstance(verdict, str) else 'Correct.'}"))

    return announced


@contextlib.contextmanager
def part(name: Hashable) -> Iterator[None]:
    """Check one part of a `step`, and go on if it is wrong. Each part earns an equal share.

    Blocks with the same name are one part, which is right only if they all are. A fault outside
    any part ends the step, and earns only its own `credit`.

    Examples
    --------
    >>> @step
    ... def check_squares(answer):
    ...     for n, square in enumerate(answer):
    ...         with part(n):
    ...             compare(square, n**2, f"The square of {n} is wrong.")
    >>> check_squares([0, 1, 4, 6])
    Traceback (most recent call last):
    mtkit.selfcheck.CheckError: The square of 3 is wrong.
    Parts that are right: 3 of 4.
    """
    parts = _parts.get(None)
    if parts is None:
        raise MtkitError("part() is for use inside a check; put @step above the function")
    parts.setdefault(name, None)
    try:
        yield
    except CheckError as fault:
        first = parts[name] = parts[name] or fault
        first.credit = min(first.credit, fault.credit)


def require(condition: Any, message: str, *, credit: float = 0.0) -> None:
    """Raise `CheckError` with the message unless the condition holds.

    `credit` is the share of the points for an answer that has come this far.
    """
    if not condition:
        error = CheckError(message)
        error.credit = credit
        raise error


def answered(answer: Any) -> None:
    """Refuse the ``...`` of a blank answer, whether it is the whole answer or one entry of it."""
    given = list(answer.values()) if isinstance(answer, dict) else answer
    given = given if isinstance(given, list | tuple) else [given]
    require(all(one is not ... for one in given), "Replace each ... by your answer, and run it.")


def entries(answer: Any, keys: int | Sequence[Any], form: str) -> list[Any]:
    """Return the entries of a list of some length, or of a dict with some keys, in their order.

    Entries may be blank, so that the others can still earn their part of the points.

    Examples
    --------
    >>> entries({"b": ..., "a": 4}, "ab", "a dict with the keys a and b")
    [4, Ellipsis]
    """
    answer = answer.tolist() if isinstance(answer, np.ndarray) else answer
    if isinstance(keys, int) and isinstance(answer, list | tuple) and len(answer) == keys:
        return list(answer)
    if not isinstance(keys, int) and isinstance(answer, dict) and set(answer) == set(keys):
        return [answer[key] for key in keys]
    answered(answer)
    raise CheckError(f"Expected {form}, but got {_text(answer)}.")


def numbers(answer: Any, shape: Sequence[int | None], form: str) -> Floats:
    """Return an answer as an array, or ask for the `form` it should have. None is any length."""
    answered(answer)
    try:
        array = np.array(answer, float)
    except (TypeError, ValueError, OverflowError):
        array = np.array(np.nan)
    require(
        array.ndim == len(shape)
        and all(wanted in (None, given) for wanted, given in zip(shape, array.shape, strict=True))
        and not np.isnan(array).any(),
        f"Expected {form}, but got {_text(answer)}.",
    )
    return array


def close(answer: Any, expected: Any, tolerance: float = 1e-9) -> bool:
    """Return whether two numbers or arrays have the same shape and nearly the same entries."""
    same_shape = np.shape(answer) == np.shape(expected)
    return same_shape and np.allclose(answer, expected, rtol=0, atol=tolerance)


def compare(
    answer: Any,
    expected: Any,
    otherwise: str,
    mistakes: Iterable[tuple[Any, str]] = (),
    *,
    tolerance: float = 1e-9,
) -> None:
    """Refuse a wrong answer, with the hint of the first known mistake that explains it.

    Examples
    --------
    >>> compare(4, 2, "Look again.", [(4, "A branch is deleted in two steps.")])
    Traceback (most recent call last):
    mtkit.selfcheck.CheckError: A branch is deleted in two steps.
    """
    if not close(answer, expected, tolerance):
        hints = (hint for wrong, hint in mistakes if close(answer, wrong, tolerance))
        raise CheckError(next(hints, otherwise))


class Attempt(NamedTuple):
    """What a student's function returned, and the call as text that they can run themselves."""

    value: Any
    call: str

    def __str__(self) -> str:
        return f"{self.call} returned {_text(self.value)}."


def attempt(
    function: Any,
    *args: Any,
    without: Iterable[str] = (),
    using: Literal["mtkit", "trees", "nothing"] = "mtkit",
    read_only: bool = False,
) -> Attempt:
    """Call a student's function on copies of the arguments, and explain how it fails if it does.

    Parameters
    ----------
    function, *args
        The function and its arguments.
    without : iterable of str
        Names that the function's own text must not have. Another name for the same thing gets
        past this, so prefer `using`.
    using : {"mtkit", "trees", "nothing"}, default "mtkit"
        What of mtkit may run during the call, under any name and through any helper: all of it,
        only the methods of `MergeTree`, or nothing.
    read_only : bool, default False
        Whether to refuse a function that changes its arguments.
    """
    one_of(using, "using", ("mtkit", "trees", "nothing"))
    require(callable(function), f"Expected a function, but got {_text(function)}.")
    call = f"{getattr(function, '__name__', 'function')}({', '.join(map(_text, args))})"
    rules = {"without": list(without), "using": using, "read_only": read_only}
    if isinstance(function, RemoteFunction):
        value, fault = function(args, rules)
    else:
        value, fault = call_watched(function, args, **rules)  # type: ignore[arg-type]
    require(not fault, f"{call} {fault}")
    require(value is not None, f"{call} returned nothing. Write its body, ending with a return.")
    return Attempt(value, call)


def _printable(text: str) -> str:
    """Spell out the characters that standard output lacks, as a Windows console may."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def spelled(character: str) -> str:
        if character.encode(encoding, "ignore"):
            return character
        name = unicodedata.name(character, "")
        if name.startswith("GREEK"):
            return name.split()[-1].lower()
        bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return ASCII.get(character, bare or "?")

    return "".join(map(spelled, text))


def _text(value: Any) -> str:
    if isinstance(value, MergeTree):
        return f"mt.MergeTree({value.parent.tolist()}, {value.height.tolist()})"
    short = reprlib.Repr()
    short.maxlist = short.maxtuple = 30
    short.maxother = 80
    with np.printoptions(legacy="1.25"):  # 2.0 rather than np.float64(2.0)
        if isinstance(value, np.ndarray):
            return f"np.array({short.repr(value.tolist())})"
        return short.repr(value)
