"""Every method, in every place that takes one."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure

import mtkit as mt
from mtkit.cli import main
from mtkit.pairwise import chunk, worker_task

NAMES = list("abcde")
TREES = [mt.from_points(x, labels=NAMES) for x in np.random.default_rng(1).random((5, 5, 2))]
FUNCTIONS = {
    "bottleneck": mt.bottleneck,
    "wasserstein": mt.wasserstein,
    "total": lambda *trees: mt.total_distance(*trees).upper,
    "labelled": lambda *trees: mt.labelled_distance(*trees, "names"),
}


@pytest.fixture(params=FUNCTIONS)
def method(request):
    return request.param


@pytest.fixture
def wanted(method):
    return np.array([[FUNCTIONS[method](a, b) for b in TREES] for a in TREES])


@pytest.mark.parametrize("slow", [0.0, 10.0])
def test_a_matrix_its_entries_and_its_file(method, wanted, slow, tmp_path, monkeypatch):
    monkeypatch.setattr(chunk, "SLOW_SECONDS", slow)
    mt.save(mt.pairwise(TREES, method=method).refine(), tmp_path / "m.json")
    matrix = mt.load(tmp_path / "m.json")
    assert matrix.method == method and matrix.exact.all()
    assert matrix.upper == pytest.approx(wanted)
    for i, j in ((0, 0), (1, 3), (3, 1)):
        mt.save(matrix.result(i, j), tmp_path / "r.json")
        entry = mt.load(tmp_path / "r.json")
        assert (entry.method, entry.first, entry.upper) == (
            method,
            TREES[i],
            pytest.approx(wanted[i, j]),
        )


def test_neighbours_and_the_transformer(method, wanted):
    found = mt.nearest(TREES[0], TREES[1:], 2, method=method)
    assert found.indices.tolist() == np.argsort(wanted[0, 1:])[:2].tolist()
    assert mt.InterleavingDistance(method).fit_transform(TREES) == pytest.approx(wanted)


def test_a_checkpoint_is_for_one_method_and_one_naming(tmp_path):
    mt.pairwise(TREES, method="labelled", checkpoint=tmp_path / "c")
    with pytest.raises(mt.InputError, match="method 'labelled', not 'total'"):
        mt.pairwise(TREES, method="total", checkpoint=tmp_path / "c")
    renamed = [TREES[0].renamed(NAMES[::-1], "distance"), *TREES[1:]]
    with pytest.raises(mt.InputError, match="other trees"):
        mt.pairwise(renamed, method="labelled", checkpoint=tmp_path / "c")


def test_names_travel_to_workers():
    rebuild, parts = worker_task.Packed(TREES[0]).__reduce__()
    assert rebuild(*parts).labels == TREES[0].labels


def test_the_command_line(method, wanted, tmp_path, capsys):
    files = [str(tmp_path / f"{k}.json") for k in range(2)]
    list(map(mt.save, TREES, files))
    for command in ("distance", "matrix"):
        assert main([command, *files, "--method", method, "--json"]) == 0
        assert np.max(json.loads(capsys.readouterr().out)["upper"]) == pytest.approx(wanted[0, 1])
    assert main(["distance", *files, "--method", method, "--reason"]) == 2
    assert "interleaving" in capsys.readouterr().err


def test_pictures_name_the_distance(method):
    matrix = mt.pairwise(TREES, method=method)
    assert mt.plot_matrix(matrix, Figure().subplots()).get_title().lower() == f"{method} distances"
    widget = mt.MatrixWidget(matrix)
    assert widget.error == "" and f"the {method} distance" in widget._entry.value.lower()


def test_rows_by_clustering_with_their_classes():
    matrix = mt.pairwise({f"s{k}": [0, 20, low] for k, low in enumerate([1, 12, 2, 13])})
    classes = {"s1": "high", "s3": "high", "s0": "low", "s2": "low"}
    ax = mt.plot_matrix(matrix, Figure().subplots(), order="clustering", classes=classes)
    drawn = [classes[label.get_text()] for label in ax.get_yticklabels()]
    strip = [tuple(row[0]) for row in ax.child_axes[0].images[0].get_array()]
    assert drawn[0] == drawn[1] != drawn[2] and strip[0] == strip[1] != strip[2] == strip[3]
    with pytest.raises(mt.InputError, match="one for each"):
        mt.plot_matrix(matrix, classes=["low"])
