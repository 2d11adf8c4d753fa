import itertools
import math

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from scipy import ndimage

import mtkit as mt
from mtkit._loops import signature
from mtkit.solvers.exact import fitting
from mtkit.solvers.exact.local.exchange import exchange
from tests.strategies import rngs, shuffled, tree_pairs


def plain_cost(first, second, pairs):
    a, b = np.reshape(pairs, (-1, 2)).astype(int).T
    here, there = first.meeting_heights(a), second.meeting_heights(b)
    moved = np.abs(here[here != there] - there[here != there]).max(initial=0)
    left = np.concatenate([np.delete(first.persistence, a), np.delete(second.persistence, b)])
    return max(moved, left.max(initial=0) / 2)


def check(m):
    assert all(len(set(column)) == len(m.pairs) for column in m.pairs.T.tolist())
    assert m.cost == plain_cost(m.first, m.second, m.pairs)


def fields(seed, side, noise=0.05):
    rng = np.random.default_rng(seed)
    f, change = (ndimage.gaussian_filter(rng.normal(size=(side, side)), 3) for _ in "fg")
    return f / f.std(), f / f.std() + noise * change / change.std()


@settings(max_examples=200)
@given(tree_pairs(10))
def test_a_match_costs_the_distance(pair):
    m = mt.match(*pair)
    check(m)
    assert m.cost == m.result.upper and not m.by_position and m.separation is None


@pytest.mark.parametrize("attempts", [0, fitting.ATTEMPTS])
@settings(max_examples=60)
@given(rngs)
def test_so_it_does_on_a_grid_even_if_no_search_succeeds(attempts, rng):
    image = rng.integers(0, 12, (7, 9))
    pair = [mt.from_array(x) for x in (image, image + rng.integers(-2, 3, image.shape))]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fitting, "ATTEMPTS", attempts)
        m = mt.match(*pair)
    check(m)
    assert m.cost == m.result.upper


@settings(max_examples=25)
@given(tree_pairs(7))
def test_the_match_of_an_interval_costs_at_most_its_upper_end(pair):
    m = mt.match(mt.bounds(*pair, max_leaves=3))
    check(m)
    assert m.cost <= m.result.upper


def test_exchanges_are_the_same_in_machine_code(monkeypatch):
    rng = np.random.default_rng(0)
    image = rng.integers(0, 40, (30, 30))
    result = mt.distance(
        *(mt.from_array(x) for x in (image, image + rng.integers(-4, 5, (30, 30))))
    )
    monkeypatch.setattr(fitting, "ATTEMPTS", 0)
    changed = []

    def run(_clock, *args):
        before, state = args[3].partner.copy(), [*args[3], args[4]]
        saved = [array.copy() for array in state]
        exchange.interpret(args)
        expected = args[3].partner.copy()
        for array, old in zip(state, saved, strict=True):
            array[:] = old
        exchange.compile(signature(args))
        exchange.compiled(*args)
        assert np.array_equal(args[3].partner, expected)
        changed.append((before != expected).sum())

    monkeypatch.setattr(exchange, "run", run)
    check(mt.match(result))
    assert sum(changed) > 0


def test_features_that_stay_in_place_are_paired_with_themselves():
    first, second = map(mt.from_array, fields(0, 300))
    m = mt.match(first, second)
    deep = first.persistence[m.pairs[:, 0]] > 0.5
    assert m.by_position and len(m.pairs) > 0.9 * first.n_leaves > 500
    assert (m.separation[deep] <= 3).sum() > 0.97 * (first.persistence > 0.5).sum()


@pytest.mark.parametrize(
    ("with_data", "rise", "least"), [(True, 0, 0.9), (False, 0, 0.85), (True, 3, 0.7)]
)
def test_a_turned_field_is_found_again(with_data, rise, least):
    f, g = fields(1, 200)
    first, second = mt.from_array(f), mt.from_array(np.rot90(g + rise))
    row, column = second.position[: second.n_leaves].T
    was_at = np.column_stack([column, 199 - row])
    bare = [mt.MergeTree(tree.parent, tree.height) for tree in (first, second)]
    m = mt.match(*((first, second) if with_data else bare))
    a, b = m.pairs[first.persistence[m.pairs[:, 0]] > 0.5].T
    found = np.abs(first.position[a] - was_at[b]).max(axis=1) <= 3
    assert not m.by_position and found.sum() > least * (first.persistence > 0.5).sum()


def test_a_renumbered_copy_is_paired_whole():
    tree = mt.from_array(np.random.default_rng(0).integers(0, 5, 900))
    m = mt.match(tree, shuffled(tree, np.random.default_rng(1)))
    assert m.cost == 0 and len(m.pairs) == tree.n_leaves


@pytest.mark.parametrize("seed", range(8))
def test_clusters_are_paired_with_clusters(seed):
    rng = np.random.default_rng(seed)
    shared = [rng.permutation(rng.normal([(0, 0), (9, 0)] * 200, 0.3)) for _ in "ab"]
    first = mt.from_points(np.vstack([shared[0], rng.normal((0, 5), 0.3, (200, 2))]))
    second = mt.from_points(shared[1])
    m = mt.match(first, second)
    assert m.by_position and m.needed.sum() == 2 and m.separation[:2].max() < 2
    bare = mt.match(*(mt.MergeTree(tree.parent, tree.height) for tree in (first, second)))
    assert bare.needed.sum() == 2


def test_a_turned_and_shuffled_cloud_is_found_again():
    rng = np.random.default_rng(0)
    points, order = rng.normal(size=(300, 3)), rng.permutation(300)
    moved = (points + rng.normal(0, 0.001, points.shape))[order, ::-1]
    m = mt.match(mt.from_points(points), mt.from_points(moved))
    assert not m.by_position and (order[m.pairs[:, 1]] == m.pairs[:, 0]).mean() > 0.6


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**900])
def test_the_units_of_a_cloud_change_nothing(scale):
    points = np.random.default_rng(0).normal(size=(2, 30, 2))
    plain, scaled = ([mt.from_points(p * s) for p in points] for s in (1, scale))
    assert mt.match(*scaled).cost == pytest.approx(mt.match(*plain).cost * scale)
    pairs = mt.match(*scaled, near=scale).pairs
    assert len(pairs) > 20 and np.array_equal(pairs, mt.match(*plain, near=1).pairs)


def test_forests_at_distance_inf_are_still_paired():
    signal = np.array([0.0, 5, 1, 6, 2, 7, 3])
    for second in (mt.from_array(signal, mask=signal == 6), mt.MergeTree([-1, -1], [0, 2])):
        m = mt.match(mt.from_array(signal), second)
        check(m)
        assert m.cost == math.inf and len(m.pairs) >= 1 and len(m.to_frame())


@settings(max_examples=80)
@given(rngs)
def test_near_holds_and_its_cost_is_no_less_than_the_least_possible(rng):
    first, second = (mt.from_array(rng.integers(0, 9, 9)) for _ in "ab")
    near = int(rng.integers(0, 5))
    m = (
        mt.match(first, second, near=near)
        if rng.random() < 0.5
        else mt.match(mt.distance(first, second), near=near)
    )
    check(m)
    a, b = m.pairs.T
    assert (np.abs(first.source[a] - second.source[b]) <= near).all()
    options = [
        [None]
        + [
            (a, b)
            for b in range(second.n_leaves)
            if abs(first.source[a] - second.source[b]) <= near
        ]
        for a in range(first.n_leaves)
    ]
    choices = ([pair for pair in choice if pair] for choice in itertools.product(*options))
    least = min(plain_cost(first, second, c) for c in choices if len({b for _, b in c}) == len(c))
    assert least <= m.cost and (m.cost < math.inf or least == math.inf)


def test_a_wide_reach_costs_the_distance():
    result = mt.distance(*map(mt.from_array, fields(2, 80, noise=0.4)))
    assert mt.match(result, near=1000).cost == result.upper < mt.match(result, near=1).cost


def test_near_reaches_across_a_seam():
    first, second = (mt.from_array(np.roll([0, 3, 5, 6, 5, 3], k), periodic=True) for k in (0, -1))
    assert mt.match(first, second, near=1).separation.tolist() == [1]
    m = mt.match(first, second, near=0.5)
    assert m.pairs.shape == (0, 2) and m.cost == math.inf and len(m.to_frame()) == 2


def test_near_refuses_an_axis_that_runs_the_other_way():
    pair = (mt.from_array(xr.DataArray([5, 1], {"lat": lat})) for lat in ([0, 1], [1, 0]))
    with pytest.raises(mt.InputError, match="'lat' in different orders"):
        mt.match(*pair, near=1)


SIGNAL, BARE = mt.from_array([0, 2, 1]), mt.MergeTree([-1], [0])


@pytest.mark.parametrize(
    ("arguments", "near", "message"),
    [
        ((SIGNAL,), None, "a Result or two inputs, not MergeTree"),
        ((mt.distance(SIGNAL, SIGNAL), 6), None, "not Result and int"),
        ((SIGNAL, 1), None, "of type int"),
        ((SIGNAL, mt.from_array([0, 1], superlevel=True)), None, "superlevel"),
        ((SIGNAL, BARE), 3, "has no position"),
        ((SIGNAL, mt.from_array([0, 1])), 3, r"shape \(3,\) and the other from a grid"),
        ((SIGNAL, SIGNAL), -1, "near"),
    ],
)
def test_bad_input(arguments, near, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.match(*arguments, near=near)
