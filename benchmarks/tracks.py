"""Tracks, beside trackpy's: `python -m benchmarks.tracks`."""

import itertools
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import trackpy
from scipy.ndimage import gaussian_filter, uniform_filter
from scipy.spatial import KDTree

import mtkit as mt

from .measure import duration, print_table, seconds

SEEDS = range(1000, 1005)
SIDE, FRAMES, WIDTH, NOISE = 256, 20, 2.0, 0.02
DIAMETER = 5
ON_SPOT = 2.0  # cells from a true spot, within which a feature counts as that spot


class Scene(NamedTuple):
    """How some spots move, and what both programs are told of that."""

    name: str
    count: int
    speed: float  # of a straight course
    jitter: float  # of a random walk
    near: float
    blinking: float = 0.0  # the share of the frames in which a spot is dark
    memory: int = 0


SCENES = (
    Scene("sparse", 40, 0, 1.0, 5),
    Scene("crowded", 400, 0, 1.5, 6),
    Scene("blinking", 100, 0, 1.0, 6, 0.15, 3),
    Scene("crossing", 150, 3.0, 0.3, 12),
)


def filmed(scene: Scene, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Return images of spots, and the place of each in each; NaN if it is dark or outside."""
    rng, shape = np.random.default_rng(seed), (FRAMES, scene.count)
    steps = rng.normal(0, scene.speed, (scene.count, 2)) + rng.normal(0, scene.jitter, (*shape, 2))
    places = rng.uniform(0, SIDE, (scene.count, 2)) + steps.cumsum(axis=0)
    heights = rng.uniform(0.7, 1.3, scene.count) * rng.normal(1, 0.05, shape)
    heights *= rng.random(shape) >= scene.blinking
    profile = np.exp(-((np.arange(SIDE) - places[..., None]) ** 2) / (2 * WIDTH**2))
    images = (heights[..., None] * profile[:, :, 0]).transpose(0, 2, 1) @ profile[:, :, 1]
    places[(heights == 0) | ((places < 0) | (places > SIDE - 1)).any(axis=2)] = np.nan
    return images + rng.normal(0, NOISE, images.shape), places


def ours(images: np.ndarray, scene: Scene) -> pd.DataFrame:
    """Return mtkit's tracks, from the images on."""
    # The band-pass filter that trackpy applies by itself.
    filtered = gaussian_filter(images, (0, 1, 1)) - uniform_filter(images, (1, DIAMETER, DIAMETER))
    trees = [mt.from_array(x, True, mask=x < 0.02) for x in filtered]
    table = mt.track(trees, scene.near, False, memory=scene.memory)
    return table.rename(columns={"centroid_row": "y", "centroid_column": "x"})


def theirs(images: np.ndarray, scene: Scene) -> pd.DataFrame:
    """Return trackpy's tracks, with the settings that did best of those that were tried."""
    spots = trackpy.batch(
        images, DIAMETER, separation=3, minmass=0.3, processes=1, characterize=False
    )
    adaptive = {"adaptive_stop": 1.0, "adaptive_step": 0.9}  # or it gives up on a crowd
    linker = trackpy.predict.NearestVelocityPredict() if scene.speed else trackpy
    table = linker.link_df(spots, scene.near, memory=scene.memory, **adaptive)
    return table.rename(columns={"particle": "track"})


def scored(table: pd.DataFrame, places: np.ndarray, memory: int) -> tuple[list[int], np.ndarray]:
    """Return the counts of true, found, wrong and made links; and each spot's error in place.

    Every spot counts, also one that another hides. A feature stands for the nearest spot.
    """
    who, errors = np.full(len(table), -1), np.full(places.shape[:2], np.nan)
    for frame, rows in table.reset_index(drop=True).groupby("frame"):
        apart, spot = KDTree(np.nan_to_num(places[frame], nan=-1e6)).query(rows[["y", "x"]])
        who[rows.index] = np.where(apart <= ON_SPOT, spot, -1)
        np.fmin.at(errors[frame], spot[apart <= ON_SPOT], apart[apart <= ON_SPOT])
    true = {
        (spot, *pair)
        for spot, is_lit in enumerate(~np.isnan(places[..., 0].T))
        for pair in itertools.pairwise(np.flatnonzero(is_lit).tolist())
        if pair[1] - pair[0] <= 1 + memory
    }
    order = np.lexsort((table["frame"], table["track"]))
    rows = np.column_stack([table["track"], table["frame"], who])[order].tolist()
    made = [(a, b) for a, b in itertools.pairwise(rows) if a[0] == b[0]]
    found = {(a[2], a[1], b[1]) for a, b in made if a[2] == b[2]} & true
    wrong = sum(a[2] != b[2] and min(a[2], b[2]) >= 0 for a, b in made)
    return [len(true), len(found), wrong, len(made)], errors


def scene_rows(scene: Scene) -> Iterator[list[str]]:
    """Yield a row for each program. Positions are compared on the spots that both find."""
    films, results = [filmed(scene, seed) for seed in SEEDS], {}
    for name, program in (("mtkit", ours), ("trackpy", theirs)):
        program(films[0][0][:3], scene)  # loads the loops
        started = time.perf_counter()
        tables = [program(images, scene) for images, _ in films]
        took = (time.perf_counter() - started) / len(films)
        scores = [scored(t, film[1], scene.memory) for t, film in zip(tables, films, strict=True)]
        counts, errors = map(np.array, zip(*scores, strict=True))
        results[name] = counts.sum(axis=0), errors, took
    both = ~np.isnan(sum(errors for _, errors, _ in results.values()))
    for name, ((true, found, wrong, made), errors, took) in results.items():
        shares = f"{found / true:.1%}", f"{wrong / made:.2%}"
        yield [
            scene.name,
            name,
            *shares,
            f"{np.sqrt(np.mean(errors[both] ** 2)):.3f}",
            duration(took),
        ]


def speed_row(frames: int, side: int) -> list[str]:
    """Time the tracking of a smooth field that changes slowly, given its trees."""
    noise = np.random.default_rng(0).normal(size=(frames, side, side))
    trees = [mt.from_array(x) for x in gaussian_filter(noise, (3, 2, 2), mode="wrap")]
    leaves = round(float(np.mean([tree.n_leaves for tree in trees])))
    return [f"{frames} frames of {leaves:,} leaves", duration(seconds(mt.track, trees, 4, False))]


def main() -> None:
    """Print the tables."""
    trackpy.quiet()
    header = ["Spots", "", "True links found", "Wrong links", "Error in place", "Time"]
    print_table(header, (row for scene in SCENES for row in scene_rows(scene)))
    print_table(["`track`", "Time"], [speed_row(100, 260), speed_row(10, 1400)])


if __name__ == "__main__":
    main()
