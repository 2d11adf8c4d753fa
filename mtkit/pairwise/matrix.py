"""`pairwise` and the `DistanceMatrix` that it returns."""

import contextlib
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._arrays import Bools, Floats, Ints, frozen
from .._checks import flag, one_of
from .._display import Pictured
from .._files.disk import PathLike, as_path
from .._files.spreadsheet import matrix_csv, write_csv
from .._remedies import advice, option
from ..errors import InputError, warn, warn_of_interval
from ..methods import INTERLEAVING, METHODS, Settings
from ..solvers.result import caveat
from ..tree import require_same_direction, warn_of_units
from .checkpoint import Checkpoint
from .chunk import Chunk
from .collection import Collection, Trees, collect, position_of
from .progress import Bar
from .schedule import Schedule, check_n_jobs, in_bands

if TYPE_CHECKING:
    import pandas

# Ample for finding again the coupling of an entry that was quick the first time.
_RESULT_SECONDS = 10.0


class DistanceMatrix(Pictured):
    """Proven intervals around the distances between many trees. `pairwise` returns one.

    ``np.asarray(matrix)`` is `upper`, and ``matrix[i, j]`` indexes it.

    Attributes
    ----------
    lower, upper : ndarray
        Read-only, with ``lower <= distance <= upper`` in every entry.
    trees : tuple of MergeTree
        The tree of each row.
    others : tuple of MergeTree, or None
        The tree of each column; None if `trees` were compared among themselves.
    row_names, column_names : tuple of str
        The keys under which the trees were given, or else their positions.
    method : str
        How the entries were computed, as in `pairwise`.
    """

    def __init__(
        self,
        rows: Collection,
        columns: Collection | None,
        lower: Floats,
        upper: Floats,
        settings: Settings,
        couplings: dict[tuple[int, int], Ints],
    ) -> None:
        self.trees, self.row_names = rows
        self.others = None if columns is None else columns.trees
        self.column_names = (columns or rows).names
        self.lower, self.upper = frozen(lower), frozen(upper)
        self.method = settings.method
        # For mtkit's own layers, and no part of the promise to users.
        self.collections, self.settings = (rows, columns), settings
        self.kept_couplings = couplings  # the pairs of the entries that were slow

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self.row_names), len(self.column_names)

    @cached_property
    def exact(self) -> Bools:
        """For each entry, whether its two ends meet, which proves that it is the distance."""
        return frozen(self.lower == self.upper)

    def result(self, row: int | str, column: int | str) -> Any:
        """Return one entry: a `Result`, a `TotalResult`, or for other distances an `Interval`.

        The matrix keeps the couplings of the entries that were slow. Any other entry is solved
        again, which takes a moment.

        Parameters
        ----------
        row, column : int or str
            Positions or names.
        """
        i = position_of(row, self.row_names, "row")
        j = position_of(column, self.column_names, "column")
        first, second = self.trees[i], (self.others or self.trees)[j]
        ends = first, second, self.lower[i, j], self.upper[i, j]
        is_mirrored = self.others is None and i > j
        if self.others is None and i == j:
            count = first.n_vertices if self.settings.distance == INTERLEAVING else first.n_leaves
            return self.settings.restored(*ends, np.column_stack([np.arange(count)] * 2))
        if self.others is None and (j, i) in self.kept_couplings:
            return self.settings.restored(*ends, self.kept_couplings[j, i][:, ::-1])
        if (i, j) in self.kept_couplings:
            return self.settings.restored(*ends, self.kept_couplings[i, j])
        if is_mirrored and not self.exact[i, j]:
            # An interval may depend on the order of the trees, and the entry was solved as (j, i).
            mirror = self.result(j, i)
            pairs = None if mirror.certificate() is None else mirror.certificate()[:, ::-1]
            return self.settings.restored(first, second, mirror.lower, mirror.upper, pairs)
        result = self.settings.solve(first, second, _RESULT_SECONDS)
        result.lower = min(max(result.lower, float(self.lower[i, j])), result.upper)
        return result

    def refine(
        self,
        time_limit: float | None = 60.0,
        *,
        n_jobs: int | None = None,
        checkpoint: PathLike | None = None,
        progress: bool = True,
    ) -> "DistanceMatrix":
        """Return a new matrix, in which the inexact entries have had more time.

        For the interleaving distance, that is with the exact solver. No interval gets wider.
        The parameters are those of `pairwise`.
        """
        settings = Settings.checked(
            "exact" if self.settings.distance == INTERLEAVING else self.method, time_limit
        )
        return _improved(self, ~self.exact, settings, n_jobs, checkpoint, progress)

    def to_csv(self, path: PathLike, *, bound: Literal["upper", "lower"] = "upper") -> None:
        """Write `upper` or `lower` with the names, for a spreadsheet.

        A name that a spreadsheet would take for a formula, a number or a date gets an apostrophe
        before it. `mtkit.save` keeps the whole matrix.
        """
        one_of(bound, "bound", ("upper", "lower"))
        text = matrix_csv(getattr(self, bound), self.row_names, self.column_names)
        write_csv(as_path(path), text)

    def to_frame(self, *, bound: Literal["upper", "lower"] = "upper") -> "pandas.DataFrame":
        """Return `upper` or `lower` as a table, with the names as its index and its columns."""
        import pandas

        one_of(bound, "bound", ("upper", "lower"))
        names = list(self.row_names), list(self.column_names)
        return pandas.DataFrame(getattr(self, bound), *names, copy=True)

    def pair_counts(self) -> tuple[int, int]:
        """Return how many pairs are inexact, and how many there are.

        :meta private:
        """
        inexact, (rows, columns) = int((~self.exact).sum()), self.shape
        if self.others is None:
            return inexact // 2, rows * (rows - 1) // 2
        return inexact, rows * columns

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.upper, dtype=dtype, copy=copy)

    def __getitem__(self, index: Any) -> Any:
        return self.upper[index]

    def __len__(self) -> int:
        return len(self.trees)

    def __reduce__(self) -> tuple[Any, ...]:
        arrays = (self.lower, self.upper)
        return type(self), (*self.collections, *arrays, self.settings, self.kept_couplings)

    def __repr__(self) -> str:
        inexact, pairs = self.pair_counts()
        state = f"{inexact:,} of {pairs:,} pairs not exact" if inexact else "all exact"
        rows, columns = self.shape
        state += f" (method {self.method!r})"
        if cause := self.caveat():
            state += f"; {cause}"
        return f"<DistanceMatrix: {rows:,} × {columns:,}, {state}>"

    def caveat(self) -> str | None:
        """Return what a reader might wrongly assume of the largest entry, if anything.

        :meta private:
        """
        i, j = np.unravel_index(np.argmax(self.lower), self.shape)
        cause = caveat(self.trees[i], (self.others or self.trees)[j], self.method)
        if self.lower[i, j] < np.inf:
            return cause
        return cause and f"{self.row_names[i]!r} and {self.column_names[j]!r} are at inf: {cause}"


def pairwise(
    trees: Trees,
    others: Trees | None = None,
    n_jobs: int | None = None,
    method: str = "exact",
    time_limit: float | None = 10.0,
    tolerance: float = 0.0,
    max_leaves: int | None = 15,
    checkpoint: PathLike | None = None,
    progress: bool = True,
) -> DistanceMatrix:
    """Return the distances between all pairs of trees."""
    rows = collect(trees, "trees")
    columns = None if others is None else collect(others, "others")
    require_same_direction(rows.trees[0], (columns or rows).trees[0])
    warn_of_units(rows.trees + (columns or rows).trees)
    settings = Settings.checked(method, time_limit, tolerance, max_leaves)
    shape = (len(rows.trees), len((columns or rows).trees))
    upper = np.full(shape, np.inf)
    if columns is None:
        np.fill_diagonal(upper, 0.0)
    unknown = DistanceMatrix(rows, columns, np.zeros(shape), upper, settings, {})
    return _improved(unknown, np.ones(shape, bool), settings, n_jobs, checkpoint, progress)


def _improved(
    old: DistanceMatrix,
    wanted: Bools,
    settings: Settings,
    n_jobs: int | None,
    checkpoint: PathLike | None,
    progress: bool,
) -> DistanceMatrix:
    """Solve the wanted entries, and intersect their intervals with the old ones."""
    check_n_jobs(n_jobs)
    square = old.others is None
    wanted = np.triu(wanted, 1) if square else wanted
    total = int(wanted.sum())
    lower, upper, couplings = old.lower.copy(), old.upper.copy(), dict(old.kept_couplings)

    def record(chunk: Chunk) -> None:
        i, j = chunk.entries.T
        if couplings or chunk.couplings:
            for k in np.flatnonzero(chunk.upper <= upper[i, j]).tolist():
                entry = (int(i[k]), int(j[k]))
                if k in chunk.couplings:
                    couplings[entry] = chunk.couplings[k]
                elif chunk.upper[k] < upper[entry]:
                    couplings.pop(entry, None)
        upper[i, j] = np.minimum(upper[i, j], chunk.upper)
        lower[i, j] = np.maximum(lower[i, j], chunk.lower).clip(max=upper[i, j])
        if square:
            lower[j, i], upper[j, i] = lower[i, j], upper[i, j]
        wanted[i, j] = False

    log = None
    if checkpoint is not None:
        log = Checkpoint(as_path(checkpoint, "checkpoint"), old.trees, old.others, settings)
        for chunk in log.resume():
            record(chunk)
    schedule = Schedule(old.trees, old.others or old.trees, in_bands(wanted), settings)
    with (
        Bar(total, total - schedule.remaining, "pair", flag(progress, "progress")) as bar,
        contextlib.closing(schedule.run(n_jobs)) as chunks,
    ):
        for chunk in chunks:
            if log and len(chunk.entries):
                try:
                    log.append(chunk)
                except InputError as error:  # a full disk must not cost the work that is done
                    warn(f"{error}. Going on without it", RuntimeWarning)
                    log = None
            record(chunk)
            bar.advance(len(chunk.entries))

    matrix = DistanceMatrix(*old.collections, lower, upper, settings, couplings)
    inexact, pairs = matrix.pair_counts()
    if inexact:
        remedy = "to narrow them, use " + option("method", "exact", python=".refine")
        remedy += advice(" with a longer `time_limit=...`")
        why = METHODS[settings.method].why_open
        warn_of_interval(
            f"{inexact:,} of {pairs:,} pairs are proven intervals and not exact distances; "
            + (why or remedy)
        )
    return matrix
