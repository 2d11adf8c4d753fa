"""A match as a table."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats, Ints, rise
from .._wording import leaf_names
from ..tree import MergeTree
from ..tree.ancestry import Ancestry
from ..tree.positions import axes, coordinates, quantity

if TYPE_CHECKING:
    import pandas

MOST_AXES = 4  # of points; in more dimensions, a name says more than coordinates do
STATUS = ["paired", "only first", "only second"]


def match_table(match: Any) -> "pandas.DataFrame":
    """Return the table of a `Match`."""
    import pandas as pd

    trees, pairs = (match.first, match.second), match.pairs
    standing = [row_leaves(tree, paired) for tree, paired in zip(trees, pairs.T, strict=True)]
    (first, first_counts), (second, second_counts) = map(_unpaired_parts, standing, pairs.T)
    lengths = [len(pairs), len(first), len(second)]
    leaves = (
        np.concatenate([pairs[:, 0], first, np.full(len(second), -1)]),
        np.concatenate([pairs[:, 1], np.full(len(first), -1), second]),
    )
    counts = np.concatenate([np.ones(len(pairs), np.int64), first_counts, second_counts])
    sides = [_side(tree, some, counts) for tree, some in zip(trees, leaves, strict=True)]
    columns: dict[str, Any] = {
        "status": pd.Categorical.from_codes(np.arange(3).repeat(lengths), STATUS)
    }
    for part in (0, 1, 2):
        keys = dict.fromkeys(key for side in sides for key in side[part])
        columns |= {
            f"{key}_{s + 1}": sides[s][part][key]
            for key in keys
            for s in (0, 1)
            if key in sides[s][part]
        }
    rest = len(first) + len(second)
    apart = np.full(len(pairs), np.nan) if match.separation is None else match.separation
    halves = [trees[0].persistence[first] / 2, trees[1].persistence[second] / 2]
    reason: Any = match.result.reason.leaves if match.result else ([], [])
    columns |= {
        "separation": np.append(apart, np.full(rest, np.nan)),
        "cost": np.concatenate([_pair_costs(trees, pairs), *halves]),
        "needed": np.append(match.needed, np.zeros(rest, bool)),
        "in_reason": np.isin(leaves[0], standing[0][reason[0]])
        | np.isin(leaves[1], standing[1][reason[1]]),
    }
    length = np.fmax(columns["persistence_1"], columns["persistence_2"]).to_numpy()
    frame = pd.DataFrame(columns).take(np.argsort(-length, kind="stable")).reset_index(drop=True)
    frame.attrs["units"] = _units(trees)
    return frame


def row_leaves(tree: MergeTree, paired: Ints) -> Ints:
    """Return the leaf that stands for each leaf: the eldest of its unpaired part, or itself."""
    ancestry, places = tree._ancestry, np.sort(tree._ancestry.start[paired])
    reached = places.searchsorted(ancestry.stop) > places.searchsorted(ancestry.start)
    reached[-1] |= tree.n_components > 1  # components stay apart
    top = ancestry.next_marked(reached | np.append(reached[tree.parent[:-1]], True))
    return tree.eldest[top[: tree.n_leaves]]


def _unpaired_parts(standing: Ints, paired: Ints) -> tuple[Ints, Ints]:
    """Return the eldest leaf of each largest subtree with no paired leaf, and how many it has."""
    counts = np.bincount(standing, minlength=len(standing))
    counts[paired] = 0
    return np.flatnonzero(counts), counts[counts > 0]


def _side(tree: MergeTree, leaves: Ints, counts: Ints) -> list[dict[str, Any]]:
    """Return one tree's columns: what each leaf is called, where it lies, and how large it is."""
    import pandas as pd

    def column(values: Any) -> Any:
        values = pd.Series(values)
        if values.dtype.kind in "iu":
            values = values.astype("Int64")
        return values.where(leaves >= 0)

    some = leaves.clip(0)
    sizes = pd.array([None] * len(some), "Int64") if tree.sizes is None else tree.sizes[some]
    called = {"leaf": leaves, "name": np.array(leaf_names(tree), object)[some]}
    measures = {"value": tree.values[some], "persistence": tree.persistence[some]}
    measures |= {"size": sizes, "leaves": counts}
    where = coordinates(tree, some) if tree.shape or len(axes(tree)) <= MOST_AXES else {}
    where = {_axis_column(name): values for name, values in where.items()}
    return [{key: column(x) for key, x in part.items()} for part in (called, where, measures)]


def _axis_column(name: str) -> str:
    return (
        f"at_{name}" if name in ("leaf", "name", "value", "persistence", "size", "leaves") else name
    )


def _units(trees: tuple[MergeTree, MergeTree]) -> dict[str, str]:
    units: dict[str, str] = {}
    for s, tree in enumerate(trees, 1):
        units |= {f"{_axis_column(axis.name)}_{s}": axis.unit for axis in axes(tree)}
        units |= {f"{key}_{s}": quantity(tree).unit for key in ("value", "persistence")}
    units["cost"] = quantity(trees[0]).unit
    return {key: unit for key, unit in units.items() if unit}


def _pair_costs(trees: tuple[MergeTree, MergeTree], pairs: Ints) -> Floats:
    """Return how far each pair moves its leaf, or the merge that ends it among the paired leaves.

    Any two paired leaves are linked by such merges, so the largest of these is the distortion.
    """
    costs = np.abs(trees[0].height[pairs[:, 0]] - trees[1].height[pairs[:, 1]])
    for s in (0, 1) if len(pairs) else ():
        rows = np.argsort(pairs[:, s])
        vertices, parent = trees[s]._ancestry.span(pairs[rows, s])
        span = Ancestry(parent, trees[s].height[vertices], len(rows))
        mortal = np.flatnonzero(span.death >= 0)
        younger, elder = rows[mortal], rows[span.eldest[span.death[mortal]]]
        there = trees[1 - s]._ancestry.meeting(pairs[younger, 1 - s], pairs[elder, 1 - s])
        costs[younger] = np.maximum(costs[younger], rise(there, span.height[span.death[mortal]]))
    return costs
