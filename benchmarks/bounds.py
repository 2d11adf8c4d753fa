"""Both of the paper's bounds at 15 leaves: `python -m benchmarks.bounds`."""

from functools import partial
from statistics import median

import mtkit as mt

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


def main() -> None:
    """Print the table, over 11 seeds for each family."""
    header = ["`bounds`, 15 leaves", "Median", "Slowest", "`distance`", "`bounds` / `distance`"]
    print_table([*header, "Peak memory", "150 leaves, pruned"], map(measure, workloads.FAMILIES))


if __name__ == "__main__":
    main()
