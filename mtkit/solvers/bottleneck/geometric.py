"""The bottleneck distance of large diagrams, with a k-d tree in place of a list of edges."""

import math
from functools import partial
from typing import Any

import numpy as np

from ..._arrays import Floats, Ints
from ..._loops import poll
from ..clock import Clock
from ..timed_loop import TimedLoop

LARGE = 20_000  # points, from which one step may take too long to wait for


def least_cover(points: Floats, alone: Floats, others: Floats, least: float, clock: Clock) -> float:
    """Return the first ε from `least` on at which the points that cost more alone have partners."""
    rows = np.flatnonzero(alone > least)
    if not rows.size:
        return least
    # In this order the first pass is already a maximum matching where all births are equal.
    rows = rows[np.lexsort(points[rows].T)]
    points, alone = points[rows], alone[rows]
    boxes = clock.run(partial(_Boxes, others), len(others))
    lower = epsilon = least
    upper, probes = math.inf, 0
    partner = np.full(len(points), -1)  # from the last probe that failed, so it still fits
    while lower < upper:
        needy = alone > epsilon
        found = partner[needy]
        partners = boxes.cover(points[needy], found, epsilon, clock)
        if partners is None:
            lower, partner[needy] = math.nextafter(epsilon, math.inf), found
        else:
            moved = np.abs(points[needy] - partners).max(initial=least)
            upper = float(alone[~needy].max(initial=moved))
        probes += 1
        if upper == math.inf and probes == 1:
            unmatched = partner < 0
            nearest = clock.run(partial(_nearest, points[unmatched], others), len(others))
            lower = epsilon = max(lower, float(np.minimum(nearest, alone[unmatched]).max()))
        elif upper == math.inf:
            epsilon = max(2 * lower, float(alone.min()) / 1024)
        else:
            just_below = math.nextafter(upper, 0)
            epsilon = just_below if probes % 4 == 0 else min((lower + upper) / 2, just_below)
    return upper


def _nearest(points: Floats, others: Floats) -> Floats:
    """Return how far each point is from the nearest of the others."""
    from scipy.spatial import cKDTree

    distinct = np.unique(np.ascontiguousarray(others).view(complex)).view(float).reshape(-1, 2)
    return cKDTree(distinct).query(points, p=np.inf)[0]


class _Boxes:
    """A complete k-d tree in heap order: node 1 is the root, and the last half are the points."""

    def __init__(self, points: Floats) -> None:
        size = 1 << (len(points) - 1).bit_length()
        padded, order = np.resize(points, (size, 2)), np.arange(size)
        for level in range(size.bit_length() - 1):
            groups = order.reshape(1 << level, -1)
            axis = np.ptp(padded[groups], axis=1).argmax(axis=1)
            halves = np.argpartition(padded[groups, axis[:, None]], groups.shape[1] // 2, axis=1)
            order = np.take_along_axis(groups, halves, axis=1).ravel()
        self.points = padded[order]
        self.low, self.high = (
            _heap(self.points, np.minimum).ravel(),
            _heap(self.points, np.maximum).ravel(),
        )
        self.count = _heap((order < len(points)).astype(np.int64), np.add)

    def cover(self, points: Floats, partner: Ints, epsilon: float, clock: Clock) -> Floats | None:
        """Return a distinct partner within ε for each point, or None if there are too few.

        `partner` holds the nodes that the points start with, or -1, and is updated.
        """
        nodes, matched = 2 * len(self.points), np.flatnonzero(partner >= 0)
        owner, path = np.full(nodes, -1), np.empty((2, len(points)), np.int64)
        owner[partner[matched]] = matched
        is_free = self.count[nodes // 2 :] * (owner[nodes // 2 :] < 0)
        counts = np.concatenate([_heap(is_free, np.add), self.count])
        while (partner < 0).any():
            clock.tick()
            counts[nodes:] = self.count
            state = self.low, self.high, counts, partner, owner, path[0], path[1]
            if not _augment.run(clock, points.ravel(), epsilon, *state, large=len(points) > LARGE):
                return None
        return self.points[partner - nodes // 2]


def _heap(leaves: Floats | Ints, combine: Any) -> Any:
    levels = [leaves]
    while len(levels[-1]) > 1:
        levels.append(combine(levels[-1][::2], levels[-1][1::2]))
    return np.concatenate([levels[-1], *levels[::-1]])


@TimedLoop
def _augment(
    xy: Any,
    epsilon: float,
    low: Any,
    high: Any,
    counts: Any,
    partner: Any,
    owner: Any,
    rows: Any,
    seats: Any,
) -> bool:
    """Run one phase of disjoint depth-first augmenting paths; return False if none can exist.

    The first half of `counts` has the free points under each node, and the second half those that
    this phase has not visited.
    """
    nodes, gained = len(owner), False
    for start in range(len(partner)):
        if partner[start] >= 0:
            continue
        depth, offset, rows[0] = 0, 0, start
        while depth >= 0:
            poll()
            x, y, node = xy[2 * rows[depth]], xy[2 * rows[depth] + 1], 1
            while node:
                i = 2 * node
                apart = max(low[i] - x, x - high[i], low[i + 1] - y, y - high[i + 1])
                if counts[offset + node] and apart <= epsilon:
                    if i >= nodes:
                        break
                    node = i
                else:
                    while node & 1:
                        node >>= 1
                    node += node > 0
            if not node:
                depth, offset = depth - (offset > 0), nodes
                continue
            seats[depth] = above = node
            while above:
                counts[nodes + above] -= 1
                counts[above] -= offset == 0
                above >>= 1
            if offset:
                depth, offset = depth + 1, 0
                rows[depth] = owner[node]
                continue
            for step in range(depth + 1):
                partner[rows[step]], owner[seats[step]] = seats[step], rows[step]
            gained = True
            break
        if not gained:
            return False
    return True
