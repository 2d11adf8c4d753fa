"""Which features a picture of the data colours, and what belongs to each: arrays only."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ...reasons.features import cluster_tops
from ...tree import MergeTree
from ...tree.ancestry import Ancestry
from ...tree.cores import rims
from ...tree.membership import edges_in_part

MAX_PAIRS = 8
_SAMPLE = 50_000  # items that are looked at
MOST_RINGS = 24  # for a reason in one tree; more would hide the data
_MOST_UNMATCHED, _MOST_FOR_REASON, _CANDIDATES = 5, 4, 300
# A feature far less prominent than the first would only break up the colours of the others.
_LEAST_SHARE, _CLUSTER_SHARE = 0.1, 0.15


class Features(NamedTuple):
    """The pairs that a picture colours, in the order of their numbers, and the lone leaves."""

    pairs: Ints
    unmatched: tuple[Ints, Ints]

    def leaves(self, side: int) -> Ints:
        """Return the leaves of one tree: those of the pairs, and then the unmatched ones."""
        return np.append(self.pairs[:, side], self.unmatched[side])


def is_dendrogram(tree: MergeTree) -> bool:
    """Return whether all the items of a tree's data enter at once, as the points of a cloud do."""
    return tree.domain is not None and tree.domain.values is None


def choose(
    trees: Sequence[MergeTree],
    partners: Sequence[Ints],
    reason: Sequence[Any] = ((), ()),
    count: int | None = None,
    pinned: Sequence[Any] = ((), ()),
) -> Features:
    """Return the pairs that stand out most, unmatched branches as prominent, and the reason's.

    The `pinned` leaves of each tree are among them in any case.

    Unless `count` says how many pairs, those that are mere noise beside the first are left out.
    With a count of 0, there are no features at all.
    """
    if count == 0:
        nothing = np.empty(0, np.int64)
        return Features(nothing.reshape(0, 2), (nothing, nothing))
    paired = np.flatnonzero(partners[0] >= 0)
    pairs, scores = _ranked(
        trees, np.column_stack([paired, partners[0][paired]]), count or MAX_PAIRS
    )
    lone = [_unmatched(tree, partner) for tree, partner in zip(trees, partners, strict=True)]
    least = 0.0
    if max(tree.n_leaves for tree in trees) > (count or MAX_PAIRS):
        every = np.concatenate([scores, lone[0][1], lone[1][1]])
        share = _CLUSTER_SHARE if all(map(is_dendrogram, trees)) else _LEAST_SHARE
        least = share * every[every < np.inf].max(initial=0.0)
    shown = (pairs if count else pairs[scores >= least]).tolist()
    if len(pairs) < len(paired):
        least = max(least, scores[-1])
    unmatched = [leaves[score >= least][:_MOST_UNMATCHED].tolist() for leaves, score in lone]
    for side, tree in enumerate(trees if sum(map(len, reason)) <= _MOST_FOR_REASON else ()):
        leaves = np.asarray(reason[side], np.int64)
        tops = cluster_tops(tree, leaves) if is_dendrogram(tree) else leaves
        for leaf, top in zip(leaves.tolist(), tops.tolist(), strict=True):
            drawn = np.array([*(pair[side] for pair in shown), *unmatched[side]], np.int64)
            if tree.ancestry.is_below(drawn, top).any():
                continue
            if (partner := int(partners[side][leaf])) < 0:
                unmatched[side].append(leaf)
            else:
                shown.append([partner, leaf] if side else [leaf, partner])
    for side, leaf in [(0, leaf) for leaf in pinned[0]] + [(1, leaf) for leaf in pinned[1]]:
        partner = int(partners[side][leaf])
        pair = [partner, leaf] if side else [leaf, partner]
        if partner < 0 and leaf not in unmatched[side]:
            unmatched[side].append(leaf)
        elif partner >= 0 and pair not in shown:
            shown.append(pair)
    first, second = (np.array(leaves, np.int64) for leaves in unmatched)
    return Features(np.array(shown, np.int64).reshape(-1, 2), (first, second))


def _ranked(trees: Sequence[MergeTree], pairs: Ints, count: int) -> tuple[Ints, Floats]:
    """Return up to `count` pairs by falling prominence, and that.

    Each in turn is the one that stands out most from those before it, in both trees. The elder
    rule would not do: it may give a pair's two leaves branches of quite different lengths.
    """
    if not len(pairs):
        return pairs, np.empty(0)
    weights = [_weights(tree)[ends] for tree, ends in zip(trees, pairs.T, strict=True)]
    # The eldest leaves of a forest all persist for ever, so the larger components go first.
    sizes = [
        np.where(weight == np.inf, _sizes(tree)[ends], 0)
        for tree, ends, weight in zip(trees, pairs.T, weights, strict=True)
    ]
    order = np.lexsort((-np.maximum(*weights), -np.minimum(*weights), -np.maximum(*sizes)))
    pairs = pairs[order if any(map(is_dendrogram, trees)) else order[: _CANDIDATES + count]]
    chosen, scores = [0], [np.inf]
    joins = [np.full(len(pairs), tree.root) for tree in trees]
    while len(chosen) < min(count, len(pairs)):
        for tree, ends, join in zip(trees, pairs.T, joins, strict=True):
            np.minimum(join, tree.ancestry.lca(ends, ends[chosen[-1]]), out=join)
        score = np.minimum(*map(_prominence, trees, pairs.T, joins))
        score[chosen] = -1
        chosen.append(int(score.argmax()))
        scores.append(score.max())
    return pairs[chosen], np.array(scores)


def _weights(tree: MergeTree) -> Floats:
    """Return how well each leaf stands for a feature: its persistence, unless it is a point.

    The eldest point of a cluster is only its first, and may lie on its fringe. So a point counts by
    the size of its cluster, summed over all heights, which is largest in the dense cores.
    """
    if not is_dendrogram(tree):
        return tree.persistence
    above = np.append(tree.parent[:-1], tree.root)
    height = np.minimum(tree.height, 2 * tree.height[tree.height < np.inf].max() + 1e-300)
    total = tree.membership.sizes_below * ((height[above] - height) / (height[-1] or 1))
    for _ in range(tree.n_vertices.bit_length()):
        total, above = total + total[above], above[above]
    return total[: tree.n_leaves]


def _prominence(tree: MergeTree, leaves: Ints, joins: Ints) -> Floats:
    """Return how far some leaves lie under the vertices where they join the rest.

    In a cloud the longest branches are lone outliers, so there a branch counts for its size too.
    """
    length = tree.height[joins] - tree.height[leaves]
    if not is_dendrogram(tree):
        return length
    tops = tree.ancestry.climb(leaves, np.nextafter(tree.height[joins], -np.inf), 0.0)
    return length * np.sqrt(tree.membership.sizes_below[tops])


def _unmatched(tree: MergeTree, partner: Ints) -> tuple[Ints, Floats]:
    """Return the eldest leaf of each largest subtree with no partner, by falling prominence."""
    bare = ~tree.ancestry.holds_any(np.flatnonzero(partner >= 0))
    tops = np.flatnonzero(bare[:-1] & ~bare[tree.parent[:-1]])
    score = _prominence(tree, tree.eldest[tops], tree.parent[tops])
    order = np.argsort(-score, kind="stable")
    return tree.eldest[tops[order]], score[order]


def owners(tree: MergeTree, leaves: Ints, *, whole: bool = False) -> Ints:
    """Return, for each edge of a tree, which of some leaves it belongs to, or -1.

    A leaf has its component until that meets another of the leaves. With `whole`, the elder one
    also has what enters later, as in `MergeTree.regions`. One more entry, -1, serves the edge -1.
    """
    if not len(leaves):
        return np.full(tree.n_vertices + 1, -1)
    vertices, parent = tree.ancestry.span(leaves)
    owner = np.full(len(vertices) + 1, -1)
    owner[np.searchsorted(vertices, leaves)] = np.arange(len(leaves))
    if whole:
        owner[:-1] = owner[Ancestry(parent, tree.height[vertices], len(leaves)).eldest]
    return owner[edges_in_part(tree.ancestry, vertices)]


class Extents(NamedTuple):
    """What a picture colours for each of some features. The last entries serve the index -1."""

    owner: Ints  # for each edge, its feature or -1
    rim: Floats  # for each feature, the height from which its items are left plain

    def of_items(self, edges: Any, heights: Floats) -> Ints:
        """Return the feature in whose colour each item is, or -1, by its edge and its entry."""
        own = self.owner[edges]
        return np.where(heights < self.rim[own], own, -1)


def extents(tree: MergeTree, leaves: Ints) -> Extents:
    """Return the `owners`, without the background that a large region has taken in."""
    owner, rim = owners(tree, leaves), np.full(len(leaves) + 1, np.inf)
    if tree.domain is None or is_dendrogram(tree) or not len(leaves):
        return Extents(owner, rim)
    membership = tree.membership
    sample = slice(None, None, 1 + math.prod(tree.domain.shape) // _SAMPLE | 1)
    region, level = owner[membership.edges[sample]], membership.entry_heights[sample]
    is_large = _is_large(np.bincount(region + 1, minlength=len(rim))[1:] * sample.step, tree)
    tops = np.zeros(len(rim), np.int64)
    np.maximum.at(tops, owner[:-1], np.arange(tree.n_vertices))
    heights, is_background = rims(tree, leaves, tops[:-1], region[region >= 0], level[region >= 0])
    for k in np.flatnonzero(is_large & is_background).tolist():
        top = tree.ancestry.climb(leaves[k], np.nextafter(heights[k], -np.inf), 0.0)
        outside = ~tree.ancestry.is_below(np.arange(tree.n_vertices), top)
        owner[:-1][outside & (owner[:-1] == k)], rim[k] = -1, heights[k]
    return Extents(owner, rim)


def _is_large(count: Any, tree: MergeTree) -> Any:
    """Return whether so many items would flood a picture of a tree's data."""
    assert tree.domain is not None
    size = math.prod(tree.domain.shape)
    return count > min(0.01 * size, max(400, 0.001 * size))


def without_background(tree: MergeTree, leaf: int, top: int) -> Ints:
    """Return the items under the edge above a vertex, shrunk toward a leaf as in `extents`."""
    edges, heights = tree.membership.edges, tree.membership.entry_heights

    def under(vertex: Any) -> Ints:
        inside = tree.ancestry.is_below(np.arange(tree.n_vertices), vertex)
        return np.flatnonzero(np.append(inside, False)[edges])

    items = under(top)
    if _is_large(len(items), tree) and not is_dendrogram(tree):
        one = np.array([leaf]), np.array([top])
        (rim,), (is_background,) = rims(tree, *one, np.zeros(len(items), np.int64), heights[items])
        if is_background:
            items = under(tree.ancestry.climb(one[0], np.nextafter(rim, -np.inf), 0.0))
            items = items[heights[items] < rim]
    return items if len(items) else tree.source[[leaf]]


def fill_levels(tree: MergeTree, owner: Ints, rim: Floats | None = None) -> Floats:
    """Return, for each edge, the value at which the feature that owns it ends."""
    ends = np.append(tree.height[tree.parent[:-1]], [np.inf, np.inf])
    tops = np.full(owner.max() + 2, -np.inf)
    np.maximum.at(tops, owner, ends)
    levels = tops[owner] if rim is None else np.minimum(tops[owner], rim[owner])
    return -levels if tree.superlevel else levels


def _sizes(tree: MergeTree) -> Ints:
    sizes = tree.membership.branch_sizes
    return np.ones(tree.n_leaves, np.int64) if sizes is None else sizes
