"""Lists of pairs of leaves, the likeliest first, in which a leaf may appear many times."""

import numpy as np

from .._arrays import Floats, Ints
from ..solvers.exact.leaf_order import Trees

MANY_POINTS = 5_000  # from which a search is worth all the cores
NEIGHBOURS = 4
TIER_RATIO = 4  # each tier has this many times fewer leaves, the most persistent
# Large clouds in many dimensions are searched on a few principal axes.
SEARCHED_DIMENSIONS, FEW_COORDINATES = 8, 200_000


def nearest(
    leaves: list[Ints], points: list[Floats], count: int, reach: float = np.inf, **options: object
) -> Ints:
    """Return each leaf paired with the `count` nearest in the other tree, given a point for each.

    The `options` are `boxsize` for periodic axes, and `p` and `eps` as in SciPy's k-d tree.
    """
    from scipy.spatial import KDTree

    boxsize, halves = options.pop("boxsize", None), [np.empty((0, 2), np.int64)]
    for s in (0, 1) if min(map(len, leaves)) else ():
        index = KDTree(points[1 - s], boxsize=boxsize, balanced_tree=False)
        ranks = range(1, min(count, index.n) + 1)
        options["workers"] = -1 if len(points[s]) > MANY_POINTS else 1
        found = index.query(points[s], ranks, distance_upper_bound=reach, **options)[1]
        asker, rank = np.nonzero(found < index.n)
        pairs = np.column_stack([leaves[s][asker], leaves[1 - s][found[asker, rank]]])
        halves.append(pairs[:, ::-1] if s else pairs)
    return distinct(np.vstack(halves))


def in_tiers(ranked: list[Ints], points: list[Floats], reach: float, box: Floats | None) -> Ints:
    """Return each leaf paired with the nearest within reach: of all, and of the more persistent.

    On each side, `ranked` has some leaves by falling persistence, and `points` a row for any leaf.
    """
    parts, count = [np.empty((0, 2), np.int64)], max(map(len, ranked))
    reach = reach * (1 + 1e-9) + 1e-12  # with room for rounding; SciPy's is strict
    while count:
        leaves = [own[:count] for own in ranked]
        at = [points[s][leaves[s]] for s in (0, 1)]
        parts.append(nearest(leaves, at, NEIGHBOURS, reach, boxsize=box))
        count = count // TIER_RATIO if count > NEIGHBOURS else 0
    return distinct(np.vstack(parts))


def searchable(points: list[Floats], box: Floats | None) -> list[Floats]:
    """Return points as a k-d tree wants them: inside their periodic box, and on few axes."""
    if box is not None:  # twice, since a tiny negative number is rounded up to the period
        period = np.where(box > 0, box, 1)
        return [np.where(box > 0, part % period % period, part) for part in points]
    is_large = points[0].shape[1] > SEARCHED_DIMENSIONS
    is_large &= sum(part.size for part in points) > FEW_COORDINATES
    return principal(points, SEARCHED_DIMENSIONS) if is_large else points


def principal(points: list[Floats], count: int) -> list[Floats]:
    """Return the points of both trees on their first principal axes. A k-d tree is slow in many."""
    everything = np.vstack(points)
    if not len(everything):
        return points
    sample = everything[:: 1 + len(everything) // 1000]
    axes = np.linalg.svd(sample - sample.mean(axis=0), full_matrices=False)[2]
    return [part @ axes[:count].T for part in points]


def distinct(pairs: Ints) -> Ints:
    """Return each pair once, in increasing order."""
    width = int(pairs[:, 1].max(initial=0)) + 1
    keys = np.sort(pairs[:, 0] * width + pairs[:, 1])
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], width))


def first_come(proposals: Ints) -> Ints:
    """Return the pairs whose leaves are both still free when their turn comes."""
    first: set[int] = set()
    second: set[int] = set()
    chosen = []
    for i, (a, b) in enumerate(zip(*proposals.T.tolist(), strict=True)):
        if a not in first and b not in second:
            first.add(a)
            second.add(b)
            chosen.append(i)
    return proposals[chosen]


def partners(trees: Trees, pairs: Ints) -> tuple[Ints, Ints]:
    """Return the partner of each leaf of each tree, or -1."""
    first, second = (np.full(tree.n_leaves, -1) for tree in trees)
    first[pairs[:, 0]], second[pairs[:, 1]] = pairs[:, 1], pairs[:, 0]
    return first, second


def longer(trees: Trees, pairs: Ints) -> Floats:
    """Return the larger persistence in each pair."""
    return np.maximum(trees[0].persistence[pairs[:, 0]], trees[1].persistence[pairs[:, 1]])


def shorter(trees: Trees, pairs: Ints) -> Floats:
    """Return the smaller persistence in each pair."""
    return np.minimum(trees[0].persistence[pairs[:, 0]], trees[1].persistence[pairs[:, 1]])


def birth_gap(trees: Trees, pairs: Ints) -> Floats:
    """Return how far apart the births in each pair are."""
    return np.abs(trees[0].height[pairs[:, 0]] - trees[1].height[pairs[:, 1]])
