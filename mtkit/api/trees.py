"""The public functions that take one input."""

from typing import Any

from ..build import convert
from ..io import newick
from ..pruning import Pruning
from ..tree import MergeTree
from .converting import one_tree


def prune(
    tree: Any, epsilon: float | None = None, *, leaves: int | None = None, **options: Any
) -> MergeTree:
    """Return a tree without its short branches.

    Parameters
    ----------
    tree : MergeTree or data
        The tree to prune.
    epsilon : float, optional
        Remove the branches whose persistence is below this.
    leaves : int, optional
        Or keep this many of the most persistent branches.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    MergeTree
        Its distance to `tree` is at most half the largest persistence removed.

    See Also
    --------
    Pruning : The same, with the error bound and the coupling C_ε.
    """
    return Pruning(one_tree(tree, options), epsilon, leaves=leaves).pruned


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
