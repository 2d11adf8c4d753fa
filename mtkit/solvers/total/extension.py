"""Adding many pairs at once to a matching of large trees, with none that bridges two clusters."""

from collections.abc import Iterator

import numpy as np

from ..._arrays import Floats, Ints
from ...tree import MergeTree, Trees
from ...tree.ancestry import Marks
from ..assignment import cheapest_pairs
from ..exact import homes
from .amounts import common_branches, last_height, paired, unpaired

CANDIDATES = 5
MOST_ROUNDS, MOST_CLIMBS = 60, 20
FORESIGHT = 0.5  # the share of two parts' side branches that later rounds are expected to pair


def by_position(trees: Trees) -> Ints:
    """Return pairs of branches that lie in one place and overlap in height; none if unknown."""
    if (found := homes(*trees)) is None:
        return np.empty((0, 2), np.int64)
    top, parts = last_height(trees) + 1, []
    ours, theirs = diagrams = [tree.diagram().clip(max=top) for tree in trees]
    for side, home in enumerate(found):
        leaves, other = np.flatnonzero(home >= 0), trees[1 - side]
        # The place may hold only a ripple, on the branch that is meant.
        for level in (diagrams[side][leaves, 0], diagrams[side][leaves].mean(axis=1)):
            there = other.eldest[other.ancestry.climb(home[leaves], level, 0.0)]
            parts.append(np.column_stack([there, leaves] if side else [leaves, there]))
    a, b = (pairs := np.vstack(parts)).T
    overlap = np.minimum(ours[a, 1], theirs[b, 1]) - np.maximum(ours[a, 0], theirs[b, 0])
    return pairs[cheapest_pairs(pairs, -overlap, (len(ours), len(theirs))).chosen]


def extended(trees: Trees, pairs: Ints) -> Iterator[Ints]:
    """Yield ever larger matchings, each cheaper than the last. All components must have a pair.

    Each round pairs the eldest leaves of unpaired parts that hang on one branch of the common
    tree. That lengthens it by just their overlap.
    """
    from scipy.spatial import KDTree

    top, low = last_height(trees), min(tree.height.min() for tree in trees)
    span, random = (top - low) or 1.0, np.random.default_rng(0)
    for _ in range(MOST_ROUNDS):
        age = paired(trees, pairs, top).age
        common = common_branches(trees, pairs, age)
        sides = [_parts(tree, pairs[:, s], age, common, top) for s, tree in enumerate(trees)]
        (a, ours), (b, theirs) = sides
        if not (len(a) and len(b)):
            return
        # Other branches lie far off. A little noise spreads the candidates of equal parts.
        mine, others = (
            (x - [0, low, low, 0]) / [0.1, span, span, span] + 1e-9 * random.random(x.shape)
            for x in (ours, theirs)
        )
        found = KDTree(others).query(mine, range(1, CANDIDATES + 1), distance_upper_bound=5)[1]
        i, j = np.nonzero(found < len(b))[0], found[found < len(b)]
        ranked = (np.lexsort((x[:, 1] - x[:, 2], x[:, 0])) for x in (ours, theirs))
        i, j = map(np.concatenate, zip((i, j), _by_rank(ours, theirs, *ranked), strict=True))
        overlap = np.minimum(ours[i, 2], theirs[j, 2]) - np.maximum(ours[i, 1], theirs[j, 1])
        worth = (overlap > 0) * (overlap + FORESIGHT * np.minimum(ours[i, 3], theirs[j, 3]))
        chosen = cheapest_pairs(np.column_stack([i, j]), -worth, (len(a), len(b))).chosen
        if not len(chosen):
            return
        yield (pairs := np.vstack([pairs, np.column_stack([a[i[chosen]], b[j[chosen]]])]))


def _by_rank(ours: Floats, theirs: Floats, i: Ints, j: Ints) -> tuple[Ints, Ints]:
    """Pair the longest parts on each branch, then the next, given both in that order."""
    mine, others = ours[i, 0], theirs[j, 0]
    at = others.searchsorted(mine) + np.arange(len(i)) - mine.searchsorted(mine)
    has_one = at < others.searchsorted(mine, "right")
    return i[has_one], j[at[has_one]]


def _parts(
    tree: MergeTree, leaves: Ints, age: Floats, common: tuple[Floats, Ints], top: float
) -> tuple[Ints, Floats]:
    """Return each unpaired part's eldest leaf; and its host, birth, end and other length."""
    tops, ends, lengths = unpaired(tree, leaves, top)
    host = Marks(tree.ancestry, leaves).least(age)[tree.parent[tops]]
    for _ in range(MOST_CLIMBS):
        if not (has_ended := common[0][host] <= ends).any():
            break
        host[has_ended] = common[1][host[has_ended]]
    births = tree.height[tree.eldest[tops]]
    return tree.eldest[tops], np.column_stack([host, births, ends, lengths - (ends - births)])
