import codecs
import csv
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from mtkit.inputs.tables import text as table
from mtkit.io import source
from mtkit.io.tables import rows

VALUES = [[1.5, -2.25], [1234.5, 4.0], [0.125, 7.75]]
CLEAN = "höhe,depth\n1.5,-2.25\n1234.5,4.0\n0.125,7.75\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            data = mt.read_data(path, **options)
        assert all(w.category is mt.ReadingWarning for w in caught)
        read.warned = " ".join(str(w.message) for w in caught)
        return data

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN + "\x1a",
        "\n\n" + CLEAN + ",\n\n",
        GERMAN,
        GERMAN.replace(";", "\t"),
        GERMAN.replace(";", "   "),
        GERMAN.replace("1234", "1.234"),
        GERMAN.replace("1234", "1\u202f234"),
        "sep=;\n" + GERMAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", "   "),
        CLEAN.replace("-", "−"),
        CLEAN.replace("1234.5", '"1,234.5"'),
        CLEAN.replace("1234.5", "1.2345D+03"),
        '"höhe","depth"\n"1,5","-2,25"\n"1234,5","4,0"\n"0,125","7,75"\n',
        "# " + CLEAN,
    ],
)
def test_the_same_table_saved_another_way(read, content):
    data = read(content)
    assert data.values.tolist() == VALUES
    assert data.column_names == ("höhe", "depth")
    assert not read.warned


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.encode("cp1252"), "Windows-1252"),
        ("Survey of 2024\n\n" + CLEAN, "line 1: left out, as a title"),
        ("Survey,\nYear,2024\n,\n" + CLEAN, "lines 1, 2: left out, as a title"),
        ("Survey, first part\n" + GERMAN, "line 1: left out, as a title"),
        ("# made today\n" + CLEAN + "# end\n", "lines 1, 6: left out, as a comment"),
        (CLEAN.replace("depth\n", "depth\n(m),(m)\n"), "line 2: left out"),
        (CLEAN.replace("4.0\n", "4.0\n\n,\n"), "lines 4, 5: empty"),
        (CLEAN.replace("\n", ",\n"), "column 3 is empty"),
        (",höhe,depth\n0,1.5,-2.25\n1,1234.5,4.0\n2,0.125,7.75", "column 1 numbers the rows"),
        ("ID,höhe,depth\n7,1.5,-2.25\n3,1234.5,4.0\n9,0.125,7.75", "'ID' numbers the rows"),
        ('"höhe" "depth"\n"1" 1.5 -2.25\n"2" 1234.5 4\n"3" 0.125 7.75', "column 1 numbers"),
        ("höhe,depth,class\n1.5,-2.25,0\n1234.5,4,1\n0.125,7.75,1", "'class' labels the rows"),
        ('at,höhe,depth\n"a,\nb",1.5,-2.25\n#2,1234.5,4\nc,0.125,7.75', "'at' holds text"),
        ("at,höhe,depth\na,1.5,-2.25\nb,1234.5,4\nc,0.125,7.75\nTotal,1236.125,9.5", "sums up"),
    ],
)
def test_what_is_left_out_is_said(read, content, warning):
    data = read(content)
    assert data.values.tolist() == VALUES
    assert data.column_names == ("höhe", "depth")
    assert warning in read.warned


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("3\n1\n2\n", [3, 1, 2]),
        ("sea level\n1.5\n2\n", [1.5, 2]),
        ("level\n1,5\n2,25\n3\n", [1.5, 2.25, 3]),
        ("1,05\n2,5\n", [1.05, 2.5]),
        ('Title\n""\nlevel\n1.5\n2\n', [1.5, 2]),
        ("x,y\n1,5\n2,25\n", [[1, 5], [2, 25]]),
        ("1,5\n2,-25\n", [[1, 5], [2, -25]]),
        ("1,5;2\n3;4,5\n", [[1.5, 2], [3, 4.5]]),
        ("1,2,3,4\n", [[1, 2, 3, 4]]),
        ("100 200\n300 400\n", [[100, 200], [300, 400]]),
        ("x,y\n0,5\n1,3\n2,4\n", [[0, 5], [1, 3], [2, 4]]),
        ("0,1,2\n1,0,1\n2,1,0\n", [[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
        (",0,1\n0,1.5,2\n1,3,4\n", [[1.5, 2], [3, 4]]),
        (",7,9\n7,0,2\n9,2,0\n", [[0, 2], [2, 0]]),
        ("sample,400,410\na,1.5,2\nb,3,4\n", [[1.5, 2], [3, 4]]),
        ("a,1.5,2\nb,3,4\n", [[1.5, 2], [3, 4]]),
        ("a;b\n1,234;2,345\n", [[1.234, 2.345]]),
    ],
)
def test_layouts(read, content, values):
    assert read(content).values.tolist() == values


@pytest.mark.parametrize(
    ("content", "message", "options", "values"),
    [
        ("1,5\n2,25\n", "line 1 .* `decimal=','`", {"decimal": ","}, [1.5, 2.25]),
        ("1,5\n2,25\n", "line 1 .* `delimiter=','`", {"delimiter": ","}, [[1, 5], [2, 25]]),
        ("a\tb\n1\t2,345\n", "line 2 .* `decimal='.'`", {"decimal": "."}, [[1, 2345]]),
        ("a;b\n1;2.345\n", "line 2 .* `decimal=','`", {"decimal": ","}, [[1, 2345]]),
        ("u,v\n1,.5\n2,.7\n3,.1\n", "'u' counts .*`index=True`", {"index": True}, [0.5, 0.7, 0.1]),
        ("0,.5\n1,.7\n2,.1", "`index=False`", {"index": False}, [[0, 0.5], [1, 0.7], [2, 0.1]]),
        ("0,1\n1.5,2.5\n", "line 1 .*`header=1`", {"header": 1}, [[1.5, 2.5]]),
        ("0,1\n1.5,2.5\n", "`header=False`", {"header": False}, [[0, 1], [1.5, 2.5]]),
        ("1.5,2o\n3.5,4\n5,6\n", "line 1 .*`skip_lines=1`", {"skip_lines": 1}, [[3.5, 4], [5, 6]]),
        ("v\nabout 1.5\n2\n3\n", "line 2 .*`skip_lines=2`", {"skip_lines": [2]}, [2, 3]),
        ("n,a,b\np,１.５,2\nq,3,4\nr,5,6", "line 2 ", {"skip_lines": 2}, [[3, 4], [5, 6]]),
        ("2\n1.5 2 3\n4 5 6\n", "line 1", {"skip_lines": 1}, [[1.5, 2, 3], [4, 5, 6]]),
        ("a,b\n1,2\n3,4\n5,6,7\n", "line 4 has 3 cells", {"skip_lines": 4}, [[1, 2], [3, 4]]),
        ("v\n1\n2\nend\n", "line 4, column 'v', is 'end'", {"skip_lines": 4}, [1, 2]),
        ("a,b\n1,\n3,4\n", "line 2, column 'b', is empty", {"missing": "skip"}, [[3, 4]]),
        ("a,b\n1,2\n3\n5,6", "line 3, column 'b'", {"columns": "a"}, [1, 3, 5]),
        ('v\n1\n""\n3\n', "line 3.* `missing='mask'`", {"missing": "mask"}, [1, np.nan, 3]),
        ("NaN\n1\n2\n", "line 1, column 1", {"missing": "skip"}, [1, 2]),
        ("a,b\n#N/A,1\n2,3\n", "line 2, column 'a'", {"missing": "skip"}, [[2, 3]]),
        ("a,b\n1,5%\n3,7%\n", "line 2, column 'b', is '5%'", {"columns": "a"}, [1, 3]),
        ("a,b\n1,<1\n2,<1\n5,3\n", "'b' mixes numbers and text", {"columns": "a"}, [1, 2, 5]),
    ],
)
def test_a_doubt_names_the_line_and_the_option_that_settles_it(
    read, content, message, options, values
):
    with pytest.raises(mt.InputError, match=message):
        read(content)
    np.testing.assert_array_equal(read(content, **options).values, values)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "is empty"),
        ("\n \n", {}, "no rows of numbers"),
        (",\n,\n", {}, "cells are empty"),
        ("a,b\n", {}, "no rows of numbers"),
        ("a,b\n", {"header": 1}, "no rows of numbers"),
        (b"\x00\x01\x02\xff\x00\x00", {}, "not text"),
        ("a;b\n1.5;2\n3,5;4\n", {}, "line 3.* the decimal mark elsewhere"),
        ("v\n1\n1e999\n", {}, "line 3.* too large"),
        ("v\n1\n2\n1_000\n", {"missing": "skip"}, "line 4"),
        ('n,v\n"a,1\nb,2\nc,3\n', {}, "line 2 has a quotation mark"),
        (CLEAN, {"columns": "width"}, "the columns are 'höhe', 'depth'"),
        (CLEAN, {"columns": 0}, "counted from 1 to 2"),
        ("a,a\n1,2\n", {"columns": "a"}, "2 columns are named"),
        (CLEAN, {"skip_lines": 9}, "only 4 lines"),
        (CLEAN, {"header": 0}, "counted from 1"),
        (CLEAN, {"encoding": "klingon"}, "no text encoding"),
        (CLEAN, {"encoding": "ascii"}, "line 1 is not valid ascii"),
        (CLEAN, {"delimiter": ",,"}, "one character"),
        (CLEAN.encode("utf-16")[:-1], {}, "cut short"),
    ],
)
def test_refusals(read, content, options, message):
    with pytest.raises(mt.InputError, match=message):
        read(content, **options)


def test_columns_by_name_or_number(read):
    assert read(CLEAN, columns=["DEPTH", 1]).values.tolist() == [row[::-1] for row in VALUES]
    data = read("город,высота\nОмск,87.5\nУфа,150\n".encode("cp1251"), encoding="cp1251")
    assert (data.column_names, data.row_names) == (("высота",), ("Омск", "Уфа"))


def test_one_stray_byte_leaves_the_other_names_alone(read):
    data = read("n,v\nKöln,1.5\n".encode() + "Gaël,2\n".encode("cp1252"))
    assert data.row_names == ("Köln", "Gaël")


@pytest.mark.parametrize("name", ["time (s)", "u"])
def test_a_time_axis_is_not_data_in_silence(read, name):
    data = read(f"{name},v\n" + "".join(f"{k / 10},{k % 3}\n" for k in range(6)))
    assert data.values.shape == (6, 2)
    assert "looks like an axis" in read.warned


def test_limits(read, monkeypatch):
    monkeypatch.setattr(rows, "MAX_COLUMNS", 3)
    with pytest.raises(mt.InputError, match="limit of 3 columns"):
        read("1,2,3,4.5\n")
    monkeypatch.setattr(source, "MAX_TEXT_BYTES", 10)
    with pytest.raises(mt.InputError, match="larger than the limit"):
        read(CLEAN)


tables = st.tuples(st.integers(2, 6), st.integers(1, 5), st.integers(0, 999)).map(
    lambda t: np.random.default_rng(t[2]).normal(size=t[:2]) * 10.0 ** (t[2] % 19 - 9)
)


@given(
    tables,
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (",", ",")]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from([None, "numbers", "names"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.booleans(),
)
def test_whatever_pandas_writes(read, values, marks, end, encoding, index, quoting, title):
    frame = pd.DataFrame(values, columns=[f"größe {c}" for c in "abcde"[: values.shape[1]]])
    if index == "names":
        frame.index = [f"site; {k}, é" for k in range(len(frame))]
    text = frame.to_csv(
        sep=marks[0], decimal=marks[1], lineterminator=end, index=bool(index), quoting=quoting
    )
    data = read((f"My results{end}{end}" * title + text).encode(encoding))
    np.testing.assert_array_equal(data.values.reshape(values.shape), values)
    assert data.column_names == tuple(frame.columns)


@given(tables, st.sampled_from([" ", ",", "\t"]))
def test_whatever_numpy_writes(read, values, delimiter):
    text = io.StringIO()
    np.savetxt(text, values, delimiter=delimiter)
    np.testing.assert_array_equal(read(text.getvalue()).values.reshape(values.shape), values)


@given(
    st.lists(
        st.sampled_from([*'01,,;.\t "#-\n\n\n\r', "25", "x", "nan", "id", "1.5"]), max_size=25
    ),
    st.sampled_from(
        [{}, {}, {"header": True}, {"header": False}, {"index": True}, {"missing": "skip"}]
    ),
)
def test_any_text_is_read_or_refused_clearly(read, pieces, options):
    try:
        values = read("".join(pieces), **options).values
    except mt.InputError as error:
        assert "table.csv" in str(error)
    else:
        assert values.size and np.isfinite(values).all()


def typed_table(rng):
    """Short numbers as people type them, where the delimiter is hardest to tell."""
    delimiter, mark = [(",", "."), (", ", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", ".")][
        rng.integers(6)
    ]
    shape = rng.integers(2, 7), rng.integers(1, 5)
    scales, digits = 10 ** rng.integers(0, 4, shape[1]), rng.integers(0, 4, shape[1])
    draws = rng.uniform(-rng.integers(2), 2, shape) * scales
    values = [[round(x, d) for x, d in zip(row, digits, strict=True)] for row in draws.tolist()]
    rows = [[f"{x:.8g}".replace(".", mark) for x in row] for row in values]
    if rng.random() < 0.6:
        rows.insert(0, [f"c{k}" for k in range(shape[1])])
    if rng.random() < 0.3:
        rows = [[f"name_{k}", *row] for k, row in enumerate(rows)]
    title = rng.choice(["", "", "Results\n", "Results of run 2\n\n"])
    return title + "".join(delimiter.join(row) + "\n" for row in rows), values


def test_typed_tables_are_never_misread_in_silence(read):
    refused = 0
    for seed in range(1500):
        text, values = typed_table(np.random.default_rng(seed))
        try:
            found = read(text).values
        except mt.InputError:
            refused += 1
        else:
            # A title above pairs of whole numbers is also a header above decimal commas.
            undecidable = "for two columns" in read.warned
            assert found.reshape(len(found), -1).tolist() == values or undecidable, text
    assert refused < 50


@pytest.mark.parametrize("fault", [None, "", "x", "1e999", "1 2", "\n", "1-2"])
@pytest.mark.parametrize(("sep", "decimal"), [(",", "."), (";", ","), ("\t", "."), (" ", ".")])
@pytest.mark.parametrize("width", [1, 3])
def test_long_tables_are_read_in_bulk_to_the_same_effect(
    read, monkeypatch, fault, sep, decimal, width
):
    values = np.random.default_rng(0).normal(size=(60, width))
    frame = pd.DataFrame(values, columns=list("abc"[:width]))
    lines = frame.to_csv(sep=sep, decimal=decimal, index=width > 1, index_label="id").split("\n")
    if fault is not None:
        lines[50] = sep.join([*lines[50].split(sep)[:-1], fault])

    def outcome():
        try:
            data = read("\n".join(lines) + "\n")
        except mt.InputError as error:
            return str(error)
        return data.values.tolist(), data.row_names, data.column_names, data.notes

    careful = outcome()
    monkeypatch.setattr(table, "HEAD_CHARACTERS", 0)
    assert outcome() == careful
    monkeypatch.setattr(table, "MAX_MIXED_CHARACTERS", 0)
    assert outcome() == careful if fault is None else "only plain numbers" in outcome()


def test_a_very_wide_row(read):
    assert read(",".join(["1.25"] * 40_000)).values.shape == (1, 40_000)
