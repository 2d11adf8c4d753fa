"""The course, handed out and graded by nbgrader's own commands."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbgrader.api import Gradebook

from tests.notebooks.course import COURSE, SOURCES


def nbgrader(folder, *arguments):
    environment = os.environ | {"JUPYTER_CONFIG_DIR": str(folder / "config")}
    environment.pop("MPLBACKEND", None)
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def hand_in(folder, student, assignment, answers):
    """Submit the student's version, with the cells that `answers` has by id filled in."""
    submitted = folder / "submitted" / student / assignment
    shutil.copytree(folder / "release" / assignment, submitted)
    path = submitted / SOURCES[assignment].name
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = answers.get(cell.id, cell.source)
    nbformat.write(notebook, path)
    # The grader must use its own checks, not the copy that comes back.
    (submitted / "exercises.py").write_text("raise RuntimeError('an edited copy')")


@pytest.mark.parametrize("assignment", SOURCES)
def test_the_solution_gets_full_marks_and_the_blank_version_none(assignment, tmp_path):
    shutil.copytree(COURSE / "source", tmp_path / "source")
    shutil.copy(COURSE / "nbgrader_config.py", tmp_path)
    nbgrader(tmp_path, "generate_assignment", assignment)
    name = SOURCES[assignment].name
    assert not re.search("SOLUTION|Marks:", (tmp_path / "release" / assignment / name).read_text())

    solution = {cell.id: cell.source for cell in nbformat.read(SOURCES[assignment], 4).cells}
    hand_in(tmp_path, "solution", assignment, solution)
    hand_in(tmp_path, "blank", assignment, {})
    nbgrader(tmp_path, "autograde", assignment)

    graded = nbformat.read(tmp_path / "autograded" / "solution" / assignment / name, 4)
    outputs = [output for cell in graded.cells for output in cell.get("outputs", [])]
    assert not [one for one in outputs if "ename" in one or "Warning" in one.get("text", "")]
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}", "merge-trees") as book:
        full, blank = (book.find_submission(assignment, who) for who in ("solution", "blank"))
        assert (blank.score, blank.needs_manual_grade) == (0, False)
        assert full.score == full.max_code_score >= 40
        # The rest is for written answers, which nbgrader leaves to the instructor.
        waiting = [grade for grade in full.notebooks[0].grades if grade.needs_manual_grade]
        assert full.score + sum(grade.max_score for grade in waiting) == full.max_score == 50


@pytest.mark.parametrize("path", SOURCES.values(), ids=SOURCES)
def test_the_points_in_the_text_are_the_points_awarded(path):
    cells = nbformat.read(path, 4).cells
    grading = [cell.metadata.get("nbgrader", {}) for cell in cells]
    text = "\n".join(cell.source for cell in cells)
    headings = re.findall(r"^### (\d)\w?\. .*\((\d+) points", text, re.MULTILINE)
    assert [int(n) for _, n in headings] == [one["points"] for one in grading if one.get("grade")]
    table = re.findall(r"^\| (\d)\. .* \| (\d+) \|$", cells[0].source, re.MULTILINE)
    assert {part for part, _ in table} == {part for part, _ in headings}
    for part, total in table:
        assert sum(int(n) for of, n in headings if of == part) == int(total)
