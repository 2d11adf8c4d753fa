import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform
from sklearn import cluster
from sklearn.neighbors import kneighbors_graph

import mtkit as mt
from tests.optional import optional

hdbscan = optional("hdbscan")

X = np.random.default_rng(0).normal(size=(150, 3))


@pytest.mark.parametrize("method", ["single", "average", "ward"])
def test_a_fitted_model_and_a_cluster_node_give_scipys_heights(method):
    Z = hierarchy.linkage(X, method)
    model = cluster.AgglomerativeClustering(linkage=method, compute_distances=True).fit(X)
    expected = squareform(hierarchy.cophenet(Z))
    np.testing.assert_allclose(mt.from_linkage(model).meeting_heights(), expected)
    assert mt.from_linkage(hierarchy.to_tree(Z)) == mt.from_linkage(Z)


def test_a_branch_of_cluster_nodes_and_a_deep_one():
    Z = hierarchy.linkage(X, "average")
    branch = hierarchy.to_tree(Z).get_right()
    tree, members = mt.from_linkage(branch), sorted(branch.pre_order())
    assert tree.source[: tree.n_leaves].tolist() == members
    expected = squareform(hierarchy.cophenet(Z))[np.ix_(members, members)]
    assert np.array_equal(tree.meeting_heights(), expected)
    deep = mt.from_points(np.arange(3000.0)[:, None] ** 2).to_linkage()
    assert mt.from_linkage(hierarchy.to_tree(deep)) == mt.from_linkage(deep)


def test_hdbscan_gives_single_linkage_of_mutual_reachability():
    distances = squareform(pdist(X))
    core = np.sort(distances)[:, 4]
    reachability = squareform(np.maximum(distances, np.maximum.outer(core, core)), checks=False)
    expected = squareform(hierarchy.cophenet(hierarchy.linkage(reachability)))
    # scikit-learn counts a point among its own neighbours, and the hdbscan package does not.
    theirs = hdbscan.HDBSCAN(min_samples=4, approx_min_span_tree=False).fit(X)
    for model in (
        cluster.HDBSCAN(min_samples=5, copy=True).fit(X),
        theirs,
        theirs.single_linkage_tree_,
    ):
        np.testing.assert_allclose(mt.from_linkage(model).meeting_heights(), expected)


def test_models_without_a_whole_hierarchy():
    partial = {"connectivity": kneighbors_graph(X, 9), "compute_full_tree": False}
    for model, message in [
        (cluster.AgglomerativeClustering(), "calling its fit"),
        (cluster.KMeans(2).fit(X), "holds no hierarchy"),
        (cluster.AgglomerativeClustering().fit(X), "compute_distances=True"),
        (cluster.AgglomerativeClustering(9, compute_distances=True, **partial).fit(X), "full_tree"),
        (cluster.HDBSCAN(copy=True).fit(np.vstack([X, [np.nan] * 3])), "NaN"),
        (hierarchy.to_tree(np.array([[0, 1, 2.0, 2], [2, 3, 1, 3]])), "centroid"),
    ]:
        with pytest.raises(mt.InputError, match=message):
            mt.from_linkage(model)
