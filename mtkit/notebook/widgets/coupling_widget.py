"""`CouplingWidget`."""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import ipywidgets as widgets
import traitlets

from ... import _wording
from ..._checks import non_negative, one_of
from ...api.converting import input_names, refuse_options, two_trees
from ...coupling import Coupling
from ...errors import InputTypeError
from ...matches import Match
from ...methods import DEFAULT_METHOD, INTERLEAVING, METHODS, Settings
from ...plot import captions
from ...plot.comparisons.scene import shown_for
from ...pruning import Pruning
from ...solvers.bounds.api import unpruned_lower
from ...solvers.result import Result
from ...tree import require_comparable
from ..base.controls import Dial, pruning_stops, switch
from ..content.comparison import Comparison
from .comparing import ComparingWidget

__all__ = ["CouplingWidget"]

_METHODS = {
    method.label: name for name, method in METHODS.items() if method.distance == INTERLEAVING
}
_WIDTH, _MAX_LEAVES, _REMEMBERED = 9.2, 60, 8


class _Solved(NamedTuple):
    """All that follows from one ε and one method."""

    comparison: Comparison
    lower: float  # for the unpruned trees
    upper: float
    is_whole: bool


class CouplingWidget(ComparingWidget):
    """Explore why two trees differ: their data, their coupling, and a table of the pairs.

    Parameters
    ----------
    subject : Result, Match, Coupling, MergeTree or data
        What to show first, or the first of two inputs to compare.
    second : MergeTree or data, optional
        The second of two inputs.
    names : pair of str, optional
        What to call the two trees.
    epsilon : float, default 0
        The first value of that trait.
    time_limit : float or None, default 10
        Seconds for each distance that the widget computes.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Attributes
    ----------
    epsilon : float
        Both trees lose their branches of persistence below this.
    method : {"exact", "bounds"}
        Whether `distance` or `bounds` compares the pruned trees. For a `Coupling`, or a match
        within a reach, it starts as "given", which shows that while nothing is pruned.
    selected : (int, int) or None
        The highlighted vertex: 0 or 1 for its tree, and its id in that tree of `coupling`.
        It starts at a leaf of the result's reason.
    lower, upper : float
        Read-only: the narrowest interval proven so far for the *unpruned* trees.
    result : Result or None
        Read-only: the result for the pruned trees. None while a given `Coupling` is shown.
    coupling : Coupling
        Read-only: the coupling that is shown, with the pairs that were added at no cost.
    match, table
        Read-only: the pairs of leaves, with the costs that the pointer shows. A coupling prices
        each vertex by the paper's formulas instead, so its costs may differ.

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
    method = traitlets.Unicode(DEFAULT_METHOD)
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
        **options: Any,
    ) -> None:
        if second is not None:
            names = input_names(subject, second) if names is None else names
            subject, second = two_trees(subject, second, options)
            require_comparable(subject, second)
            self._trees, self._given = (subject, second), None
        elif isinstance(subject := shown_for(subject), Result | Coupling | Match):
            refuse_options(options, subject)
            self._trees, self._given = (subject.first, subject.second), subject
        else:
            raise InputTypeError(
                "expected a Result, a Match, a Coupling or two inputs, "
                f"not one {type(subject).__name__}"
            )
        self._names, epsilon = _wording.two_names(names, subject), non_negative(epsilon, "epsilon")
        self._time_limit = None if time_limit is None else non_negative(time_limit, "time_limit")
        super().__init__(_WIDTH, 3)
        self.epsilon = epsilon
        is_bare = isinstance(self._given, Coupling | Match)
        self._methods = ({"as given": "given"} if is_bare else {}) | _METHODS
        self._given_method = "given" if is_bare else getattr(self._given, "method", DEFAULT_METHOD)
        self.method = self._given_method
        self._solved = functools.lru_cache(_REMEMBERED)(self._solve)

        if isinstance(self._given, Result):
            self._publish(lower=self._given.lower, upper=self._given.upper)
        elif self._given is not None:
            self._publish(upper=self._given.cost)

        self._dial = Dial("prune below ε", continuous=False)
        self._stops = pruning_stops(*self._trees)
        self._dial.show(self.epsilon, self._stops)
        self._switch = switch(self._methods)
        self._bind(self._dial, "epsilon")
        self._bind(self._switch, "method")
        above = [widgets.HBox([self._dial, self._switch])]
        self._start(above, [self._detail], "epsilon", "method")

    @traitlets.default("coupling")
    def _first_coupling(self) -> Coupling | None:
        """Work out the first one only if it is read, since the picture can do without it."""
        return None if self._comparison is None else self._comparison.certificate

    @traitlets.validate("epsilon")
    def _check_epsilon(self, proposal: Any) -> float:
        return non_negative(proposal["value"], "epsilon")

    @traitlets.validate("method")
    def _check_method(self, proposal: Any) -> str:
        one_of(proposal["value"], "method", list(self._methods.values()))
        return proposal["value"]

    def _solve(self, epsilon: float, method: str) -> _Solved:
        is_whole = all(tree.persistence.min() >= epsilon for tree in self._trees)
        first, second = (None if is_whole else Pruning(tree, epsilon) for tree in self._trees)
        with self._busy():
            subject = self._given
            if not is_whole or method != self._given_method or subject is None:
                chosen = method if method in METHODS else DEFAULT_METHOD
                trees = (first.pruned, second.pruned) if first and second else self._trees
                subject = Settings.checked(chosen, self._time_limit).compare(*trees)
            comparison = Comparison(subject, self._names, _MAX_LEAVES, self._is_opening)
        if isinstance(subject, Coupling | Match):
            lower, upper = 0.0, subject.cost
        else:
            lower, upper = subject.lower, subject.upper
        if first and second:
            lower = lower if lower == math.inf else unpruned_lower(lower, (first, second))
            upper = max(upper, first.error_bound, second.error_bound)
        return _Solved(comparison, lower, upper, is_whole)

    def _title(self, solved: _Solved) -> str:
        scene, known = solved.comparison.scene, captions.verdict(self.lower, self.upper)
        if (result := scene.result) is None:
            return scene.title
        own = captions.verdict(result.lower, result.upper)
        if not solved.is_whole:
            return f"Distance {known}; after pruning, {own}"
        return scene.title if own == known else f"Distance {known}; by this method alone, {own}"

    def _update(self, changed: str | None) -> None:
        self._dial.show(self.epsilon)
        self._switch.value = self.method
        try:
            solved = self._solved(self.epsilon, self.method)
        except BaseException:
            self._detail.value = ""
            self._publish(selected=None, result=None, coupling=None)
            raise
        comparison, is_first = solved.comparison, self._comparison is None
        self._picture.marks.trees.update(enumerate(one.tree for one in comparison.layouts))
        is_unread = not self.trait_has_value("coupling")
        if comparison is not self._comparison or (not is_unread and self.coupling is None):
            is_lazy = is_first and is_unread
            if not is_lazy:
                _ = self.coupling  # so that observers get the old one with the new
            self._comparison = comparison
            self._picture.zoom.reset(self._picture.axes[0])
            self._publish(
                selected=comparison.opening if is_first else None,
                result=comparison.scene.result,
                lower=max(self.lower, solved.lower),
                upper=min(self.upper, solved.upper),
                **{} if is_lazy else {"coupling": comparison.certificate},
            )
        title = self._title(solved)
        self._picture.place(*comparison.boxes(0, self._picture.width, title))
        self._draw_comparison(title)

    def _describe(self) -> str:
        return f"distance {captions.verdict(self.lower, self.upper)}"
