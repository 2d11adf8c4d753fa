"""Vertices, costs and results in the terms of the user's data, as plain text."""

import math
from collections.abc import Sequence

import numpy as np

from .._text import printable
from ..coupling import Coupling, Role
from ..errors import InputError
from ..solvers.result import Result, interval_text
from ..tree import MergeTree

NAMES = ("first tree", "second tree")
_GRID_ITEMS = {1: "sample", 2: "pixel", 3: "voxel"}
_CLOUD_UNITS = ("distance", "radius")


def two_names(names: Sequence[str] | None, subject: object = None) -> tuple[str, str]:
    """Return the checked names of two trees; by default those that a result carries."""
    if names is None:
        names = getattr(subject, "_names", None)
    if names is None:
        return NAMES
    if isinstance(names, str) or not np.iterable(names) or len(given := list(names)) != 2:
        raise InputError(f"names must be two names, one for each tree, not {names!r:.40}")
    return printable(given[0]), printable(given[1])


def counted(count: int, one: str, many: str | None = None) -> str:
    """Return a count with its noun: "1 leaf", "1,200 leaves"."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def number(value: float, resolution: float = 0.0) -> str:
    """Write four digits, or as many more as show a difference of `resolution`."""
    digits = 4
    if 0 < resolution < abs(value) < math.inf:
        digits = min(max(3 + math.ceil(math.log10(abs(value)) - math.log10(resolution)), 4), 17)
    if 1e4 <= abs(value) < 1e7:
        digits = max(digits, len(f"{abs(value):.0f}"))
    return f"{value + 0.0:.{digits}g}".replace("inf", "∞")


def item_noun(tree: MergeTree) -> str:
    """Return what the tree's sources count: samples, pixels, points, or just vertices."""
    if tree.shape is not None:
        return _GRID_ITEMS.get(len(tree.shape), "entry")
    return "point" if tree.unit in _CLOUD_UNITS else "vertex"


def label(tree: MergeTree, v: int) -> str | None:
    """Return the label of a vertex, if it has one."""
    text = tree.labels[v] if tree.labels else None
    return None if text is None else printable(text)


def name(tree: MergeTree, v: int) -> str:
    """Return the label of a vertex, or else its id: what a `Coupling` is given."""
    return printable(tree.name(v))


def tag(tree: MergeTree, v: int) -> str:
    """Return the shortest name of a vertex: its label, its place in the data, or its id."""
    if (text := label(tree, v)) is not None:
        return text
    source = int(tree.source[v])
    if source < 0 or item_noun(tree) == "vertex":
        return str(v)
    if tree.shape and len(tree.shape) > 1 and source < math.prod(tree.shape):
        return str([int(i) for i in np.unravel_index(source, tree.shape)])
    return str(source)


def place(tree: MergeTree, v: int) -> str:
    """Return a name that says what it counts: "pixel [3, 4]", "point 7", or a label."""
    if (text := label(tree, v)) is not None:
        return f"“{text}”"
    source, noun = int(tree.source[v]), item_noun(tree)
    if source < 0 or (noun == "point" and v >= tree.n_leaves):
        return f"vertex {v}"
    if noun == "vertex" and source != v:
        return f"vertex {v} (source {source})"
    return f"{noun} {tag(tree, v)}"


def feature(tree: MergeTree, v: int) -> str:
    """Return what a vertex is in the data: "minimum at sample 12", "merge of point 3 and …"."""
    on_grid = tree.shape is not None and tree.source[v] >= 0 and label(tree, v) is None
    if v < tree.n_leaves:
        extremum = "maximum" if tree.superlevel else "minimum"
        return f"{extremum} at {place(tree, v)}" if on_grid else place(tree, v)
    if tree.height[v] == np.inf:
        return "root of the forest"
    if on_grid:
        return f"merge at {place(tree, v)}"
    if label(tree, v) is not None or (item_noun(tree) == "vertex" and not tree.labels):
        return f"merge {place(tree, v)}"
    leaves = tree.eldest[tree.children(v)]
    a, b = leaves[np.argsort(-tree.persistence[leaves], kind="stable")[:2]].tolist()
    groups = "clusters" if item_noun(tree) == "point" else "branches"
    return f"merge of the {groups} of {place(tree, a)} and {place(tree, b)}"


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


def headline(result: Result | None, coupling: Coupling) -> str:
    """Return the title of the picture of a coupling, which may certify a result."""
    cost = f"{coupling.cost:.6g}".replace("inf", "∞")
    if result is None:
        return f"Coupling of cost {cost}"
    title = f"Interleaving distance {verdict(result.lower, result.upper)}"
    return title if coupling.cost == result.upper else f"{title}; this coupling costs {cost}"
