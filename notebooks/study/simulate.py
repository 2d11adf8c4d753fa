"""Run the paper's simulation study, one row of a CSV file for each pair of point clouds.

Rows that the file already has are kept, so an interrupted run carries on where it stopped.
"""

import argparse
import bisect
import math
from pathlib import Path

import numpy as np
from tqdm import tqdm

import mtkit as mt
from mtkit.solvers.bounds.table import Table
from mtkit.solvers.clock import Clock

RESULTS = Path(__file__).with_name("results.csv")
SIZES = (*range(2, 16), 100, 101, 102)
PRUNED = 15
MESH = 1.0  # the paper names none; this is the one in its author's notebook
COLUMNS = "seed,leaves,pair,d,d_l,d_u,d_opt,estimate,d_l_u,d_lab,d_lab_default,prunings,optimal"
PATIENT = {"time_limit": None, "progress": False}


def sample(seed: int, leaves: int, pair: int) -> list[mt.MergeTree]:
    """Return the Rips trees of two normal clouds, each with its own random spread on each axis."""
    rng = np.random.default_rng([seed, leaves, pair])
    spreads = np.abs(rng.normal(3, 1, (2, 2)))
    return [mt.from_points(rng.normal(5, spread, (leaves, 2))) for spread in spreads]


def pruned_upper_bound(trees: list[mt.MergeTree]) -> float:
    """Return d_opt as the paper defines it, with one ε for both trees."""
    epsilon = max(mt.Pruning(tree, leaves=PRUNED).largest_removed for tree in trees)
    pruned = [mt.prune(tree, math.nextafter(epsilon, math.inf)) for tree in trees]
    return max(epsilon / 2, mt.bounds(*pruned, **PATIENT).upper)


def lower_program_with_u_terms(trees: list[mt.MergeTree]) -> float:
    """Return the value of the lower bound's programs if they also charge for deleted merges."""
    table = Table(*trees, "lower+u", "CBC", Clock(None))
    values = table.values.tolist()
    return values[bisect.bisect_left(values, True, key=lambda t: table.top_pair(t) is not None)]


def optimal_prunings(trees: list[mt.MergeTree]) -> list[bool]:
    """Return, for prunings of each tree to several sizes, whether C_ε costs the exact distance."""
    leaves = trees[0].n_leaves
    sizes = range(1, leaves) if leaves <= PRUNED else (1, 2, 5, PRUNED, 50)
    prunings = [mt.Pruning(tree, leaves=size) for tree in trees for size in sizes]
    return [p.coupling.cost == mt.distance(p.tree, p.pruned, **PATIENT).lower for p in prunings]


def row(seed: int, leaves: int, pair: int) -> list[float]:
    """Return the values of `COLUMNS` for one pair."""
    trees = sample(seed, leaves, pair)
    bounds = mt.bounds(*trees, PRUNED, **PATIENT)
    optimal = optimal_prunings(trees)
    return [
        *(seed, leaves, pair),
        mt.distance(*trees, **PATIENT).upper,
        bounds.lower,
        bounds.upper,
        bounds.upper if leaves <= PRUNED else pruned_upper_bound(trees),
        mt.estimate(*trees, PRUNED, **PATIENT),
        lower_program_with_u_terms(trees) if leaves <= PRUNED else math.nan,
        mt.labelled_distance(*trees, mesh=MESH),
        mt.labelled_distance(*trees),
        len(optimal),
        sum(optimal),
    ]


def finished_pairs(path: Path, seed: int) -> set[tuple[int, int]]:
    """Return the pairs that a file holds. Start it if it is new, and drop a half-written row."""
    saved = path.read_bytes() if path.exists() else b""
    if not saved:
        path.write_text(COLUMNS + "\n")
        return set()
    whole = saved[: saved.rfind(b"\n") + 1]
    lines = whole.decode(errors="replace").splitlines()
    rows = [line.split(",") for line in lines[1:]]
    if lines[:1] != [COLUMNS] or any(cells[0] != str(seed) for cells in rows):
        raise SystemExit(f"{path} is not this study with seed {seed}; choose another --output")
    if whole != saved:
        with path.open("r+b") as file:
            file.truncate(len(whole))
    return {(int(cells[1]), int(cells[2])) for cells in rows}


def main(arguments: list[str] | None = None) -> None:
    """Compute the rows that are missing."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=RESULTS, help="default: the saved results")
    parser.add_argument("--seed", type=int, default=0, help="default: 0")
    parser.add_argument("--pairs", type=int, default=100, help="for each size; default: 100")
    parser.add_argument("--leaves", type=int, nargs="+", default=SIZES, help="default: the paper's")
    options = parser.parse_args(arguments)
    if options.seed < 0 or min(options.leaves) < 2:
        parser.error("--seed must be 0 or more, and --leaves 2 or more")

    done = finished_pairs(options.output, options.seed)
    wanted = {(leaves, pair) for leaves in options.leaves for pair in range(options.pairs)}
    with options.output.open("a") as file:
        for leaves, pair in tqdm(sorted(wanted - done), unit="pair", disable=None):
            values = row(options.seed, leaves, pair)
            cells = (f"{x:.8g}" if isinstance(x, float) else str(x) for x in values)
            print(",".join(cells), file=file, flush=True)
    print(f"{options.output} holds {len(wanted | done):,} pairs")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        raise SystemExit("stopped; run the same command to carry on") from None
