"""What only a text file can get wrong: its first lines, and shapes other than a table."""

import bz2
import gzip
import lzma

import numpy as np
import pytest

import mtkit as mt
from mtkit.io import source
from tests.build.checks import gudhi_diagram, rows
from tests.optional import optional
from tests.reading import same, silently, watched

gudhi = optional("gudhi")

LINE = mt.from_distances([1, 5, 12, 4, 11, 7])


@pytest.fixture
def file(tmp_path):
    def file(content, name="data.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return file


@pytest.mark.parametrize("gap", ["NaN", "", "NA", "n/a", "#DIV/0!", "-"])
@pytest.mark.parametrize("header", ["", "date,value\n"])
def test_a_missing_first_value_is_not_a_header(file, header, gap):
    path = file(f"{header}2024-01-01,{gap}\n2024-01-02,3.5\n2024-01-03,1.5\n2024-01-04,2\n")
    with pytest.raises(mt.InputError, match="missing='skip'"):
        mt.as_tree(path)
    assert silently(mt.as_tree, path, missing="mask") == mt.from_array(
        [9, 3.5, 1.5, 2], mask=[1, 0, 0, 0]
    )


@pytest.mark.parametrize(
    "start",
    ["2024-01-01,broken", "site,level\nA,error", "site,level\nA,NaN", "A,NaN", "A,<0.5", "A,ND"],
)
def test_an_odd_first_value_is_not_a_header(file, start):
    label = "2024-01-0" if start[0] == "2" else "B"
    with pytest.raises(mt.InputError, match=r"line [12]\b"):
        mt.as_tree(file(f"{start}\n{label}2,3.5\n{label}3,1.5\n{label}4,2\n"))


@pytest.mark.parametrize("first", ["1.5x", "1..5", "error", "3O"])
def test_an_odd_first_line_of_one_column_gets_a_warning(file, first):
    assert "header=False" in watched(mt.as_tree, file(f"{first}\n3.5\n1.5\n2\n"))[1]


def test_names_that_only_look_like_values(file):
    assert mt.read_data(file("sample,Na\n1,3.5\n2,1.5\n"), columns="Na").values.tolist() == [
        3.5,
        1.5,
    ]
    tree, warned = watched(mt.as_tree, file("time,level\ns,m\n0,3\n5,1\n6,2\n"))
    assert tree == mt.from_array([3, 1, 2]) and "line 2" in warned


@pytest.mark.parametrize(
    ("above", "count"),
    [("1990,2000,2010,2020\n", 2), ("Title\n\n2001,2002,2003,2004\n", 2), ("400,410,420,430\n", 3)],
)
def test_a_header_of_numbers_with_no_corner(file, above, count):
    trees, warned = watched(
        mt.as_trees, file(above + "1.5,2.5,0.5,3\n2.5,0.5,1,0.25\n"), each="row"
    )
    assert len(trees) == count and "header=False" in warned


def test_values_that_happen_to_be_like_years_are_data(file):
    path = file("1900,1950,1975,2010\n1890,1999,1920,1950\n2020,1901,1933,1900\n")
    assert len(watched(mt.as_trees, path, each="row")[0]) == 3


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("\n1,\n5,4,\n12,11,7\n", None),
        ("0\n1 0\n5 4 0\n12 11 7 0\n", None),
        ("1,0;5;12\n4;11\n7\n", None),
        ("0,1,5,12\n,0,4,11\n,,0,7\n,,,0\n", None),
        ("0,0,0,0\n1,0,0,0\n5,4,0,0\n12,11,7,0\n", None),
        ("0,1,inf,Inf\n1,0,4,inf\ninf,4,0,7\nInf,inf,7,0\n", None),
        ("1\ninf,4\ninf,inf,7\n", None),
        ("1,5,12,4,11,7\n", None),
        ("sep=;\n1;;\n;;\n5;4;\n12;11;7\n", None),
        ("0 1 1\n1 2 4\n2 3 7\n0 3 12\n", "0123"),
        (",a,b,c,d\na,NA,NA,NA,NA\nb,1,NA,NA,NA\nc,5,4,NA,NA\nd,12,11,7,NA\n", "abcd"),
        ("  a  b  c\nb 1\nc 5 4\nd 12 11 7\n", "abcd"),
        (",b,c,d\na,1,5,12\nb,,4,11\nc,,,7\n", "abcd"),
        ("  4\na\nb 1\nc 5 4\nd 12 11 7\n", "abcd"),
        ("4\na 0 1 5 12\nb 1 0 4 11\nc 5 4 0 7\nd 12 11 7 0\n", "abcd"),
    ],
)
def test_distances_as_programs_write_them(file, text, labels):
    tree = mt.as_tree(file(text), kind="distances")
    assert same(tree, LINE)
    assert (tree.labels and "".join(tree.labels[:4])) == labels


def test_a_triangle_asks_to_be_called_distances(file):
    with pytest.raises(mt.InputError, match="kind='distances'"):
        mt.as_tree(file("1\n5,4\n12,11,7\n"))


@pytest.mark.parametrize("sizes", [(5, 4), (3, 4, 2), (-5, 4), (30,)])
def test_perseus_files_are_read_as_gudhi_reads_them(file, sizes):
    values = np.random.default_rng(0).permutation(abs(np.prod(sizes))) / 2
    path = file("".join(f"{item}\n" for item in (len(sizes), *sizes, *values)))
    kind = gudhi.PeriodicCubicalComplex if min(sizes) < 0 else gudhi.CubicalComplex
    tree, warned = watched(mt.as_tree, path)
    assert (
        rows(tree.diagram()) == gudhi_diagram(kind(perseus_file=str(path))) and "Perseus" in warned
    )
    assert silently(mt.as_tree, path, kind="grid") == tree
    assert silently(mt.as_tree, path, kind="signal") == mt.from_array([len(sizes), *sizes, *values])


def test_a_short_signal_that_fits_a_perseus_header_stays_a_signal(file):
    tree, warned = watched(mt.as_tree, file("1\n3\n0\n5\n2\n"))
    assert tree == mt.from_array([1, 3, 0, 5, 2]) and "Perseus" in warned


@pytest.mark.parametrize(
    "text",
    [
        "ncols 3\nnrows 2\nxllcorner 0\ncellsize 30\nNODATA_value -9999\n1 -9999 0.5\n4 7 2\n",
        "NCOLS\t3\r\nNROWS\t2\r\nXLLCENTER 1,5\r\nnodata_value -9999\r\n1 -9999 0,5 4\r\n7 2",
        "ncols 3\nnrows 2\nNODATA_value -3.40282e+38\n1 -3.4028234663852886e+38 .5\n4 7 2\n",
    ],
)
def test_esri_grids(file, text):
    expected = mt.from_array(np.ma.masked_invalid([[1, np.nan, 0.5], [4, 7, 2]]))
    assert silently(mt.as_tree, file(text), missing="mask") == expected
    with pytest.raises(mt.InputError, match="no-data"):
        mt.as_tree(file(text))
    with pytest.raises(mt.InputError, match="cut short"):
        mt.as_tree(file(text.rstrip()[:-2]), missing="mask")


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_compressed_files(file, library, monkeypatch):
    path = file(library.compress(b"time,v\n0,3\n1,1\n2,2\n"), "a.csv.gz")
    assert silently(mt.as_tree, path) == mt.from_array([3, 1, 2])
    trees = file(library.compress(b"(a:1,b:2);"), "a.nwk.gz")
    assert mt.load(trees) == mt.as_tree(trees) == mt.from_newick("(a:1,b:2);")
    with pytest.raises(mt.InputError, match="cut short"):
        mt.as_tree(file(path.read_bytes()[:-6]))
    monkeypatch.setattr(source, "MAX_TEXT_BYTES", 1 << 20)
    with pytest.raises(mt.InputError, match="unpacks to more than the limit of 1 MiB"):
        mt.as_tree(file(library.compress(b"1\n" * (1 << 20))))


@pytest.mark.parametrize("first", ["unknown", "***", "not available", "ERROR"])
def test_a_word_in_place_of_the_first_value(tmp_path, first):
    path = tmp_path / "a.csv"
    path.write_text(f"level\n{first}\n1\n3\n2\n")
    with pytest.raises(mt.InputError, match="line 2, column 'level'"):
        mt.as_tree(path)
    path.write_text(f"{first}\n1\n3\n2\n")
    assert "header=False" in watched(mt.as_tree, path)[1]


def test_an_empty_first_value_under_its_header(tmp_path):
    (tmp_path / "a.csv").write_text("level\n\n1\n3\n2\n")
    assert "line 2: empty" in watched(mt.as_tree, tmp_path / "a.csv")[1]


def test_a_perseus_grid_named_like_a_table(tmp_path):
    (path := tmp_path / "a.csv").write_text("2\n3\n2\n1\n7\n0\n8\n9\n6\n")
    assert "Perseus" in watched(mt.as_tree, path)[1]
    assert same(mt.as_tree(path, kind="grid"), mt.from_array([1, 7, 0]))


def test_an_esri_header_in_any_order(tmp_path):
    header = "xllcorner 0\nyllcorner 0\nnrows 2\ncellsize 1\nncols 3\nnodata_value -9\n"
    (path := tmp_path / "a.asc").write_text(header + "1 7 0\n-9 8 6\n")
    assert same(silently(mt.as_tree, path, missing="mask"), mt.from_array([1, 7, 0]))
    path.write_text("north: 2\nsouth: 0\neast: 3\nwest: 0\nrows: 2\ncols: 3\n1 7 0\n9 8 6\n")
    with pytest.raises(mt.InputError, match="GRASS"):
        mt.as_tree(path, kind="grid")


@pytest.mark.parametrize("keyword", ["", "off\n"])
def test_the_counts_of_an_off_file_are_no_point(tmp_path, keyword):
    (path := tmp_path / "a.off").write_text(f"{keyword}2 0 0\n0 0 1\n3 4 1\n")
    assert silently(mt.as_tree, path) == mt.from_points([[0, 0], [3, 4]])
