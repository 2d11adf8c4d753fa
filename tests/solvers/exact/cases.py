"""Thousands of small pairs with their distance from the definition, and plain checks on them."""

import functools

import numpy as np

from mtkit.solvers.clock import Clock
from mtkit.solvers.exact.local.decision import Decision
from mtkit.solvers.exact.state.index import Index
from tests import oracle
from tests.strategies import random_pair

CLOCK = Clock(None)


@functools.cache
def solved_pairs():
    rng = np.random.default_rng(2026)
    pairs = [random_pair(rng, leaves) for leaves in [4] * 500 + [7] * 1000 + [11] * 500]
    return [(*pair, oracle.distance(*pair)) for pair in pairs]


def ask(first, second, epsilon):
    return Decision(Index((first, second), epsilon), epsilon, CLOCK)


def remaining_places(decision):
    """The pairs of places that are in some row."""
    assert decision.fill(decision.essential)
    rows = {x: decision.candidates.partners(decision.order, x) for x in decision.essential}
    return {tuple(sorted((x, y))) for x, row in rows.items() for y in row}


def remaining_pairs(decision):
    """The same as pairs of leaves."""
    return {tuple(decision.order.leaf[list(pair)].tolist()) for pair in remaining_places(decision)}


def essential_leaves(first, second, epsilon):
    return [np.flatnonzero(tree.persistence / 2 > epsilon) for tree in (first, second)]


def candidates_of(trees, side, leaf, epsilon):
    born = trees[side].height[leaf]
    birth, death = trees[1 - side].diagram().T
    alive = np.flatnonzero((np.abs(birth - born) <= epsilon) & (death - born > epsilon)).tolist()
    return [(other, int(leaf)) if side else (int(leaf), other) for other in alive]


def all_pairs(trees, leaves, epsilon):
    pairs = {p for s in (0, 1) for x in leaves[s] for p in candidates_of(trees, s, x, epsilon)}
    return np.array(sorted(pairs), int).reshape(-1, 2)


def covering_matchings(first, second, epsilon, leaves=None):
    """Every way to give some leaves, by default the essential ones, a candidate each."""
    leaves = essential_leaves(first, second, epsilon) if leaves is None else leaves
    here, there = first.meeting_heights().tolist(), second.meeting_heights().tolist()
    wanted = [
        (side, x, candidates_of((first, second), side, x, epsilon))
        for side in (0, 1)
        for x in leaves[side]
    ]

    def fit(p, q):
        f, g = here[p[0]][q[0]], there[p[1]][q[1]]
        return p[0] != q[0] and p[1] != q[1] and (f == g or abs(f - g) <= epsilon)

    stack = [[]]
    while stack:
        pairs = stack.pop()
        choices = [
            [p for p in options if all(fit(p, q) for q in pairs)]
            for side, x, options in wanted
            if all(pair[side] != x for pair in pairs)
        ]
        if choices:
            stack += [[*pairs, p] for p in min(choices, key=len)]
        else:
            yield pairs


def is_obstruction(first, second, epsilon, leaves):
    """Whether the leaves must be matched at ε, and cannot all be."""
    essential = essential_leaves(first, second, epsilon)
    must = all(np.isin(leaves[side], essential[side]).all() for side in (0, 1))
    return must and next(covering_matchings(first, second, epsilon, leaves), None) is None
