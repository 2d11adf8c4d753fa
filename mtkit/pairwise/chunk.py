"""The unit of work: some entries of a matrix, solved one after another in one process."""

import math
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from ..methods import Settings
from ..tree import MergeTree

# The coupling of an entry that took this long is kept. Quicker ones are found again on request.
SLOW_SECONDS = 0.5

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
    started = time.perf_counter()
    limit = min(settings.time_limit, patience)
    lower: list[float] = []
    upper: list[float] = []
    couplings = {}
    for i, j in entries.tolist():
        result = settings.solve(rows[i], columns[j], limit)
        if result.seconds >= min(SLOW_SECONDS, limit / 2):
            if limit < settings.time_limit and not result.exact:
                break
            if (pairs := result.certificate()) is not None:
                couplings[len(lower)] = pairs
        lower.append(result.lower)
        upper.append(result.upper)
        if time.perf_counter() - started >= seconds:
            break
    done, spent = len(lower), time.perf_counter() - started
    return Chunk(entries[:done], np.array(lower), np.array(upper), couplings, spent), entries[done:]
