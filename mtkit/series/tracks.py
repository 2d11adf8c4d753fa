"""`track`: following the leaves of trees through a series."""

import itertools
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats, Ints, rise
from .._checks import flag, non_negative
from ..errors import InputError
from ..pairwise.collection import Collection, Trees, collect
from ..pairwise.progress import Bar
from ..tree import MergeTree
from ..tree.positions import axes, periods, reordered_axis, same_space, separation
from .kinds import require_one_kind
from .linking import link
from .track_table import Tracks, track_table

if TYPE_CHECKING:
    import pandas

NEIGHBOURS = 8  # among which a feature that ends may merge
SPACING_FRAMES, SPACING_LEAVES = 10, 500  # the sample that gives the default of `near`


def track(trees: Trees, near: float | None, progress: bool) -> "pandas.DataFrame":
    """Follow features through a series of frames, and return a table like trackpy's."""
    frames = collect(trees, "trees")
    _require_one_space(frames)
    require_one_kind(frames)
    near = _usual_spacing(frames.trees) if near is None else non_negative(near, "near")
    first = frames.trees[0]
    ids, count = [_numbered(first, np.full(first.n_leaves, -1), 0)], first.n_leaves
    splits, merges = [], []
    with Bar(len(frames.trees), 1, "frame", flag(progress, "progress")) as bar:
        links = link(frames.trees, near, lambda: bar.advance(1))
    for (before, after), pairs in zip(itertools.pairwise(frames.trees), links, strict=True):
        inherited = np.full(after.n_leaves, -1)
        inherited[pairs[:, 1]] = ids[-1][pairs[:, 0]]
        ids.append(_numbered(after, inherited, count))
        count += after.n_leaves - len(pairs)
        merges.append(ids[-2][_absorbed(before, after, pairs, near)])
        splits.append(ids[-1][_absorbed(after, before, pairs[:, ::-1], near)])
    table = track_table(frames, Tracks(ids, _by_track(splits, count), _by_track(merges, count)))
    table.attrs["near"] = near
    return table


def _require_one_space(frames: Collection) -> None:
    first = frames.trees[0]
    for tree, name in zip(*frames, strict=True):
        if tree.position is None or not np.all(tree.source[: tree.n_leaves] >= 0):
            raise InputError(
                f"the tree of frame {name!r} has no position, so its leaves cannot be followed; "
                "build it from an array, from points, or from a mesh with its points"
            )
        if axis := reordered_axis(first, tree):
            raise InputError(
                f"the frames {frames.names[0]!r} and {name!r} list the coordinates of {axis!r} in "
                "different orders; give all the frames one order, as xarray's sortby does"
            )
        if not same_space(first, tree) or first.description.periodic != tree.description.periodic:
            raise InputError(
                f"frame {frames.names[0]!r} is {_space(first)}, and frame {name!r} is "
                f"{_space(tree)}; build all the frames in the same way, on one grid or in one space"
            )


def _space(tree: MergeTree) -> str:
    names = [axis.name for axis in axes(tree)]
    if tree.shape is None:
        order = f" ({', '.join(names)})" if tree.description.axes else ""
        return f"made of points in {len(names)}-D{order}"
    wraps = tree.description.periodic or [False] * len(names)
    lengths = zip(names, tree.shape, wraps, strict=True)
    return f"a grid ({', '.join(f'{a}: {n}' + ' periodic' * wrap for a, n, wrap in lengths)})"


def _places(tree: MergeTree, leaves: Any) -> Any:
    return np.asarray(tree.position)[leaves]


def _nearest(tree: MergeTree, leaves: Ints, askers: Ints, ranks: range) -> tuple[Any, Ints]:
    """Return how far the nearest of some leaves are from each of others, and which they are."""
    from scipy.spatial import KDTree

    index = KDTree(
        _places(tree, leaves), boxsize=periods(tree) if tree.description.periodic else None
    )
    return index.query(_places(tree, askers), ranks)


def _usual_spacing(trees: tuple[MergeTree, ...]) -> float:
    gaps = []
    for tree in trees[:: 1 + len(trees) // SPACING_FRAMES]:
        leaves = np.arange(tree.n_leaves)
        gaps.append(
            _nearest(tree, leaves, leaves[:: 1 + len(leaves) // SPACING_LEAVES], range(2, 3))[0]
        )
    finite = (everything := np.concatenate(gaps))[everything < math.inf]
    return float(np.median(finite)) if len(finite) else math.inf


def _numbered(tree: MergeTree, inherited: Ints, count: int) -> Ints:
    """Return the track of each leaf, with new ones from `count` on, the most persistent first."""
    new = np.flatnonzero(inherited < 0)
    inherited[new[np.argsort(-tree.persistence[new], kind="stable")]] = count + np.arange(len(new))
    return inherited


def _absorbed(tree: MergeTree, other: MergeTree, pairs: Ints, near: float) -> Ints:
    """Return rows of a leaf with no partner and the paired leaf that takes it in, if one does.

    Every branch joins another in the end, if only through the background. It counts as a merge
    where the join, in either frame, is nearer to the leaf's height than to the background's, or
    where the other leaf's partner is within `near` of the leaf.
    """
    ending = np.setdiff1d(np.arange(tree.n_leaves), pairs[:, 0])
    if not len(ending) or not len(pairs):
        return np.empty((0, 2), np.int64)
    ranks = range(1, min(NEIGHBOURS, len(pairs)) + 1)
    around = _nearest(tree, pairs[:, 0], ending, ranks)[1]
    meeting = np.minimum(
        tree.ancestry.meeting(ending[:, None], pairs[around, 0]),
        _meeting_on_grid(other, tree.source[ending], pairs[around, 1]),
    )
    join = meeting.min(axis=1)
    chosen = pairs[around[np.arange(len(ending)), meeting.argmin(axis=1)]]
    is_shallow = join - tree.height[ending] < rise(_background(tree), join)
    is_near = separation(tree, _places(tree, ending), _places(other, chosen[:, 1])) <= near
    return np.column_stack([ending, chosen[:, 0]])[is_shallow | is_near]


def _meeting_on_grid(tree: MergeTree, items: Ints, leaves: Ints) -> Floats | float:
    """Return where each item of a grid meets a row of leaves; inf if the data are not at hand."""
    if tree.shape is None or tree.domain is None:
        return math.inf
    values = tree.domain.floats(np.unravel_index(items, tree.shape))
    entry = np.nan_to_num(-values if tree.superlevel else values, nan=np.inf)
    edges = tree.membership.edges[items].clip(0)
    return np.maximum(entry[:, None], tree.ancestry.meeting(edges[:, None], leaves))


def _background(tree: MergeTree) -> float:
    """Return the height at which the last of the data enters, or else that of the last merge."""
    last = float(tree.height[tree.height < np.inf].max())
    if tree.domain is None or tree.domain.values is None:
        return last
    values = tree.domain.floats()
    return max(last, float(-np.nanmin(values) if tree.superlevel else np.nanmax(values)))


def _by_track(links: list[Ints], count: int) -> Ints:
    """Return for each track the one that it is linked to, or -1."""
    other = np.full(count, -1)
    for rows in links:
        other[rows[:, 0]] = rows[:, 1]
    return other
