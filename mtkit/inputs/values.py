"""What a Python value is: several inputs, a tree already, or numbers."""

import numbers
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import is_missing, is_sparse, with_mask
from ..build import from_linkage, from_networkx, from_simplex_tree
from ..build.clusterings import is_clustering
from ..build.cubical import from_cubical_complex
from ..build.describing import described
from ..build.distances import from_triangle
from ..errors import InputTypeError
from ..io.data import Data, Options
from ..io.formats.common import chosen_key
from ..io.formats.meshes import read_meshio
from ..io.formats.vtk import read_dataset
from ..tree import MergeTree
from .arrays import read_array
from .tables.frames import is_frame


def own_tree(value: Any) -> tuple[MergeTree, str] | None:
    """Return the tree of a value that has heights of its own, and the words for what it is."""
    if isinstance(value, MergeTree):
        return value, "a merge tree, used as it is"
    kind = type(value)  # a data frame answers for any name that is one of its columns
    if hasattr(kind, "get_skeleton") or hasattr(kind, "create_simplex_tree"):
        return from_simplex_tree(value), "a simplex tree, with its own filtration values"
    if hasattr(kind, "all_cells"):
        return from_cubical_complex(value), "a cubical complex, with its own filtration values"
    if hasattr(kind, "adjacency"):
        return from_networkx(value), "a networkx tree, with its own heights"
    if not is_frame(value) and is_clustering(value):
        return from_linkage(value), "a clustering, with its own distances"
    return None


def is_collection(value: Any, options: Options) -> bool:
    """Return whether a value is several inputs. A list of equal rows of numbers is one."""
    if is_sparse(value):  # one in DOK format is a dict too
        return False
    if isinstance(value, Mapping | Iterator):
        return options.key is None or not _is_archive(value)
    if not (isinstance(value, list | tuple) or getattr(value, "dtype", None) == np.dtype(object)):
        return False
    members = list(value) if np.iterable(value) else []
    if all(map(_is_cell, members)):
        return False
    if options.kind == "distances" and _is_triangle(value):
        return False
    rows = all(isinstance(member, list | tuple) for member in members)
    if rows and len({len(member) for member in members}) == 1:
        return not all(map(_is_cell, members[0]))
    return True


def _is_cell(item: Any) -> bool:
    return isinstance(item, numbers.Number | np.bool_) or is_missing(item) or item is np.ma.masked


def _is_triangle(rows: Any) -> bool:
    flat = all(
        isinstance(row, list | tuple | np.ndarray) and all(map(_is_cell, row[:1])) for row in rows
    )
    return flat and from_triangle(rows) is not rows


def _is_archive(value: Any) -> bool:
    """Return whether a value holds named arrays as a file does: an xarray Dataset, or an .npz."""
    return hasattr(type(value), "data_vars") or type(value).__name__ == "NpzFile"


def numbers_in(value: Any, options: Options) -> Data:
    """Return the numbers in a value, by the rules for the same numbers in a file."""
    if _is_archive(value):
        value = value[chosen_key(list(value), options.key)]
    if hasattr(type(value), "__dask_graph__") and hasattr(type(value), "columns"):
        value = value.compute()
    if hasattr(type(value), "GetPointData"):
        return read_array(read_dataset(value, options), options)
    if hasattr(type(value), "cells_dict") and hasattr(value, "point_data"):
        return read_array(read_meshio(value, options), options)
    if isinstance(value, Data) or is_frame(value) or is_sparse(value):
        return read_array(value, options)
    if not (np.iterable(value) or hasattr(value, "__array__")) or isinstance(value, set | Mapping):
        raise InputTypeError(
            f"it is of type {type(value).__name__}; pass a tree, an array, a table, a GUDHI "
            "complex, a fitted clustering or a path"
        )
    if hasattr(type(value), "dims") or hasattr(type(value), "iloc"):
        return read_array(value, options)
    array = with_mask(from_triangle(value) if options.kind == "distances" else value, "the array")
    # Whoever masked a cell has said what to do with it.
    options = replace(options, missing="mask") if np.ma.is_masked(array) else options
    return read_array(Data(array, description=described(value)), options)
