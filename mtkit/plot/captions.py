"""Costs and results as plain text."""

import numpy as np

from .. import _wording
from .._text import printable
from .._wording import NAMES, feature, number
from ..coupling import Coupling, Role
from ..matches import Match
from ..solvers.result import Result, interval_text
from ..tree import MergeTree


def is_deleted_by_length(coupling: Coupling, side: int, v: int) -> bool:
    """Return whether a deleted branch costs half its length, and not its distance to η."""
    one = coupling.sides[side]
    top, bottom = one.tree.height[[one.phi[v], v]]
    return bool(one.cost[v] == (top - bottom) / 2)


def counterpart(coupling: Coupling, side: int, v: int) -> int:
    """Return the vertex of the other tree that a vertex is measured against, or is sent above."""
    one = coupling.sides[side]
    by_role = {Role.COUPLED: one.partner, Role.DELETED_BRANCH: one.eta}
    return int(by_role.get(Role(one.role[v]), one.chi)[v])


def explanation(coupling: Coupling, side: int, v: int, names: tuple[str, str] = NAMES) -> str:
    """Return a sentence on what a coupling does with a vertex, and what that costs."""
    one, w = coupling.sides[side], counterpart(coupling, side, v)
    cost = float(one.cost[v])

    def mention(tree: MergeTree, vertex: int, whose: str) -> str:
        value = number(tree.values[vertex], cost)
        return f"{feature(tree, vertex)} ({whose}, {printable(tree.unit)} {value})"

    here, there = mention(one.tree, v, names[side]), mention(one.other, w, names[1 - side])
    if one.role[v] == Role.COUPLED:
        return f"{here} is paired with {there}, {number(cost)} away."
    if one.role[v] == Role.UNUSED:
        return f"{here} is unused: only a deleted branch joins there, so it costs nothing."
    if one.role[v] == Role.DELETED_MERGE:
        return (
            f"{here} has no partner; its branches' partners meet {number(cost)} away, at {there}."
        )
    if cost == np.inf:
        return f"{here} is in a component with no partner, and no component can be deleted."
    if is_deleted_by_length(coupling, side, v):
        top = number(one.tree.values[one.phi[v]], cost)
        return (
            f"{here} has no partner; deleting its branch, which ends at {top}, "
            f"costs half its length, {number(cost)}."
        )
    return f"{here} has no partner; the nearest place to send it is {there}, {number(cost)} away."


def verdict(lower: float, upper: float) -> str:
    """Return what is known of a distance, to follow the word "distance"."""
    if lower == upper:
        return f"{upper:.6g} (exact)".replace("inf", "∞")
    return f"in {interval_text(lower, upper)} (not exact)".replace("inf", "∞")


def distance_title(result: Result) -> str:
    """Return the title of the picture of a result."""
    is_pruned = result.first.membership.is_pruned or result.second.membership.is_pruned
    title = f"Interleaving distance {verdict(result.lower, result.upper)}"
    return title + ", after pruning" * is_pruned


def headline(coupling: Coupling) -> str:
    """Return the title of the picture of a coupling."""
    return f"Coupling of cost {coupling.cost:.6g}".replace("inf", "∞")


def reach(match: Match) -> str:
    """Return what a match costs, and within what reach its pairs lie."""
    cost = f"{match.cost:.6g}".replace("inf", "∞")
    if match.by_name:
        names = _wording.counted(len(match.pairs), "shared name")
        return f"{names}; heights differ by up to {_wording.number(match.cost)}"
    if match.near is None:
        return f"match of cost {cost}"
    return f"pairs within {_wording.number(match.near)} cost {cost}"
