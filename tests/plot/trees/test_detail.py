import numpy as np
from hypothesis import given

import mtkit as mt
from mtkit.plot.trees.detail import leaves_within, refined
from mtkit.plot.trees.layout import Window, lay_out, leading_leaves
from tests.strategies import rngs


@given(rngs)
def test_more_branches_move_no_leaf_and_cross_no_edge(rng):
    data = rng.integers(0, 9, (7, 7))
    tree = mt.from_array(data) if rng.random() < 0.7 else mt.from_points(data[:, :2])
    coarse = lay_out(tree, leading_leaves(tree, int(rng.integers(1, 5)))).moved(
        rng.choice([-1, 1]), 3
    )
    wanted = rng.integers(0, tree.n_vertices, 4)
    fine = refined(refined(coarse, wanted[:2]), wanted[2:])
    leaves = coarse.vertices[: coarse.n_leaves]
    assert fine.has(wanted).all()
    assert np.array_equal(fine.x[fine.index(leaves)], coarse.x[: coarse.n_leaves])
    # No edges cross if the leaves under each vertex are neighbours.
    rank = np.argsort(np.argsort(fine.x[: fine.n_leaves]))
    assert len(set(fine.x[: fine.n_leaves])) == fine.n_leaves
    for start, stop in zip(fine.shown.start, fine.shown.stop, strict=True):
        assert np.ptp(rank[fine.shown.leaves[start:stop]]) == stop - start - 1


def test_a_window_brings_up_the_longest_branches_that_reach_into_it():
    tree = mt.from_array([9, 0, 7, 6.5, 6.8, 1, 3, 2, 2.5], superlevel=True)
    layout = lay_out(tree, leading_leaves(tree, 1))
    found = leaves_within(layout, Window((-9, 9), (1.5, 2.6)), 3)
    assert tree.values[found].tolist() == [9, 7, 3]
    assert not len(leaves_within(layout, Window((5, 9), (0, 9)), 3))
