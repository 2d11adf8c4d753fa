"""Tying a tree that has lost its data, as a loaded one has, to that data again."""

import contextlib
import itertools
import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import is_sparse, real_array, with_mask
from .._files.disk import about
from .._remedies import message_of
from .._warnings import diverted
from ..build import from_array, from_distances, from_linkage, from_mesh, from_points
from ..build.clusterings import is_linkage, linkage_dialect
from ..build.describing import described
from ..errors import InputError, MtkitError, ReadingWarning
from ..tree import MergeTree
from ..tree.description import Description
from ..trimming import trimmed
from .api import as_tree

_MOST_GUESSED_AXES = 3


def with_data(tree: MergeTree, data: Any) -> MergeTree:
    """Return an equal tree that holds the data, which must be what it was built from.

    The tree is built again as its description says, and must be that tree or a part of it. With
    None for the data, it is returned as it is.
    """
    if data is None:
        return tree
    failure: MtkitError | None = None
    with diverted(ReadingWarning):
        try:
            for whole in _rebuilt(tree, data):
                # A mask may change regions and sizes, and yet leave the tree as it is.
                wanted, masked = tree.description.n_masked, whole.description.n_masked
                if wanted not in (0, masked):
                    raise InputError(f"it leaves out {masked:,} of its items, and not {wanted:,}")
                if whole.domain is not None:
                    whole = trimmed(whole, tree.description.min_size, tree.description.floor)
                if (tied := _as_part(tree, whole)) is not None:
                    return tied
        except MtkitError as error:
            failure = error
    cause = (
        "cannot be the tree's (" + message_of(failure) + ")" if failure else "gives another tree"
    )
    raise InputError(
        "the data "
        + cause
        + "; pass the data that the tree was built from or, if that took options "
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
        metric = None if _metric(tree) == "euclidean" else _metric(tree)
        yield as_tree(data, cech=tree.unit == "radius", metric=metric)
    else:
        yield as_tree(data, superlevel=tree.superlevel, missing="mask")


def _of_cloud(tree: MergeTree, data: Any) -> Iterator[MergeTree]:
    if is_sparse(data) or (array := np.asarray(with_mask(data, "data"))).ndim != 2:
        yield from_distances(data)
        return
    # Any table could be points, so what has the marks of something else is tried as that first.
    rows, columns = array.shape
    if is_linkage(array) or linkage_dialect(array):
        with contextlib.suppress(MtkitError):
            yield from_linkage(data)
    if rows == columns and tree.unit == "distance":
        with contextlib.suppress(MtkitError):
            yield from_distances(data)
    yield from_points(data, "cech" if tree.unit == "radius" else "rips", _metric(tree))


def _metric(tree: MergeTree) -> str:
    return "euclidean" if tree.description.metric in ("", "other") else tree.description.metric


def _of_grid(tree: MergeTree, shape: tuple[int, ...], data: Any) -> Iterator[MergeTree]:
    if _is_array(data) and (given := with_mask(data, "data").shape) != shape:
        raise InputError(f"it has shape {given}, and not {shape}")
    for periodic, diagonals in _neighbourhoods(tree.description, len(shape)):
        if hasattr(data, "all_cells"):
            yield as_tree(data)
            return
        if _is_array(data):
            yield from_array(data, tree.superlevel, diagonals, _gaps(data), periodic=periodic)
        # Coordinates and attributes may make `as_tree` give another tree than the values do.
        if not _is_array(data) or described(data).axes:
            yield as_tree(
                data,
                kind="grid" if len(shape) > 1 else "signal",
                superlevel=tree.superlevel,
                diagonals=diagonals,
                periodic=periodic,
                missing="mask",
            )


def _neighbourhoods(description: Description, ndim: int) -> Iterator[tuple[Any, bool]]:
    """Yield `periodic` and `diagonals`: as recorded, or all that an older file leaves possible."""
    seams: Any = [description.periodic or False]
    if description.diagonals is not None:
        yield seams[0], description.diagonals
        return
    if not description.periodic and ndim <= _MOST_GUESSED_AXES:
        seams = itertools.product((False, True), repeat=ndim)
    yield from itertools.product(seams, (False, True)[: 1 + (ndim > 1)])


def _is_array(data: Any) -> bool:
    if isinstance(data, str | os.PathLike) or hasattr(type(data), "columns"):
        return False
    plain = isinstance(data, list | tuple) or hasattr(data, "__array__") or is_sparse(data)
    return plain and not hasattr(type(data), "data_vars")


def _gaps(values: Any) -> Any:
    return ~np.isfinite(real_array(values, "data"))


def _as_part(tree: MergeTree, whole: MergeTree) -> MergeTree | None:
    """Return the tree with the data of another, if it is that tree, pruned or below a vertex."""
    if whole.domain is None or (whole.superlevel, whole.shape) != (tree.superlevel, tree.shape):
        return None
    leaves = np.flatnonzero(np.isin(whole.source[: whole.n_leaves], tree.source[: tree.n_leaves]))
    if len(leaves) != tree.n_leaves:
        return None
    part, vertices = whole.spanned_by(leaves)
    names = ("parent", "height", "source")
    if not all(np.array_equal(getattr(part, name), getattr(tree, name)) for name in names):
        return None
    # Pruning removes only the shortest branches, so a longer one that is missing means a subtree.
    removed = np.delete(whole.persistence, leaves).max(initial=0.0)
    if removed > whole.persistence[leaves].min() or removed == np.inf:
        part = whole.spanned_by(leaves, below=int(vertices[-1]))[0]
    return part.renamed(tree.labels, tree.unit, _completed(whole.description, tree.description))


def _completed(fresh: Description, saved: Description) -> Description:
    """Return the description of some data, with what the tree knows and a bare array does not."""
    is_whole = all(axis.indices is None for axis in saved.axes)
    fits = is_whole and saved.axes and saved.kind == fresh.kind
    return replace(
        fresh,
        axes=saved.axes if fits and not fresh.names else fresh.axes,
        quantity=fresh.quantity if any(fresh.quantity) else saved.quantity,
        frame=fresh.frame or saved.frame,
    )


def with_their_data(
    trees: tuple[MergeTree, MergeTree], data: Any, names: tuple[str, str]
) -> tuple[MergeTree, MergeTree]:
    """Return two trees `with_data`, given a pair that has the data of each or None."""
    if data is None:
        return trees
    if not isinstance(data, list | tuple) or len(data) != 2:
        raise InputError(
            "data must be a pair, with the data of each tree or None, as in data=(a, b)"
        )
    tied = []
    for tree, own, name in zip(trees, data, names, strict=True):
        with about(name):
            tied.append(with_data(tree, own))
    return tied[0], tied[1]
