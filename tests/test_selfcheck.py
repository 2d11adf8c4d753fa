import gc
import io
import json
import sys

import numpy as np
import pytest

import mtkit as mt
from mtkit.selfcheck import (
    CheckError,
    attempt,
    compare,
    part,
    random_tree,
    require,
    step,
    student_random,
)
from mtkit.selfcheck.autograder import decode
from mtkit.selfcheck.calls import encode


def test_an_id_gives_the_same_numbers_however_it_is_typed():
    def draw(student, topic="trees"):
        return student_random(student, topic).randint(10**9)

    assert draw("Zoë ") == draw("zoe\u0308") != draw("zoe")
    assert draw(1234) == draw("1234") != draw("1234", "points")


@pytest.mark.parametrize("student", ["", "  ", None, ...])
def test_a_missing_id_is_refused(student):
    with pytest.raises(CheckError, match="Type your student id"):
        student_random(student, "trees")


@pytest.mark.parametrize("n_leaves", [1, 2, 7])
def test_a_random_tree_is_binary_with_distinct_leaves(n_leaves):
    tree = random_tree(np.random.RandomState(0), n_leaves)
    assert (tree.n_vertices, len(set(tree.height[:n_leaves]))) == (2 * n_leaves - 1, n_leaves)


def test_a_check_that_passes_leaves_nothing_that_nbgrader_would_penalise(capsys):
    assert step(lambda: print("50%", file=sys.stderr) or 0)() is None
    assert tuple(capsys.readouterr()) == ("50%\n✓ Correct.\n", "")


def test_an_error_in_a_students_function_names_the_call_and_the_line():
    def last(values):
        return values[len(values)]

    with pytest.raises(CheckError) as refusal:
        attempt(last, [1, 2])
    shown = "\n".join(refusal.value._render_traceback_())
    assert "last([1, 2]) raised IndexError" in shown and "values[len(values)]" in shown


def test_a_students_function_cannot_change_the_question():
    values = [2, 1]
    tried = attempt(lambda values: values.pop(), values)
    assert (values, str(tried)) == ([2, 1], "<lambda>([2, 1]) returned 1.")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_checks_print_on_a_windows_console(encoding, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", console)
    step(lambda: None)()
    error = CheckError("Čech: is η − 1 right?")
    print(error, *error._render_traceback_(), sep="\n")
    console.seek(0)
    hint = "Cech: is eta - 1 right?"
    assert console.read().splitlines() == ["OK: Correct.", hint, f"X Not yet. {hint}"]


def test_parts_share_the_credit_and_the_worst_block_decides_a_part():
    @step
    def check(blocks):
        for name, right, credit in blocks:
            with part(name):
                require(right, f"{name} is wrong.", credit=credit)

    with pytest.raises(CheckError, match=r"b is wrong.\n.*1 of 3") as refusal:
        check([("a", 1, 0), ("b", 0, 0.5), ("c", 0, 0.5), ("b", 1, 0), ("c", 0, 0)])
    assert refusal.value.credit == 0.5
    with pytest.raises(mt.MtkitError, match="@step"):
        check.__wrapped__([("a", 0, 0)])


def test_a_barred_call_is_seen_even_if_its_error_is_caught_or_it_is_put_off():
    tree = mt.from_array([0, 5, 1])

    def caught(tree):
        try:
            return mt.distance(tree, None)
        except mt.MtkitError:
            return 0

    for function in (caught, lambda tree: map(mt.bottleneck, [tree], [tree])):
        with pytest.raises(CheckError, match=r"uses mtkit's `(distance|bottleneck)`"):
            attempt(function, tree, using="trees")
    with pytest.raises(CheckError, match="cannot be checked"):
        attempt(lambda tree: sys.setprofile(None) or mt.distance(tree, tree), tree, using="trees")
    assert attempt(lambda t: t.meeting_heights()[0, 1], tree, using="trees").value == 5
    with pytest.raises(CheckError, match="without `diagram`"):
        attempt(lambda t: t.diagram(), tree, without=["diagram"])


@pytest.mark.parametrize("using", ["trees", "nothing"])
def test_a_student_is_not_blamed_for_garbage_that_is_collected_during_their_call(using):
    with pytest.raises(CheckError) as earlier:
        compare(4, 2, "Look again.", [(4, "A hint."), (5, "Another.")])
    # Its traceback holds an unfinished generator of mtkit, which runs once more when it is freed.
    cycle = [earlier.value]
    cycle.append(cycle)
    held = [cycle]
    del earlier, cycle

    def honest():
        held.clear()
        return gc.collect()

    assert attempt(honest, using=using).value > 0
    with pytest.raises(CheckError, match="uses mtkit's `from_array`"):
        attempt(lambda: gc.collect() + mt.from_array([0]).n_leaves, using=using)


def test_answers_reach_the_grader_as_they_were():
    answer = {1: [np.float32(0.5), ..., None], ("a", "x"): (np.inf, np.True_), "k": ["list", []]}
    assert decode(json.loads(json.dumps(encode(answer)))) == answer
    assert decode(encode(np.eye(2))).tolist() == [[1, 0], [0, 1]]
