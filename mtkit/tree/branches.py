"""The branches of a tree, ranked by persistence, and as a table."""

from collections.abc import Container
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Ints, stable_order
from .merge_tree import MOST_COORDINATES, MergeTree
from .positions import axes, coordinates, quantity

_COLUMNS = ("leaf", "name", "value", "persistence", "size", "core_size", "core_sum")


def born_together(tree: MergeTree) -> bool:
    """Return whether all leaves have one height, as in a dendrogram, so that any may be eldest."""
    return bool(np.ptp(tree.height[: tree.n_leaves]) == 0)


def most_persistent(tree: MergeTree, count: int) -> Ints:
    """Return up to `count` leaves by falling persistence, each after the branch that it joins."""
    persistence = tree.persistence
    leaves = np.arange(tree.n_leaves)
    if count < tree.n_leaves:
        leaves = np.flatnonzero(persistence >= np.partition(persistence, -count)[-count])
    leaves = leaves[stable_order(tree.height[leaves])]
    return leaves[stable_order(-persistence[leaves])[:count]]


class BranchTable(NamedTuple):
    """Columns with a row for each of some branches. All tables of branches are made of these."""

    names: dict[str, Any]  # "leaf", and "name" if the tree has labels
    places: dict[str, Any]  # a column for each axis of the data
    measures: dict[str, Any]  # "value", "persistence", and "size" if that is known
    units: dict[str, str]  # by column, where there is one

    @property
    def columns(self) -> dict[str, Any]:
        """All the columns, in order."""
        return self.names | self.places | self.measures


def branch_table(
    tree: MergeTree, leaves: Ints, taken: Container[str] = (), most_axes: int | None = None
) -> BranchTable:
    """Return the columns for the branches of some leaves.

    An axis that is named like another column, or like one that is `taken`, gets "at_" before it.
    """
    names: dict[str, Any] = {"leaf": leaves}
    if tree.labels:
        names["name"] = np.array(tree.labels, object)[leaves]
    measures: dict[str, Any] = {
        "value": tree.values[leaves],
        "persistence": tree.persistence[leaves],
    }
    units = dict.fromkeys(measures, quantity(tree).unit)
    if (sizes := tree.membership.branch_sizes) is not None:
        measures["size"] = sizes[leaves]
    places = {}
    for axis, at in zip(axes(tree)[:most_axes], coordinates(tree, leaves).values(), strict=False):
        column = f"at_{axis.name}" if axis.name in _COLUMNS or axis.name in taken else axis.name
        places[column], units[column] = at, axis.unit
    return BranchTable(names, places, measures, {key: unit for key, unit in units.items() if unit})


def shown_axes(tree: MergeTree) -> int | None:
    """Return how many axes a table shows: all, or none for points with too many coordinates."""
    return None if tree.shape or len(axes(tree)) <= MOST_COORDINATES else 0
