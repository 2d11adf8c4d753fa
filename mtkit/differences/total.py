"""The result of `total_distance`."""

import math
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Ints, frozen
from .._files.disk import PathLike, as_path
from .._files.spreadsheet import frame_csv, write_csv
from ..errors import InputError
from ..solvers.clock import Clock
from ..solvers.result import Interval, why_infinite
from ..solvers.total.amounts import last_height
from ..solvers.total.search import Search
from ..tree import MergeTree, Trees
from . import wording
from .rows import listed

if TYPE_CHECKING:
    import pandas


class TotalResult(Interval):
    """A proven interval around the total distance, with a matching that costs its upper end.

    ``float(result)`` is `upper`. `total_distance` returns one.

    Attributes
    ----------
    first, second, lower, upper, method, seconds
        As in `Interval`.
    pairs : ndarray of shape (k, 2)
        A leaf of the first tree and its partner in the second. Empty if the distance is inf.
    """

    def __init__(
        self, trees: Trees, lower: float, upper: float, pairs: Ints, seconds: float
    ) -> None:
        super().__init__(*trees, lower, upper, "total", seconds)
        self.pairs = frozen(pairs)

    def certificate(self) -> Ints:
        """Return the pairs.

        :meta private:
        """
        return self.pairs

    def to_frame(self) -> "pandas.DataFrame":
        """Return what `upper` is made of, as the table of `Changes.to_frame`.

        Its pairs go by likeness and not by place, so no feature is said to lie within another.
        """
        trees = self.first, self.second
        if self.upper == math.inf:
            raise InputError(f"an infinite distance has no table: {why_infinite(*trees)}")
        hosts = np.full(self.first.n_leaves, -1), np.full(self.second.n_leaves, -1)
        return wording.table(trees, listed(trees, self.pairs, last_height(trees), hosts))

    def to_csv(self, path: PathLike) -> None:
        """Write `to_frame` for a spreadsheet, with an apostrophe before text it would alter."""
        write_csv(as_path(path), frame_csv(self.to_frame()))


def solve_total(first: MergeTree, second: MergeTree, clock: Clock) -> TotalResult:
    """Return what `total_distance` does, with no checks and no warning."""
    search = Search((first, second), clock)
    search.run()
    return TotalResult(search.trees, search.lower, search.upper, search.pairs, clock.elapsed)
