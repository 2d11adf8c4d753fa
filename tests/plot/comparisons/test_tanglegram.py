import numpy as np
from matplotlib.figure import Figure
from scipy.cluster.hierarchy import linkage

import mtkit as mt
from tests.plot.pictures import AWKWARD, texts


def names_from_the_top(ax):
    return [text.get_text() for text in sorted(ax.texts, key=lambda text: text.get_position()[1])]


def test_equal_trees_have_no_crossings_and_names_stay_text():
    rng, names = np.random.default_rng(0), np.array([*AWKWARD, *"abcdefghij"])
    points = rng.normal(size=(15, 2))
    trees = [
        mt.from_linkage(linkage(points[order], "average"), labels=names[order].tolist())
        for order in (np.arange(15), rng.permutation(15))
    ]
    left, right = mt.plot_match(mt.match(*trees, labels="names"), Figure((9, 5)).subplots(1, 2))
    assert names_from_the_top(left) == names_from_the_top(right)
    assert set(names) <= set(texts(left))


def test_the_item_that_changed_clusters_is_marked():
    before = np.array([[0], [1], [2.2], [3.5], [20], [21], [22.2], [23.5]])
    after = before.copy()
    after[3] = 18
    trees = [mt.from_points(x, labels=list("abcdefgh")) for x in (before, after)]
    left, _ = mt.plot_match(mt.match(*trees, labels="names"), Figure((9, 5)).subplots(1, 2))
    colours = {text.get_text(): text.get_color() for text in left.texts}
    assert [name for name in colours if colours[name] != colours["a"]] == ["d"]
