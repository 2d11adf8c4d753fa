"""Tying a tree that has lost its data, as a loaded one has, to that data again."""

import contextlib
import itertools
import os
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._checks import is_sparse, real_array, with_mask
from ..build import from_array, from_distances, from_linkage, from_mesh, from_points
from ..errors import InputError, MtkitError, ReadingWarning
from ..tree import MergeTree
from .api import as_tree

_MOST_GUESSED_AXES = 3


def with_data(tree: MergeTree, data: Any) -> MergeTree:
    """Return an equal tree that holds the data, which must be what it was built from.

    The tree is built again, in each way that a file does not record, until the given one is
    found to be that tree or a part of it.
    """
    failure: MtkitError | None = None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadingWarning)
        try:
            for whole in _rebuilt(tree, data):
                # A mask may change regions and sizes, and yet leave the tree as it is.
                if tree._n_masked not in (0, whole._n_masked):
                    counts = f"{whole._n_masked:,} of its items, and not {tree._n_masked:,}"
                    raise InputError(f"it leaves out {counts}")
                if (tied := _as_part(tree, whole)) is not None:
                    return tied
        except MtkitError as error:
            failure = error
    cause = f"cannot be the tree's ({failure})" if failure else "gives another tree"
    raise InputError(
        f"the data {cause}; pass the data that the tree was built from or, if that took options "
        "such as a mask or a metric, the tree built again, as in data=from_array(a, mask=mask)"
    ) from failure


def _rebuilt(tree: MergeTree, data: Any) -> Iterator[MergeTree]:
    """Yield the trees that the data may have given, the likeliest first."""
    if isinstance(data, MergeTree):
        yield data
    elif tree.shape is not None:
        yield from _of_grid(tree, tree.shape, data)
    elif isinstance(data, tuple) and len(data) in (2, 3) and tree.unit == "value":
        yield from_mesh(*data, superlevel=tree.superlevel, mask=_gaps(data[1]))
    elif _is_array(data) and tree.unit in ("distance", "radius"):
        yield from _of_cloud(tree, data)
    elif tree.unit in ("distance", "radius") and not hasattr(data, "get_skeleton"):
        yield as_tree(data, cech=tree.unit == "radius")
    else:
        yield as_tree(data, superlevel=tree.superlevel, missing="mask")


def _of_cloud(tree: MergeTree, data: Any) -> Iterator[MergeTree]:
    if is_sparse(data) or (array := np.asarray(with_mask(data, "data"))).ndim != 2:
        yield from_distances(data)
        return
    # Any table could be points, so what has the marks of something else is tried as that first.
    rows, columns = array.shape
    if columns == 4 and np.array_equal(array[-1:, 3], [rows + 1]):
        with contextlib.suppress(MtkitError):
            yield from_linkage(data)
    if rows == columns and tree.unit == "distance":
        with contextlib.suppress(MtkitError):
            yield from_distances(data)
    yield from_points(data, "cech" if tree.unit == "radius" else "rips")


def _of_grid(tree: MergeTree, shape: tuple[int, ...], data: Any) -> Iterator[MergeTree]:
    if _is_array(data) and (given := with_mask(data, "data").shape) != shape:
        raise InputError(f"it has shape {given}, and not {shape}")
    seams: Any = [tree._periodic or False]
    if not tree._periodic and len(shape) <= _MOST_GUESSED_AXES:
        # Earlier releases did not save which axes are periodic.
        seams = itertools.product((False, True), repeat=len(shape))
    for periodic, diagonals in itertools.product(seams, (False, True)[: 1 + (len(shape) > 1)]):
        if _is_array(data):
            yield from_array(data, tree.superlevel, diagonals, _gaps(data), periodic=periodic)
        elif hasattr(data, "all_cells"):
            yield as_tree(data)
            return
        else:
            yield as_tree(
                data,
                kind="grid" if len(shape) > 1 else "signal",
                superlevel=tree.superlevel,
                diagonals=diagonals,
                periodic=periodic,
                missing="mask",
            )


def _is_array(data: Any) -> bool:
    if isinstance(data, str | os.PathLike) or hasattr(type(data), "columns"):
        return False
    plain = isinstance(data, list | tuple) or hasattr(data, "__array__") or is_sparse(data)
    return plain and not hasattr(type(data), "data_vars")


def _gaps(values: Any) -> Any:
    return ~np.isfinite(real_array(values, "data"))


def _as_part(tree: MergeTree, whole: MergeTree) -> MergeTree | None:
    """Return the tree with the data of another, if it is that tree, pruned or below a vertex."""
    if whole._domain is None or (whole.superlevel, whole.shape) != (tree.superlevel, tree.shape):
        return None
    leaves = np.flatnonzero(np.isin(whole.source[: whole.n_leaves], tree.source[: tree.n_leaves]))
    if len(leaves) != tree.n_leaves:
        return None
    part, vertices = whole._spanned_by(leaves)
    names = ("parent", "height", "source")
    if not all(np.array_equal(getattr(part, name), getattr(tree, name)) for name in names):
        return None
    # Pruning removes only the shortest branches, so a longer one that is missing means a subtree.
    removed = np.delete(whole.persistence, leaves).max(initial=0.0)
    if removed > whole.persistence[leaves].min() or removed == np.inf:
        part = whole._spanned_by(leaves, below=int(vertices[-1]))[0]
    return part._renamed(tree.labels, tree.unit)
