"""Which vertices a picture shows, and where along the horizontal axis: arrays only."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._checks import positive_integer
from ...tree import MergeTree
from ...tree.ancestry import Ancestry, Marks
from ...tree.branches import most_persistent

GAP = 0.08  # on either side of 0, between two trees
_SWEEPS = 4
# A chain of ever longer branches can be as long as the tree is large.
_LONGEST_CHAIN = 30


class Window(NamedTuple):
    """The limits of axes that are zoomed in."""

    x: tuple[float, float]
    y: tuple[float, float]


@dataclass(frozen=True)
class Layout:
    """The subtree that some leaves span, with a horizontal position for each of its vertices.

    An edge rises from its lower vertex to the height of its parent, and then runs across. Each
    subtree has an interval of positions to itself, so no edges cross.

    Attributes
    ----------
    tree : MergeTree
        The whole tree.
    vertices : ndarray
        The ids in `tree` of the vertices shown, increasing. Other arrays have one entry for each.
    shown : Ancestry
        The parents, heights and ancestor queries of the subtree.
    x : ndarray
        The positions.
    window : Window or None
        The part that is in view, if not all.
    coarse : Layout or None
        The layout that this one adds branches to, and whose `leaf_places` it keeps.
    """

    tree: MergeTree
    vertices: Ints
    shown: Ancestry
    x: Floats
    window: Window | None = None
    coarse: "Layout | None" = None

    @property
    def n_leaves(self) -> int:
        """How many leaves are shown. They come first."""
        return len(self.shown.leaves)

    def has(self, vertices: Any) -> Bools:
        """Return which of some vertices of `tree` are shown."""
        return self.vertices[np.minimum(self.index(vertices), len(self.x) - 1)] == vertices

    def index(self, vertices: Any) -> Any:
        """Return the entries of some vertices of `tree` that are shown."""
        return np.searchsorted(self.vertices, vertices)

    def moved(self, scale: float, shift: float) -> "Layout":
        """Return the layout stretched, or mirrored by a negative scale, and then shifted."""
        return replace(self, x=self.x * scale + shift)

    def sorted_by(self, target: Floats, weight: Floats | None = None) -> "Layout":
        """Return the layout with children ordered by the mean `target` of their leaves."""
        shown = self.shown
        weight = np.ones(self.n_leaves) if weight is None else weight
        totals = (np.append(0.0, np.cumsum(w[shown.leaves])) for w in (target * weight, weight))
        moment, mass = (total[shown.stop] - total[shown.start] for total in totals)
        return self.with_leaves_at(_starts(shown, moment / mass)[: self.n_leaves].astype(float))

    def with_leaves_at(self, x: Floats) -> "Layout":
        """Return the layout with its leaves at given positions, and each merge above them."""
        shown = self.shown
        if np.ptp(shown.height[: self.n_leaves]) > 0:
            return replace(self, x=x[shown.eldest])
        # A dendrogram has no eldest worth showing, so a merge is midway between its outer leaves.
        leaves = Marks(shown, np.arange(self.n_leaves))
        return replace(self, x=(x[leaves.least(x)] + x[leaves.least(-x)]) / 2)

    @cached_property
    def leaf_places(self) -> Floats:
        """A position for every leaf of `tree`, with no edges crossing. Those shown keep theirs."""
        if self.coarse is not None:
            return self.coarse.leaf_places
        whole, leaves = self.tree.ancestry, self.vertices[: self.n_leaves]
        order = np.argsort(self.x[: self.n_leaves], kind="stable")
        x, leaves = self.x[order], leaves[order]
        rank = Marks(whole, leaves).least(np.arange(len(leaves)))
        # A hidden subtree goes to the left or to the right of all that is shown under its parent.
        outside = np.where(np.arange(len(rank)) % 2, -1, len(leaves))
        slots = _starts(whole, np.where(rank >= 0, rank, outside).astype(float))[
            : len(whole.leaves)
        ]
        margin = np.diff(x).min() / 2 if len(x) > 1 else 0.4
        ends = np.concatenate([[-1], slots[leaves], [len(slots)]])
        return np.interp(slots, ends, np.concatenate([[x[0] - margin], x, [x[-1] + margin]]))

    def edge_ends(self) -> tuple[Floats, Floats]:
        """Return the position and the height at which the edge above each entry ends."""
        upper = self.shown.parent
        end = np.where(upper < 0, np.inf, self.shown.height[upper])
        return np.where(end == np.inf, self.x, self.x[upper]), end

    def at_sources(self) -> "Layout":
        """Return the layout of a signal's tree with each branch at its own sample."""
        return replace(self, x=self.tree.source[self.vertices[self.shown.eldest]].astype(float))


def lay_out(tree: MergeTree, leaves: Ints) -> Layout:
    """Return the layout of some leaves, as nearly in the order of their sources as fits."""
    vertices, parent = tree.ancestry.span(leaves)
    shown = Ancestry(parent, tree.height[vertices], len(leaves))
    rank = np.argsort(np.argsort(tree.source[vertices[: len(leaves)]], kind="stable"))
    return Layout(tree, vertices, shown, np.zeros(len(vertices))).sorted_by(rank.astype(float))


def leading_leaves(tree: MergeTree, max_leaves: int | None) -> Ints:
    """Return the most persistent leaves, or all of them for None."""
    count = tree.n_leaves if max_leaves is None else positive_integer(max_leaves, "max_leaves")
    return most_persistent(tree, count)


def leaves_showing(tree: MergeTree, vertices: Any) -> Ints:
    """Return leaves whose subtree has some vertices, and the branches that those hang from."""
    vertices = np.asarray(vertices, np.int64)
    merges = np.flatnonzero(np.isin(tree.death, vertices))
    merges = merges[np.argsort(-tree.persistence[merges], kind="stable")]
    longest = merges[np.unique(tree.death[merges], return_index=True)[1]]
    leaves = newest = np.union1d(tree.eldest[vertices], longest)
    for _ in range(_LONGEST_CHAIN):
        newest = np.setdiff1d(tree.eldest[tree.death[newest]], leaves)
        if not len(newest):
            break
        leaves = np.union1d(leaves, newest)
    return leaves


def untangle(first: Layout, second: Layout, links: Ints) -> tuple[Layout, Layout]:
    """Reorder children so that linked leaves come in nearly the same order in both layouts.

    `links` holds pairs of ids of leaves that are shown. Each tree in turn is sorted by the
    positions of its partners, and the best round is kept.
    """
    layouts = [first, second]
    ends = [first.index(links[:, 0]), second.index(links[:, 1])]
    best, least = (first, second), np.inf
    for sweep in range(2 * _SWEEPS if len(links) > 1 else 0):
        side = 1 - sweep % 2
        layout, own = layouts[side], layouts[side].x[ends[side]]
        wanted, order = layouts[1 - side].x[ends[1 - side]], np.argsort(own)
        # A leaf with no link follows its neighbours, and has next to no say.
        free = layout.x[: layout.n_leaves]
        target = np.interp(free, own[order], wanted[order]) + free / (2 * len(free))
        weight = np.full(layout.n_leaves, 1e-4)
        weight[ends[side]] = 1.0
        layouts[side] = layout.sorted_by(target, weight)
        ranks = [np.argsort(np.argsort(one.x[end])) for one, end in zip(layouts, ends, strict=True)]
        disorder = np.abs(ranks[0] - ranks[1]).sum()
        if disorder < least:
            best, least = (layouts[0], layouts[1]), disorder
        if disorder == 0:
            break
    return best


def side_by_side(first: Layout, second: Layout, *, mirror: bool = True) -> tuple[Layout, Layout]:
    """Fit one layout into [-1, 0] and the other into [0, 1], with a gap between them.

    Mirroring the second makes the links between leaves in the same order nest.
    """
    gap, placed = GAP, []
    for layout, outer, way in ((first, -1.0, 1), (second, 1.0, -1) if mirror else (second, gap, 1)):
        step = way * (1 - gap) / layout.n_leaves
        placed.append(layout.moved(step, outer + step / 2))
    return placed[0], placed[1]


def polyline(*corners: Any) -> Floats:
    """Join one coordinate of the corners of many lines into one array, with NaN between lines."""
    return np.column_stack(np.broadcast_arrays(*corners, np.nan)).ravel()


def _starts(shown: Ancestry, key: Floats) -> Ints:
    """Return the place of each subtree's first leaf when siblings are sorted by `key`."""
    parent, count = shown.parent[:-1], (shown.stop - shown.start)[:-1]
    order = np.lexsort((key[:-1], parent))
    before = np.cumsum(count[order]) - count[order]
    start = np.zeros(len(key), np.int64)
    start[order] = before - before[np.searchsorted(parent[order], parent[order])]
    # Sum the offsets along each path to the root, by doubling.
    above = np.append(parent, len(parent))
    for _ in range(len(key).bit_length()):
        start, above = start + start[above], above[above]
    return start
