import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings

import mtkit as mt
from tests.oracle import path_to_root
from tests.strategies import random_tree, rngs, tree_pairs

T = mt.MergeTree([2, 2, -1], [0, 1, 9])
STICK = mt.MergeTree([-1], [0])


# The checks below walk over every point at a whole height, which is enough for whole numbers.
def above(tree, v, level):
    return [u for u in path_to_root(tree, v) if tree.height[u] <= level][-1], level


def points(tree):
    leaves = range(tree.n_leaves)
    return {above(tree, a, h) for a in leaves for h in range(int(tree.height[a]), 30)}


def as_function(one):
    """The map on all points, or None if it is not a continuous shift by ε."""
    function = {}
    for a, w in enumerate(one.image):
        if one.target.height[w] > one.domain.height[a] + one.epsilon:
            return None
        for h in range(int(one.domain.height[a]), 40):
            image = above(one.target, w, h + one.epsilon)
            if function.setdefault(above(one.domain, a, h), image) != image:
                return None
    return function


def is_good(one):
    function, twice = as_function(one), 2 * one.epsilon
    if function is None:
        return False
    for x, y in itertools.combinations(points(one.domain), 2):
        apart = above(one.domain, x[0], x[1] + twice) != above(one.domain, y[0], y[1] + twice)
        if function[x] == function[y] and apart:
            return False
    reached = set(function.values())
    return all(above(one.target, w, h + twice) in reached for w, h in points(one.target))


def is_interleaving(alpha, beta):
    there, back = as_function(alpha), as_function(beta)
    return None not in (there, back) and all(
        second[first[v, h]] == above(tree, v, h + 2 * alpha.epsilon)
        for tree, first, second in ((alpha.domain, there, back), (beta.domain, back, there))
        for v, h in points(tree)
    )


def verdict(maps):
    try:
        return maps.verify()
    except mt.InterleavingError:
        return False


def random_maps(rng):
    """The maps of an optimal coupling, with a few images and ε disturbed."""
    pair = [random_tree(rng, rng.integers(1, 6), "ties") for _ in range(2)]
    maps = mt.distance(*pair).coupling.interleaving()
    epsilon = max(0, math.ceil(maps.epsilon) - (rng.random() < 0.3))
    for one in maps:
        others = rng.integers(0, one.target.n_vertices, len(one.image))
        image = np.where(rng.random(len(others)) < 0.25, others, one.image)
        yield mt.TreeMap(one.domain, one.target, epsilon, image)


@given(rngs)
@settings(max_examples=400)
def test_the_verifiers_agree_with_a_walk_over_all_points(rng):
    alpha, beta = random_maps(rng)
    assert verdict(alpha) == is_good(alpha)
    assert verdict(mt.Interleaving(alpha, beta)) == is_interleaving(alpha, beta)


@given(rngs)
@settings(max_examples=200)
def test_a_good_map_gives_a_companion_and_a_coupling(rng):
    alpha, _ = random_maps(rng)
    assume(is_good(alpha))
    assert is_interleaving(alpha, alpha.companion())
    assert mt.Coupling.from_map(alpha).cost <= alpha.epsilon
    function = as_function(alpha)
    assert all(alpha(*point) == function[point] for point in points(alpha.domain))


@given(tree_pairs(9))
@settings(max_examples=200)
def test_couplings_and_maps_go_round_without_a_tolerance(pair):
    result = mt.distance(*pair)
    maps = result.coupling.interleaving()
    assert maps.verify()
    for one in maps:
        assert one.verify()
        assert mt.Coupling.from_map(one).cost == result.upper
        images = one(np.arange(one.domain.n_vertices))
        assert (one.target.ancestor_at(*images) == images.vertex).all()
        assert np.allclose(images.height, one.domain.height + result.upper)
    assert mt.Coupling.from_map(maps).cost == result.upper


@pytest.mark.parametrize(
    ("one", "rule", "vertices"),
    [
        (mt.TreeMap(STICK, T, 0.5, [1]), "P1", ((0,), (1,))),
        (mt.TreeMap(T, STICK, 3, [0, 0]), "P2", ((1, 0), (0,))),
        (mt.TreeMap(STICK, T, 3, [0]), "P3", ((), (1,))),
        (
            mt.TreeMap(mt.MergeTree([2, 2, -1], [0, 1, 2]), T, 1, [0, 1]),
            "continuity",
            ((2,), (1, 0)),
        ),
    ],
)
def test_an_error_names_the_rule_and_the_vertices(one, rule, vertices):
    with pytest.raises(mt.InterleavingError, match=rule) as caught:
        mt.Coupling.from_map(one)
    assert (caught.value.rule, caught.value.vertices) == (rule, vertices)


def test_a_leaf_that_does_not_come_back():
    maps = mt.Interleaving(mt.TreeMap(T, STICK, 3, [0, 0]), mt.TreeMap(STICK, T, 3, [0]))
    with pytest.raises(mt.InterleavingError, match=r"\(I2\).* vertex 1 of the first tree"):
        maps.verify()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mt.TreeMap(T, STICK, -1, [0, 0]), "0 or more"),
        (lambda: mt.TreeMap(T, STICK, math.inf, [0, 0]), "finite"),
        (lambda: mt.TreeMap(T, STICK, 1, [0]), "2 leaves"),
        (lambda: mt.Interleaving(*[mt.TreeMap(T, STICK, 1, [0, 0])] * 2), "go back"),
        (lambda: mt.Coupling(T, STICK, [(0, 0)]).interleaving(1), "at least the cost 4"),
        (lambda: mt.distance(mt.MergeTree([-1, -1], [0, 0]), T).coupling.interleaving(), "inf"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(mt.InputError, match=message):
        call()
