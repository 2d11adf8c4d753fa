"""The self-checks and the seeded questions. MTKIT_STUDENTS sets how many seeds are tried."""

import ast
import functools
import inspect
import os
import runpy

import numpy as np
import pytest
from scipy import ndimage

import mtkit as mt
from mtkit.selfcheck import CheckError
from tests.notebooks.course import (
    SOLUTION,
    SOURCES,
    cells,
    check,
    exercises,
    graded,
    hidden_tests,
    solve,
    steps,
)
from tests.notebooks.mistakes import ABOVE, MISTAKES

STUDENTS = [f"student {k}" for k in range(int(os.environ.get("MTKIT_STUDENTS", 30)))]
STEPS = [(assignment, step) for assignment in SOURCES for step in steps(assignment)]
solved = functools.cache(solve)


def questions(assignment):
    return [solved(assignment, student)["my"] for student in STUDENTS]


def students_for(assignment, step):
    """Code is checked on the same inputs for everyone, so one student will do."""
    return STUDENTS[:1] if cells(assignment)[step].startswith("def ") else STUDENTS


@pytest.mark.parametrize(("assignment", "step"), STEPS)
def test_the_model_solution_passes_for_every_student(assignment, step, capsys):
    for student in students_for(assignment, step):
        check(assignment, step, solved(assignment, student))
        assert capsys.readouterr().out.splitlines()[-1].startswith("✓ ")
    assert graded(assignment, step, solved(assignment, STUDENTS[0])) == (1, "")


@pytest.mark.parametrize(("assignment", "step"), STEPS)
def test_a_blank_answer_is_called_blank(assignment, step):
    blank = SOLUTION.sub("", cells(assignment)[step])
    with pytest.raises(CheckError, match=r"Replace each|returned nothing|no constraints yet") as no:
        check(assignment, step, solved(assignment, STUDENTS[0]), blank)
    assert no.value.credit == 0


@pytest.mark.parametrize(
    ("assignment", "step", "mistake", "hint"),
    [(assignment, *row) for assignment, rows in MISTAKES.items() for row in rows],
)
def test_a_plausible_mistake_gets_its_hint(assignment, step, mistake, hint):
    if isinstance(mistake, tuple):
        assert mistake[0] in cells(assignment)[step]
        mistake = cells(assignment)[step].replace(*mistake)
    messages = []
    for student in students_for(assignment, step):
        with pytest.raises(CheckError) as refusal:
            check(assignment, step, solved(assignment, student), mistake)
        messages.append(str(refusal.value))
    # On some data two mistakes give the same answer, and the other one's hint is shown.
    assert sum(hint in message for message in messages) > len(messages) / 2, messages[:3]


@pytest.mark.parametrize(
    ("assignment", "step", "slip", "credit"),
    [
        ("1-merge-trees", "counts", "counts = [..., *counts[1:]]", 3 / 4),
        ("1-merge-trees", "count-components", ("v <= level and", "v < level and"), 2 / 4),
        ("1-merge-trees", "bars", "bars = bars[1:]", 4 / 5),
        ("1-merge-trees", "sweep", ("u in added", "values[u] < values[v]"), 3 / 4),
        ("1-merge-trees", "clusters", "cech = rips * 100", 1 / 2),
        ("2-couplings", "costs", "costs_in_T = costs_in_T | {'a': 99}", 13 / 14),
        ("2-couplings", "best", "best = my.pairs", 0),
        ("2-couplings", "matching-cost", ("enumerate((T, G))", "enumerate((T,))"), 3 / 4),
        ("3-pruning", "by-hand", "feasible = not feasible", 2 / 3),
        ("3-pruning", "program", ("]) > epsilon", "]) >= epsilon"), 4 / 5),
        ("3-pruning", "accuracy", ("D = np.array(D, float)", "pass"), 2 / 3),
        ("3-pruning", "scores", "scores = scores | {4: 1.0}", 4 / 5),
    ],
)
def test_a_slip_loses_only_its_part(assignment, step, slip, credit):
    slip = cells(assignment)[step].replace(*slip) if isinstance(slip, tuple) else slip
    scope = solved(assignment, STUDENTS[0])
    assert graded(assignment, step, scope, slip)[0] == pytest.approx(credit)


@pytest.mark.parametrize(
    ("assignment", "step", "values"),
    [
        ("1-merge-trees", "count-components", [0, 1, 2]),
        ("2-couplings", "matching-cost", [3, 4, 5, "np.inf"]),
        ("2-couplings", "brute-force", [0, 1, 2]),
        ("3-pruning", "interval", [(0, 9), (0, 5)]),
        ("3-pruning", "candidates", ["np.arange(0, 30, 0.5)", [1, 2, 3]]),
        ("3-pruning", "accuracy", [0, 0.5, 1]),
    ],
)
def test_a_function_that_ignores_its_input_earns_nothing(assignment, step, values):
    name = ast.parse(cells(assignment)[step]).body[0].name
    for value in values:
        answer = f"def {name}(*_): return {value}"
        assert graded(assignment, step, solved(assignment, STUDENTS[0]), answer)[0] == 0


def test_the_answers_to_the_self_check_do_not_pass_the_hidden_tests():
    scope = solved("2-couplings", STUDENTS[0])
    table = {(T, G, tuple(pairs)): cost for _, T, G, pairs, cost, _ in scope["my"]._matchings()}
    scope = scope | {"matching_cost": lambda T, G, pairs: table.get((T, G, tuple(pairs)), 0)}
    check("2-couplings", "matching-cost", scope)
    assert graded("2-couplings", "matching-cost", scope)[0] == 0


@pytest.mark.parametrize("assignment", SOURCES)
def test_nothing_in_the_handed_out_file_passes_a_step_of_code(assignment):
    handed_out = runpy.run_path(str(SOURCES[assignment].with_name("exercises.py")))
    functions = [value for value in handed_out.values() if inspect.isfunction(value)]
    assert len(functions) > 10
    scope = solved(assignment, STUDENTS[0])
    scope = scope | {"my": hidden_tests(assignment)(STUDENTS[0])}
    for step in steps(assignment):
        if cells(assignment)[step].startswith("def "):
            name = ast.parse(cells(assignment)[step]).body[0].name
            for function in functions:
                with pytest.raises(CheckError):
                    check(assignment, step, scope | {name: function})
    assert not [f for f in functions if f.__module__.startswith(("mtkit.coup", "mtkit.solv"))]


def test_every_step_is_tried_with_a_mistake():
    assert {(name, row[0]) for name, rows in MISTAKES.items() for row in rows} == set(STEPS)


@pytest.mark.parametrize(("assignment", "step"), STEPS)
def test_an_answer_of_the_wrong_form_gets_a_message_and_no_traceback(assignment, step):
    scope = solved(assignment, STUDENTS[0])
    call = ast.parse(cells(assignment)[f"check-{step}"]).body[0].value
    for name in (argument.id for argument in call.args):
        for odd in (None, "text", [], {}, {1: 2}, [[1, 2], [3]], [None] * 4, -7.5, [np.inf] * 7):
            answer = (lambda *_, odd=odd: odd) if callable(scope[name]) else odd
            with pytest.raises(CheckError):
                check(assignment, step, scope | {name: answer})


@pytest.mark.parametrize(
    ("assignment", "step", "answer"),
    [
        ("1-merge-trees", "clusters", "rips = rips.round(2)[::-1]; cech = (rips / 2).round(2)"),
        ("1-merge-trees", "bars", "bars = tuple(map(tuple, bars[::-1]))"),
        ("1-merge-trees", "tree", "parent, height = sweep(my.signal, PATH), my.signal"),
        ("2-couplings", "verdicts", "verdicts = [f'({v.swapcase()})' for v in verdicts]"),
        ("2-couplings", "best", "best = dict(best)"),
        ("3-pruning", "kept", "kept = ', '.join(kept)"),
        ("3-pruning", "by-hand", "allowed = {a + b for a, b in allowed}"),
        ("3-pruning", "scores", "scores = {k: round(p, 2) for k, p in scores.items()}"),
    ],
)
def test_a_right_answer_in_another_form_passes(assignment, step, answer, capsys):
    path = {"PATH": [(i, i + 1) for i in range(11)]}
    for student in STUDENTS[:5]:
        check(assignment, step, solved(assignment, student) | path, answer)
    assert capsys.readouterr().out.count("✓") == 5


@pytest.mark.parametrize(
    ("assignment", "data"),
    [("1-merge-trees", "signal"), ("2-couplings", "T"), ("3-pruning", "tree")],
)
def test_each_student_has_their_own_data(assignment, data):
    assert len({getattr(my, data) for my in questions(assignment)}) >= 0.98 * len(STUDENTS)


def test_a_students_data_is_the_same_on_every_machine():
    first, second, third = (exercises(assignment)("example") for assignment in SOURCES)
    assert first.signal == (8, 9, 12, 6, 4, 15, 14, 5, 10, 7, 13, 2)
    assert second.T.height.tolist() == [5, 2, 4, 0, 9, 14, 18]
    assert second.pairs == (("a", "z"), ("b", "y"), ("c", "x"), ("r", "u"))
    assert third.G.height.tolist() == [0, 4, 2, 6, 11]


def test_the_spikes_are_those_that_the_eye_sees():
    for student in STUDENTS:
        scope = solved("1-merge-trees", student)
        my = scope["my"]
        assert scope["n_spikes"] == ndimage.label(my.recording > -0.2)[1]
        assert len(set(my.levels)) == 4
        # The text says to cut in the widest gap.
        ranked = np.sort(scope["finite"])
        assert ranked[np.argmax(np.diff(ranked))] < 0.2 < ranked[np.argmax(np.diff(ranked)) + 1]


def test_each_set_of_pairs_breaks_at_most_one_rule_and_every_rule_is_broken():
    for my in questions("2-couplings"):
        faults = [mt.Coupling.violations(my.T, my.G, pairs) for pairs in my.candidates]
        rules = sorted("".join(fault.rule for fault in found) for found in faults)
        assert rules == ["", "", "C1", "C2", "C3", "C4"]


def test_the_program_is_feasible_for_some_students_and_tiles_do_not_overlap():
    assert {mt.within(my.T, my.G, my.epsilon) for my in questions("3-pruning")} == {True, False}
    for my in questions("3-pruning"):
        apart = np.abs(my.corners[:, None] - my.corners).max(axis=2) >= 20
        assert apart.sum() == 48 * 47 and my.tiles.shape == (48, 20, 20)


def test_counting_above_the_line_is_named_for_every_student():
    messages = []
    for student in STUDENTS:
        try:
            check("1-merge-trees", "counts", solved("1-merge-trees", student), ABOVE)
        except CheckError as refusal:  # on a few signals, it gives the right counts
            messages.append(str(refusal))
    assert len(messages) > len(STUDENTS) / 2 and all("not above" in one for one in messages)
