"""Tabu search for a matching. The caller works out the cost of what it finds.

Each step gives an uncovered essential leaf the partner with the lowest price, which is mostly the
weight of the pairs that it conflicts with, and evicts those pairs. Between steps:

- no two pairs of the matching conflict, so it is a proof as soon as it covers all;
- each uncovered essential leaf is either still untried, or among the evicted;
- a pair leaves the candidates only by failing the neighbourhood test. So an empty row refutes ε,
  while prices, weights and hashes only steer, and a collision of hashes does no harm.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._arrays import Bools, Floats, Ints
from ...._loops import inlined, poll
from ..state.bitset import first_in
from ..state.candidates import WORK, Candidates, Sweep, has_row, is_candidate
from ..state.leaf_order import LeafOrder, ball, meeting, other_tree
from ..state.likeness import TRAITS
from ..state.partial_matching import (
    PartialMatching,
    fits,
    list_conflicts,
    next_nearest,
    pair_weight,
    set_partner,
    torn_apart,
)
from ..tuning import (
    EVICTION_PENALTY,
    NOISE,
    PARTNER_NEIGHBOURS,
    SAMPLE_SIZE,
    SCAN_SIZE,
    TABU_STEPS,
    UNTRIED_SHARE,
    WEIGHT_FADING,
    WEIGHT_GROWTH,
)
from .neighbourhoods import Neighbourhood, survives

HEAVIEST = 1e9  # beyond this, sums of weights would drown the lightest
FORBIDDEN = 1e15  # the price of a pair that may not return yet

# The entries of `Search.counters`.
RANDOM, STEP, NEXT, WAITING, UNCOVERED, FEWEST, FEWEST_AT, CURRENT = range(8)
# How a run ends.
PAUSED, COVERED, NO_CANDIDATE, NO_ROOM = range(4)


class Search(NamedTuple):
    """What the search remembers beside its matching.

    Attributes
    ----------
    essential : ndarray
        The places to cover, by falling persistence. Those from ``counters[NEXT]`` on are untried.
    evicted, is_listed : ndarray
        The first ``counters[WAITING]`` are places that lost their partner, each listed once. Some
        may have one again, and are dropped when they are drawn.
    trouble : ndarray
        How often each place had to evict others.
    traits, wanted, likeness
        The descriptions of the places, that of the best partner in this step, and the price of a
        difference of 1 between them.
    tabu, penalty, tested : ndarray
        By a hash of a pair: the step until which it may not return, its price for having been
        evicted, and the size of the neighbourhood test that it has passed.
    counters : ndarray
        Also the random state, the step, the number of uncovered leaves, its least value so far and
        the work at that time, and the leaf of the last step.
    """

    essential: Ints
    evicted: Ints
    is_listed: Bools
    trouble: Ints
    traits: NDArray[np.int32]
    wanted: NDArray[np.int32]
    likeness: float
    tabu: Ints
    penalty: Floats
    tested: NDArray[np.int16]
    counters: Ints

    @classmethod
    def of(cls, essential: Ints, traits: NDArray[np.int32], likeness: float, seed: int) -> "Search":
        """Return a new search."""
        size, count = len(traits) // TRAITS, len(essential)
        hashes = 1 << min((size * count).bit_length(), 17)
        counters = np.zeros(8, np.int64)
        counters[[RANDOM, UNCOVERED, FEWEST]] = 7919 * seed % 2**31, count, count
        return cls(
            essential,
            np.empty(count, np.int64),
            np.zeros(size, bool),
            np.zeros(size, np.int64),
            traits,
            np.zeros(TRAITS, np.int32),
            likeness,
            np.zeros(hashes, np.int64),
            np.zeros(hashes),
            np.zeros(hashes, np.int16),
            counters,
        )


@inlined
def adopt(
    order: LeafOrder,
    candidates: Candidates,
    matching: PartialMatching,
    search: Search,
    pairs: Ints,
    any_pair: bool,
) -> None:
    """Add those of some pairs of places, given as one flat list, that need no eviction.

    Unless `any_pair` is set, one leaf must be a candidate of the other.
    """
    for i in range(len(pairs) >> 1):
        x, y = pairs[2 * i], pairs[2 * i + 1]
        if matching.partner[x] >= 0 or matching.partner[y] >= 0:
            continue
        if any_pair:
            wanted = abs(order.birth[x] - order.birth[y]) <= candidates.epsilon
        else:
            wanted = is_candidate(order, candidates, x, y) | is_candidate(order, candidates, y, x)
        if wanted and fits(order, matching, candidates.epsilon, x, y):
            _add_pair(candidates, matching, search, x, y)


@inlined
def run(
    order: LeafOrder,
    sweep: Sweep,
    candidates: Candidates,
    near: Neighbourhood,
    matching: PartialMatching,
    search: Search,
    until: int,
) -> int:
    """Take steps until the work reaches `until`, and return how the run ended."""
    counters = search.counters
    while counters[UNCOVERED] > 0:
        if candidates.counters[WORK] >= until:
            return PAUSED
        x, heaviest = _next_leaf(candidates, matching, search)
        counters[CURRENT] = x
        if not has_row(order, sweep, candidates, x):
            return NO_ROOM
        # A ceiling on the price keeps a scan of only some candidates from doing great harm. It
        # rises until a partner is found, in the end even above FORBIDDEN, or the row is empty.
        y, ceiling = -1, 4 + 2 * matching.weight[x]
        start, stop = other_tree(order, x)
        while y < 0:
            if first_in(candidates.words, candidates.base[x], start, stop) >= stop:
                return NO_CANDIDATE
            y = _best_partner(
                order, sweep, candidates, near, matching, search, x, heaviest, ceiling
            )
            ceiling *= 8 if ceiling < 1e4 else ceiling
        count = list_conflicts(order, matching, candidates.epsilon, x, y)
        for i in range(count):
            _evict(candidates, matching, search, matching.conflicts[i])
        _add_pair(candidates, matching, search, x, y)
        # A leaf that keeps evicting gets heavy enough to stay, and to push a whole cluster aside.
        if count:
            search.trouble[x] += 1
            if matching.weight[x] < HEAVIEST:
                matching.weight[x] *= WEIGHT_GROWTH
        counters[STEP] += 1
        if counters[STEP] % 100 == 0:  # old troubles fade
            for z in search.essential:
                if matching.weight[z] > 1:
                    matching.weight[z] **= WEIGHT_FADING
    return COVERED


@inlined
def _random(counters: Ints) -> float:
    """Return a number from 0 to 1, the same one in Python as in machine code."""
    counters[RANDOM] = (counters[RANDOM] * 1103515245 + 12345) & 0x7FFFFFFF
    return counters[RANDOM] / 0x80000000


@inlined
def _hash(mask: int, x: int, y: int) -> int:
    """Return the slot of a pair, whichever end is given first."""
    return (x * 83152661 + y if x < y else y * 83152661 + x) & mask


@inlined
def _add_pair(
    candidates: Candidates, matching: PartialMatching, search: Search, x: int, y: int
) -> None:
    """Pair two free places, which the caller has found to conflict with no pair."""
    counters = search.counters
    for z in (x, y):
        set_partner(matching, z, x + y - z)
        counters[UNCOVERED] -= candidates.essential[z]
    if counters[UNCOVERED] < counters[FEWEST]:
        counters[FEWEST], counters[FEWEST_AT] = counters[UNCOVERED], candidates.counters[WORK]


@inlined
def _evict(candidates: Candidates, matching: PartialMatching, search: Search, x: int) -> None:
    """Part the pair of x, keep it from returning at once, and list its essential ends."""
    y, counters = matching.partner[x], search.counters
    pair = _hash(len(search.tabu) - 1, x, y)
    search.tabu[pair] = counters[STEP] + TABU_STEPS
    search.penalty[pair] += EVICTION_PENALTY
    for z in (x, y):
        set_partner(matching, z, -1)
        counters[UNCOVERED] += candidates.essential[z]
        if candidates.essential[z] and not search.is_listed[z]:
            search.is_listed[z], search.evicted[counters[WAITING]] = True, z
            counters[WAITING] += 1


@inlined
def _next_leaf(
    candidates: Candidates, matching: PartialMatching, search: Search
) -> tuple[int, float]:
    """Choose an uncovered leaf, and return it with about the largest weight of any."""
    counters, x = search.counters, -1
    # Any fixed order of the evicted leaves cycles, so the heaviest of a few goes next.
    draws = SAMPLE_SIZE
    while draws and counters[WAITING]:
        i = int(_random(counters) * counters[WAITING])
        z = search.evicted[i]
        if matching.partner[z] >= 0:
            counters[WAITING] -= 1
            search.is_listed[z], search.evicted[i] = False, search.evicted[counters[WAITING]]
        else:
            draws -= 1
            if x < 0 or matching.weight[z] > matching.weight[x]:
                x = z
    candidates.counters[WORK] += 5
    heaviest = matching.weight[x] if x >= 0 else 1.0
    # Untried leaves get turns meanwhile, since one hard cluster must not hold up all the others.
    if x < 0 or _random(counters) < UNTRIED_SHARE:
        while counters[NEXT] < len(search.essential):
            if matching.partner[search.essential[counters[NEXT]]] < 0:
                return search.essential[counters[NEXT]], heaviest
            counters[NEXT] += 1
    return x, heaviest


@inlined
def _best_partner(
    order: LeafOrder,
    sweep: Sweep,
    candidates: Candidates,
    near: Neighbourhood,
    matching: PartialMatching,
    search: Search,
    x: int,
    discount: float,
    least: float,
) -> int:
    """Return the cheapest partner that a scan finds for x at a price below `least`, or -1.

    The scan goes outward from the partner of the matched leaf nearest to x. The k-th shell lies
    too far from the partners of the k − 1 nearest, so its price includes their weight. No price is
    lowered by more than `discount`, which ends the scan early.
    """
    epsilon, base = candidates.epsilon, candidates.base[x]
    z, height, left, right = next_nearest(order, matching, x, x, x, x)
    start, stop = other_tree(order, x)
    inner_start = inner_stop = matching.partner[z] if height < math.inf else start
    too_far, best, scanned = 0.0, -1, 0
    _describe_partner(matching, search, x, z if height < math.inf else -1)
    noise = NOISE * math.log(matching.weight[x] + 0.1)
    most = SCAN_SIZE * (1 + search.trouble[x])
    size = PARTNER_NEIGHBOURS << (search.trouble[x] >> 2 if search.trouble[x] < 12 else 3)
    # The shell is the outer range without the inner one, which has been scanned. `too_far` is the
    # weight of the pairs before z, which every partner in the shell would evict.
    while too_far - discount < least and (best < 0 or scanned < most):
        outer_start, outer_stop = start, stop
        if height < math.inf:
            outer_start, outer_stop = ball(
                order.highest,
                order.size,
                inner_start,
                inner_stop + (inner_start == inner_stop),
                height,
                epsilon,
            )
        # The scan may be cut short, so it starts anywhere in the shell and wraps around.
        split = outer_start + int(_random(search.counters) * (outer_stop - outer_start))
        y, end = split - 1, outer_stop
        while best < 0 or scanned < most:
            y = first_in(candidates.words, base, y + 1, end)
            if y >= end:
                if end == split:
                    break
                y, end = outer_start - 1, split
                continue
            if inner_start <= y < inner_stop:
                y = inner_stop - 1
                continue
            poll()
            scanned += 1
            # The parts of the price are added cheapest first, since most partners drop out early.
            # An uncovered partner is a gain: the pair covers two leaves.
            price = too_far + (
                pair_weight(matching, y) if matching.partner[y] >= 0 else -matching.weight[y]
            )
            if price >= least:
                continue
            price += search.likeness * _difference(
                search.wanted, search.traits[TRAITS * y :]
            ) + noise * _random(search.counters)
            if price >= least:
                continue
            pair = _hash(len(search.tabu) - 1, x, y)
            price += search.penalty[pair] + FORBIDDEN * (search.tabu[pair] > search.counters[STEP])
            if price >= least:
                continue
            # The other conflicts are the pairs that are near y, and too far from x.
            hopeless = least + discount - too_far
            too_near, count = torn_apart(order, matching, epsilon, y, x, hopeless, 0)
            scanned += count + 1
            if count and too_near >= hopeless:
                # Every leaf that is too near the last of those pairs is too near all of them.
                level = meeting(order, x, matching.partner[matching.conflicts[count - 1]])
                y = ball(order.highest, order.size, y, y + 1, level, candidates.below)[1] - 1
            elif price + too_near < least and (
                search.tested[pair] >= size or survives(order, sweep, candidates, near, x, y, size)
            ):
                best, least = y, price + too_near
                if search.tested[pair] < size:
                    search.tested[pair] = size
        if height == math.inf:  # the last shell was all the rest of the tree
            break
        inner_start, inner_stop, scanned = outer_start, outer_stop, scanned + 4
        too_far += pair_weight(matching, z)
        z, height, left, right = next_nearest(order, matching, x, z, left, right)
    candidates.counters[WORK] += scanned >> 3
    return best


@inlined
def _describe_partner(matching: PartialMatching, search: Search, x: int, nearest: int) -> None:
    """Want a partner like x, but in the same large clusters as the nearest matched leaf's."""
    for i in range(TRAITS):
        trait = search.traits[TRAITS * x + i]
        if i > 1 and nearest >= 0 and trait == search.traits[TRAITS * nearest + i]:
            trait = search.traits[TRAITS * matching.partner[nearest] + i]
        search.wanted[i] = trait


@inlined
def _difference(mine: NDArray[np.int32], theirs: NDArray[np.int32]) -> int:
    total = 0
    for i in range(TRAITS):
        total += abs(mine[i] - theirs[i])
    return total
