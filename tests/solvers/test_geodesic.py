import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mtkit as mt
from benchmarks import workloads
from tests import oracle
from tests.strategies import tree_pairs, trees

fractions = st.sampled_from([0, 0.01, 0.25, 0.5, 0.7, 1])


@given(tree_pairs(), fractions)
@settings(max_examples=300)
def test_the_tree_divides_the_distance(pair, t):
    middle, d = mt.interpolate(*pair, t), oracle.distance(*pair)
    assert oracle.distance(pair[0], middle) == pytest.approx(t * d, abs=1e-12)
    assert oracle.distance(middle, pair[1]) == pytest.approx((1 - t) * d, abs=1e-12)


@given(tree_pairs(), fractions)
def test_any_coupling_gives_a_path_as_long_as_its_cost(pair, t):
    coupling = mt.bounds(*pair, max_leaves=2).coupling
    middle = mt.interpolate(*pair, t, coupling=coupling)
    assert oracle.distance(pair[0], middle) <= t * coupling.cost + 1e-12
    assert oracle.distance(middle, pair[1]) <= (1 - t) * coupling.cost + 1e-12


@given(tree_pairs(), fractions, fractions)
def test_the_trees_lie_on_one_geodesic(pair, s, t):
    between = oracle.distance(mt.interpolate(*pair, s), mt.interpolate(*pair, t))
    assert between == pytest.approx(abs(s - t) * oracle.distance(*pair), abs=1e-12)


@given(trees())
def test_a_tree_stays_put_on_the_way_to_itself(tree):
    assert oracle.distance(mt.interpolate(tree, tree, 0.3), tree) == 0


def test_large_superlevel_trees():
    first, second = (mt.from_array(a, True) for a in workloads.make("walk", 3000, 0)[1:])
    middle, d = mt.interpolate(first, second, 0.4), mt.distance(first, second).upper
    assert middle.superlevel
    assert mt.distance(first, middle).upper == pytest.approx(0.4 * d)
    assert mt.distance(middle, second).upper == pytest.approx(0.6 * d)


FORK, FOREST = mt.MergeTree([2, 2, -1], [0, 1, 4]), mt.MergeTree([-1, -1], [0, 1])


@pytest.mark.parametrize(
    ("second", "t", "coupling", "message"),
    [
        (FORK, 1.5, None, "between 0 and 1"),
        (FORK, -1, None, "0 or more"),
        (FORK, np.nan, None, "0 or more"),
        (FORK, [0.5], None, "must be a number"),
        (FOREST, 0.5, None, "distance inf"),
        (FORK, 0.5, [(0, 0)], "must be a Coupling"),
        (FORK, 0.5, mt.Coupling(FORK, FOREST, [(0, 0)]), "other trees"),
    ],
)
def test_bad_input(second, t, coupling, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.interpolate(FORK, second, t, coupling=coupling)
