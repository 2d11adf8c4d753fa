import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mtkit.solvers.exact.state import index
from mtkit.solvers.exact.state.leaf_order import ball, meeting, needed
from tests.solvers.exact.cases import (
    ask,
    candidates_of,
    essential_leaves,
    remaining_pairs,
    solved_pairs,
)
from tests.strategies import KINDS, random_tree, rngs, trees


def all_candidates(pair, epsilon):
    leaves = essential_leaves(*pair, epsilon)
    return {p for s in (0, 1) for x in leaves[s] for p in candidates_of(pair, s, x, epsilon)}


@given(rngs, st.sampled_from(KINDS), st.sampled_from([0.0, 0.1, 0.3, 1.0, 2.0]), st.booleans())
def test_rows_hold_just_the_candidates(rng, kind, epsilon, all_leaves):
    pair = [random_tree(rng, rng.choice([1, 63, 64, 65, 128, 150]), kind) for _ in range(2)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(index, "SMALL_INDEX", 999 * all_leaves)
        assert remaining_pairs(ask(*pair, epsilon)) == all_candidates(pair, epsilon)


def test_the_needed_leaves_are_those_in_a_candidate_pair():
    for first, second, distance in solved_pairs():
        in_range = needed(first, second, distance / 2, distance)
        for epsilon in (distance, 0.7 * distance, distance / 2):
            used = {a for a, _ in all_candidates((first, second), epsilon)}
            used |= {*essential_leaves(first, second, epsilon)[0].tolist()}
            assert {*np.flatnonzero(needed(first, second, epsilon, epsilon)).tolist()} == used
            assert in_range[list(used)].all()


@given(trees(40), trees(40), st.sampled_from([-1.0, 0.0, 0.5]))
def test_meetings_and_balls_agree_with_the_trees(first, second, reach):
    order = ask(first, second, 0.0).order
    for tree, places in zip((first, second), order.sides(np.arange(order.size)), strict=True):
        heights = tree.meeting_heights(order.leaf[places]).clip(max=1e305)
        for x, row in zip(places.tolist(), heights, strict=True):
            assert [meeting(order, x, y) for y in places.tolist()] == row.tolist()
            for base in np.unique(row):
                inside = places[(row - base <= reach) | (places == x)]
                found = ball(order.highest, order.size, x, x + 1, base, reach)
                assert list(range(*found)) == inside.tolist()
