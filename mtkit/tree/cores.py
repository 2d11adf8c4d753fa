"""The core of each leaf, and the catalogue of them.

A leaf's core is its component just before that meets another leaf, or reaches the floor. So it is
the items that enter on the leaf's own edge. Its *rim* is the height at which it ends.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Bools, Floats, Ints
from .branches import branch_table, most_persistent, shown_axes
from .merge_tree import MergeTree
from .positions import axes, periods, quantity

if TYPE_CHECKING:
    import pandas

# A region is mostly background if its items lie, on average, less than this share of its depth
# below its rim. A cone has a third, and a Gaussian spot that is cut at 2% of its height a quarter.
_BACKGROUND = 0.25


def floor_height(tree: MergeTree) -> float:
    """Return the height beyond which `prune` has left all items out, or inf."""
    floor = tree.description.floor
    return math.inf if floor is None else -floor if tree.superlevel else floor


def rims(
    tree: MergeTree, leaves: Ints, tops: Ints, region: Ints, level: Floats
) -> tuple[Floats, Bools]:
    """Return the height up to which each of some regions stands out, and which are background.

    Region k holds ``leaves[k]``, and lies under the edge above ``tops[k]``. One that is mostly
    background stands out only for the first half of its depth. Items, or a sample of them, are
    given by their region and their level.
    """
    birth = tree.height[leaves]
    end = np.minimum(np.append(tree.height, np.inf)[tree.parent[tops]], floor_height(tree))
    last = birth.copy()
    np.maximum.at(last, region, level)
    end = np.where(end == np.inf, last, end)
    count = np.bincount(region, minlength=len(tops))
    depth = np.bincount(region, end[region] - np.maximum(level, birth[region]), len(tops))
    is_background = depth < _BACKGROUND * count * (end - birth)
    return np.where(is_background, (birth + end) / 2, end), is_background


def core_measures(tree: MergeTree) -> dict[str, Any]:
    """Return, by leaf, the sums and the centroids of the cores: from the data, or as saved."""
    if tree.domain is None:
        return tree.saved_cores
    edges = tree.membership.edges
    items = np.flatnonzero((edges >= 0) & (edges < tree.n_leaves))
    leaf, level = edges[items].astype(np.int64), tree.membership.levels()[items]
    columns = {}
    if tree.domain.values is not None:
        columns["core_sum"] = np.bincount(leaf, -level if tree.superlevel else level, tree.n_leaves)
    if shown := axes(tree)[: shown_axes(tree)]:
        for axis, at in zip(shown, _centroids(tree, items, leaf, level), strict=True):
            columns[f"centroid_{axis.name}"] = axis.between(at)
    return columns


def _centroids(tree: MergeTree, items: Ints, leaf: Ints, level: Floats) -> list[Floats]:
    """Return the mean position of each core, with each item weighted by its depth below the rim."""
    assert tree.domain is not None
    count = tree.n_leaves
    # No item counts as deeper than its leaf, so that pruning by size takes hot pixels out.
    rim = rims(tree, np.arange(count), np.arange(count), leaf, level)[0]
    depth = rim[leaf] - np.maximum(level, tree.height[leaf])
    is_flat = np.bincount(leaf, depth > 0, count) == 0
    weight = np.where(is_flat[leaf], 1.0, depth.clip(0))
    total = np.bincount(leaf, weight, count)

    def mean(values: Any) -> Floats:
        sums = np.bincount(leaf, weight * values, count)
        return np.divide(sums, total, out=np.full(count, np.nan), where=total > 0)

    def around(values: Any, period: float, start: float) -> Floats:
        angle = values * (2 * np.pi / period)
        middle = np.arctan2(mean(np.sin(angle)), mean(np.cos(angle))) * period / (2 * np.pi)
        offset = (values - middle[leaf] + period / 2) % period - period / 2
        return (middle + mean(offset) - start) % period + start

    if tree.shape is not None:
        along = zip(np.unravel_index(items, tree.shape), periods(tree), strict=True)
        return [around(index, period, -0.5) if period else mean(index) for index, period in along]
    points = np.asarray(tree.domain.points)[items].T
    if tree.description.metric == "haversine":
        return [mean(points[0]), around(points[1], 2 * np.pi, -np.pi * (points[1].min() < 0))]
    return list(map(mean, points))


def catalogue(tree: MergeTree) -> "pandas.DataFrame":
    """Return the table that `MergeTree.to_frame` describes."""
    import pandas

    leaves = most_persistent(tree, tree.n_leaves)
    table, cores = branch_table(tree, leaves, most_axes=shown_axes(tree)), core_measures(tree)
    if tree.membership.has_counts:
        cores = {"core_size": tree.membership.counts} | cores
    frame = pandas.DataFrame(table.columns | {name: one[leaves] for name, one in cores.items()})
    units = {f"centroid_{axis.name}": axis.unit for axis in axes(tree)}
    units["core_sum"] = quantity(tree).unit
    frame.attrs["units"] = table.units | {name: units[name] for name in cores if units.get(name)}
    return frame
