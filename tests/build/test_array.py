import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mtkit as mt
from mtkit import _loops, _machine
from mtkit._loops import COMPILE_ABOVE
from mtkit.build import grid
from tests.build.checks import assert_tree_of_graph, gudhi_diagram, rows
from tests.optional import optional
from tests.strategies import rngs

gudhi = optional("gudhi")

shapes = st.lists(st.integers(1, 5), min_size=1, max_size=3)


def random_grid(rng, shape):
    return rng.integers(0, rng.choice([2, 4, 1000]), shape).astype(float)


def cubical(a, diagonals):
    return gudhi.CubicalComplex(**{"top_dimensional_cells" if diagonals else "vertices": a})


@given(rngs, shapes, st.booleans(), st.booleans(), st.booleans())
@settings(max_examples=300)
def test_tree_is_that_of_the_grid_graph(rng, shape, superlevel, diagonals, masked):
    a = random_grid(rng, shape)
    mask = rng.random(shape) < 0.3 * masked
    mask.flat[rng.integers(a.size)] = False
    tree = mt.from_array(np.where(mask, np.nan, a), superlevel, diagonals, mask)
    height = np.where(mask, np.inf, -a if superlevel else a).ravel()
    cells = np.argwhere(np.ones(shape))
    apart = np.abs(cells[:, None] - cells)
    edges = np.argwhere((apart.max(axis=2) if diagonals else apart.sum(axis=2)) == 1)
    assert_tree_of_graph(tree, height, edges, height[edges].max(axis=1, initial=-np.inf))
    real = tree.source >= 0
    assert np.array_equal(a.flat[tree.source[real]], tree.values[real])
    assert (tree.shape, tree.superlevel) == (tuple(shape), superlevel)


@pytest.mark.parametrize("shape", [(5000,), (90, 70), (20, 15, 18), (4, 5, 4, 5)])
@pytest.mark.parametrize("diagonals", [False, True])
def test_diagram_is_gudhis(shape, diagonals):
    rng = np.random.default_rng(0)
    for a in (rng.normal(size=shape), rng.integers(0, 5, shape)):
        tree = mt.from_array(a, diagonals=diagonals)
        assert rows(tree.diagram()) == gudhi_diagram(cubical(a, diagonals))


def test_a_long_signal_is_compiled_to_the_same_diagram():
    a = np.random.default_rng(0).integers(0, 256, 600_000)
    tree = mt.from_array(a)
    assert tree.n_vertices > COMPILE_ABOVE
    assert rows(tree.diagram()) == gudhi_diagram(cubical(a, False))


def test_a_plateau_is_one_leaf_at_its_first_cell():
    tree = mt.from_array([[5, 1, 5, 1], [5, 1, 1, 1], [5, 5, 5, 5], [2, 2, 2, 2]])
    assert tree.source[: tree.n_leaves].tolist() == [1, 12]
    assert mt.from_array(np.ones((3, 3))).n_vertices == mt.from_array([7]).n_vertices == 1


def test_every_kind_of_input_gives_the_same_tree():
    a = np.array([[3, 0, 2], [4, 5, 4], [1, 255, 0]])
    kinds = [np.uint8, np.int16, np.float32, np.float16, object, ">f8"]
    inputs = [a.tolist(), np.asfortranarray(a), pd.DataFrame(a), pd.DataFrame(a, dtype="Int64")]
    for data, up in itertools.product(inputs + [a.astype(kind) for kind in kinds], [False, True]):
        assert mt.from_array(data, up) == mt.from_array(a.astype(float), up)
    assert mt.from_array(pd.Series([1, 2, 0], index=[5, 4, 3])) == mt.from_array([1, 2, 0])
    assert mt.from_array([True, False, True], superlevel=True).n_leaves == 2
    assert mt.from_array(np.float32([0.1])).height[0] == np.float32(0.1)


def test_a_masked_array_and_a_mask_add_up():
    a = np.ma.masked_equal([1, -9, 2, 3, 0], -9)
    assert mt.from_array(a).n_components == 2
    assert mt.from_array(a, mask=[0, 0, 0, 1, 0]).n_components == 3


def test_the_argument_is_unchanged():
    a, mask = np.array([2.0, 1.0, 3.0]), np.array([False, False, True])
    mt.from_array(a, True, mask=mask)
    mt.from_array(a)
    assert (a.tolist(), a.flags.writeable, mask.tolist()) == ([2, 1, 3], True, [0, 0, 1])


@pytest.mark.parametrize(
    ("a", "options", "message"),
    [
        ([[1, 2], [np.nan, 3]], {}, r"array\[1, 0\] is NaN.*mask"),
        ([1, -np.inf], {}, r"array\[1\] is -inf.*mask"),
        ([1, np.nan], {"mask": [True, False]}, "True in mask leaves a cell out"),
        (pd.Series([1, None], dtype="Int64"), {}, r"array\[1\] is NaN"),
        ([], {}, "empty"),
        (3.0, {}, "single number"),
        ([[1, 2], [3]], {}, "different lengths"),
        (["1", "2"], {}, "text"),
        ([1j], {}, "complex"),
        ([1e308, -1e308], {}, "rescale"),
        ([1, 2], {"mask": [True]}, "mask has shape"),
        ([1, 2], {"mask": [0, 255]}, "only True"),
        ([1, 2], {"mask": [True, True]}, "every cell"),
        ([1, 2], {"superlevel": "no"}, "True or False"),
        (np.zeros((2,) * 12), {"diagonals": True}, "leave out `diagonals=True"),
    ],
)
def test_bad_input(a, options, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.from_array(a, **options)


@given(rngs, st.lists(st.integers(1, 12), min_size=1, max_size=3), st.data())
@settings(max_examples=150, deadline=None)
def test_slabs_threads_types_and_loops_change_nothing(rng, shape, data):
    a = rng.integers(0, rng.choice([2, 5, 100]), shape)
    mask = rng.random(shape) < rng.choice([0, 0.3])
    mask.flat[0] = False
    options = {name: data.draw(st.booleans()) for name in ("superlevel", "diagonals", "periodic")}
    plain = mt.from_array(a.astype(float), mask=mask, **options)
    regions, narrow = plain.regions(), a.astype(rng.choice(["u1", "i1", ">u2", "f2", "f4", "i4"]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_machine, "BLOCK", 7)
        patch.setattr(grid, "_LEAST_LAYERS", 1)
        patch.setattr(_loops, "BEATS_NUMPY_ABOVE", rng.choice([0, np.inf]))
        tree = mt.from_array(narrow, mask=mask, **options)
        assert np.array_equal(tree.regions(), regions)
    assert tree == plain and np.array_equal(tree.source, plain.source)


@pytest.mark.parametrize(("free", "shape"), [(1e7, (300, 300, 300)), (1e8, (100, 100, 100))])
def test_a_grid_that_memory_cannot_hold_is_refused(monkeypatch, free, shape):
    monkeypatch.setattr(_machine, "free_bytes", lambda: free)
    with pytest.raises(mt.InputError, match="GB is free; crop"):
        mt.from_array(np.indices(shape, "u1").sum(axis=0, dtype="u1") % 2)
