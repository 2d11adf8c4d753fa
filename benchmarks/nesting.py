"""How far the bottleneck distance falls short on real data: `python -m benchmarks.nesting`."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

import mtkit as mt

from . import real_pairs
from .measure import print_table

PAIRS = 30
Pairs = list[tuple[mt.MergeTree, mt.MergeTree]]


def peaks(values: np.ndarray) -> mt.MergeTree:
    """Return the tree of peaks."""
    return mt.from_array(values, superlevel=True)


def tiles(images: tuple[np.ndarray, ...], side: int) -> Pairs:
    """Return the trees of the same square in each image, at random places."""
    corners = np.random.default_rng(0).integers(np.subtract(images[0].shape, side), size=(PAIRS, 2))
    return [tuple(peaks(a[r : r + side, c : c + side]) for a in images) for r, c in corners]


def kinds() -> Iterator[tuple[str, Pairs]]:
    """Yield each kind of comparison with its pairs of trees."""
    from sklearn.datasets import load_digits

    digits = map(mt.from_array, load_digits().images[: PAIRS + 1])
    yield "two handwritten digits, 8 × 8", list(pairwise(digits))
    stretches = mt.datasets.eeg().reshape(-1, 100)[: PAIRS + 1]
    yield "two stretches of an EEG", list(pairwise(map(peaks, stretches)))
    noisy = tiles(real_pairs._images("terrain", "noise", [3]), 128)
    yield "two tiles of terrain", [(a[0], b[0]) for a, b in pairwise([*noisy, noisy[0]])]
    yield "a tile of terrain, and a noisy copy", noisy
    for name, what in (
        ("camera jpeg 75", "a photograph, and its JPEG"),
        ("motorcycle stereo", "the two views of a stereo pair"),
    ):
        source, action, *numbers = name.split()
        yield (
            f"a tile of {what}",
            tiles(real_pairs._images(source, action, list(map(float, numbers))), 256),
        )
    for name in ("wine", "breast_cancer"):
        pairs = [real_pairs.trees(f"{name} resampled {seed}") for seed in range(PAIRS)]
        yield f"two 90% samples of the {name.replace('_', ' ')} data", pairs


def row(name: str, pairs: Pairs) -> list[str]:
    """Return the cells of one row. An interval counts by its lower end."""
    results = [mt.distance(*pair, progress=False) for pair in pairs]
    ratios = np.array([r.lower / mt.bottleneck(r.first, r.second) for r in results])
    leaves = np.median([first.n_leaves for first, _ in pairs])
    exact, equal = sum(r.exact for r in results), np.isclose(ratios, 1).sum()
    return [
        name,
        f"{leaves:,.0f}",
        f"{exact}",
        f"{equal}",
        f"{np.median(ratios):.2f}",
        f"{ratios.max():.2f}",
    ]


def main() -> None:
    """Print the table of docs/bottleneck.md."""
    header = [f"{PAIRS} pairs of", "Leaves", "Exact", "Equal", "Median ratio", "Largest ratio"]
    print_table(header, (row(*kind) for kind in kinds()))


if __name__ == "__main__":
    main()
