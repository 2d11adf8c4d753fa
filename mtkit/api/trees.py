"""The public functions that take one input."""

from typing import Any

import numpy as np

from ..build import convert
from ..errors import InputError
from ..io import newick
from ..io.data import Data
from ..io.formats.xarrays import is_packed, read_xarray
from ..pruning import Pruning
from ..tree import MergeTree
from ..trimming import simplified, trimmed
from .converting import one_tree


def prune(
    tree: Any,
    epsilon: float | None = None,
    *,
    leaves: int | None = None,
    min_size: int | None = None,
    floor: float | None = None,
    **options: Any,
) -> MergeTree:
    """Return a tree without its faint, small or short branches.

    `floor` is applied first, then `min_size`, and then `epsilon` or `leaves`.

    Parameters
    ----------
    tree : MergeTree or data
        The tree to prune.
    epsilon : float, optional
        Remove the branches whose persistence is below this.
    leaves : int, optional
        Or keep this many of the most persistent branches.
    min_size : int, optional
        Remove the features that never have this many items, and islands of a mask that are
        smaller. A leaf then starts where its component first has that many, so a hot pixel is no
        peak. The tree must hold its data.
    floor : float, optional
        Leave out the values at or beyond this: below it for peaks, and above it otherwise.
        Features that were still apart merge there.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    MergeTree

    See Also
    --------
    Pruning : Pruning by persistence, with its error bound and the coupling C_ε.
    simplify : The data itself, without the same features.

    Notes
    -----
    Pruning by persistence moves the tree by at most half the largest persistence removed. That
    bound is for persistence alone: `min_size` and `floor` can move it by any amount.

    References
    ----------
    M. Pegoraro. A graph-matching formulation of the interleaving distance between merge trees.
    AIMS Mathematics 10(6), 2025.

    Examples
    --------
    >>> prune([0, 9, 0, 4, 5, 4, 0], min_size=2, superlevel=True)
    <MergeTree: 1 leaf, superlevel, value 4 to 4>
    """
    tree = trimmed(one_tree(tree, options), min_size, floor)
    if epsilon is None and leaves is None and (min_size, floor) != (None, None):
        return tree
    if epsilon is None and leaves is None:
        raise InputError("say what to prune: give epsilon or leaves, or min_size or floor")
    return Pruning(tree, epsilon, leaves=leaves).pruned


def simplify(
    data: Any,
    epsilon: float | None = None,
    *,
    leaves: int | None = None,
    min_size: int | None = None,
    floor: float | None = None,
    **options: Any,
) -> Any:
    """Return some data with the features that `prune` would remove flattened.

    A peak is cut down, or a valley filled, to the level at which it joins a feature that remains.
    No other value changes, so edges stay sharp. Values beyond `floor` are set to it.

    Parameters
    ----------
    data : array_like, xarray.DataArray, pandas object, path or MergeTree
        Values on a grid; or a mesh, or a tree that holds its values.
    epsilon, leaves, min_size, floor : optional
        As in `prune`.
    **options
        As for `as_tree`, such as ``superlevel=True`` to flatten peaks.

    Returns
    -------
    array_like
        A copy of an array, an xarray or a pandas object, of the same type. For any other input, an
        array with a value for each item, and NaN where that is missing.

    See Also
    --------
    prune : The tree of what remains.

    Notes
    -----
    With `min_size` alone, this is the area closing of mathematical morphology, or for peaks the
    area opening. With `epsilon` alone, no value changes by as much as that.

    Examples
    --------
    >>> simplify([0, 9, 2, 3, 2, 7, 0], 2, superlevel=True).tolist()
    [0, 9, 2, 2, 2, 7, 0]
    """
    is_array = isinstance(data, list | tuple) or hasattr(type(data), "__array__")
    options = {"kind": "grid"} | options if is_array and not isinstance(data, Data) else options
    tree = prune(data, epsilon, leaves=leaves, min_size=min_size, floor=floor, **options)
    if tree.domain is None or tree.domain.values is None:
        raise InputError(
            "there are no values to flatten in points, distances or a loaded tree; pass values on "
            "a grid or a mesh, or use prune"
        )
    if hasattr(type(data), "dims") and is_packed(data):  # its stored numbers are not its values
        values = read_xarray(data, options.get("nodata")).values.astype(float).filled(np.nan)
        named = {name: data.attrs[name] for name in ("long_name", "units") if name in data.attrs}
        data = type(data)(values, data.coords, data.dims, data.name, named)
    return simplified(tree, data if is_array else None)


def to_networkx(tree: Any, **options: Any) -> Any:
    """Return a tree as a networkx graph, which `from_networkx` turns back into an equal tree.

    Parameters
    ----------
    tree : MergeTree or data
        The tree.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    networkx.DiGraph
        Its nodes are the vertex ids, with the attributes "height", "source" and, where there is
        one, "label". Edges point from parent to child. The graph's own attributes are
        "superlevel", "unit" and, if the tree has one, "shape".

    Examples
    --------
    >>> graph = to_networkx(MergeTree([2, 2, -1], [0, 1, 4]))
    >>> list(graph.edges), graph.nodes[2]
    ([(2, 0), (2, 1)], {'height': 4.0, 'source': 2})
    """
    return convert.to_networkx(one_tree(tree, options))


def to_newick(tree: Any, **options: Any) -> str:
    """Return a tree as one line of Newick.

    Branch lengths are differences of heights. A comment on each vertex holds its exact height,
    which `from_newick` uses and other programs skip. `source` and `shape` are not written.

    Parameters
    ----------
    tree : MergeTree or data
        The tree.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Examples
    --------
    >>> print(to_newick(MergeTree([2, 2, -1], [0, 1, 4], labels=["a", "b c"])))
    (a:4.0[&height=0.0],'b c':3.0[&height=1.0])[&height=4.0];
    """
    return newick.to_newick(one_tree(tree, options))
