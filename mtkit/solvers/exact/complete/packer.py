"""Running the packing search on the pairs of one decision."""

import math

import numpy as np

from ...._arrays import Ints
from ...clock import Clock
from ...timed_loop import TimedLoop
from ..state.leaf_order import LeafOrder
from .packing import COVERED, PAIRS, PAUSED, SIZE, WORK, Packing, prepare, search

SLICE = 10_000


@TimedLoop
def _pack(s: Packing, epsilon: float, work: int) -> int:
    if s.counters[WORK] == 0:
        prepare(s, epsilon)
    return search(s, epsilon, s.counters[WORK] + work)


def is_ready(clock: Clock) -> bool:
    """Return whether the search has its machine code. Interpreted, it would only delay the rest."""
    return _pack.is_ready(clock, lambda: (Packing.room_for(1, 1), 0.0, 0))


class Packer:
    """The search among some sorted pairs of places, for a matching of the `required` ones."""

    def __init__(
        self, order: LeafOrder, pairs: Ints, required: Ints, epsilon: float, clock: Clock
    ) -> None:
        self._leaves, self._epsilon, self._clock = order.leaf[pairs], epsilon, clock
        self._places = places = np.union1d(pairs, required)
        self._state = s = Packing.room_for(len(places), len(pairs))
        s.counters[[SIZE, PAIRS]] = len(places), len(pairs)
        s.birth[:-1], s.required[:-1] = order.birth[places], np.isin(places, required)
        s.gap[:-1], s.gap[[0, -1]] = np.append(0, order.gaps(places)), math.inf
        s.ends[:], s.weight[:] = places.searchsorted(pairs.ravel()), 1

    @property
    def work(self) -> int:
        """The work so far, in units of about 1 µs."""
        return int(self._state.counters[WORK])

    def solve(self, work: int) -> bool | None:
        """Return whether there is such a matching, or None if some more work did not tell."""
        until, end = self.work + work, PAUSED
        while end == PAUSED and self.work < until:
            self._clock.tick()
            end = _pack.run(self._clock, self._state, self._epsilon, SLICE)
        return None if end == PAUSED else end == COVERED

    def matching(self) -> Ints:
        """Return the pairs of leaves that were found."""
        return self._leaves[np.unique(self._state.chosen[self._state.required])]

    def culprits(self) -> Ints:
        """Return the places that a refusal rests on."""
        return self._places[self._state.relied_on[:-1]]
