"""Whether a track that ends goes into another, as the extents of the features show.

Every branch joins another in the end, if only through the background, so the tree alone does not
tell. A feature's *extent* is its core without the foot, which may be background. Splits are merges
with time reversed.
"""

from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ...tree import MergeTree
from ...tree.cores import Cores
from ...tree.positions import displacement, in_grid_of, periods
from .features import centres
from .linking import Linker

# The share of its depth that a spot's extent takes. Where a second spot could stand apart from
# it, a Gaussian has fallen to under a tenth.
EXTENT = 0.7


class Frame(NamedTuple):
    """A tree, with the measures of its cores and the rows of its features."""

    tree: MergeTree
    cores: Cores
    rows: Ints


def absorbed(linker: Linker, now: Frame, then: Frame, backward: bool) -> Ints:
    """Return rows of a feature whose track stops before `then`, and the one there that takes it."""
    ahead, behind = (linker.before, linker.after) if backward else (linker.after, linker.before)
    ending = now.rows[ahead[now.rows] < 0]
    if not len(ending) or not len(then.rows):
        return np.empty((0, 2), np.int64)
    features = linker.features
    heir = _touching(linker, now, then, ending, behind)
    if now.tree.domain is not None and then.tree.domain is not None:
        place = features.position[ending]
        came = np.where(behind[ending] < 0, ending, behind[ending])
        steps = np.abs(features.tick[ending] - features.tick[came]).clip(1)[:, None]
        onward = place + displacement(now.tree, features.position[came], place) / steps
        row_of = np.append(then.rows[np.argsort(features.leaf[then.rows])], -1)
        for found in row_of[_covering(now, then, features.leaf[ending], np.stack([onward, place]))]:
            heir = np.where((found >= 0) & (behind[found] >= 0), found, heir)
    return np.column_stack([ending, heir])[heir >= 0]


def _touching(linker: Linker, now: Frame, then: Frame, ending: Ints, behind: Ints) -> Ints:
    """Return for each feature one that it touches, and that then comes within reach; or -1.

    Two features touch if they join within the first half of the way to the background.
    """
    features, heir = linker.features, np.full(len(ending), -1)
    goers = then.rows[np.isin(behind[then.rows], now.rows)]
    k, g = linker.space.pairs(features.extreme[ending], features.extreme[goers], linker.near).T
    leaves = features.leaf[ending[k]], features.leaf[behind[goers[g]]]
    join, birth = now.tree.ancestry.meeting(*leaves), features.height[ending[k]]
    background = then.cores.ends[features.leaf[goers[g]]]
    touches = np.flatnonzero((join < (birth + background) / 2) & (background < np.inf))
    latest_first = touches[np.argsort(-join[touches], kind="stable")]
    heir[k[latest_first]] = goers[g[latest_first]]
    return heir


def _covering(now: Frame, then: Frame, leaves: Ints, places: Floats) -> Ints:
    """Return the leaf in `then` whose extent covers each of some places of some leaves, or -1."""
    tree, at = then.tree, places.reshape(-1, places.shape[-1])
    if tree.shape is None:
        items, is_there = _nearest_items(now, tree, np.tile(leaves, len(places)), at)
    else:
        items, is_there = _cells(now.tree, tree, at)
    edges = tree.membership.edges[items]
    heights = tree.membership.entry_of(items, edges, tree.membership.levels(items))
    leaf = edges.clip(0, tree.n_leaves - 1)
    birth, is_cloud = tree.height[leaf], tree.description.kind == "points"
    is_inside = is_cloud | (heights <= birth + EXTENT * (then.cores.ends[leaf] - birth))
    return np.where(is_there & (edges == leaf) & is_inside, leaf, -1).reshape(places.shape[:2])


def _cells(now: MergeTree, then: MergeTree, at: Floats) -> tuple[Ints, Bools]:
    """Return the cells of a grid at some positions of another, and which of those it has."""
    assert then.shape is not None
    index = np.rint(in_grid_of(then, now, at)).astype(np.int64)
    period = periods(then).astype(np.int64)
    index = np.where(period, index % period.clip(1), index)
    is_there: Any = ((index >= 0) & (index < then.shape)).all(axis=1)
    return np.ravel_multi_index(tuple(index.T), then.shape, mode="clip"), is_there


def _nearest_items(now: Frame, then: MergeTree, leaves: Ints, at: Floats) -> tuple[Ints, Bools]:
    """Return the nearest points to some places, and which lie within the leaves' own radius."""
    from scipy.spatial import KDTree

    assert now.tree.domain is not None and then.domain is not None
    edges = now.tree.membership.edges
    inside = np.flatnonzero(np.isin(edges, leaves))
    spread = (
        np.asarray(now.tree.domain.points)[inside] - centres(now.tree, now.cores)[edges[inside]]
    )
    radius = np.zeros(now.tree.n_leaves)
    np.maximum.at(radius, edges[inside], np.linalg.norm(spread, axis=1))
    items, is_there = np.zeros(len(at), np.int64), radius[leaves] > 0
    if is_there.any():
        shown = np.flatnonzero(then.membership.edges >= 0)
        apart, found = KDTree(np.asarray(then.domain.points)[shown]).query(at[is_there])
        items[is_there] = shown[found]
        is_there[is_there] = apart <= radius[leaves[is_there]]
    return items, is_there
