import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import squareform

import mtkit as mt
from tests.strategies import rngs


def dendrogram(points, names, method="average"):
    return mt.from_linkage(linkage(points, method), labels=list(names))


@given(rngs, st.sampled_from([None, "height"]))
def test_disagreement_is_the_mean_difference_of_cophenetic_distances(rng, scale):
    points, names, order = rng.normal(size=(9, 2)), np.array(list("abcdefghi")), rng.permutation(9)
    first, second = dendrogram(points, names), dendrogram(points[order], names[order], "ward")
    ours, theirs = (squareform(cophenet(linkage(points, how))) for how in ("average", "ward"))
    apart = np.abs(ours / ours.max() - theirs / theirs.max() if scale else ours - theirs)
    found = mt.match(first, second, labels="names", scale=scale)
    table = found.to_frame()
    assert table["name_1"].tolist() == table["name_2"].tolist()
    assert table["disagreement"].is_monotonic_decreasing
    by_name = table.sort_values("name_1")["disagreement"].to_numpy()
    assert by_name == pytest.approx(apart.sum(axis=1) / 8)
    assert found.cost == pytest.approx(apart.max())


def test_ranks_ignore_any_stretching_of_the_heights():
    merges = linkage(np.random.default_rng(0).normal(size=(8, 2)))
    stretched = merges.copy()
    stretched[:, 2] = np.exp(merges[:, 2])
    trees = [mt.from_linkage(z, labels=list("abcdefgh")) for z in (merges, stretched)]
    assert mt.match(*trees, labels="names", scale="rank").cost == 0
    assert mt.match(*trees, labels="names", scale="height").cost > 0


def test_items_in_one_tree_only_are_listed_one_by_one():
    points = [[0], [1], [10], [11], [30]]
    table = mt.match(dendrogram(points, "abxye"), dendrogram(points, "abcde"), labels="names")
    alone = table.to_frame().groupby("status")
    assert sorted(alone.get_group("only first")["name_1"]) == ["x", "y"]
    assert sorted(alone.get_group("only second")["name_2"]) == ["c", "d"]


@pytest.mark.parametrize(
    ("names", "options", "message"),
    [
        ("xyz", {}, "share no name"),
        ("aab", {}, "2 leaves of the second tree are named 'a'"),
        (None, {}, "second tree has no names"),
        ("abc", {"near": 1}, "both choose the pairs"),
        ("abc", {"scale": "log"}, "scale"),
        ("abc", {"labels": None, "scale": "rank"}, "applies only with"),
    ],
)
def test_bad_input(names, options, message):
    trees = (mt.from_distances([1, 2, 3], labels=x and list(x)) for x in ("abc", names))
    with pytest.raises(mt.MtkitError, match=message):
        mt.match(*trees, **{"labels": "names"} | options)
