"""Both of the paper's bounds at 15 leaves: `python -m benchmarks.bounds`."""

from functools import partial
from statistics import median
from unittest import mock

import mtkit as mt
from mtkit.solvers.bounds import program, table

from . import workloads
from .measure import duration, in_fresh_process, print_table, seconds

SEEDS = range(11)


def both_bounds(pair: tuple[mt.MergeTree, mt.MergeTree]) -> mt.Result:
    """Return the bounds with the default pruning to 15 leaves."""
    return mt.bounds(*pair, progress=False)


def measure(family: str) -> list[str]:
    """Return the cells of one row."""
    pairs, larger = ([workloads.trees(family, n, seed) for seed in SEEDS] for n in (15, 150))
    times = [seconds(both_bounds, pair) for pair in pairs]
    exact = median(seconds(partial(mt.distance, *pair, progress=False)) for pair in pairs)
    slowest = SEEDS[times.index(max(times))]
    fresh = in_fresh_process(both_bounds, workloads.trees, family, 15, slowest)
    growth = median(seconds(both_bounds, pair) for pair in larger) / median(times)
    cells = [duration(value) for value in (median(times), max(times), exact)]
    ratio = median(times) / exact
    return [family, *cells, f"{ratio:.1f}", f"{fresh.megabytes:.0f} MB", f"×{growth:.1f}"]


def share_for_mip(family: str) -> list[str]:
    """Return how many programs there are, how many reach python-mip, and the cost of `mip_only`."""
    pairs = [workloads.trees(family, 15, seed) for seed in SEEDS]
    with (
        mock.patch.object(table, "solve", wraps=program.solve) as every,
        mock.patch.object(program, "solve_by_mip", wraps=program.solve_by_mip) as sent,
    ):
        for pair in pairs:
            both_bounds(pair)
    counts = [f"{every.call_count:,}", f"{sent.call_count:,}"]
    forced = partial(mt.bounds, mip_only=True, progress=False)
    time = duration(median(seconds(forced, *pair) for pair in pairs))
    return [family, *counts, f"{sent.call_count / every.call_count:.1%}", time]


def main() -> None:
    """Print the tables, over 11 seeds for each family."""
    header = ["`bounds`, 15 leaves", "Median", "Slowest", "`distance`", "`bounds` / `distance`"]
    print_table([*header, "Peak memory", "150 leaves, pruned"], map(measure, workloads.FAMILIES))
    header = ["`bounds`, 15 leaves", "Programs", "To python-mip", "Share", "Median with `mip_only`"]
    print_table(header, map(share_for_mip, workloads.FAMILIES))


if __name__ == "__main__":
    main()
