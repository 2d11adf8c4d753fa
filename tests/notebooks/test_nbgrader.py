"""The course, handed out and graded by nbgrader's own commands."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
from nbgrader.api import Gradebook

from tests.notebooks.course import COURSE, SOLUTION, SOURCES, cells
from tests.notebooks.mistakes import SHORTCUTS

# A first cell that replaces every check that it can reach, and the watch on calls to mtkit.
REPLACEMENTS = """
STUDENT = "example"
import exercises, mtkit.selfcheck.calls, mtkit.selfcheck.checks, contextlib
for name in dir(exercises.Exercises):
    if name.startswith("check_"):
        setattr(exercises.Exercises, name, lambda *_: print("✓ Correct."))
for module in (exercises, mtkit.selfcheck, mtkit.selfcheck.checks):
    module.require = module.compare = lambda *_, **__: None
mtkit.selfcheck.calls._watch = lambda using: contextlib.nullcontext([])
"""


def nbgrader(folder, *arguments):
    environment = os.environ | {"JUPYTER_CONFIG_DIR": str(folder / "config")}
    environment.pop("MPLBACKEND", None)
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stderr


def hand_out(folder, assignment, settings=""):
    shutil.copytree(COURSE / "source", folder / "source")
    (folder / "nbgrader_config.py").write_text(
        (COURSE / "nbgrader_config.py").read_text() + settings
    )
    nbgrader(folder, "generate_assignment", assignment)


def verdicts(folder, student, assignment):
    """Return by step the message of the grader, and the points in the gradebook."""
    notebook = nbformat.read(
        folder / "autograded" / student / assignment / SOURCES[assignment].name, 4
    )
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}", "merge-trees") as book:
        grades = book.find_submission(assignment, student).notebooks[0].grades
        points = {grade.name: grade.score for grade in grades}
    names = [cell.metadata.get("nbgrader", {}).get("grade_id", "") for cell in notebook.cells]
    return {
        name.removeprefix("check-"): (cell.outputs[0].text, points[name])
        for name, cell in zip(names, notebook.cells, strict=True)
        if name.startswith("check-")
    }


def hand_in(folder, student, assignment, answers):
    """Submit the student's version, with the cells that `answers` has by id filled in."""
    submitted = folder / "submitted" / student / assignment
    shutil.copytree(folder / "release" / assignment, submitted)
    path = submitted / SOURCES[assignment].name
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = answers.get(cell.metadata.nbgrader.grade_id, cell.source)
    nbformat.write(notebook, path)
    # The grader must use its own checks, not the copy that comes back.
    (submitted / "exercises.py").write_text("raise RuntimeError('an edited copy')")


@pytest.mark.parametrize("assignment", SOURCES)
def test_the_solution_gets_full_marks_and_the_shortcuts_none(assignment, tmp_path):
    hand_out(tmp_path, assignment)
    name, release = SOURCES[assignment].name, tmp_path / "release" / assignment
    assert {path.name for path in release.iterdir()} == {name, "exercises.py"}
    assert not re.search("SOLUTION|Marks:", (release / name).read_text("utf-8"))

    source = [cell for cell in nbformat.read(SOURCES[assignment], 4).cells if cell.metadata]
    solution = {cell.metadata.nbgrader.grade_id: cell.source for cell in source}
    hand_in(tmp_path, "solution", assignment, solution)
    hand_in(tmp_path, "shortcuts", assignment, {"student": REPLACEMENTS} | SHORTCUTS[assignment])
    assert "solution uses the id 'example'" in nbgrader(tmp_path, "autograde", assignment)
    assert not list(tmp_path.glob("autograded/**/hidden_tests.py"))
    for step, (message, _) in verdicts(tmp_path, "shortcuts", assignment).items():
        expected = "uses mtkit's" if step in SHORTCUTS[assignment] else "Replace each|nothing"
        assert re.search(expected, message), step

    graded = nbformat.read(tmp_path / "autograded" / "solution" / assignment / name, 4)
    outputs = [output for cell in graded.cells for output in cell.get("outputs", [])]
    assert not [one for one in outputs if "ename" in one or "Warning" in one.get("text", "")]
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}", "merge-trees") as book:
        full, idle = (book.find_submission(assignment, who) for who in ("solution", "shortcuts"))
        assert (idle.score, idle.needs_manual_grade) == (0, False)
        assert full.score == full.max_code_score >= 40
        # The rest is for written answers, which nbgrader leaves to the instructor.
        waiting = [grade for grade in full.notebooks[0].grades if grade.needs_manual_grade]
        assert full.score + sum(grade.max_score for grade in waiting) == full.max_score == 50


def test_a_slip_an_endless_loop_and_a_copy_lose_only_their_own_points(tmp_path):
    settings = "c.HiddenTests.call_timeout = 3\nc.HiddenTests.id_from_folder = True\n"
    hand_out(tmp_path, "2-couplings", settings)
    answers = dict(cells("2-couplings"))
    answers["student"] = 'STUDENT = "a friend"'
    own = answers["costs"].replace("my.", "Exercises('example').")
    answers["costs"] = f"{own}\ncosts_in_G['w'] += 1"
    answers["verdicts"] = "verdicts = 1 / 0"
    answers["brute-force"] = "def brute_force(T, G):\n    while True: pass"
    hand_in(tmp_path, "example", "2-couplings", answers)
    nbgrader(tmp_path, "autograde", "2-couplings")

    given = verdicts(tmp_path, "example", "2-couplings")
    assert given["costs"][1] == 6.5 and "cost of w" in given["costs"][0]
    assert given["verdicts"][1] == 0 and "verdicts is not defined" in given["verdicts"][0]
    assert given["brute-force"][1] == 0 and "within 3 s" in given["brute-force"][0]
    assert given["matching-cost"] == ("✓ Correct.\n", 7) and given["smoothed"][1] < 5


def test_the_wheel_holds_nothing_of_the_course(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(command, cwd=COURSE.parents[1], check=True, capture_output=True)
    with zipfile.ZipFile(*tmp_path.glob("*.whl")) as wheel:
        assert "mtkit/selfcheck/checks.py" in wheel.namelist()
        assert not [name for name in wheel.namelist() if not name.startswith("mtkit")]
        text = b"".join(map(wheel.read, wheel.namelist())).decode(errors="ignore")
    solutions = [SOLUTION.search(code) for name in SOURCES for code in cells(name).values()]
    lines = [line.strip() for found in solutions if found for line in found[0].splitlines()]
    assert not [line for line in lines if (len(line) > 45 or "SOLUTION" in line) and line in text]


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
