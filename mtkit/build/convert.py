"""Merge trees from and to the tree types of networkx and Higra."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import flag, integer_array, optional_module, real_array
from ..errors import InputError, InputTypeError
from ..tree import MergeTree, require_tree
from ..tree.canonical import check, has_children
from ..tree.domain import Domain, private


def to_networkx(tree: MergeTree) -> Any:
    """Return a tree as a networkx graph, which `from_networkx` turns back into an equal tree."""
    require_tree(tree)
    networkx = optional_module("networkx", "networkx", "to_networkx")
    graph = networkx.DiGraph(superlevel=tree.superlevel, unit=tree.unit)
    if tree.shape is not None:
        graph.graph["shape"] = tree.shape
    labels = tree.labels or [None] * tree.n_vertices
    rows = zip(tree.height.tolist(), tree.source.tolist(), labels, strict=True)
    for v, (height, source, label) in enumerate(rows):
        graph.add_node(v, height=height, source=source, **{} if label is None else {"label": label})
    graph.add_edges_from(zip(tree.parent[:-1].tolist(), range(tree.root), strict=True))
    return graph


def from_networkx(graph: Any, *, height: str = "height", superlevel: bool = False) -> MergeTree:
    """Return the merge tree that a networkx tree or forest with heights draws.

    For the merge tree of a function on any graph, use `from_graph`.

    Parameters
    ----------
    graph : networkx.Graph or networkx.DiGraph
        The direction of its edges is ignored: the highest node of each component is the root.
    height : str, default "height"
        The attribute that holds each node's height.
    superlevel : bool, default False
        Whether that attribute falls toward the root. A graph from `to_networkx` needs no such hint.

    Returns
    -------
    MergeTree
        A label is the node's attribute "label", or else the node itself unless it is its own
        position in the graph. `source` is the attribute "source" if each node has a whole number
        there, or else that position.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.Graph([("a", "top"), ("b", "top")])
    >>> nx.set_node_attributes(graph, {"a": 0, "b": 1, "top": 3}, "height")
    >>> from_networkx(graph).labels
    ('a', 'b', 'top')
    """
    networkx = optional_module("networkx", "networkx", "from_networkx")
    if not isinstance(graph, networkx.Graph):
        raise InputTypeError(f"expected a networkx graph, not {type(graph).__name__}")
    if not len(graph):
        raise InputError("the graph is empty; a tree needs at least one node")
    nodes, data = zip(*graph.nodes(data=True), strict=True)
    for node, attributes in zip(nodes, data, strict=True):
        if height not in attributes:
            raise InputError(
                f"node {node!r:.40} has no attribute {height!r}, only {list(attributes)}; "
                "set it, or name the right one with height="
            )
    level = real_array([attributes[height] for attributes in data], f"the attribute {height!r}")
    if level.ndim != 1:
        raise InputError(f"the attribute {height!r} must be one number for each node")
    negated = bool(graph.graph.get("superlevel", False))
    if flag(superlevel, "superlevel") and not negated:
        level = -level

    plain = networkx.Graph(graph.to_undirected(as_view=True))
    if not networkx.is_forest(plain):
        raise InputError(
            f"the graph has a cycle through node {networkx.find_cycle(plain)[0][0]!r:.40}; for "
            "the merge tree of a function on a graph, use from_graph"
        )
    number = {node: v for v, node in enumerate(nodes)}
    parent = np.full(len(nodes), -1)
    for component in networkx.connected_components(plain):
        root = max(component, key=lambda node: (level[number[node]], number[node]))
        for upper, lower in networkx.bfs_edges(plain, root):
            if level[number[upper]] < level[number[lower]]:
                raise InputError(
                    f"the way from node {lower!r:.40} to the root {root!r:.40} goes down to "
                    f"{upper!r:.40}, so the graph is no merge tree; pass superlevel=True if its "
                    "root is its lowest node, or use from_graph"
                )
            parent[number[lower]] = number[upper]

    sources = [attributes.get("source") for attributes in data]
    return MergeTree(
        parent,
        level,
        [data[v].get("label", None if node == v else node) for v, node in enumerate(nodes)],
        source=sources if all(isinstance(item, int | np.integer) for item in sources) else None,
        superlevel=superlevel or negated,
        shape=graph.graph.get("shape"),
        unit=graph.graph.get("unit", "value"),
    )


def from_higra(
    parents: Any,
    altitudes: ArrayLike,
    *,
    superlevel: bool = False,
    shape: Sequence[int] | None = None,
) -> MergeTree:
    """Return the merge tree of a Higra hierarchy. Higra itself need not be installed.

    Parameters
    ----------
    parents : array_like of int, or higra.Tree
        The parent of each node; the root is its own parent.
    altitudes : array_like
        The altitude of each node.
    superlevel : bool, default False
        Whether altitudes fall toward the root, as those of a max-tree do.
    shape : tuple of int, optional
        The shape of the image, for plots that point at pixels.

    Returns
    -------
    MergeTree
        `source` holds Higra's nodes. The pixels of a min-tree or max-tree are absorbed into
        their components, so its leaves are the extrema, and their sources are pixels. With `shape`,
        the source of a merge is a pixel of its node at its altitude, or -1 if it has none.

    Examples
    --------
    >>> from_higra([3, 3, 4, 4, 4], [0, 0, 0, 1, 2])
    <MergeTree: 3 leaves, value 0 to 2>
    """
    parent = integer_array(parents.parents() if hasattr(parents, "parents") else parents, "parents")
    level = real_array(altitudes, "altitudes")
    if parent.ndim == 1:
        parent = np.where(parent == np.arange(len(parent)), -1, parent)
    sign = -1 if flag(superlevel, "superlevel") else 1
    if parent.shape == level.shape and parent.ndim == 1 and (parent < len(parent)).all():
        sunk = np.flatnonzero((parent >= 0) & (sign * level[np.maximum(parent, 0)] < sign * level))
        if sunk.size:
            v = sunk[0]
            raise InputError(
                f"node {v} is at altitude {level[v]} and its parent at {level[parent[v]]}; pass "
                "superlevel=True for a max-tree, and superlevel=False for rising altitudes"
            )
    if shape is None:
        return MergeTree(parent, sign * level, superlevel=superlevel)
    check(parent, sign * level)
    pixels = np.flatnonzero(~has_children(parent))
    if np.prod(integer_array(shape, "shape")) != len(pixels) or pixels[-1] >= len(pixels):
        raise InputError(
            f"the hierarchy has {len(pixels):,} leaves, which are not the pixels of an image of "
            f"shape {shape}; give the shape of its image, or none"
        )
    source = np.full(len(parent), -1)
    on_level = pixels[(parent[pixels] >= 0) & (level[parent[pixels]] == level[pixels])][::-1]
    source[parent[on_level]], source[pixels] = on_level, pixels
    grid = tuple(integer_array(shape, "shape").ravel().tolist())
    return MergeTree(
        parent,
        sign * level,
        source=source,
        superlevel=superlevel,
        shape=grid,
        _home=pixels,
        _domain=Domain(grid, private(level[pixels].reshape(np.abs(grid)))),
    )
