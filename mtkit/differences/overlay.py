"""Two inputs laid over each other, and the pairs of features that overlap there.

The *overlay* is the tree of the lower of the two heights at each item, or for clouds the tree of
all their points together. Every component of either input lies within one of its components.
"""

import numpy as np

from .._arrays import Floats, Ints
from ..build import from_array, from_mesh, from_points
from ..errors import InputError
from ..tree import MergeTree, Trees
from ..tree.ancestry import Marks
from ..tree.description import Axis
from ..tree.membership import entry_edges
from ..tree.positions import axes, reordered_axis, same_space
from ..trimming import flattened

_UNALIGNED = "; bring both into one space, or use match, which pairs features wherever they lie"


def require_aligned(trees: Trees) -> None:
    """Refuse trees that do not hold data on the same cells, or points in one space."""
    for tree, which in zip(trees, ("first", "second"), strict=True):
        if tree.domain is None:
            raise InputError(
                f"the {which} tree has lost its data, or never had any: it was loaded, unpickled "
                "or made by hand; pass the data itself, or use match"
            )
        if tree.position is None or (tree.shape and tree.description.diagonals is None):
            raise InputError(
                f"the {which} input has no places; pass values on a grid, a mesh with its points, "
                "or a cloud, or use match"
            )
    if cause := _misalignment(*trees):
        raise InputError(f"the inputs are not aligned: {cause}{_UNALIGNED}")


def _misalignment(first: MergeTree, second: MergeTree) -> str | None:
    ours, theirs = first.description, second.description
    assert first.domain is not None and second.domain is not None
    if (ours.kind, first.unit, ours.metric) != (theirs.kind, second.unit, theirs.metric):
        return "they are different kinds of data, or were built with different metrics"
    if ours.metric == "other":
        return "their metric is a function or has parameters, which a tree does not keep"
    if ours.kind != "points" and first.domain.shape != second.domain.shape:
        return f"their shapes are {first.domain.shape} and {second.domain.shape}"
    if axis := reordered_axis(first, second):
        return f"they run along {axis!r} in different orders"
    if not same_space(first, second):
        return "they have different axes"
    if (ours.diagonals, ours.periodic) != (theirs.diagonals, theirs.periodic):
        return "they differ in diagonals or in periodic axes"
    if not all(map(np.array_equal, first.domain.cells or (), second.domain.cells or ())):
        return "their meshes have different cells"
    for a, b in zip(axes(first), axes(second), strict=True):
        if _lie_apart(a, b):
            return f"their cells lie at different coordinates of {a.name!r}"
    return None


def _lie_apart(a: Axis, b: Axis) -> bool:
    """Return whether some cells of an axis lie half a step apart. Times may, as two years' do."""
    if a.values is None or b.values is None or "time" in (a.role, b.role) or len(a.values) < 2:
        return False
    if not {a.values.dtype.kind, b.values.dtype.kind} <= set("iuf"):
        return not np.array_equal(a.values, b.values)
    ours, theirs = a.values.astype(float), b.values.astype(float)
    return bool(np.abs(ours - theirs).max() > np.ptp(ours) / (len(ours) - 1) / 2)


class Overlay:
    """The overlay of two aligned trees. It sees each input as its tree does, pruned or not."""

    def __init__(self, trees: Trees) -> None:
        self.trees = first, second = trees
        description, domain = first.description, first.domain
        assert domain is not None and second.domain is not None
        self._is_cloud = description.kind == "points"
        # Where the items of each input start among those of the overlay.
        self._offsets = 0, domain.shape[0] * self._is_cloud
        if self._is_cloud:
            points = np.vstack([domain.places(), second.domain.places()])
            self.tree = from_points(
                points, "cech" if first.unit == "radius" else "rips", description.metric
            )
            return
        lower = np.fmin(flattened(first), flattened(second)).reshape(domain.shape)
        if domain.cells is None:
            periodic, diagonals = description.periodic or False, bool(description.diagonals)
            self.tree = from_array(lower, False, diagonals, np.isnan(lower), periodic=periodic)
        else:
            self.tree = from_mesh(domain.cells.padded(), lower, mask=np.isnan(lower))

    def _home(self, side: int, items: Ints) -> Ints:
        return np.asarray(self.tree.membership.home)[items + self._offsets[side]].astype(np.int64)

    def pairs(self) -> tuple[Ints, Floats]:
        """Return the eldest leaf of each tree in each lowest component that has leaves of both.

        With them comes the height of the vertex at which each of those components starts.
        """
        overlay, eldest = self.tree, []
        for side, tree in enumerate(self.trees):
            births = tree.height[: tree.n_leaves]
            home = self._home(side, tree.source[: tree.n_leaves])
            edges = entry_edges(overlay.ancestry, home, births.__getitem__).astype(np.int64)
            eldest.append(Marks(overlay.ancestry, edges).least(births))
        has_both = (eldest[0] >= 0) & (eldest[1] >= 0) & (overlay.height < np.inf)
        is_lowest = has_both.copy()
        is_lowest[overlay.parent[:-1][has_both[:-1]]] = False
        return np.column_stack([one[is_lowest] for one in eldest]), overlay.height[is_lowest]

    def arrival(self, side: int, items: Ints) -> tuple[Floats, Ints]:
        """Return at what height the other input reaches some items of one, and with which leaf."""
        other = self.trees[1 - side]
        assert other.domain is not None
        if self._is_cloud:
            theirs = np.arange(other.domain.shape[0])
            some = Marks(self.tree.ancestry, self._home(1 - side, theirs)).least(theirs)
            met = self.tree.ancestry.next_marked(some >= 0)[self._home(side, items)]
            items = some[met]
            heights = np.maximum(self.tree.height[met], other.membership.entry_heights[items])
        else:
            heights = other.membership.entry_heights[items]
        return heights, np.append(other.eldest, -1)[other.membership.edges[items]]
