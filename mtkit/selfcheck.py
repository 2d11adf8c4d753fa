"""What the self-checks of an assignment are made of. They need neither nbgrader nor Jupyter.

The questions and their checks are in each assignment's ``exercises.py``, for instructors to edit.
"""

import contextlib
import copy
import functools
import hashlib
import reprlib
import sys
import textwrap
import traceback
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Floats
from .errors import MtkitError
from .tree import MergeTree

__all__ = [
    "Attempt",
    "CheckError",
    "answered",
    "attempt",
    "close",
    "compare",
    "numbers",
    "random_tree",
    "require",
    "step",
    "student_random",
]


class CheckError(MtkitError, AssertionError):
    """An answer is missing or wrong. Jupyter shows the message alone, with no traceback."""

    def _render_traceback_(self) -> list[str]:
        # Left to itself, JupyterLab breaks long lines in the middle of words and numbers.
        return [textwrap.fill(line, 88) for line in f"✗ Not yet. {self}".splitlines()]


def student_random(student: str | int, topic: str) -> np.random.RandomState:
    """Return random numbers that depend only on a student's id and a topic.

    Case and surrounding spaces do not count. The generator is NumPy's legacy one, whose stream
    is frozen, so that the student's machine and the grader's draw the same questions.

    Examples
    --------
    >>> student_random(" Example", "trees").randint(100, size=3).tolist()
    [14, 24, 89]
    """
    require(
        isinstance(student, str | int) and str(student).strip(),
        'Type your student id between the quotes of STUDENT = "". Run that cell, then this one.',
    )
    name = unicodedata.normalize("NFKC", str(student)).strip().casefold()
    digest = hashlib.sha256(f"{topic}\n{name}".encode()).digest()
    return np.random.RandomState(np.frombuffer(digest, "<u4"))


def random_tree(
    random: np.random.RandomState, n_leaves: int, labels: Iterable[str] | None = None
) -> MergeTree:
    """Return a binary tree for pencil work: small whole heights, and no two leaves level."""
    height = random.permutation(2 * n_leaves)[:n_leaves].tolist()
    parent, tops = [-1] * (2 * n_leaves - 1), list(range(n_leaves))
    while len(tops) > 1:
        u, v = (tops.pop(random.randint(len(tops))) for _ in range(2))
        parent[u] = parent[v] = len(height)
        tops.append(len(height))
        height.append(max(height[u], height[v]) + random.randint(1, 7))
    return MergeTree(parent, height, labels and list(labels), unit="height")


def step(check: Callable[..., None]) -> Callable[..., None]:
    """Make a check say so when it passes, in a way that nbgrader gives full marks for.

    nbgrader reads a returned value as points, and anything on standard error, be it a warning or
    a progress bar, as a failure. So the check returns nothing, and writes to standard output.
    """

    @functools.wraps(check)
    def announced(*args: Any, **kwargs: Any) -> None:
        with contextlib.redirect_stderr(sys.stdout):
            check(*args, **kwargs)
        print("✓ Correct.")

    return announced


def require(condition: Any, message: str) -> None:
    """Raise `CheckError` with the message unless the condition holds."""
    if not condition:
        raise CheckError(message)


def answered(answer: Any) -> None:
    """Refuse the ``...`` of a blank answer, whether it is the whole answer or one entry of it."""
    parts = list(answer.values()) if isinstance(answer, dict) else answer
    parts = parts if isinstance(parts, list | tuple) else [parts]
    require(all(part is not ... for part in parts), "Replace each ... by your answer, and run it.")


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


def attempt(function: Any, *args: Any, without: Iterable[str] = ()) -> Attempt:
    """Call a student's function on copies of the arguments, and explain how it fails if it does.

    `without` lists attributes of mtkit that would do the exercise for them.
    """
    require(callable(function), f"Expected a function, but got {_text(function)}.")
    used = _names(function.__code__) if hasattr(function, "__code__") else set()
    for name in without:
        require(name not in used, f"This step asks you to do the work without `{name}`.")
    call = f"{getattr(function, '__name__', 'function')}({', '.join(map(_text, args))})"
    try:
        value = function(*copy.deepcopy(args))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        theirs = [frame.line for frame in frames if frame.filename == frames[0].filename]
        where = f"\nIt happened at: {theirs[-1]}" if theirs and theirs[-1] else ""
        raise CheckError(f"{call} raised {type(error).__name__}: {error}{where}") from error
    require(value is not None, f"{call} returned nothing. Write its body, ending with a return.")
    return Attempt(value, call)


def _names(code: Any) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if hasattr(constant, "co_names"))
    return set(code.co_names).union(*inner)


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
