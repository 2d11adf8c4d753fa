import io
import warnings

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import given, settings
from matplotlib import pyplot
from matplotlib.figure import Figure

import mtkit as mt
from mtkit.plot import style
from tests.plot.pictures import (
    AWKWARD,
    awkward_tree,
    caption,
    dots,
    legend,
    new_axes,
    segments,
    texts,
)
from tests.strategies import caterpillar, tree_pairs, trees

T, G = awkward_tree(), awkward_tree(0.5)
PLOTS = {
    "tree": lambda **options: mt.plot_tree(T, **options),
    "pruning": lambda **options: mt.plot_pruning(T, leaves=3, **options),
    "coupling": lambda **options: mt.plot_coupling(mt.distance(T, G), **options),
    "interleaving": lambda **options: mt.plot_interleaving(mt.distance(T, G), **options),
    "matrix": lambda **options: mt.plot_matrix(mt.pairwise(dict.fromkeys(AWKWARD, T)), **options),
}


@pytest.mark.parametrize("plot", PLOTS.values(), ids=PLOTS)
class TestEveryPlot:
    def test_draws_on_given_axes_and_leaves_pyplot_and_rcparams_alone(self, plot):
        ax, before, figures = new_axes(), mpl.rcParams.copy(), pyplot.get_fignums()
        assert plot(ax=ax) is ax
        assert ax.has_data()
        assert (mpl.rcParams, pyplot.get_fignums()) == (before, figures)

    def test_makes_one_figure_that_holds_all_its_text(self, plot):
        before = len(pyplot.get_fignums())
        with warnings.catch_warnings(action="error", category=UserWarning):
            figure = plot().figure
            figure.savefig(io.BytesIO(), format="pdf")
        assert len(pyplot.get_fignums()) == before + 1
        used, page = figure.get_tightbbox(), figure.bbox_inches.padded(0.02)
        assert page.contains(*used.min) and page.contains(*used.max)
        pyplot.close(figure)

    @pytest.mark.parametrize("rows", [1, 2])
    def test_fits_between_its_neighbours_without_a_layout_engine(self, plot, rows):
        figure = Figure((6.4, 4.8 * rows))
        boxes = [plot(ax=ax).get_tightbbox() for ax in figure.subplots(rows, squeeze=False).flat]
        edges = [figure.bbox.y1, *(y for box in boxes for y in (box.y1, box.y0)), 0]
        assert max(np.diff(edges)) < 3

    def test_shows_labels_as_typed(self, plot):
        assert set(AWKWARD) <= set(texts(plot(ax=new_axes())))

    def test_refuses_what_is_not_one_axes(self, plot):
        with pytest.raises(mt.InputTypeError, match="one matplotlib Axes"):
            plot(ax=[new_axes()])


@pytest.mark.parametrize("name", PLOTS)
def test_what_is_no_input_is_refused_before_a_figure_is_made(name):
    before = pyplot.get_fignums()
    with pytest.raises(mt.InputTypeError, match="set"):
        getattr(mt, f"plot_{name}")({1, 2, 3})
    assert pyplot.get_fignums() == before


@settings(max_examples=25)
@given(trees(forests=False))
def test_the_uprights_of_a_tree_are_as_long_as_its_edges(tree):
    ax = mt.plot_tree(tree, new_axes())
    x0, y0, x1, y1 = segments(ax, style.BLUE).T
    below_root = (x0 == x1) & (y1 <= tree.height[-1])
    edges = tree.height[tree.parent[:-1]] - tree.height[:-1]
    assert (y1 - y0)[below_root].sum() == pytest.approx(edges.sum())
    assert sorted(dots(ax, style.BLUE)[:, 1]) == sorted(tree.height[: tree.n_leaves])


@pytest.mark.parametrize("superlevel", [False, True])
def test_over_a_signal_the_leaves_sit_on_its_extrema(superlevel):
    signal = np.array([103, 101, 104, 100, 102, 101.5, 105])
    ax = mt.plot_tree(mt.from_array(signal, superlevel), new_axes(), signal=signal)
    extrema = [0, 2, 4, 6] if superlevel else [1, 3, 5]
    assert dots(ax, style.BLUE).tolist() == [[i, signal[i]] for i in extrema]
    assert 98 < ax.get_ylim()[0] < 100 and 105 < ax.get_ylim()[1] < 107
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("sample", "value")


@pytest.mark.parametrize("signal", [[3, 1, 4], [3, 2, 4, 0], [[3, 1, 4, 0]]])
def test_another_signal_is_refused(signal):
    with pytest.raises(mt.InputError, match="signal"):
        mt.plot_tree(mt.from_array([3, 1, 4, 0]), new_axes(), signal=signal)


@pytest.mark.parametrize("superlevel", [False, True])
@pytest.mark.parametrize("first", ["tree", "curve"])
def test_axes_that_share_their_heights_keep_both_pictures_in_view(first, superlevel):
    left, right = Figure().subplots(1, 2, sharey=True)
    if first == "tree":
        mt.plot_tree(mt.from_array([-40, 50, -40, 50], superlevel), left)
    else:
        left.plot([-40, 50])
    mt.plot_tree(mt.from_array([0, 2, 1, 3], superlevel), right)
    for low, high in (left.get_ylim(), right.spines["left"].get_bounds()):
        assert low < -40 and high > 50
    assert np.ptp(left.get_yticks()) >= 60


def test_an_interleaving_names_the_merges_that_have_labels():
    tree = mt.MergeTree([2, 2, -1], [0, 1, 4], labels=["a", "b", "top"])
    ax = mt.plot_interleaving(mt.distance(tree, tree), new_axes())
    assert [text.get_text() for text in ax.texts].count("top") == 2


def test_a_forest_reaches_up_to_infinity():
    ax = mt.plot_tree(mt.MergeTree([-1, -1], [0, 1]), new_axes())
    assert "∞" in texts(ax)
    assert all(x0 == x1 for x0, _, x1, _ in segments(ax, style.BLUE))


def test_a_large_tree_shows_its_most_persistent_branches_and_says_so():
    tree = caterpillar(100_000)
    ax = mt.plot_tree(tree, new_axes(), max_leaves=20)
    longest = np.argsort(-tree.persistence)[:20]
    assert sorted(dots(ax, style.BLUE)[:, 1]) == sorted(tree.height[longest])
    assert "Showing 20 of 100,000 branches" in caption(ax)


def test_pruning_marks_the_kept_and_the_removed_leaves():
    ax = mt.plot_pruning(T, 3.5, ax=new_axes())
    assert sorted(dots(ax, style.BLUE)[:, 1]) == [0, 1.5]
    assert sorted(dots(ax, style.ORANGE, "x")[:, 1]) == [1, 2, 3]
    assert ax.get_title() == "2 of 5 leaves kept; error at most 1.5"


def test_pruning_a_large_tree_lightly_still_shows_removed_branches():
    ax = mt.plot_pruning(mt.Pruning(caterpillar(1000), leaves=900), ax=new_axes())
    assert len(dots(ax, style.ORANGE, "x")) == 25


@settings(max_examples=30)
@given(tree_pairs(7))
def test_a_coupling_marks_every_vertex_by_its_role(pair):
    coupling = mt.distance(*pair).coupling
    ax = mt.plot_coupling(coupling, new_axes(), extend=False)
    roles = np.bincount(np.concatenate([side.role for side in coupling.sides]), minlength=4)
    marks = (dots(ax, style.BLUE), dots(ax, style.GREY, "x"), dots(ax, style.ORANGE, "s"))
    assert list(map(len, marks)) == [roles[0] + roles[1], roles[2], roles[3]]
    words = " ".join(legend(ax))
    for word, count in zip(("coupled", "unused", "deleted merge"), roles[[0, 1, 3]], strict=True):
        assert (word in words) == (count > 0)
    assert ("sets the cost" in words) == (len(dots(ax, style.COST)) > 0) == (coupling.cost > 0)


def test_the_caption_names_the_pixel_that_sets_the_distance():
    before = np.zeros((5, 6))
    before[1, 1] = 9
    after = before.copy()
    after[3, 4] = 4
    result = mt.distance(*(mt.from_array(a, superlevel=True) for a in (before, after)))
    ax = mt.plot_coupling(result, new_axes(), names=("May", "$June$"))
    assert ax.get_title() == "Interleaving distance 2 (exact)"
    assert caption(ax).startswith(result.reason.sentence(("May", "$June$")))
    bare = mt.plot_coupling(result.coupling, new_axes(), names=("May", "$June$"))
    assert "maximum at pixel [3, 4] ($June$, value 4) has no partner" in caption(bare)
    assert dots(ax, style.COST)[:, 1].tolist() == [4]
    assert "$June$: 2 leaves" in texts(ax)


def test_a_title_of_the_users_own_keeps_clear_of_the_caption():
    ax = mt.plot_coupling(mt.distance(T, G), new_axes())
    ax.set_title("Mine")
    ax.figure.draw_without_rendering()
    assert not ax.title.get_window_extent().overlaps(ax.xaxis.label.get_window_extent())


def test_close_pairs_are_added_unless_asked_not_to():
    sparse = mt.Coupling(T, awkward_tree(9), [(0, 0)])
    full, plain = (mt.plot_coupling(sparse, new_axes(), extend=x) for x in (True, False))
    assert "pair added at no cost" in legend(full) and "deleted branch" not in legend(full)
    assert "pair added at no cost" not in legend(plain) and "deleted branch" in legend(plain)


def test_a_poor_coupling_is_drawn_with_its_own_cost():
    ax = mt.plot_coupling(mt.Coupling(T, G, [(0, 0)]), new_axes())
    assert ax.get_title() == "Coupling of cost 2.75"


def test_a_tree_against_itself_shows_the_identity():
    tree = mt.from_array(np.random.default_rng(0).integers(0, 5, 90))
    for solve in (mt.distance, lambda *pair: mt.bounds(*pair, max_leaves=3)):
        with warnings.catch_warnings(action="ignore", category=mt.InexactWarning):
            ax = mt.plot_coupling(solve(tree, tree), new_axes())
        assert legend(ax) == ["coupled", "needed pair"]
        points = dots(ax, style.BLUE)
        assert points[: tree.n_vertices] * [-1, 1] == pytest.approx(points[tree.n_vertices :])


def test_an_interval_is_not_called_exact():
    result = mt.Result(T, G, 0.25, 0.5, mt.distance(T, G).coupling, "exact", 1.0)
    ax = mt.plot_coupling(result, new_axes())
    assert ax.get_title() == "Interleaving distance in [0.25, 0.5] (not exact)"
    assert "reaches only 0.5" in caption(ax)


def test_forests_at_an_infinite_distance_are_drawn():
    result = mt.distance(mt.MergeTree([-1, -1], [0, 1]), mt.MergeTree([-1], [0]))
    ax = mt.plot_coupling(result, new_axes())
    assert "Interleaving distance ∞ (exact)" in texts(ax)
    assert "No component can be deleted" in caption(ax)


@settings(max_examples=20)
@given(tree_pairs(7))
def test_each_arrow_of_an_interleaving_rises_by_epsilon_into_the_other_tree(pair):
    maps = mt.distance(*pair).coupling.interleaving()
    ax = mt.plot_interleaving(maps, new_axes())
    for colour, way, tree in zip((style.BLUE, style.VERMILION), (1, -1), pair, strict=True):
        x0, y0, x1, y1 = segments(ax, colour).T
        arrows = (way * x0 < 0) & (way * x1 > 0)
        assert (y1 - y0)[arrows] == pytest.approx([maps.epsilon] * min(tree.n_leaves, 5))


def test_a_matrix_marks_its_inexact_entries():
    forest = mt.MergeTree([-1, -1], [0, 1])
    with pytest.warns(mt.InexactWarning):
        matrix = mt.pairwise([T, G, forest], method="bounds", max_leaves=2)
    ax = mt.plot_matrix(matrix, new_axes())
    corners = ax.patches[0].get_path().vertices.reshape(-1, 4, 2)[:, :3].mean(axis=1)
    assert np.rint(corners)[:, ::-1].tolist() == np.argwhere(~matrix.exact).tolist() != []
    assert legend(ax) == ["not exact: an upper bound", "infinite"]
    assert sum(text.startswith("≤") for text in texts(ax)) == (~matrix.exact).sum()


def test_very_many_inexact_entries_are_faded(monkeypatch):
    monkeypatch.setattr("mtkit.plot.comparisons.matrix._MOST_CORNERS", 1)
    with pytest.warns(mt.InexactWarning):
        matrix = mt.pairwise([T, G], method="bounds", max_leaves=2)
    ax = mt.plot_matrix(matrix, new_axes())
    assert np.array_equal(ax.images[0].get_alpha() == 1, matrix.exact)
    assert "faded: not exact, an upper bound" in texts(ax)


@pytest.mark.parametrize(("scale", "offset"), [(1e-200, 0), (1e200, 0), (1e-3, 1e9)])
def test_extreme_heights_stay_in_view(scale, offset):
    first, second = (mt.MergeTree(T.parent, tree.height * scale + offset) for tree in (T, G))
    ax = mt.plot_coupling(mt.distance(first, second), new_axes())
    ax.figure.draw_without_rendering()
    low, high = ax.get_ylim()
    assert low < first.height[0] and second.height[-1] < high < low + 20 * scale


def test_a_letter_that_the_usual_font_lacks_comes_from_another():
    # Among the fonts that matplotlib ships, STIX has this script letter and DejaVu Sans does not.
    ax = mt.plot_tree(mt.MergeTree([-1], [0], ["𝒜"]), new_axes())
    with warnings.catch_warnings(action="error"):
        ax.figure.savefig(io.BytesIO(), format="png")
    assert len(ax.texts[0].get_fontfamily()) == 2
