"""The exact distance on every family and size: `python -m benchmarks.exact [SEEDS]`."""

import sys
import time
import warnings
from collections.abc import Iterator
from functools import partial
from statistics import median

import mtkit as mt
from mtkit.solvers.bottleneck.geometric import _augment
from mtkit.solvers.clock import Clock
from mtkit.solvers.exact.complete import packer
from mtkit.solvers.exact.local.decision import _advance

from . import workloads
from .measure import duration, in_fresh_process, print_table, seconds

Pair = tuple[mt.MergeTree, mt.MergeTree]


def solve(pair: Pair, time_limit: float = 10.0) -> mt.Result:
    """Return the distance, quietly."""
    with warnings.catch_warnings(action="ignore", category=mt.InexactWarning):
        return mt.distance(*pair, time_limit, progress=False)


def warm_up() -> None:
    """Load the solver's machine code, and wait for it on a new machine."""
    pair = workloads.trees("white", 3000, 0)
    for loop, call in (
        (_advance, partial(solve, pair, 1.5)),
        (_augment, partial(mt.bottleneck, *pair)),
    ):
        for _ in range(60):
            if loop.compiled is None:
                call()
    for _ in range(60):
        if not packer.is_ready(Clock(None)):
            time.sleep(1)


def with_coupling(pair: Pair) -> float:
    """Return the cost of the result's coupling, which is put together on first use."""
    return solve(pair).coupling.cost


def summary(results: list[mt.Result]) -> list[str]:
    """Return the cells for the count of exact results, the times and the widest interval."""
    times = [result.seconds for result in results]
    widest = max(result.upper / result.lower for result in results)
    exact = f"{sum(result.exact for result in results)}/{len(results)}"
    return [exact, duration(median(times)), duration(max(times)), f"{widest:.2f}"]


def families(seeds: int) -> None:
    """Print a table for 100 leaves, and one for 1,000 with a fifth as many seeds."""
    columns = ["Exact", "Median", "Slowest", "Widest upper / lower"]
    small = {
        family: [solve(workloads.trees(family, 100, seed)) for seed in range(seeds)]
        for family in workloads.FAMILIES
    }
    small["all"] = [result for results in small.values() for result in results]
    print_table(
        ["100 leaves", *columns, "Over 1 s"],
        ([f, *summary(rs), sum(r.seconds > 1 for r in rs)] for f, rs in small.items()),
    )

    def row(family: str) -> list[str]:
        results = [solve(workloads.trees(family, 1000, s)) for s in range(max(seeds // 5, 1))]
        growth = median(r.seconds for r in results) / median(r.seconds for r in small[family])
        fresh = in_fresh_process(solve, workloads.trees, family, 1000, 0)
        return [family, *summary(results), f"×{growth:.0f}", f"{fresh.megabytes:.0f} MB"]

    print_table(["1,000 leaves", *columns, "From 100", "Peak memory"], map(row, workloads.FAMILIES))


def large() -> Iterator[list[str]]:
    """Yield rows for large unrelated trees, coupling included."""
    for family in ("gauss", "walk"):
        pairs = [workloads.trees(family, 100_000, seed) for seed in range(5)]
        times = [seconds(with_coupling, pair) for pair in pairs]
        tenth = [seconds(with_coupling, workloads.trees(family, 10_000, seed)) for seed in range(5)]
        exact = sum(solve(pair).exact for pair in pairs)
        fresh = in_fresh_process(with_coupling, workloads.trees, family, 100_000, 0)
        cells = [f"{exact}/5", duration(median(times)), duration(max(times))]
        yield [family, *cells, f"×{median(times) / median(tenth):.1f}", f"{fresh.megabytes:.0f} MB"]


def noisy() -> Iterator[list[str]]:
    """Yield rows for inputs with very many long branches."""
    cases = [(family, 400, 4) for family in workloads.OSCILLATING]
    cases += [(family, 10_000, 3) for family in (*workloads.NEAR_COPIES, "field")]
    cases += [(family, 10_000, 1) for family in workloads.FEATURELESS]
    cases += [(family, 100_000, 2) for family in workloads.NEAR_COPIES]
    for family, leaves, seeds in cases:
        results = [solve(workloads.trees(family, leaves, seed)) for seed in range(seeds)]
        yield [f"{family}, {leaves:,}", *summary(results)]


def largest() -> Iterator[list[str]]:
    """Yield rows for a million leaves."""
    for family, leaves, limit in (
        ("white", 10**6, 0.1),
        ("white", 10**6, 10),
        ("walk-noise", 10**6, 10),
    ):
        result = solve(workloads.trees(family, leaves, 0), limit)
        fresh = in_fresh_process(
            partial(solve, time_limit=limit), workloads.trees, family, leaves, 0
        )
        cells = [duration(limit), duration(fresh.seconds), f"{result.upper / result.lower:.2f}"]
        yield [f"{family}, {leaves:,}", *cells, f"{fresh.megabytes:.0f} MB"]


def main(seeds: int = 50) -> None:
    """Print the tables."""
    warm_up()
    families(seeds)
    columns = ["Exact", "Median", "Slowest", "From 10,000", "Peak memory"]
    print_table(["100,000 leaves, with the coupling", *columns], large())
    print_table(
        ["Family and leaves", "Exact", "Median", "Slowest", "Widest upper / lower"], noisy()
    )
    columns = ["Time limit", "Returned after", "Upper / lower", "Peak memory, trees included"]
    print_table(["Family and leaves", *columns], largest())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
