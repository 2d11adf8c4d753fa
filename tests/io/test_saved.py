import json
import math
import os
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from mtkit.io import saved
from tests.strategies import caterpillar, tree_pairs, trees

# Written once by release 0.1.0. Never edit or regenerate them: users have files just like them.
V1 = Path(__file__).parent / "fixtures" / "v1"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("saved") / "file.json"


def round_trip(subject, path):
    mt.save(subject, path)
    json.loads(path.read_bytes().decode("utf-8"), parse_constant=pytest.fail)
    return mt.load(path)


@given(trees(), st.text(), st.booleans(), st.sampled_from([1.0, 1 / 3, 1e-310, 1e290]))
def test_trees_come_back_to_the_last_bit(path, tree, word, superlevel, scale):
    tree = mt.MergeTree(
        tree.parent,
        tree.height * scale,
        [word if v % 2 else None for v in range(tree.n_vertices)],
        source=np.arange(tree.n_vertices) * 3 - 1,
        superlevel=superlevel,
        shape=(4, 50),
        unit=word,
    )
    assert round_trip(tree, path) == tree
    assert round_trip([tree, tree], path) == [tree, tree]
    assert round_trip({word: tree}, path) == {word: tree}


def test_a_deep_tree_and_an_empty_list(path):
    assert round_trip(caterpillar(20_000), path) == caterpillar(20_000)
    assert round_trip([], path) == []


@given(tree_pairs(5), st.sampled_from([mt.distance, mt.bounds]))
def test_results_and_couplings(path, pair, solver):
    result = solver(*pair)
    back = round_trip(result, path)
    for name in ("first", "second", "lower", "upper", "method", "seconds"):
        assert getattr(back, name) == getattr(result, name)
    assert back.coupling.pairs.tolist() == result.coupling.pairs.tolist()
    assert round_trip(result.coupling, path).cost == result.coupling.cost


@given(st.lists(trees(20), min_size=1, max_size=3), st.booleans(), st.sampled_from([0, None]))
def test_matrices(path, some, square, time_limit):
    with warnings.catch_warnings(action="ignore", category=mt.InexactWarning):
        matrix = mt.pairwise(some, None if square else {"é": some[0]}, time_limit=time_limit)
    back = round_trip(matrix, path)
    for name in ("trees", "others", "row_names", "column_names", "method"):
        assert getattr(back, name) == getattr(matrix, name)
    assert (back.lower.tolist(), back.upper.tolist()) == (
        matrix.lower.tolist(),
        matrix.upper.tolist(),
    )
    assert back.result(-1, 0).upper == matrix.upper[-1, 0]


def test_files_of_version_1_still_open():
    tree = mt.load(V1 / "tree.json")
    assert tree == mt.MergeTree(
        [3, 3, 4, 4, -1],
        [-0.30000000000000004, 5e-324, 1 / 3, 2.5, math.inf],
        ["Zürich", 'a "b"\n', None, "木", None],
        source=[5, 0, 3, 1, -1],
        superlevel=True,
        shape=(2, 3),
        unit="m",
    )
    a, b = mt.MergeTree([2, 2, -1], [0, 1, 4]), mt.MergeTree([2, 2, -1], [0, 2, 5.5])
    assert mt.load(V1 / "list.json") == [a, b]
    assert mt.load(V1 / "dict.json") == {"a": a, "b": b}
    assert mt.load(V1 / "minimal.json") == a
    assert mt.load(V1 / "coupling.json").pairs.tolist() == [[0, 0], [1, 1], [2, 2]]
    result = mt.load(V1 / "result.json")
    assert (result.lower, result.upper, result.method, result.seconds) == (1, 1.5, "bounds", 0.25)
    assert (result.first, result.second, result.coupling.cost) == (a, b, 1.5)
    square = mt.load(V1 / "square.json")
    assert (square.row_names, square.others, square.lower[0, 1]) == (("a", "b", "forest"), None, 1)
    assert square.upper.tolist()[0] == [0, 1.5, math.inf]
    assert square.result("b", "a").coupling.cost == 1.5
    assert square.refine().exact.all()
    wide = mt.load(V1 / "rectangle.json")
    assert (wide.others, wide.method, wide.upper.tolist()) == ((a, b), "bounds", [[0, 1.5]])
    newick = mt.load(V1 / "tree.nwk")
    assert sorted(newick.height) == sorted(tree.height)
    assert (newick.superlevel, newick.unit) == (True, "m")


def test_a_file_cut_anywhere_says_so(path):
    content = (V1 / "tree.json").read_bytes().rstrip()
    for size in range(1, len(content)):
        path.write_bytes(content[:size])
        with pytest.raises(mt.InputError, match="cut short"):
            mt.load(path)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("tree", '"version":1', '"version":2', "later mtkit"),
        ("tree", '"type":"tree"', '"type":"bush"', "later mtkit"),
        ("tree", '"format":"mtkit"', '"format":"other"', "not a saved object"),
        ("tree", '"inf"', "Infinity", "JSON does not allow"),
        ("tree", '"inf"', "1e999", '"height" must be'),
        ("tree", '"inf"', "9" * 5000, "thousands of digits"),
        ("tree", "2.5", '"2.5"', '"height" must be'),
        ("tree", "2.5", "true", '"height" must be'),
        ("tree", "2.5", "-7", "below it"),
        ("tree", "[3,3,", "[3.5,3,", '"parent" must be'),
        ("tree", '"parent"', '"parents"', '"parent" must be present'),
        ("tree", '"unit":"m"', '"unit":"m","unit":"km"', "twice"),
        ("tree", '"unit":', '"unit"', "not valid JSON at line 1"),
        ("tree", '"m"', "[" * 5000 + "]" * 5000, "limit of 32"),
        ("tree", "true", '"false"', '"superlevel" must be true or false'),
        ("dict", '["a","b"]', '["a","a"]', "all different"),
        ("coupling", "[1,1]", "[1,0]", "C2"),
        ("result", '"upper":1.5', '"upper":1.25', "cost of the coupling"),
        ("result", '"lower":1.0', '"lower":2.0', "between 0 and"),
        ("square", "[0.0,1.5,", "[0.0,1.75,", "symmetric"),
        ("rectangle", '"upper":[[0.0,', '"upper":[[', "1 rows of 2"),
    ],
    ids=lambda value: value[:20],
)
def test_damaged_files(path, name, old, new, message):
    text = (V1 / f"{name}.json").read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(mt.InputError, match=message):
        mt.load(path)


def test_an_editor_may_reformat_a_file_and_add_fields(path):
    document = json.loads((V1 / "tree.json").read_bytes(), parse_int=float) | {"note": {}}
    path.write_text(json.dumps(document, indent=2, sort_keys=True), encoding="utf-16")
    assert mt.load(path) == mt.load(V1 / "tree.json")


def test_a_failed_save_leaves_the_old_file_alone(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(mt.InputError, match="no space left"):
        mt.save(caterpillar(3), tmp_path / "a.json")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("a.json", "old")]


def test_saving_keeps_links_and_permissions(tmp_path):
    (tmp_path / "a.json").touch(0o600)
    (tmp_path / "link.json").symlink_to("a.json")
    mt.save(caterpillar(3), tmp_path / "link.json")
    assert mt.load(tmp_path / "a.json") == caterpillar(3)
    assert (tmp_path / "a.json").stat().st_mode & 0o777 == 0o600


def test_bad_arguments(tmp_path, monkeypatch):
    tree, target = caterpillar(3), tmp_path / "a.json"
    for arguments, message in [
        (("a.json", tree), r"save\(x, path\)"),
        (([tree, 3], target), "item 1"),
        (({1: tree, "1": tree}, target), "same name"),
        ((mt.MergeTree([-1], [0], ["\ud800"]), target), "not valid Unicode"),
        ((tree, tmp_path / "no" / "a.json"), "no folder"),
        ((tree, tmp_path), "it is a folder"),
        ((tree, tmp_path / "a.npy"), "end the name in .json"),
    ]:
        with pytest.raises(mt.MtkitError, match=message):
            mt.save(*arguments)
    target.write_text("1,2\n3,4\n")
    with pytest.raises(mt.InputError, match="use read_data"):
        mt.load(target)
    monkeypatch.setattr(saved, "MAX_BYTES", 5)
    for action in (lambda: mt.load(target), lambda: mt.save(tree, target)):
        with pytest.raises(mt.InputError, match="limit"):
            action()
