"""Fill a coupling with further close pairs, so that it explains more at the same cost."""

import numpy as np

from .._arrays import Bools, Floats, Ints, rise
from ..tree.ancestry import Marks
from ..tree.branches import most_persistent
from .coupling import Coupling
from .matching import with_common_ancestors
from .side import CouplingSide, Role

# Work and memory grow with the square of this, and no picture has room for more branches.
MOST_CANDIDATES = 400


def extend(coupling: Coupling, *, candidates: int = MOST_CANDIDATES) -> Coupling:
    """Return a coupling with the same pairs, as many more as fit, and no higher cost.

    Long branches choose first, and take the most similar branch that fits. Between two copies of
    one tree, a coupling of cost 0 becomes the identity, even if it swapped equal branches.

    Parameters
    ----------
    coupling : Coupling
        The coupling to extend.
    candidates : int
        How many of each tree's deleted leaves to try, the most persistent first.

    Examples
    --------
    >>> from mtkit import MergeTree
    >>> T = MergeTree([2, 2, -1], [0, 3, 4])
    >>> G = MergeTree([2, 2, -1], [2, 4, 5])
    >>> extend(Coupling(T, G, [(0, 0)])).pairs.tolist()
    [[0, 0], [1, 1], [2, 2]]
    """
    first, second, pairs = coupling.first, coupling.second, coupling.pairs
    same = all(np.array_equal(getattr(first, x), getattr(second, x)) for x in ("parent", "height"))
    if same and (coupling.cost == 0 or np.array_equal(*pairs.T)):
        return Coupling(first, second, np.arange(first.n_vertices).repeat(2).reshape(-1, 2))
    if coupling.cost == np.inf:
        return coupling
    lowest = pairs[coupling.sides[0].n_below[pairs[:, 0]] == 0]
    here, there = (
        _Candidates(side, coupled, candidates)
        for side, coupled in zip(coupling.sides, lowest.T, strict=True)
    )
    added = _choose(here, there, coupling.cost)
    while True:
        larger = _with_pairs(coupling, lowest, added)
        # The tests in _choose are exact unless a given pair sits above its common ancestors.
        if larger.cost <= coupling.cost:
            return larger
        if not len(added):
            return coupling
        added = added[: len(added) // 2]


class _Candidates:
    """The deleted leaves of one tree that may get a partner, by falling persistence."""

    def __init__(self, side: CouplingSide, lowest: Ints, count: int) -> None:
        tree = side.tree
        leaves = most_persistent(tree, len(lowest) + count)
        # One new pair under a lowest pair would break (C4).
        under_lowest = np.isin(side.delta[leaves], lowest)
        self.leaves = leaves = leaves[(side.role[leaves] != Role.COUPLED) & ~under_lowest][:count]
        self.side, self.birth = side, tree.height[leaves]
        self.persistence = tree.persistence[leaves]
        self.meeting = tree.meeting_heights(leaves)
        # Where each leaf first meets a coupled vertex, and the partner of one that it meets there.
        self.hang = tree.height[side.phi[leaves]]
        marks = Marks(tree.ancestry, lowest)
        self.anchor = side.partner[lowest[marks.order[marks.start[side.phi[leaves]]]]]
        # The same among the pairs added since; `nearest` indexes the other tree's candidates.
        self.new_hang = np.full(len(leaves), np.inf)
        self.nearest = np.zeros(len(leaves), np.int64)
        self.free = np.ones(len(leaves), bool)

    def reaches(self, other: "_Candidates", cost: float) -> Bools:
        """Return which leaves of `other` meet each leaf's anchor at most `cost` too high."""
        met = other.side.tree.ancestry.meeting(self.anchor[:, None], other.leaves[None, :])
        return rise(met, self.hang[:, None]) <= cost

    def floor(self, i: int) -> float:
        """Return the lowest birth among the leaves whose η would become the partner of i."""
        return self.birth[self.meeting[i] < min(self.hang[i], self.new_hang[i])].min()

    def take(self, i: int, partner: int) -> None:
        """Record that leaf i has got a partner."""
        self.nearest[self.meeting[i] < self.new_hang] = partner
        self.new_hang = np.minimum(self.new_hang, self.meeting[i])
        self.free[i] = False


def _choose(here: _Candidates, there: _Candidates, cost: float) -> Ints:
    """Return new pairs of leaves, greedily.

    Meeting heights form an ultrametric, so a new pair agrees with all the others as soon as each
    of its leaves agrees with the one pair that is nearest to it.
    """
    above = np.append(here.side.partner, -1)[here.side.delta[here.leaves]]
    fits = above[:, None] == there.side.delta[there.leaves]
    fits &= np.abs(here.birth[:, None] - there.birth) <= cost
    fits &= here.reaches(there, cost) & there.reaches(here, cost).T
    if not fits.any():
        return np.empty((0, 2), np.int64)
    unlike = np.where(fits, _unlikeness(here, there), np.inf)
    added: list[tuple[int, int]] = []

    def try_to_pair(i: int, options: Ints) -> None:
        options = options[there.free[options]]
        if added and len(options):
            # inf − inf is NaN, which passes, as it should between components of a forest.
            late = there.meeting[here.nearest[i], options] - here.new_hang[i] > cost
            late |= here.meeting[i, there.nearest[options]] - there.new_hang[options] > cost
            options = options[~late]
        for j in options[np.argsort(unlike[i, options], kind="stable")].tolist():
            if max(there.birth[j] - here.floor(i), here.birth[i] - there.floor(j)) <= cost:
                here.take(i, j)
                there.take(j, i)
                added.append((i, j))
                return

    with np.errstate(invalid="ignore"):
        # Mutual favourites go first, so that a branch with no counterpart steals nobody's.
        best = np.minimum(unlike.min(axis=0), unlike.min(axis=1, keepdims=True))
        favourites = fits & (unlike == best)
        for allowed in (favourites, fits):
            count = -1
            while count < len(added):
                count = len(added)
                for i in np.flatnonzero(here.free & allowed[:, there.free].any(axis=1)).tolist():
                    try_to_pair(i, np.flatnonzero(allowed[i]))
    rows, columns = np.array(added, np.int64).reshape(-1, 2).T
    return np.column_stack([here.leaves[rows], there.leaves[columns]])


def _unlikeness(here: _Candidates, there: _Candidates) -> Floats:
    """Return how much each two branches differ, once the trees' common shift is taken out."""
    first, second = here.side.tree, there.side.tree
    coupled = np.flatnonzero((here.side.partner >= 0) & (here.side.n_below == 0))
    shift = np.median(second.height[here.side.partner[coupled]] - first.height[coupled])
    births = np.abs(there.birth - here.birth[:, None] - shift)
    lengths = np.abs(rise(there.persistence, here.persistence[:, None]))
    same_item = first.source[here.leaves][:, None] == second.source[there.leaves]
    return np.where(same_item, (births + lengths) / 2, np.nextafter(births + lengths, np.inf))


def _with_pairs(coupling: Coupling, lowest: Ints, added: Ints) -> Coupling:
    """Return the coupling with more pairs of leaves, and the common ancestors that they allow."""
    first, second = coupling.first, coupling.second
    matching = np.vstack([lowest, added])
    inner = with_common_ancestors(first, second, matching)[len(matching) :]
    count = Marks(first.ancestry, matching[:, 0]).total(np.ones(len(matching), np.int64))
    above = coupling.sides[0].delta[inner[:, 0]]
    # A given pair above the very same leaves stands for their common ancestors.
    is_new = (above < 0) | (count[above] > count[inner[:, 0]])
    return Coupling(first, second, np.vstack([coupling.pairs, added, inner[is_new]]))
