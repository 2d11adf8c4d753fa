import csv

import numpy as np
import pandas as pd
import pytest

import mtkit as mt
from mtkit import track
from tests.io.test_saved import V1, round_trip
from tests.series.ensembles import named_ensemble


def tracks():
    signals = {"=1+1": [0, 9, 0, 0, 7, 0], "007": [0, 0, 9, 5, 7, 0], "é": [0, 0, 0, 9, 0, 0]}
    return track({k: mt.from_array(x, superlevel=True) for k, x in signals.items()}, 1)


def ensemble():
    return {name: mt.from_array([0, top, 1]) for name, top in zip("abc", [7, 8, 9], strict=True)}


@pytest.mark.parametrize("labels", [None, "names"])
def test_a_centre_comes_back(tmp_path, labels):
    found = mt.centre(named_ensemble(np.random.default_rng(3), 2, 5), labels=labels)
    back = round_trip(found, tmp_path / "centre.json")
    for name in ("tree", "trees", "names", "lower", "upper", "farthest", "labelled"):
        assert getattr(back, name) == getattr(found, name)
    pd.testing.assert_frame_equal(back.to_frame(), found.to_frame(), check_exact=True)


def test_tracks_come_back_with_added_columns(tmp_path):
    table = tracks().assign(
        when=pd.to_datetime(["2020-01-01", None, "2021-05-06", "1900-01-01", "2020-01-01"]),
        lat=np.array([0.1, np.nan, -np.inf, np.inf, 3], np.float32),
        kept=[True, False, True, True, False],
        sure=pd.array([True, None, False, True, True], "boolean"),
        note=["a", None, "", "inf", "1"],
    )
    table.attrs["units"] = {"lat": "°"}
    back = round_trip(table, tmp_path / "tracks.json")
    pd.testing.assert_frame_equal(back, table, check_exact=True)
    assert back.attrs == table.attrs
    assert round_trip(table[:0], tmp_path / "tracks.json").shape == (0, table.shape[1])


def test_text_stays_text_in_csv(tmp_path):
    mt.save(tracks(), tmp_path / "tracks.csv")
    rows = list(csv.DictReader((tmp_path / "tracks.csv").read_text("utf-8-sig").splitlines()))
    assert [row["frame_name"] for row in rows[::2]] == ["'=1+1", "'007", "é"]
    assert [row["merges_into"] for row in rows[:2]] == ["", "0"]


def test_what_cannot_be_saved_is_refused(tmp_path):
    for table, message in [
        (pd.DataFrame({"a": [1]}), "no column 'frame'"),
        (tracks().assign(odd=[{}] * 5), "column 'odd'"),
        (tracks().set_index("value"), "index would be lost"),
    ]:
        with pytest.raises(mt.MtkitError, match=message):
            mt.save(table, tmp_path / "tracks.json")


def test_files_of_version_1_still_open():
    centre = mt.load(V1 / "centre.json")
    assert (centre.lower, centre.upper, centre.farthest) == (1, 1, (0, 2))
    assert (centre.tree.height.tolist(), centre.trees) == ([0, 1, 8], tuple(ensemble().values()))
    table = mt.load(V1 / "tracks.json")
    assert table["sample"].tolist() == [1, 4, 2, 4, 3]
    assert table["merges_into"].fillna(-1).tolist() == [-1, 0, -1, 0, -1]
    assert (table["frame_name"][0], table.attrs["near"]) == ("=1+1", 1)
    result = mt.load(V1 / "obstruction.json")
    assert [leaves.tolist() for leaves in result.obstruction] == [[0, 1], []]
    assert result.reason.verify()
    assert mt.load(V1 / "result.json").obstruction is None


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("centre", '"upper":1.0', '"upper":0.5', "largest cost"),
        ("centre", '"lower":1.0', '"lower":1.5', "between 0 and"),
        ("centre", "[[0,0],[1,1]]", "[[0,0],[1,0]]", "one-to-one"),
        ("centre", "[[0,0],[1,1]]", "[[0,0],[2,2]]", "one-to-one"),
        ("centre", '"witnesses":[0,2]', '"witnesses":[3]', "positions"),
        ("tracks", "[0,0,1,1,2]", "[0,0,1,1]", "of one length"),
        ("tracks", "[0,0,1,1,2]", "[0,0,1,1,null]", "of the type 'int64'"),
        ("tracks", '"int64"', '"object"', "of the type 'object'"),
        ("tracks", '"int64","unit":null,"values":[0', '"int8","values":[300', "type 'int8'"),
        ("tracks", '"007"', "7", "of the type 'text'"),
        ("tracks", '"leaf"', '"track"', "different names"),
        ("obstruction", "[[0,1],[]]", "[[2],[]]", "different leaves"),
        ("obstruction", "[[0,1],[]]", "[[1,1],[]]", "different leaves"),
        ("obstruction", "[[0,1],[]]", "[[1]]", "two arrays"),
    ],
)
def test_damaged_files(tmp_path, name, old, new, message):
    text = (V1 / f"{name}.json").read_text("utf-8")
    assert old in text
    (tmp_path / "file.json").write_text(text.replace(old, new, 1), "utf-8")
    with pytest.raises(mt.InputError, match=message):
        mt.load(tmp_path / "file.json")


@pytest.mark.parametrize("name", ["pairs.csv", "pairs.json"])
def test_saving_a_match_points_to_its_table(tmp_path, name):
    found = mt.match(mt.from_array([0, 2, 1]), mt.from_array([0, 3, 1]))
    for subject in (found, found.to_frame()):
        with pytest.raises(mt.MtkitError, match=r"m\.to_csv"):
            mt.save(subject, tmp_path / name)
    assert not list(tmp_path.iterdir())
