"""The labelled interleaving distance, with labels from the user or from Gromov–Wasserstein."""

import math
from typing import Any

import numpy as np

from .._arrays import Floats, rise
from .._checks import non_negative, optional_module
from ..coupling.rules import as_pairs
from ..errors import InputError
from ..tree import MergeTree, require_comparable
from .labelling import Labelling, neighbours

__all__ = ["labelled_distance"]

DEFAULT_STEPS = 20
# Each step of Gromov–Wasserstein takes cubic time in the points of a subdivided tree.
MOST_POINTS = 2500


def labelled_distance(
    first: MergeTree, second: MergeTree, labels: Any, mesh: float | None
) -> float:
    """Return d_lab, an upper bound on the interleaving distance that comes from a labelling."""
    require_comparable(first, second)
    if mesh is not None and labels is not None:
        raise InputError("mesh is for choosing labels, and they are given; leave one of them out")
    if mesh is not None and not non_negative(mesh, "mesh"):
        raise InputError("mesh must be more than 0, since it is the spacing of the levels")
    if labels is not None:
        here, there = _given(first, second, labels)
    elif first.n_components != second.n_components:
        return math.inf
    else:
        here, there = _by_transport(first, second, mesh)
    i, j = neighbours(here, there)
    gaps = [rise(here.height, there.height), rise(here.meeting(i, j), there.meeting(i, j))]
    return float(np.abs(np.concatenate(gaps)).max())


def _given(first: MergeTree, second: MergeTree, labels: Any) -> tuple[Labelling, Labelling]:
    if isinstance(labels, str):
        if labels != "names":
            raise InputError(f"labels must be pairs of vertices or 'names', not {labels!r:.40}")
        shared = {*(first.labels or ())} & {*(second.labels or ())} - {None}
        labels = [(name, name) for name in shared]
    a, b = as_pairs(first, second, labels).T
    for tree, used, which in ((first, a, "first"), (second, b, "second")):
        bare = np.setdiff1d(np.arange(tree.n_leaves), used)
        if bare.size:
            more = f" (nor have {bare.size - 1} more)" * (bare.size > 1)
            raise InputError(
                f"leaf {tree.name(bare[0])} of the {which} tree has no partner{more}; pair every "
                "leaf with some vertex of the other tree, or leave labels out to have them chosen"
            )
    return Labelling(first, a, first.height[a]), Labelling(second, b, second.height[b])


def _by_transport(
    first: MergeTree, second: MergeTree, mesh: float | None
) -> tuple[Labelling, Labelling]:
    ot = optional_module("ot", "pot", "labelled_distance without labels")
    trees = first, second
    heights = np.concatenate([first.height, second.height])
    low, high = float(heights.min()), float(heights[heights < np.inf].max())
    levels = _levels(trees, low, high, mesh)
    here, there = (_subdivided(tree, levels) for tree in trees)
    matrices = []
    for points in (here, there):
        labels = np.arange(len(points.vertex))
        # The solver's tolerances assume heights near 1. Components meet well above everything.
        scaled = (points.meeting(labels[:, None], labels) - low) / (high - low or 1.0)
        matrices.append(np.minimum(scaled, 3.0))
    plan = ot.gromov.gromov_wasserstein(*matrices, symmetric=True, max_iter=200)
    a, b = np.arange(first.n_leaves), np.arange(second.n_leaves)
    return (
        here.take(np.concatenate([a, plan[:, b].argmax(axis=0)])),
        there.take(np.concatenate([plan[a].argmax(axis=1), b])),
    )


def _levels(trees: tuple[MergeTree, ...], low: float, high: float, mesh: float | None) -> Floats:
    """Return evenly spaced heights that give no tree more than `MOST_POINTS` points."""
    largest = max(tree.n_vertices for tree in trees)
    if largest > MOST_POINTS:
        raise InputError(
            f"a tree has {largest:,} vertices, and the heuristic is limited to {MOST_POINTS:,}; "
            "prune the trees, give labels, or use mtkit.distance"
        )
    steps = DEFAULT_STEPS if mesh is None else int(min((high - low) / mesh, 100 * MOST_POINTS))
    while True:
        levels = np.linspace(low, high, steps + 1)
        if all(tree.n_vertices + _cuts(tree, levels)[1].sum() <= MOST_POINTS for tree in trees):
            return levels
        if mesh is not None:
            raise InputError(
                f"mesh={mesh} would give a tree over {MOST_POINTS:,} points, which is the limit; "
                "raise it, or leave it out"
            )
        steps //= 2


def _cuts(tree: MergeTree, levels: Floats) -> tuple[Any, Any]:
    """Return, for each edge, the first level strictly inside it and how many there are."""
    start = np.searchsorted(levels, tree.height[:-1], "right")
    return start, np.searchsorted(levels, tree.height[tree.parent[:-1]], "left") - start


def _subdivided(tree: MergeTree, levels: Floats) -> Labelling:
    """Return the finite vertices, leaves first, and then the points of the edges at the levels."""
    start, count = _cuts(tree, levels)
    edge = np.repeat(np.arange(tree.root), count)
    level = start[edge] + np.arange(len(edge)) - (np.cumsum(count) - count)[edge]
    finite = np.flatnonzero(tree.height < np.inf)
    return Labelling(tree, np.append(finite, edge), np.append(tree.height[finite], levels[level]))
