"""Bipartite matching, with Python's integers as sets of columns.

SciPy's `maximum_bipartite_matching` takes exponential time on banded graphs, which is what the
diagrams of dendrograms give, and it cannot be interrupted.
"""

from collections.abc import Callable

import numpy as np

from .._arrays import Bools


def covers_rows(allowed: Bools, tick: Callable[[], None]) -> bool:
    """Return whether every row of a matrix can have a column of its own."""
    packed = np.ascontiguousarray(np.packbits(allowed, axis=1, bitorder="little"))
    return not hall_violator([int.from_bytes(row, "little") for row in packed], tick)


def hall_violator(rows: list[int], tick: Callable[[], None]) -> list[int]:
    """Return some rows that have too few columns between them, or none if each can have its own.

    Earlier rows choose first.
    """
    free = (1 << max(map(int.bit_length, rows), default=0)) - 1
    owner: dict[int, int] = {}
    column_of: dict[int, int] = {}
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
                return queue
        choices = rows[row] & free
        column = (choices & -choices).bit_length() - 1
        free ^= 1 << column
        while row != start:
            owner[column] = row
            column_of[row], column, row = column, column_of[row], came_from[row]
        owner[column], column_of[start] = start, column
    return []
