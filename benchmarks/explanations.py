"""Reasons and matches: `python -m benchmarks.explanations`."""

import time

import numpy as np
from scipy import ndimage
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import mtkit as mt

from . import real_pairs, workloads
from .exact import solve, warm_up
from .measure import duration, print_table, seconds

SEEDS = range(100, 105)
DEEP = 0.5  # standard deviations of a field


def real_table() -> None:
    """Print the size of the reasons of the real pairs, and the times of what explains them."""
    rows = []
    for title, names in (("Images and signals", real_pairs.IMAGES), ("Clouds", real_pairs.CLOUDS)):
        results = [solve(real_pairs.trees(name)) for name in names]
        matching = [seconds(mt.match, result) for result in results]
        reasoning = [seconds(getattr, result, "reason") for result in results]
        sizes = [sum(map(len, result.reason.leaves)) for result in results]
        verdicts = []
        for result in (result for result in results if result.exact):
            started = time.perf_counter()
            verdicts.append((result.reason.verify(), time.perf_counter() - started))
        confirmed = [took for verdict, took in verdicts if verdict]
        rows.append(
            [
                title,
                f"{np.median(sizes):g} (up to {max(sizes):,})",
                f"{sum(result.reason.minimal for result in results)} of {len(results)}",
                _spread(reasoning),
                f"{len(confirmed)} of {len(verdicts)}",
                _spread(confirmed),
                _spread(matching),
            ]
        )
    header = ["", "Leaves in the reason", "Minimal", "`reason`", "Confirmed", "`verify`", "`match`"]
    print_table(header, rows)


def _spread(times: list[float]) -> str:
    return f"{duration(float(np.median(times)))} (up to {duration(max(times))})"


def found_again(seed: int, side: int, turned: bool) -> list[float]:
    """Return the leaves, and the share of deep valleys that three methods pair with themselves."""
    rng = np.random.default_rng(seed)
    f, change = (ndimage.gaussian_filter(rng.normal(size=(side, side)), 3) for _ in "fg")
    f, turn = f / f.std(), np.rot90 if turned else np.asarray
    first, second = mt.from_array(f), mt.from_array(turn(f + 0.05 * change / change.std()))
    was = turn(np.arange(f.size).reshape(f.shape)).ravel()[second.source]
    was_at = np.column_stack(np.divmod(was, side))
    bars = [tree.diagram().clip(max=9) for tree in (first, second)]
    bare = [mt.MergeTree(tree.parent, tree.height) for tree in (first, second)]
    shares = [float(first.n_leaves)]
    for a, b in (
        mt.match(first, second, progress=False).pairs.T,
        mt.match(*bare, progress=False).pairs.T,
        linear_sum_assignment(cdist(*bars, "sqeuclidean")),
    ):
        right = np.abs(first.position[a] - was_at[b]).max(axis=1) <= 3
        shares.append(
            (right & (first.persistence[a] > DEEP)).sum() / (first.persistence > DEEP).sum()
        )
    return shares


def main() -> None:
    """Print the tables."""
    warm_up()
    rows = []
    for side, turned in ((500, False), (200, True), (500, True)):
        leaves, *shares = np.mean([found_again(seed, side, turned) for seed in SEEDS], axis=0)
        title = f"{'Turned' if turned else 'In place'}, {leaves:,.0f} leaves"
        rows.append([title, *(f"{share:.0%}" for share in shares)])
    print_table(["Field", "`match`", "`match` on bare trees", "Births and deaths"], rows)
    real_table()
    pairs = {family: workloads.trees(family, 300_000, 0) for family in ("gauss", "walk")}
    times = [duration(seconds(mt.match, solve(pair))) for pair in pairs.values()]
    print_table(["300,000 leaves", *pairs], [["`match`", *times]])


if __name__ == "__main__":
    main()
