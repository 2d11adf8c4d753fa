import numpy as np
import pytest

import mtkit as mt
from mtkit.matches.by_position import BY_CHANCE, Places
from mtkit.matches.proposals import NEIGHBOURS


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("counts", [(3, 9), (400, 400), (700, 150)])
def test_a_search_that_stops_at_chance_loses_no_likely_or_needed_pair(counts, dimension):
    random = np.random.default_rng(dimension)
    clouds = [random.normal(size=(count, dimension)) for count in counts]
    trees = tuple(map(mt.from_points, clouds))
    places, epsilon = Places(trees), np.quantile(trees[0].persistence, 0.9, method="lower") / 2
    needed, likely = places.needed_and_likely(epsilon)

    everything = places.proposals()
    assert np.array_equal(likely, everything[places._rated(everything)[1] <= BY_CHANCE])
    mine, theirs = (tree.position[: tree.n_leaves] for tree in trees)
    for leaf in np.flatnonzero(trees[0].persistence / 2 > epsilon):
        nearest = np.argsort(np.linalg.norm(theirs - mine[leaf], axis=1))[:NEIGHBOURS]
        assert set(nearest) <= set(needed[needed[:, 0] == leaf, 1])
