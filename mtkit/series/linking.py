"""Which leaves of consecutive frames are the same feature.

`match` sees two trees at a time, and so confuses features whose paths cross. A series shows more:
how far features usually move and change, and in which direction each one is going. Here the
proposals of `match` are ranked again by that.
"""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from .._arrays import Floats, Ints
from ..matches.by_position import MOST_DIMENSIONS, Places
from ..matches.proposals import first_come, partners
from ..tree import MergeTree
from ..tree.positions import displacement

SAMPLE_SIZE = 200  # the longest linked branches, which show what is usual
# Errors are weighed as by Student's t, so that one jump in a feature's life does not end its track.
DEGREES_OF_FREEDOM = 2.0
GRID_BLUR = 0.5  # a position on a grid is only known to within a cell
FEW_PAIRS = 5  # with so few, what looks usual counts for half
LENGTH_WEIGHT = 0.3  # persistence counts little: it jumps when two elders swap
SHARPEST_TURN = 3.0  # the most that a change of direction counts against a pair


def link(trees: Sequence[MergeTree], near: float, tick: Callable[[], None]) -> list[Ints]:
    """Return the pairs of leaves of each frame and the next. `tick` is called after each."""
    links: list[Ints] = []
    before, arriving = None, None
    for pair in itertools.pairwise(trees):
        step = _Step(*pair, near)
        step.choose(before.velocities(1) if before else None, None)
        if before is not None:
            # Now that it is known how features go on, the step before can be chosen better.
            before.choose(arriving, step.velocities(0))
            links[-1], arriving = before.pairs, before.velocities(1)
            step.choose(arriving, None)
        links.append(step.pairs)
        before = step
        tick()
    return links


class _Step:
    """The pairs that may link two frames, and those chosen so far."""

    def __init__(self, first: MergeTree, second: MergeTree, near: float) -> None:
        self.trees = first, second
        self.proposals = Places(self.trees).proposals(near)[0]
        self.pairs = first_come(self.trees, self.proposals)

    def velocities(self, side: int) -> Floats:
        """Return the move of each leaf of the first or the second frame; NaN if it has no pair."""
        moves = self._moves(self.pairs)
        velocities = np.full((self.trees[side].n_leaves, moves.shape[1]), np.nan)
        velocities[self.pairs[:, side]] = moves
        return velocities

    def choose(self, arriving: Floats | None, leaving: Floats | None) -> None:
        """Choose the pairs again, given the moves into the first frame and out of the second."""
        if not len(self.pairs):
            return
        first, second = self.trees
        a, b = self.proposals.T
        lengths = [np.log(_lengths(tree)[leaves]) for tree, leaves in ((first, a), (second, b))]
        shorter = np.minimum(*lengths)
        chosen = np.flatnonzero(partners(self.trees, self.pairs)[0][a] == b)
        sample = chosen[np.argsort(-shorter[chosen], kind="stable")[:SAMPLE_SIZE]]

        moves, blur = self._moves(self.proposals), GRID_BLUR * (first.shape is not None)
        cost = by_distance = _surprise(moves, sample, blur)
        for velocities, leaves in ((arriving, a), (leaving, b)):
            if velocities is None:
                continue
            turns = moves - velocities[leaves]
            if len(seen := sample[~np.isnan(turns[sample, 0])]):
                extra = _surprise(turns, seen, blur) - by_distance
                if extra[seen].mean() < 0:  # which fails where features move at random
                    cost = cost + np.nan_to_num(extra).clip(max=SHARPEST_TURN)
        cost += _surprise((second.height[b] - first.height[a])[:, None], sample, 0.0)
        cost += LENGTH_WEIGHT * _surprise((lengths[1] - lengths[0])[:, None], sample, 0.05)
        self.pairs = first_come(self.trees, self.proposals[np.argsort(cost, kind="stable")])

    def _moves(self, pairs: Ints) -> Floats:
        first, second = (
            np.asarray(t.position)[x] for t, x in zip(self.trees, pairs.T, strict=True)
        )
        return displacement(self.trees[0], first, second)


def _lengths(tree: MergeTree) -> Floats:
    """Return the persistences, with the longest finite one in place of inf."""
    finite = tree.persistence[tree.persistence < math.inf]
    return tree.persistence.clip(max=finite.max() if len(finite) else 1.0)


def _surprise(changes: Floats, sample: Ints, blur: float) -> Floats:
    """Return minus the log of how likely each row of changes is, judging by a sample of them."""
    usual = np.median(changes[sample], axis=0) * len(sample) / (len(sample) + FEW_PAIRS)
    error = np.hypot.reduce(np.abs(changes - usual), axis=1)
    largest = np.nanmax(error)
    if not largest:
        return error
    scale = max(float(np.median(error[sample])), blur, largest / 1000)
    dimension = min(changes.shape[1], MOST_DIMENSIONS)
    tail = np.log1p((error / scale) ** 2 / DEGREES_OF_FREEDOM)
    return dimension * math.log(scale) + (DEGREES_OF_FREEDOM + dimension) / 2 * tail
