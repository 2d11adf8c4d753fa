"""Checks of a built tree against GUDHI and SciPy."""

import numpy as np
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import squareform

from tests.optional import optional

gudhi = optional("gudhi")


def rows(diagram):
    return sorted(map(tuple, np.asarray(diagram).tolist()))


def gudhi_diagram(complex_):
    if isinstance(complex_, gudhi.SimplexTree):
        complex_ = complex_.copy()
        complex_.compute_persistence(persistence_dim_max=True)
    else:
        complex_.compute_persistence()
    return rows(complex_.persistence_intervals_in_dimension(0))


def simplex_tree(values, edges, edge_values):
    st = gudhi.SimplexTree()
    for v, value in enumerate(values):
        st.insert([v], value)
    for edge, value in zip(edges, edge_values, strict=True):
        st.insert(list(edge), value)
    return st


def assert_single_linkage(tree, condensed, rtol=0.0):
    """Every two points must meet at the height that SciPy gives."""
    expected = squareform(cophenet(linkage(condensed, "single")))
    np.testing.assert_allclose(tree.meeting_heights(tree.membership.home), expected, rtol=rtol)


def assert_tree_of_graph(tree, values, edges, edge_values):
    """Every two items must meet at the least level at which a path joins them."""
    level = np.full((len(values), len(values)), np.inf)
    np.fill_diagonal(level, values)
    for (u, v), value in zip(edges, edge_values, strict=True):
        level[u, v] = level[v, u] = min(level[u, v], value)
    for k in range(len(values)):
        level = np.minimum(level, np.maximum(level[:, k, None], level[k]))
    present = np.flatnonzero(np.isfinite(values))
    assert np.array_equal(np.flatnonzero(tree.membership.home >= 0), present)
    entered = np.maximum.outer(values[present], values[present])
    met = np.maximum(tree.meeting_heights(tree.membership.home[present]), entered)
    assert np.array_equal(met, level[np.ix_(present, present)])
    leaves = np.arange(tree.n_leaves)
    assert np.array_equal(tree.membership.home[tree.source[leaves]], leaves)
    assert np.array_equal(values[tree.source[leaves]], tree.height[leaves])
