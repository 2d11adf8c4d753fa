"""Checks that some things are trees, and that their heights can be compared."""

from collections.abc import Iterable
from typing import Any

from .._remedies import advice
from ..errors import InputError, InputTypeError, warn_of_input
from .description import Description
from .merge_tree import MergeTree


def require_tree(tree: Any, name: str = "the tree") -> None:
    """Refuse anything but a `MergeTree`."""
    if not isinstance(tree, MergeTree):
        raise InputTypeError(
            f"{name} must be a MergeTree, not {type(tree).__name__}; "
            "build one with as_tree, or with from_array, from_points and the like"
        )


def require_comparable(first: Any, second: Any) -> None:
    """Refuse anything but two sublevel trees or two superlevel trees, and warn of mixed units."""
    require_same_direction(first, second)
    warn_of_units((first, second))


def require_same_direction(first: Any, second: Any) -> None:
    """Refuse anything but two sublevel trees or two superlevel trees."""
    require_tree(first, "the first argument")
    require_tree(second, "the second argument")
    if first.superlevel != second.superlevel:
        raise InputError(
            advice(
                "one tree is a superlevel tree and the other a sublevel tree, so their heights "
                "cannot be compared; build both with `superlevel=True`, or both without"
            )
        )


def warn_of_units(trees: Iterable[MergeTree], unstated: bool = False) -> None:
    """Warn if the heights of some trees measure different things.

    The "value" of a simplex tree or a Newick file may be anything, so it counts only if `unstated`.
    """
    trees = list(trees)
    own = sorted({tree.description.quantity.unit for tree in trees} - {""})
    if len(own) > 1:
        warn_of_input(
            f"the data are in different units: {', '.join(map(repr, own))}; convert them to one, "
            "unless these are names for the same"
        )
    units = sorted({t.unit for t in trees if unstated or t.unit != "value" or t.shape is not None})
    if len(units) > 1:
        hint = " (a Čech radius is half a Rips distance)" * ({"distance", "radius"} <= set(units))
        warn_of_input(
            f"the trees' heights measure different things: {', '.join(units)}{hint}; build them "
            "in the same way, unless you know that the numbers can be compared"
        )


def shared_description(trees: Iterable[MergeTree]) -> Description:
    """Return that of a tree which lies between others: no data, but their quantity if it is one."""
    quantities = {tree.description.quantity for tree in trees}
    return Description(quantity=quantities.pop()) if len(quantities) == 1 else Description()
