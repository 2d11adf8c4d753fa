"""Merge trees of graphs and of GUDHI's simplex trees."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints
from .._checks import (
    LARGEST_HEIGHT,
    flag,
    integer_array,
    is_sparse,
    position,
    real_array,
    require_finite,
)
from ..errors import InputError, InputTypeError
from ..tree import MergeTree
from ..tree.description import Description
from ..tree.domain import Domain, private
from .core import basins, by_id, graph_tree, item_labels
from .describing import described
from .spanning import Edges


def from_graph(
    edges: ArrayLike,
    values: ArrayLike,
    *,
    edge_values: ArrayLike | None = None,
    superlevel: bool = False,
    labels: Iterable[Any] | None = None,
) -> MergeTree:
    """Return the merge tree of a function on the vertices of a graph.

    Parameters
    ----------
    edges : array_like of shape (m, 2)
        Pairs of vertices, numbered from 0. Loops and repeats are allowed.
    values : array_like of shape (n,)
        The value at which each vertex enters.
    edge_values : array_like of shape (m,), optional
        The value at which each edge enters. By default, as soon as both its ends have.
    superlevel : bool, default False
        Sweep from high values to low ones.
    labels : sequence, optional
        A name for each vertex of the graph. Leaves keep theirs.

    Returns
    -------
    MergeTree
        Heights are the values, negated if `superlevel`. The `source` of a leaf is its vertex, and
        that of a merge is the later end of its edge. A disconnected graph gives a forest.

    Examples
    --------
    >>> from_graph([(0, 1), (1, 2)], [0, 5, 2]).diagram().tolist()
    [[0.0, inf], [2.0, 5.0]]
    """
    sign = -1.0 if flag(superlevel, "superlevel") else 1.0
    height = real_array(values, "values")
    if height.ndim != 1 or not height.size:
        raise InputError(
            f"values has shape {height.shape}; give a flat list with one number for each vertex, "
            "and at least one"
        )
    require_finite(height, "values", "fill it in, or remove that vertex and its edges")
    description = Description("graph", quantity=described(values).quantity)
    data = description, Domain(height.shape, private(height))
    height = sign * height
    tail, head = _ends(edges, len(height))
    level = np.maximum(height[tail], height[head])
    if edge_values is not None:
        given = real_array(edge_values, "edge_values")
        if given.shape != level.shape:
            raise InputError(
                f"edge_values has shape {given.shape}; give one for each of the {len(level)} edges"
            )
        require_finite(given, "edge_values", "fill it in, or remove that edge")
        early = np.flatnonzero(sign * given < level)
        if early.size:
            e = early[0]
            raise InputError(
                f"edge {e}, from vertex {tail[e]} to {head[e]}, enters at {given[e]}, before its "
                f"end does at {sign * level[e]}; no edge may enter before its ends"
            )
        level = sign * given
    graph, names = Edges(tail, head, level), item_labels(labels, len(height), "vertices")
    return graph_tree(
        height, graph, *data, basin=basins(height, graph), labels=names, superlevel=superlevel
    )


def _ends(edges: Any, count: int) -> tuple[Ints, Ints]:
    if isinstance(edges, dict):
        raise InputTypeError(
            "edges is a dict, whose values would be ignored; pass a list of pairs, and any "
            "weights as edge_values"
        )
    if hasattr(edges, "adjacency") or type(edges).__name__ == "NodeView":
        raise InputTypeError(
            "edges is a networkx graph, whose nodes would be taken for edges; number them with "
            "G = networkx.convert_node_labels_to_integers(G), and pass G.edges"
        )
    if is_sparse(edges):
        raise InputTypeError("edges is a sparse matrix; pass np.transpose(edges.nonzero())")
    if not hasattr(edges, "shape") and np.iterable(edges) and not isinstance(edges, str):
        edges = list(edges)  # sets, generators and networkx's edge views
    pairs = integer_array(edges, "edges")
    if pairs.shape == (0,):
        pairs = pairs.reshape(0, 2)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError(
            f"edges has shape {pairs.shape}; give one row of two vertices for each edge, "
            "and any weights as edge_values"
        )
    outside = (pairs < 0) | (pairs >= count)
    if outside.any():
        raise InputError(
            f"edges{position(outside)} is {pairs[outside][0]}, but there are {count} values; "
            f"number the vertices from 0 to {count - 1}"
        )
    return pairs[:, 0], pairs[:, 1]


def from_simplex_tree(st: Any, *, unit: str = "value") -> MergeTree:
    """Return the merge tree of a filtered simplicial complex.

    Parameters
    ----------
    st : gudhi.SimplexTree
        Any filtration. Only its vertices and edges are read, and it is not changed. An edge at
        +inf never enters.
    unit : str, default "value"
        What the filtration values measure. It labels plots.

    Returns
    -------
    MergeTree
        Heights are the filtration values: distances from `RipsComplex`, and by default *squared*
        radii from `AlphaComplex` and `DelaunayCechComplex`. `source` holds ids of vertices of `st`.

    Examples
    --------
    >>> import gudhi
    >>> st = gudhi.RipsComplex(points=[[0], [1], [4]]).create_simplex_tree(1)
    >>> from_simplex_tree(st, unit="distance")
    <MergeTree: 3 leaves, distance 0 to 3>
    """
    if not hasattr(st, "get_skeleton") or isinstance(st, type):
        hint = "call its create_simplex_tree() first"
        if not hasattr(st, "create_simplex_tree"):
            hint = "use from_array or from_points for an array, and as_tree for a cubical complex"
        raise InputTypeError(f"expected a gudhi.SimplexTree, not {type(st).__name__}; {hint}")
    ids, height, ends, level = skeleton(st)
    if not len(ids):
        raise InputError("the simplex tree is empty; insert at least one vertex")
    _require_usable(ids[:, None], height)
    enters = level != np.inf
    ends, level = ends[enters], level[enters]
    _require_usable(ends, level)
    gapless = ids[0] == 0 and ids[-1] == len(ids) - 1
    tail, head = (ends if gapless else np.searchsorted(ids, ends)).T
    early = np.flatnonzero(level < np.maximum(height[tail], height[head]))
    if early.size:
        e = early[0]
        raise InputError(
            f"edge {ends[e].tolist()} enters at {level[e]}, before its vertices have entered at "
            f"{height[tail[e]]} and {height[head[e]]}; call make_filtration_non_decreasing() on "
            "the simplex tree first"
        )
    graph = Edges(tail, head, level)
    values, domain = by_id(height, ids, np.nan), None
    if values is not None:
        absent = None if gapless else private(np.isnan(values))
        domain = Domain(values.shape, private(values), absent)
    data = Description("graph"), domain
    return graph_tree(height, graph, *data, basin=basins(height, graph), ids=ids, unit=unit)


def skeleton(st: Any) -> tuple[Ints, Floats, Ints, Floats]:
    """Return the vertices by increasing id and their values, then the edges and theirs."""
    vertices: list[int] = []
    ends: list[int] = []
    vertex_values, edge_values = [], []
    # Flat lists keep no object for each simplex, which would set off the garbage collector.
    for simplex, value in st.get_skeleton(1):
        if len(simplex) == 2:
            ends += simplex
            edge_values.append(value)
        else:
            vertices += simplex
            vertex_values.append(value)
    ids = np.array(vertices, np.int64)
    order = np.argsort(ids)
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    return ids[order], np.array(vertex_values, float)[order], pairs, np.array(edge_values, float)


def _require_usable(simplices: Ints, values: Floats) -> None:
    bad = np.flatnonzero(~(np.abs(values) <= LARGEST_HEIGHT))
    if bad.size:
        value = values[bad[0]]
        raise InputError(
            f"simplex {simplices[bad[0]].tolist()} has the filtration value "
            f"{'NaN' if np.isnan(value) else value}; give it a finite one within "
            f"±{LARGEST_HEIGHT} by assign_filtration, or remove it by prune_above_filtration"
        )
