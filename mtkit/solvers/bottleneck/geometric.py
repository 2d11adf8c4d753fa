"""The bottleneck distance of large diagrams, with a k-d tree in place of a list of edges."""

import math
from typing import Any

import numpy as np

from ..._arrays import Floats, Ints
from ..._loops import Loop


def least_cover(points: Floats, alone: Floats, others: Floats, least: float) -> float:
    """Return the first ε from `least` on at which the points that cost more alone have partners."""
    from scipy.spatial import cKDTree

    rows = np.flatnonzero(alone > least)
    if not rows.size:
        return least
    # In this order the first pass is already a maximum matching where all births are equal.
    rows = rows[np.lexsort(points[rows].T)]
    points, alone = points[rows], alone[rows]
    nearest = cKDTree(np.unique(others, axis=0)).query(points, p=np.inf)[0]
    lower = epsilon = max(least, float(np.minimum(nearest, alone).max()))
    upper, boxes, probes = math.inf, _Boxes(others), 0
    while lower < upper:
        needy = alone > epsilon
        partners = boxes.cover(points[needy], epsilon)
        if partners is None:
            lower = math.nextafter(epsilon, math.inf)
        else:
            moved = np.abs(points[needy] - partners).max(initial=least)
            upper = float(alone[~needy].max(initial=moved))
        probes += 1
        if upper == math.inf:
            epsilon = max(2 * lower, float(alone.min()) / 1024)
        else:
            just_below = math.nextafter(upper, 0)
            epsilon = just_below if probes % 4 == 0 else min((lower + upper) / 2, just_below)
    return upper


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
        self.low, self.high = _heap(self.points, np.min).ravel(), _heap(self.points, np.max).ravel()
        self.count = _heap((order < len(points)).astype(np.int64), np.sum)

    def cover(self, points: Floats, epsilon: float) -> Floats | None:
        """Return a distinct partner within ε for each point, or None if there are too few."""
        nodes = len(self.count)
        partner, owner = np.full(len(points), -1), np.full(nodes, -1)
        counts, path = np.tile(self.count, 2), np.empty((2, len(points)), np.int64)
        while (partner < 0).any():
            counts[nodes:] = self.count
            state = counts, partner, owner, path[0], path[1]
            if not _augment.compile()(points.ravel(), epsilon, self.low, self.high, *state):
                return None
        return self.points[partner - nodes // 2]


def _heap(leaves: Floats | Ints, combine: Any) -> Any:
    levels = [leaves]
    while len(levels[-1]) > 1:
        levels.append(combine(levels[-1].reshape(-1, 2, *leaves.shape[1:]), axis=1))
    return np.concatenate([levels[-1], *levels[::-1]])


@Loop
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
