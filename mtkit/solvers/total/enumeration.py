"""The longest common tree of two small trees, by trying all the matchings that could be."""

from typing import Any

import numpy as np

from ..._arrays import Ints
from ..._loops import poll, subroutine
from ..clock import Clock
from ..timed_loop import TimedLoop
from .common import Common, pairs_of, rebuild

_NODES_PER_CALL = 2_000


def best_matching(
    common: Common, ranked: Ints, start: Ints, most_nodes: float, clock: Clock
) -> Ints | None:
    """Return the best matching, or None if that takes too many steps.

    `ranked` has the leaves of the first tree in the order in which they get their partners.
    """
    best = np.full(len(common.partner), -1)
    best[start[:, 0]], best[start[:, 1] + common.offset] = start[:, 1] + common.offset, start[:, 0]
    common.partner[:] = best
    length, choice, depth = np.array([rebuild(common)]), np.full(len(ranked), -1), 0
    common.partner[:], nodes = -1, 0
    while depth >= 0:
        clock.tick()
        if nodes >= most_nodes:
            return None
        depth = _explore.run(clock, common, ranked, choice, depth, best, length, best.copy())
        nodes += _NODES_PER_CALL
    return pairs_of(common, best)


@subroutine
def _most_to_gain(c: Common, ranked: Any, done: int, is_open: Any) -> float:
    """Return the most that further pairs add. Each adds no more than its path in either tree."""
    for v in range(len(is_open)):
        is_open[v] = v >= c.offset
    for k in range(done, len(ranked)):
        is_open[ranked[k]] = 1
    first = second = 0.0
    for v in c.order:
        if c.pair[v] < 0 and is_open[v]:
            is_open[c.up[v]] = 1
            if v < c.offset:
                first += c.height[c.up[v]] - c.height[v]
            else:
                second += c.height[c.up[v]] - c.height[v]
    return min(first, second) if c.pair[c.offset - 1] >= 0 else np.inf


@TimedLoop
def _explore(
    c: Common, ranked: Any, choice: Any, depth: int, best: Any, length: Any, is_open: Any
) -> int:
    """Go on with a depth-first search, and return its depth, which is -1 at the end.

    `choice` is the leaf of the second tree that each of `ranked` is trying; one past them is none.
    """
    for _ in range(_NODES_PER_CALL):
        poll()
        a = ranked[depth]
        if c.partner[a] >= 0:
            c.partner[c.partner[a]] = -1
            c.partner[a] = -1
        k = choice[depth] + 1
        while k < c.leaves[1] and c.partner[c.offset + k] >= 0:
            k += 1
        if k > c.leaves[1]:
            choice[depth] = -1
            depth -= 1
            if depth < 0:
                break
            continue
        choice[depth] = k
        if k < c.leaves[1]:
            c.partner[a], c.partner[c.offset + k] = c.offset + k, a
        found = rebuild(c)
        if found > length[0]:
            length[0] = found
            for v in range(len(best)):
                best[v] = c.partner[v]
        if (
            depth + 1 < len(ranked)
            and found + _most_to_gain(c, ranked, depth + 1, is_open) > length[0]
        ):
            depth += 1
    return depth
