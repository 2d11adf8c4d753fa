"""Choose among proposed pairs so that the matching costs at most ε."""

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ...coupling.matching import first_come, longer
from ...tree import Trees
from ..clock import Clock
from .local.decision import PAIRS_A_STEP, Decision
from .local.exchange import exchange
from .state.index import Index
from .tuning import (
    ATTEMPTS,
    EXCHANGE_ROUNDS,
    FIRST_FORCED,
    FITTING_PATIENCE,
    FITTING_WORK,
    FORCED_WEIGHT,
    LIKENESS_FROM_NOTHING,
    SHUFFLES,
)


class Fitting:
    """A growing set of pairs with distortion at most ε. Only the solver's work limits its time."""

    def __init__(self, trees: Trees, epsilon: float, index: Index | None = None) -> None:
        self.trees, self.epsilon = trees, epsilon
        self.index = index or Index(trees, epsilon, every_leaf=True)
        self._decision = Decision(self.index, epsilon, Clock(None))
        self._searches = 0

    def add(self, proposals: Ints) -> Ints:
        """Add each pair that fits when its turn comes, and return all the pairs so far."""
        self._decision.extend(proposals)
        return self._decision.leaf_matching()

    def cover(self, proposals: Ints, certificate: Ints) -> None:
        """Start anew with a partner for every essential leaf, from the proposals where that fits.

        The certificate is any matching that costs at most ε.
        """
        proposals, decision = self._needed(proposals), self._decision
        if not self._repair(proposals, certificate):
            self._restart(certificate)
        # What the proposals do not settle is tried again, since each exchange makes room.
        places, settled = self.index.pairs(proposals), np.zeros(self.index.order.size, bool)
        state = self.index.order, self.index.sweep, decision.candidates, decision.matching, settled
        decision.candidates.forget(self.index.order)
        for _ in range(EXCHANGE_ROUNDS):
            for start in range(0, len(places), PAIRS_A_STEP):
                exchange.run(decision.clock, *state, places[start : start + PAIRS_A_STEP].ravel())
            places = places[~settled[places].any(axis=1)]

    def _repair(self, proposals: Ints, certificate: Ints) -> bool:
        """Return whether a search from the proposals covers the essential leaves.

        Where the search is in trouble, the certificate's pairs are given to it and made heavy.
        """
        decision, forced = self._decision, np.zeros(len(certificate), bool)
        proposals = self._well_ordered(proposals)
        for attempt in range(ATTEMPTS):
            weight = np.ones(self.index.order.size)
            weight[self.index.pairs(certificate[forced])] = FORCED_WEIGHT
            self._restart(certificate[forced], proposals, weight=weight)
            if decision.search(FITTING_PATIENCE):
                return True
            if decision.work > FITTING_WORK:
                break
            trouble = decision.recent_trouble
            worst = np.argsort(-trouble, kind="stable")[: FIRST_FORCED << attempt]
            forced |= self._holding(certificate, worst[trouble[worst] > 0])
        return False

    def _well_ordered(self, proposals: Ints) -> Ints:
        """Return the proposals in the order, of a few, in which the fewest leaves are left out.

        One misplaced pair can shut out a whole cluster. In a random order, it seldom comes first.
        """
        favourites, random = first_come(proposals), np.random.default_rng(0)
        likeliest = favourites[: (len(favourites) + 1) // 2]
        orders = [proposals] + [
            np.vstack([random.permutation(likeliest), proposals]) for _ in range(SHUFFLES)
        ]
        left_out = []
        for pairs in orders:
            self._restart(pairs)
            left_out.append(len(self._decision.uncovered))
            if left_out[-1] <= len(self._decision.essential) / 20:
                break
        return orders[int(np.argmin(left_out))]

    def _holding(self, matching: Ints, places: Ints) -> Bools:
        first, second = self.index.order.leaves(places)
        return np.isin(matching[:, 0], first) | np.isin(matching[:, 1], second)

    def cover_from(self, proposals: Ints) -> bool:
        """Start anew, and return whether the proposals alone cover the essential leaves."""
        decision, order = self._decision, self.index.order
        proposals = self._needed(proposals)
        self._restart(proposals)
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
        return bool(decision.search(FITTING_PATIENCE))

    def _needed(self, pairs: Ints) -> Ints:
        return pairs[longer(self.trees, pairs) / 2 > self.epsilon]

    def _restart(self, *lists: Ints, weight: Floats | float = 1.0) -> None:
        self._searches += 1
        self._decision.restart(self._searches, weight, LIKENESS_FROM_NOTHING)
        self._decision.extend(np.vstack(lists))
