"""The common tree of a leaf matching, in the form that the search's loops work on."""

from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._loops import inlined, subroutine
from ...tree import Trees


class Common(NamedTuple):
    """Both trees in one numbering, the second after the first, with a matching of their leaves.

    A pair goes by its leaf in the first tree. `rebuild` fills in all that follows from `partner`.
    """

    offset: int  # the first vertex of the second tree
    leaves: Any  # how many each tree has
    top: float  # the height at which both are cut off
    height: Any
    up: Any
    order: Any  # the vertices that are no root, by the height of their parents
    partner: Any  # of each leaf, or -1
    pair: Any  # for each vertex, a pair at or below it, or -1
    # For a vertex with none: where it first meets one, and which. With no pairs, `top` and -1.
    meets: Any
    anchor: Any
    # The clusters of pairs, merged by size and never compressed, so that each keeps its height.
    cluster: Any
    merged: Any
    size: Any


def common_of(trees: Trees) -> Common:
    """Return two trees with no pairs, cut off so high that a lost component outweighs all else."""
    height = np.concatenate([tree.height for tree in trees])
    height = height - height.min()
    top = float(height[height < np.inf].max() or 1.0)
    top *= 2 if np.isfinite(height).all() else 2 + len(height)
    offset, count = trees[0].n_vertices, len(height)
    up = np.concatenate([trees[0].parent, trees[1].parent + offset * (trees[1].parent >= 0)])
    height, order = height.clip(max=top), np.flatnonzero(up >= 0)
    order = order[np.argsort(height[up[order]], kind="stable")]

    def whole() -> Ints:
        return np.full(count, -1)

    def real() -> Floats:
        return np.zeros(count)

    leaves = np.array([tree.n_leaves for tree in trees])
    state = whole(), whole(), real(), whole(), whole(), real(), whole()
    return Common(offset, leaves, top, height, up, order, *state)


def pairs_of(common: Common, partner: Ints) -> Ints:
    """Return some partners as a leaf matching."""
    a = np.flatnonzero(partner[: common.leaves[0]] >= 0)
    return np.column_stack([a, partner[a] - common.offset])


@subroutine
def rebuild(c: Common) -> float:
    """Bring all up to date with `partner`, and return the length of the common tree."""
    height, up, pair, cluster, size = c.height, c.up, c.pair, c.cluster, c.size
    length, is_empty = c.top, True
    for v in range(len(pair)):
        pair[v] = -1
    for a in range(c.leaves[0]):
        b = c.partner[a]
        if b >= 0:
            pair[a] = pair[b] = cluster[a] = a
            size[a], c.merged[a], is_empty = 1, np.inf, False
            length -= max(height[a], height[b])
    for v in c.order:  # Kruskal's sweep, over both trees at once
        x = pair[v]
        if x < 0:
            continue
        y = pair[up[v]]
        if y < 0:
            pair[up[v]] = x
            continue
        while cluster[x] != x:
            x = cluster[x]
        while cluster[y] != y:
            y = cluster[y]
        if x != y:
            if size[x] > size[y]:
                x, y = y, x
            cluster[x], c.merged[x] = y, height[up[v]]
            size[y] += size[x]
            length += height[up[v]]
    for root in (c.offset - 1, len(pair) - 1):
        c.meets[root], c.anchor[root] = c.top, -1
    for k in range(len(c.order) - 1, -1, -1):
        v = c.order[k]
        if pair[v] < 0:
            if pair[up[v]] < 0:
                c.meets[v], c.anchor[v] = c.meets[up[v]], c.anchor[up[v]]
            else:
                c.meets[v], c.anchor[v] = height[up[v]], pair[up[v]]
    return 0.0 if is_empty else length


@inlined
def bridging(c: Common, a: int, b: int) -> float:
    """Return how much sooner two clusters of pairs would merge, if two free leaves were paired."""
    x, y, merged = c.anchor[a], c.anchor[b], 0.0
    while x != y:
        if c.merged[x] > c.merged[y]:
            x, y = y, x
        merged, x = c.merged[x], c.cluster[x]
    return max(merged - max(c.meets[a], c.meets[b]), 0.0)
