"""Holding warnings back in one thread alone.

`warnings.catch_warnings` changes the whole process. Two threads that use it restore each other's
state, and the user's later warnings are lost.
"""

import contextlib
import re
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any

_diversions: ContextVar[tuple[tuple[Any, list[Warning]], ...]] = ContextVar("diverted", default=())
_silent: ContextVar[bool] = ContextVar("silent", default=False)


@contextlib.contextmanager
def diverted(*categories: type[Warning]) -> Iterator[list[Warning]]:
    """Collect mtkit's own warnings of some categories, instead of issuing them."""
    caught: list[Warning] = []
    token = _diversions.set(((categories, caught), *_diversions.get()))
    try:
        yield caught
    finally:
        _diversions.reset(token)


def is_diverted(warning: Warning) -> bool:
    """Hand a warning to the innermost `diverted` that takes it, and return whether one did."""
    for categories, caught in _diversions.get():
        if isinstance(warning, categories):
            caught.append(warning)
            return True
    return False


class _WhileSilent(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return _silent.get()


class _Silenced(Warning, metaclass=_WhileSilent):
    """As the category of a filter: every warning, but only in a thread that is `silenced`."""


@contextlib.contextmanager
def silenced(start: str = "") -> Iterator[None]:
    """Ignore libraries' warnings, or only those whose text starts with a pattern."""
    entry, token = ("ignore", re.compile(start), _Silenced, None, 0), _silent.set(True)
    filters: Any = warnings.filters
    filters.insert(0, entry)
    try:
        yield
    finally:
        _silent.reset(token)
        with contextlib.suppress(ValueError):
            filters.remove(entry)
