"""Matchings that position suggests, for two trees of functions on the same items."""

from functools import partial

import numpy as np

from ...._arrays import Ints
from ....interleaving import induced_matching, tightest
from ....tree import MergeTree, Trees
from .decision import Decision

Homes = tuple[Ints, Ints]


def homes(first: MergeTree, second: MergeTree) -> Homes | None:
    """Return, for the leaves of each tree, a leaf of the other that lies at the same position.

    Trees that have lost their data, but have equally many leaves, are taken to be numbered alike.
    """
    if (
        first.membership.home is None
        or second.membership.home is None
        or first.membership.home.shape != second.membership.home.shape
    ):
        same = np.arange(first.n_leaves)
        return (same, same) if first.n_leaves == second.n_leaves else None
    there = second.membership.home.ravel()[first.source[: first.n_leaves]].astype(np.int64)
    back = first.membership.home.ravel()[second.source[: second.n_leaves]].astype(np.int64)
    return there, back


def adopt(decision: Decision, trees: Trees, homes: Homes) -> None:
    """Offer each uncovered leaf the eldest leaf under the point ε above its position."""
    halves, uncovered = [], decision.order.leaves(decision.uncovered)
    for mine, theirs, home, leaves in zip(trees, trees[::-1], homes, uncovered, strict=True):
        decision.clock.tick()
        leaves = leaves[home[leaves] >= 0]
        climb = partial(theirs.ancestry.climb, home[leaves], mine.height[leaves], decision.epsilon)
        edges = decision.clock.run(climb, len(leaves))
        halves.append(np.column_stack([leaves, theirs.eldest[edges]]))
    decision.adopt(np.vstack([halves[0], halves[1][:, ::-1]]))


def whole_matching(
    first: MergeTree, second: MergeTree, homes: Homes, to_beat: float
) -> Ints | None:
    """Return the matching that positions induce, if it may cost less than `to_beat`.

    It costs at most the largest difference between the two functions.
    """
    there, back = homes
    if min(there.min(), back.min()) < 0:
        return None
    # Unrelated functions give themselves away by their births, before any costly step.
    if (second.height[there] - first.height[: first.n_leaves]).max() > to_beat / 2:
        return None
    maps = tightest(first, second, there, back)
    if maps is None or maps.epsilon >= to_beat:
        return None
    return induced_matching(maps)
