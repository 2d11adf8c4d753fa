"""The table of tracks: making it, and checking one that comes back from a user."""

import sys
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._arrays import Ints
from ...errors import InputError, InputTypeError
from ...pairwise.collection import Collection, collect
from ...tree.branches import branch_table
from ...tree.cores import Cores, core_table
from .times import Series, in_time_order

if TYPE_CHECKING:
    import pandas

KEYS = ("frame", "leaf", "track")
_OTHERS = ("frame_name", "first_frame", "last_frame", "splits_from", "merges_into")
MOST_AXES = 16  # of points; more coordinates than this would bury the other columns


class Tracks(NamedTuple):
    """The frame, the leaf and the track of each feature; and for each track two others or -1."""

    frame: Ints
    leaf: Ints
    track: Ints
    splits_from: Ints
    merges_into: Ints


def track_table(series: Series, cores: list[Cores], tracks: Tracks) -> "pandas.DataFrame":
    """Return the table that `track` describes."""
    import pandas

    (trees, names), order = series.frames, np.lexsort((tracks.track, tracks.frame))
    frame, track = tracks.frame[order], tracks.track[order]
    leaves = np.split(tracks.leaf[order], frame.searchsorted(np.arange(1, len(trees))))
    tables = [
        branch_table(*one, KEYS + _OTHERS, MOST_AXES) for one in zip(trees, leaves, strict=True)
    ]
    measured = [core_table(*one) for one in zip(trees, cores, strict=True)]
    parts = [
        table.columns | {name: column[at] for name, column in own.items()}
        for table, (own, _), at in zip(tables, measured, leaves, strict=True)
    ]

    def gathered(name: str, absent: Any = None) -> Any:
        return np.concatenate([x.get(name, np.full(len(x["leaf"]), absent)) for x in parts])

    def optional(numbers: Ints) -> Any:
        return pandas.arrays.IntegerArray(numbers, numbers < 0)

    columns: dict[str, Any] = {"frame": frame}
    if names != tuple(map(str, range(len(trees)))):
        columns["frame_name"] = np.array(names, object)[frame]
    columns |= {"leaf": gathered("leaf"), "track": track}
    named = ["name"] * any(tree.labels for tree in trees)
    columns |= {key: gathered(key) for key in (*named, *tables[0].places, "value", "persistence")}
    columns["size"] = optional(gathered("size", -1))
    for name, way in (("first_frame", 1), ("last_frame", -1)):
        columns[name] = frame[::way][np.unique(track[::way], return_index=True)[1]][track]
    columns["splits_from"] = optional(tracks.splits_from[track])
    columns["merges_into"] = optional(tracks.merges_into[track])
    columns |= {key: gathered(key) for key in measured[0][0] if all(key in x for x in parts)}
    units = tables[0].units | measured[0][1]
    if series.times is not None:
        name = "frame_time" if "time" in columns else "time"
        columns[name], units[name] = series.times.at(frame), series.times.unit
    table = pandas.DataFrame(columns)
    table.attrs["units"] = {name: unit for name, unit in units.items() if unit and name in columns}
    return table


def is_table(subject: Any) -> bool:
    """Return whether something is a pandas table, without loading pandas."""
    return "pandas" in sys.modules and isinstance(subject, sys.modules["pandas"].DataFrame)


def require_tracks(table: Any, *columns: str) -> None:
    """Refuse anything but the table that `track` returns, or some of its rows."""
    if not is_table(table):
        raise InputTypeError(
            f"the tracks must be a table, not {type(table).__name__}; pass what mtkit.track returns"
        )
    if not table.columns.is_unique:
        raise InputError("two columns of the table have the same name; rename one")
    if "leaf_1" in table.columns and "track" not in table.columns:
        raise InputError("the table is of a match, and not of tracks; write it with m.to_csv(path)")
    for name in (*KEYS, *columns):
        if name not in table.columns:
            raise InputError(f"the table has no column {name!r}; keep those that mtkit.track gives")
        column = table[name]
        if column.dtype.kind not in ("iu" if name in KEYS else "iuf") or (
            name in KEYS and (column.isna().any() or (column < 0).any())
        ):
            what = "whole numbers from 0, with no gaps" if name in KEYS else "numbers"
            raise InputError(f"the column {name!r} must hold {what}, as mtkit.track gives it")


def frames_of(table: Any, trees: Any) -> Collection:
    """Return the trees that a table of tracks was made from, after checking that they are."""
    frames = in_time_order(collect(trees, "trees")).frames
    remedy = "pass the trees that mtkit.track was given, pruned as they were then"
    frame, leaf = (table[name].to_numpy(np.int64) for name in ("frame", "leaf"))
    if frame.max(initial=0) >= len(frames.trees):
        raise InputError(f"there is no tree for frame {frame.max()} of the table; {remedy}")
    counts = np.array([tree.n_leaves for tree in frames.trees])
    wrong = leaf >= counts[frame]
    if "value" in table.columns and not wrong.any():
        values = np.concatenate([tree.values[: tree.n_leaves] for tree in frames.trees])
        # A table may have been through CSV, whose reader rounds.
        own = values[(np.cumsum(counts) - counts)[frame] + leaf]
        wrong = ~np.isclose(own, table["value"].to_numpy(float), rtol=1e-9, atol=0)
    if wrong.any():
        raise InputError(
            f"the tree of frame {frame[wrong][0]} has other leaves than the table; {remedy}"
        )
    return frames
