"""A candidate for the centre, and the changes that can be made to it without the solver."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from ..coupling.matching import elders, matching_cost
from ..solvers.clock import Clock
from ..solvers.labelling import Labelling
from ..tree import MergeTree
from . import alignment


class Draft(NamedTuple):
    """A tree, with a leaf matching from it to each tree of the collection."""

    tree: MergeTree
    matchings: list[Ints]

    @classmethod
    def of(cls, tree: MergeTree, trees: Sequence[MergeTree]) -> "Draft":
        """Return a tree of which only the eldest leaves are matched."""
        return cls(tree, [elders(tree, other) for other in trees])

    def usage(self) -> Ints:
        """Return, for each leaf, in how many of the matchings it is."""
        leaves = np.concatenate([matching[:, 0] for matching in self.matchings])
        return np.bincount(leaves, minlength=self.tree.n_leaves)

    def keeping(self, leaves: Ints) -> "Draft":
        """Return the draft with only some leaves, among which must be the eldest."""
        tree, vertices = self.tree.spanned_by(leaves)
        leaf = np.full(self.tree.n_leaves, -1)
        leaf[vertices[: tree.n_leaves]] = np.arange(tree.n_leaves)
        return Draft(tree, _carried(self.matchings, leaf))

    def needed(self, trees: Sequence[MergeTree], radius: float) -> "Draft":
        """Return the draft without the pairs in which neither leaf is essential at a radius."""
        pairs = zip(trees, self.matchings, strict=True)
        return Draft(
            self.tree, [alignment.needed_pairs(self.tree, *pair, radius) for pair in pairs]
        )

    def toward(self, tree: MergeTree, k: int, pairs: Ints, radius: float, reach: float) -> "Draft":
        """Return the draft moved to within `reach` of tree k, along some pairs of leaves.

        Each other leaf of that tree that is essential at `radius` gets a new branch.
        """
        extra = np.setdiff1d(np.flatnonzero(tree.persistence / 2 > radius), pairs[:, 1])
        new = alignment.counterparts(tree, self.tree, pairs[:, ::-1]).take(extra)
        here = _joined(alignment.leaves_of(self.tree), new)
        there = _joined(
            alignment.counterparts(self.tree, tree, pairs), alignment.leaves_of(tree, extra)
        )
        moved = alignment.moved_within(here, there, reach)
        matchings = _carried(self.matchings, moved.vertex)
        matchings[k] = alignment.matching_of(moved, there, radius)
        return Draft(moved.tree, matchings)

    def midpoint(self, trees: Sequence[MergeTree], clock: Clock) -> "Draft":
        """Return the matched leaves, at the heights that are best for these matchings."""
        used, labellings = np.flatnonzero(self.usage()), []
        for tree, matching in zip(trees, self.matchings, strict=True):
            clock.tick()
            labellings.append(alignment.counterparts(self.tree, tree, matching).take(used))
        middle, _ = alignment.midpoint(labellings, clock)
        leaf = np.full(self.tree.n_leaves, -1)
        leaf[used] = middle.vertex
        return Draft(middle.tree, _carried(self.matchings, leaf))

    def priced(self, trees: Sequence[MergeTree], clock: Clock) -> "Candidate":
        """Return the draft with the costs of its matchings."""
        costs = []
        for tree, matching in zip(trees, self.matchings, strict=True):
            clock.tick()
            costs.append(matching_cost(self.tree, tree, matching))
        return Candidate(self, np.array(costs))


class Candidate(NamedTuple):
    """A draft and what each of its matchings costs, which bounds the distance to that tree."""

    draft: Draft
    costs: Floats

    @property
    def radius(self) -> float:
        """The largest cost."""
        return float(self.costs.max())


def _joined(first: Labelling, second: Labelling) -> Labelling:
    vertex, height = np.append(first.vertex, second.vertex), np.append(first.height, second.height)
    return Labelling(first.tree, vertex, height)


def _carried(matchings: list[Ints], leaf: Ints) -> list[Ints]:
    """Return the matchings from a new tree, in which each old leaf has become `leaf`, or -1."""
    pairs, width = np.concatenate(matchings), int(leaf.max()) + 1
    owner = np.repeat(np.arange(len(matchings)), list(map(len, matchings)))
    pairs[:, 0] = leaf[pairs[:, 0]]
    kept = np.flatnonzero(pairs[:, 0] >= 0)
    kept = kept[np.unique((owner * width + pairs[:, 0])[kept], return_index=True)[1]]
    pairs, fence = pairs[kept], owner[kept].searchsorted(np.arange(len(matchings) + 1)).tolist()
    # A cost needs some pair, and the solver can do with any.
    return [pairs[a:b] if a < b else np.zeros((1, 2), np.int64) for a, b in pairwise(fence)]
