"""The neighbourhood test, which removes pairs that are in no matching.

If x is paired with y, an essential leaf that meets x at height h needs a candidate that meets y
between h − ε and h + ε. Those places are its *ring*, and are two ranges. The pair is removed if
some neighbours of x, or of y, cannot have distinct partners in their rings.
"""

import math
from typing import NamedTuple

import numpy as np

from ...._arrays import Ints
from ...._loops import inlined, poll, subroutine
from ..state.bitset import bit, first_in
from ..state.candidates import WORK, Candidates, Sweep, has_row, remove
from ..state.leaf_order import LeafOrder, ball, meeting, nearer, other_tree
from ..tuning import ELDERS, TIERS


class Neighbourhood(NamedTuple):
    """The lists from which neighbours are taken, and the bipartite matching of one test.

    Attributes
    ----------
    tiers, fence : ndarray
        Tier k is ``tiers[fence[k]:fence[k + 1]]``: the places of the most persistent 8**-k of the
        essential leaves. Near leaves have small rings, and persistent ones have few candidates,
        so a test takes the nearest of each tier.
    member, ring, partner : ndarray
        For each neighbour: its place, the four ends of its ring, and its partner.
    slot : ndarray
        For each place, which neighbour it is, or is the partner of. Entries may be stale.
    queue, came_from : ndarray
        For the search for an augmenting path.
    """

    tiers: Ints
    fence: Ints
    member: Ints
    ring: Ints
    partner: Ints
    slot: Ints
    queue: Ints
    came_from: Ints

    @classmethod
    def of(cls, order: LeafOrder, essential: Ints) -> "Neighbourhood":
        """Return the arrays for the essential leaves, which are given by falling persistence."""
        count = len(essential)
        tiers = [np.sort(essential[: max(count >> 3 * k, 4)]) for k in range(TIERS)]
        fence = np.array([0, *map(len, tiers)]).cumsum()
        member, partner, queue = np.zeros((3, count), np.int64)
        ring, slot = np.zeros(4 * count, np.int64), np.zeros(order.size, np.int64)
        came_from = np.full(count, -1)
        return cls(np.concatenate(tiers), fence, member, ring, partner, slot, queue, came_from)


@inlined
def survivors(
    order: LeafOrder,
    sweep: Sweep,
    candidates: Candidates,
    near: Neighbourhood,
    x: int,
    size: int,
    enough: int,
) -> int:
    """Test the pairs in the filled row of x until `enough` have passed, and return how many did."""
    y, stop = other_tree(order, x)
    count = 0
    while count < enough:
        y = first_in(candidates.words, candidates.base[x], y, stop)
        if y >= stop:
            break
        count += survives(order, sweep, candidates, near, x, y, size)
        y += 1
    return count


@subroutine
def survives(
    order: LeafOrder,
    sweep: Sweep,
    candidates: Candidates,
    near: Neighbourhood,
    x: int,
    y: int,
    size: int,
) -> bool:
    """Test a pair with up to `size` nearest neighbours on each side, and remove it if it fails."""
    poll()
    # Most pairs that fail do so with few neighbours, on one side or the other.
    # Each turn of the loop swaps the sides, and each second one takes more neighbours.
    nearest, sides = 1, 0
    while (sides > 1 or _grows_fast_enough(order, candidates, near, x, y)) and _has_room(
        order, sweep, candidates, near, x, y, nearest
    ):
        x, y, sides = y, x, sides + 1
        if sides & 1 == 0:
            if nearest >= size:
                return True
            nearest = 4 * nearest if 4 * nearest < size else size
    remove(candidates, x, y)
    remove(candidates, y, x)
    return False


@inlined
def _grows_fast_enough(
    order: LeafOrder, candidates: Candidates, near: Neighbourhood, x: int, y: int
) -> bool:
    """Return whether each component of x has no more essential leaves than y's has leaves ε later.

    It sees whole clusters, which a few neighbours cannot.
    """
    before = _first_from(near.tiers, 0, near.fence[1], x)
    after = before + candidates.essential[x]
    start, stop = y, y + 1
    while stop - start <= before + near.fence[1] - after:
        count = stop - start
        # Split the nearest `count` essential leaves, one too many, into `low` left and the rest.
        low = count - (near.fence[1] - after) if count > near.fence[1] - after else 0
        high = count if count < before else before
        while low < high:
            half = (low + high) >> 1
            left, right = near.tiers[before - half - 1], near.tiers[after + count - half - 1]
            if meeting(order, left, x) < meeting(order, x, right):
                low = half + 1
            else:
                high = half
        left = near.tiers[before - low] if low else x
        right = near.tiers[after + count - low - 1] if count > low else x
        height = meeting(order, left, right)
        if height == math.inf:
            break
        start, stop = ball(order.highest, order.size, start, stop, height, candidates.epsilon)
        candidates.counters[WORK] += 1
        if stop - start == count:
            for i in range(before - low, after + count - low):
                candidates.relied_on[near.tiers[i]] = True
            return False
    return True


@inlined
def _has_room(
    order: LeafOrder,
    sweep: Sweep,
    candidates: Candidates,
    near: Neighbourhood,
    x: int,
    y: int,
    size: int,
) -> bool:
    """Return whether the neighbours of x can have distinct partners in their rings around y."""
    if candidates.base[x] >= 0 and candidates.words[candidates.base[x] + (y >> 6)] & bit(y) == 0:
        candidates.relied_on[x] = True
        return False
    count, level = 0, math.inf
    inner_start = inner_stop = outer_start = outer_stop = left = right = 0
    # Tier -1 is the chain of elders. In the others, `left` and `right` walk outward from x. The
    # first `count` members have distinct partners, and the two balls are those of `level`.
    tier, wanted, z = -1, ELDERS, x
    while tier < TIERS:
        if wanted == 0:
            tier, wanted = tier + 1, size if tier < 0 else (size + 1) >> 1
            if tier < TIERS:
                right = _first_from(near.tiers, near.fence[tier], near.fence[tier + 1], x)
                left = right - 1
            continue
        wanted -= 1
        if tier < 0:
            z = order.elder[z]
            height = meeting(order, x, z) if z >= 0 else math.inf
        else:
            before = near.tiers[left] if left >= near.fence[tier] else -1
            after = near.tiers[right] if right < near.fence[tier + 1] else order.size
            z, height = nearer(order, x, before, after)
            left, right = left - (z == before), right + (z != before)
        if height == math.inf:
            wanted = 0
            continue
        is_member = near.slot[z] < count and near.member[near.slot[z]] == z
        if z == x or is_member or not candidates.essential[z]:
            continue
        if not has_row(order, sweep, candidates, z):  # out of room; fewer neighbours are safe
            continue
        if height != level:
            if height < level:  # a ball can only be widened
                inner_start, inner_stop, outer_start, outer_stop = y, y + 1, y, y + 1
            level = height
            inner_start, inner_stop = ball(
                order.highest, order.size, inner_start, inner_stop, height, candidates.below
            )
            outer_start, outer_stop = ball(
                order.highest, order.size, outer_start, outer_stop, height, candidates.epsilon
            )
        near.member[count], near.slot[z] = z, count
        near.ring[4 * count], near.ring[4 * count + 1] = outer_start, inner_start
        near.ring[4 * count + 2], near.ring[4 * count + 3] = inner_stop, outer_stop
        if not _augment(candidates, near, count):
            return False
        count += 1
    return True


@inlined
def _first_from(places: Ints, low: int, high: int, x: int) -> int:
    while low < high:
        half = (low + high) >> 1
        if places[half] < x:
            low = half + 1
        else:
            high = half
    return low


@inlined
def _augment(candidates: Candidates, near: Neighbourhood, new: int) -> bool:
    """Give the newest neighbour a partner, by breadth-first search for an augmenting path."""
    poll()
    near.queue[0], near.came_from[new] = new, new
    asker, free, halves, length, seen = new, -1, 0, 1, 0
    while halves < 2 * length and free < 0:  # each ring in the queue has two halves
        asker = near.queue[halves >> 1]
        base, ends = candidates.base[near.member[asker]], 4 * asker + 2 * (halves & 1)
        y, stop = near.ring[ends], near.ring[ends + 1]
        halves += 1
        while free < 0:
            y = first_in(candidates.words, base, y, stop)
            if y >= stop:
                break
            owner = near.slot[y]
            if owner >= new or near.partner[owner] != y:
                free = y
            elif near.came_from[owner] < 0:
                near.came_from[owner], near.queue[length] = asker, owner
                length += 1
            y, seen = y + 1, seen + 1
    candidates.counters[WORK] += 1 + (seen >> 5)
    found = free >= 0
    while free >= 0:
        near.slot[free] = asker
        near.partner[asker], free = free, -1 if asker == new else near.partner[asker]
        asker = near.came_from[asker]
    # If there was no path, those in the queue have one partner too few between them.
    for i in range(length):
        near.came_from[near.queue[i]] = -1
        if not found:
            candidates.relied_on[near.member[near.queue[i]]] = True
    return found
