import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from mtkit.plot.comparisons.scene import Scene
from mtkit.plot.trees.layout import lay_out, leading_leaves, leaves_showing, untangle
from tests.strategies import caterpillar, random_pair, random_tree, rngs, trees


def whole(tree):
    return lay_out(tree, np.arange(tree.n_leaves))


def crossings(layout):
    """Count the uprights that touch a crossbar of an edge with which they share no vertex."""
    parent, height, x = layout.shown.parent, layout.shown.height, layout.x
    top = np.append(height[parent[:-1]], np.inf)
    return sum(
        min(x[v], x[parent[v]]) <= x[u] <= max(x[v], x[parent[v]]) and height[u] <= top[v] <= top[u]
        for v, u in itertools.product(range(len(x) - 1), range(len(x)))
        if not {u, parent[u]} & {v, parent[v]} and top[v] < np.inf
    )


def inversions(first, second, links):
    a, b = first.x[first.index(links[:, 0])], second.x[second.index(links[:, 1])]
    return int(((a[:, None] < a) & (b[:, None] > b)).sum())


@given(trees(14), rngs)
def test_edges_never_cross_in_any_order(tree, rng):
    layout = whole(tree)
    for one in (layout, layout.sorted_by(rng.random(tree.n_leaves))):
        assert sorted(one.x[: tree.n_leaves]) == list(range(tree.n_leaves))
        assert crossings(one) == 0


def test_the_count_of_crossings_sees_one():
    layout = whole(mt.MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5]))
    layout.x[:] = [0, 2, 1, 0, 0]
    assert crossings(layout) == 1


@given(st.lists(st.integers(0, 6), min_size=1, max_size=30), st.booleans())
def test_a_signals_leaves_keep_their_order_and_its_edges_never_cross(signal, superlevel):
    tree = mt.from_array(signal, superlevel)
    layout = whole(tree)
    assert np.array_equal(*(np.argsort(key[: tree.n_leaves]) for key in (layout.x, tree.source)))
    assert crossings(layout.at_sources()) == 0


@given(rngs)
def test_untangling_a_scrambled_copy_leaves_no_crossing_links(rng):
    layout = whole(random_tree(rng, 25))
    links = np.column_stack([np.arange(25)] * 2)
    assert inversions(*untangle(layout, layout.sorted_by(rng.random(25)), links), links) == 0


def test_untangling_unrelated_trees_removes_many_crossings():
    rng = np.random.default_rng(0)
    first, second = whole(random_tree(rng, 40)), whole(random_tree(rng, 40))
    links = np.column_stack([np.arange(40), rng.permutation(40)])
    before = inversions(first, second, links)
    assert inversions(*untangle(first, second, links), links) < 0.7 * before


@given(trees(14), rngs)
def test_any_vertices_can_be_shown(tree, rng):
    wanted = rng.integers(tree.n_vertices, size=2)
    assert lay_out(tree, leaves_showing(tree, wanted)).has(wanted).all()


@given(rngs)
def test_what_sets_the_cost_is_shown_however_few_leaves_are(rng):
    scene = Scene(mt.distance(*random_pair(rng, 12)).coupling)
    layouts = scene.layouts(1)
    assert bool(scene.culprits) == (scene.coupling.cost > 0)
    for side, v in scene.culprits[:1]:
        assert v in scene.coupling.critical[side]
        assert layouts[side].has(v)
    assert layouts[0].x.max() < 0 < layouts[1].x.min()


@given(rngs)
def test_a_result_shows_its_match_and_its_reason_and_keeps_a_certificate(rng):
    result = mt.distance(*random_pair(rng, 12))
    scene, match = Scene(result), mt.match(result)
    assert np.array_equal(
        scene.coupling.sides[0].partner[: result.first.n_leaves], match.partners[0]
    )
    assert np.array_equal(scene.is_needed(match.pairs), match.needed)
    assert scene.certificate.cost <= result.upper
    for layout, leaves in zip(scene.layouts(1), result.reason.leaves, strict=True):
        assert layout.has(leaves).all()


def test_a_very_deep_tree_is_laid_out_whole():
    tree = caterpillar(100_000)
    assert len(np.unique(lay_out(tree, leading_leaves(tree, None)).x)) == 100_000


@pytest.mark.parametrize("count", [0, -1, 2.5, "all"])
def test_a_bad_number_of_leaves_is_refused(count):
    with pytest.raises(mt.MtkitError, match="max_leaves"):
        leading_leaves(caterpillar(3), count)
