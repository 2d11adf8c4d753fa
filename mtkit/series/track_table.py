"""The table of tracks: making it, and checking one that comes back from a user."""

import sys
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._arrays import Ints
from ..errors import InputError, InputTypeError
from ..pairwise.collection import Collection, collect
from ..tree.branches import branch_table
from ..tree.positions import axes

if TYPE_CHECKING:
    import pandas

KEYS = ("frame", "leaf", "track")
_OTHERS = ("frame_name", "first_frame", "last_frame", "splits_from", "merges_into")
MOST_AXES = 16  # of points; more coordinates than this would bury the other columns


class Tracks(NamedTuple):
    """The track of each leaf of each frame, and for each track two others or -1."""

    ids: list[Ints]
    splits_from: Ints
    merges_into: Ints


def track_table(frames: Collection, tracks: Tracks) -> "pandas.DataFrame":
    """Return the table that `track` describes."""
    import pandas

    trees = frames.trees
    leaves = [np.argsort(ids) for ids in tracks.ids]
    frame = np.repeat(np.arange(len(trees)), [tree.n_leaves for tree in trees])
    track = np.concatenate([np.sort(ids) for ids in tracks.ids])

    _require_like_axes(frames)
    taken = KEYS + _OTHERS
    tables = [branch_table(*one, taken, MOST_AXES) for one in zip(trees, leaves, strict=True)]

    def gathered(name: str, absent: Any = None) -> Any:
        parts = zip((table.columns.get(name) for table in tables), leaves, strict=True)
        return np.concatenate([np.full(len(at), absent) if x is None else x for x, at in parts])

    def optional(numbers: Ints) -> Any:
        return pandas.arrays.IntegerArray(numbers, numbers < 0)

    columns: dict[str, Any] = {"frame": frame}
    if frames.names != tuple(map(str, range(len(trees)))):
        columns["frame_name"] = np.array(frames.names, object)[frame]
    columns |= {"leaf": gathered("leaf"), "track": track}
    named = ["name"] * any(tree.labels for tree in trees)
    columns |= {key: gathered(key) for key in (*named, *tables[0].places, "value", "persistence")}
    columns["size"] = optional(gathered("size", -1))
    first = frame[np.unique(track, return_index=True)[1]]
    columns["first_frame"] = first[track]
    columns["last_frame"] = (first + np.bincount(track) - 1)[track]
    columns["splits_from"] = optional(tracks.splits_from[track])
    columns["merges_into"] = optional(tracks.merges_into[track])
    table = pandas.DataFrame(columns)
    table.attrs["units"] = tables[0].units
    return table


def _require_like_axes(frames: Collection) -> None:
    own = axes(frames.trees[0])
    for tree, name in zip(*frames, strict=True):
        if [(a.name, a.values is None) for a in axes(tree)] != [
            (a.name, a.values is None) for a in own
        ]:
            raise InputError(
                f"the frames {frames.names[0]!r} and {name!r} differ in the names or coordinates "
                "of their axes; build all the frames in the same way"
            )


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
    frames = collect(trees, "trees")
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
