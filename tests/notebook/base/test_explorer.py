"""What the base of the widgets sends to the page."""

import ipywidgets
import numpy as np
import pytest
import traitlets
from hypothesis import given, settings
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output
from matplotlib.figure import Figure
from scipy import ndimage

import mtkit as mt
from mtkit.notebook.page.items import vertex_items
from mtkit.plot import render
from mtkit.plot.comparisons.match_scene import MatchScene
from mtkit.plot.data.components import first_joined
from mtkit.solvers.progress import progress_bar, reported_to
from mtkit.tree.branches import most_persistent
from tests.notebook.visitor import leaves_at, marks, request, shown, table, zoom
from tests.plot.pictures import awkward_tree, svg_texts
from tests.strategies import rngs

IMAGE = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(24, 30)), 1.5)


def image_widget():
    return mt.CouplingWidget(mt.from_array(IMAGE), mt.from_array(IMAGE + 0.01))


@given(rngs)
def test_a_place_answers_as_its_region_in_the_pruned_tree(rng):
    tree = mt.from_array(rng.integers(0, 7, (6, 6)))
    pruning = mt.Pruning(tree, leaves=int(rng.integers(1, 5)))
    kept = pruning.vertices[: pruning.pruned.n_leaves]
    assert np.array_equal(first_joined(tree, kept)[tree.regions()], pruning.pruned.regions())


@given(rngs)
def test_a_leaf_lights_up_as_many_pixels_as_its_size_says(rng):
    tree = mt.from_array(rng.integers(0, 7, (6, 6)), superlevel=True)
    leaves, ranks = most_persistent(tree, 5), tree.ancestry.start[tree.regions()]
    for leaf, item in zip(leaves, vertex_items(0, tree, leaves), strict=True):
        _, start, stop = item.region
        assert ((start <= ranks) & (ranks < stop)).sum() == tree.sizes[leaf]
        assert item.facts["size"].startswith(f"{tree.sizes[leaf]} pixel")


def test_a_coloured_feature_lights_what_is_painted():
    widget = mt.CouplingWidget(mt.from_array(IMAGE), mt.from_array(np.roll(IMAGE, 3, 0)))
    sent, scene = marks(widget), MatchScene(widget.match)
    for side, raster in enumerate(sent["rasters"]):
        tree, (owner, rim) = scene.trees[side], scene.extents[side]
        labels, feature = leaves_at(widget, raster).ravel(), owner[tree.membership.edges]
        is_painted = (feature >= 0) & (tree.membership.entry_heights < rim[feature])
        assert is_painted.sum() > 50
        leaves = scene.features.leaves(side)
        assert np.array_equal(labels[is_painted], leaves[feature[is_painted]])
        assert not np.isin(labels[~is_painted], leaves).any()
        for leaf in leaves:
            size = dict(sent["items"][f"{side}:{leaf}"]["facts"])["size"]
            assert size.startswith(f"{np.count_nonzero(labels == leaf):,} pixel")


def test_zoomed_in_the_region_at_a_leaf_is_its_own():
    widget = image_widget()
    zoom(widget, 1, [0.3, 0.1, 0.8, 0.6])
    sent, tree = marks(widget), widget.coupling.first
    raster, found = sent["rasters"][0], 0
    labels = leaves_at(widget, raster)
    corner, size = np.reshape(raster["box"], (2, 2))
    for leaf in range(tree.n_leaves):
        shares = (np.array(sent["places"][0]["at"].get(f"0:{leaf}", (-1, -1))) - corner) / size
        if ((shares > 0) & (shares < 1)).all():
            column, row = (shares * labels.shape[::-1]).astype(int)
            assert labels[row, column] == leaf
            found += 1
    assert found >= 3


@pytest.mark.parametrize("make", [image_widget, lambda: mt.PruningWidget(mt.from_array(IMAGE))])
@settings(max_examples=4)
@given(rng=rngs)
def test_what_is_kept_between_redraws_is_what_a_fresh_drawing_gives(make, rng):
    widget = make()
    for action in rng.integers(3, size=4):
        if action == 0:
            corner = rng.uniform(0, 0.5, 2).tolist()
            zoom(widget, int(rng.integers(3)), [*corner, corner[0] + 0.4, corner[1] + 0.4])
        elif action == 1:
            widget.selected = (0, int(rng.integers(widget._picture.marks.trees[0].n_vertices)))
        else:
            widget.epsilon = rng.uniform(0, 0.3)
        kept = marks(widget), sorted(shown(widget)), table(widget)
        assert kept[1] == sorted(svg_texts(render.svg(widget.figure)))
    widget._picture.presenter.layers.clear()
    widget._descriptions = None
    widget._refresh()
    assert (marks(widget), sorted(shown(widget)), table(widget)) == kept


def test_a_zoom_stops_where_floats_do():
    widget = mt.CouplingEditor(*[1e9 + np.array([0, 3e-5, 1e-5])] * 2)
    zoom(widget, 0, [0.5, 0.5, 0.50001, 0.50001])
    assert marks(widget)["panels"][0]["viewport"] == [0, 0, 1, 1]


def test_a_narrow_page_gets_a_narrow_figure_with_its_text_inside():
    widget = image_widget()
    request(widget, "resize", width=600)
    assert widget.figure.bbox.width <= 600
    used = widget.figure.get_tightbbox()
    assert min(used.min) >= 0 and (used.max <= widget.figure.get_size_inches()).all()


@pytest.mark.parametrize("value", [3, (2, 0), (0, 99), ("0", 1), ([0], 1), (0, "nobody")])
def test_a_bad_selection_is_refused(value):
    with pytest.raises(mt.MtkitError):
        mt.CouplingEditor(awkward_tree(), awkward_tree()).selected = value


def test_the_saved_copy_keeps_labels_inside_its_data():
    tree = mt.MergeTree([2, 2, -1], [0, 1, 3], ["</script><b>", '"<!--'])
    InteractiveShell.instance()
    try:
        with capture_output() as captured:
            mt.CouplingWidget(tree, tree, names=('"><i>', "b"))._ipython_display_()
    finally:
        InteractiveShell.clear_instance()
    live, still = (output.data for output in captured.outputs)
    assert "application/vnd.jupyter.widget-view+json" in live and "image/png" in still
    assert still["text/html"].count("</script>") == 2
    assert not any(tag in still["text/html"] for tag in ("<b>", "<i>", "<!--"))


def test_a_box_is_followed_by_copies_only_if_it_holds_widgets_of_ours():
    shell = InteractiveShell.instance()
    try:
        inner = ipywidgets.HBox([mt.PruningWidget([0, 2, 1]), mt.PruningWidget([0, 3, 1])])
        for children, copies in (([ipywidgets.Label(), inner], 2), ([ipywidgets.Label()], 0)):
            with capture_output() as captured:
                display(ipywidgets.Tab(children))
            live, *stills = (output.data for output in captured.outputs)
            assert "application/vnd.jupyter.widget-view+json" in live
            assert ["image/png" in still for still in stills] == [True] * copies
    finally:
        shell.clear_instance()


def test_a_zoom_sends_only_the_axes_that_it_changes():
    widget = image_widget()
    widget.selected, changed = None, []
    widget._picture.view.observe(lambda change: changed.append(change["name"]), traitlets.All)
    zoom(widget, 1, [0.2, 0.2, 0.7, 0.7])
    assert {name for name in changed if name.startswith(("layer", "table"))} == {"layer_1"}


def test_progress_goes_to_a_listener_and_ends_empty(capsys):
    lines = []
    with reported_to(lines.append):
        progress_bar(desc="halfway", bar_format="{desc}").close()
    assert (lines[0], lines[-1], capsys.readouterr().err) == ("halfway", "", "")


def test_the_answer_to_one_view_does_not_replace_that_to_another():
    widget = mt.PruningWidget(mt.from_array(IMAGE))
    for sender, serial in [("wide", 1), ("wide", 2), ("narrow", 1)]:
        request(widget, "resize", sender, serial, width=520)
    assert widget._picture.view.served == {"wide": 2, "narrow": 1}


def test_the_figure_can_be_assigned():
    widget, figure = mt.PruningWidget([0, 2, 1]), Figure()
    widget.figure = figure
    assert widget.figure is figure
