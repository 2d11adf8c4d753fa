"""Widgets read data as `as_tree` does, but do not take its options."""

import contextlib
import re
from collections.abc import Iterator

from ..errors import InputError


@contextlib.contextmanager
def remedies_by_as_tree() -> Iterator[None]:
    """Where an error advises an option of `as_tree`, say that it goes there."""
    try:
        yield
    except InputError as error:
        if re.search(r"`\w+=", str(error)):
            error.args = (f"{error}. Pass it to mt.as_tree, and give the widget that tree",)
        raise
