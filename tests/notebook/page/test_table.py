"""Tables, and the pages of them that the browser gets."""

import csv
import io
import json

import numpy as np
import pytest
from hypothesis import given, settings

import mtkit as mt
from mtkit.notebook.page.table import PAGE_ROWS, Pager, Table, Texts
from tests.notebook.visitor import marks, request, table
from tests.strategies import rngs

SIGNALS = np.random.default_rng(0).integers(0, 1000, (2, 1500))


def page(pager):
    return json.loads(pager.json)


def test_a_table_keeps_text_as_text_and_numbers_exact():
    pager = Pager()
    rows = Table({"=name": ["@x", None], "v": np.array([0.1 + 0.2, np.inf])}, ["0:0", "0:1"])
    pager.show(rows, "")
    assert rows.csv() == '"\'=name","v"\n"\'@x",0.30000000000000004\n"",inf\n'
    assert page(pager)["rows"][1]["cells"] == ["", ["∞", "Infinity"]]
    assert page(pager)["numeric"] == [False, True]


@settings(max_examples=15)
@given(rngs)
def test_the_pages_of_a_sorted_table_hold_each_row_once_and_in_order(rng):
    count, direction = int(rng.integers(PAGE_ROWS + 1, 3 * PAGE_ROWS)), int(rng.choice([-1, 1]))
    values = rng.choice([*range(120), np.nan, np.inf], count)
    texts = ["" if np.isnan(x) else f"Leaf {min(x, 999):.0f}" for x in values]
    columns = {"a": values, "b": texts, "c": Texts(str, values), "d": Texts(texts.__getitem__)}
    filled = sorted(np.flatnonzero(~np.isnan(values)), key=lambda row: direction * values[row])
    expected = [str(row) for row in (*filled, *np.flatnonzero(np.isnan(values)))]
    rows, pager = Table(columns, [str(row) for row in range(count)]), Pager()
    for column in range(4):
        pager.sort(column, direction)
        keys = []
        for start in range(0, count, PAGE_ROWS):
            pager.turn(start)
            pager.show(rows, "")
            keys += pager.keys
        assert keys == expected


def test_the_page_follows_a_new_selection_and_can_then_be_left():
    keys, pager = [str(row) for row in range(500)], Pager()
    rows = Table({"a": np.arange(500)}, keys)
    pager.show(rows, "450")
    assert pager.keys == keys[400:]
    pager.turn(399)
    pager.show(rows, "450")
    assert pager.keys == keys[200:400]
    pager.sort(0, -1)
    pager.show(rows, "450")
    assert pager.keys[0] == "499"
    pager.show(rows, "3")
    assert (pager.keys[-1], page(pager)["start"]) == ("0", 400)


@pytest.mark.parametrize(
    ("make", "column"),
    [
        (lambda: mt.CouplingWidget(SIGNALS[0], SIGNALS[0] + SIGNALS[1] // 50), "cost"),
        (lambda: mt.CouplingWidget(mt.distance(*[mt.from_array(SIGNALS[0])] * 2).coupling), "cost"),
        (lambda: mt.PruningWidget(SIGNALS[0]), "value"),
        (lambda: mt.FiltrationWidget(SIGNALS[0], level=500), "value"),
    ],
    ids=["match", "coupling", "pruning", "filtration"],
)
def test_a_widget_sorts_all_its_rows_and_each_can_be_lit(make, column):
    widget = make()
    saved = list(csv.DictReader(io.StringIO(widget._picture.file("csv")[1].decode("utf-8-sig"))))
    assert len(saved) > PAGE_ROWS
    names = json.loads(widget._picture.view.table[0])["columns"]
    for index, name in enumerate(names):
        request(widget, "sort", column=index, direction=-1)
        assert table(widget).keys() <= marks(widget)["items"].keys()
        if name == column:
            highest = sorted((float(row[name]) for row in saved), reverse=True)[:PAGE_ROWS]
            assert [float(row[name]) for row in table(widget).values()] == highest


def test_numbers_far_from_zero_are_told_apart():
    pager = Pager()
    pager.show(Table({"v": 1e9 + np.array([7.25, 0.5])}, ["a", "b"]), "")
    assert [row["cells"][0][0] for row in page(pager)["rows"]] == ["1000000007.25", "1000000000.5"]


def test_a_column_has_digits_for_its_differences_but_not_for_its_rounding():
    pager = Pager()
    columns = {"close": [1000.01, 1000.02], "equal": [15 + 2e-15, 15 - 2e-15]}
    pager.show(Table(columns, ["0", "1"]), "")
    texts = [[text for text, _ in row["cells"]] for row in page(pager)["rows"]]
    assert texts == [["1000.01", "15"], ["1000.02", "15"]]
