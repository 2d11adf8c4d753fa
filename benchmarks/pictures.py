"""How long a tree takes to find its regions, and a result or a widget to draw its data.

Run ``python -m benchmarks.pictures``.
"""

import statistics
import warnings
from collections.abc import Iterator

import numpy as np
from scipy.ndimage import gaussian_filter

import mtkit as mt
from benchmarks.measure import duration, print_table, seconds
from mtkit.plot import render
from mtkit.plot.comparisons.match import comparison_figure

# Each gives a tree of some 30,000 leaves.
SHAPES = {"signal": (167_000,), "image": (760, 760), "volume": (115, 115, 115)}


def _row(name: str, shape: tuple[int, ...]) -> Iterator[str]:
    rng = np.random.default_rng(0)
    field, change = (gaussian_filter(rng.normal(size=shape), 1.0) for _ in range(2))
    first, second = mt.from_array(field), mt.from_array(field + 0.001 * change)
    yield from (name, f"{first.n_leaves:,}", duration(seconds(mt.from_array, field)))
    yield duration(seconds(first.regions))

    result = mt.distance(first, second, progress=False)
    render.png(comparison_figure(result))  # finds the reason and the match, and loads the fonts
    yield duration(seconds(lambda: render.png(comparison_figure(result))))

    levels = np.quantile(field, [0.1, 0.3, 0.5, 0.7, 0.9]).tolist()
    for widget, trait, values in (
        (mt.PruningWidget(first), "leaves", (5, 50, 500, 5000, 20_000)),
        (mt.FiltrationWidget(first), "level", levels),
    ):
        yield duration(statistics.median(seconds(setattr, widget, trait, v) for v in values))
        if widget.error:
            raise RuntimeError(widget.error)
        widget.close()


def main() -> None:
    """Print the table. The widgets' columns are the medians of five redraws."""
    header = [
        "Data",
        "leaves",
        "from_array",
        "regions",
        "picture of a result",
        "PruningWidget",
        "FiltrationWidget",
    ]
    with warnings.catch_warnings(action="ignore", category=mt.InexactWarning):
        print_table(header, (list(_row(name, shape)) for name, shape in SHAPES.items()))


if __name__ == "__main__":
    main()
