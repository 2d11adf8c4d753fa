"""Every notebook runs from top to bottom, and what is committed is fit to show."""

import re
import shutil

import nbformat
import pytest

from notebooks import refresh
from tests.notebooks.course import NOTEBOOKS, SOURCES

# nbgrader runs the assignments, in test_nbgrader.py.
SHOWN = [*refresh.TUTORIALS, *sorted(NOTEBOOKS.glob("study/*.ipynb"))]


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


@pytest.mark.parametrize("path", SHOWN, ids=lambda path: path.stem)
def test_a_notebook_runs_and_draws_as_many_pictures_as_were_saved(path, tmp_path):
    folder = shutil.copytree(path.parent, tmp_path / "copy")
    assert pictures(refresh.run(folder / path.name)) == pictures(nbformat.read(path, 4)) > 0


@pytest.mark.parametrize("path", refresh.TUTORIALS, ids=lambda path: path.stem)
def test_a_saved_tutorial_is_small_and_clean(path):
    notebook = nbformat.read(path, 4)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1)), "run notebooks/refresh.py"
    assert path.stat().st_size < 400_000
    for output in outputs(notebook):
        forms = set(output.get("data", ())) - {"text/plain"}
        is_table = forms == {"text/html"} and "<table" in output.data["text/html"]
        assert output.get("name") == "stdout" or forms == {"image/png"} or is_table
        text = output.get("text") or output.data["text/plain"]
        assert not re.search(r"Warning|\r|/\w+/|:\\| at 0x|^None$", text, re.MULTILINE)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "*Data: " in prose
    for link in re.findall(r"\]\((?!http)([^)#]*)", prose):
        assert (path.parent / link).exists()


def test_every_notebook_is_run_and_every_tutorial_is_listed():
    found = {path for path in NOTEBOOKS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts}
    assert found == {*SHOWN, *SOURCES.values()}
    listed = re.findall(r"\(tutorials/(.*?)\)", (NOTEBOOKS / "README.md").read_text("utf-8"))
    assert listed == [path.name for path in refresh.TUTORIALS]


def test_a_notebook_that_warns_is_not_refreshed(tmp_path):
    path, cell = tmp_path / "warns.ipynb", "import warnings; warnings.warn('stale')"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)]), path)
    with pytest.raises(RuntimeError, match="stale"):
        refresh.run(path)
