"""Centres and tracks: `python -m benchmarks.series`."""

import time
import warnings
from collections.abc import Iterator

import numpy as np
from scipy.ndimage import gaussian_filter

import mtkit as mt

from . import workloads
from .measure import duration, print_table, seconds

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


def moving_hills(seed: int, speed: float, jitter: float, wind: float) -> tuple[list, np.ndarray]:
    """Return the trees of 12 images of 70 hills that move, and each hill's place in each."""
    rng, side, count, frames = np.random.default_rng(seed), 200, 70, 12
    steps = rng.normal(wind, speed, (count, 2)) + rng.normal(0, jitter, (frames, count, 2))
    places = rng.uniform(-20, side + 20, (count, 2)) + steps.cumsum(axis=0)
    heights = rng.uniform(0.5, 2, count) * np.exp(rng.normal(0, 0.03, (frames, count)).cumsum(0))
    width = rng.uniform(2, 4, (count, 1, 1))
    profile = np.exp(-((np.arange(side) - places[..., None]) ** 2) / (2 * width**2))
    images = np.einsum("fk,fkr,fkc->frc", heights, profile[:, :, 0], profile[:, :, 1])
    images += rng.normal(0, 0.005, images.shape)
    return [mt.prune(mt.from_array(image, superlevel=True), 0.1) for image in images], places


def hills_by_track(trees: list, places: np.ndarray) -> Iterator[dict[int, int]]:
    """Yield for each frame the hill of each track that is plainly on one."""
    for frame, rows in mt.track(trees, near=15, progress=False).groupby("frame"):
        apart = np.linalg.norm(rows[["row", "column"]].to_numpy()[:, None] - places[frame], axis=2)
        plain = (apart.min(axis=1) <= 2) & ((apart <= 5).sum(axis=1) == 1)
        yield dict(zip(rows["track"][plain], apart.argmin(axis=1)[plain], strict=True))


def links_row(name: str, *motion: float) -> list[str]:
    """Return how many true links are found, and how many links are false."""
    true = right = made = 0
    for seed in range(1000, 1010):
        seen = list(hills_by_track(*moving_hills(seed, *motion)))
        for now, then in zip(seen, seen[1:], strict=False):  # noqa: RUF007
            same = [now[track] == then[track] for track in now.keys() & then.keys()]
            true += len({*now.values()} & {*then.values()})
            right, made = right + sum(same), made + len(same)
    return [name, f"{true:,}", f"{right / true:.1%}", f"{1 - right / made:.1%}"]


def speed_row(frames: int, side: int) -> list[str]:
    """Time the tracking of a smooth field that changes slowly."""
    noise = np.random.default_rng(0).normal(size=(frames, side, side))
    trees = [mt.from_array(x) for x in gaussian_filter(noise, (3, 2, 2), mode="wrap")]
    leaves = round(float(np.mean([tree.n_leaves for tree in trees])))
    return [f"{frames} frames of {leaves:,} leaves", duration(seconds(mt.track, trees, 4, False))]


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
    motions = [("straight", 4, 0, 0), ("at random", 0, 4, 0), ("in a common wind", 1, 0, 6)]
    header = ["`track`: hills that move", "True links", "Found", "False"]
    print_table(header, (links_row(*motion) for motion in motions))
    print_table(["`track`", "Time"], [speed_row(100, 260), speed_row(10, 1400)])


if __name__ == "__main__":
    main()
