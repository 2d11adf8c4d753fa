"""The assignments, worked without Jupyter or nbgrader."""

import functools
import re
import runpy
from pathlib import Path

import nbformat

from mtkit.selfcheck import CheckError
from mtkit.selfcheck.autograder import load_tests

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
COURSE = NOTEBOOKS / "course"
SOURCES = {path.parent.name: path for path in sorted(COURSE.glob("source/*/*.ipynb"))}
SOLUTION = re.compile(r" *### BEGIN SOLUTION.*?### END SOLUTION", re.DOTALL)


@functools.cache
def exercises(assignment):
    return runpy.run_path(str(SOURCES[assignment].with_name("exercises.py")))["Exercises"]


@functools.cache
def hidden_tests(assignment):
    return load_tests(SOURCES[assignment].parent)


@functools.cache
def cells(assignment):
    """Return by id the code that grading depends on: no pictures, and no cells to explore with."""
    return {
        cell.metadata.nbgrader.grade_id: cell.source.replace("from exercises import Exercises", "")
        for cell in nbformat.read(SOURCES[assignment], 4).cells
        if cell.cell_type == "code"
        and "nbgrader" in cell.metadata
        and not re.search(r"plt\.|plot_|^show\(", cell.source, re.MULTILINE)
    }


def steps(assignment):
    return [name for name in cells(assignment) if f"check-{name}" in cells(assignment)]


def solve(assignment, student):
    """Return the variables of the model solution for a student. No check has run yet."""
    scope = {"Exercises": exercises(assignment), "STUDENT": student}
    for name, code in cells(assignment).items():
        if name != "student" and not name.startswith("check-"):
            exec(code, scope)
    return scope


def check(assignment, step, scope, answer=""):
    """Run the check of a step, after some code that changes the answer."""
    scope = dict(scope)
    exec(answer, scope)
    exec(cells(assignment)[f"check-{step}"], scope)


def graded(assignment, step, scope, answer=""):
    """Return the share of a step's points that the hidden tests give, and their message."""
    try:
        check(assignment, step, scope | {"my": hidden_tests(assignment)(scope["STUDENT"])}, answer)
    except CheckError as fault:
        return fault.credit, str(fault)
    return 1.0, ""
