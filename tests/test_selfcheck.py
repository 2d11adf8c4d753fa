import sys

import numpy as np
import pytest

from mtkit.selfcheck import CheckError, attempt, random_tree, step, student_random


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
