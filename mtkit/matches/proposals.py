"""Lists of pairs of leaves, the likeliest first, in which a leaf may appear many times."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from .._machine import blocks, in_threads
from ..tree import Trees

MANY_POINTS = 5_000  # from which a search is worth all the cores
NEIGHBOURS = 4
KEY_BITS = 32  # a pair is sorted as one number, its *key*, with the second leaf in these bits
TIER_RATIO = 4  # each tier has this many times fewer leaves, the most persistent
# Large clouds in many dimensions are searched on a few principal axes.
SEARCHED_DIMENSIONS, FEW_COORDINATES = 8, 200_000


def nearest(
    leaves: list[Ints], points: list[Floats], count: int, reach: float = np.inf, **options: object
) -> Ints:
    """Return each leaf paired with the `count` nearest in the other tree, given a point for each.

    The `options` are `boxsize` for periodic axes, and `p` and `eps` as in SciPy's k-d tree.
    """
    boxsize = options.pop("boxsize", None)
    indices = indexed(points, boxsize)
    return _pairs(_keys_of_nearest(leaves, indices, count, reach, None, **options))


def indexed(points: list[Floats], box: object = None) -> list[Any]:
    """Return a k-d tree for each set of points."""
    from scipy.spatial import KDTree

    build = partial(KDTree, boxsize=box, balanced_tree=False, compact_nodes=False)
    return in_threads(build, points) if len(points[0]) > MANY_POINTS else list(map(build, points))


def _keys_of_nearest(
    leaves: list[Ints],
    indices: list[Any],
    count: int,
    reach: float,
    first: int | None,
    **options: object,
) -> list[Ints]:
    """Return the keys of the pairs that all leaves ask for, or only the `first` few."""
    # In the order of their own k-d tree, the askers find what they need in the cache.
    asking = [own.indices if first is None else own.indices[own.indices < first] for own in indices]

    def ask(task: tuple[int, slice]) -> Ints:
        s, part = task
        askers, index = asking[s][part], indices[1 - s]
        ranks = range(1, min(count, index.n) + 1)
        at = indices[s].data.take(askers, axis=0)
        found = index.query(at, ranks, distance_upper_bound=reach, **options)[1]
        ends = leaves[s][askers, None], leaves[1 - s].take(found, mode="clip")
        return (ends[s] << KEY_BITS | ends[1 - s])[found < index.n]

    sides = (0, 1) if min(map(len, leaves)) else ()
    tasks = [(s, part) for s in sides for part in blocks(len(asking[s]), 4 * MANY_POINTS)]
    return in_threads(ask, tasks) if len(asking[0]) > MANY_POINTS else list(map(ask, tasks))


def in_tiers(
    ranked: list[Ints],
    points: list[Floats],
    reach: float,
    box: Floats | None,
    indices: list[Any] | None = None,
    worth: Callable[[int], float] = lambda rank: np.inf,
    essential: int = 0,
) -> Ints:
    """Return each leaf paired with the nearest within reach: of all, and of the more persistent.

    On each side, `ranked` has some leaves by falling persistence, and `points` a row for any leaf.
    `indices` are the k-d trees of all the ranked leaves, if they are at hand. A pair with a leaf
    of some rank or later is sought only within `worth(rank)`, except by the first `essential`.
    """
    keys, count = [], max(map(len, ranked))
    while count:
        leaves = [own[:count] for own in ranked]
        indices = indices or indexed([points[s].take(leaves[s], axis=0) for s in (0, 1)], box)
        # A pair of two leaves from the next tier is found there too.
        count = count // TIER_RATIO if count > NEIGHBOURS else 0
        searches: list[tuple[float, int | None]] = [(reach, None)]
        if count >= essential and worth(count) < reach:
            searches = [(worth(count), None), (reach, essential)]
        for limit, first in searches:  # with room for rounding; SciPy's limit is strict
            keys += _keys_of_nearest(leaves, indices, NEIGHBOURS, limit * (1 + 1e-9) + 1e-12, first)
        indices = None
    return _pairs(keys)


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
    return _pairs([pairs[:, 0] << KEY_BITS | pairs[:, 1]])


def _pairs(parts: list[Ints]) -> Ints:
    keys = np.concatenate([[-1], *parts], dtype=np.int64)
    keys.sort()
    keys = keys[1:][keys[1:] > keys[:-1]]
    pairs = np.empty((len(keys), 2), np.int64)
    np.right_shift(keys, KEY_BITS, out=pairs[:, 0])
    np.bitwise_and(keys, (1 << KEY_BITS) - 1, out=pairs[:, 1])
    return pairs


def partners(trees: Trees, pairs: Ints) -> tuple[Ints, Ints]:
    """Return the partner of each leaf of each tree, or -1."""
    first, second = (np.full(tree.n_leaves, -1) for tree in trees)
    first[pairs[:, 0]], second[pairs[:, 1]] = pairs[:, 1], pairs[:, 0]
    return first, second


def shorter(trees: Trees, pairs: Ints) -> Floats:
    """Return the smaller persistence in each pair."""
    return np.minimum(trees[0].persistence[pairs[:, 0]], trees[1].persistence[pairs[:, 1]])


def birth_gap(trees: Trees, pairs: Ints) -> Floats:
    """Return how far apart the births in each pair are."""
    return np.abs(trees[0].height[pairs[:, 0]] - trees[1].height[pairs[:, 1]])
