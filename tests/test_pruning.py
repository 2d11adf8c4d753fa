import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from tests import oracle
from tests.strategies import caterpillar, random_tree, rngs, trees


def pruned_leaf_by_leaf(tree, epsilon):
    """The paper's operator: remove the leaf with the shortest edge while that is below ε."""
    while tree.n_leaves > 1:
        lengths = tree.height[tree.parent[: tree.n_leaves]] - tree.height[: tree.n_leaves]
        if lengths.min() >= epsilon:
            break
        gone = lengths.argmin()
        kept = [v for v in range(tree.n_vertices) if v != gone]
        parent = [up - (up > gone) for up in tree.parent[kept]]
        tree = mt.MergeTree(parent, tree.height[kept], source=tree.source[kept])
    return tree


@given(rngs, st.floats(0, 4))
def test_pruning_is_the_operator_of_the_paper(rng, epsilon):
    tree = random_tree(rng, rng.integers(1, 12))
    assert mt.prune(tree, epsilon) == pruned_leaf_by_leaf(tree, epsilon)


@given(trees(), st.integers(1, 9))
def test_the_most_persistent_branches_stay_as_they_were(tree, leaves):
    leaves = max(leaves, tree.n_components)
    pruning = mt.Pruning(tree, leaves=leaves)
    kept = pruning.vertices[: pruning.pruned.n_leaves]
    assert sorted(pruning.pruned.persistence) == sorted(tree.persistence)[-leaves:]
    assert (pruning.pruned.meeting_heights() == tree.meeting_heights(kept)).all()
    assert pruning.coupling.cost == pruning.error_bound
    assert oracle.distance(tree, pruning.pruned) <= pruning.error_bound


def test_a_branch_of_persistence_epsilon_stays():
    tree = mt.MergeTree([2, 2, -1], [0, 1, 3], ["a", "b"], superlevel=True, unit="metres")
    assert mt.prune(tree, 2) == tree
    stick = mt.prune(tree, 2.5)
    assert (stick.labels, stick.superlevel, stick.unit) == (("a",), True, "metres")


def test_a_very_deep_tree():
    assert mt.prune(caterpillar(100_000), leaves=3).source[:3].tolist() == [0, 99_998, 99_999]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "say what to prune"),
        ({"epsilon": 1, "leaves": 2}, "exactly one"),
        ({"epsilon": -1}, "0 or more"),
        ({"epsilon": float("nan")}, "0 or more"),
        ({"leaves": 0}, "1 or more"),
        ({"leaves": 2.5}, "whole number"),
        ({"leaves": 1}, "at least `leaves=2"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.prune(mt.MergeTree([-1, -1], [0, 1]), **options)
