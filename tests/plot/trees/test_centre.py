import numpy as np
import pytest
from matplotlib.figure import Figure

import mtkit as mt
from mtkit import centre
from mtkit.plot import render
from mtkit.plot.trees.centre import plot_centre


def drawn(found):
    ax = plot_centre(found, Figure().subplots())
    render.png(ax.figure)
    return ax


def test_bars_span_the_ranges_and_names_stay_text():
    signals = {"$\\bad$": [20, 0, 10], "b": [21, 2, 12], "c": [20, 1, 11, 0, 3]}
    ax = drawn(centre({k: mt.from_array(x, superlevel=True) for k, x in signals.items()}))
    tips = ax.lines[0].get_ydata().reshape(-1, 3)[:, :2]
    assert sorted(np.sort(tips).tolist()) == [[3, 3], [10, 12], [20, 21]]
    assert "“$\\bad$” and “b”" in ax.get_xlabel()
    assert "not in every tree, so shrunk" in [
        text.get_text() for text in ax.get_legend().get_texts()
    ]


@pytest.mark.parametrize("parent", [[-1], [-1, -1]])
def test_trees_of_leaves_alone(parent):
    trees = [mt.MergeTree(parent, np.arange(len(parent)) + shift) for shift in (0, 1)]
    assert drawn(centre(trees)).get_title().endswith("radius 0.5")
    assert drawn(centre(trees[:1])).get_xlabel() == "The trees do not differ."


def test_only_a_centre_is_drawn():
    with pytest.raises(mt.InputTypeError, match="draws a Centre"):
        plot_centre(mt.from_array([0, 1]))
