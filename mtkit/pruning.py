"""Persistence simplification: the paper's pruning operator P_ε."""

from functools import cached_property

import numpy as np

from ._checks import non_negative, positive_integer
from ._remedies import option
from .coupling import Coupling
from .errors import InputError
from .tree import MergeTree, require_tree
from .tree.branches import most_persistent


class Pruning:
    """A tree, its pruned tree, and how they relate.

    Parameters
    ----------
    tree : MergeTree
        The tree to prune.
    epsilon : float, optional
        Remove the branches whose persistence is below this.
    leaves : int, optional
        Or keep this many of the most persistent branches.

    Attributes
    ----------
    tree, pruned : MergeTree
        The tree before and after. Labels, sources and the data carry over.
    vertices : ndarray
        For each vertex of `pruned`, its id in `tree`.
    largest_removed : float
        The largest persistence that was removed, or 0.

    Examples
    --------
    >>> T = MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5])
    >>> pruning = Pruning(T, leaves=2)
    >>> pruning.vertices.tolist(), pruning.error_bound, pruning.coupling.cost
    ([0, 2, 4], 1.0, 1.0)
    """

    def __init__(
        self, tree: MergeTree, epsilon: float | None = None, *, leaves: int | None = None
    ) -> None:
        require_tree(tree)
        if (epsilon is None) == (leaves is None):
            raise InputError("give exactly one of epsilon (a persistence) and leaves (a count)")
        if leaves is None:
            kept = np.flatnonzero(tree.persistence >= non_negative(epsilon, "epsilon"))
        elif positive_integer(leaves, "leaves") < tree.n_components:
            raise InputError(
                f"the forest has {tree.n_components} components, and none of them can be pruned "
                "away; ask for at least " + option("leaves", tree.n_components) + f", not {leaves}"
            )
        else:
            kept = most_persistent(tree, leaves)
        self.tree = tree
        self.pruned, self.vertices = tree.spanned_by(kept)
        self.largest_removed = float(np.delete(tree.persistence, kept).max(initial=0.0))

    @property
    def error_bound(self) -> float:
        """Half of `largest_removed`. No distance to the tree moves by more when it is pruned."""
        return self.largest_removed / 2

    @cached_property
    def coupling(self) -> Coupling:
        """The paper's C_ε, from `tree` to `pruned`, which pairs each kept vertex with itself."""
        pairs = np.column_stack([self.vertices, np.arange(len(self.vertices))])
        return Coupling(self.tree, self.pruned, pairs)

    @property
    def summary(self) -> str:
        """What was kept, and at what price.

        :meta private:
        """
        kept = f"{self.pruned.n_leaves:,} of {self.tree.n_leaves:,} leaves kept"
        return f"{kept}, error at most {self.error_bound:.6g}"

    def __repr__(self) -> str:
        return f"<Pruning: {self.summary}>"
