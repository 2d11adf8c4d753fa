import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from tests import oracle
from tests.build.checks import rows
from tests.optional import optional
from tests.strategies import caterpillar, rngs, trees

hg = optional("higra")


def graph_of(edges, heights):
    graph = nx.Graph(edges)
    nx.set_node_attributes(graph, heights, "height")
    return graph


@given(trees(), st.booleans(), rngs)
def test_networkx_round_trip(tree, superlevel, rng):
    labels = [rng.choice([None, "a", "<b>", "0"]) for _ in tree.parent]
    source, shape = rng.integers(0, 12, tree.n_vertices), (3, 4) if superlevel else None
    tree = mt.MergeTree(
        tree.parent,
        tree.height,
        labels,
        source=source,
        superlevel=superlevel,
        shape=shape,
        unit="m",
    )
    graph = mt.to_networkx(tree)
    assert nx.is_arborescence(graph)
    for same in (graph, graph.reverse(), graph.to_undirected()):
        assert mt.from_networkx(same) == tree
    assert mt.from_networkx(graph, superlevel=superlevel) == tree


def test_a_deep_tree_survives_networkx():
    assert mt.from_networkx(mt.to_networkx(caterpillar(5000))) == caterpillar(5000)


def test_a_users_own_graph():
    graph = graph_of([("r", "a"), ("r", "m"), ("m", (1, 2))], {"r": 0, "a": 5, "m": 0, (1, 2): 3})
    graph.add_node("alone", height=1)
    tree = mt.from_networkx(graph, superlevel=True)
    assert tree.labels[:3] == ("a", "(1, 2)", "alone")
    assert tree.values.tolist() == [5, 3, 1, 0, -np.inf]


@pytest.mark.parametrize("superlevel", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_higras_component_trees_are_ours(seed, superlevel):
    image = np.random.default_rng(seed).integers(0, 9, (5, 6)).astype(np.uint8)
    build = hg.component_tree_max_tree if superlevel else hg.component_tree_min_tree
    hierarchy, altitudes = build(hg.get_4_adjacency_graph(image.shape), image)
    tree = mt.from_higra(hierarchy.parents(), altitudes, superlevel=superlevel)
    ours = mt.from_array(image, superlevel)
    assert tree == mt.from_higra(hierarchy, altitudes, superlevel=superlevel)
    assert rows(tree.diagram()) == rows(ours.diagram())
    assert oracle.distance(tree, ours) == 0
    assert np.array_equal(tree.source[: tree.n_leaves], ours.source[: ours.n_leaves])
    placed = mt.from_higra(hierarchy, altitudes, superlevel=superlevel, shape=image.shape)
    assert np.array_equal(image.flat[placed.source], placed.values)
    assert np.array_equal(placed.parent, tree.parent)


def test_a_partition_tree_with_a_shape():
    graph = hg.get_4_adjacency_graph((2, 3))
    tree = mt.from_higra(*hg.bpt_canonical(graph, np.arange(1.0, 8)), shape=(2, 3))
    assert tree.source.tolist() == [*range(6), *[-1] * 5]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mt.to_networkx(1), "of type int"),
        (lambda: mt.from_networkx({0: 1}), "networkx graph"),
        (lambda: mt.from_networkx(nx.Graph()), "empty"),
        (lambda: mt.from_networkx(nx.path_graph(2)), "no attribute 'height'"),
        (lambda: mt.from_networkx(graph_of([(0, 1)], {0: 0, 1: "high"})), "text"),
        (lambda: mt.from_networkx(graph_of([(0, 1)], {0: 0, 1: np.nan})), "NaN"),
        (lambda: mt.from_networkx(graph_of([(0, 1), (1, 2), (2, 0)], 1)), "cycle"),
        (lambda: mt.from_networkx(graph_of([(0, 1), (1, 2)], {0: 2, 1: 0, 2: 1})), "superlevel"),
        (lambda: mt.from_higra([2, 2, 2], [3, 4, 0]), "max-tree"),
        (lambda: mt.from_higra([2, 2, 2], [0, 1]), "shapes"),
        (lambda: mt.from_higra([2, 9, 2], [0, 1, 2]), r"parent\[1\] is 9"),
        (lambda: mt.from_higra([], []), "empty"),
        (lambda: mt.from_higra([2, 2, 2], [0, 1, 2], shape=(3,)), "shape of its image"),
        (lambda: mt.from_graph(nx.grid_2d_graph(3, 3), range(9)), "pass G.edges"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(mt.MtkitError, match=message):
        call()
