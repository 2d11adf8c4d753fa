"""The merge tree of a grid, from its basins and the passes between them.

A *basin* is the cells that reach one cell by steepest descent. The grid is worked on in *slabs* of
its first axis, which fit the cache and go to several threads, and in as narrow a type as holds it.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _machine
from .._arrays import Ints, follow
from .._loops import Loop, repays_compiling
from .._machine import blocks, in_threads, looked_up
from ..errors import InputError
from ..tree import MergeTree
from ..tree.description import Description
from ..tree.domain import Domain
from .core import basin_tree, useful_edges
from .spanning import Edges, concatenate, spanning_forest

# At the peak, beside the copy of the values. Measured on an MRI volume, with and without noise.
BYTES_A_CELL, _BYTES_A_BASIN = 11, 500
_LEAST_LAYERS = 8  # of a slab, which also reads a layer on each side
_HIDDEN, _UNKNOWN = -1, -2  # in place of the number of a basin

_Window = tuple[slice, ...]
_Step = tuple[_Window, _Window, int]


def require_memory(cells: int, needed: int) -> None:
    """Refuse a grid that needs more bytes than are free, or the system would kill the process."""
    if needed > 2**26 and needed > (free := _machine.free_bytes()):
        raise InputError(
            f"the tree of these {cells:,} cells needs some {needed / 1e9:,.1f} GB more memory, and "
            f"{free / 1e9:,.1f} GB is free; crop the array, smooth its noise, or take every second "
            "cell, as in a[::2, ::2, ::2]"
        )


def grid_tree(domain: Domain, description: Description, superlevel: bool) -> MergeTree:
    """Return the merge tree of finite values on a grid."""
    grid = _Grid(domain, description, superlevel)
    minima, home = grid.basins()
    by_slab = in_threads(lambda slab: grid.passes(slab, home), grid.slabs)
    # Ties are broken by the order of the edges: by direction, and then by cell.
    edges = concatenate([*itertools.chain(*zip(*by_slab, strict=True)), *grid.seams()])
    del by_slab
    edges = edges.take(useful_edges(edges, home, len(minima), grid.is_large))
    options: dict[str, Any] = {"superlevel": superlevel, "shape": domain.shape}
    return basin_tree(
        grid, minima, home, edges, _description=description, _domain=domain, **options
    )


class _Grid:
    """The heights of the cells of a domain, without its axes of length 1."""

    def __init__(self, domain: Domain, description: Description, superlevel: bool) -> None:
        assert domain.values is not None
        self._values, self._superlevel = domain.values.ravel(), superlevel
        self._hidden = None if domain.mask is None else domain.mask.ravel()
        periodic = description.periodic or [False] * len(domain.shape)
        axes = [axis for axis in zip(domain.shape, periodic, strict=True) if axis[0] > 1]
        self._shape, self._wraps = zip(*axes or [(1, False)], strict=True)
        self._diagonals, self._layer = bool(description.diagonals), math.prod(self._shape[1:])
        self._steps = list(_steps(self._shape, self._diagonals))
        # The type must also hold the negated values, and NaN for the hidden cells.
        self._type = np.promote_types(self._values.dtype, "f4")
        if self._values.itemsize == 1 and self._hidden is None:
            self._type = np.dtype("i2")
        self.is_large = repays_compiling(self._values.size)
        self.slabs = blocks(self._shape[0], max(_machine.BLOCK // self._layer, _LEAST_LAYERS))

    def __getitem__(self, cells: Any) -> NDArray[Any]:
        """Return the heights of some cells. A hidden one has NaN, so nothing descends into it."""
        heights = self._values[cells].astype(self._type)
        if self._hidden is not None:
            heights[self._hidden[cells]] = np.nan
        return np.negative(heights, out=heights) if self._superlevel else heights

    def _cells(self, slab: slice, before: int = 0, after: int = 0) -> slice:
        """Return the flat indices of a slab, with some more layers where the grid has them."""
        start, stop = max(slab.start - before, 0), min(slab.stop + after, self._shape[0])
        return slice(start * self._layer, stop * self._layer)

    def _shaped(self, flat: NDArray[Any]) -> NDArray[Any]:
        return flat.reshape(-1, *self._shape[1:])

    def basins(self) -> tuple[Ints, NDArray[np.int32]]:
        """Return the foot of each basin, and for each cell the number of its basin, or -1."""
        size = self._values.size
        move, home = np.empty(size, np.int16), np.empty(size, np.int32)
        minima = np.concatenate(
            in_threads(lambda slab: self._descend(slab, move, home), self.slabs)
        )
        require_memory(size, len(minima) * _BYTES_A_BASIN + 8 * size)
        home[minima] = np.arange(len(minima))
        offsets = np.array([0, *(sign * step[2] for step in self._steps for sign in (-1, 1))])
        if not self.is_large:
            return minima, looked_up(home, follow(np.arange(size) + offsets[move]))

        def drain(slab: slice) -> None:
            cells = self._cells(slab)
            _drain.quickly(move, offsets, home, cells.start, cells.stop)

        in_threads(drain, self.slabs)
        return minima, home

    def _descend(self, slab: slice, moves: NDArray[Any], home: NDArray[Any]) -> Ints:
        """Note which way is down from each cell of a slab, and return those that have none."""
        cells, around = self._cells(slab), self._cells(slab, 1, 1)
        grid = self._shaped(self[around])
        lowest, move = grid.copy(), np.zeros(grid.shape, np.int16)
        for k, (early, late, _) in enumerate(self._steps):
            # On a plateau the way down is toward the earlier cell, so no descent is a cycle.
            for here, there, lower, code in (
                (late, early, np.less_equal, 2 * k + 1),
                (early, late, np.less, 2 * k + 2),
            ):
                better = lower(grid[there], lowest[here])
                np.maximum(move[here], better * np.int16(code), out=move[here])
                np.fmin(grid[there], lowest[here], out=lowest[here])
        moves[cells] = move.ravel()[cells.start - around.start : cells.stop - around.start]
        home[cells], is_foot = _UNKNOWN, moves[cells] == 0
        if self._hidden is not None:
            hidden = self._hidden[cells]
            home[cells][hidden], moves[cells][hidden], is_foot[hidden] = _HIDDEN, 0, False
        return cells.start + np.flatnonzero(is_foot)

    def passes(self, slab: slice, home: NDArray[Any]) -> list[Edges]:
        """Return, for each direction, edges between basins from the cells of a slab to later ones.

        An edge that the slab's own spanning forest does without is in no other, and may be missing.
        """
        cells, around = self._cells(slab), self._cells(slab, after=1)
        heights, basin, parts = self[around], home[around], []
        shaped = self._shaped(basin)
        for early, late, offset in self._steps:
            crosses = np.zeros(shaped.shape, bool)
            np.not_equal(shaped[early], shaped[late], out=crosses[early])
            tail = np.flatnonzero(crosses.ravel()[: cells.stop - cells.start])
            parts.append(self._edges(tail, tail + offset, heights))
        if self.is_large and (fences := np.cumsum([0, *(len(part.tail) for part in parts)]))[-1]:
            tail = np.concatenate([basin.take(part.tail) for part in parts])
            head = np.concatenate([basin.take(part.head) for part in parts])
            low, high = min(tail.min(), head.min()), max(tail.max(), head.max())
            height = np.concatenate([part.height for part in parts], dtype=float)
            useful = spanning_forest(Edges(tail - low, head - low, height), high - low + 1, True)
            by_part = np.split(useful, useful.searchsorted(fences[1:-1]))
            parts = [part.take(by_part[k] - fences[k]) for k, part in enumerate(parts)]
        return [Edges(one.tail + cells.start, one.head + cells.start, one.height) for one in parts]

    def _edges(self, tail: Ints, head: Ints, heights: Any) -> Edges:
        edges = Edges(tail, head, np.maximum(heights[tail], heights[head]))
        return edges if self._hidden is None else edges.take(~np.isnan(edges.height))

    def seams(self) -> Iterator[Edges]:
        """Yield the edges from the last cells of each periodic axis to its first ones."""
        shape, sideways = self._shape, (-1, 0, 1) if self._diagonals else (0,)
        for axis in np.flatnonzero(self._wraps):
            face = [np.arange(n) if k != axis else np.array([n - 1]) for k, n in enumerate(shape)]
            moves = ((1,) if k == axis else sideways for k in range(len(shape)))
            for move in itertools.product(*moves):
                starts, ends = [], []
                for start, step, length, wrap in zip(face, move, shape, self._wraps, strict=True):
                    inside = start[wrap | ((start + step >= 0) & (start + step < length))]
                    starts.append(inside)
                    ends.append((inside + step) % length)
                tail, head = (
                    np.ravel_multi_index(np.ix_(*at), shape).ravel() for at in (starts, ends)
                )
                yield self._edges(tail, head, self)


def _steps(shape: tuple[int, ...], diagonals: bool) -> Iterator[_Step]:
    """Yield, for each direction, the cells, their later neighbours, and the flat offset."""
    axes = len(shape)
    if diagonals:
        moves = [m for m in itertools.product((-1, 0, 1), repeat=axes) if m > (0,) * axes]
    else:
        moves = [tuple(int(i == axis) for i in range(axes)) for axis in range(axes)]
    window = {-1: slice(1, None), 0: slice(None), 1: slice(None, -1)}
    for move in moves:
        offset = 0
        for length, step in zip(shape, move, strict=True):
            offset = offset * length + step
        yield tuple(window[m] for m in move), tuple(window[-m] for m in move), offset


@Loop
def _drain(move: Any, offsets: Any, home: Any, first: int, last: int) -> None:
    """Give some cells, and those on their ways down, the numbers of their basins.

    Threads may meet on a way down, but then write the same number.
    """
    for cell in range(first, last):
        foot = cell
        while home[foot] == _UNKNOWN:
            foot += offsets[move[foot]]
        basin, at = home[foot], cell
        while at != foot:
            home[at] = basin
            at += offsets[move[at]]
