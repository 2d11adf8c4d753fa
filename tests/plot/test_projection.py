import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import ConvexHull, Delaunay

import mtkit as mt
from mtkit.plot.projection import grids, project, raster


def item_at(projection, xy):
    found = projection.shown_at(*np.transpose(xy))
    return np.where(found < 0, -1, projection.items.ravel()[found])


def globe(count=400):
    points = np.random.default_rng(0).normal(size=(count, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return ConvexHull(points).simplices, points


@pytest.mark.parametrize(
    "coords",
    [
        {},
        {"a": np.arange(6.0)[::-1], "b": 10 + 2.5 * np.arange(9)},
        {"a": [0, 1, 2, 4, 8, 99], "b": list("abcdefghi")},
        {"a": pd.date_range("2020", periods=6)},
    ],
)
@pytest.mark.parametrize("dims", [{}, {"a": "lon", "b": "lat"}])
def test_each_pixel_is_found_where_it_is_placed(coords, dims):
    image = xr.DataArray(np.random.default_rng(0).random((6, 9)), coords, ("a", "b")).rename(dims)
    projection, items = project(mt.from_array(image)), np.arange(54)
    assert item_at(projection, projection.place(items)).tolist() == items.tolist()
    assert projection.x.label == ("lon" if dims else "b")
    assert np.array_equal(projection.values, image.values.ravel()[projection.items])


def test_an_image_has_its_first_row_on_top_and_a_map_its_north():
    values = np.arange(12.0).reshape(3, 4)
    assert project(mt.from_array(values)).lookup(8)[0, 0] == 0
    chart = xr.DataArray(values, {"lat": [0, 1, 2], "lon": [0, 1, 2, 3]})
    assert project(mt.from_array(chart)).lookup(8)[0, 0] == 8


def test_a_thinned_image_keeps_its_peaks_and_a_window_has_every_pixel():
    image = np.zeros((47, 95))
    image[45, 13] = 1
    tree = mt.from_array(image, superlevel=True)
    whole = project(tree, most_pixels=10)
    assert max(whole.items.shape) <= 10
    assert item_at(whole, [[13, 45]]).tolist() == [45 * 95 + 13]
    near = project(tree, window=((10, 15), (46, 41)), most_pixels=10)
    assert item_at(near, [[13, 45], [14, 45]]).tolist() == [45 * 95 + 13, 45 * 95 + 14]


def test_a_thinned_signal_keeps_its_extremes():
    signal = np.random.default_rng(0).normal(size=50_001)
    shown = project(mt.from_array(signal)).items
    assert len(shown) <= grids.MOST_SAMPLES and {signal.argmin(), signal.argmax()} <= set(shown)


def test_a_volume_shows_what_enters_first_or_one_slice():
    volume = np.random.default_rng(0).random((3, 5, 6, 7))
    assert np.array_equal(project(mt.from_array(volume)).values, volume.min(axis=(0, 1)))
    peaks = mt.from_array(volume[0], superlevel=True, mask=volume[0] > 0.9)
    masked = np.where(volume[0] > 0.9, np.nan, volume[0])
    assert np.array_equal(project(peaks).values, np.nanmax(masked, axis=0))
    assert np.array_equal(project(peaks, index=2).values, masked[2], equal_nan=True)
    assert project(peaks, index=2).note == "slice 2"


def test_two_clouds_in_one_space_get_one_view():
    X = np.random.default_rng(0).normal(size=(60, 5))
    first, second = mt.from_points(X[:40]), mt.from_points(X[20:])
    ours, theirs = project(first, beside=second), project(second, beside=first)
    assert np.allclose(ours.xy(range(20, 40)), theirs.xy(range(20)))
    assert item_at(ours, ours.xy([3, 7])).tolist() == [3, 7]
    assert "5 dimensions" in ours.note


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 2**32))
def test_triangles_cover_the_pixels_that_scipy_finds_in_them(seed):
    mesh = Delaunay(np.random.default_rng(seed).uniform(-5, 35, (12, 2)))
    found = raster.rasterise(mesh.points, mesh.simplices, np.zeros(12), (20, 30))
    centres = np.dstack(np.meshgrid(np.arange(30), np.arange(20)))
    assert np.array_equal(found.triangle, mesh.find_simplex(centres))
    placed = np.einsum("rck,rckd->rcd", found.weights, mesh.points[mesh.simplices[found.triangle]])
    assert np.allclose(placed[found.triangle >= 0], centres[found.triangle >= 0])


@pytest.mark.parametrize("toward", [(0, 0, 1), (-1, 0, 0), (0, 1, 0)])
def test_a_closed_surface_turns_to_face_a_place(toward):
    cells, points = globe()
    projection = project(mt.from_mesh(cells, points[:, 0], points), facing=np.array(toward))
    nearness = points @ toward
    assert nearness[projection.items[projection.items >= 0]].min() > -0.5
    clear = np.flatnonzero(np.abs(nearness) > 0.5)
    assert np.array_equal(projection.is_behind(clear), nearness[clear] < 0)


def test_a_solid_shows_what_is_inside():
    points = np.vstack([np.random.default_rng(0).random((80, 3)), [0.5, 0.5, 0.5]])
    tree = mt.from_mesh(Delaunay(points).simplices, -np.eye(81)[80], points)
    assert item_at(project(tree), project(tree).xy([0])).tolist() == [80]
