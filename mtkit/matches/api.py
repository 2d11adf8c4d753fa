"""Matching the leaves of two trees, freely, within a reach, or by name."""

from .._checks import non_negative
from .._remedies import advice
from ..errors import InputError
from ..solvers.result import Result
from ..tree import Trees, require_comparable, require_same_direction, warn_of_units
from ..tree.positions import axes, reordered_axis, same_space
from .by_name import pairs_by_name, rescaled
from .choice import within_distance, within_reach
from .match import Match


def match(subject: Result | Trees, near: float | None = None) -> Match:
    """Return the match of a result; or, within a reach, that of a result or of two trees."""
    result = subject if isinstance(subject, Result) else None
    trees = (subject.first, subject.second) if isinstance(subject, Result) else subject
    if result is not None and near is None:
        if result.known_match is None:
            result.known_match = Match(trees, *within_distance(result), result)
        return result.known_match
    if result is None:
        require_comparable(*trees)
    near = non_negative(near, "near")
    require_same_space(trees)
    free = None if result is None else match(result)
    return Match(trees, within_reach(trees, near, free), True, result, near)


def match_names(trees: Trees, scale: str | None) -> Match:
    """Return the match of the leaves that have equal names, on one scale of heights if asked."""
    require_same_direction(*trees)
    pairs = pairs_by_name(trees)
    if scale is not None:
        trees = rescaled(trees[0], scale), rescaled(trees[1], scale)
    warn_of_units(trees)
    found = Match(trees, pairs, False)
    found.by_name = True
    return found


def require_same_space(trees: Trees) -> None:
    """Refuse trees whose positions cannot be compared."""
    if any(tree.position is None for tree in trees):
        raise InputError(
            advice(
                "`near=...` needs to know where leaves lie, and a tree has no position; build "
                "it from an array, from points, or from a mesh with its points"
            )
        )
    if axis := reordered_axis(*trees):
        raise InputError(
            advice("`near=...` compares indices, but the inputs run along ")
            + f"{axis!r} in different orders; give both one order, as xarray's sortby and "
            "nibabel's as_closest_canonical do"
        )
    if not same_space(*trees):
        first, second = (
            f"a grid of shape {t.shape}" if t.shape else f"points in {len(axes(t))}-D"
            for t in trees
        )
        raise InputError(
            advice("`near=...` needs both trees in one space, with the same axes, but one is from ")
            + f"{first} and the other from {second}; resample or transpose one input, or "
            "leave it out"
        )
