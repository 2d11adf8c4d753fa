"""What the solver works out once about two trees, for all ε in a range."""

from functools import partial

import numpy as np

from ...._arrays import Ints
from ....tree import Trees
from ....tree.branches import most_persistent
from ...clock import Clock
from ..tuning import LARGE_INDEX, NARROW_RANGE, SMALL_INDEX, SPARE_LEAVES, WIDE_RANGE
from .candidates import Sweep
from .leaf_order import LeafOrder, needed
from .likeness import traits


class Index:
    """The leaves that can be in a pair at an ε from `low` to `high`, ready for the solver's loops.

    Attributes
    ----------
    complete : bool
        Whether it has them all. If not, it serves to find matchings, but can refute nothing.
    order : LeafOrder
    sweep : Sweep
    traits, unit
        The descriptions of the places, and the height of a difference of 1 in them.
    by_persistence : ndarray
        The places, by falling persistence.
    """

    def __init__(
        self, trees: Trees, epsilon: float, complete: bool = True, *, every_leaf: bool = False
    ) -> None:
        ratio, self.complete = WIDE_RANGE, True
        if every_leaf:
            leaves = [tree.ancestry.leaves for tree in trees]
        elif not complete and (leaves := _longest(trees, epsilon / ratio)):
            self.complete = False
        elif sum(map(len, leaves := _leaves(trees, epsilon, ratio))) > LARGE_INDEX:
            fewer = _leaves(trees, epsilon, NARROW_RANGE)
            if 3 * sum(map(len, fewer)) < sum(map(len, leaves)):
                ratio, leaves = NARROW_RANGE, fewer
        self.low, self.high = epsilon / ratio, epsilon * ratio
        self.order = order = LeafOrder.of(trees, leaves)
        self.sweep = Sweep.of(order)
        self.traits, self.unit = traits(trees, leaves, epsilon)
        self.by_persistence = np.argsort(order.birth - order.death)
        self._place = [np.full(tree.n_leaves, -1) for tree in trees]
        for place, leaf, first in zip(self._place, leaves, (0, order.middle), strict=True):
            place[leaf] = first + np.arange(len(leaf))

    @classmethod
    def of(cls, trees: Trees, epsilon: float, complete: bool, clock: Clock) -> "Index":
        """Return the index, unless the time runs out first."""
        clock.tick()
        return clock.run(
            partial(cls, trees, epsilon, complete), trees[0].n_leaves + trees[1].n_leaves
        )

    def serves(self, epsilon: float, complete: bool) -> bool:
        """Return whether it will do at ε, for a probe that may need it to be `complete`."""
        return self.low <= epsilon <= self.high and (self.complete or not complete)

    def places(self, leaves: tuple[Ints, Ints]) -> Ints:
        """Return the places of those of some leaves of each tree that are here."""
        places = np.concatenate([self._place[s][leaves[s]] for s in (0, 1)])
        return places[places >= 0]

    def pairs(self, matching: Ints) -> Ints:
        """Return the places of those pairs of leaves that are here."""
        pairs = np.column_stack([self._place[s][matching[:, s]] for s in (0, 1)])
        return pairs.compress(np.minimum(*pairs.T) >= 0, axis=0)


def _leaves(trees: Trees, epsilon: float, ratio: float) -> list[Ints]:
    """Return the leaves of each tree that a range of ε needs, in depth-first order."""
    found = []
    for mine, theirs in trees, trees[::-1]:
        leaves = mine.ancestry.leaves
        if len(leaves) > SMALL_INDEX:
            leaves = leaves[needed(mine, theirs, epsilon / ratio, epsilon * ratio)[leaves]]
        found.append(leaves)
    return found


def _longest(trees: Trees, epsilon: float) -> list[Ints]:
    """Return each tree's most persistent leaves, or nothing unless that leaves out most of them."""
    essential = max(int(np.count_nonzero(tree.persistence / 2 > epsilon)) for tree in trees)
    count = SPARE_LEAVES + 2 * essential
    if SPARE_LEAVES * 4 + count * 2 > max(tree.n_leaves for tree in trees):
        return []
    ancestries = [tree.ancestry for tree in trees]
    places = [a.start[most_persistent(t, count)] for a, t in zip(ancestries, trees, strict=True)]
    return [a.leaves[np.sort(p)] for a, p in zip(ancestries, places, strict=True)]
