"""Choose among proposed pairs so that the matching costs at most ε."""

import numpy as np

from .._arrays import Ints
from ..solvers.clock import Clock
from ..solvers.exact.decision import Decision
from ..solvers.exact.index import Index
from ..solvers.exact.leaf_order import Trees
from .proposals import longer

LIKENESS = 0.2
PATIENCE = 20_000, 60_000, 200_000  # units of the solver's work, for each attempt


class Fitting:
    """A growing set of pairs with distortion at most ε. Only the solver's work limits its time."""

    def __init__(self, trees: Trees, epsilon: float, index: Index | None = None) -> None:
        self.trees, self.epsilon = trees, epsilon
        self.index = index or Index(trees, epsilon, every_leaf=True)
        self._decision = Decision(self.index, epsilon, Clock(None))

    @property
    def pairs(self) -> Ints:
        """The pairs of leaves so far."""
        return self._decision.leaf_matching()

    def add(self, proposals: Ints) -> None:
        """Add each pair that fits when its turn comes."""
        self._decision.extend(proposals)

    def cover(self, proposals: Ints, certificate: Ints) -> None:
        """Start anew with a partner for every essential leaf, from the proposals where that fits.

        The certificate is any matching that costs at most ε.
        """
        proposals = self._needed(proposals)
        for seed, patience in enumerate(PATIENCE):
            self._restart(seed, proposals, certificate)
            if self._decision.search(patience):
                return
        # The certificate's pairs agree with each other, so taking more and more of them must end.
        decision, forced = self._decision, np.zeros(len(certificate), bool)
        self._restart(0, proposals)
        while len(decision.uncovered):
            leaves = decision.order.leaves(decision.uncovered)
            forced |= np.isin(certificate[:, 0], leaves[0]) | np.isin(certificate[:, 1], leaves[1])
            self._restart(0, certificate[forced], proposals, certificate)

    def cover_from(self, proposals: Ints) -> bool:
        """Start anew, and return whether the proposals alone cover the essential leaves."""
        decision, order = self._decision, self.index.order
        proposals = self._needed(proposals)
        self._restart(0, proposals)
        if not len(decision.uncovered):
            return True
        if not decision.fill(decision.essential):
            return False
        places = self.index.pairs(proposals)
        both_ways = np.vstack([places, places[:, ::-1]])
        x, y = both_ways[np.argsort(both_ways[:, 0])].T
        for place in decision.essential.tolist():
            options = y[x.searchsorted(place) : x.searchsorted(place, "right")]
            usable = np.abs(order.birth[options] - order.birth[place]) <= self.epsilon
            decision.candidates.keep(order, place, options[usable])
        return bool(decision.search(PATIENCE[0]))

    def _needed(self, pairs: Ints) -> Ints:
        return pairs[longer(self.trees, pairs) / 2 > self.epsilon]

    def _restart(self, seed: int, *lists: Ints) -> None:
        self._decision.restart(seed, 1.0, LIKENESS)
        self.add(np.vstack(lists))
