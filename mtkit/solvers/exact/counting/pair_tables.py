"""Dense tables of the essential leaves of one tree against their candidates in the other."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._arrays import Bools, Floats, Ints
from ...clock import Clock
from ...levels import count_within, more_than_below

Int16Array = NDArray[np.int16]

MOST_COLUMNS = 2**15 - 2
BATCH_CELLS = 2**15  # about what stays in the processor's cache


class Batch(NamedTuple):
    """Merges of two parts, none below another. A leaf's id is its row; merges come after."""

    node: Ints
    level: Ints
    child: Ints  # these three have a row for the left parts and one for the right parts
    start: Ints
    stop: Ints


class PairTables:
    """The rows are essential leaves of one tree, and the columns leaves of the other.

    Both are in depth-first order, so the columns that meet one of them by some height, its *ball*,
    are a range.

    Attributes
    ----------
    allowed : ndarray of shape (rows, columns)
        The pairs that are still candidates.
    birth, death : ndarray
        Those of the rows.
    levels : ndarray
        The distinct heights at which rows meet, increasing.
    inner, outer : ndarray of shape (levels, columns, 2)
        If two rows meet at level k and one is paired with column b, the other's partner lies in
        the range ``outer[k, b]``, and outside the range ``inner[k, b]``.
    batches : list of Batch
        The merges of the rows, each after the one above it.
    """

    def __init__(
        self,
        allowed: Bools,
        birth: Floats,
        death: Floats,
        gaps: tuple[Floats, Floats],
        epsilon: float,
        clock: Clock,
    ) -> None:
        self.allowed, self.birth, self.death = allowed, birth, death
        self.rows, self.columns = allowed.shape
        self.levels, level = np.unique(gaps[0], return_inverse=True)
        self.inner = _balls(gaps[1], self.levels, more_than_below(epsilon), clock)
        self.outer = _balls(gaps[1], self.levels, epsilon, clock)
        self.batches = _batches(level, max(1, BATCH_CELLS // self.columns))


def _balls(gap: Floats, bases: Floats, reach: float, clock: Clock) -> Int16Array:
    """Return, for each base, the ranges of leaves that gaps with ``gap - base <= reach`` join."""
    heights, rank = np.unique(gap, return_inverse=True)
    joined, which = np.unique(count_within(heights, bases, reach), return_inverse=True)
    size = len(gap) + 1
    balls = np.empty((len(joined), size, 2), np.int16)
    for ball, count in zip(balls.view(np.int32)[..., 0], joined.tolist(), strict=True):
        clock.tick()
        ends = np.concatenate([[0], np.flatnonzero(rank >= count) + 1, [size]])
        ranges = ends.astype(np.int16).repeat(2)[1:-1].view(np.int32)
        ball[:] = ranges.repeat(ends[1:] - ends[:-1])
    return balls[which]


def _batches(level: Ints, most: int) -> list[Batch]:
    """Return the merges between neighbours, in groups of up to `most`, from the root down."""
    size, middle_of = len(level) + 1, _splits(level.tolist())
    groups, waiting = [], [(0, size)] * (size > 1)
    while waiting:
        groups.append([(start, middle_of[start, stop], stop) for start, stop in waiting[-most:]])
        del waiting[-most:]
        waiting += [ends for merge in groups[-1] for ends in pairwise(merge) if ends in middle_of]

    def node(ends: tuple[int, int]) -> int:
        return size + middle_of[ends] if ends in middle_of else ends[0]

    batches = []
    for group in groups:
        ends = np.array(group).T
        child = np.array([[node(part) for part in pairwise(merge)] for merge in group]).T
        batches.append(Batch(size + ends[1], level[ends[1] - 1], child, ends[:2], ends[1:]))
    return batches


def _splits(gap: list[int]) -> dict[tuple[int, int], int]:
    """Return where the range of leaves under each merge splits, as if each had two parts."""
    start, stop = [0] * len(gap), [len(gap) + 1] * len(gap)
    open_gaps: list[int] = []
    for i, height in enumerate(gap):
        while open_gaps and gap[open_gaps[-1]] <= height:
            stop[open_gaps.pop()] = i + 1
        if open_gaps:
            start[i] = open_gaps[-1] + 1
        open_gaps.append(i)
    return {ends: i + 1 for i, ends in enumerate(zip(start, stop, strict=True))}
