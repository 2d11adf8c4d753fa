"""What counts as a collection of trees, and how its members are named."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from .._remedies import message_of
from ..errors import InputError, InputTypeError
from ..tree import MergeTree, require_same_direction, require_tree

Trees = Iterable[MergeTree] | Mapping[Any, MergeTree]


class Collection(NamedTuple):
    """Trees and their names: the keys of a dict or a pandas Series, or else their positions."""

    trees: tuple[MergeTree, ...]
    names: tuple[str, ...]


def collect(trees: Any, name: str) -> Collection:
    """Return a checked, non-empty collection of trees that can be compared."""
    if isinstance(trees, str | bytes | set | frozenset) or not isinstance(trees, Iterable):
        raise InputTypeError(
            f"{name} must be a list or a dict of MergeTrees, not {type(trees).__name__}; "
            "put even a single tree in a list"
        )
    items = list(trees.items() if hasattr(trees, "items") else enumerate(trees))
    if not items:
        raise InputError(f"{name} is empty; give at least one tree")
    for key, tree in items:
        require_tree(tree, f"{name}[{key!r}]")
        try:
            require_same_direction(items[0][1], tree)
        except InputError as error:
            both = f"{name}[{items[0][0]!r}] and {name}[{key!r}]: "
            raise InputError(both + message_of(error)) from None
    return Collection(tuple(tree for _, tree in items), tuple(str(key) for key, _ in items))


def position_of(key: Any, names: tuple[str, ...], axis: str) -> int:
    """Return the position that a user means by a position or a name."""
    if isinstance(key, str):
        if names.count(key) != 1:
            raise InputError(f"{names.count(key)} {axis}s are named {key!r}; use a position")
        return names.index(key)
    if isinstance(key, bool) or not isinstance(key, numbers.Integral):
        raise InputTypeError(f"{axis} must be a position or a name, not {key!r:.40}")
    if not -len(names) <= int(key) < len(names):
        raise InputError(f"there is no {axis} {key}; they run from 0 to {len(names) - 1}")
    return int(key) % len(names)
