import pytest
from hypothesis import given

import mtkit as mt
from mtkit.notebook.widgets.hints import next_step
from mtkit.plot import style
from tests.notebook.visitor import marks, request, shown
from tests.plot.pictures import AWKWARD, awkward_tree, dots
from tests.strategies import random_pair, rngs

T, G = awkward_tree(), awkward_tree(0.5)


@pytest.mark.parametrize(
    ("pairs", "broken"),
    [
        ([(0, 0), (1, 1)], ("C1",)),
        ([(0, 0), (0, 1)], ("C2",)),
        ([(0, 0), (1, 1), (2, 2), (5, 6), (6, 5)], ("C3",)),
        ([(0, 0), (5, 5)], ("C4",)),
    ],
)
def test_the_editor_names_the_broken_rules(pairs, broken):
    editor = mt.CouplingEditor(T, G, pairs)
    assert (editor.broken, editor.cost, editor.coupling) == (broken, None, None)
    assert all(f"✗ ({rule})" in editor._rules.value for rule in broken)
    faults, items = mt.Coupling.violations(T, G, pairs), marks(editor)["items"]
    blamed = {f"{side}:{v}" for side in (0, 1) for v in faults[0].vertices[side]}
    assert {
        key for key, item in items.items() if "breaks" in item["facts"] and key[0] != "l"
    } == blamed
    assert len(dots(editor.figure.axes[0], style.COST)) == len(blamed)
    assert shown(editor).count(f"({broken[0]})") == len(blamed)
    assert "<b>" not in editor._rules.value and set(AWKWARD) <= set(shown(editor))


def test_an_editor_for_graded_work_has_no_buttons_that_give_the_answer():
    def buttons(**options):
        found = mt.CouplingEditor(T, G, **options)._buttons.values()
        return [button.description for button in found if button.layout.display != "none"]

    assert buttons() == ["Add", "Remove", "Undo", "Hint", "Reveal"]
    assert buttons(hints=False) == ["Add", "Remove", "Undo"]


def test_undo_takes_back_additions_removals_and_the_answer():
    editor = mt.CouplingEditor(T, G)
    editor.add(AWKWARD[0], 0)
    assert editor.cost == 2.75
    editor.add(1, 1)
    editor.remove(0, 0)
    editor.reveal()
    assert editor.cost == 0.5 and "optimal" in editor.hint()
    for expected in (((1, 1),), ((0, 0), (1, 1)), ((0, 0),), (), ()):
        editor.undo()
        assert editor.pairs == expected
    with pytest.raises(mt.InputError, match="not one of the pairs"):
        editor.remove(0, 0)


@given(rngs)
def test_following_the_hints_from_anywhere_ends_at_the_distance(rng):
    first, second = random_pair(rng)
    result = mt.distance(first, second)
    pairs = {
        (int(rng.integers(first.n_vertices)), int(rng.integers(second.n_vertices))) for _ in "abc"
    }
    for _ in range(first.n_vertices + 4):
        if (step := next_step(pairs, result.coupling)) is None:
            break
        assert (step[1] in pairs) == (step[0] == "remove")
        pairs ^= {step[1]}
    assert mt.Coupling(first, second, pairs).cost == result.upper


def test_clicks_make_and_remove_pairs():
    editor = mt.CouplingEditor(T, G)
    for key, selected, pairs in (
        ("1:3", (1, 3), ()),
        ("1:3", None, ()),
        ("1:2", (1, 2), ()),
        ("1:1", (1, 1), ()),
        ("0:0", None, ((0, 1),)),
        ("0:0", (0, 0), ((0, 1),)),
        ("1:1", None, ((0, 1),)),
        ("row:0:1", (0, 0), ((0, 1),)),
        (None, None, ((0, 1),)),
        ("link:0:1", None, ()),
        ("link:0:1", None, ()),
    ):
        request(editor, "pick", key=key)
        assert (editor.selected, editor.pairs, editor.error) == (selected, pairs, "")
    editor.undo()
    assert editor.pairs == ((0, 1),)
