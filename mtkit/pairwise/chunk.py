"""The unit of work: some entries of a matrix, solved one after another in one process."""

import math
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from ..methods import METHODS, Settings
from ..tree import MergeTree

# The coupling of an entry that took this long is kept. Quicker ones are found again on request.
SLOW_SECONDS = 0.5

# Entries solved in one compiled call: few at first, in case that proves none of them.
FIRST_BATCH, LARGEST_BATCH = 32, 1024
BATCH_AFTER_SECONDS = 1.0  # of work, which earn loading numba
BATCH_NEEDS_SECONDS = 0.05  # of time limit, since an entry of a batch does not heed it

_worked = 0.0  # seconds that this process has spent on chunks

TreesByIndex = Sequence[MergeTree] | Mapping[int, MergeTree]


class Chunk(NamedTuple):
    """Solved entries, with the couplings of the slow ones by their position in `entries`."""

    entries: Ints  # (k, 2): rows and columns
    lower: Floats
    upper: Floats
    couplings: dict[int, Ints]
    seconds: float


def solve_chunk(
    rows: TreesByIndex,
    columns: TreesByIndex,
    entries: Ints,
    settings: Settings,
    seconds: float,
    patience: float = math.inf,
) -> tuple[Chunk, Ints]:
    """Solve entries until `seconds` have passed, and return them and those that are left.

    An entry that needs more than `patience` seconds, but may have more, is left too.
    """
    global _worked
    started = time.perf_counter()
    limit = min(settings.time_limit, patience)
    lower: list[float] = []
    upper: list[float] = []
    couplings = {}
    known = _at_once(rows, columns, entries, settings)
    for (i, j), distance in zip(entries.tolist(), known, strict=True):
        ends = distance, distance
        if math.isnan(distance):
            result = settings.solve(rows[i], columns[j], limit)
            ends = result.lower, result.upper
            if result.seconds >= min(SLOW_SECONDS, limit / 2):
                if limit < settings.time_limit and not result.exact:
                    break
                if (pairs := result.certificate()) is not None:
                    couplings[len(lower)] = pairs
        lower.append(ends[0])
        upper.append(ends[1])
        if time.perf_counter() - started >= seconds:
            break
    done, spent = len(lower), time.perf_counter() - started
    _worked += spent
    return Chunk(entries[:done], np.array(lower), np.array(upper), couplings, spent), entries[done:]


def _at_once(
    rows: TreesByIndex, columns: TreesByIndex, entries: Ints, settings: Settings
) -> Iterator[float]:
    """Yield for each entry its distance, if the method proves it in a batch, and otherwise NaN."""
    solve, start, size = METHODS[settings.method].solve_many, 0, FIRST_BATCH
    is_earned = _worked >= BATCH_AFTER_SECONDS or "numba" in sys.modules
    is_allowed = is_earned and settings.time_limit >= BATCH_NEEDS_SECONDS
    while solve and is_allowed and len(entries) - start >= FIRST_BATCH:
        part = entries[start : start + size]
        (ours, i), (theirs, j) = (np.unique(index, return_inverse=True) for index in part.T)
        trees = [rows[k] for k in ours.tolist()] + [columns[k] for k in theirs.tolist()]
        found = solve(trees, np.column_stack([i, j + len(ours)]))
        yield from found.tolist()
        start, size = start + len(part), min(2 * size, LARGEST_BATCH)
        is_allowed = np.isnan(found).mean() < 0.9
    yield from [math.nan] * (len(entries) - start)
