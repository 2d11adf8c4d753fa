"""A match as a table."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._arrays import Bools, Floats, Ints, rise
from .._wording import leaf_names
from ..coupling.matching import longer
from ..tree import MergeTree
from ..tree.ancestry import Ancestry
from ..tree.branches import BranchTable, branch_table, shown_axes

if TYPE_CHECKING:
    import pandas

STATUS = ["paired", "only first", "only second"]


class Rows(NamedTuple):
    """The pairs of a match and its unpaired parts, each given by its leaves or -1."""

    first: Ints
    second: Ints
    size: Ints  # in leaves
    separation: Floats
    cost: Floats
    needed: Bools
    in_reason: Bools

    @property
    def leaves(self) -> tuple[Ints, Ints]:
        """The leaf of each row in each tree."""
        return self.first, self.second

    def take(self, rows: Ints) -> "Rows":
        """Return some of the rows."""
        return Rows._make(np.take(column, rows) for column in self)


def match_rows(match: Any) -> tuple[Rows, list[Ints]]:
    """Return the rows of a `Match`, longest first, and the leaf that stands for each leaf there."""
    trees, pairs = (match.first, match.second), match.pairs
    standing = [
        np.arange(tree.n_leaves) if match.by_name else _row_leaves(tree, paired)
        for tree, paired in zip(trees, pairs.T, strict=True)
    ]
    (first, first_counts), (second, second_counts) = map(_unpaired_parts, standing, pairs.T)
    ours = np.concatenate([pairs[:, 0], first, np.full(len(second), -1)])
    theirs = np.concatenate([pairs[:, 1], np.full(len(first), -1), second])
    rest = len(first) + len(second)
    apart = np.full(len(pairs), np.nan) if match.separation is None else match.separation
    lengths = [trees[0].persistence[first], trees[1].persistence[second]]
    halves = np.concatenate(lengths) / 2
    reason: Any = match.result.reason.leaves if match.result else ([], [])
    rows = Rows(
        ours,
        theirs,
        np.concatenate([np.ones(len(pairs), np.int64), first_counts, second_counts]),
        np.append(apart, np.full(rest, np.nan)),
        np.append(_pair_costs(trees, pairs), np.full(rest, np.nan) if match.by_name else halves),
        np.append(match.needed, np.zeros(rest, bool)),
        np.isin(ours, standing[0][reason[0]]) | np.isin(theirs, standing[1][reason[1]]),
    )
    order = np.argsort(-np.concatenate([longer(trees, pairs), *lengths]), kind="stable")
    return rows.take(order), standing


def costliest(match: Any) -> tuple[Ints, Ints]:
    """Return the leaves of the one row that sets the cost of a `Match`, in each tree, if any.

    Among equals it is a part with no partner, or else one of the reason.
    """
    rows, _ = match_rows(match)
    is_pair = np.minimum(*rows.leaves) >= 0
    worst = rows.take(np.lexsort((~rows.in_reason, is_pair, -rows.cost))[: int(match.cost > 0)])
    return worst.first[worst.first >= 0], worst.second[worst.second >= 0]


def match_table(match: Any) -> "pandas.DataFrame":
    """Return the table of a `Match`."""
    import pandas as pd

    trees, (rows, _) = (match.first, match.second), match_rows(match)
    sides = [_side(tree, some, rows.size) for tree, some in zip(trees, rows.leaves, strict=True)]
    status = (rows.second < 0) + 2 * (rows.first < 0)
    columns: dict[str, Any] = {"status": pd.Categorical.from_codes(status, STATUS)}
    for part in (0, 1, 2):
        keys = dict.fromkeys(key for side in sides for key in side[part])
        columns |= {
            f"{key}_{s + 1}": sides[s][part][key]
            for key in keys
            for s in (0, 1)
            if key in sides[s][part]
        }
    for name in ("separation", "cost", "needed", "in_reason"):
        columns[name] = getattr(rows, name)
    frame = pd.DataFrame(columns)
    if match.by_name:
        by_leaf = np.full(match.first.n_leaves + 1, np.nan)
        by_leaf[match.pairs[:, 0]] = match.disagreement
        frame["disagreement"] = by_leaf[rows.first]
        frame = frame.sort_values("disagreement", ascending=False, kind="stable", ignore_index=True)
    units = {f"{key}_{s}": unit for s in (1, 2) for key, unit in sides[s - 1].units.items()}
    frame.attrs["units"] = units | ({"cost": units["value_1"]} if "value_1" in units else {})
    return frame


def _row_leaves(tree: MergeTree, paired: Ints) -> Ints:
    """Return the leaf that stands for each leaf: the eldest of its unpaired part, or itself."""
    ancestry = tree.ancestry
    reached = ancestry.holds_any(paired)
    reached[-1] |= tree.n_components > 1  # components stay apart
    top = ancestry.next_marked(reached | np.append(reached[tree.parent[:-1]], True))
    return tree.eldest[top[: tree.n_leaves]]


def _unpaired_parts(standing: Ints, paired: Ints) -> tuple[Ints, Ints]:
    """Return the eldest leaf of each largest subtree with no paired leaf, and how many it has."""
    counts = np.bincount(standing, minlength=len(standing))
    counts[paired] = 0
    return np.flatnonzero(counts), counts[counts > 0]


def _side(tree: MergeTree, leaves: Ints, counts: Ints) -> BranchTable:
    """Return one tree's columns, with gaps in the rows that have none of its leaves."""
    import pandas as pd

    def column(values: Any) -> Any:
        values = pd.Series(values)
        if values.dtype.kind in "iu":
            values = values.astype("Int64")
        return values.where(leaves >= 0)

    some = leaves.clip(0)
    table = branch_table(tree, some, ["leaves"], shown_axes(tree))
    table.names["name"] = np.array(leaf_names(tree), object)[some]
    table.measures.setdefault("size", pd.array([None] * len(some), "Int64"))
    table.measures["leaves"] = counts
    for part in table[:3]:
        part.update({key: column(values) for key, values in part.items()})
    return table


def _pair_costs(trees: tuple[MergeTree, MergeTree], pairs: Ints) -> Floats:
    """Return how far each pair moves its leaf, or the merge that ends it among the paired leaves.

    Any two paired leaves are linked by such merges, so the largest of these is the distortion.
    """
    costs = np.abs(trees[0].height[pairs[:, 0]] - trees[1].height[pairs[:, 1]])
    for s in (0, 1) if len(pairs) else ():
        rows = np.argsort(pairs[:, s])
        vertices, parent = trees[s].ancestry.span(pairs[rows, s])
        span = Ancestry(parent, trees[s].height[vertices], len(rows))
        mortal = np.flatnonzero(span.death >= 0)
        younger, elder = rows[mortal], rows[span.eldest[span.death[mortal]]]
        there = trees[1 - s].ancestry.meeting(pairs[younger, 1 - s], pairs[elder, 1 - s])
        costs[younger] = np.maximum(costs[younger], rise(there, span.height[span.death[mortal]]))
    return costs
