"""Trees from which the search for a centre may start."""

from collections.abc import Sequence

import numpy as np

from ..build import from_array
from ..coupling.matching import elders
from ..pruning import Pruning
from ..solvers.clock import Clock
from ..tree import MergeTree
from .candidate import Candidate, Draft


def bare_centre(trees: Sequence[MergeTree]) -> Candidate:
    """Return the best centre that has just one leaf in each component.

    It is the answer when there is no time at all, so it is priced without `matching_cost`.
    """
    matchings = [elders(tree, tree) for tree in trees]
    births = np.array([t.height[pairs[:, 1]] for t, pairs in zip(trees, matchings, strict=True)])
    middle = (births.min(axis=0) + births.max(axis=0)) / 2
    for pairs in matchings:
        pairs[:, 0] = np.arange(len(middle))
    deleted = [t.persistence.max(initial=0, where=t.persistence < np.inf) / 2 for t in trees]
    tree = MergeTree(np.full(len(middle), -1), middle, superlevel=trees[0].superlevel)
    return Candidate(
        Draft(tree, matchings), np.maximum(np.abs(births - middle).max(axis=1), deleted)
    )


def midrange_tree(trees: Sequence[MergeTree], clock: Clock) -> MergeTree | None:
    """Return the tree of the midpoints of the data's values, if the trees hold data on one grid.

    Where features stay about in place, it is close to a centre, even among thousands of them.
    """
    first = trees[0]
    if first.shape is None or any(t.domain is None or t.shape != first.shape for t in trees):
        return None
    low, high = np.full(first.shape, np.nan), np.full(first.shape, np.nan)
    for tree in trees:
        clock.tick()
        assert tree.domain is not None
        values = tree.domain.floats()
        low, high = np.fmin(low, values), np.fmax(high, values)
    description, values = first.description, (low + high) / 2
    arguments = values, first.superlevel, bool(description.diagonals), np.isnan(values)
    periodic = description.periodic or False
    middle = clock.run(lambda: from_array(*arguments, periodic=periodic), values.size)
    if middle.n_components != first.n_components:
        return None
    most = max(tree.n_leaves for tree in trees)
    return middle if middle.n_leaves <= 1.5 * most else Pruning(middle, leaves=most).pruned
