"""The bottleneck distance beside Hera's: `python -m benchmarks.bottleneck`."""

import math

import mtkit as mt

from . import workloads
from .measure import best_of, duration, in_fresh_process, print_table, seconds


def ours(pair: tuple[mt.MergeTree, mt.MergeTree]) -> float:
    """Return the bottleneck distance of a pair."""
    return mt.bottleneck(*pair)


def measure(family: str) -> list[str]:
    """Return the cells of one row."""
    from gudhi.hera import bottleneck_distance

    pair = workloads.trees(family, 10_000, 0)
    values: list[float] = []
    hera = seconds(lambda: values.append(bottleneck_distance(*(t.diagram() for t in pair), 0)))
    if not math.isclose(values[0], ours(pair)):
        raise AssertionError(f"{family}: Hera gives {values[0]}, and mtkit {ours(pair)}")
    time, larger = best_of(ours, pair), best_of(ours, workloads.trees(family, 100_000, 0))
    fresh = in_fresh_process(ours, workloads.trees, family, 10_000, 0)
    cells = [duration(time), duration(hera), f"{time / hera:.3f}", f"×{larger / time:.0f}"]
    return [family, *cells, f"{fresh.megabytes:.0f} MB"]


def main() -> None:
    """Print the table."""
    columns = ["Time", "Hera", "Ours / Hera", "At 100,000", "Peak memory"]
    print_table(["`bottleneck`, 10,000 leaves", *columns], map(measure, ("walk", "field", "white")))


if __name__ == "__main__":
    main()
