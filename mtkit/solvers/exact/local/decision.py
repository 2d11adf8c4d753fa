"""The state of the question "is the distance at most ε?", and the loops' side of the work on it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...._arrays import Floats, Ints
from ...._machine import blocks
from ...clock import Clock
from ...timed_loop import TimedLoop
from ..state.candidates import WORK, Candidates, Sweep, has_row
from ..state.index import Index
from ..state.leaf_order import LeafOrder
from ..state.partial_matching import PartialMatching
from ..tuning import WORK_A_LEAF
from . import local_search
from .local_search import CURRENT, FEWEST_AT, UNCOVERED, Search, adopt, run
from .neighbourhoods import Neighbourhood, survivors

SLICE = 20_000  # units of work between two looks at the clock
PAIRS_A_STEP = 5_000
LARGE = 100_000  # places, from which one step may take too long to wait for
SEARCH_TESTS = 8  # a step of the search may take as long as so many tests with 8 neighbours

_SEARCH, _ADOPT, _EXTEND, _TEST = range(4)
_NO_PLACES = np.empty(0, np.int64)


@TimedLoop
def _advance(
    order: LeafOrder,
    sweep: Sweep,
    candidates: Candidates,
    near: Neighbourhood,
    matching: PartialMatching,
    search: Search,
    task: int,
    places: Ints,
    size: int,
    limit: int,
) -> int:
    """Do a task. All go through this one loop, so that what they share is compiled once."""
    if task == _SEARCH:
        return run(order, sweep, candidates, near, matching, search, limit)
    if task in (_ADOPT, _EXTEND):
        adopt(order, candidates, matching, search, places, task == _EXTEND)
        return 0
    count = 0
    for x in places:
        if not has_row(order, sweep, candidates, x):
            return -1
        count += survivors(order, sweep, candidates, near, x, size, limit)
    return count


def has_machine_code() -> bool:
    """Return whether the loops run compiled, and so leave the interpreter to other threads."""
    return _advance.compiled is not None


class Decision:
    """The candidates at one ε, and a local search among them. Places are those of the index.

    If some places are `required`, the question is whether just those can be matched.

    Attributes
    ----------
    essential : ndarray
        The places to cover, by falling persistence.
    fewest : int
        How many of them the last search left uncovered when it came closest.
    culprits : ndarray or None
        Once ε is refuted, the places that were found to have too few candidates left.
    """

    def __init__(
        self, index: Index, epsilon: float, clock: Clock, required: Ints | None = None
    ) -> None:
        self.index, self.order, self.epsilon, self.clock = index, index.order, epsilon, clock
        self.candidates = Candidates.of(self.order, epsilon, required)
        self.essential = index.by_persistence[self.candidates.essential[index.by_persistence]]
        self.fewest, self._closest = len(self.essential), np.full(self.order.size, -1)
        self.culprits: Ints | None = None
        self._near = Neighbourhood.of(self.order, self.essential)
        self._trouble = np.zeros(self.order.size, np.int64)
        self._random = np.random.default_rng(0)
        self._begin(0, 1.0, 0.0)

    @property
    def work(self) -> int:
        """The work done so far, in the units of `Candidates.counters`."""
        return int(self.candidates.counters[WORK])

    def charge(self, work: float) -> None:
        """Count work that was done outside the loops."""
        self.candidates.counters[WORK] += int(work)

    @property
    def uncovered(self) -> Ints:
        """The essential places that the local search has not matched."""
        return self.essential[self.matching.partner[self.essential] < 0]

    def suspect(self, places: Ints) -> None:
        """Put some places first among the suspects."""
        self._trouble[places] += 1000

    def suspects(self) -> tuple[Ints, int]:
        """Return the essential places, those that had to evict most first, and how many had to."""
        trouble = self.trouble[self.essential]
        return self.essential[np.argsort(-trouble, kind="stable")], int(np.count_nonzero(trouble))

    @property
    def trouble(self) -> Ints:
        """How often each place had to evict in all the searches."""
        return self._trouble + self.recent_trouble

    @property
    def recent_trouble(self) -> Ints:
        """How often each place had to evict in the last search."""
        return self._search.trouble

    def restart(self, seed: int, weight: Floats | float, likeness: float) -> None:
        """Begin a new local search from no pairs. `likeness` prices a difference of ε in traits."""
        self._trouble += self._search.trouble
        self._begin(seed, weight, likeness)

    def adopt(self, matching: Ints) -> None:
        """Give the local search those of some pairs of leaves that fit beside its own."""
        pairs = self.index.pairs(matching)
        # One misplaced pair can shut out a whole cluster. In a random order, it seldom comes first.
        self._do(_ADOPT, pairs[self._random.permutation(len(pairs))].ravel())
        self.charge(2 * len(matching))

    def extend(self, matching: Ints) -> None:
        """Add, in their order, any pairs of leaves that fit, whether or not a leaf needs them."""
        pairs = self.index.pairs(matching)
        for part in blocks(len(pairs), None if has_machine_code() else PAIRS_A_STEP):
            self._do(_EXTEND, pairs[part].ravel())
        self._closest = self.matching.partner.copy()

    def leaf_matching(self) -> Ints:
        """Return the pairs of leaves with which the last search came closest."""
        first = np.flatnonzero(self._closest[: self.order.middle] >= 0)
        return self.order.leaf[np.column_stack([first, self._closest[first]])]

    def search(self, patience: int) -> bool | None:
        """Run the local search. Return True if it covers all, and False if it refutes ε.

        It gives up when it has come no closer for `patience`, and for some more work for each
        leaf that it had to cover.
        """
        return self.in_one_wait(partial(self._search_on, patience))

    def in_one_wait(self, steps: Callable[[], bool | None]) -> bool | None:
        """Run steps that change only this decision. A thread for each would take a third longer."""
        is_large = has_machine_code() and self.order.size * SEARCH_TESTS > LARGE
        return self.clock.wait_for(steps) if is_large else steps()

    def _search_on(self, patience: int) -> bool | None:
        counters = self._search.counters
        counters[FEWEST_AT] = self.work
        self.fewest, self._closest = int(counters[UNCOVERED]), self.matching.partner.copy()
        extra = max(WORK_A_LEAF, self.order.size // 400) * int(counters[UNCOVERED])
        deadline = self.work + 3 * (patience + extra)
        while counters[UNCOVERED]:
            until = min(int(counters[FEWEST_AT]) + patience + extra // 2, deadline)
            if self.work >= until:
                return None
            end = self._do(_SEARCH, limit=min(until, self.work + SLICE))
            if counters[UNCOVERED] < self.fewest:
                self.fewest, self._closest = int(counters[UNCOVERED]), self.matching.partner.copy()
            if end == local_search.NO_CANDIDATE:
                return self.refute(counters[[CURRENT]])
            if end == local_search.NO_ROOM:
                self.candidates.forget(self.order)
        return True

    def survivors(self, x: int, size: int, enough: int) -> int:
        """Test x's pairs with `size` neighbours until `enough` pass. If none does, refute ε."""
        place = np.array([x])
        while (count := self._do(_TEST, place, size, enough)) < 0:
            self.candidates.forget(self.order)
        if count == 0:
            self.refute(place)
        return count

    def fill(self, places: Ints) -> bool:
        """Fill the rows of some essential places, and return whether there was room for all."""
        return self._do(_TEST, places) >= 0

    def refute(self, culprits: Ints) -> bool:
        """Record that some places cannot all have one of their remaining candidates."""
        self.culprits = culprits
        self.candidates.relied_on[culprits] = True
        return False

    def obstruction(self) -> tuple[Ints, Ints]:
        """Return the leaves of each tree that the refutation rests on."""
        return self.order.leaves(np.flatnonzero(self.candidates.relied_on))

    def _begin(self, seed: int, weight: Floats | float, likeness: float) -> None:
        self.matching = PartialMatching.empty(np.where(self.candidates.essential, weight, 0.0))
        likeness /= max(self.epsilon / self.index.unit, 1.0)
        self._search = Search.of(self.essential, self.index.traits, likeness, seed)

    def _do(self, task: int, places: Ints = _NO_PLACES, size: int = 0, limit: int = 0) -> int:
        self.clock.tick()
        state = self.order, self.index.sweep, self.candidates, self._near, self.matching
        arguments = *state, self._search, task, places, size, limit
        # A step may test every pair of one leaf.
        large = self.order.size * max(SEARCH_TESTS if task == _SEARCH else size // 8, 1) > LARGE
        return _advance.run(self.clock, *arguments, large=large)
