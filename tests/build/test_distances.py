import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.cluster.hierarchy import cophenet, is_monotonic, is_valid_linkage, linkage
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics import pairwise_distances

import mtkit as mt
from tests.build.checks import assert_single_linkage, assert_tree_of_graph, gudhi_diagram, rows
from tests.optional import optional
from tests.strategies import rngs

gudhi = optional("gudhi")


def random_distances(rng, count):
    return rng.integers(0, rng.choice([8, 10_000]), count * (count - 1) // 2) / 8


@given(rngs, st.integers(2, 15))
def test_distances_give_single_linkage_and_gudhis_diagram(rng, count):
    condensed = random_distances(rng, count)
    tree = mt.from_distances(condensed)
    assert tree == mt.from_distances(squareform(condensed))
    assert_single_linkage(tree, condensed)
    rips = gudhi.RipsComplex(distance_matrix=squareform(condensed)).create_simplex_tree(1)
    assert rows(tree.diagram()) == gudhi_diagram(rips)


@given(rngs, st.integers(2, 9))
def test_absent_infinite_and_masked_entries_are_no_edges_but_a_stored_zero_is_one(rng, count):
    pairs = np.transpose(np.triu_indices(count, 1))
    pairs = pairs[rng.random(len(pairs)) < 0.4]
    lengths = rng.integers(0, 5, len(pairs)).astype(float)
    dense = np.where(np.eye(count), 0, np.inf)
    dense[*pairs.T] = dense[*pairs.T[::-1]] = lengths
    one_way = sparse.coo_array((lengths, rng.permuted(pairs, axis=1).T), (count, count))
    both_ways = sparse.csr_matrix((dense[dense < np.inf], np.nonzero(dense < np.inf)))
    masked = np.ma.masked_equal(np.nan_to_num(dense, posinf=-1), -1)
    for D in (dense, squareform(dense), masked, one_way, one_way.tocsc(), both_ways):
        assert_tree_of_graph(mt.from_distances(D), np.zeros(count), pairs, lengths)


@given(rngs, st.integers(3, 8))
def test_one_triangle_is_enough(rng, count):
    square = squareform(random_distances(rng, count) + 1)
    listed, below = square.tolist(), np.tri(count, dtype=bool)
    for D in (
        [row[:i] for i, row in enumerate(listed)],
        [row[:i] for i, row in enumerate(listed)][1:],
        [row[: i + 1] for i, row in enumerate(square)],
        [row[i:] for i, row in enumerate(listed)],
        [row[i + 1 :] for i, row in enumerate(listed)],
        np.tril(square),
        np.triu(square),
        np.where(below, square, np.nan),
        np.where(below, np.nan, square),
        np.ma.array(square, mask=below),
    ):
        assert mt.from_distances(D) == mt.from_distances(square)


def test_rounding_is_not_asymmetry():
    X = np.random.default_rng(0).normal(size=(300, 9))
    for D in (pairwise_distances(X), pairwise_distances(np.float32(X)), 1 - np.corrcoef(X)):
        assert_single_linkage(mt.from_distances(D), squareform(D, checks=False))
    assert mt.from_distances([[0]], labels=["only"]).labels == ("only",)


@given(rngs, st.integers(2, 15), st.sampled_from(["single", "complete", "average", "ward"]))
def test_linkage_both_ways(rng, count, method):
    Z = linkage(random_distances(rng, count) + 1, method)
    tree = mt.from_linkage(Z)
    assert np.array_equal(tree.meeting_heights(), squareform(cophenet(Z)))
    assert np.array_equal(Z[tree.source[count:] - count, 2], tree.height[count:])
    back = tree.to_linkage()
    assert is_valid_linkage(back)
    assert is_monotonic(back)
    assert np.array_equal(cophenet(back), cophenet(Z))


def test_linkage_without_ties_comes_back_as_it_was():
    X = np.random.default_rng(0).normal(size=(50, 2))
    Z = linkage(X, "single")
    assert np.array_equal(mt.from_linkage(Z).to_linkage(), Z)
    assert np.array_equal(mt.from_points(X).to_linkage(), Z)


def test_linkage_with_duplicates_one_leaf_and_a_forest():
    X = [[0], [4], [0]]
    tree = mt.from_linkage(linkage(X), labels=["a", "b", "c"])
    assert tree.labels == ("a", "b", None)
    assert_single_linkage(tree, pdist(X))
    for tree in (mt.MergeTree([-1], [0]), mt.MergeTree([3, 3, -1, -1], [0, 0, 0, 1])):
        assert rows(mt.from_linkage(tree.to_linkage()).diagram()) == rows(tree.diagram())
    with pytest.raises(mt.InputError, match="leaves at 0"):
        mt.from_array([1, 3, 2]).to_linkage()


@pytest.mark.parametrize(
    ("build", "data", "message"),
    [
        (mt.from_distances, [], "empty"),
        (mt.from_distances, [1, 2], "condensed"),
        (mt.from_distances, [[0, 1, 2], [1, 0, 2]], "from_points"),
        (mt.from_distances, [1, -2, 3], r"D\[1\] is -2.0.*negative"),
        (mt.from_distances, [[0, -1], [-1, 0]], r"D\[0, 1\] is -1.0.*negative"),
        (mt.from_distances, [[0, 1], [2, 0]], r"D\[0, 1\] is 1.0 but D\[1, 0\] is 2.0"),
        (mt.from_distances, [[0, 1e-30], [2e-30, 0]], "not symmetric"),
        (mt.from_distances, [[0, 1, 1e99], [2, 0, 1e99], [1e99, 1e99, 0]], "not symmetric"),
        (mt.from_distances, [[1, 0.5], [0.5, 1]], "similarities"),
        (mt.from_distances, [[0, np.nan], [np.nan, 0]], r"D\[0, 1\] is NaN"),
        (mt.from_distances, [-np.inf], "is -inf"),
        (mt.from_distances, [[0, 1], [np.inf, 0]], "not symmetric"),
        (mt.from_distances, [[1], [2, 3], [4]], "different lengths"),
        (mt.from_distances, sparse.csr_array([[0, 1], [2, 0]]), "stored as 1.0 and as 2.0"),
        (mt.from_distances, sparse.csr_array([[1, 0.5], [0.5, 1]]), "similarities"),
        (mt.from_distances, sparse.csr_array([[0, -1], [0, 0]]), "negative"),
        (mt.from_distances, sparse.csr_array([[0, np.nan], [0, 0]]), "is nan"),
        (mt.from_distances, sparse.csr_array([[0, 1, 2]]), "square"),
        (mt.from_distances, sparse.bsr_array(np.eye(4, k=2), blocksize=(2, 2)), "pad its blocks"),
        (mt.from_linkage, [[0, 1, 1]], "four columns"),
        (mt.from_linkage, [[0, 1, np.nan, 2]], r"Z\[0, 2\] is NaN"),
        (mt.from_linkage, [[1, 2, 1, 2]], "from 0"),
        (mt.from_linkage, [[0, 0.5, 1, 2]], "whole number"),
        (mt.from_linkage, [[0, 1, 1, 2], [0, 2, 2, 2]], "twice"),
        (mt.from_linkage, [[0, 1, 2, 2], [2, 3, 1, 3]], "row 1.*centroid"),
        (mt.from_linkage, [[0, 1, -1, 2]], "rise from 0"),
    ],
)
def test_bad_input(build, data, message):
    with pytest.raises(mt.MtkitError, match=message):
        build(data)
