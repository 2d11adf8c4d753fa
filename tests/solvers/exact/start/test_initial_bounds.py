import math

import numpy as np
from hypothesis import given

import mtkit as mt
from mtkit.coupling.matching import matching_cost
from mtkit.solvers.bottleneck.lower import diagram_bound, sorted_bound
from mtkit.solvers.exact.local import position
from mtkit.solvers.exact.start import fingerprint
from tests.solvers.exact.cases import CLOCK, solved_pairs
from tests.strategies import rngs, shuffled, trees


def test_initial_bounds_are_below_the_bottleneck_distance():
    for first, second, distance in solved_pairs():
        bottleneck = mt.bottleneck(first, second)
        assert sorted_bound(first, second) <= bottleneck <= distance
        assert diagram_bound(first, second, 99, CLOCK) == bottleneck
        for points in (1, 2, 4):
            assert diagram_bound(first, second, points, CLOCK) <= bottleneck
        assert (fingerprint.of(first)[-1] == fingerprint.of(second)[-1]) == (distance == 0)


@given(trees(30), rngs)
def test_fingerprints_match_a_tree_with_its_shuffle(tree, rng):
    pair = tree, shuffled(tree, rng)
    orders = [fingerprint.leaf_order(one, fingerprint.of(one)) for one in pair]
    assert matching_cost(*pair, np.column_stack(orders)) == 0


def test_positions_induce_a_matching_within_the_sup_norm():
    rng = np.random.default_rng(0)
    for i in range(1000):
        values = rng.integers(0, 40, (12,) if i % 2 else (4, 4)) / 10
        moved = values + rng.integers(-6, 7, values.shape) / 10
        pair = mt.from_array(values), mt.from_array(moved)
        matching = position.whole_matching(*pair, position.homes(*pair), math.inf)
        assert all(len(set(leaves)) == len(leaves) for leaves in matching.T.tolist())
        assert matching_cost(*pair, matching) <= np.abs(values - moved).max()
