"""The core of each leaf, and the catalogue of them.

A leaf's core is its component just before that meets another leaf, or reaches the floor. So it is
the items that enter on the leaf's own edge. Its *rim* is the height at which it ends.
"""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._arrays import Bools, Floats, Ints
from .branches import branch_table, most_persistent, shown_axes
from .description import latitude_first
from .merge_tree import MergeTree
from .positions import axes, periods, quantity

if TYPE_CHECKING:
    import pandas

# A region is mostly background if its items lie, on average, less than this share of its depth
# below its rim. A cone has a third, and a Gaussian spot that is cut at 2% of its height a quarter.
_BACKGROUND = 0.25
_ONE_OUTLIER_IN, _MOST_SORTED = 20, 20_000


def floor_height(tree: MergeTree) -> float:
    """Return the height beyond which `prune` has left all items out, or inf."""
    floor = tree.description.floor
    return math.inf if floor is None else -floor if tree.superlevel else floor


def is_blank(tree: MergeTree) -> bool:
    """Return whether a tree's one leaf is only there since every tree has one."""
    if tree.n_leaves > 1 or not tree.membership.has_counts:
        return False
    if not tree.membership.counts[0]:  # nothing is left above the floor
        return True
    if tree.domain is None or tree.domain.values is None or tree.membership.counts[0] == 1:
        return False
    return bool(np.nanmax(tree.membership.levels()) == tree.height[0])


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
    end = np.where(end == np.inf, _last_levels(birth, end == np.inf, region, level), end)
    count = np.bincount(region, minlength=len(tops))
    depth = np.bincount(region, end[region] - np.maximum(level, birth[region]), len(tops))
    is_background = depth < _BACKGROUND * count * (end - birth)
    return np.where(is_background, (birth + end) / 2, end), is_background


def _last_levels(birth: Floats, wanted: Bools, region: Ints, level: Floats) -> Floats:
    """Return where the wanted regions end, but for a few items beyond, such as dead pixels."""
    inside = np.flatnonzero(wanted[region])
    last = birth.copy()
    np.maximum.at(last, region[inside], level[inside])
    sample = inside[:: 1 + len(inside) // _MOST_SORTED]
    sample = sample[np.argsort(level[sample])]
    narrow = region[sample].astype(np.min_scalar_type(len(birth)))  # NumPy sorts those by radix
    sample = sample[np.argsort(narrow, kind="stable")]
    counts = np.bincount(region[sample])
    regions = np.flatnonzero(counts)
    most = level[sample[(counts.cumsum() - 1 - counts // _ONE_OUTLIER_IN)[regions]]]
    last[regions] = np.where(most > birth[regions], most, last[regions])
    return last


class Cores(NamedTuple):
    """By leaf, what is measured of the cores. A tree without its data has what was saved."""

    sums: Floats | None
    centroids: Floats | None  # a row for each leaf, like `tree.position`
    ends: Floats  # the height at which each ends

    def columns(self, tree: MergeTree) -> dict[str, Any]:
        """Return the sums, and the centroids in the data's coordinates."""
        if tree.domain is None:
            return tree.saved_cores
        columns = {} if self.sums is None else {"core_sum": self.sums}
        if self.centroids is not None:
            for axis, at in zip(axes(tree), self.centroids.T, strict=True):
                columns[f"centroid_{axis.name}"] = axis.between(at)
        return columns


def measure_cores(tree: MergeTree) -> Cores:
    """Return the measures of the cores."""
    leaves, shown = np.arange(tree.n_leaves), axes(tree)[: shown_axes(tree)]
    birth = tree.height[leaves]
    if tree.domain is None:
        saved = [tree.saved_cores.get(f"centroid_{axis.name}") for axis in shown]
        found = [axis.index_of(at) for axis, at in zip(shown, saved, strict=True) if at is not None]
        is_known = shown and len(found) == len(shown)
        ends = np.append(tree.height, np.inf)[tree.parent[leaves]]
        centroids = np.column_stack(found) if is_known else None
        return Cores(None, centroids, ends)
    edges = tree.membership.edges
    items = np.flatnonzero((edges >= 0) & (edges < tree.n_leaves))
    leaf, own = edges[items].astype(np.int64), tree.membership.levels(items)
    # What was pruned counts as flat, so that a faint neighbour or a hot pixel pulls no centroid.
    level = own if tree.domain.values is None else tree.membership.entry_of(items, leaf, own)
    rim, is_background = rims(tree, leaves, leaves, leaf, level)
    sums: Any = np.bincount(leaf, -own if tree.superlevel else own, tree.n_leaves)
    depth = rim[leaf] - level
    return Cores(
        None if tree.domain.values is None else sums,
        np.column_stack(_centroids(tree, items, leaf, depth)) if shown else None,
        np.where(is_background, 2 * rim - birth, rim),
    )


def core_measures(tree: MergeTree) -> dict[str, Any]:
    """Return, by leaf, the sums and the centroids of the cores: from the data, or as saved."""
    return measure_cores(tree).columns(tree)


def _centroids(tree: MergeTree, items: Ints, leaf: Ints, depth: Floats) -> list[Floats]:
    """Return the mean position of each core, with each item weighted by its depth below the rim."""
    assert tree.domain is not None
    count = tree.n_leaves
    is_flat = np.bincount(leaf, depth > 0, count) == 0
    weight = np.where(is_flat[leaf], 1.0, depth)
    items, leaf, weight = (one[weight > 0] for one in (items, leaf, weight))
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
        order = latitude_first(tree.description.axes)
        north, east = points[order]
        return [mean(north), around(east, 2 * np.pi, -np.pi * (east.min() < 0))][order]
    return list(map(mean, points))


def catalogue(tree: MergeTree) -> "pandas.DataFrame":
    """Return the table that `MergeTree.to_frame` describes."""
    import pandas

    leaves = most_persistent(tree, tree.n_leaves)
    table = branch_table(tree, leaves, most_axes=shown_axes(tree))
    cores, units = core_table(tree, measure_cores(tree))
    frame = pandas.DataFrame(table.columns | {name: one[leaves] for name, one in cores.items()})
    frame.attrs["units"] = table.units | units
    return frame


def core_table(tree: MergeTree, cores: Cores) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the columns that describe the cores, by leaf, and the units of those that have one."""
    columns = {"core_size": tree.membership.counts} if tree.membership.has_counts else {}
    columns |= cores.columns(tree)
    units = {f"centroid_{axis.name}": axis.unit for axis in axes(tree)}
    units["core_sum"] = quantity(tree).unit
    return columns, {name: units[name] for name in columns if units.get(name)}
