import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import Delaunay
from scipy.spatial.distance import pdist

import mtkit as mt
from tests.build.checks import (
    assert_single_linkage,
    assert_tree_of_graph,
    gudhi_diagram,
    rows,
    simplex_tree,
)
from tests.optional import optional
from tests.strategies import rngs

gudhi = optional("gudhi")


def random_graph(rng, size, n_edges):
    levels = rng.choice([3, 1000])
    values, edges = rng.integers(0, levels, size) * 1.0, rng.integers(0, size, (n_edges, 2))
    late = rng.integers(0, levels, n_edges) * (rng.random(n_edges) < 0.5)
    return values, edges, values[edges].max(axis=1, initial=0) + late


@given(rngs, st.integers(1, 25), st.integers(0, 50))
@settings(max_examples=200)
def test_graph_and_simplex_tree_follow_the_definition(rng, size, n_edges):
    values, edges, levels = random_graph(rng, size, n_edges)
    complex_ = simplex_tree(values, edges, levels)
    for tree in (mt.from_graph(edges, values, edge_values=levels), mt.from_simplex_tree(complex_)):
        assert_tree_of_graph(tree, values, edges, levels)
        assert rows(tree.diagram()) == gudhi_diagram(complex_)
    upside_down = mt.from_graph(edges, -values, edge_values=-levels, superlevel=True)
    assert_tree_of_graph(upside_down, values, edges, levels)
    lower_star = values[edges].max(axis=1, initial=0)
    assert_tree_of_graph(mt.from_graph(edges, values), values, edges, lower_star)


@pytest.mark.parametrize("seed", range(6))
def test_a_graph_with_many_edges(seed):
    values, edges, levels = random_graph(np.random.default_rng(seed), 3000, 4000)
    tree = mt.from_graph(edges, values, edge_values=levels)
    assert rows(tree.diagram()) == gudhi_diagram(simplex_tree(values, edges, levels))


def test_lower_star_on_a_mesh_leaves_the_complex_alone():
    rng = np.random.default_rng(0)
    complex_ = gudhi.SimplexTree()
    for triangle in Delaunay(rng.random((300, 2))).simplices:
        complex_.insert(triangle, -10)
    for v, value in enumerate(rng.normal(size=300)):
        complex_.assign_filtration([v], value)
    with pytest.raises(mt.InputError, match="make_filtration_non_decreasing"):
        mt.from_simplex_tree(complex_)
    complex_.make_filtration_non_decreasing()
    before = complex_.copy()
    assert rows(mt.from_simplex_tree(complex_).diagram()) == gudhi_diagram(complex_)
    assert complex_ == before


@pytest.mark.parametrize("dimension", [2, 3])
def test_rips_alpha_and_cech_complexes(dimension):
    points = np.random.default_rng(0).normal(size=(60, dimension))
    rips = gudhi.RipsComplex(points=points).create_simplex_tree(1)
    assert rows(mt.from_simplex_tree(rips).diagram()) == gudhi_diagram(rips)
    assert_single_linkage(mt.from_simplex_tree(rips), pdist(points), 1e-14)
    for kind in (gudhi.DelaunayCechComplex, gudhi.AlphaComplex):
        complex_ = kind(points=points).create_simplex_tree()
        tree = mt.from_simplex_tree(complex_)
        assert rows(tree.diagram()) == gudhi_diagram(complex_)
        radii = mt.from_points(points, "cech").meeting_heights()
        np.testing.assert_allclose(tree.meeting_heights(), radii**2, rtol=1e-5)


def test_a_truncated_rips_complex_is_a_forest():
    rips = gudhi.RipsComplex(points=[[0], [1], [9]], max_edge_length=2).create_simplex_tree(1)
    assert mt.from_simplex_tree(rips).n_components == 2
    rips.insert([0, 2], np.inf)
    assert mt.from_simplex_tree(rips).n_components == 2


@pytest.mark.parametrize("ids", [(3, 10, 7), (2**31 - 1, 5, 70_000), (-5, 0, 4)])
def test_sources_are_the_ids_of_the_vertices(ids):
    complex_ = gudhi.SimplexTree()
    for v, value in zip(ids, (0, 1, 2), strict=True):
        complex_.insert([v], value)
    complex_.insert([ids[0], ids[2]], 2)
    complex_.insert([ids[1], ids[2]], 2)
    tree = mt.from_simplex_tree(complex_)
    assert tree.source.tolist() == [*sorted(ids[:2]), ids[2]]
    assert tree.membership.home is None or tree.membership.home[tree.source[:2]].tolist() == [0, 1]


def test_labels_and_edges_from_networkx():
    tree = mt.from_graph(nx.path_graph(3).edges, [0, 5, 2], labels=["a", "b", "c"])
    assert tree.labels == ("a", "c", None)
    assert mt.from_graph([], [1, 2]).n_components == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mt.from_graph([(0, 2)], [0, 1]), r"edges\[0, 1\] is 2"),
        (lambda: mt.from_graph([(0, -1)], [0, 1]), r"edges\[0, 1\] is -1"),
        (lambda: mt.from_graph([(0, 0.5)], [0, 1]), "whole number"),
        (lambda: mt.from_graph([(0, 1, 3)], [0, 1]), "edge_values"),
        (lambda: mt.from_graph([("a", "b")], [0, 1]), "text"),
        (lambda: mt.from_graph({(0, 1): 3}, [0, 1]), "edge_values"),
        (lambda: mt.from_graph([], []), "at least one"),
        (lambda: mt.from_graph([], [0, np.nan]), r"values\[1\] is NaN"),
        (lambda: mt.from_graph([(0, 1)], [0, 1], edge_values=[0.5]), "before its end"),
        (lambda: mt.from_graph([(0, 1)], [0, 1], edge_values=[np.nan]), r"\[0\] is NaN"),
        (lambda: mt.from_graph([(0, 1)], [0, 1], edge_values=[1, 2]), "each of the 1 edges"),
        (lambda: mt.from_graph([(0, 1)], [0, 1], labels=["a"]), "1 labels"),
        (lambda: mt.from_simplex_tree(gudhi.SimplexTree()), "empty"),
        (lambda: mt.from_simplex_tree(np.zeros(3)), "from_array"),
        (lambda: mt.from_simplex_tree(gudhi.RipsComplex(points=[[0]])), "create_simplex_tree"),
        (lambda: mt.from_simplex_tree(simplex_tree([0, np.inf], [], [])), r"\[1\].* inf"),
        (lambda: mt.from_simplex_tree(simplex_tree([0, 0], [(0, 1)], [np.nan])), "NaN"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(mt.MtkitError, match=message):
        call()
