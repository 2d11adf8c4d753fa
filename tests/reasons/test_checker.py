import ast
import inspect
import math

import numpy as np
import pytest
from hypothesis import given, settings

import mtkit as mt
from mtkit.reasons import checker, plain_tree
from tests import oracle
from tests.solvers.exact.cases import essential_leaves, is_obstruction
from tests.strategies import random_pair, rngs, tree_pairs, trees


@given(trees(12))
def test_the_plain_tree_agrees_with_the_real_one(tree):
    plain = plain_tree.PlainTree(tree.parent, tree.height, lambda: None)
    assert np.array_equal(np.column_stack([plain.birth, plain.death])[plain.number], tree.diagram())
    meetings = np.array([plain.meetings(x)[plain.number] for x in plain.number])
    assert np.array_equal(meetings, tree.meeting_heights().clip(max=plain_tree.FINITE_TOP))


@pytest.mark.parametrize("first_tries", [1, checker.FIRST_TRIES])
@settings(max_examples=200)
@given(tree_pairs(9), rngs)
def test_any_claim_is_judged_as_a_full_enumeration_judges_it(first_tries, pair, rng):
    lower = (mt.distance(*pair).upper or 1.0) * rng.choice([0.7, 1, 1, 1.1])
    epsilon = math.nextafter(lower, 0)
    leaves = [some[rng.random(len(some)) < 0.8] for some in essential_leaves(*pair, epsilon)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checker, "FIRST_TRIES", first_tries)
        assert mt.Reason(*pair, leaves, lower).verify() is is_obstruction(*pair, epsilon, leaves)


def test_no_bound_above_the_distance_is_ever_confirmed(monkeypatch):
    monkeypatch.setattr(checker, "FIRST_TRIES", 1)  # so that every rule is used
    rng = np.random.default_rng(0)
    for first, second in (random_pair(rng, 8) for _ in range(300)):
        distance = oracle.distance(first, second)
        leaves = essential_leaves(first, second, distance)
        assert (
            mt.Reason(first, second, leaves, math.nextafter(distance, math.inf)).verify() is False
        )


def test_a_leaf_that_can_be_deleted_proves_nothing():
    first, second = mt.MergeTree([2, 2, -1], [0, 5, 6]), mt.MergeTree([-1], [0])
    assert mt.Reason(first, second, ([1], []), 0.5).verify() is True
    assert mt.Reason(first, second, ([1], []), 0.6).verify() is False
    assert mt.Reason(first, second, ([], []), 0.5).verify() is False


def test_one_cluster_too_many_needs_no_search_through_the_orders():
    first, second = (mt.from_points(np.arange(n)[:, None] * 2.0) for n in (60, 59))
    assert mt.Reason(first, second, (range(60), []), 1.0).verify() is True
    assert mt.Reason(first, second, (range(59), []), 1.0).verify() is False


def test_it_gives_up_without_an_answer(monkeypatch):
    reason = mt.distance(mt.from_array([0, 9, 1]), mt.from_array([0, 9, 8])).reason
    assert reason.verify(time_limit=0) is None
    monkeypatch.setattr(checker, "MOST_ENTRIES", 0)
    assert reason.verify() is None


@pytest.mark.parametrize("module", [checker, plain_tree])
def test_it_imports_nothing_of_the_solver_or_the_tree(module):
    nodes = ast.walk(ast.parse(inspect.getsource(module)))
    own = {node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.level}
    assert own and own <= {"_arrays", "plain_tree"}
