import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from tests.strategies import rngs
from tests.total_cost import total_cost
from tests.tree.test_cores import spots


def peaks(before, after, **options):
    return mt.changes(before, after, kind="grid", superlevel=True, **options)


def rows(changes, *columns):
    return changes.to_frame()[list(columns)].to_numpy().tolist()


@given(rngs, st.sampled_from(["grid", "points"]), st.sampled_from([None, 2]), st.booleans())
def test_the_amounts_add_up_to_the_total_cost_of_the_pairs(rng, kind, near, by_size):
    shape = (8, 2) if kind == "points" else rng.integers(3, 6, 2)
    before, after = rng.integers(0, rng.choice([4, 40]), (2, *shape))
    found = mt.changes(before, after, 2 if by_size else None, near, kind=kind)
    amounts = found.to_frame()["amount"]
    if len(found.pairs):
        assert found.total == pytest.approx(total_cost(found.first, found.second, found.pairs))
    else:
        bars = np.vstack([found.first.diagram(), found.second.diagram()])
        assert found.total == np.ptp(bars.clip(max=max(before.max(), after.max())), axis=1).sum()
    assert amounts.sum() == pytest.approx(found.total)
    assert amounts.is_monotonic_decreasing and (amounts > 0).all()
    assert len(mt.changes(before, before, kind=kind)) == 0


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ([20, 0, 0, 10, 0], [20, 0, 0, 4, 0], [["changed", "peak fell", 6, 3]]),
        ([20, 0, 0, 10, 0], [20, 0, 0, 0, 0], [["gone", "peak vanished", 10, 3]]),
        ([20, 0, 0, 0, 0], [20, 0, 0, 10, 0], [["new", "peak appeared", 10, 3]]),
        ([0, 20, 2, 10, 0], [0, 20, 15, 10, 0], [["gone", "peak fused", 8, 3]]),
        ([0, 20, 15, 10, 0], [0, 20, 2, 10, 0], [["new", "peak split", 8, 3]]),
        ([0, 20, 2, 10, 0], [0, 20, 7, 10, 0], [["changed", "peak partly fused", 5, 3]]),
        ([9, 0, 5], [5, 0, 9], [["changed", "peak fell", 4, 0], ["changed", "peak rose", 4, 2]]),
        ([0, 0, 0, 0], [0, 0, 5, 0], [["new", "peak appeared", 5, 2]]),
        ([0, 5, 0, 3], [0] * 4, [["gone", "peak vanished", 5, 1], ["gone", "peak vanished", 3, 3]]),
        ([5, 0, 0], [0, 0, 4], [["gone", "peak vanished", 5, 0], ["new", "peak appeared", 4, 2]]),
        ([0, 0, 0], [1, 1, 1], [["changed", "peak rose", 1, 0]]),
    ],
)
def test_a_row_says_what_happened(before, after, expected):
    assert rows(peaks(before, after), "change", "what", "amount", "item") == expected


def test_a_fused_feature_names_the_other():
    found = peaks([30, 0, 20, 2, 10, 0], [30, 0, 20, 15, 10, 0])
    assert rows(found, "other_item") == [[2]]
    assert "sample 4 (1 sample) fused with the one at sample 2" in str(found)


def test_near_pairs_a_feature_that_moved():
    before, after = spots((10, 10, 9), (30, 30, 5)), spots((10, 10, 9), (30, 44, 4))
    assert rows(peaks(before, after), "change")[:2] == [["gone"], ["new"]]
    (what, amount), *_ = rows(peaks(before, after, near=15), "what", "amount")
    assert (what, amount) == ("peak fell", pytest.approx(1, abs=0.01))


def test_a_hot_pixel_does_not_hide_a_lost_spot():
    noise = np.random.default_rng(0).normal(0, 0.05, (2, 40, 72))
    before, after = spots((10, 10, 9), (30, 30, 3)) + noise[0], spots((10, 10, 9)) + noise[1]
    after[5, 60] = 8
    assert rows(peaks(before, after), "change", "row", "column")[0] == ["new", 5, 60]
    assert rows(peaks(before, after, min_size=5), "change", "row", "column")[0] == ["gone", 30, 30]


def test_a_cloud_and_a_mesh():
    blobs = np.random.default_rng(0).normal([[[0, 0]], [[9, 0]], [[0, 20]]], 0.3, (3, 30, 2))
    found = mt.changes(np.vstack(blobs), np.vstack(blobs[:2]), min_size=10)
    assert rows(found, "what", "size")[0] == ["cluster vanished", 30]
    strip, points = [[0, 1, 2], [1, 2, 3]], [[0, 0], [1, 0], [0, 1], [1, 1]]
    meshes = (mt.from_mesh(strip, values, points=points) for values in ([0, 5, 4, 1], [0, 5, 4, 6]))
    assert rows(mt.changes(*meshes), "change", "amount", "x", "y") == [["gone", 3, 1, 1]]


def dated(values):
    days = pd.date_range("2020-03-01", periods=len(values))
    return xr.DataArray(values, {"time": days}, name="flow", attrs={"units": "m3/s"})


def test_the_summary_has_the_datas_own_times_and_units():
    found = peaks(dated([20, 0, 10, 0]), dated([20, 0, 4, 0]))
    assert "2020-03-03" in str(found) and "fell from 10 to 4 m3/s" in str(found)
    assert found.to_frame().attrs["units"]["amount"] == "m3/s"
    assert str(peaks([1, 2], [1, 2])) == "No peak changed."


def shifted(by):
    return xr.DataArray([0, 5, 1, 5], {"x": np.arange(4) + by})


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ([0, 5, 1], [0, 5, 1, 5], "not aligned: their shapes .* use match"),
        (shifted(0), shifted(2), "different coordinates of 'x'.* use match"),
        (mt.from_array([0, 5, 1]), mt.from_points([[0, 0], [1, 1]]), "different kinds of data"),
        (mt.from_array([0, 5, 1]), mt.MergeTree([-1], [0]), "second tree has lost its data"),
        (mt.from_distances([1, 2, 3]), mt.from_distances([1, 2, 4]), "no places"),
        (mt.from_array([0, 5, 1]), mt.from_array([0, 5, 1], True), "superlevel"),
    ],
)
@pytest.mark.filterwarnings("ignore::mtkit.ReadingWarning")
def test_inputs_that_cannot_be_laid_over_each_other(before, after, message):
    with pytest.raises(mt.InputError, match=message):
        mt.changes(before, after)


SAVED = Path(__file__).parents[1] / "io/fixtures/v1/changes.json"


def saved_example():
    return peaks(dated([30, 0, 20, 2, 10, 0, 0, 0]), dated([25, 0, 20, 15, 10, 0, 7, 0]))


def test_changes_come_back_whole(tmp_path):
    found = saved_example()
    mt.save(found, tmp_path / "c.json")
    for copy in (mt.load(tmp_path / "c.json"), mt.load(SAVED), pickle.loads(pickle.dumps(found))):
        assert copy.to_frame().equals(found.to_frame()) and str(copy) == str(found)
    mt.save(found, tmp_path / "c.csv")
    assert pd.read_csv(tmp_path / "c.csv")["amount"].tolist() == [8, 7, 5]


@pytest.mark.parametrize(
    "damage",
    [{"total": 1}, {"pairs": [[0, 0], [0, 1]]}, {"pairs": [[0, 9]]}, {"hosts": [[0], [0]]}],
    ids=str,
)
def test_damaged_changes_are_refused(damage, tmp_path):
    (path := tmp_path / "c.json").write_text(json.dumps(json.loads(SAVED.read_text()) | damage))
    with pytest.raises(mt.InputError, match=next(iter(damage))):
        mt.load(path)


def test_a_feature_fuses_with_its_neighbour_and_not_with_a_ripple_left_in_its_place():
    ripples = [0, 2] * 25
    found = peaks([*ripples, 0, 90, 0, 60, 0], [*ripples, 0, 90, 59, 60, 0])
    assert rows(found, "what", "item", "other_item")[0] == ["peak fused", 53, 51]
