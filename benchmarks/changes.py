"""Changes and catalogues: `python -m benchmarks.changes`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

import mtkit as mt

from .measure import best_of, duration, print_table

PEAKS = {"kind": "image", "superlevel": True}
WORK: dict[str, Callable[..., Any]] = {
    "`changes`": lambda a, b: mt.changes(a, b, **PEAKS),
    "`changes`, `min_size=8`": lambda a, b: mt.changes(a, b, 8, **PEAKS),
    "`prune` by size, and the catalogue": lambda a, _: mt.prune(a, min_size=8, **PEAKS).to_frame(),
}


def images(side: int, width: float) -> tuple[np.ndarray, np.ndarray]:
    """Return noise that is smoothed over some width, and a copy that is disturbed by a tenth."""
    a, b = gaussian_filter(np.random.default_rng(0).normal(size=(2, side, side)), (0, width, width))
    return a, a + b / 10


def row(name: str) -> list[str]:
    """Time one kind of work on smooth images and on white noise, at two sizes."""
    cells = [name]
    for width in (4, 0):
        small, large = (best_of(WORK[name], *images(side, width)) for side in (1024, 2048))
        cells += [duration(small), f"×{large / small:.1f}"]
    return cells


def main() -> None:
    """Print the table."""
    header = ["1024 × 1024", "Smooth", "At 4 times the size", "White noise", "At 4 times the size"]
    print_table(header, map(row, WORK))


if __name__ == "__main__":
    main()
