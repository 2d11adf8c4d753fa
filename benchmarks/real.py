"""The exact distance on real images and clouds: `python -m benchmarks.real`."""

import mtkit as mt

from . import real_pairs
from .exact import solve, summary, warm_up
from .measure import duration, print_table


def table(title: str, names: tuple[str, ...]) -> None:
    """Print a row for each pair, and a summary."""
    results = []

    def row(name: str) -> list[str]:
        pair = real_pairs.trees(name)
        results.append(result := solve(pair))
        digits = next(
            (d for d in range(4, 9) if f"{result.lower:.{d}g}" != f"{result.upper:.{d}g}"), 4
        )
        found = f"{result.lower:.{digits}g}" + (
            "" if result.exact else f" to **{result.upper:.{digits}g}**"
        )
        leaves = " and ".join(f"{tree.n_leaves:,}" for tree in pair)
        return [name, leaves, f"{mt.bottleneck(*pair):.4g}", found, duration(result.seconds)]

    print_table([title, "Leaves", "Bottleneck", "Distance", "Time"], map(row, names))
    print_table(["Exact", "Median", "Slowest", "Widest upper / lower"], [summary(results)])


def main() -> None:
    """Print the tables."""
    warm_up()
    table("Images and signals", real_pairs.IMAGES)
    table("Clouds", real_pairs.CLOUDS)


if __name__ == "__main__":
    main()
