import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics import pairwise_distances

import mtkit as mt
from mtkit import _loops
from mtkit.build import neighbours, points
from tests.build.checks import assert_single_linkage, gudhi_diagram, rows
from tests.optional import optional
from tests.strategies import rngs

gudhi = optional("gudhi")

CLOUDS = ("normal", "lattice", "line", "clusters", "offset", "scales", "rings")


def cloud(rng, kind, count, dimension):
    X = rng.normal(size=(count, dimension))
    match kind:
        case "lattice":  # ties and duplicates
            return np.round(X * 2)
        case "line":
            return X[:, :1] * rng.normal(size=dimension)
        case "clusters":
            return X * 1e-6 + rng.normal(size=(12, dimension))[rng.integers(12, size=count)]
        case "rings":
            return X / np.linalg.norm(X, axis=1, keepdims=True) * rng.choice([1, 9], (count, 1))
        case "offset":
            return X + 1e9
        case "scales":
            return X * 10.0 ** rng.integers(-25, 25, (count, 1))
    return X


@given(
    rngs,
    st.sampled_from(CLOUDS),
    st.integers(2, 120),
    st.sampled_from([1, 2, 2, 2, 3, 6, 12, 50]),
    st.sampled_from(["euclidean", "euclidean", "cityblock", "chebyshev"]),
    st.sampled_from([1, 3, 10]),
)
@settings(max_examples=500)
def test_fast_paths_forced_on_give_single_linkage(rng, kind, count, dimension, metric, k):
    X = cloud(rng, kind, count, dimension)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(points, "FEW_POINTS", 0)
        patch.setattr(neighbours, "NEIGHBOURS", k)
        patch.setattr(neighbours, "FURTHER_NEIGHBOURS", k + 3)
        patch.setattr(neighbours, "_POINTS_A_BLOCK", 50)
        patch.setattr(_loops, "BEATS_NUMPY_ABOVE", rng.choice([0, np.inf]))
        patch.setattr(neighbours, "TRIANGULATE_ABOVE", rng.choice([0, 1000]))
        tree = mt.from_points(X, metric=metric)
    assert_single_linkage(tree, pdist(X, metric), 1e-15 if 3 < dimension < 12 else 0)


@pytest.mark.parametrize("kind", CLOUDS)
@pytest.mark.parametrize(("count", "dimension"), [(40, 2), (900, 2), (900, 3), (600, 30)])
def test_rips_is_single_linkage(kind, count, dimension):
    X = cloud(np.random.default_rng(0), kind, count, dimension)
    before = X.copy()
    assert_single_linkage(mt.from_points(X), pdist(X))
    assert np.array_equal(X, before)


@pytest.mark.parametrize("kind", CLOUDS)
@pytest.mark.parametrize("scale", [1, 2.0**-300, 2.0**600])
def test_triangulation_forced_on(kind, scale, monkeypatch):
    monkeypatch.setattr(neighbours, "NEIGHBOURS", 0)
    monkeypatch.setattr(neighbours, "TRIANGULATE_ABOVE", 0)
    X = cloud(np.random.default_rng(0), kind, 250, 2)
    assert_single_linkage(mt.from_points(X * scale), pdist(X) * scale)


def test_diagram_is_gudhis_and_sources_cause_the_merges():
    X = np.random.default_rng(0).normal(size=(300, 2))
    tree = mt.from_points(X)
    expected = gudhi_diagram(gudhi.RipsComplex(points=X).create_simplex_tree(1))
    np.testing.assert_allclose(rows(tree.diagram()), expected, rtol=1e-14)
    assert tree.source[:300].tolist() == list(range(300))
    assert (squareform(pdist(X))[tree.source] == tree.height[:, None]).any(axis=1).all()


METRICS = """braycurtis canberra chebyshev cityblock correlation cosine euclidean hamming jaccard
jensenshannon mahalanobis minkowski seuclidean sqeuclidean SEuclidean mahal"""


@pytest.mark.parametrize("metric", [*METRICS.split(), lambda u, v: abs(u - v).sum() ** 0.5])
def test_every_metric(metric):
    X = np.random.default_rng(0).random((40, 4))
    assert_single_linkage(mt.from_points(X, metric=metric), pdist(X, metric), 1e-9)


@pytest.mark.parametrize("metric", ["dice", "rogerstanimoto", "russellrao", "sokalsneath", "yule"])
def test_boolean_metrics(metric):
    X = np.random.default_rng(0).random((20, 30)) < 0.5
    assert_single_linkage(mt.from_points(X, metric=metric), pdist(X, metric), 1e-12)


def test_metric_parameters():
    X = np.random.default_rng(0).random((30, 3))
    tree = mt.from_points(X, "cech", "minkowski", metric_params={"p": 3})
    assert_single_linkage(tree, pdist(X, "minkowski", p=3) / 2, 1e-14)
    assert tree.unit == "radius"


@pytest.mark.parametrize("scale", [2.0**-700, 2.0**700])
@pytest.mark.parametrize(("count", "dimension"), [(20, 2), (300, 2), (300, 20)])
def test_squares_neither_overflow_nor_vanish(scale, count, dimension):
    X = np.random.default_rng(0).normal(size=(count, dimension))
    assert np.array_equal(mt.from_points(X * scale).height, mt.from_points(X).height * scale)


def test_few_and_repeated_points():
    assert mt.from_points([[1, 2]]).height.tolist() == [0]
    assert mt.from_points([[0, 0], [3, 4]], "cech").height.tolist() == [0, 0, 2.5]
    assert mt.from_points(np.ones((500, 2))).n_vertices == 1
    assert mt.from_points(np.ones((500, 20))).n_vertices == 1
    table = pd.DataFrame({"x": [0, 5, 0], "y": [1.0, 1.0, 1.0]}, index=["a", "b", "c"])
    tree = mt.from_points(table, labels=table.index)
    assert (tree.labels, tree.source[:2].tolist()) == (("a", "b", None), [0, 1])


def test_without_gudhi_only_speed_is_lost(monkeypatch):
    monkeypatch.setattr(neighbours, "TRIANGULATE_ABOVE", 0)
    monkeypatch.setitem(sys.modules, "gudhi", None)
    X = cloud(np.random.default_rng(0), "rings", 900, 2)
    assert neighbours._delaunay_edges(X) is None
    assert_single_linkage(mt.from_points(X), pdist(X))


@pytest.mark.parametrize("metric", ["l1", "l2", "manhattan", "nan_euclidean", "haversine"])
def test_scikit_learns_metrics(metric):
    X = np.random.default_rng(0).uniform(-1, 1, (250, 2)) * [np.pi / 2, np.pi]
    expected = squareform(pairwise_distances(X, metric=metric), checks=False)
    assert_single_linkage(mt.from_points(X, metric=metric), expected, 1e-9)


def test_distances_passed_as_points_get_a_warning_at_the_callers_line():
    with pytest.warns(mt.ReadingWarning, match="from_distances") as caught:
        mt.from_points(squareform([1, 2, 3]))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "compare",
    [
        mt.distance,
        mt.bounds,
        mt.bottleneck,
        lambda *pair: mt.pairwise(pair),
        lambda a, b: mt.nearest(a, [a, b]),
    ],
)
def test_distances_against_radii_get_a_warning(compare):
    with pytest.warns(mt.ReadingWarning, match="distance, radius"):
        compare(mt.from_points(TRIANGLE), mt.from_points(TRIANGLE, "cech"))


@pytest.mark.filterwarnings("error")
def test_a_unit_that_was_never_stated_is_no_mix_up_but_a_signal_is():
    cloud = mt.from_points([[0], [2]])
    assert mt.distance(cloud, mt.from_newick("(a:2,b:2);")).upper == 0
    with pytest.warns(mt.ReadingWarning, match="distance, value"):
        mt.distance(cloud, mt.from_array([0, 2, 0]))


TRIANGLE = [[0, 0], [1, 0], [1, 2]]


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        ([[0, 1], [np.nan, 2]], {}, r"X\[1, 0\] is NaN.*mask"),
        ([[0, np.inf]], {"filtration": "cech"}, r"X\[0, 1\] is inf"),
        (np.empty((0, 2)), {}, "empty"),
        ([1, 2, 3], {}, "reshape"),
        (np.zeros((2, 2, 2)), {}, "one row for each point"),
        (pd.DataFrame({"x": [1], "name": ["a"]}), {}, "real numbers"),
        (TRIANGLE, {"filtration": "alpha"}, "'rips' or 'cech'"),
        (TRIANGLE, {"metric": "nearness"}, "cannot be computed"),
        ([[0, 0]], {"metric": "nearness"}, "cannot be computed"),
        ([[52, 13]], {"metric": "haversine"}, "radians"),
        (TRIANGLE, {"metric": 2}, "name or a function"),
        (TRIANGLE, {"metric": "precomputed"}, "from_distances"),
        (TRIANGLE, {"metric": "cosine"}, "gives nan between points 0 and"),
        (TRIANGLE, {"metric": lambda u, v: -1}, "no distance"),
        ([[0, 0], [1, 1]], {"metric": "mahalanobis"}, "covariance"),
        (TRIANGLE, {"metric_params": {"q": 1}}, "metric_params"),
        (TRIANGLE, {"filtration": "cech", "metric": "sqeuclidean"}, "needs a norm"),
        (TRIANGLE, {"labels": "abc"}, "list of names"),
    ],
)
def test_bad_input(X, options, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.from_points(X, **options)
