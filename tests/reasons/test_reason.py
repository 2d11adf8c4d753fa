import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings

import mtkit as mt
from mtkit._loops import signature
from mtkit.reasons import reason as module
from mtkit.solvers.exact.local import decision
from tests.solvers.exact.cases import is_obstruction
from tests.strategies import caterpillar, tree_pairs


def without_each(leaves):
    for side in (0, 1):
        for i in range(len(leaves[side])):
            yield [np.delete(some, i) if s == side else some for s, some in enumerate(leaves)]


@settings(max_examples=250)
@given(tree_pairs(9))
def test_a_reason_is_an_obstruction_with_no_leaf_to_spare(pair):
    result = mt.distance(*pair)
    reason, epsilon = result.reason, math.nextafter(result.lower, 0)
    assert reason.minimal and reason.verify() is True and str(reason).endswith(".")
    if result.lower == 0:
        assert not any(map(len, reason.leaves))
    else:
        assert is_obstruction(*pair, epsilon, reason.leaves)
        assert not any(is_obstruction(*pair, epsilon, rest) for rest in without_each(reason.leaves))


@pytest.mark.parametrize("seed", range(6))
def test_larger_trees_have_small_reasons_that_the_checker_confirms(seed):
    rng = np.random.default_rng(seed)
    pair = [mt.from_points(rng.normal(size=(45, 2))) for _ in "ab"]
    if seed % 2:
        pair = [mt.from_array(rng.normal(size=130).cumsum(), superlevel=True) for _ in "ab"]
    result = mt.distance(*pair)
    assert result.reason.minimal and result.reason.verify(None) is True
    for rest in without_each(result.reason.leaves):
        assert mt.Reason(*pair, rest, result.lower).verify(None) is False


@settings(max_examples=25)
@given(tree_pairs(6))
def test_the_lower_end_of_an_interval_has_a_reason(pair):
    result = mt.bounds(*pair, max_leaves=3)
    epsilon = math.nextafter(result.lower, 0)
    assert result.lower == 0 or is_obstruction(*pair, epsilon, result.reason.leaves)
    assert result.reason.verify() is True


def test_with_no_time_the_reason_is_larger_and_still_holds(monkeypatch):
    rng = np.random.default_rng(3)
    result = mt.distance(*(mt.from_points(rng.normal(size=(30, 2))) for _ in "ab"))
    again = pickle.loads(pickle.dumps(result))
    small = result.reason
    monkeypatch.setattr(module, "MOST_WORK_FOR_FEW", 0)
    assert not again.reason.minimal and again.reason.verify(None) is True
    assert sum(map(len, again.reason.leaves)) > sum(map(len, small.leaves))


def test_forests_with_different_numbers_of_components():
    reason = mt.distance(mt.MergeTree([-1], [0]), mt.MergeTree([-1] * 3, [0, 1, 2])).reason
    assert [some.tolist() for some in reason.leaves] == [[], [0, 1]] and reason.verify() is True
    assert "3 separate components in the second tree, and only 1" in str(reason)


def test_a_deep_tree():
    first = caterpillar(20_000)
    second = mt.MergeTree(first.parent, first.height + 0.25)
    assert mt.Reason(first, second, ([0], []), 0.25).verify(None) is True


@pytest.mark.parametrize(
    ("leaves", "lower", "message"),
    [
        ([0], 1, "two lists"),
        (([2], []), 1, "not a leaf"),
        (([7], []), 1, "no vertex 7"),
        (([0], []), -1, "lower"),
    ],
)
def test_a_bad_claim(leaves, lower, message):
    tree = mt.MergeTree([2, 2, -1], [0, 1, 4])
    with pytest.raises(mt.InputError, match=message):
        mt.Reason(tree, tree, leaves, lower)


def test_a_pair_has_one_reason_whether_or_not_its_loops_are_compiled(monkeypatch):
    pair = [mt.from_array(mt.datasets.portrait(*quality)) for quality in ((), (50,))]
    monkeypatch.setattr(module, "SECONDS_A_UNIT", 1.0)
    loop, reasons = decision._advance, []
    with monkeypatch.context() as patch:
        patch.setattr(loop, "compiled", None)
        patch.setattr(loop, "_try_for_machine_code", lambda *_: None)
        reasons.append(str(mt.distance(*pair, None).reason))
    monkeypatch.setattr(
        loop, "_try_for_machine_code", lambda _, args, __: loop.compile(signature(args))
    )
    reasons.append(str(mt.distance(*pair, None).reason))
    assert loop.compiled and reasons[0] == reasons[1]
