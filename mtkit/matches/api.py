"""The public function `match`."""

import math
from typing import Any

import numpy as np

from .._arrays import Ints
from .._checks import non_negative
from ..coupling.matching import matching_cost
from ..errors import InputError, InputTypeError
from ..interleaving import induced_matching
from ..solvers.bottleneck.lower import sorted_bound
from ..solvers.exact import distance
from ..solvers.exact.leaf_order import Trees
from ..solvers.result import Result
from ..tree import MergeTree, require_comparable
from ..tree.branches import most_persistent
from ..tree.positions import axes, same_space
from .by_likeness import Likeness
from .by_position import Places
from .fitting import Fitting
from .match import Match
from .proposals import birth_gap, first_come, partners

BY_CHANCE = 2.0  # a pair that chance would give more often is made only where it is needed
LIKENESS_ROUNDS = 3
BISECTIONS = 8


def match(
    first: Result | MergeTree,
    second: MergeTree | None = None,
    *,
    near: float | None = None,
    time_limit: float | None = 10.0,
    progress: bool = True,
) -> Match:
    """Pair the leaves of two trees: which feature of one input is which of the other.

    The pairs cost no more than the distance's upper end. Within that, each leaf gets its likeliest
    partner: the nearest, if the inputs share their space and their features stay about in place,
    and otherwise the one that sits most alike in its tree.

    Parameters
    ----------
    first : Result or MergeTree
        A result, or the first of two trees.
    second : MergeTree, optional
        The second tree.
    near : float, optional
        Pair only leaves that lie at most this far apart, in grid steps or in the units of the
        points. The pairs may then cost more than the distance.
    time_limit, progress
        As in `distance`, which is worked out for two trees unless `near` is given.

    Returns
    -------
    Match

    Examples
    --------
    >>> from mtkit import from_array
    >>> T, G = from_array([0, 5, 2, 6, 4]), from_array([2, 5, 0, 6, 4])
    >>> match(T, G)
    <Match: 3 pairs of 3 and 3 leaves, cost 0>
    >>> m = match(T, G, near=1)
    >>> m.pairs.tolist(), m.cost
    ([[0, 0], [1, 1], [2, 2]], 2.0)
    """
    result, trees = _subjects(first, second)
    if near is not None:
        near = non_negative(near, "near")
        require_same_space(trees)
        return Match(trees, _within_reach(trees, near, result), True, result, near)
    result = result or distance(*trees, time_limit, progress=progress)
    if result._match is None:
        result._match = Match(trees, *_within_distance(result), result)
    return result._match


def require_same_space(trees: Trees) -> None:
    """Refuse trees whose positions cannot be compared."""
    if any(tree.position is None for tree in trees):
        raise InputError(
            "near= needs to know where leaves lie, and a tree has no position; build it from an "
            "array, from points, or from a mesh with its points (a saved cloud or mesh loses them)"
        )
    if not same_space(*trees):
        first, second = (
            f"a grid of shape {t.shape}" if t.shape else f"points in {len(axes(t))}-D"
            for t in trees
        )
        raise InputError(
            f"near= needs both trees in one space, with the same axes, but one is from {first} and "
            f"the other from {second}; resample or transpose one input, or leave near out"
        )


def _subjects(first: Any, second: Any) -> tuple[Result | None, Trees]:
    if isinstance(first, Result) and second is None:
        return first, (first.first, first.second)
    if isinstance(first, Result) or second is None:
        given = " and ".join(type(x).__name__ for x in (first, second) if x is not None)
        raise InputTypeError(
            f"match takes a Result or two trees, not {given or None}; "
            "write match(r), match(T, G) or match(T, G, near=6)"
        )
    require_comparable(first, second)
    return None, (first, second)


def _within_distance(result: Result) -> tuple[Ints, bool]:
    """Return pairs that cost at most the upper end, and whether position chose them."""
    trees, epsilon = (result.first, result.second), result.upper
    places = Places(trees) if same_space(*trees) else None
    essential = max(int(np.count_nonzero(t.persistence / 2 > epsilon)) for t in trees)
    if places is not None and places.fit(essential):
        proposals, chance = places.proposals()
        if epsilon == math.inf:
            return first_come(trees, proposals[chance <= BY_CHANCE]), True
        fitting = Fitting(trees, epsilon)
        fitting.cover(proposals, _certificate(result))
        fitting.add(proposals[chance <= BY_CHANCE])
        return fitting.pairs, True
    likeness = Likeness(trees, epsilon)
    proposals = likeness.long_proposals()
    if epsilon == math.inf:
        rest = likeness.proposals([np.arange(tree.n_leaves) for tree in trees])
        return first_come(trees, np.vstack([proposals, rest[likeness.is_sensible(rest)]])), False
    fitting = Fitting(trees, epsilon)
    if essential > likeness.n_long / 2:
        proposals = np.vstack(
            [proposals, likeness.proposals([most_persistent(t, 2 * essential) for t in trees])]
        )
    fitting.cover(proposals, _certificate(result))
    fitting.add(proposals[likeness.is_sensible(proposals)])
    for _ in range(LIKENESS_ROUNDS):
        proposals = likeness.proposals(
            [np.flatnonzero(p < 0) for p in partners(trees, fitting.pairs)]
        )
        fitting.add(proposals[likeness.is_sensible(proposals)])
    return fitting.pairs, False


def _certificate(result: Result) -> Ints:
    """Return a leaf matching that costs at most the upper end."""
    first, second, pairs = result.first, result.second, result.coupling.pairs
    leaves = pairs[(pairs[:, 0] < first.n_leaves) & (pairs[:, 1] < second.n_leaves)]
    if len(leaves) and matching_cost(first, second, leaves) <= result.upper:
        return leaves
    return induced_matching(result.coupling.interleaving())


def _within_reach(trees: Trees, near: float, result: Result | None) -> Ints:
    """Return pairs within `near`, at the least cost that a bisection finds."""
    places = Places(trees)
    proposals = places.proposals(near)[0]
    best = first_come(trees, proposals)
    if not len(best):
        return best
    if result is not None:
        free = match(result).pairs
        free = free[places.separation(free) <= near]
        if len(free) and matching_cost(*trees, free) <= result.upper < math.inf:
            fitting = Fitting(trees, result.upper)
            fitting.add(np.vstack([free, proposals]))
            return fitting.pairs
    upper = matching_cost(*trees, best)
    lower = epsilon = max(_least_cost(trees, proposals), result.lower if result else 0.0)
    index = None
    for _ in range(BISECTIONS):
        if not epsilon < upper:
            break
        fitting = Fitting(trees, epsilon, index)
        index = fitting.index
        if fitting.cover_from(proposals):
            fitting.add(proposals)
            best, upper = fitting.pairs, matching_cost(*trees, fitting.pairs)
        else:
            lower = epsilon
        spread = max(
            float(np.ptp(np.concatenate([t.height[t.height < np.inf] for t in trees]))), lower
        )
        epsilon = (lower + min(upper, 2 * spread)) / 2
    return best


def _least_cost(trees: Trees, proposals: Ints) -> float:
    """Return a cost that no matching made of the proposals is below."""
    least, gap = sorted_bound(*trees), birth_gap(trees, proposals)
    for tree, leaves in zip(trees, proposals.T, strict=True):
        cheapest = tree.persistence / 2
        np.minimum.at(cheapest, leaves, gap)
        least = max(least, float(cheapest.max()))
    return least
