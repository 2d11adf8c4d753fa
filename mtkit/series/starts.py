"""Trees from which the search for a centre may start."""

from collections.abc import Sequence

import numpy as np

from ..build import from_array
from ..pruning import prune
from ..solvers.clock import Clock
from ..tree import MergeTree


def bare_tree(trees: Sequence[MergeTree]) -> MergeTree:
    """Return the best centre that has just one leaf in each component."""
    births = np.array([np.sort(t.height[: t.n_leaves][t.persistence == np.inf]) for t in trees])
    middle = (births.min(axis=0) + births.max(axis=0)) / 2
    return MergeTree(np.full(len(middle), -1), middle, superlevel=trees[0].superlevel)


def midrange_tree(trees: Sequence[MergeTree], clock: Clock) -> MergeTree | None:
    """Return the tree of the midpoints of the data's values, if the trees hold data on one grid.

    Where features stay about in place, it is close to a centre, even among thousands of them.
    """
    first = trees[0]
    if first.shape is None or any(t._domain is None or t.shape != first.shape for t in trees):
        return None
    low, high = np.full(first.shape, np.nan), np.full(first.shape, np.nan)
    for tree in trees:
        clock.tick()
        assert tree._domain is not None
        values = tree._domain.floats()
        low, high = np.fmin(low, values), np.fmax(high, values)
    periodic = np.flatnonzero(first._periodic).tolist() or False
    whole = first if first._cut is None else first._cut.whole

    def built(values: np.ndarray, diagonals: bool) -> MergeTree:
        options = {"diagonals": diagonals, "periodic": periodic, "mask": np.isnan(values)}
        return clock.run(lambda: from_array(values, first.superlevel, **options), values.size)

    # A tree does not say which pixels were neighbours, but building it again shows that.
    assert first._domain is not None
    diagonals = (
        len(first.shape) > 1 and built(first._domain.floats(), False).n_leaves != whole.n_leaves
    )
    middle = built((low + high) / 2, diagonals)
    if middle.n_components != first.n_components:
        return None
    most = max(tree.n_leaves for tree in trees)
    return middle if middle.n_leaves <= 1.5 * most else prune(middle, leaves=most)
