"""Trees on a shortest path between two trees."""

import math

import numpy as np

from .._arrays import Floats, Ints
from .._checks import non_negative
from ..build.core import graph_tree
from ..build.spanning import Edges
from ..coupling import Coupling, CouplingSide
from ..coupling.extension import extend
from ..errors import InputError, InputTypeError
from ..tree import MergeTree, require_comparable
from ..tree.comparable import shared_description
from .exact import distance
from .labelling import Labelling, neighbours

__all__ = ["interpolate"]


def interpolate(
    first: MergeTree,
    second: MergeTree,
    t: float,
    coupling: Coupling | None,
    time_limit: float | None,
    progress: bool,
) -> MergeTree:
    """Return the tree a fraction t of the way along a geodesic from one tree to another."""
    require_comparable(first, second)
    t = non_negative(t, "t")
    if t > 1:
        raise InputError(f"t must be between 0 and 1, not {t}")
    if first.n_components != second.n_components:
        raise InputError(
            f"the forests have {first.n_components} and {second.n_components} components, so they "
            "are at distance inf and no path joins them; give them equally many"
        )
    if coupling is not None:
        _require_usable(coupling, first, second)
    if t in (0, 1):
        return second if t else first
    if coupling is None:
        coupling = extend(distance(first, second, time_limit, progress=progress).coupling)

    here, there = _labellings(coupling)
    height = _blend(here.height, there.height, t)
    i, j = neighbours(here, there)
    edges = Edges(i, j, _blend(here.meeting(i, j), there.meeting(i, j), t))
    tree = graph_tree(height, edges.take(edges.height < np.inf))
    return MergeTree(
        tree.parent,
        tree.height,
        source=np.full(tree.n_vertices, -1),
        superlevel=first.superlevel,
        unit=first.unit if first.unit == second.unit else "value",
        _description=shared_description((first, second)),
    )


def _require_usable(coupling: Coupling, first: MergeTree, second: MergeTree) -> None:
    if not isinstance(coupling, Coupling):
        raise InputTypeError(
            f"coupling must be a Coupling, not {type(coupling).__name__}; pass result.coupling"
        )
    if (coupling.first, coupling.second) != (first, second):
        raise InputError("the coupling is between other trees; pass one from first to second")
    if coupling.cost == math.inf:
        raise InputError("the coupling costs inf; pass one that has a pair in each component")


def _labellings(coupling: Coupling) -> tuple[Labelling, Labelling]:
    """Label every leaf of both trees so that no meeting height differs by more than the cost.

    That holds when the coupling's maps send each point of a label to an ancestor of the other.
    """
    first, second = coupling.first, coupling.second
    (of_a, height_of_a), (of_b, height_of_b) = (
        _counterparts(side, coupling.cost) for side in coupling.sides
    )
    a, b = np.arange(first.n_leaves), np.arange(second.n_leaves)
    return (
        Labelling(first, np.append(a, of_b), np.append(first.height[a], height_of_b)),
        Labelling(second, np.append(of_a, b), np.append(height_of_a, second.height[b])),
    )


def _counterparts(side: CouplingSide, epsilon: float) -> tuple[Ints, Floats]:
    """Return each leaf's partner, or the point above η that its deleted branch shrinks to."""
    f, g, leaves = side.tree.height, side.other.height, slice(side.tree.n_leaves)
    coupled = side.partner[leaves] >= 0
    vertex = np.where(coupled, side.partner[leaves], side.eta[leaves])
    shrunk = np.maximum(f[leaves], f[side.phi[leaves]] - epsilon)
    return vertex, np.where(coupled, g[vertex], np.maximum(g[vertex], shrunk))


def _blend(start: Floats, end: Floats, t: float) -> Floats:
    # The clip keeps a height that both trees share from being rounded.
    return np.clip((1 - t) * start + t * end, np.minimum(start, end), np.maximum(start, end))
