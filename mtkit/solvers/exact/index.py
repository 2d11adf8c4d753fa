"""What the solver works out once about two trees, for all ε in a range."""

from functools import partial

import numpy as np

from ..._arrays import Ints
from ..clock import Clock
from .candidates import Sweep
from .leaf_order import LeafOrder, Trees, needed
from .likeness import traits

# An index serves from ε / ratio to ε * ratio. It takes the narrow range if that saves many leaves.
WIDE_RANGE, NARROW_RANGE = 1.5, 1.1
MANY_LEAVES = 10_000
FEW_LEAVES = 300  # up to here, leaving leaves out saves less than it costs


class Index:
    """The leaves that can be in a pair at an ε from `low` to `high`, ready for the solver's loops.

    Attributes
    ----------
    order : LeafOrder
    sweep : Sweep
    traits, unit
        The descriptions of the places, and the height of a difference of 1 in them.
    by_persistence : ndarray
        The places, by falling persistence.
    """

    def __init__(self, trees: Trees, epsilon: float) -> None:
        ratio, leaves = WIDE_RANGE, _leaves(trees, epsilon, WIDE_RANGE)
        if sum(map(len, leaves)) > MANY_LEAVES:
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
    def of(cls, trees: Trees, epsilon: float, clock: Clock) -> "Index":
        """Return the index, unless the time runs out first."""
        clock.tick()
        return clock.run(partial(cls, trees, epsilon), trees[0].n_leaves + trees[1].n_leaves)

    def places(self, leaves: tuple[Ints, Ints]) -> Ints:
        """Return the places of those of some leaves of each tree that are here."""
        places = np.concatenate([self._place[s][leaves[s]] for s in (0, 1)])
        return places[places >= 0]

    def pairs(self, matching: Ints) -> Ints:
        """Return the places of those pairs of leaves that are here."""
        pairs = np.column_stack([self._place[s][matching[:, s]] for s in (0, 1)])
        return pairs[np.minimum(*pairs.T) >= 0]


def _leaves(trees: Trees, epsilon: float, ratio: float) -> list[Ints]:
    """Return the leaves of each tree that a range of ε needs, in depth-first order."""
    found = []
    for mine, theirs in trees, trees[::-1]:
        leaves = mine._ancestry.leaves
        if len(leaves) > FEW_LEAVES:
            leaves = leaves[needed(mine, theirs, epsilon / ratio, epsilon * ratio)[leaves]]
        found.append(leaves)
    return found
