import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from matplotlib import pyplot
from matplotlib.figure import Figure

import mtkit as mt
from mtkit.plot import style
from mtkit.plot.comparisons.match import comparison_figure, plot_match
from mtkit.plot.comparisons.match_scene import MatchScene
from mtkit.plot.comparisons.scene import explained
from mtkit.plot.data.drawing import COLOURS
from mtkit.plot.data.features import choose
from tests.plot.pictures import awkward_tree, dots, legend, texts
from tests.strategies import random_pair, rngs

A, B = [0, 9, 2, 7, 4, 8, 6.5, 10, 1], [0, 9, 3, 10, 1]


def two_axes():
    return Figure((9, 4)).subplots(1, 2)


def compared(a, b):
    return mt.distance(mt.from_array(a), mt.from_array(b))


def marked(ax, **look):
    """The places of the markers that have some properties."""
    lines = [
        one for one in ax.lines if all(getattr(one, f"get_{k}")() == v for k, v in look.items())
    ]
    return sorted(xy for line in lines for xy in line.get_xydata().tolist())


def said(figure):
    return " ".join(text.get_text().replace("\n", " ") for text in figure.texts)


def test_partners_share_a_colour_and_the_reason_is_ringed():
    result = compared(A, B)
    match, axes = mt.match(result), plot_match(result, two_axes())
    trees = result.first, result.second

    def places(side, leaves):
        return sorted([trees[side].source[v], trees[side].values[v]] for v in leaves)

    by_colour = [[marked(ax, mfc=colour) for ax in axes] for colour in COLOURS[: len(match.pairs)]]
    assert sorted(by_colour) == sorted([places(0, [a]), places(1, [b])] for a, b in match.pairs)
    for side, ax in enumerate(axes):
        assert marked(ax, mec=style.COST, marker="o") == places(side, result.reason.leaves[side])
        assert marked(ax, marker="X") == places(side, np.flatnonzero(match.partners[side] < 0))
    assert legend(axes[0]) == [
        "partners: one colour and number",
        "no partner",
        "the reason",
        "sets the cost",
    ]


@settings(max_examples=60, deadline=None)
@given(rngs)
def test_only_true_pairs_are_coloured_and_only_lone_leaves_crossed(rng):
    result = mt.distance(*random_pair(rng, 14))
    match = mt.match(result)
    features = choose((result.first, result.second), match.partners, result.reason.leaves)
    assert {*map(tuple, features.pairs.tolist())} <= {*map(tuple, match.pairs.tolist())}
    for side in (0, 1):
        assert (match.partners[side][features.unmatched[side]] < 0).all()
        assert len(set(features.leaves(side))) == len(features.leaves(side))


def test_a_cluster_more_is_crossed_out_whole_and_outlined():
    rng = np.random.default_rng(0)
    blobs = [rng.normal((x, 0), 0.2, (40, 2)) for x in (0, 5, 10, 0, 5)]
    result = mt.distance(mt.from_points(np.vstack(blobs[:3])), mt.from_points(np.vstack(blobs[3:])))
    left, right = plot_match(result, two_axes())
    crossed = dots(left, style.ink(), "x")
    assert any(np.array_equal(crossed, blob) for blob in blobs[:3])
    assert any(patch.get_path().contains_points(crossed).all() for patch in left.patches)
    assert not len(dots(right, style.ink(), "x"))


def test_far_pairs_are_noted_unless_near_is_given_or_a_seam_joins_them():
    a, b = np.full((2, 30), 9.0)
    a[[1, 15]], b[[28, 15]] = (0, 5), (0.5, 5)
    result = compared(a, b)
    assert "Pair 1 lies 27 samples apart" in said(comparison_figure(result))
    assert "samples apart" in plot_match(result, two_axes())[1].get_xlabel()
    assert MatchScene(mt.match(result, near=3)).far_pairs == ""
    ring = mt.distance(*(mt.from_array(one, periodic=True) for one in (a, b)))
    assert MatchScene(ring).far_pairs == ""


def test_a_reason_too_small_to_see_is_enlarged_in_both_images():
    a = np.add.outer(np.arange(200.0), np.arange(200.0))
    b = a.copy()
    b[150, 40] -= 30
    for ax in plot_match(compared(a, b), two_axes()):
        (inset,) = ax.child_axes
        (left, right), (bottom, top) = inset.get_xlim(), inset.get_ylim()
        assert 20 < left < 40 < right < 60 and 130 < top < 150 < bottom < 170


def test_a_new_figure_has_the_reason_as_its_caption():
    result = compared(A, B)
    names = ("$a$ <b>", "$\\frac")
    left, _ = plot_match(result, names=names)
    pyplot.close(left.figure)
    assert result.reason.sentence(names) in said(left.figure)
    assert {"$a$ <b>: 5 leaves", "$\\frac: 3 leaves"} <= set(texts(left))


def test_loaded_trees_take_their_data_or_say_that_it_is_missing(tmp_path):
    mt.save(compared(A, B), tmp_path / "r.json")
    result = mt.load(tmp_path / "r.json")
    with pytest.warns(mt.ReadingWarning, match="pass that as data="):
        assert plot_match(result, two_axes())[0].get_xlabel() == ""
    with pytest.warns(mt.ReadingWarning, match="second signal"):
        plot_match(result, two_axes(), data=(A, None))
    assert plot_match(result, two_axes(), data=(A, B))[1].get_xlabel() == "sample"
    with pytest.raises(mt.InputError, match="right: the data gives another tree"):
        plot_match(result, two_axes(), names=("left", "right"), data=(A, B[::-1]))


@pytest.mark.parametrize(
    ("make", "panels", "text"),
    [
        (lambda: compared(A, B), 3, "first signal: 5 leaves"),
        (lambda: compared(A, A), 3, "The trees are the same."),
        (lambda: compared(np.eye(3), A), 4, "first image: 2 leaves"),
        (lambda: compared(A, np.ma.masked_equal(B, 9)), 3, "Interleaving distance ∞ (exact)"),
        (lambda: mt.bounds(mt.from_array(A), mt.from_array(B)), 3, "sample"),
        (lambda: mt.match(mt.from_array(A), mt.from_array(A[::-1]), near=0), 4, "sample"),
        (lambda: pickle.loads(pickle.dumps(compared(A, B))), 1, "coupled"),
        (lambda: mt.match(awkward_tree(), awkward_tree(0.5)), 2, "first tree: 5 leaves"),
    ],
)
def test_a_cell_shows_the_data_above_the_trees_or_the_trees_alone(make, panels, text):
    figure = comparison_figure(make())
    assert len(figure.axes) == panels and text in texts(figure.axes[0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"match": mt.from_array(A)}, "expected a Match or a Result"),
        ({"axes": Figure().subplots()}, "two matplotlib Axes"),
        ({"data": np.zeros(9)}, "data must be a pair"),
        ({"max_pairs": 0}, "1 or more"),
        ({"names": "ab"}, "two names"),
    ],
)
def test_bad_arguments_leave_no_figure_behind(options, message):
    before = pyplot.get_fignums()
    with pytest.raises(mt.MtkitError, match=message):
        plot_match(**{"match": compared(A, B)} | options)
    assert pyplot.get_fignums() == before


def test_a_large_reason_is_ringed_only_in_part(monkeypatch):
    monkeypatch.setattr("mtkit.plot.data.regions.MOST_RINGS", 2)
    result = compared([0, 9] * 5, [0, 9] * 4)
    left, _ = plot_match(result, two_axes())
    assert len(result.reason.leaves[0]) == 5
    assert (
        len(marked(left, mec=style.COST, marker="o", ms=15)) == 2 and len(marked(left, ms=1.6)) == 3
    )


def test_the_larger_components_of_a_forest_are_coloured_first():
    tree = mt.from_array(np.ma.masked_equal([1, 0] * 9 + [2, 3, 4], 0))
    assert choose((tree, tree), [np.arange(10)] * 2).pairs[0].tolist() == [9, 9]


@pytest.mark.filterwarnings("error")
def test_nobody_is_asked_for_the_data_of_a_centre():
    result = mt.centre([mt.from_array(A), mt.from_array(B)]).result(0)
    assert len(plot_match(result, Figure().subplots(1, 2))) == 2
    with pytest.raises(mt.InputError, match="has no data behind it"):
        mt.plot_regions(result.first, Figure().subplots())


def test_a_reason_found_beside_the_match_is_the_one_found_alone(monkeypatch):
    import numba  # noqa: F401  # without it, there is no second thread

    monkeypatch.setattr("mtkit.plot.comparisons.scene._MANY_LEAVES", 1)
    trees = [mt.from_array(image) for image in np.random.default_rng(0).random((2, 12, 12))]
    alone, beside = mt.distance(*trees), mt.distance(*trees)
    assert np.array_equal(explained(beside).pairs, mt.match(alone).pairs)
    assert "reason" in vars(beside) and str(beside.reason) == str(alone.reason)
