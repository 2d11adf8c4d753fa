"""Changes as a table, and in sentences."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _wording
from ..tree import MergeTree, Trees
from ..tree.branches import branch_table, shown_axes
from ..tree.positions import axes, quantity
from .rows import CHANGES, Event, Rows

if TYPE_CHECKING:
    import pandas

_COLUMNS = ("number", "change", "what", "amount", "item", "before", "after")
_PREPOSITIONS = {Event.FUSED: "with", Event.PARTLY_FUSED: "with"}


def noun(tree: MergeTree) -> str:
    """Return what a feature of some data is."""
    if tree.description.kind == "points":
        return "cluster"
    return "peak" if tree.superlevel else "valley"


def _verb(tree: MergeTree, event: Event) -> str:
    if noun(tree) == "cluster" and event in (Event.ROSE, Event.FELL):
        return "loosened" if event == Event.ROSE else "tightened"
    return event.name.lower().replace("_", " ")


def sizes(trees: Trees, rows: Rows) -> Any:
    """Return the number of items in each feature."""
    below = [tree.membership.sizes_below for tree in trees]
    return np.concatenate(below)[rows.extent_top + rows.extent_side * len(below[0])]


def table(trees: Trees, rows: Rows) -> "pandas.DataFrame":
    """Return the table that `Changes.to_frame` describes."""
    import pandas as pd

    def places(sides: Any, leaves: Any) -> tuple[dict[str, Any], dict[str, str]]:
        """Return the columns for leaves of either tree, with gaps for -1."""
        own = [np.where(sides == s, leaves, 0).clip(0) for s in (0, 1)]
        both = [
            branch_table(tree, some, _COLUMNS, shown_axes(tree))
            for tree, some in zip(trees, own, strict=True)
        ]
        ours, theirs = (
            {"item": tree.source[some], "name": one.names.get("name"), **one.places}
            for tree, some, one in zip(trees, own, both, strict=True)
        )
        if len(ours) != len(theirs):  # unrelated data, which share only the first two
            ours, theirs = (dict(list(one.items())[:2]) for one in (ours, theirs))
        # Two grids that are aligned may still name their axes otherwise, as in "y" and "row".
        columns = {
            key: pd.Series(x).where(sides == 0, y)
            for (key, x), y in zip(ours.items(), theirs.values(), strict=True)
            if x is not None and y is not None
        }
        return columns, {key: unit for key, unit in both[0].units.items() if key in columns}

    def with_gaps(column: Any, known: Any) -> Any:
        column = pd.Series(column)
        return (column.astype("Int64") if column.dtype.kind in "iu" else column).where(known)

    words = [f"{noun(trees[0])} {_verb(trees[0], event)}" for event in Event]
    columns: dict[str, Any] = {
        "number": np.arange(1, len(rows.amount) + 1),
        "change": pd.Categorical.from_codes(rows.change, CHANGES),
        "what": pd.Categorical.from_codes(rows.event, words),
        "amount": rows.amount,
    }
    where, units = places(rows.side, rows.leaf)
    columns |= where
    if all(tree.membership.has_counts for tree in trees):
        columns["size"] = sizes(trees, rows)
    for name, tree, leaves in zip(
        ("before", "after"), trees, (rows.first, rows.second), strict=True
    ):
        columns[name] = with_gaps(tree.values[leaves], leaves >= 0)
    for key, column in places(rows.other_side, rows.other)[0].items():
        columns[f"other_{key}"] = with_gaps(column, rows.other >= 0)
    columns |= {f"leaf_{s}": with_gaps(v, v >= 0) for s, v in ((1, rows.first), (2, rows.second))}
    units |= {f"other_{key}": unit for key, unit in units.items()}
    units |= dict.fromkeys(("amount", "before", "after"), quantity(trees[0]).unit)
    frame = pd.DataFrame(columns)
    frame.attrs["units"] = {key: unit for key, unit in units.items() if unit}
    return frame


def _place(tree: MergeTree, leaf: int) -> str:
    """Return where a feature lies. The number of a point would say little of a cluster's place."""
    has_coordinates = bool(axes(tree)[: shown_axes(tree)])
    if noun(tree) == "cluster" and has_coordinates and _wording.label(tree, leaf) is None:
        return _wording.point(tree, leaf)
    return _wording.place(tree, leaf)


def sentence(trees: Trees, rows: Rows, k: int) -> str:
    """Return what happened in one row, with no full stop."""
    row = rows.take(slice(k, k + 1))
    event, tree, leaf = Event(row.event[0]), trees[row.side[0]], int(row.leaf[0])
    item, size = _wording.item_noun(tree), int(sizes(trees, row)[0])
    extent = _wording.counted(size, item, _wording.plural(item))
    text = f"the {noun(tree)} at {_place(tree, leaf)} ({extent}) {_verb(tree, event)}"
    if row.other[0] >= 0:
        other = _place(trees[row.other_side[0]], int(row.other[0]))
        return f"{text} {_PREPOSITIONS.get(event, 'from')} the one at {other}"
    if event not in (Event.ROSE, Event.FELL):
        return text
    before, after = float(trees[0].values[leaf]), float(trees[1].values[row.second[0]])
    step = abs(after - before)
    return f"{text} from {_wording.number(before, step)} to {_wording.measure(tree, after, step)}"
