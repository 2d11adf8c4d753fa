import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster import hierarchy
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist, pdist

import mtkit as mt


def grid_case(rng):
    shape = tuple(rng.integers(1, 6, rng.integers(1, 4)).tolist())
    a = rng.integers(0, rng.choice([3, 9, 200]), shape).astype(rng.choice([np.uint8, float]))
    mask = rng.random(shape) < rng.choice([0, 0.3])
    mask.flat[0] = False
    superlevel, diagonals, *periodic = (rng.random(2 + len(shape)) < 0.4).tolist()
    at = np.indices(shape).reshape(len(shape), -1).T
    gap = np.abs(at[:, None] - at)
    gap = np.where(periodic, np.minimum(gap, shape - gap), gap)
    touch = (gap.max(axis=2) if diagonals else gap.sum(axis=2)) <= 1
    height = np.where(mask, np.inf, a * (-1.0) ** superlevel).ravel()
    level = np.where(touch, np.maximum.outer(height, height), np.inf)
    tree = mt.from_array(a, superlevel, diagonals, mask, periodic=periodic)
    return tree, height, level, np.ma.array(a, mask=mask)


def cloud_case(rng):
    X = rng.integers(0, 7, (rng.integers(1, 25), 2)).astype(float) + np.array([0.5, 0])
    return mt.from_points(X), np.zeros(len(X)), cdist(X, X), X


def mesh_case(rng):
    cells = rng.permutation(np.r_[np.arange(18), rng.integers(0, 18, 18)]).reshape(-1, 3)
    values, points = rng.integers(0, 8, 18).astype(float), rng.random((18, 3))
    touch = np.eye(18, dtype=bool)
    for cell in cells:
        touch[np.ix_(cell, cell)] = True
    level = np.where(touch, np.maximum.outer(values, values), np.inf)
    return mt.from_mesh(cells, values, points), values, level, (cells, values, points)


def by_definition(tree, height, level, ceiling=np.inf):
    """Regions and sizes from the components of the graph at each level."""
    sources = tree.source[: tree.n_leaves]
    regions, sizes = np.full(len(height), -1), np.zeros(tree.n_leaves, int)
    for t in np.unique(level[level < ceiling]):
        part = connected_components(level <= t)[1]
        for leaf in np.argsort(tree.height[: tree.n_leaves], kind="stable"):
            inside = (part == part[sources[leaf]]) & (height <= t)
            regions[inside & (regions < 0)] = leaf
            if t < tree.diagram()[leaf, 1]:
                sizes[leaf] = inside.sum()
    return regions, sizes


@settings(max_examples=120, deadline=None, derandomize=True)
@given(st.integers(0, 2**32), st.sampled_from([grid_case, grid_case, cloud_case, mesh_case]))
def test_regions_and_sizes_follow_the_components(seed, case):
    rng = np.random.default_rng(seed)
    tree, height, level, _ = case(rng)
    ceiling = np.inf
    for _ in range(3):
        regions, sizes = by_definition(tree, height, level, ceiling)
        assert tree.regions().ravel().tolist() == regions.tolist()
        assert tree.sizes.tolist() == sizes.tolist()
        if rng.random() < 0.6:
            tree = mt.prune(tree, leaves=int(rng.integers(tree.n_components, tree.n_leaves + 1)))
        else:
            v = int(rng.integers(tree.n_vertices))
            ceiling = ceiling if v == tree.root else tree.height[tree.parent[v]]
            tree = tree.subtree(v)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, 2**32), st.sampled_from([grid_case, cloud_case, mesh_case]))
def test_a_loaded_tree_takes_its_data(tmp_path_factory, seed, case):
    rng = np.random.default_rng(seed)
    tree, _, _, data = case(rng)
    path = tmp_path_factory.getbasetemp() / "tree.json"
    mt.save(tree, path)
    loaded = mt.load(path)
    assert loaded == tree and loaded.description == tree.description
    assert np.array_equal(loaded.sizes, None if tree.description.kind == "points" else tree.sizes)
    assert np.array_equal(loaded.regions(data=data), tree.regions())
    assert np.array_equal(loaded.regions(data=tree), tree.regions())
    # Parts get their sizes from the counts that were saved, with no data.
    for part in (lambda t: mt.prune(t, 1), lambda t: t.subtree(t.n_vertices // 2)):
        assert part(loaded).to_frame()["size"].equals(part(tree).to_frame()["size"])


@pytest.mark.parametrize(
    "options", [{}, {"diagonals": True}, {"periodic": [1], "superlevel": True}]
)
def test_parts_of_a_loaded_tree_take_the_data(options, tmp_path):
    a = np.random.default_rng(0).random((20, 30))
    whole = mt.from_array(a, **options)
    np.save(tmp_path / "a.npy", a)
    for tree in (whole, mt.prune(whole, leaves=7), whole.subtree(whole.n_leaves + 30)):
        # The constructor forgets which axes are periodic, as the files of earlier releases do.
        bare = mt.MergeTree(tree.parent, tree.height, source=tree.source, **tree._options())
        assert np.array_equal(bare.position, tree.position)
        for data in (a, tmp_path / "a.npy"):
            assert np.array_equal(bare.regions(data=data), tree.regions())


def test_missing_and_wrong_data_are_named():
    a = np.random.default_rng(0).random((6, 7))
    bare = pickle.loads(pickle.dumps(mt.from_array(a)))
    with pytest.raises(mt.InputError, match=r"does not hold its data.*data="):
        bare.regions()
    with pytest.raises(mt.InputError, match="gives another tree"):
        bare.regions(data=a[::-1])
    with pytest.raises(mt.InputError, match=r"shape \(7, 6\), and not \(6, 7\)"):
        bare.regions(data=a.T)
    for junk in (3, "no such file", {"a": 1}, bare):
        with pytest.raises(mt.InputError, match="pass the data that the tree was built from"):
            bare.regions(data=junk)


def test_later_changes_to_the_data_do_not_reach_the_tree():
    a, mask = np.array([3.0, 1, 4, 0, 2, 9]), np.array([0, 0, 0, 0, 0, 1], bool)
    X = np.array([[0.0, 0], [1, 0], [5, 5]])
    signal, cloud = mt.from_array(np.ma.array(a, mask=mask)), mt.from_points(X)
    a[:], mask[:], X[:] = 7, True, 0
    assert signal.regions().tolist() == [0, 0, 1, 1, 1, -1]
    assert cloud.position[:3].tolist() == [[0, 0], [1, 0], [5, 5]]
    signal.regions()[:] = 0
    assert signal.regions()[-1] == -1
    assert not (signal.position.flags.writeable or signal.sizes.flags.writeable)


def test_the_data_stays_narrow_and_does_not_travel():
    image = np.random.default_rng(0).integers(0, 255, (100, 100), np.uint8)
    for tree in (mt.from_array(image), mt.as_tree(image, kind="grid")):
        assert tree.domain.nbytes == image.nbytes
        small = mt.prune(tree, leaves=5)
        assert small.sizes.max() == image.size
        assert len(pickle.dumps(small)) < 1500
        assert copy.deepcopy(small).sizes is not None


def test_the_regions_of_a_pruned_linkage_are_scipys_clusters():
    X = np.random.default_rng(1).random((40, 3))
    Z = hierarchy.linkage(X)
    theirs = hierarchy.fcluster(Z, 4, "maxclust")
    trees = mt.from_linkage(Z), mt.from_linkage(hierarchy.to_tree(Z)), mt.from_distances(pdist(X))
    for tree, data in zip(trees, (Z, Z, pdist(X)), strict=True):
        pruned = mt.prune(tree, leaves=4)
        ours = pruned.regions()
        assert np.array_equal(ours[:, None] == ours, theirs[:, None] == theirs)
        assert pruned.position is None
        assert np.array_equal(pickle.loads(pickle.dumps(pruned)).regions(data=data), ours)


def test_graphs_and_simplex_trees_have_regions():
    gudhi = pytest.importorskip("gudhi")
    graph = mt.from_graph([(0, 1), (1, 2), (2, 3)], [0, 5, 2, 3], edge_values=[5, 6, 3])
    assert graph.regions().tolist() == [0, 0, 1, 1] and graph.sizes.tolist() == [4, 2]
    complex_ = gudhi.SimplexTree()
    for simplex, value in (([1], 0), ([4], 1), ([1, 2], 3), ([2, 4], 3)):
        complex_.insert(simplex, value)
    assert mt.from_simplex_tree(complex_).regions().tolist() == [-1, 0, 0, -1, 1]


def test_the_root_of_a_forest_lies_nowhere():
    assert mt.from_array([1, 0, 2], mask=[0, 1, 0]).position.tolist() == [[0], [2], [-1]]
    forest = mt.from_mesh([[0, 1], [2, 3]], [0, 1, 2, 3], np.eye(4))
    assert np.isnan(forest.position[-1]).all() and forest.sizes.tolist() == [2, 2]


def test_data_without_its_mask_is_refused_even_if_it_gives_the_same_tree(tmp_path):
    values, mask = np.array([0, 5, 1, 6, 7.0]), np.arange(5) == 4
    mt.save(mt.from_array(values, mask=mask), tmp_path / "tree.json")
    loaded = mt.load(tmp_path / "tree.json")
    assert loaded == mt.from_array(values)
    for tree in (loaded, mt.prune(loaded, leaves=1)):
        with pytest.raises(mt.InputError, match="leaves out 0 of its items, and not 1"):
            tree.regions(data=values)
    assert loaded.regions(data=np.ma.array(values, mask=mask)).tolist() == [0, 0, 1, 0, -1]


def test_distances_and_linkages_are_not_taken_for_points():
    apart = np.array([[0, 1, np.inf], [1, 0, np.inf], [np.inf, np.inf, 0]])
    forest = pickle.loads(pickle.dumps(mt.from_distances(apart)))
    assert forest.regions(data=apart).tolist() == [0, 1, 2]
    linkage = np.array([[0, 1, 1.0, 2], [2, 3, 4, 3]])
    single = pickle.loads(pickle.dumps(mt.prune(mt.from_linkage(linkage), leaves=1)))
    assert single.regions(data=linkage).tolist() == [0, 0, 0]
