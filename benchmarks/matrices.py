"""Matrices on one process and on two, and `nearest`: `python -m benchmarks.matrices`."""

import math
import multiprocessing
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

import mtkit as mt

from . import workloads
from .measure import best_of, duration, in_fresh_process, print_table, seconds

# Two processes are judged on jobs that take one process about this long.
LONG_SECONDS = 12.0


def four_leaves(count: int) -> list[mt.MergeTree]:
    """Return the trees of signals with four minima."""
    rng = np.random.default_rng(0)
    return [mt.from_array(rng.random(7) + np.arange(7) % 2) for _ in range(count)]


def family(name: str, leaves: int, count: int) -> list[mt.MergeTree]:
    """Return independent trees of a workload."""
    return [workloads.trees(name, leaves, seed)[0] for seed in range(count)]


def matrix(n_jobs: int, trees: list[mt.MergeTree]) -> None:
    """Compute the square matrix."""
    with warnings.catch_warnings(action="ignore", category=mt.InexactWarning):
        mt.pairwise(trees, n_jobs=n_jobs, progress=False)


def first_matrix(n_jobs: int, trees: list[mt.MergeTree]) -> None:
    """Compute it, and stop the workers, so that the process that measures can end."""
    matrix(n_jobs, trees)
    if multiprocessing.active_children():
        from joblib.externals.loky import get_reusable_executor

        get_reusable_executor(reuse=True).shutdown(kill_workers=True)


def long_job(make: Callable[[int], list[mt.MergeTree]]) -> int:
    """Return how many trees keep one process busy for `LONG_SECONDS`, on this machine."""
    count = 3
    matrix(1, make(count))
    while (spent := seconds(matrix, 1, make(count))) < 1.5:
        count += count // 2
    return math.ceil(count * math.sqrt(LONG_SECONDS / spent))


def matrix_row(
    name: str, make: Callable[[int], list[mt.MergeTree]], count: int | None
) -> list[str]:
    """Time a first call in a new process, so that starting the workers is counted."""
    count = count or long_job(make)
    one, two = (in_fresh_process(partial(first_matrix, n), make, count).seconds for n in (1, 2))
    pairs = count * (count - 1) // 2
    return [name, f"{pairs:,}", duration(one), duration(two), f"{one / two:.2f}"]


def nearest_row(name: str, trees: list[mt.MergeTree]) -> list[str]:
    """Compare `nearest` with computing the whole row of distances."""
    query, *rest = trees
    search = partial(mt.nearest, query, rest, 3, progress=False)
    whole = best_of(partial(mt.pairwise, [query], rest, progress=False))
    return [name, f"{search().n_solved} of {len(rest)}", duration(best_of(search)), duration(whole)]


def main() -> None:
    """Print the tables."""
    jobs = [
        ("small job, 4 leaves", four_leaves, 10),
        ("215 trees, 4 leaves", four_leaves, 215),
        ("long job, 4 leaves", four_leaves, None),
        ("long job, `walk` with 100 leaves", partial(family, "walk", 100), None),
        ("long job, `gauss` with 1,000 leaves", partial(family, "gauss", 1000), None),
    ]
    header = ["`pairwise`", "Pairs", "`n_jobs=1`", "`n_jobs=2`", "Speed-up"]
    print_table(header, (matrix_row(*job) for job in jobs))
    trees = [mt.prune(tree, leaves=30) for tree in family("walk", 300, 79)]
    each = best_of(matrix, 1, trees, repeats=8, budget=20) / math.comb(len(trees), 2)
    print_table(["`pairwise`, warm", "Each pair"], [["79 × `walk`, 30 leaves", duration(each)]])
    searches = [
        ("rows of the terrain", [mt.from_array(row) for row in mt.datasets.terrain()]),
        ("`walk` with 100 leaves", family("walk", 100, 301)),
        ("`gauss` with 100 leaves", family("gauss", 100, 301)),
    ]
    header = ["`nearest`, k = 3", "Solved", "Time", "All distances"]
    print_table(header, (nearest_row(*search) for search in searches))


if __name__ == "__main__":
    main()
