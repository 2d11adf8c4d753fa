"""Every public function that takes trees takes data too, and treats it as its trees."""

import inspect

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import mtkit as mt
from tests.reading import silently

IMAGES = np.random.default_rng(0).integers(0, 50, (3, 4, 5))
OPTIONS = {"kind": "image", "superlevel": True, "diagonals": True}
TREES = [mt.from_array(image, superlevel=True, diagonals=True) for image in IMAGES]


def axes(count=1):
    return Figure().subplots(1, count)


def tree_of(picture):
    ax = np.ravel(picture)[0]
    return ax.get_title(), [line.get_xydata().tobytes() for line in ax.lines]


TRACKS = mt.track(TREES, 2)
OF_ONE = {
    "prune": lambda x, **o: mt.prune(x, 5, **o),
    "simplify": lambda x, **o: mt.simplify(x, 5, **o).tolist(),
    "to_newick": mt.to_newick,
    "to_networkx": lambda x, **o: mt.from_networkx(mt.to_networkx(x, **o)),
    "plot_tree": lambda x, **o: tree_of(mt.plot_tree(x, axes(), **o)),
    "plot_diagram": lambda x, **o: tree_of(mt.plot_diagram(x, axes(), **o)),
    "plot_regions": lambda x, **o: tree_of(mt.plot_regions(x, axes(), **o)),
    "plot_pruning": lambda x, **o: tree_of(mt.plot_pruning(x, 5, ax=axes(), **o)),
    "PruningWidget": lambda x, **o: mt.PruningWidget(x, 5, **o).pruned,
    "FiltrationWidget": lambda x, **o: mt.FiltrationWidget(x, **o).tree,
}
OF_TWO = {
    "distance": lambda *x, **o: mt.distance(*x, **o).upper,
    "within": lambda *x, **o: [mt.within(*x, epsilon, **o) for epsilon in range(20)],
    "bounds": lambda *x, **o: mt.bounds(*x, **o).upper,
    "estimate": mt.estimate,
    "bounds_model": lambda *x, **o: mt.bounds_model(*x, **o).num_rows,
    "bottleneck": mt.bottleneck,
    "wasserstein": mt.wasserstein,
    "total_distance": lambda *x, **o: mt.total_distance(*x, **o).upper,
    "labelled_distance": mt.labelled_distance,
    "interpolate": lambda *x, **o: mt.interpolate(*x, 0.5, **o),
    "match": lambda *x, **o: [mt.match(*x, near=d, **o).pairs.tolist() for d in (None, 2)],
    "changes": lambda *x, **o: str(mt.changes(*x, **o)),
    "plot_changes": lambda *x, **o: tree_of(mt.plot_changes(*x, axes=axes(2), **o)),
    "ChangesWidget": lambda *x, **o: str(mt.ChangesWidget(*x, **o).changes),
    "plot_match": lambda *x, **o: tree_of(mt.plot_match(*x, axes=axes(2), **o)),
    "plot_coupling": lambda *x, **o: tree_of(mt.plot_coupling(*x, ax=axes(), **o)),
    "plot_interleaving": lambda *x, **o: tree_of(mt.plot_interleaving(*x, ax=axes(), **o)),
    "CouplingWidget": lambda *x, **o: mt.CouplingWidget(*x, **o).upper,
    "CouplingEditor": lambda *x, **o: repr(mt.CouplingEditor(*x, **o)),
}
OF_MANY = {
    "pairwise": lambda x, **o: [mt.pairwise(x, y, **o).to_frame().to_dict() for y in (None, x)],
    "nearest": lambda x, **o: mt.nearest(x[1], x, 2, **o).distances.tolist(),
    "centre": lambda x, **o: mt.centre(x, **o).upper,
    "track": lambda x, **o: mt.track(x, 2, **o).to_dict(),
    "plot_tracks": lambda x, **o: tree_of(mt.plot_tracks(TRACKS, x, axes(), **o)),
    "TrackWidget": lambda x, **o: repr(mt.TrackWidget(TRACKS, x, **o)),
}


def test_no_function_that_takes_trees_is_missing_here():
    def takes_trees(name):
        arguments = inspect.signature(getattr(mt, name)).parameters
        return bool({"tree", "trees", "second"} & set(arguments))

    functions = {getattr(mt, name).__name__ for name in dir(mt) if callable(getattr(mt, name))}
    # These classes take ids of vertices, which mean nothing until there is a tree.
    by_ids = {"Changes", "Coupling", "CouplingSide", "Match", "Pruning", "Reason", "Result"}
    by_ids |= {"Interval", "TotalResult"}
    errors = {name for name in functions if name.endswith(("Error", "Warning"))}
    assert set(filter(takes_trees, functions - by_ids - errors)) <= {*OF_ONE, *OF_TWO, *OF_MANY}


@pytest.mark.parametrize("name", OF_ONE)
def test_one_input(name):
    assert OF_ONE[name](IMAGES[0], **OPTIONS) == OF_ONE[name](TREES[0])


@pytest.mark.parametrize("name", OF_TWO)
def test_two_inputs_of_which_one_may_be_a_tree(name):
    wanted = OF_TWO[name](*TREES[:2])
    assert OF_TWO[name](*IMAGES[:2], **OPTIONS) == wanted
    assert OF_TWO[name](TREES[0], IMAGES[1], **OPTIONS) == wanted


@pytest.mark.parametrize("given", [IMAGES, list(IMAGES), IMAGES.tolist()], ids=type)
@pytest.mark.parametrize("name", OF_MANY)
def test_many_inputs(name, given):
    assert OF_MANY[name](given, **OPTIONS) == OF_MANY[name](TREES)


@given(st.lists(st.lists(st.integers(0, 9), min_size=1, max_size=4), min_size=1, max_size=4))
def test_a_list_of_lists_is_several_signals_even_if_they_are_equally_long(signals):
    wanted = mt.pairwise([mt.from_array(signal) for signal in signals])
    assert mt.pairwise(signals).to_frame().equals(wanted.to_frame())
    assert mt.pairwise(iter(signals)).upper.tolist() == wanted.upper.tolist()


def test_collections_keep_the_names_that_they_were_given(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    signals = {"a": [0, 5, 1], "b": [0, 7, 1]}
    for name, signal in signals.items():
        np.save(name, signal)
    dated = xr.DataArray(IMAGES, {"time": pd.date_range("2021", periods=3)}, ("time", "y", "x"))
    for value, options, names in [
        (signals, {}, ("a", "b")),
        (pd.Series(signals), {}, ("a", "b")),
        (pd.DataFrame(signals), {"each": "column"}, ("a", "b")),
        ("*.npy", {}, ("a.npy", "b.npy")),
        (["b.npy", "a.npy"], {}, ("b.npy", "a.npy")),
        (dated, {}, ("2021-01-01", "2021-01-02", "2021-01-03")),
    ]:
        assert silently(mt.pairwise, value, **options).row_names == names
    assert "b.npy" in str(mt.distance("a.npy", "b.npy").reason)


def test_options_that_prune_apply_to_trees_too():
    result = mt.distance(*TREES[:2], leaves=1)
    assert result.first.n_leaves == result.second.n_leaves == 1
    assert mt.nearest(TREES[0], TREES, leaves=1).results[0].first.n_leaves == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mt.distance(*IMAGES[:2]), "first input.*several things.*kind='grid'"),
        (lambda: mt.distance(*TREES[:2], timelimit=3), "'timelimit' is not an option"),
        (lambda: mt.distance(*TREES[:2], cech=True), "applies to points"),
        (lambda: mt.distance(TREES[0], [0, 1]), "superlevel=True"),
        (lambda: mt.distance(IMAGES, IMAGES, kind="image"), "an image has 2 axes"),
        (lambda: mt.pairwise(IMAGES), "one input.*each="),
        (lambda: mt.pairwise(IMAGES[0]), "several things.*each='row'"),
        (lambda: mt.pairwise([]), "empty"),
        (lambda: mt.pairwise(None), "of type NoneType"),
        (lambda: mt.match(mt.distance(*TREES[:2]), kind="image"), "no argument for a Result"),
        (lambda: mt.plot_match(mt.distance(*TREES[:2]), nmes="ab"), "'nmes' is no argument"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(mt.MtkitError, match=message):
        call()


def test_editors_find_every_public_name_without_running_anything():
    import jedi

    project = jedi.Project(mt.__path__[0] + "/..")
    found = {one.name for one in jedi.Script("import mtkit\nmtkit.", project=project).complete()}
    assert set(dir(mt)) <= found
    (call,) = jedi.Script("import mtkit\nmtkit.track(", project=project).get_signatures()
    assert "near" in [parameter.name for parameter in call.params]
