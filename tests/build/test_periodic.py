import itertools

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from mtkit.build.cubical import from_cubical_complex
from tests.build.checks import assert_tree_of_graph, gudhi_diagram, rows
from tests.optional import optional
from tests.strategies import rngs

gudhi = optional("gudhi")


def random_grid(rng, shortest):
    shape = rng.integers(shortest, 5, rng.integers(1, 4))
    return rng.integers(0, rng.choice([4, 999]), shape).astype(float), rng.random(len(shape)) < 0.6


@given(rngs, st.booleans())
def test_periodic_axes_agree_with_gudhi(rng, diagonals):
    grid, wraps = random_grid(rng, 2)
    cells = {"top_dimensional_cells" if diagonals else "vertices": grid}
    complex_ = gudhi.PeriodicCubicalComplex(**cells, periodic_dimensions=wraps.tolist())
    tree = mt.from_array(grid, diagonals=diagonals, periodic=np.flatnonzero(wraps))
    assert rows(tree.diagram()) == gudhi_diagram(complex_)
    assert mt.distance(from_cubical_complex(complex_), tree).upper == 0


@given(rngs, st.booleans())
def test_periodic_axes_with_a_mask_agree_with_the_graph_of_neighbours(rng, diagonals):
    grid, wraps = random_grid(rng, 1)
    grid[rng.random(grid.shape) < 0.2] = np.inf
    grid.flat[0] = 1
    cells, edges = np.array(list(np.ndindex(grid.shape))), []
    for u, v in itertools.combinations(range(grid.size), 2):
        apart = np.abs(cells[u] - cells[v])
        apart = np.where(wraps, np.minimum(apart, grid.shape - apart), apart)
        if (apart.max() if diagonals else apart.sum()) == 1:
            edges.append((u, v))
    tree = mt.from_array(grid, False, diagonals, np.isinf(grid), periodic=wraps.tolist())
    assert_tree_of_graph(tree, grid.ravel(), edges, [grid.flat[list(e)].max() for e in edges])


@pytest.mark.parametrize("cells", ["vertices", "top_dimensional_cells"])
def test_a_cubical_complex_points_at_its_own_array(cells):
    grid = np.random.default_rng(0).random((5, 7))
    grid[2] = np.inf
    expected = mt.from_array(grid, diagonals=cells != "vertices", mask=np.isinf(grid))
    assert from_cubical_complex(gudhi.CubicalComplex(**{cells: grid})) == expected


def test_ways_to_name_an_axis():
    field = xr.DataArray(np.random.default_rng(0).random((1, 6, 7)), dims=("time", "lat", "lon"))
    expected = mt.from_array(field.values, periodic=[2])
    assert expected != mt.from_array(field)
    for periodic in ("lon", ["lon"], -1, (False, False, True)):
        assert mt.from_array(field, periodic=periodic) == expected
    for periodic in ("longitude", [3], [1.5], [True]):
        with pytest.raises(mt.InputError, match="from 0 to 2, or are named 'time', 'lat', 'lon'"):
            mt.from_array(field, periodic=periodic)
