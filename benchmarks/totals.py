"""The distances that add changes up: `python -m benchmarks.totals`."""

import warnings
from collections.abc import Iterator

import numpy as np
from sklearn.datasets import load_digits

import mtkit as mt

from . import workloads
from .measure import best_of, duration, print_table

FAMILIES = ("walk", "walk-noise", "field", "field-step", "gauss", "white")
METHODS = ("exact", "bottleneck", "total", "wasserstein")


def speed_row(family: str) -> list[str]:
    """Return how wide the total distance's interval is, and how long both distances take."""
    cells = [f"`{family}`"]
    for leaves, seeds in ((30, 9), (200, 3), (30_000, 1)):
        pairs = [workloads.trees(family, leaves, 1000 + k) for k in range(seeds)]
        results = [mt.total_distance(*pair, progress=False) for pair in pairs]
        ratio, seconds = np.median([(r.upper / r.lower, r.seconds) for r in results], axis=0)
        cells.append(f"{ratio:.3g} in {duration(seconds)}")
    return [*cells, duration(best_of(mt.wasserstein, *workloads.trees(family, 10_000, 1000)))]


def labelled_sets() -> Iterator[tuple[str, list[mt.MergeTree], np.ndarray]]:
    """Yield some trees with a class for each."""
    from skimage import data

    digits = load_digits()
    trees = [mt.from_array(image, superlevel=True) for image in digits.images[:150]]
    yield "150 handwritten digits", trees, digits.target[:150]
    textures = [data.brick(), data.grass(), data.gravel()]
    tiles = [
        image[r : r + 32, c : c + 32]
        for image in textures
        for r in range(0, 480, 96)
        for c in range(0, 480, 120)
    ]
    trees = [mt.prune(mt.from_array((x - x.mean()) / x.std()), leaves=30) for x in tiles]
    yield "60 tiles of three textures, each standardised", trees, np.repeat(range(3), 20)
    # Four clusters on a line, with the same gaps in another order.
    rng, gaps = np.random.default_rng(0), np.array([[2, 3, 4], [2, 4, 3]] * 15)
    clouds = np.cumsum(np.c_[np.zeros(30), gaps + rng.normal(0, 0.1, gaps.shape)], axis=1)
    yield "30 dendrograms of two shapes", [mt.from_points(x[:, None]) for x in clouds], gaps[:, 1]


def accuracy_row(name: str, trees: list[mt.MergeTree], classes: np.ndarray) -> list[str]:
    """Return the share of the trees whose nearest other has their class, for each method."""
    cells = [name]
    for method in METHODS:
        distances = mt.pairwise(
            trees, n_jobs=2, method=method, time_limit=0.3, progress=False
        ).upper
        distances = distances + np.diag(np.full(len(trees), np.inf))
        is_nearest = distances == distances.min(axis=1, keepdims=True)  # ties share the vote
        shares = (is_nearest & (classes == classes[:, None])).sum(axis=1) / is_nearest.sum(axis=1)
        cells.append(f"{shares.mean():.2f}")
    return cells


def main() -> None:
    """Print the tables."""
    warnings.simplefilter("ignore", mt.InexactWarning)
    mt.total_distance(*workloads.trees("white", 200, 0), progress=False)  # loads the loops
    header = ["", "30 leaves", "200 leaves", "30,000 leaves", "`wasserstein`, 10,000 leaves"]
    print_table(header, map(speed_row, FAMILIES))
    header = ["Nearest neighbour", "Interleaving", "Bottleneck", "Total", "Wasserstein"]
    print_table(header, (accuracy_row(*one) for one in labelled_sets()))


if __name__ == "__main__":
    main()
