import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from matplotlib.figure import Figure
from matplotlib.text import Text
from nbclient import NotebookClient
from traitlets.config import Config

import mtkit as mt
from mtkit.notebook.magic import split
from tests.optional import optional

gudhi = optional("gudhi")

rng = np.random.default_rng(0)
A, B, C = rng.normal(size=(3, 40))
X, Y = rng.normal(size=(2, 8, 2))
T, G = mt.from_array(A), mt.from_array(B)
FRAME = pd.DataFrame({"name": list("abcdefgh"), "a b": X[:, 0], "y": X[:, 1]})
COMPLEX = gudhi.RipsComplex(points=X).create_simplex_tree(1)


@pytest.fixture(scope="module")
def shell():
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.run_line_magic("load_ext", "mtkit")
    shell.user_ns.update(A=A, B=B, C=C, X=X, Y=Y, T=T, G=G, df=FRAME, st=COMPLEX, np=np, eps=1.5)
    yield shell
    InteractiveShell.clear_instance()


@pytest.fixture
def mtdist(shell):
    def mtdist(line):
        shell.run_cell(f"r = %mtdist {line}").raise_error()
        return shell.user_ns.pop("r")

    return mtdist


def test_splitting():
    line = """f(x, 2)  (y + 1) d["a ) b"] {'k': [1, 2]} 'it\\'s #' -q # a comment"""
    assert split(line) == ["f(x, 2)", "(y + 1)", 'd["a ) b"]', "{'k': [1, 2]}", "'it\\'s #'", "-q"]


@pytest.mark.parametrize(
    ("line", "first", "second", "note"),
    [
        ("A B", T, G, "A, B: taken as a signal"),
        ("T, G", T, G, "used as it is"),
        ("-A (B + 1)", mt.from_array(-A), mt.from_array(B + 1), "signal"),
        ("[3, 1, 2] np.roll(B, 2)", mt.from_array([3, 1, 2]), mt.from_array(np.roll(B, 2)), "sig"),
        ('A[:9] df["a b"]', mt.from_array(A[:9]), mt.from_array(X[:, 0]), 'df["a b"]'),
        ("--superlevel A B", mt.from_array(A, True), mt.from_array(B, True), "superlevel"),
        ("A B --prune eps", mt.prune(T, 1.5), mt.prune(G, 1.5), "pruned from"),
        ("A B --leaves={1+2}", mt.prune(T, leaves=3), mt.prune(G, leaves=3), "to 3"),
        ("X Y.tolist()", mt.from_points(X), mt.from_points(Y), "points in 2-D (Rips"),
        ("X Y --cech", mt.from_points(X, "cech"), mt.from_points(Y, "cech"), "Čech"),
        ("X Y --as grid", mt.from_array(X), mt.from_array(Y), "grid"),
        ("df Y", mt.from_points(X, labels=FRAME.name), mt.from_points(Y), "'name' holds text"),
        ("df T --columns 'a b'", mt.from_array(X[:, 0]), T, "from 'a b'"),
        (
            "--periodic A B",
            mt.from_array(A, periodic=True),
            mt.from_array(B, periodic=True),
            "peri",
        ),
        ("X Y --as grid --periodic 0", *(mt.from_array(Z, periodic=0) for Z in (X, Y)), "axis 0"),
        ("df.assign(t=range(8))[['t','y']] T", mt.from_array(X[:, 1]), T, "'t' is its axis"),
        ("st T", mt.from_simplex_tree(COMPLEX), T, "simplex tree"),
        ("st X", mt.from_simplex_tree(COMPLEX), mt.from_points(X), "different things"),
        ("np.ma.masked_less(A, -2) T", mt.from_array(A, mask=A < -2), T, "masked"),
    ],
)
def test_two_inputs(mtdist, capsys, line, first, second, note):
    result = mtdist(line)
    assert (result.first, result.second) == (first, second)
    assert result.upper == mt.distance(first, second).upper
    assert note in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("A G C", ("A", "G", "C")),
        ("[A,G,C]", ("[A,G,C][0]", "[A,G,C][1]", "[A,G,C][2]")),
        ("{'p': A, 'q': G, 'r': C}", ("p", "q", "r")),
        ("dict(p=A,q=B) C", ("p", "q", "C")),
        ("np.array([A,B,C]) --each row", tuple(f"np.array([A,B,C]) row {k}" for k in (1, 2, 3))),
    ],
)
def test_more_inputs_give_a_matrix(mtdist, line, names):
    matrix = mtdist(line)
    assert matrix.row_names == names
    assert matrix.upper.tolist() == mt.pairwise([T, G, mt.from_array(C)]).upper.tolist()


def test_the_picture_calls_the_trees_what_the_user_typed(mtdist):
    ax = mt.plot_coupling(mtdist("A B[:20]"), Figure().subplots())
    texts = [text.get_text() for text in ax.figure.findobj(Text)]
    assert any(text.startswith("B[:20]: ") for text in texts)
    assert not any("first tree" in text for text in texts)


def test_a_list_of_two_is_a_matrix_too(mtdist):
    assert mtdist("[A, B]").shape == (2, 2)


def test_method_and_quiet(mtdist, capsys):
    assert mtdist("A B --method bounds --time-limit None -q").upper == mt.bounds(T, G).upper
    assert capsys.readouterr() == ("", "")


def test_paths(mtdist, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("a.csv", A)
    np.savetxt("my b.csv", B)
    for line in ('a.csv "my b.csv"', "./a.csv B", "*.csv"):
        assert np.max(mtdist(line).upper) == mt.distance(T, G).upper


def test_variables_of_a_function(shell):
    code = "def f(A):\n    r = %mtdist A np.array([A[k] for k in range(3)])\n    return r\n"
    shell.run_cell(code + "r = f([0, 5, 1, 9])").raise_error()
    assert shell.user_ns["r"].first == mt.from_array([0, 5, 1, 9])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "give two things"),
        ("A", "give two things"),
        ("A nothing", "NameError"),
        ("A + B", "put brackets"),
        ("A B[", "not closed"),
        ("A B)", "closes nothing"),
        ("A 'B", "not closed"),
        ("A B[99]", "IndexError"),
        ("A 3", "of type int"),
        ("A None", "of type NoneType"),
        ("A np", "of type module"),
        ("A []", "shape"),
        ("A [[1,2],[3]] [1j]", "complex"),
        ("A missing.csv", "no file missing.csv"),
        ("A [1,np.nan]", "--missing mask"),
        ("np.eye(5) np.eye(5)", "--kind grid for an image, --kind points, --kind distances"),
        ("T B --superlevel", "T and B: .*superlevel"),
        ("A B --as cloud", "kind must be"),
        ("A B --prune", "needs a value"),
        ("A B --prune A", "expected a number"),
        ("A B --fast", "--fast is not an option"),
    ],
)
def test_a_mistake_is_a_usage_error_of_one_line(shell, line, message):
    with pytest.raises(UsageError, match=message) as caught:
        shell.run_line_magic("mtdist", line)
    assert "\n" not in str(caught.value)


def test_help(shell, mtdist, capsys):
    assert mtdist("--help") is None
    for text in (capsys.readouterr().out, shell.object_inspect("%mtdist")["docstring"]):
        assert all(word in text for word in ("%mtdist A B", "--cech", "--time-limit", "examples:"))


def test_terminal_ipython_prints_text(tmp_path):
    lines = "%load_ext mtkit\n%mtdist [0,3,1] [0,4,1]\n%mtdist [0] [1] [5]\n%mtdist x y\n"
    command = [sys.executable, "-m", "IPython", "--simple-prompt", f"--ipython-dir={tmp_path}"]
    run = subprocess.run(command, input=lines, capture_output=True, text=True)
    assert run.stdout.count("<Result: distance 1, exact") == 1
    assert "[5]    5    4    0" in run.stdout
    assert "UsageError: cannot evaluate x" in run.stderr and "Traceback" not in run.stdout


def test_a_kernel_shows_one_picture_and_none_on_assignment():
    cells = [
        "%load_ext mtkit",
        "%mtdist [0,3,1] [0,4,1]",
        "r = %mtdist [0,3,1] [0,4,1]",
        "%mtdist r",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
    NotebookClient(notebook, kernel_name="python3", allow_errors=True).execute()
    _, shown, assigned, mistaken = (cell.outputs for cell in notebook.cells)
    assert [output.output_type for output in shown] == ["stream", "execute_result"]
    assert "image/png" in shown[1].data
    assert [output.output_type for output in assigned] == ["stream"]
    assert [output.text.count("\n") for output in mistaken] == [1]


def test_widget_gives_a_widget_with_the_result_and_the_names(mtdist):
    widget = mtdist("A B --widget")
    assert isinstance(widget, mt.CouplingWidget) and widget.upper == mt.distance(T, G).upper
    assert [ax.get_title() for ax in widget.figure.axes[1:]] == ["A", "B"]
    assert isinstance(mtdist("--widget A B C"), mt.MatrixWidget)


def test_changes(mtdist):
    expected = mt.changes(A, B, min_size=2, near=3).to_frame()
    assert mtdist("A B --changes --min-size 2 --near 3").to_frame().equals(expected)
    assert isinstance(mtdist("A B --changes --widget"), mt.ChangesWidget)
    with pytest.raises(UsageError, match="two inputs"):
        mtdist("A B C --changes")
