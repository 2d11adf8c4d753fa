"""Grading for nbgrader in which no verdict is reached in the student's kernel.

The kernel only gives the values of the answers, and calls the student's functions on the inputs
that it is sent. The checks run in nbgrader's own process, which the notebook's cells cannot change.
"""

import ast
import base64
import contextlib
import importlib.util
import io
import json
import pickle
import runpy
import sys
from pathlib import Path
from typing import Any

import numpy as np
from nbformat import NotebookNode, v4
from nbgrader.preprocessors import Execute
from nbgrader.utils import is_grade, is_solution
from traitlets import Bool, Integer, Unicode

from ..solvers.bounds.program import new_model
from . import calls
from .checks import CheckError, require


class HiddenTests(Execute):
    """Run a notebook, but grade each check by the assignment's ``hidden_tests.py``."""

    source = Unicode("source", help="The folder of the assignments.").tag(config=True)
    call_timeout = Integer(30, help="Seconds for a call of a student's function.").tag(config=True)
    id_from_folder = Bool(
        False, help="Grade by the id of the submission, not by the id that the student typed."
    ).tag(config=True)

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        """Grade one notebook."""
        self._tests = load_tests(Path(self.source, resources["nbgrader"]["assignment"]))
        self._folder: str = resources["nbgrader"]["student"]
        self._questions: Any = None
        return super().preprocess(nb, resources)

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        """Run a cell, or if it is a check, write its verdict and its points as its output."""
        if cell.cell_type != "code" or not is_grade(cell) or is_solution(cell):
            return super().preprocess_cell(cell, resources, index)
        self._index, self._stuck = index, ""
        method, names = parse_check(cell.source)
        printed = io.StringIO()
        try:
            check = getattr(self._student_questions(), method)
            answers = [self._fetch(name) for name in names]
            with contextlib.redirect_stdout(printed):
                check(*answers)
            text, credit = printed.getvalue(), 1.0
        except CheckError as fault:
            text, credit = f"✗ {fault}\n", fault.credit
        except Exception as error:  # one odd answer must not cost the rest of the notebook
            self.log.exception("%s failed on the answer of %s", method, self._folder)
            text, credit = f"✗ The check failed on this answer: {error!r}\n", 0.0
        self.nb.cells[index] = cell  # each question to the kernel was run in its place
        points = round(credit * cell.metadata.nbgrader.points, 2)
        cell.execution_count = None
        cell.outputs = [
            v4.new_output("stream", name="stdout", text=text),
            v4.new_output("execute_result", {"text/plain": str(points)}),
        ]
        return cell, resources

    def _student_questions(self) -> Any:
        if self._questions is None:
            student = self._folder if self.id_from_folder else self._fetch("STUDENT")
            self._questions = self._tests(student)
            if str(student).strip().casefold() != self._folder.casefold():
                self.log.warning("The notebook of %s uses the id %r", self._folder, student)
        return self._questions

    def _fetch(self, name: str) -> Any:
        value, fault = self._ask(name, None)
        require(not fault, f"{name} {fault}")
        return value

    def _ask(self, name: str, call: Any) -> tuple[Any, str]:
        """Return a variable of the kernel, or what it returns for a call, and the fault or ""."""
        if self._stuck:  # a step with an endless loop costs one time limit, not one for each input
            return None, self._stuck
        request = base64.b64encode(pickle.dumps((name, call))).decode()
        fresh = f"__import__('runpy').run_path({calls.__file__!r})"
        cell = v4.new_code_cell(f"{fresh}['reply'](globals(), {request!r})")
        usual, self.timeout = self.timeout, self.call_timeout  # type: ignore[has-type]
        try:
            self.execute_cell(cell, self._index, store_history=False)
        finally:
            self.timeout = usual
        try:
            shown = [output.get("data", {}).get(calls.MIME_TYPE) for output in cell.outputs]
            value, fault = json.loads([text for text in shown if text][-1])
            if value == ["function", None] and call is None:
                return calls.RemoteFunction(name, self._ask), ""
            return decode(value), str(fault)
        except (IndexError, KeyError, TypeError, ValueError, OverflowError, RecursionError):
            self._stuck = f"gave no answer that can be read within {self.call_timeout} s."
            return None, self._stuck


def load_tests(folder: Path) -> Any:
    """Return the class `HiddenTests` of an assignment, made from the instructor's own files."""
    spec = importlib.util.spec_from_file_location("exercises", folder / "exercises.py")
    assert spec and spec.loader
    # Each assignment has a module of this name, so none may stay imported.
    exercises = sys.modules["exercises"] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(exercises)
        return runpy.run_path(str(folder / "hidden_tests.py"))["HiddenTests"]
    finally:
        del sys.modules["exercises"]


def parse_check(source: str) -> tuple[str, list[str]]:
    """Return the method and the variables of a cell such as ``my.check_tree(parent, height)``."""
    match ast.parse(source).body:
        case [ast.Expr(ast.Call(ast.Attribute(attr=method), args, []))]:
            names = [arg.id for arg in args if isinstance(arg, ast.Name)]
            if len(names) == len(args):
                return method, names
    raise ValueError(f"a graded cell must be one call such as my.check_x(answer), not {source!r}")


def decode(value: Any) -> Any:
    """Return the value that `calls.encode` was given, or its like."""
    match value:
        case ["blank", _]:
            return ...
        case ["function", _]:
            return "a function"
        case ["list", items]:
            return list(map(decode, items))
        case ["tuple", items]:
            return tuple(map(decode, items))
        case ["array", items]:
            return np.array(decode(items))
        case ["dict", items]:
            return {decode(key): decode(item) for key, item in items}
        case ["model", [columns, rows]]:
            return _model(columns, rows)
    return value


def _model(columns: list[Any], rows: list[Any]) -> Any:
    import mip

    model = new_model("CBC")
    x = [model.add_var(lb=low, ub=high, var_type=kind) for low, high, kind in columns]
    for terms, constant, sense in rows:
        variables, weights = [x[k] for k, _ in terms], [weight for _, weight in terms]
        model.add_constr(mip.LinExpr(variables, weights, constant, sense))
    return model
