"""The public function `match`."""

from typing import Any

from .._checks import non_negative
from ..errors import InputError, InputTypeError
from ..solvers.exact import distance
from ..solvers.exact.leaf_order import Trees
from ..solvers.result import Result
from ..tree import MergeTree, require_comparable
from ..tree.positions import axes, reordered_axis, same_space
from .choice import within_distance, within_reach
from .match import Match


def match(
    first: Result | MergeTree,
    second: MergeTree | None = None,
    *,
    near: float | None = None,
    time_limit: float | None = 10.0,
    progress: bool = True,
) -> Match:
    """Pair the leaves of two trees: which feature of one input is which of the other.

    The pairs cost no more than the distance's upper end. Within that, each leaf gets its likeliest
    partner: the nearest, if the inputs share their space and their features stay about in place,
    and otherwise the one that sits most alike in its tree.

    Parameters
    ----------
    first : Result or MergeTree
        A result, or the first of two trees.
    second : MergeTree, optional
        The second tree.
    near : float, optional
        Pair only leaves that lie at most this far apart, in grid steps or in the units of the
        points. The pairs may then cost more than the distance.
    time_limit, progress
        As in `distance`, which is worked out for two trees unless `near` is given.

    Returns
    -------
    Match

    Examples
    --------
    >>> from mtkit import from_array
    >>> T, G = from_array([0, 5, 2, 6, 4]), from_array([2, 5, 0, 6, 4])
    >>> match(T, G)
    <Match: 3 pairs of 3 and 3 leaves, cost 0>
    >>> m = match(T, G, near=1)
    >>> m.pairs.tolist(), m.cost
    ([[0, 0], [1, 1], [2, 2]], 2.0)
    """
    result, trees = _subjects(first, second)
    if near is not None:
        near = non_negative(near, "near")
        require_same_space(trees)
        free = None if result is None else match(result)
        return Match(trees, within_reach(trees, near, free), True, result, near)
    result = result or distance(*trees, time_limit, progress=progress)
    if result._match is None:
        result._match = Match(trees, *within_distance(result), result)
    return result._match


def require_same_space(trees: Trees) -> None:
    """Refuse trees whose positions cannot be compared."""
    if any(tree.position is None for tree in trees):
        raise InputError(
            "near= needs to know where leaves lie, and a tree has no position; build it from an "
            "array, from points, or from a mesh with its points (a saved cloud or mesh loses them)"
        )
    if axis := reordered_axis(*trees):
        raise InputError(
            f"near= compares indices, but the inputs list the coordinates of {axis!r} in different "
            "orders; give both one order, as xarray's sortby does"
        )
    if not same_space(*trees):
        first, second = (
            f"a grid of shape {t.shape}" if t.shape else f"points in {len(axes(t))}-D"
            for t in trees
        )
        raise InputError(
            f"near= needs both trees in one space, with the same axes, but one is from {first} and "
            f"the other from {second}; resample or transpose one input, or leave near out"
        )


def _subjects(first: Any, second: Any) -> tuple[Result | None, Trees]:
    if isinstance(first, Result) and second is None:
        return first, (first.first, first.second)
    if isinstance(first, Result) or second is None:
        given = " and ".join(type(x).__name__ for x in (first, second) if x is not None)
        raise InputTypeError(
            f"match takes a Result or two trees, not {given or None}; "
            "write match(r), match(T, G) or match(T, G, near=6)"
        )
    require_comparable(first, second)
    return None, (first, second)
