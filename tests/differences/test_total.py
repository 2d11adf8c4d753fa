import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given, settings

import mtkit as mt
from mtkit.solvers.total import annealing, search
from tests.series.ensembles import random_ensemble
from tests.strategies import rngs
from tests.total_cost import total_cost

pytestmark = pytest.mark.filterwarnings("ignore::mtkit.InexactWarning")


def least_cost(first, second):
    return min(
        total_cost(first, second, list(zip(ours, theirs, strict=True)))
        for count in range(1, first.n_leaves + 1)
        for ours in itertools.combinations(range(first.n_leaves), count)
        for theirs in itertools.permutations(range(second.n_leaves), count)
    )


@settings(max_examples=150)
@given(rngs)
def test_it_is_the_least_cost_of_all_matchings(rng):
    trees = random_ensemble(rng, 2, 5)
    result = mt.total_distance(*trees)
    assert result.exact and result.upper == pytest.approx(least_cost(*trees), abs=1e-9)
    assert result.upper == pytest.approx(total_cost(*trees, result.pairs), abs=1e-9)
    assert result.upper == pytest.approx(result.to_frame()["amount"].sum())


@settings(max_examples=60)
@given(rngs)
def test_it_is_a_metric_above_the_others(rng):
    a, b, c = random_ensemble(rng, 3, 6)
    ab, ba, bc, ac = (mt.total_distance(*pair).upper for pair in ((a, b), (b, a), (b, c), (a, c)))
    assert ab == pytest.approx(ba) and ac <= ab + bc + 1e-9
    assert ab >= max(mt.distance(a, b).upper, mt.wasserstein(a, b)) - 1e-9


@settings(max_examples=60)
@given(rngs)
def test_it_is_at_most_the_changes_at_vertices_and_edges(rng):
    f = rng.random(12)
    g = f + rng.normal(0, 0.3, 12) * (rng.random(12) < 0.4)
    at_edges = np.maximum(f[1:], f[:-1]) - np.maximum(g[1:], g[:-1])
    assert mt.total_distance(f, g).upper <= np.abs(f - g).sum() + np.abs(at_edges).sum() + 1e-9


def test_it_sees_what_a_diagram_misses():
    signals = [10, 0, 12, 4, 9, 3, 10], [10, 0, 9, 4, 12, 3, 10]
    assert mt.wasserstein(*signals) == 0 < mt.total_distance(*signals).lower


@settings(max_examples=15)
@given(rngs)
def test_large_trees_get_an_honest_interval(rng):
    images, mask = rng.integers(9, size=(2, 9, 9)), rng.random((9, 9)) < 0.4 * rng.integers(2)
    trees = [mt.from_array(image, mask=mask) for image in images]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "MOST_ANNEALED", 5)
        result = mt.total_distance(*trees)
    assert mt.wasserstein(*trees) - 1e-9 <= result.lower <= result.upper
    assert result.upper == pytest.approx(total_cost(*trees, result.pairs))


def test_no_time_and_ctrl_c(monkeypatch):
    signals = np.random.default_rng(0).random((2, 90))
    with pytest.warns(mt.InexactWarning, match="time_limit"):
        result = mt.total_distance(*signals, 0)
    assert (
        result.lower
        < result.upper
        == pytest.approx(total_cost(result.first, result.second, result.pairs))
    )

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(annealing._anneal, "run", interrupt)
    with pytest.raises(KeyboardInterrupt):
        mt.total_distance(*signals)


def test_it_is_saved_and_pickled_with_its_pairs(tmp_path):
    result = mt.total_distance(
        mt.from_array([[0, 5], [4, 1]]), mt.from_points([[0], [2], [5]]).renamed(None, "value")
    )
    mt.save(result, path := tmp_path / "a.json")
    for copy in (mt.load(path), pickle.loads(pickle.dumps(result))):
        assert (copy.lower, copy.upper) == (result.lower, result.upper)
        assert copy.to_frame()["amount"].equals(result.to_frame()["amount"])
    path.write_text(path.read_text().replace(f":{result.upper}", ":0.5"))
    with pytest.raises(mt.InputError, match="at least the cost"):
        mt.load(path)


def test_an_infinite_distance_says_why():
    result = mt.total_distance(mt.from_array([0, 1, 0], mask=[0, 1, 0]), [0, 1])
    assert result.exact and "components differ" in repr(result)
    with pytest.raises(mt.InputError, match="components differ"):
        result.to_frame()
