"""The search for a centre: it moves a tree until all the others are within a chosen radius."""

import itertools
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from .._arrays import Ints
from ..coupling.matching import elders, matching_cost
from ..solvers.bottleneck.lower import sorted_bound
from ..solvers.clock import Clock
from ..solvers.result import interval_text
from ..tree import MergeTree
from . import alignment
from .budget import Part, Solver
from .candidate import Candidate, Draft
from .diameter import Diameter
from .starts import bare_centre, midrange_tree

# Shares of the time limit.
GUESS_SHARE, DIAMETER_SHARE, SEARCH_SHARE, THINNING_SHARE = 0.2, 0.2, 0.87, 0.06
MIDRANGE = 1.6  # times the lower end: a start that is plainly worse than this is passed over
ROUNDS, ROUND_SHARE = 2, 0.15  # over the trees in one attempt, unless one takes this long
PATIENCE = 30  # attempts in a row that close less than PROGRESS of the gap
PROGRESS = 0.05
AIMS = 0.0, 0.5, 0.0, 0.8  # from the lower end to the upper, in turn
RESTART_EVERY = 8
TOLERANCE = 0.05  # of a matching that is only there to be moved along
# Two trees may pull one branch back and forth. These are the chances of the two ways out.
UNPAIR, OVERSHOOT = 0.5, 0.2
MOST_REFUSALS = 8  # in a row, of leaves to be removed


def largest_height(trees: Sequence[MergeTree]) -> float:
    """Return the largest magnitude of a finite height."""
    heights = np.concatenate([tree.height for tree in trees])
    return float(np.abs(heights[heights < np.inf]).max())


def rounding_error(height: float, radius: float) -> float:
    """Return how far a radius may be from the least, only because heights are floats.

    It is never a noticeable part of the radius, even where some height is enormous.
    """
    return min(8 * math.ulp(height), 1e-7 * radius)


class Search:
    """The best centre so far, and a lower bound. Both hold whenever the time runs out.

    Attributes
    ----------
    best : Candidate
    """

    def __init__(self, trees: Sequence[MergeTree], clock: Clock) -> None:
        self.trees, self.clock = trees, clock
        self.solver = Solver(clock, len(trees))
        self.diameter = Diameter(trees, self.solver)
        self.most_leaves = 2 * max(tree.n_leaves for tree in trees)
        self._largest = largest_height(trees)
        self.rng = np.random.default_rng(0)
        self.best = bare_centre(trees)
        self._beats_members = False

    @property
    def lower(self) -> float:
        """A radius that no tree can beat."""
        return self.diameter.lower / 2

    @property
    def rounding(self) -> float:
        """The difference between two radii that does not count."""
        return rounding_error(self._largest, self.lower)

    @property
    def witnesses(self) -> tuple[int, ...]:
        """Some trees that alone allow no radius below `lower`; none while that is 0."""
        return self.diameter.pair if self.lower else ()

    @property
    def gap(self) -> float:
        """How much better a centre may be than the best so far, beyond rounding."""
        gap = self.best.radius - self.lower
        return gap if gap > self.rounding else 0.0

    @property
    def settled(self) -> bool:
        """Whether the diameter is known, and no tree of the collection is a better centre."""
        return not self.gap or (self.diameter.known and self._beats_members)

    def __str__(self) -> str:
        return f"radius is in {interval_text(self.lower, self.best.radius)}"

    def offer(self, candidate: Candidate) -> None:
        """Keep a candidate that is no worse than the best, and not too large."""
        fits = candidate.draft.tree.n_leaves <= self.most_leaves
        if fits and candidate.radius - self.best.radius <= self.rounding * bool(self.gap):
            self.best = candidate

    def run(self) -> None:
        """Search, simplify what was found, and work out its distances from the trees."""
        whole = self.clock
        for step, share in ((self._search, SEARCH_SHARE), (self._thin, THINNING_SHARE)):
            with Part(whole, share * whole.limit) as self.clock:
                self.solver.clock = self.clock
                step()
        self.solver.clock = self.clock = whole
        self._tighten()

    def _search(self) -> None:
        limit = self.clock.limit
        with Part(self.clock, GUESS_SHARE * limit) as part:
            self.diameter.guess(part)
        self._start()
        draft, failures = self.best.draft, 0
        for count in itertools.count():
            if not (gap := self.gap) or failures == PATIENCE:
                break
            if failures % RESTART_EVERY == RESTART_EVERY - 1:
                draft = Draft.of(self.trees[int(self.rng.integers(len(self.trees)))], self.trees)
            aim = self.lower + AIMS[count % len(AIMS)] * gap
            found = self._attempt(draft, aim, randomly=count > 0)
            draft = (found if count % 2 == 0 else self.best).draft
            if count == 1:
                with Part(self.clock, DIAMETER_SHARE * limit) as part:
                    self.diameter.complete(self.best.costs, part)
                self._try_members()
            failures = 0 if self.gap < (1 - PROGRESS) * gap else failures + 1
        if self.gap and not self.diameter.known:
            self.diameter.complete(self.best.costs, self.clock)
        if self.gap and not self._beats_members:
            self._try_members()

    def _start(self) -> None:
        """Get within the diameter, as every tree of the collection is, or well within it."""
        middle = midrange_tree(self.trees, self.clock) if self.gap else None
        ends = [self.trees[k] for k in self.diameter.pair]
        if middle is not None and all(
            sorted_bound(middle, t) < MIDRANGE * self.lower for t in ends
        ):
            self.offer(self._fitted(Draft.of(middle, self.trees), self.lower + self.rounding / 2))
        if self.best.radius > 2 * self.lower:
            self.offer(self._fitted(Draft.of(self.trees[0], self.trees), 2 * self.lower))
            self._centred(self.best.draft, self.best.radius)  # sheds the noise of that tree

    def _attempt(self, draft: Draft, radius: float, randomly: bool) -> Candidate:
        """Move toward each tree that is beyond a radius, and then to the midpoints."""
        draft = draft._replace(matchings=list(draft.matchings))
        enough = radius + self.rounding / 2
        for _ in range(ROUNDS):
            before, started = draft, self.clock.elapsed
            for k in self.rng.permutation(len(self.trees)).tolist():
                tree = self.trees[k]
                draft.matchings[k], cost = self._fit(draft, k, enough)
                if cost > enough:
                    pairs = alignment.needed_pairs(draft.tree, tree, draft.matchings[k], enough)
                    if randomly and self.rng.random() < UNPAIR:
                        pairs = _without_misfits(draft.tree, tree, pairs, enough)
                    overshoots = randomly and self.rng.random() < OVERSHOOT
                    reach = radius * (self.rng.random() if overshoots else 1)
                    move = partial(draft.toward, tree, k, pairs, enough, reach)
                    draft = self.clock.run(move, draft.tree.n_leaves + tree.n_leaves)
            if draft is before or self.clock.elapsed - started > ROUND_SHARE * self.clock.limit:
                break
        found = self._fitted(draft, enough)
        self.offer(found)
        return self._centred(found.draft, enough)

    def _centred(self, draft: Draft, radius: float) -> Candidate:
        """Offer the midpoints of the pairs that a radius needs, within the limit on leaves."""
        work = partial(draft.needed(self.trees, radius).midpoint, self.trees, self.clock)
        draft = self.clock.run(work, draft.tree.n_leaves)
        if draft.tree.n_leaves > self.most_leaves:
            draft = draft.keeping(_by_importance(draft)[: self.most_leaves])
        found = draft.priced(self.trees, self.clock)
        self.offer(found)
        matchings, costs = list(draft.matchings), found.costs.copy()
        for k in np.flatnonzero(costs > radius).tolist():
            matchings[k], costs[k] = self._fit(draft, k, radius)
        found = Candidate(Draft(draft.tree, matchings), costs)
        self.offer(found)
        return found

    def _fit(self, draft: Draft, k: int, radius: float) -> tuple[Ints, float]:
        """Return a matching to tree k and its cost: at most `radius`, or else about the least."""
        self.clock.tick()
        trees, matching = (draft.tree, self.trees[k]), draft.matchings[k]
        cost = matching_cost(*trees, matching)
        if cost > radius:
            lower, cost, matching, _ = self.solver(*trees, threshold=radius, start=matching)
            if cost > max(radius, (1 + TOLERANCE) * lower) and lower > radius:
                _, cost, matching, _ = self.solver(*trees, tolerance=TOLERANCE, start=matching)
        return matching, cost

    def _fitted(self, draft: Draft, radius: float) -> Candidate:
        matchings, costs = zip(
            *(self._fit(draft, k, radius) for k in range(len(self.trees))), strict=True
        )
        return Candidate(Draft(draft.tree, list(matchings)), np.array(costs))

    def _within(self, draft: Draft, radius: float, order: Sequence[int]) -> Candidate | bool:
        """Return the draft with all trees within a radius, or else whether that is refuted."""
        matchings, costs = list(draft.matchings), np.zeros(len(self.trees))
        for k in order:
            self.clock.tick()
            trees = draft.tree, self.trees[k]
            matchings[k] = matchings[k] if len(matchings[k]) else elders(*trees)
            costs[k] = matching_cost(*trees, matchings[k])
            if costs[k] > radius:
                found = self.solver(*trees, threshold=radius, start=matchings[k])
                if found.upper > radius:
                    return found.lower > radius
                costs[k], matchings[k] = found.upper, found.matching
        return Candidate(Draft(draft.tree, matchings), costs)

    def _try_members(self) -> None:
        """Make sure that no tree of the collection is a better centre, or else take it."""
        farthest = np.argsort(-self.best.costs, kind="stable").tolist()
        order = list(dict.fromkeys([*self.diameter.pair, *farthest]))
        unmatched, proven = [np.empty((0, 2), np.int64)] * len(self.trees), True
        for tree in self.trees:
            while self.gap:
                below = math.nextafter(self.best.radius - self.rounding, 0)
                found = self._within(Draft(tree, unmatched), below, order)
                if isinstance(found, bool):
                    proven &= found
                    break
                self.best = found
                self._tighten()
        self._beats_members = proven

    def _thin(self) -> None:
        """Remove leaves whose partners can do with other leaves, the least used first."""
        radius, refusals = self.best.radius, 0
        draft = self.best.draft.needed(self.trees, radius)
        queue, thinned = _by_importance(draft)[draft.tree.n_components :].tolist(), False
        while queue and refusals < MOST_REFUSALS:
            leaf = queue.pop()
            users = [leaf not in matching[:, 0] for matching in draft.matchings]
            smaller = draft.keeping(np.delete(np.arange(draft.tree.n_leaves), leaf))
            found = self._within(smaller, radius, np.argsort(users, kind="stable").tolist())
            if isinstance(found, bool):
                refusals += 1
                continue
            self.best, refusals, thinned = found, 0, True
            draft, queue = found.draft, [other - (other > leaf) for other in queue]
        if thinned:
            self._centred(draft, radius)

    def _tighten(self) -> None:
        """Replace each matching by the cheapest, from the dearest on."""
        (tree, matchings), costs = self.best
        matchings, costs = list(matchings), costs.copy()
        self.best = Candidate(Draft(tree, matchings), costs)
        for k in np.argsort(-costs, kind="stable").tolist():
            found = self.solver(tree, self.trees[k], start=matchings[k])
            if found.upper < costs[k]:
                matchings[k], costs[k] = found.matching, found.upper


def _without_misfits(centre: MergeTree, tree: MergeTree, pairs: Ints, radius: float) -> Ints:
    """Give up the pairs in conflict whose branches are short enough to do without each other."""
    longer = np.maximum(centre.persistence[pairs[:, 0]], tree.persistence[pairs[:, 1]])
    return pairs[~(alignment.misfits(centre, tree, pairs, radius) & (longer / 4 <= radius))]


def _by_importance(draft: Draft) -> Ints:
    """Return the leaves with the eldest first, and then by the trees that they have partners in."""
    persistence = draft.tree.persistence
    return np.lexsort((-persistence, -draft.usage(), persistence < np.inf))
