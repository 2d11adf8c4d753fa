"""Public data that mtkit does not ship: `python -m benchmarks.published FOLDER`.

The folder holds either or both of these files; docs/performance.md says where the data is from.

- flow-trees.json: a list of objects with `name`, `distance`, `sweepline_seconds`, and `trees`,
  which are two objects with `parent` and `height`.
- tecator.npz: `curves`, one a row.
"""

import itertools
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

import mtkit as mt

from .measure import duration, print_table, seconds


def rows(folder: Path) -> Iterator[list[str]]:
    """Yield a row for each data set in the folder."""
    flow, tecator = folder / "flow-trees.json", folder / "tecator.npz"
    for case in json.loads(flow.read_text()) if flow.exists() else []:
        pairs = [[mt.MergeTree(t["parent"], t["height"]) for t in case["trees"]] for _ in range(9)]
        ours, theirs = median(seconds(mt.distance, *p) for p in pairs), case["sweepline_seconds"]
        if mt.distance(*pairs[0]).upper != case["distance"]:
            raise AssertionError(f"{case['name']}: not the published distance")
        yield [case["name"], duration(ours), duration(theirs), f"{ours / theirs:.3f}"]
    if tecator.exists():
        pairs = list(itertools.combinations(map(mt.from_array, np.load(tecator)["curves"]), 2))
        time = seconds(lambda: [mt.distance(*pair) for pair in pairs])
        yield [f"tecator, {len(pairs):,} pairs", duration(time), "–", "–"]


def main(folder: str) -> None:
    """Print the table."""
    print_table(["Data", "Time", "C++ sweepline", "Ours / sweepline"], rows(Path(folder)))


if __name__ == "__main__":
    main(sys.argv[1])
