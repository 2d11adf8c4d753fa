"""`PruningWidget`."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from .._checks import non_negative, positive_integer
from ..errors import InputError
from ..inputs import as_tree
from ..plot import words
from ..plot.pruning import draw_panels
from ..pruning import Pruning
from ..tree import MergeTree
from .controls import Dial, count_stops, pruning_stops, round_between
from .explorer import Explorer

__all__ = ["PruningWidget"]


class PruningWidget(Explorer):
    """Prune a tree by ε or to a number of leaves, and see what that costs.

    Parameters
    ----------
    tree : MergeTree
        The tree to prune, or anything that `as_tree` takes.
    epsilon, leaves : optional
        Where to start, as for `prune`. By default, nothing is pruned.

    Attributes
    ----------
    epsilon : float
        Branches of persistence below this are removed. Setting it sets `leaves`.
    leaves : int
        How many leaves are kept. Setting it sets `epsilon`, as nearly as ties allow.
    pruned : MergeTree
        Read-only: the pruned tree.
    error_bound : float
        Read-only: no distance to the tree changes by more when it is pruned.

    Examples
    --------
    >>> widget = PruningWidget(MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5]))
    >>> widget.leaves = 2
    >>> widget.pruned, widget.error_bound
    (<MergeTree: 2 leaves, value 0 to 5>, 1.0)
    """

    epsilon = traitlets.Float()
    leaves = traitlets.Any()
    pruned = traitlets.Instance(MergeTree, allow_none=True, read_only=True)
    error_bound = traitlets.Float(read_only=True)

    def __init__(
        self, tree: Any, epsilon: float | None = None, *, leaves: int | None = None
    ) -> None:
        epsilon = 0.0 if epsilon is None and leaves is None else epsilon
        tree = as_tree(tree)
        self._pruning = Pruning(tree, epsilon, leaves=leaves)
        boxes = [(0.8, 0.55, 4.0, 3.2), (4.3, 0.55, 6.5, 3.2), (7.3, 0.55, 9.5, 3.2)]
        super().__init__((9.6, 3.75), boxes)
        self.epsilon = self._threshold() if epsilon is None else float(epsilon)
        self._by_epsilon, self._by_count = Dial("prune below ε"), Dial("or keep leaves", whole=True)
        self._by_epsilon.show(self.epsilon, pruning_stops(tree))
        self._by_count.show(tree.n_leaves, count_stops(tree.n_components, tree.n_leaves))
        self._bound = widgets.HTML().add_class("mtkit-detail")
        self._bind(self._by_epsilon, "epsilon")
        self._bind(self._by_count, "leaves")
        controls = widgets.HBox([self._by_epsilon, self._by_count])
        self._start([controls], [self._bound], "epsilon", "leaves")

    @traitlets.validate("epsilon")
    def _check_epsilon(self, proposal: Any) -> float:
        return non_negative(proposal["value"], "epsilon")

    @traitlets.validate("leaves")
    def _check_leaves(self, proposal: Any) -> int:
        count, tree = positive_integer(proposal["value"], "leaves"), self._pruning.tree
        if count < tree.n_components:
            raise InputError(
                f"each of the {tree.n_components} components keeps a leaf; ask for at least that"
            )
        return min(count, tree.n_leaves)

    def _threshold(self) -> float:
        """Return an ε that prunes as much as has been pruned."""
        removed = self._pruning.largest_removed
        return removed and round_between(removed, float(np.min(self._pruning.pruned.persistence)))

    def _update(self, changed: str | None) -> None:
        tree = self._pruning.tree
        if changed == "epsilon":
            self._pruning = Pruning(tree, self.epsilon)
        elif changed == "leaves":
            self._pruning = Pruning(tree, leaves=self.leaves)
        pruning, kept = self._pruning, self._pruning.pruned.n_leaves
        epsilon = self._threshold() if changed == "leaves" else self.epsilon
        self._by_epsilon.show(epsilon)
        self._by_count.show(kept)
        self._bound.value = (
            f"{kept:,} of {words.counted(tree.n_leaves, 'leaf', 'leaves')} kept. "
            f"Error bound: <b>{pruning.error_bound:.6g}</b>, half the longest branch removed; "
            "no distance to this tree changes by more."
        )
        draw_panels(self._axes, pruning, epsilon)
        self._publish(
            epsilon=epsilon, leaves=kept, pruned=pruning.pruned, error_bound=pruning.error_bound
        )

    def _describe(self) -> str:
        return repr(self._pruning)[len("<Pruning: ") : -1]
