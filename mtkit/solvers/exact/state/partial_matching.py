"""A set of pairs with distortion at most ε, and the pairs in it that a new pair conflicts with.

Walk through the matched leaves by their distance from x. Once one has a partner that meets y no
more than ε later than it meets x, all further ones do. So k conflicts are found in k + 1 steps.
"""

import math
from typing import NamedTuple

import numpy as np

from ...._arrays import Floats, Ints
from ...._loops import inlined, poll, subroutine
from .bitset import bit, first_in, last_in
from .leaf_order import LeafOrder, meeting, nearer, own_tree


class PartialMatching(NamedTuple):
    """Arrays by place.

    Attributes
    ----------
    partner : ndarray
        The partner of each place, or -1.
    matched : ndarray
        The places that have one, as a bit set.
    weight : ndarray
        What it costs to leave each place unmatched; 0 unless it is essential.
    conflicts : ndarray
        One place of each pair that the last query listed.
    """

    partner: Ints
    matched: Ints
    weight: Floats
    conflicts: Ints

    @classmethod
    def empty(cls, weight: Floats) -> "PartialMatching":
        """Return the matching with no pairs."""
        size = len(weight)
        matched = np.zeros((size >> 6) + 1, np.int64)
        return cls(np.full(size, -1), matched, weight, np.empty(size, np.int64))


@inlined
def set_partner(matching: PartialMatching, x: int, y: int) -> None:
    """Give an unmatched place a partner, or give a matched one the partner -1."""
    matching.partner[x] = y
    matching.matched[x >> 6] ^= bit(x)


@inlined
def pair_weight(matching: PartialMatching, x: int) -> float:
    """Return what it costs to evict the pair of a matched place."""
    return matching.weight[x] + matching.weight[matching.partner[x]]


@inlined
def next_nearest(
    order: LeafOrder, matching: PartialMatching, x: int, z: int, left: int, right: int
) -> tuple[int, float, int, int]:
    """Take a step through the matched leaves by their distance from x, starting with z = x.

    Return the leaf after z, the height at which it meets x, and the ends to pass in next time.
    """
    start, stop = own_tree(order, x)
    if z <= x:
        left = last_in(matching.matched, start, z)
    if z >= x:
        right = first_in(matching.matched, 0, z + 1, stop)
    z, height = nearer(order, x, left, right)
    return z, height, left, right


@inlined
def torn_apart(
    order: LeafOrder,
    matching: PartialMatching,
    epsilon: float,
    x: int,
    y: int,
    limit: float,
    count: int,
) -> tuple[float, int]:
    """List the pairs that meet y more than ε later than they meet x, after `count` earlier ones.

    Stop when their weight reaches `limit`. Return that weight, and the length of the list.
    """
    poll()
    z = left = right = x
    total = 0.0
    while total < limit:
        z, height, left, right = next_nearest(order, matching, x, z, left, right)
        if height == math.inf or meeting(order, y, matching.partner[z]) - height <= epsilon:
            break
        total += pair_weight(matching, z)
        matching.conflicts[count] = z
        count += 1
    return total, count


@subroutine
def list_conflicts(
    order: LeafOrder, matching: PartialMatching, epsilon: float, x: int, y: int
) -> int:
    """List the pairs that cannot stay beside (x, y), and return how many."""
    count = 0
    for _ in range(2):
        if matching.partner[x] >= 0:
            matching.conflicts[count] = x
            count += 1
        count = torn_apart(order, matching, epsilon, x, y, math.inf, count)[1]
        x, y = y, x
    return count


@subroutine
def fits(order: LeafOrder, matching: PartialMatching, epsilon: float, x: int, y: int) -> bool:
    """Return whether a pair of free places conflicts with none. The nearest ones tell."""
    poll()
    for _ in range(2):
        z, height, _left, _right = next_nearest(order, matching, x, x, x, x)
        if height < math.inf and meeting(order, y, matching.partner[z]) - height > epsilon:
            return False
        x, y = y, x
    return True
