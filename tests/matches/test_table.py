import csv

import numpy as np
import pandas as pd
import xarray as xr
from hypothesis import given, settings

import mtkit as mt
from tests.strategies import tree_pairs


@settings(max_examples=60)
@given(tree_pairs(10))
def test_the_rows_hold_every_leaf_once_and_the_dearest_is_the_cost(pair):
    m = mt.match(*pair)
    table = m.to_frame()
    paired = table[table["status"] == "paired"]
    assert sorted(paired[["leaf_1", "leaf_2"]].to_numpy(int).tolist()) == sorted(m.pairs.tolist())
    assert [table["leaves_1"].sum(), table["leaves_2"].sum()] == [t.n_leaves for t in pair]
    assert table["cost"].max() == m.cost and table["in_reason"].any() == (m.cost > 0)
    longest = table[["persistence_1", "persistence_2"]].max(axis=1)
    assert longest.is_monotonic_decreasing and (table["needed"] == (longest / 2 > m.cost)).all()


def test_a_deleted_cluster_is_one_row():
    line = np.arange(30) / 64
    first, second = (
        mt.from_points(np.append(line, 5 + line[:7])[:, None]),
        mt.from_points(line[:, None]),
    )
    table = mt.match(first, second).to_frame()
    (row,) = table[table["status"] != "paired"].to_dict("records")
    assert (row["status"], row["name_1"], row["x_1"]) == ("only first", "point 30", 5)
    assert (row["size_1"], row["leaves_1"], row["in_reason"]) == (7, 7, True)
    assert row["cost"] == row["persistence_1"] / 2 and pd.isna(row["leaf_2"])


def test_an_image_has_positions_and_values_in_its_own_sign():
    image = np.array([[1, 9, 1], [1, 1, 1], [6, 5, 1]])
    table = mt.match(*(mt.from_array(x, superlevel=True) for x in (image, image + 1))).to_frame()
    wanted = ["name_1", "row_1", "column_2", "value_1", "value_2", "size_1", "separation", "cost"]
    assert table.loc[1, wanted].tolist() == ["pixel [2, 0]", 2, 0, 6, 7, 2, 0, 1]


def test_an_xarray_keeps_its_coordinates_even_if_named_like_a_column():
    days = pd.date_range("2020-01-01", periods=3)
    coords = {"time": days, "size": ("size", [0.5, 1.5], {"units": "mm"})}
    data = xr.DataArray([[0, 4], [5, 5], [4, 1]], coords, ("time", "size"), attrs={"units": "K"})
    table = mt.match(mt.from_array(data), mt.from_array(data)).to_frame()
    assert table.loc[1, ["time_1", "at_size_1", "size_1"]].tolist() == [days[2], 1.5, 2]
    assert {"at_size_1": "mm", "value_2": "K"}.items() <= table.attrs["units"].items()


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    labels = ["=1+1", "007", 'é,"x"']
    first = mt.from_points([[0], [4], [9]], labels=labels)
    mt.match(first, mt.from_points([[0], [4]])).to_csv(tmp_path / "m.csv")
    with open(tmp_path / "m.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert sorted(row["name_1"] for row in rows) == ["'007", "'=1+1", 'é,"x"']
    assert pd.read_csv(tmp_path / "m.csv")["leaf_2"].isna().sum() == 1
