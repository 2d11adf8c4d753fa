"""Which pairs make a match: the likeliest that fit in the distance, or within a reach."""

import math
from functools import partial

import numpy as np

from .._arrays import Ints
from .._machine import in_background
from ..coupling.matching import first_come, matching_cost
from ..interleaving import induced_matching
from ..solvers.bottleneck.lower import sorted_bound
from ..solvers.exact import Fitting
from ..solvers.result import Result
from ..tree import Trees
from ..tree.branches import born_together, most_persistent
from ..tree.positions import same_space
from .by_likeness import LONG_BRANCHES, Likeness
from .by_position import Places
from .match import Match
from .proposals import birth_gap, partners, shorter

FEW_CLUSTERS = 0.1  # essential leaves for each point
LIKENESS_ROUNDS = 2
BISECTIONS = 8


def within_distance(result: Result) -> tuple[Ints, bool]:
    """Return pairs that cost at most the upper end, and whether position chose them."""
    trees, epsilon = (result.first, result.second), result.upper
    prepared = in_background(partial(_prepared, result))  # beside the search for proposals
    essential = max(int(np.count_nonzero(t.persistence / 2 > epsilon)) for t in trees)
    places = Places(trees) if same_space(*trees) else None
    # Any point of a cluster may be its eldest. Where clusters set the distance, they come first.
    by_cluster = all(map(born_together, trees)) and essential < FEW_CLUSTERS * trees[0].n_leaves
    if places is not None and (places.fit(epsilon, essential) or (by_cluster and places.overlap())):
        proposals, likely = places.needed_and_likely(epsilon)
        if by_cluster:
            later = (shorter(trees, proposals) <= epsilon) & (places.separation(proposals) > 0)
            proposals = proposals[np.argsort(later, kind="stable")]
        return _fitted(*prepared.result(), proposals, likely), True
    likeness = Likeness(trees, epsilon)
    proposals = likeness.long_proposals()
    if 2 * essential > LONG_BRANCHES:
        more = likeness.proposals([most_persistent(tree, 2 * essential) for tree in trees])
        proposals = np.vstack([proposals, more])
    elif by_cluster:
        clusters = [np.flatnonzero(tree.persistence > epsilon) for tree in trees]
        proposals = np.vstack([likeness.proposals(clusters), proposals])
    fitting, certificate = prepared.result()
    pairs = _fitted(fitting, certificate, proposals, likeness.sensible(proposals))
    for _ in range(LIKENESS_ROUNDS):
        unpaired = [np.flatnonzero(partner < 0) for partner in partners(trees, pairs)]
        more = likeness.sensible(likeness.proposals(unpaired))
        pairs = fitting.add(more) if fitting else np.vstack([pairs, first_come(more)])
    return pairs, False


def _prepared(result: Result) -> tuple[Fitting | None, Ints]:
    """Return a fitting and a certificate, unless the distance is infinite and everything fits."""
    if result.upper == math.inf:
        return None, np.empty((0, 2), np.int64)
    return Fitting((result.first, result.second), result.upper), _certificate(result)


def _fitted(fitting: Fitting | None, certificate: Ints, needed: Ints, others: Ints) -> Ints:
    if fitting is None:
        return first_come(others)
    fitting.cover(needed, certificate)
    return fitting.add(others)


def _certificate(result: Result) -> Ints:
    """Return a leaf matching that costs at most the upper end."""
    first, second, pairs = result.first, result.second, result.coupling.pairs
    leaves = pairs[(pairs[:, 0] < first.n_leaves) & (pairs[:, 1] < second.n_leaves)]
    if len(leaves) and matching_cost(first, second, leaves) <= result.upper:
        return leaves
    return induced_matching(result.coupling.interleaving())


def within_reach(trees: Trees, near: float, free: Match | None) -> Ints:
    """Return pairs within `near`, at the least cost that a bisection finds.

    `free` is the match with no such limit, if it is known. No cost is lower than its own.
    """
    places = Places(trees)
    proposals = places.proposals(near)
    best = first_come(proposals)
    if not len(best):
        return best
    if free is not None and free.cost < math.inf:
        is_near = places.separation(free.pairs) <= near
        if is_near[free.needed].all():
            return Fitting(trees, free.cost).add(np.vstack([free.pairs[is_near], proposals]))
    heights = np.concatenate([tree.height[tree.height < np.inf] for tree in trees])
    lower = epsilon = _least_cost(trees, proposals)
    upper, index = matching_cost(*trees, best), None
    for _ in range(BISECTIONS):
        if epsilon >= upper:
            break
        fitting = Fitting(trees, epsilon, index)
        if fitting.cover_from(proposals):
            best = fitting.add(proposals)
            upper = matching_cost(*trees, best)
        else:
            lower = epsilon
        # No finite cost is above the range of the heights.
        epsilon = (lower + upper) / 2 if upper < math.inf else float(np.ptp(heights))
        index = fitting.index
    return best


def _least_cost(trees: Trees, proposals: Ints) -> float:
    """Return a cost that no matching made of the proposals is below."""
    least, gap = sorted_bound(*trees), birth_gap(trees, proposals)
    for tree, leaves in zip(trees, proposals.T, strict=True):
        cheapest = tree.persistence / 2
        np.minimum.at(cheapest, leaves, gap)
        least = max(least, float(cheapest.max()))
    return least
