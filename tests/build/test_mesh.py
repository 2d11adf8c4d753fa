import itertools

import meshio
import numpy as np
import pytest
from hypothesis import given
from scipy.spatial import Delaunay

import mtkit as mt
from tests.build.checks import assert_tree_of_graph, gudhi_diagram, rows
from tests.optional import optional
from tests.strategies import rngs

gudhi = optional("gudhi")

STRIP, VALUES = [[0, 1, 2], [1, 2, 3], [2, 3, 4]], [0, 5, 4, 6, 1]


@pytest.mark.filterwarnings("ignore::mtkit.ReadingWarning")
@given(rngs)
def test_vertices_that_share_a_cell_are_neighbours(rng):
    values = rng.integers(0, 6, 12).astype(float)
    values[1:][rng.random(11) < 0.15] = np.inf
    cells = [rng.choice(12, rng.integers(1, 6), replace=False) for _ in range(rng.integers(9))]
    edges = [pair for cell in cells for pair in itertools.combinations(cell, 2)]
    tree = mt.from_mesh(cells, -values, superlevel=True, mask=np.isinf(values))
    assert_tree_of_graph(tree, values, edges, [values[list(edge)].max() for edge in edges])


@pytest.mark.parametrize("dimension", [2, 3])
def test_simplices_give_gudhis_lower_star_diagram(dimension):
    rng = np.random.default_rng(0)
    points, values, complex_ = rng.random((300, dimension)), rng.random(300), gudhi.SimplexTree()
    cells = Delaunay(points).simplices
    complex_.insert_batch(cells.T, np.zeros(len(cells)))
    for vertex, value in enumerate(values):
        complex_.assign_filtration([vertex], value)
    complex_.make_filtration_non_decreasing()
    assert rows(mt.from_mesh(cells, values, points).diagram()) == gudhi_diagram(complex_)


def test_blocks_and_padding():
    expected = mt.from_mesh([[0, 1, 2], [1, 2, 3, 4]], VALUES)
    blocks = meshio.Mesh(np.eye(5, 3), [("triangle", STRIP[:1]), ("quad", [[1, 2, 3, 4]])]).cells
    assert mt.from_mesh(blocks, VALUES) == expected
    assert mt.from_mesh(np.ma.masked_less([[0, 1, 2, -1], [1, 2, 3, 4]], 0), VALUES) == expected


def test_a_vertex_in_no_cell():
    with pytest.warns(mt.ReadingWarning, match="vertex 4 is in no cell"):
        assert mt.from_mesh(STRIP[:2], VALUES).n_components == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.add(STRIP, 1), VALUES), "from 0 to 4"),
        (([3, 0, 1, 2], VALUES), "flat list"),
        (([[3, *cell] for cell in STRIP], VALUES), r"cells\[:, 1:\]"),
        ((STRIP, [1, 2, 3], np.eye(5, 3)), "not for each cell"),
        ((STRIP, [0, 1, np.nan, 3, 4]), r"values\[2\] is NaN"),
        ((STRIP, np.eye(5)), "one number for each vertex"),
        (([[0, 1.5]], VALUES), "whole number"),
        ((None, VALUES), "lists of vertices"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.from_mesh(*arguments)
