"""A table means the same in a CSV file, a workbook, pandas, polars and Arrow."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

import mtkit as mt
from tests.reading import same, silently, watched
from tests.strategies import rngs

V = [1.5, 4.25, 0.5, 3.5, 2.25, 6.5]
X, Y = [0.5, 2.5, 1.5, 4.5, 7.25, 0.25], [1.5, 0.25, 2.5, 2.75, 1.25, 6.5]
UNEVEN, SHUFFLE = [0, 0.7, 0.9, 2.3, 2.4, 5], [3, 0, 5, 1, 4, 2]
DAYS = [f"2024-01-{day:02}" for day in (3, 9, 11, 14, 20, 28)]
SIGNAL, CLOUD = mt.from_array(V), mt.from_points(np.transpose([X, Y]))
D = squareform(pdist(np.transpose([X, Y]).round() * [1, 0] + np.arange(6)[:, None] * [0.25, 0]))


@pytest.fixture(params=["csv", "semicolons", "xlsx", "pandas", "polars", "arrow"])
def held(request, tmp_path):
    def held(columns):
        frame, path = pd.DataFrame(columns), tmp_path / "table"
        if request.param == "xlsx":
            frame.to_excel(path := path.with_suffix(".xlsx"), index=False, engine="openpyxl")
        elif request.param in ("csv", "semicolons"):
            marks = {"sep": ";", "decimal": ","} if request.param == "semicolons" else {}
            frame.to_csv(path, index=False, **marks)
        elif request.param == "pandas":
            return frame
        else:
            table = pl.DataFrame(columns, strict=False)
            return table.to_arrow() if request.param == "arrow" else table
        return path

    return held


def points(columns):
    return mt.from_points(np.transpose(list(columns.values())))


@pytest.mark.parametrize(
    "axis",
    [
        {"t": range(6)},
        {"Time (s)": UNEVEN},
        {"elapsedTime": UNEVEN},
        {"year": range(1990, 1996)},
        {"depth_m": UNEVEN[::-1]},
        {"Wavenumber [cm-1]": range(4000, 3988, -2)},
        {"2theta": UNEVEN},
        {"m/z": UNEVEN},
        {"voltage": [0.5, 1, 1.5, 2, 2.5, 3]},
        {"date": DAYS},
        {"when": [f"{day}/1/2024" for day in (3, 9, 11, 14, 20, 28)]},
        {"date": DAYS, "hour": [3, 1, 4, 1, 5, 9]},
        {"year": [1999] * 3 + [2000] * 3, "month": [10, 11, 12, 1, 2, 3]},
        {"depth": UNEVEN, "age": [3, 4, 8, 9, 20, 21]},
    ],
)
def test_an_axis_beside_one_column_is_a_signal(held, axis):
    assert silently(mt.as_tree, held({**axis, "level": V})) == SIGNAL
    if "voltage" not in axis:
        assert silently(mt.as_tree, held({"level": V, **axis})) == SIGNAL


@given(rngs, st.integers(2, 30), st.sampled_from([1, -1]))
def test_adding_a_constant_to_a_signal_moves_it_by_that(rng, count, direction):
    time, level = direction * rng.exponential(size=count).cumsum(), rng.integers(0, 99, count) / 4
    pair = [mt.as_tree(pl.DataFrame({"time": time, "level": level + c})) for c in (0, 3)]
    assert mt.distance(*pair).upper == 3


@pytest.mark.parametrize(
    "name", ["id", "CellID", "cellid", "OBJECTID", "sample_no", "subject", "labels", "cell_type"]
)
@pytest.mark.parametrize("place", [0, 1, 2])
def test_ids_and_classes_are_not_coordinates(held, name, place):
    columns = [("x", X), ("y", Y)]
    columns.insert(place, (name, [101.0, 7.0, 7.0, 300.0, 12.0, 101.0]))
    tree, warned = watched(mt.as_tree, held(dict(columns)))
    assert same(tree, CLOUD) and name in warned


@pytest.mark.parametrize("name", ["target", "uv_index", "sunspot_number", "cell_number", "humid"])
def test_whole_numbers_beside_an_axis_are_values(held, name):
    counts = [3, 9, 1, 7, 7, 2]
    assert silently(mt.as_tree, held({"year": range(2001, 2007), name: counts})) == mt.from_array(
        counts
    )


@pytest.mark.parametrize(
    ("columns", "option", "settled"),
    [
        ({"x": UNEVEN, "y": V}, "kind='signal'", {"kind": "signal"}),
        ({"time": UNEVEN, "a": X, "b": V}, "columns=['a', 'b']", {"columns": ["time", "b"]}),
        ({"a": X, "b": V, "c": [1, 1, 2, 2, 1, 2]}, "columns=['a', 'b']", {"columns": "b"}),
        ({"time": np.take(UNEVEN, SHUFFLE), "v": np.take(V, SHUFFLE)}, "kind=", {"kind": "signal"}),
    ],
)
def test_an_ambiguous_table_stays_points_and_names_the_option(held, columns, option, settled):
    tree, warned = watched(mt.as_tree, held(columns))
    assert same(tree, points(columns)) and option in warned
    assert watched(mt.as_tree, held(columns), **settled)[0] == SIGNAL
    assert same(silently(mt.as_tree, held(columns), kind="points", columns=list(columns)), tree)


@pytest.mark.parametrize("names", [("x", "y"), ("depth", "magnitude"), ("lon", "lat"), ("T", "p")])
def test_a_plain_cloud_gets_no_warning(held, names):
    assert same(silently(mt.as_tree, held(dict(zip(names, (X, Y), strict=True)))), CLOUD)


@pytest.mark.parametrize("axis", [DAYS, np.arange(6) * 10])
def test_shuffled_rows_are_put_in_order(held, axis):
    columns = {"time": np.take(axis, SHUFFLE).tolist(), "level": np.take(V, SHUFFLE)}
    tree, warned = watched(mt.as_tree, held(columns))
    assert tree == SIGNAL and "sorted by column 'time'" in warned


@pytest.mark.parametrize("axis", [DAYS, UNEVEN])
@pytest.mark.parametrize("sites", [("oak", "elm"), (7, 3)])
def test_long_tables(held, axis, sites):
    rows = [(s, axis[k], V[k] + 3 * j) for k in SHUFFLE for j, s in enumerate(sites)]
    table = held(dict(zip(("site", "time", "level"), zip(*rows, strict=True), strict=True)))
    trees = watched(mt.as_trees, table, by="site")[0]
    assert trees == {str(sites[0]): SIGNAL, str(sites[1]): mt.from_array(np.add(V, 3))}
    assert "by='site'" in watched(mt.as_tree, table)[1]


def test_groups_that_differ_only_in_spelling(held):
    trees, warned = watched(mt.as_trees, held({"site": ["oak"] * 5 + ["Oak"], "v": V}), by="site")
    assert list(trees) == ["oak", "Oak"] and "spell them alike" in warned


def test_an_axis_with_no_values_beside_it(held):
    assert "no values beside it" in watched(mt.as_tree, held({"time": range(6)}))[1]


def test_three_rows_in_order_prove_no_axis(held):
    columns = {"pressure": UNEVEN[:3], "temperature": V[:3]}
    tree, warned = watched(mt.as_tree, held(columns))
    assert same(tree, points(columns)) and "kind='signal'" in warned


def test_clouds_by_group(held):
    trees = silently(mt.as_trees, held({"x": X * 2, "g": [1] * 6 + [2] * 6, "y": Y * 2}), by=2)
    assert trees == {"1": CLOUD, "2": CLOUD}


def test_an_axis_is_not_one_of_the_curves(held):
    trees = silently(mt.as_trees, held({"time": range(6), "a": V, "b": X}), each="column")
    assert trees == {"a": SIGNAL, "b": mt.from_array(X)}


def test_a_class_is_not_a_sample(held):
    columns = {"y": [1, -1, 1]} | {f"t{k}": [V[k], X[k], Y[k]] for k in range(6)}
    trees, warned = watched(mt.as_trees, held(columns), each="row")
    assert list(trees.values()) == [mt.from_array(curve) for curve in (V, X, Y)]
    assert "index=False" in warned
    kept = silently(mt.as_trees, held(columns), each="row", index=False)
    assert next(iter(kept.values())) == mt.from_array([1, *V])


@pytest.mark.parametrize("corner", ["country", "Land", "FIPS"])
def test_a_header_of_years_is_not_a_curve(held, corner):
    columns = {corner: ["A", "B"]} | {str(2001 + k): [V[k], X[k]] for k in range(6)}
    trees = watched(mt.as_trees, held(columns), each="row")[0]
    assert trees == {"A": SIGNAL, "B": mt.from_array(X)}


@pytest.mark.parametrize("names", ["ab", "abc", ("time", "group", "id"), "abcdef"])
def test_a_labelled_square_matrix_is_distances(held, names):
    square = D[: len(names), : len(names)]
    columns = {"name": list(names)} | dict(zip(names, square, strict=True))
    assert silently(mt.as_tree, held(columns)) == mt.from_distances(square, labels=list(names))
    turned = dict(reversed(columns.items()))
    assert watched(mt.as_tree, held(turned))[0] == mt.from_distances(square, labels=list(names))
    with pytest.raises(mt.InputError, match="same names"):
        mt.as_tree(held({"name": list(names)} | dict(zip(names, square + 1, strict=True))))


def test_a_list_of_pairs_is_sparse_distances(held):
    expected = mt.from_distances([0.5, np.inf, np.inf, 2, np.inf, 0])
    for a, b in (("abcb", "bcda"), ([1, 2, 3, 2], [2, 3, 4, 1])):
        table = held({"from": list(a), "to": list(b), "d": [0.5, 2, 0, 0.5]})
        assert same(mt.as_tree(table, kind="distances"), expected)


def test_missing_and_no_data_cells(held):
    table = held({"time": [0, 1, 2, 3, 4, 5, 6, 7], "level": [None, *V, 0.0]})
    with pytest.raises(mt.InputError, match=r"(line 2|row 1), column 'level'.*missing='skip'"):
        mt.as_tree(table)
    assert silently(mt.as_tree, table, missing="skip", nodata=0) == SIGNAL
    assert same(silently(mt.as_tree, table, missing="mask", nodata=0), SIGNAL)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, "file", "long file"])
def test_whole_numbers_beyond_floats(frame, tmp_path):
    def held(columns):
        if callable(frame):
            return frame(columns)
        table = pd.DataFrame(columns)
        if frame == "long file":  # read in bulk, with the large numbers far down
            table = pd.concat([pd.DataFrame({n: range(-90_000, 0) for n in columns}), table])
        table.to_csv(tmp_path / "a.csv", index=False)
        return tmp_path / "a.csv"

    large = [2**60 + 1000 * k + 1 for k in range(6)]
    for columns in ({"count": large}, {"x": large, "y": Y}):
        with pytest.raises(mt.InputError, match=r"beyond 2\*\*53"):
            mt.as_tree(held(columns))
    assert mt.as_tree(held({"count": [2**60, 2**61]})).n_leaves == 1
    stamped = held({"timestamp": large, "level": V})
    assert silently(mt.as_tree, stamped).unit == "value"
    with pytest.raises(mt.InputError, match=r"beyond 2\*\*53"):
        mt.as_tree(stamped, kind="points")


def test_a_column_of_nan_in_a_data_frame_is_part_of_a_grid_or_a_triangle():
    grid = np.transpose([X, [np.nan] * 6, Y, V])
    tree = silently(mt.as_tree, pd.DataFrame(grid), kind="grid", missing="mask")
    assert tree == mt.from_array(grid, mask=np.isnan(grid))
    triangle = pd.DataFrame(np.where(np.tri(6, k=-1), D, np.nan))
    assert same(silently(mt.as_tree, triangle, kind="distances"), mt.from_distances(D))


def test_the_types_of_data_frames():
    dates = pd.to_datetime(DAYS)
    for frame in (
        pd.DataFrame({"at": dates, "v": V}),
        pd.DataFrame({"at": dates.tz_localize("UTC"), "v": pd.array(V, "Float64")}),
        pd.DataFrame({"at": dates - dates[0], "v": list(map(str, V))}),
        pd.DataFrame({"v": V}, dates),
        pd.Series(V, dates),
        pl.DataFrame({"at": list(dates.date), "v": V}).lazy(),
        pl.Series(V),
        np.rec.fromarrays([UNEVEN, V], names="time,v"),
    ):
        assert silently(mt.as_tree, frame) == SIGNAL
    for extra in (pd.Categorical([1, 2] * 3), [True, False] * 3, list("123456"), list("12XYXY")):
        assert same(watched(mt.as_tree, pd.DataFrame({"x": X, "q": extra, "y": Y}))[0], CLOUD)
    for frame in (
        pl.DataFrame({"v": [2**53 + 1, None]}),
        pd.DataFrame({"v": pd.array([2**53 + 1, None])}),
    ):
        with pytest.raises(mt.InputError, match=r"beyond 2\*\*53"):
            mt.as_tree(frame, missing="skip")


@pytest.mark.parametrize("name", ["cm-1", "WL (nm)", "epochs", "hr", "DEPT"])
@pytest.mark.parametrize("count", [4, 6])
def test_a_short_axis_after_its_values(held, name, count):
    table = held({"v": V[:count], name: UNEVEN[:count]})
    assert silently(mt.as_tree, table) == mt.from_array(V[:count])


def test_rising_values_before_their_time(held):
    assert silently(mt.as_tree, held({"v": sorted(V), "time": UNEVEN})) == mt.from_array(sorted(V))


def test_an_index_of_prices_is_a_value(held):
    prices = [100, 97, 104, 99, 108, 101]
    table = held({"year": range(2001, 2007), "Index": prices})
    assert silently(mt.as_tree, table) == mt.from_array(prices)


@pytest.mark.parametrize(
    "columns",
    [
        {"x": [3, 9, 1, 7], "y": [5, 2, 8, 4], "tag": [101, 7, 300, 12]},
        {"x1": X, "x2": Y, "y": [0, 1, 1, 0, 1, 0]},
        {"x": X, "id": [1.1, 1.2, 7.1, 2.2, 3.1, 3.2], "y": Y},
    ],
)
def test_a_doubtful_coordinate_is_named(held, columns):
    tree, warned = watched(mt.as_tree, held(columns))
    assert same(tree, points(columns)) and "ids or classes" in warned


@pytest.mark.parametrize("kind", [None, "distances"])
@pytest.mark.parametrize("gap", [None, np.inf])
def test_labelled_distances_with_gaps(held, gap, kind):
    columns = {"a": [0, 1.5, np.inf], "b": [gap or None, 0, 4.5], "c": [gap, gap, gap]}
    if gap:
        columns |= {"b": [1.5, 0, 4.5], "c": [gap, 4.5, 0]}
    tree = watched(mt.as_tree, held({"name": list("abc"), **columns}), kind=kind)[0]
    assert same(tree, mt.from_distances([1.5, 9, 4.5]))


@pytest.mark.parametrize("zone", [None, "CET"])
def test_an_index_of_dates_orders_the_rows_as_a_column_does(zone):
    series = pd.Series(V, pd.DatetimeIndex(DAYS, tz=zone)).iloc[SHUFFLE]
    for value in (series, series.to_frame("level")):
        tree, warned = watched(mt.as_tree, value)
        assert same(tree, SIGNAL) and "sorted" in warned
    assert same(silently(mt.as_tree, series, columns=1), mt.from_array(series.to_numpy()))


@pytest.mark.parametrize("build", [mt.as_tree, mt.from_array])
def test_a_gap_does_not_hide_the_rounding_of_a_series(build):
    values = [2**60 + 1, None, 3]
    for series in (pd.Series(values, dtype="Int64"), pl.Series(values)):
        with pytest.raises(mt.InputError, match=r"2\*\*53"):
            build(series)


def test_columns_of_types_that_numpy_lacks():
    wide = pl.DataFrame({"v": pl.Series([1, 5, 2], dtype=pl.Int128)})
    assert mt.as_tree(wide) == mt.from_array([1, 5, 2])
    histogram = pd.DataFrame({"bin": pd.interval_range(0, 6), "v": V})
    assert same(watched(mt.as_tree, histogram)[0], SIGNAL)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("build", [mt.from_points, mt.from_array])
def test_a_builder_warns_of_a_column_that_is_no_data(frame, build):
    for name in ("time", "CellID", "label"):
        table = frame({name: [3, 4, 6, 7, 8, 9], "v": V})
        tree, warned = watched(build, table)
        assert tree == silently(build, table.to_numpy()) and name in warned and "as_tree" in warned
    assert silently(build, frame({"x": X, "y": Y})) == build(np.transpose([X, Y]))
