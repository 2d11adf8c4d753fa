import pickle

import numpy as np
import pytest
from hypothesis import given, settings

import mtkit as mt
from mtkit import centre
from mtkit.coupling.matching import matching_cost
from mtkit.series import alignment, budget, centre_search, starts
from mtkit.solvers.clock import Clock
from tests.series.ensembles import by_name, named_ensemble, random_ensemble
from tests.strategies import caterpillar, random_tree, rngs, tree_pairs

SLACK = 1e-12


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(centre_search, "PATIENCE", 4)


def distances(tree, trees):
    return np.array([mt.distance(tree, other).upper for other in trees])


@settings(max_examples=80)
@given(rngs)
def test_the_interval_holds_and_no_tree_is_a_better_centre(rng):
    trees = random_ensemble(rng, rng.integers(1, 6), 6)
    found, matrix = centre(trees, None), mt.pairwise(trees).upper
    assert found.distances.tolist() == distances(found.tree, trees).tolist()
    assert matrix.max() / 2 - SLACK <= found.lower <= found.upper == found.distances.max()
    assert found.upper <= matrix.max(axis=1).min() + SLACK
    assert found.tree.n_leaves <= 2 * max(tree.n_leaves for tree in trees)
    assert found.distances[list(found.farthest)].max() == pytest.approx(found.upper)
    assert (found.to_frame()["deviation"] <= found.upper + SLACK).all()


@settings(max_examples=60)
@given(tree_pairs())
def test_the_centre_of_two_trees_is_halfway(pair):
    found = centre(pair)
    assert found.optimal
    assert found.lower == mt.distance(*pair).upper / 2


@settings(max_examples=100)
@given(tree_pairs(8), rngs)
def test_a_move_ends_within_the_radius_whatever_the_pairs(pair, rng):
    first, second = pair
    radius, pairs = rng.random(), mt.solvers.exact.solve(first, second, Clock(None)).matching
    pairs = pairs[np.isinf(first.persistence[pairs[:, 0]]) | (rng.random(len(pairs)) < 0.6)]
    draft = centre_search.Draft(first, [pairs])
    moved = draft.toward(second, 0, pairs, radius + SLACK, radius)
    assert matching_cost(moved.tree, second, moved.matchings[0]) <= radius + SLACK


@settings(max_examples=40)
@given(rngs)
def test_labelled_trees_get_the_midpoints(rng):
    trees = named_ensemble(rng, rng.integers(1, 5), rng.integers(1, 8))
    matrices = np.array([by_name(tree) for tree in trees])
    middle = (matrices.max(axis=0) + matrices.min(axis=0)) / 2
    for via in range(len(middle)):
        middle = np.minimum(middle, np.maximum.outer(middle[via], middle[via]))
    found = centre(trees, labels="names")
    assert by_name(found.tree).tolist() == middle.tolist()
    assert found.optimal and found.labelled
    assert found.lower == np.ptp(matrices, axis=0).max() / 2
    assert found.distances.tolist() == [mt.labelled_distance(found.tree, t, "names") for t in trees]
    assert centre(trees[:2]).upper <= centre(trees[:2], labels="names").upper + SLACK


def test_neighbours_stand_in_for_all_pairs_of_labels(monkeypatch):
    monkeypatch.setattr(alignment, "MOST_ENTRIES", 0)
    trees = named_ensemble(np.random.default_rng(1), 4, 40)
    found = centre(trees, labels="names")
    assert found.optimal
    assert found.lower == np.ptp([by_name(tree) for tree in trees], axis=0).max() / 2


def test_names_bound_only_the_labelled_radius_from_below():
    trees = [mt.MergeTree([2, 2, -1], [0, 4, 9], names) for names in (["a", "b"], ["b", "a"])]
    assert centre(trees, labels="names").lower == 2
    assert centre(trees).upper == 0


def test_the_table_has_the_ranges_in_the_values_of_the_data():
    signals = [[20, 0, 10], [21, 2, 12], [20, 1, 11, 0, 3]]
    found = centre([mt.from_array(signal, superlevel=True) for signal in signals])
    table = found.to_frame().sort_values("birth")
    assert found.upper == 1
    assert table["trees"].tolist() == [1, 3, 3]
    assert table.iloc[1, 2:].tolist() == [11, 10, 12, 1, 0, 2, 1]
    assert table.iloc[0, 2:].tolist() == [2.25, 3, 3, 0.75, 0, 0, 0.75]


def test_trees_keep_their_names_and_a_centre_can_be_pickled():
    trees = {name: mt.from_array([0, top, 1]) for name, top in zip("abc", [8, 7, 9], strict=True)}
    found = pickle.loads(pickle.dumps(centre(trees)))
    assert [found.names[k] for k in found.farthest] == ["b", "c"]
    assert found.exact
    assert found.result("b").upper == found.result(-1).upper == 1
    assert set(found.tree.source) == {-1} and found.tree.position is None


@pytest.mark.parametrize("diagonals", [False, True])
def test_on_one_grid_the_search_starts_from_the_midrange(diagonals):
    images = np.random.default_rng(0).integers(0, 50, (3, 9, 9))
    options = {"superlevel": True, "diagonals": diagonals, "periodic": [1], "mask": np.eye(9) < 0}
    trees = [mt.from_array(image, **options) for image in images]
    expected = mt.from_array((images.min(axis=0) + images.max(axis=0)) / 2, **options)
    assert starts.midrange_tree(trees, Clock(None)) == expected


def test_a_short_branch_counts_where_the_radius_can_do_without_it():
    signals = [[0, 9, 5], [2, 8.25, 6.5], [1, 8, 6.5]]
    assert centre([mt.from_array(x) for x in signals]).to_frame()["trees"].tolist() == [3, 3]


def test_an_enormous_height_does_not_pass_for_rounding():
    trees = [mt.MergeTree([3, 3, 4, 4, -1], [0, 1, 2, top, 1e30]) for top in (7, 8, 11)]
    found = centre(trees)
    assert (found.lower, found.upper) == (2, 2)
    assert not centre([mt.from_array([1e16]), mt.from_array([1e16 + 2])]).optimal


def test_deep_trees():
    tree = caterpillar(3000)
    assert centre([tree, mt.MergeTree(tree.parent, tree.height + 0.25)], None).upper < 0.126


def test_with_no_time_the_interval_still_holds():
    rng = np.random.default_rng(0)
    trees = [random_tree(rng, 12) for _ in range(4)]
    with pytest.warns(mt.InexactWarning, match="raise `time_limit"):
        found = centre(trees, 0)
    assert found.lower <= centre(trees[:2]).upper
    costs = [matching_cost(found.tree, *p) for p in zip(trees, found.matchings, strict=True)]
    assert found.distances.tolist() == costs


def test_it_stops_on_ctrl_c(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(budget, "solve", interrupt)
    with pytest.raises(KeyboardInterrupt):
        centre([mt.from_array([0, top, 1]) for top in (5, 9)])


TREE, NAMED = mt.from_array([0, 3, 1]), mt.MergeTree([2, 2, -1], [0, 1, 3], ["a", "b"])


@pytest.mark.parametrize(
    ("trees", "options", "message"),
    [
        ([], {}, "empty"),
        (TREE, {}, "list or a dict"),
        ([TREE, 1], {}, r"trees\[1\]: it is of type int"),
        ([TREE, mt.from_array([0, 3, 1], superlevel=True)], {}, "superlevel"),
        ([TREE, mt.MergeTree([-1, -1], [0, 1])], {}, "numbers of components differ"),
        ([TREE, mt.from_points([[0], [1]])], {}, "values on a grid, and .* distances"),
        ([TREE], {"time_limit": -1}, "time_limit"),
        ([TREE], {"labels": ["a"]}, "'names' or None"),
        ([NAMED, TREE], {"labels": "names"}, "tree '1' has no labels"),
        ([NAMED, NAMED.renamed(["a", "a"], "value")], {"labels": "names"}, "several leaves"),
        ([NAMED, NAMED.renamed(["a", "c"], "value")], {"labels": "names"}, "named 'b'"),
    ],
)
def test_bad_input(trees, options, message):
    with pytest.raises(mt.MtkitError, match=message):
        centre(trees, **options)
