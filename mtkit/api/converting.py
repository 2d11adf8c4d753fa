"""From the arguments of a public function to trees.

The rules of `as_tree` are imported only where something is not a tree yet, or options are given.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .._text import printable
from ..errors import InputTypeError
from ..tree import MergeTree

Options = Mapping[str, Any]


def one_tree(value: Any, options: Options) -> MergeTree:
    """Return the tree of an input."""
    return _converted({"the input": value}, {}, options)[0]


def two_trees(first: Any, second: Any, options: Options) -> tuple[MergeTree, MergeTree]:
    """Return the trees of two inputs."""
    first, second = _converted({"the first input": first, "the second input": second}, {}, options)
    return first, second


def collections(groups: Mapping[str, Any], options: Options) -> list[Any]:
    """Return a list or a dict of trees for each of some named collections, or None for None."""
    given = {name: value for name, value in groups.items() if value is not None or name == "trees"}
    found = dict(zip(given, _converted({}, given, options), strict=True))
    return [found.get(name) for name in groups]


def one_and_many(query: Any, trees: Any, options: Options) -> tuple[MergeTree, Any]:
    """Return the tree of a query, and those of a collection, which alone may be split."""
    query, trees = _converted({"query": query}, {"trees": trees}, options)
    return query, trees


def _converted(singles: Options, groups: Options, options: Options) -> list[Any]:
    groups = {name: list(x) if isinstance(x, Iterator) else x for name, x in groups.items()}
    if not options and _are_trees(singles) and all(map(_are_trees, groups.values())):
        return [*singles.values(), *groups.values()]
    from ..inputs.arguments import interpreted

    return interpreted(singles, groups, options)


def _are_trees(group: Any) -> bool:
    if not isinstance(group, Iterable) or isinstance(group, str) or getattr(group, "ndim", 1) != 1:
        return False
    members = (tree for _, tree in group.items()) if hasattr(group, "items") else group
    return all(isinstance(member, MergeTree) for member in members)


def input_names(first: Any, second: Any) -> tuple[str, str] | None:
    """Return what to call two inputs, if they are different files."""
    if not all(isinstance(value, str | os.PathLike) for value in (first, second)):
        return None
    names = printable(os.fsdecode(first)), printable(os.fsdecode(second))
    return names if names[0] != names[1] else None


def refuse_options(options: Options, subject: object) -> None:
    """Refuse the options of `as_tree` beside something whose trees are built already."""
    if options:
        raise InputTypeError(
            f"{next(iter(options))!r} is no argument for a {type(subject).__name__}; the options "
            "of as_tree go with data, so check its spelling or leave it out"
        )
