"""`CouplingWidget`."""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import ipywidgets as widgets
import traitlets

from .._checks import non_negative, one_of
from ..coupling import Coupling
from ..errors import InputTypeError
from ..inputs import as_tree
from ..plot import words
from ..plot.coupling import draw_scene
from ..plot.display import as_html
from ..plot.scene import Scene
from ..pruning import Pruning
from ..solvers.bounds.api import _unpruned_lower, bounds
from ..solvers.exact import distance
from ..solvers.result import Result
from ..tree import require_comparable
from .controls import Dial, pruning_stops, switch
from .cost_table import cost_table
from .explorer import Explorer
from .table import Table

__all__ = ["CouplingWidget"]

_METHODS = {"exact": "exact", "the paper's bounds": "bounds"}
_MAX_LEAVES = 100
_REMEMBERED = 16


class _View(NamedTuple):
    """All that follows from one ε and one method."""

    scene: Scene
    lower: float
    upper: float
    title: str
    table: Table


class CouplingWidget(Explorer):
    """Explore why two trees differ: their coupling, and a table of its vertices by cost.

    Parameters
    ----------
    subject : Result, Coupling or MergeTree
        What to show first, or the first of two trees to compare.
    second : MergeTree, optional
        The second of two trees. For either tree, anything that `as_tree` takes will do.
    names : pair of str, optional
        What to call the two trees.
    epsilon : float, default 0
        The first value of that trait.
    time_limit : float or None, default 10
        Seconds for each distance that the widget computes.

    Attributes
    ----------
    epsilon : float
        Both trees lose their branches of persistence below this.
    method : {"exact", "bounds"}
        Whether `distance` or `bounds` compares the pruned trees. For a `Coupling` it starts as
        "given", which shows that coupling while nothing is pruned.
    selected : (int, int) or None
        The highlighted vertex: 0 or 1 for its tree, and its id in that tree of `coupling`.
    lower, upper : float
        Read-only: a proven interval around the distance between the *unpruned* trees.
    result : Result or None
        Read-only: the result for the pruned trees. None while a given `Coupling` is shown.
    coupling : Coupling
        Read-only: the coupling that is shown, with the pairs that were added at no cost.

    Examples
    --------
    >>> import mtkit as mt
    >>> widget = CouplingWidget(mt.from_array([0, 4, 2, 9, 1]), mt.from_array([0, 8, 1]))
    >>> widget.lower, widget.upper
    (1.0, 1.0)
    >>> widget.epsilon = 3
    >>> widget.coupling.first.n_leaves, widget.upper
    (2, 1.0)
    """

    epsilon = traitlets.Float()
    method = traitlets.Unicode("exact")
    lower = traitlets.Float(read_only=True)
    upper = traitlets.Float(math.inf, read_only=True)
    result = traitlets.Instance(Result, allow_none=True, read_only=True)
    coupling = traitlets.Instance(Coupling, allow_none=True, read_only=True)

    def __init__(
        self,
        subject: Any,
        second: Any = None,
        *,
        names: Sequence[str] | None = None,
        epsilon: float = 0.0,
        time_limit: float | None = 10.0,
    ) -> None:
        if second is not None:
            subject, second = as_tree(subject), as_tree(second)
            require_comparable(subject, second)
            self._trees, self._given = (subject, second), None
        elif isinstance(subject, Result | Coupling):
            self._trees, self._given = (subject.first, subject.second), subject
        else:
            raise InputTypeError(
                f"expected a Result, a Coupling or two trees, not one {type(subject).__name__}"
            )
        self._names, epsilon = words.two_names(names, subject), non_negative(epsilon, "epsilon")
        self._time_limit = None if time_limit is None else non_negative(time_limit, "time_limit")
        super().__init__((9.6, 4.7), [(0.8, 0.7, 9.5, 4.0)])
        self.epsilon = epsilon
        is_bare = isinstance(self._given, Coupling)
        self._methods = ({"as given": "given"} if is_bare else {}) | _METHODS
        self._given_method = "given" if is_bare else getattr(self._given, "method", "exact")
        self.method = self._given_method
        self._solved = functools.lru_cache(_REMEMBERED)(self._solve)

        self._dial = Dial("prune below ε", continuous=False)
        self._stops = pruning_stops(*self._trees)
        self._dial.show(self.epsilon, self._stops)
        self._switch = switch(self._methods)
        self._detail = widgets.HTML().add_class("mtkit-detail")
        self._bind(self._dial, "epsilon")
        self._bind(self._switch, "method")
        above = [widgets.HBox([self._dial, self._switch])]
        below = [self._detail]
        self._start(above, below, "epsilon", "method", "selected")

    @traitlets.validate("epsilon")
    def _check_epsilon(self, proposal: Any) -> float:
        return non_negative(proposal["value"], "epsilon")

    @traitlets.validate("method")
    def _check_method(self, proposal: Any) -> str:
        one_of(proposal["value"], "method", list(self._methods.values()))
        return proposal["value"]

    def _solve(self, epsilon: float, method: str) -> _View:
        first, second = (Pruning(tree, epsilon) for tree in self._trees)
        is_whole = first.largest_removed == second.largest_removed == 0
        if is_whole and method == self._given_method and self._given is not None:
            scene = Scene(self._given)
        else:
            solver: Any = bounds if method == "bounds" else distance
            with self._busy():
                options = {"time_limit": self._time_limit, "progress": False}
                scene = Scene(solver(first.pruned, second.pruned, **options))
        result, title = scene.result, words.headline(scene.result, scene.coupling)
        lower, upper = (
            (0.0, scene.coupling.cost) if result is None else (result.lower, result.upper)
        )
        if not is_whole:
            pruned = words.verdict(lower, upper)
            lower = lower if lower == math.inf else _unpruned_lower(lower, (first, second))
            upper = max(upper, first.error_bound, second.error_bound)
            title = f"Distance {words.verdict(lower, upper)}; after pruning, {pruned}"
        return _View(scene, lower, upper, title, cost_table(scene, self._names))

    def _update(self, changed: str | None) -> None:
        self._dial.show(self.epsilon)
        self._switch.value = self.method
        try:
            view = self._solved(self.epsilon, self.method)
        except BaseException:
            self._detail.value = ""
            self._publish(selected=None, result=None, coupling=None, lower=0.0, upper=math.inf)
            raise
        scene, coupling = view.scene, view.scene.coupling
        if coupling is not self.coupling:
            ends = {"lower": view.lower, "upper": view.upper}
            self._publish(selected=None, result=scene.result, coupling=coupling, **ends)

        row, detail = self.selected, "Choose a row to see it in both trees."
        if row is not None:
            detail = words.explanation(coupling, row[0], row[1], self._names)
            detail = detail[0].upper() + detail[1:]
        self._detail.value = as_html(detail)
        ax, self._table = self._axes[0], view.table
        layouts = [self._detailed(ax, one, k) for k, one in enumerate(scene.layouts(_MAX_LEAVES))]
        self._marks.add_stage(draw_scene(ax, scene, layouts, self._names, view.title))

    def _describe(self) -> str:
        return f"distance {words.verdict(self.lower, self.upper)}"
