"""Centres: `python -m benchmarks.series`."""

import time
import warnings

import numpy as np

import mtkit as mt

from . import workloads
from .measure import duration, print_table

SEEDS = 1000, 2000, 3000


def unrelated(family: str, leaves: int, count: int, seed: int) -> list[mt.MergeTree]:
    """Return independent trees of a workload."""
    return [workloads.trees(family, leaves, seed + k)[0] for k in range(count)]


def disturbed(family: str, leaves: int, count: int, seed: int, noise: float) -> list[mt.MergeTree]:
    """Return the trees of one sample of a workload, each with its own noise."""
    kind, sample, _ = workloads.make(family, leaves, seed)
    rng, trees = np.random.default_rng(seed + 1), []
    for k in range(count):
        smooth = family == "field"
        extra = workloads.make(family, leaves, seed + 1 + k)[1] if smooth else None
        data = sample + noise * (rng.normal(size=sample.shape) if extra is None else extra)
        trees.append(mt.from_points(data) if kind == "points" else mt.from_array(data))
    return trees


def centre_row(family: str, leaves: int, count: int, noise: float | None) -> list[str]:
    """Return the radius over its lower bound, which is at most half the diameter, and the time."""
    ratios, times = [], []
    for seed in SEEDS:
        shape = family, leaves, count, seed
        trees = unrelated(*shape) if noise is None else disturbed(*shape, noise)
        started = time.perf_counter()
        with warnings.catch_warnings(action="ignore", category=mt.InexactWarning):
            found = mt.centre(trees, progress=False)
        times.append(time.perf_counter() - started)
        ratios.append(found.upper / found.lower)
    name = f"{count:,} × `{family}`, {leaves:,} leaves" + (f", noise {noise}" if noise else "")
    return [name, f"{np.mean(ratios):.3f}", f"{max(ratios):.3f}", duration(float(np.median(times)))]


def main() -> None:
    """Print the tables."""
    mt.distance(*workloads.trees("field-step", 3000, 0), None, progress=False)  # loads the loops
    ensembles = [
        *((family, 50, 12, None) for family in ("gauss", "walk", "field", "white")),
        ("walk", 50, 500, None),
        ("gauss", 100, 12, 0.05),
        ("walk", 300, 12, 0.3),
        ("field", 3000, 8, 0.05),
    ]
    header = ["`centre`", "upper / lower, mean", "worst", "Median time"]
    print_table(header, (centre_row(*ensemble) for ensemble in ensembles))


if __name__ == "__main__":
    main()
