"""The exceptions and warnings that mtkit raises."""

import os
import sys
import warnings
from types import FrameType

from ._remedies import Remedy, message_of
from ._warnings import is_diverted

__all__ = [
    "CouplingError",
    "InexactWarning",
    "InputError",
    "InputTypeError",
    "InterleavingError",
    "MissingDependencyError",
    "MtkitError",
    "ReadingWarning",
]


class _Advising(Exception):
    @property
    def remedies(self) -> tuple[Remedy, ...]:
        return message_of(self).remedies


class MtkitError(_Advising):
    """Base class of every error that mtkit raises on purpose.

    Its `remedies` are the options that its message advises, each with a `name` and a `value`. The
    value is ``...`` where the message leaves it open. mtkit's warnings have them too.
    """


class InputError(MtkitError, ValueError):
    """An argument has a value that mtkit cannot use."""


class InputTypeError(MtkitError, TypeError):
    """An argument has a type that mtkit cannot use."""


class MissingDependencyError(MtkitError, ImportError):
    """A feature needs an optional package that is not installed."""


class _BrokenRuleError(InputError):
    def __init__(
        self, message: str, rule: str = "", vertices: tuple[tuple[int, ...], ...] = ((), ())
    ) -> None:
        super().__init__(message)
        self.rule = rule
        self.vertices = vertices


class CouplingError(_BrokenRuleError):
    """A set of pairs is not a coupling.

    Attributes
    ----------
    rule : {"C1", "C2", "C3", "C4"}
        The rule that is broken.
    vertices : tuple of two tuples of int
        The vertices that break it, in the first tree and in the second.
    """


class InterleavingError(_BrokenRuleError):
    """A map is not ε-good, or two maps are not an interleaving.

    Attributes
    ----------
    rule : {"continuity", "I1", "I2", "P1", "P2", "P3"}
        The rule that is broken.
    vertices : tuple of two tuples of int
        The vertices that break it, in the tree that the offending map starts from and in the
        tree that it goes to.
    """


class InexactWarning(_Advising, UserWarning):
    """A result is a proven interval and not a single value."""


class ReadingWarning(_Advising, UserWarning):
    """Something in the input was left out, had to be assumed, or looks like a mix-up."""


def warn_of_input(message: str) -> None:
    """Issue a `ReadingWarning`."""
    warn(message, ReadingWarning)


def warn_of_interval(message: str) -> None:
    """Issue an `InexactWarning`."""
    warn(message, InexactWarning)


def warn(message: str, category: type[Warning]) -> None:
    """Issue a warning at the line that called mtkit, so that it shows once for each."""
    if is_diverted(category(message)):
        return
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(category(message), stacklevel=level)
