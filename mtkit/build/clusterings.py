"""Merge trees of hierarchical clusterings: SciPy's, scikit-learn's and HDBSCAN's."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._checks import integer_array, position, real_array, require_finite
from ..errors import InputError
from ..tree import MergeTree
from ..tree.description import Description
from ..tree.domain import Domain, private
from .core import by_id, item_labels

_MUST_RISE = "heights must rise from 0, so use a method other than 'centroid' and 'median'"


def from_linkage(Z: Any, *, labels: Iterable[Any] | None = None) -> MergeTree:
    """Return the dendrogram of a hierarchical clustering as a merge tree.

    Parameters
    ----------
    Z : array_like of shape (n - 1, 4), ClusterNode or fitted model
        As from `scipy.cluster.hierarchy.linkage` or `to_tree`, by any method whose heights never
        fall. Three columns are MATLAB's linkage, or R's ``cbind(merge, height)``.
        Merges at inf make a forest. A model is scikit-learn's `AgglomerativeClustering` or
        `FeatureAgglomeration`, or an `HDBSCAN`, whose heights are mutual reachability distances.
    labels : sequence, optional
        A name for each observation.

    Returns
    -------
    MergeTree
        Heights are the linkage's *distances*, with the leaves at 0. `source` holds SciPy's
        cluster numbers: i for observation i, and n + i for the merge in row i.

    See Also
    --------
    MergeTree.to_linkage : The way back.

    Examples
    --------
    >>> from_linkage([[0, 1, 1.0, 2], [2, 3, 2.5, 3]])
    <MergeTree: 3 leaves, distance 0 to 2.5>
    """
    if _is_cluster_node(Z):
        return _from_cluster_node(Z, labels)
    rows = real_array(_linkage_of(Z) if is_clustering(Z) else Z, "Z")
    if linkage_dialect(rows):
        rows = np.column_stack([_from_zero(rows[:, :2]), rows[:, 2], np.zeros(len(rows))])
    if rows.ndim != 2 or rows.shape[1] != 4:
        raise InputError(
            f"Z has shape {rows.shape}, but a linkage matrix has four columns; pass the output of "
            "scipy.cluster.hierarchy.linkage"
        )
    count = len(rows) + 1
    checked = rows.copy()
    checked[np.isposinf(rows[:, 2]), 2] = 0.0
    require_finite(checked, "Z", "compute the linkage from finite distances")
    children, merges = integer_array(rows[:, :2], "Z"), count + np.arange(count - 1)
    unborn = (children < 0) | (children >= merges[:, None])
    if unborn.any():
        raise InputError(
            f"Z{position(unborn)} is {children[unborn][0]}, which is neither an observation nor "
            f"an earlier merge; number observations from 0, and the merge in row i as {count} + i"
        )
    reused = np.flatnonzero(np.bincount(children.ravel()) > 1)
    if reused.size:
        raise InputError(f"Z merges cluster {reused[0]} twice; each cluster may be used only once")
    height = np.concatenate([np.zeros(count), rows[:, 2]])
    sunk = np.flatnonzero(rows[:, 2] < height[children].max(axis=1))
    if sunk.size:
        i = sunk[0]
        raise InputError(
            f"row {i} of Z merges at {rows[i, 2]}, below a cluster that it joins, at "
            f"{height[children[i]].max()}; {_MUST_RISE}"
        )
    parent = np.full(2 * count - 1, -1)
    parent[children] = merges[:, None]
    names = item_labels(labels, count, "observations")
    return _dendrogram(parent, height, names, None, np.arange(count))


def _dendrogram(parent: Any, height: Any, names: Any, source: Any, home: Any) -> MergeTree:
    """Return a tree whose items are observations, each with its leaf or -1 in `home`."""
    domain = None
    if home is not None:
        domain = Domain(home.shape, mask=private(home < 0) if home.min() < 0 else None)
    data: dict[str, Any] = {"_description": Description("graph"), "_domain": domain, "_home": home}
    return MergeTree(parent, height, names, source=source, unit="distance", **data)


def is_linkage(rows: Any) -> bool:
    """Return whether an array is a linkage matrix: it uses each cluster once, and counts all."""
    if rows.ndim != 2 or rows.shape[1] != 4 or not len(rows) or rows[-1, 3] != len(rows) + 1:
        return False
    return np.array_equal(np.sort(rows[:, :2], axis=None), np.arange(2 * len(rows)))


def linkage_dialect(rows: Any) -> str | None:
    """Return the program whose linkage an array of three columns is, if it is a valid one."""
    if rows.ndim != 2 or rows.shape[1] != 3 or rows.dtype.kind not in "iuf" or not len(rows):
        return None
    if abs(rows[0, 0]) > len(rows) + 1 or rows[0, 0] % 1:
        return None
    children = _from_zero(rows[:, :2])
    if not np.array_equal(np.sort(children, axis=None), np.arange(children.size)):
        return None
    if (children.max(axis=1) > len(rows) + np.arange(len(rows))).any():
        return None
    return "R" if rows[0, 0] < 0 else "MATLAB"


def _from_zero(children: Any) -> Any:
    """Return SciPy's numbers. MATLAB counts from 1; R has -i for a leaf, and i for row i."""
    if (children < 0).any():
        return np.where(children < 0, -children - 1, children + len(children))
    return children - 1


def is_clustering(value: Any) -> bool:
    """Return whether a value is a clustering model, or the hierarchy that one has made."""
    model = hasattr(value, "get_params") and hasattr(value, "fit")
    return model or _is_cluster_node(value) or type(value).__name__ == "SingleLinkageTree"


def _is_cluster_node(value: Any) -> bool:
    return hasattr(value, "get_left") and hasattr(value, "dist")


def _linkage_of(model: Any) -> Any:
    """Return the linkage matrix of a fitted model. Its sizes, which are not used, are left at 0."""
    name = type(model).__name__
    if name == "SingleLinkageTree":
        return model.to_numpy()
    if hasattr(model, "children_"):
        if not hasattr(model, "distances_"):
            raise InputError(f"this {name} kept no distances; fit it with compute_distances=True")
        if len(model.children_) < model.n_leaves_ - 1:
            raise InputError(f"this {name} stopped early; fit it with compute_full_tree=True")
        return np.column_stack([model.children_, model.distances_, 0 * model.distances_])
    # scikit-learn's HDBSCAN has its hierarchy only under this private name.
    if (rows := getattr(model, "_single_linkage_tree_", None)) is not None:
        if model.labels_.min() < -1:
            raise InputError(
                f"this {name} was fitted to rows with NaN or inf; drop them, and refit"
            )
        return np.column_stack([rows[field] for field in rows.dtype.names])
    if getattr(model, "_single_linkage_tree", None) is not None:
        return model.single_linkage_tree_.to_numpy()
    raise InputError(
        f"this {name} holds no hierarchy; pass an AgglomerativeClustering or an HDBSCAN, after "
        "calling its fit"
    )


def _from_cluster_node(root: Any, labels: Any) -> MergeTree:
    """Return the tree at and below a `ClusterNode`, which may hold only some observations."""
    nodes, above = [root], [-1]
    for k, node in enumerate(nodes):
        if not node.is_leaf():
            nodes += node.get_left(), node.get_right()
            above += k, k
    ids = np.array([node.get_id() for node in nodes])
    order = np.argsort(ids, kind="stable")
    parent = np.append(np.argsort(order), -1)[np.array(above)[order]]
    height = np.array([node.dist for node in nodes], float)[order]
    if (height[parent] < height)[parent >= 0].any():
        raise InputError(f"a cluster merges below one that it joins; {_MUST_RISE}")
    names = item_labels(labels, (len(nodes) + 1) // 2, "observations")
    leaves = np.flatnonzero([nodes[k].is_leaf() for k in order])
    return _dendrogram(parent, height, names, ids[order], by_id(leaves, ids[order][leaves], -1))
