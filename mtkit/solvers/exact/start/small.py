"""Branch and bound in plain Python, for trees so small that NumPy's overhead would dominate."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ...._arrays import FINITE_TOP
from ....tree import MergeTree

MOST_LEAVES = 16


class _Tables(NamedTuple):
    """The leaves of a tree by falling persistence."""

    leaf: list[int]
    birth: list[float]
    death: list[float]
    half_life: list[float]  # ends with a 0, which stands for "no leaf left"
    meeting: list[list[float]]


# A collection compares each tree many times.
_tables: WeakKeyDictionary[object, _Tables] = WeakKeyDictionary()


def _tables_of(tree: MergeTree) -> _Tables:
    tables = _tables.get(tree.ancestry)
    if tables is None:
        leaf = (-tree.persistence).argsort(kind="stable")
        tables = _tables[tree.ancestry] = _Tables(
            leaf.tolist(),
            tree.height[leaf].tolist(),
            tree.ancestry.death_height[leaf].tolist(),
            [*(tree.persistence[leaf] / 2).tolist(), 0.0],
            tree.meeting_heights(leaf).clip(max=FINITE_TOP).tolist(),
        )
    return tables


def branch_and_bound(
    first: MergeTree, second: MergeTree, steps: int = 1000
) -> tuple[float, list[tuple[int, int]], bool]:
    """Return the best cost found, its matching, and whether the search ended within `steps`.

    A matching can only get cheaper by taking in the most persistent leaf that it leaves out, so
    each step branches on that leaf's partner.
    """
    one, two = _tables_of(first), _tables_of(second)
    best = math.inf
    best_pairs: tuple[tuple[int, ...], tuple[int, ...]] = (), ()
    stack: list[tuple[float, tuple[int, ...], tuple[int, ...]]] = [(0.0, (), ())]
    while stack and steps:
        distortion, left, right = stack.pop()
        if distortion >= best:
            continue
        steps -= 1
        a = b = 0
        while a in left:
            a += 1
        while b in right:
            b += 1
        flipped = two.half_life[b] > one.half_life[a]
        mine, x, used, theirs, taken = (
            (two, b, right, one, left) if flipped else (one, a, left, two, right)
        )
        cost = max(distortion, mine.half_life[x])
        if cost < best:
            best, best_pairs = cost, (left, right)
        if cost == distortion:
            continue
        birth, row = mine.birth[x], mine.meeting[x]
        wanted = [(row[i], j) for i, j in zip(used, taken, strict=True)]
        options = []
        for y, their_birth in enumerate(theirs.birth):
            worst = abs(birth - their_birth)
            if worst >= best or y in taken:
                continue
            if worst < distortion:
                worst = distortion
            their_row = theirs.meeting[y]
            for height, j in wanted:
                if (difference := abs(height - their_row[j])) > worst:
                    worst = difference
            if worst < best and theirs.death[y] - birth > worst:
                options.append((worst, y))
        options.sort(reverse=True)
        for worst, y in options:
            stack.append(
                (worst, (*left, y), (*right, x)) if flipped else (worst, (*left, x), (*right, y))
            )
    return best, [(one.leaf[a], two.leaf[b]) for a, b in zip(*best_pairs, strict=True)], not stack
