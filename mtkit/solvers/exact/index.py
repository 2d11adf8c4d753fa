"""What the solver works out once about two trees, for all ε in a range."""

from functools import partial

import numpy as np

from ..._arrays import Ints
from ..clock import Clock
from .candidates import Sweep
from .leaf_order import LeafOrder, Trees, needed
from .likeness import traits

RANGE = 1.5  # an index serves from ε / RANGE to ε * RANGE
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
        self.low, self.high = epsilon / RANGE, epsilon * RANGE
        leaves = [tree._ancestry.leaves for tree in trees]
        for s in (0, 1):
            if len(leaves[s]) > FEW_LEAVES:
                leaves[s] = leaves[s][
                    needed(trees[s], trees[1 - s], self.low, self.high)[leaves[s]]
                ]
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
