"""Bipartite matching on a dense matrix, with Python's integers as sets of columns.

SciPy's `maximum_bipartite_matching` takes exponential time on banded graphs, which is what the
diagrams of dendrograms give, and it cannot be interrupted.
"""

from collections.abc import Callable

import numpy as np

from .._arrays import Bools


def covers_rows(allowed: Bools, tick: Callable[[], None]) -> bool:
    """Return whether every row can have a column of its own. Earlier rows choose first."""
    packed = np.packbits(allowed, axis=1, bitorder="little")
    rows = [int.from_bytes(row, "little") for row in np.ascontiguousarray(packed)]
    free = (1 << allowed.shape[1]) - 1
    owner: dict[int, int] = {}
    seat: dict[int, int] = {}
    for start, wanted in enumerate(rows):
        row, came_from = start, {}
        if not wanted & free:
            tick()
            queue, seen = [start], 0
            for asker in queue:
                fresh = rows[asker] & ~seen
                seen |= fresh
                while fresh and not rows[row] & free:
                    column = fresh.bit_length() - 1
                    fresh ^= 1 << column
                    row = owner[column]
                    came_from[row] = asker
                    queue.append(row)
                if rows[row] & free:
                    break
            else:
                return False
        choices = rows[row] & free
        column = (choices & -choices).bit_length() - 1
        free ^= 1 << column
        while row != start:
            owner[column] = row
            seat[row], column, row = column, seat[row], came_from[row]
        owner[column], seat[start] = start, column
    return True
