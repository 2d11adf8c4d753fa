"""Bounds that take about as long as sorting the leaves. The search starts from them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...._arrays import Ints
from ....tree import MergeTree
from ...bottleneck.lower import diagram_bound, sorted_bound
from ...clock import Clock
from ..local import position
from ..state.bracket import Bracket
from ..tuning import FEW_ESSENTIAL, FEW_POINTS, HUGE_TREES, MANY_POINTS, POSITION_SECONDS_A_LEAF
from . import fingerprint

LEAST_SECONDS = 0.2  # even with no time at all, an interval should say something


def narrow(bracket: Bracket, clock: Clock) -> None:
    """Try the cheap bounds in turn, while there is time and the bracket is open."""
    first, second = trees = bracket.trees
    leaves = first.n_leaves + second.n_leaves
    if clock.limit < LEAST_SECONDS:
        clock = Clock(max(LEAST_SECONDS - clock.elapsed, 0))
    bracket.at_least(sorted_bound(first, second))
    if not bracket.done:
        points = MANY_POINTS if leaves > HUGE_TREES else FEW_POINTS
        bracket.at_least(diagram_bound(first, second, points, clock))

    def run(step: Callable[..., Any], *args: Any) -> Any:
        return clock.run(partial(step, *args), leaves)

    def offer(matching: Ints | None) -> None:
        if matching is not None:
            bracket.offer(matching, clock)

    same_size = first.n_leaves == second.n_leaves
    if bracket.lower == 0 and not bracket.done:
        marks = [run(fingerprint.of, tree) for tree in trees]
        if marks[0][-1] != marks[1][-1]:
            bracket.at_least(run(_least_positive_distance, first, second))
        elif same_size:
            offer(
                np.column_stack([run(fingerprint.leaf_order, trees[s], marks[s]) for s in (0, 1)])
            )
    # On large trees, what follows costs more than solving does when few leaves are essential.
    if (
        max(np.count_nonzero(tree.persistence / 2 > bracket.lower) for tree in trees)
        < FEW_ESSENTIAL
    ):
        return
    if same_size and not bracket.done and clock.remaining > leaves * POSITION_SECONDS_A_LEAF / 2:
        offer(np.repeat(np.arange(first.n_leaves), 2).reshape(-1, 2))
    homes = position.homes(first, second)
    if homes and not bracket.done and clock.remaining > leaves * POSITION_SECONDS_A_LEAF:
        offer(run(position.whole_matching, first, second, homes, bracket.upper))


def _least_positive_distance(first: MergeTree, second: MergeTree) -> float:
    """Return half the least gap between heights: a distance is a gap, or half of one."""
    heights = np.unique(np.concatenate([first.height, second.height]))
    return float(np.diff(heights).min()) / 2
