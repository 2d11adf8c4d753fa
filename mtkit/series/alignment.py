"""Trees made from other trees whose leaves are matched: midpoints, and steps toward one tree.

A leaf matching is first turned into labels, each a point of every tree. Among labelled trees a
tree is a matrix of meeting heights, and the distance is the largest difference between entries, so
heights can be chosen entry by entry. docs/series.md explains why the result is again a tree.
"""

from collections.abc import Sequence

import numpy as np

from .._arrays import Bools, Floats, Ints, rise
from ..build.core import graph_tree
from ..build.spanning import Edges
from ..coupling.matching import elders
from ..solvers.clock import Clock
from ..solvers.labelling import Labelling
from ..tree import MergeTree
from ..tree.ancestry import Marks

# All pairs of labels are compared while that takes no more meeting heights than this.
MOST_ENTRIES = 1_000_000


def needed_pairs(first: MergeTree, second: MergeTree, matching: Ints, epsilon: float) -> Ints:
    """Return the pairs with a leaf that is essential at ε. The others only constrain."""
    longer = np.maximum(first.persistence[matching[:, 0]], second.persistence[matching[:, 1]])
    needed = longer / 2 > epsilon
    return matching[needed] if needed.any() else elders(first, second)


def leaves_of(tree: MergeTree, leaves: Ints | None = None) -> Labelling:
    """Return some leaves, by default all, as labels."""
    leaves = np.arange(tree.n_leaves) if leaves is None else leaves
    return Labelling(tree, leaves, tree.height[leaves])


def counterparts(tree: MergeTree, other: MergeTree, matching: Ints) -> Labelling:
    """Return a point of `other` for each leaf of `tree`.

    That is its partner, if it has one. A subtree with no matched leaf shrinks to the height halfway
    along it, on the path above the lowest partner of the leaves that it joins.
    """
    a, b = matching.T
    ancestry, leaves = tree.ancestry, np.arange(tree.n_leaves)
    lowest = Marks(ancestry, a).least(other.height[b])
    matched = lowest >= 0
    top = ancestry.next_marked(matched | matched[tree.parent])[leaves]
    joint = np.where(matched[top], top, tree.parent[top])
    vertex = b[lowest[joint]]
    halfway = np.maximum(
        tree.height[leaves], (tree.height[joint] + tree.height[tree.eldest[top]]) / 2
    )
    height = np.maximum(other.height[vertex], np.where(matched[leaves], -np.inf, halfway))
    return Labelling(other, vertex, height)


def midpoint(labellings: Sequence[Labelling], clock: Clock) -> tuple[Labelling, float]:
    """Return the tree whose heights lie midway between the largest and the least of each entry.

    With it comes the largest labelled distance among the trees, which is twice that from it.
    """
    i, j = _entries(labellings, MOST_ENTRIES // len(labellings), clock)
    low, high = np.full(len(i), np.inf), np.full(len(i), -np.inf)
    for labelling in labellings:
        clock.tick()
        meeting = labelling.meeting(i, j)
        low, high = np.minimum(low, meeting), np.maximum(high, meeting)
    return _labelled_tree(labellings[0].tree, i, j, (low + high) / 2), float(rise(high, low).max())


def moved_within(centre: Labelling, target: Labelling, radius: float) -> Labelling:
    """Return `centre` with just those heights moved that are beyond `radius` from the target's."""
    i, j = _entries([centre, target], MOST_ENTRIES // 100, Clock(None))
    there = target.meeting(i, j)
    return _labelled_tree(
        centre.tree, i, j, centre.meeting(i, j).clip(there - radius, there + radius)
    )


def matching_of(first: Labelling, second: Labelling, epsilon: float) -> Ints:
    """Return a leaf matching that costs at most ε, given labels whose heights differ by no more.

    Every essential leaf must carry a label. It takes the eldest leaf under its image, as in the
    proof in docs/algorithm.md. Whatever the labels, the result is one-to-one.
    """
    chosen = []
    for here, there in ((first, second), (second, first)):
        tree = here.tree
        at_leaf = np.flatnonzero(
            (here.vertex < tree.n_leaves) & (here.height == tree.height[here.vertex])
        )
        labels = at_leaf[tree.persistence[here.vertex[at_leaf]] / 2 > epsilon]
        image = there.tree.ancestry.climb(there.vertex[labels], here.height[labels], epsilon)
        chosen.append(np.column_stack([here.vertex[labels], there.tree.eldest[image]]))
    pairs = np.vstack([chosen[0], chosen[1][:, ::-1]])
    shorter = np.minimum(first.tree.persistence[pairs[:, 0]], second.tree.persistence[pairs[:, 1]])
    pairs = pairs[np.argsort(-shorter, kind="stable")]
    for side in (0, 1):
        pairs = pairs[np.sort(np.unique(pairs[:, side], return_index=True)[1])]
    return pairs


def _entries(labellings: Sequence[Labelling], most: int, clock: Clock) -> tuple[Ints, Ints]:
    """Return the entries of the matrices to work on, with the diagonal first.

    If all are too many, they are those of labels that lie close together in some tree. Next
    neighbours determine a tree, so they are enough to bound the distance to it.
    """
    count = len(labellings[0].vertex)
    if count * count <= 2 * most:
        i, j = np.triu_indices(count, 1)
    else:
        steps = range(1, min(max(most // (count * len(labellings)), 1), count - 1) + 1)
        keys = []
        for labelling in labellings:
            clock.tick()
            order = labelling.preorder()
            for step in steps:
                u, v = order[:-step], order[step:]
                keys.append(np.minimum(u, v) * count + np.maximum(u, v))
        i, j = np.divmod(np.unique(np.concatenate([*keys, np.empty(0, np.int64)])), count)
    return np.append(np.arange(count), i), np.append(np.arange(count), j)


def _labelled_tree(like: MergeTree, i: Ints, j: Ints, heights: Floats) -> Labelling:
    """Return the highest tree in which labels meet by the given heights. Sources are labels."""
    births = heights[i == j]
    edges = Edges(i, j, heights).take((i != j) & (heights < np.inf))
    tree = graph_tree(births, edges, superlevel=like.superlevel, unit=like.unit)
    assert tree.membership.home is not None
    return Labelling(tree, tree.membership.home.astype(np.int64), births)


def misfits(first: MergeTree, second: MergeTree, matching: Ints, epsilon: float) -> Bools:
    """Return, of any neighbouring pairs that conflict at ε, the one with the shorter branches."""
    here, there = leaves_of(first, matching[:, 0]), leaves_of(second, matching[:, 1])
    i, j = _entries([here, there], 0, Clock(None))
    conflict = np.abs(rise(here.meeting(i, j), there.meeting(i, j))) > epsilon
    length = first.persistence[matching[:, 0]] + second.persistence[matching[:, 1]]
    return np.isin(np.arange(len(matching)), np.where(length[i] < length[j], i, j)[conflict])
