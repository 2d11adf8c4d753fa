import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import sklearn
from scipy.spatial.distance import pdist
from scipy.stats import zscore
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline, make_union

import mtkit as mt
from tests.optional import optional

gudhi = optional("gudhi")


@pytest.fixture(scope="module")
def curves():
    """Stretches of three real recordings, standardised so that only their shape differs."""
    recordings = {
        "eeg": mt.datasets.eeg().reshape(-1, 200),
        "membrane": mt.datasets.membrane()[1600:11200].reshape(-1, 600)[:, ::3],
        "terrain": mt.datasets.terrain()[:320:20, :200],
    }
    X = zscore(np.vstack(list(recordings.values())), axis=1)
    y = np.repeat(list(recordings), 16)
    early = np.arange(48) % 16 < 8
    return X[early], y[early], X[~early], y[~early]


def classifier(**options):
    return make_pipeline(
        mt.MergeTreeTransformer(**options),
        mt.InterleavingDistance(),
        KNeighborsClassifier(1, metric="precomputed"),
    )


def test_one_nearest_neighbour_classifies_real_curves(curves):
    X, y, new_X, new_y = curves
    model = pickle.loads(pickle.dumps(classifier().fit(X, y)))
    predicted = model.predict(new_X)
    euclidean = KNeighborsClassifier(1).fit(X, y).score(new_X, new_y)
    assert (predicted == new_y).mean() >= 0.75 > euclidean
    known = [mt.from_array(curve) for curve in X]
    for curve, label in zip(new_X[::6], predicted[::6], strict=True):
        found = mt.nearest(mt.from_array(curve), known, 2)
        assert label == y[found.indices[0]] or found.distances[0] == found.distances[1]


def test_grid_search_on_samples_of_different_lengths(curves):
    X, y = curves[:2]
    ragged = [curve[: 190 + k % 10] for k, curve in enumerate(X)]
    grid = {"mergetreetransformer__leaves": [1, 6]}
    search = GridSearchCV(classifier(), grid, cv=2, error_score="raise").fit(ragged, y)
    for leaves, score in zip([1, 6], search.cv_results_["mean_test_score"], strict=True):
        matrix = mt.pairwise([mt.prune(mt.from_array(curve), leaves=leaves) for curve in ragged])
        alone = KNeighborsClassifier(1, metric="precomputed")
        assert score == cross_val_score(alone, np.array(matrix), y, cv=2).mean()


def test_clone_keeps_parameters_and_forgets_trees(curves):
    builder = mt.MergeTreeTransformer("points", filtration="cech", epsilon=0.1)
    assert clone(builder).get_params() == builder.get_params()
    trees = mt.MergeTreeTransformer(leaves=4).transform(curves[0][:5])
    distances = mt.InterleavingDistance(time_limit=3, n_jobs=2)
    square = distances.fit_transform(trees)
    assert (
        square.tolist() == distances.transform(trees).tolist() == mt.pairwise(trees).upper.tolist()
    )
    assert clone(distances).time_limit == 3
    with pytest.raises(NotFittedError):
        clone(distances).transform(trees)


def test_pandas_in_and_out(curves):
    frame = pd.DataFrame(curves[0][:3])
    with sklearn.config_context(transform_output="pandas"):
        table = classifier(leaves=4)[:2].fit_transform(frame)
    assert table.shape == (3, 3) and list(table.columns) == ["tree0", "tree1", "tree2"]


@pytest.mark.parametrize("output", ["default", "pandas", "polars"])
def test_set_output_and_feature_names(curves, output):
    X, y = pd.DataFrame(curves[0][::6], index=list("abcd")), curves[1][::6]
    model = clone(classifier(leaves=4).set_output(transform=output)).fit(X, y)
    assert model.predict(X).tolist() == y.tolist()
    assert model[:-1].get_feature_names_out().tolist() == [f"tree{k}" for k in range(4)]
    table = model[:-1].transform(X)
    assert np.array_equal(table, classifier(leaves=4)[:-1].fit_transform(X))
    assert type(table).__module__.startswith("numpy" if output == "default" else output)
    if output == "pandas":
        assert list(table.index) == list("abcd")


def test_samples_follow_the_rules_of_as_tree(tmp_path):
    frame, tree = pd.DataFrame({"time": [0, 1, 3], "v": [0, 4, 1]}), mt.from_array([0, 4, 1])
    frame.to_csv(tmp_path / "a.csv", index=False)
    assert mt.MergeTreeTransformer().transform([frame, tmp_path / "a.csv"]).tolist() == [tree] * 2
    with pytest.warns(mt.ReadingWarning, match="'id'"):
        wide = pd.DataFrame({"id": [77], "a": [0], "b": [4], "c": [1]})
        assert mt.MergeTreeTransformer().transform(wide).tolist() == [tree]
    assert mt.MergeTreeTransformer(periodic=True).transform([[0, 4, 1]])[0].n_leaves == 1


def test_each_kind_goes_to_its_builder():
    cloud, complex_ = np.random.default_rng(0).random((6, 2)), gudhi.SimplexTree()
    complex_.insert([0, 1], 2.0)
    for options, sample, tree in [
        ({"superlevel": True, "diagonals": True}, cloud, mt.from_array(cloud, True, True)),
        ({"kind": "points", "filtration": "cech"}, cloud, mt.from_points(cloud, "cech")),
        ({"kind": "points", "epsilon": 0.3}, cloud, mt.prune(mt.from_points(cloud), 0.3)),
        ({"kind": "distances"}, pdist(cloud), mt.from_distances(pdist(cloud))),
        ({"kind": "simplex_tree"}, complex_, mt.from_simplex_tree(complex_)),
    ]:
        assert mt.MergeTreeTransformer(**options).fit_transform([sample]).tolist() == [tree]


@pytest.mark.parametrize(
    ("options", "X", "message"),
    [
        ({}, [[1, 2], [1, np.nan]], "sample 1: .*NaN"),
        ({}, 3, "list or an array"),
        ({"kind": "simplex_tree"}, [[1, 2]], "sample 0: expected a gudhi"),
        ({"kind": "cloud"}, [[1]], "kind must be"),
        ({"filtration": "cech"}, [[1]], "only to kind='points'"),
        ({"kind": "points", "superlevel": True}, [[[1]]], "only to kind='array'"),
    ],
)
def test_bad_input(options, X, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.MergeTreeTransformer(**options).fit_transform(X)


def test_without_scikit_learn_the_error_says_what_to_install():
    code = "import sys; sys.modules['sklearn'] = None; import mtkit; mtkit.InterleavingDistance"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "pip install scikit-learn" in run.stderr


def test_a_union_keeps_the_rows_of_a_table_under_the_global_setting():
    X = pd.DataFrame(np.random.default_rng(0).random((6, 7)), range(3, 9)).add_prefix("s")
    distances = make_pipeline(mt.MergeTreeTransformer(), mt.InterleavingDistance())
    with sklearn.config_context(transform_output="pandas"):
        assert make_union(distances, "passthrough").fit_transform(X).index.equals(X.index)
