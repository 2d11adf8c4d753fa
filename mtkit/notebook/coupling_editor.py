"""`CouplingEditor`."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from .._checks import flag, non_negative
from ..coupling import Coupling
from ..coupling.extension import extend
from ..coupling.rules import as_pairs
from ..errors import CouplingError, InputError
from ..inputs import as_tree
from ..plot import words
from ..plot.display import as_html
from ..plot.draft import draft_layouts, draw_draft
from ..solvers.exact import distance
from ..solvers.result import Result
from ..tree import require_comparable
from .controls import LABELLED, button
from .explorer import Explorer
from .hints import Pair, next_step

__all__ = ["CouplingEditor"]

_RULES = {
    "C1": "one pair is above all others",
    "C2": "no vertex is in two pairs",
    "C3": "pairs keep the order",
    "C4": "no pair has just one directly below",
}


class CouplingEditor(Explorer):
    """Build a coupling by hand, and see at once which rule it breaks or what it costs.

    The buttons call `add`, `remove`, `undo`, `hint` and `reveal`.

    Parameters
    ----------
    first, second : MergeTree
        The two trees, or anything that `as_tree` takes.
    pairs : array_like of shape (k, 2), optional
        The pairs to start from, as ids or labels. They need not be a coupling.
    names : pair of str, optional
        What to call the two trees.
    time_limit : float or None, default 10
        Seconds in which to find the optimal coupling, when a hint or the answer is asked for.
    hints : bool, default True
        Whether to show the buttons Hint and Reveal. Leave them out of a graded exercise.

    Attributes
    ----------
    pairs : tuple of (int, int)
        The pairs so far, sorted. It may be set to ids or labels.
    broken : tuple of str
        Read-only: the rules that the pairs break, out of "C1" to "C4".
    coupling : Coupling or None
        Read-only: the pairs as a coupling, if they are one.
    cost : float or None
        Read-only: its cost.

    Examples
    --------
    >>> from mtkit import MergeTree
    >>> T, G = MergeTree([2, 2, -1], [0, 1, 4]), MergeTree([2, 2, -1], [0, 2, 5])
    >>> editor = CouplingEditor(T, G, [(0, 0), (1, 1)])
    >>> editor.broken
    ('C1',)
    >>> editor.hint()
    'Try adding the pair (2, 2).'
    >>> editor.add(2, 2)
    >>> editor.cost
    1.0
    """

    pairs = traitlets.Any(())
    broken = traitlets.Tuple(read_only=True)
    coupling = traitlets.Instance(Coupling, allow_none=True, read_only=True)
    cost = traitlets.Float(None, allow_none=True, read_only=True)

    def __init__(
        self,
        first: Any,
        second: Any,
        pairs: Any = (),
        *,
        names: Sequence[str] | None = None,
        time_limit: float | None = 10.0,
        hints: bool = True,
    ) -> None:
        first, second = as_tree(first), as_tree(second)
        require_comparable(first, second)
        self._trees, self._names = (first, second), words.two_names(names)
        self._time_limit = None if time_limit is None else non_negative(time_limit, "time_limit")
        pairs = as_pairs(first, second, pairs)
        super().__init__((9.6, 4.3), [(0.8, 0.7, 9.5, 3.5)])
        self.pairs = pairs
        self._history = [self.pairs]
        self._next_choice: Pair | None = None

        narrow = {"style": LABELLED, "layout": {"width": "190px"}}
        self._menus = [widgets.Dropdown(description=text, **narrow) for text in ("pair", "with")]
        for menu, layout in zip(self._menus, draft_layouts(self._trees, pairs.T), strict=True):
            menu.options = [(words.name(layout.tree, v), v) for v in layout.vertices.tolist()]
            menu.index = 0
            self._on(menu, lambda _: self._refresh())
        self._list = widgets.Select(rows=5, layout={"width": "250px", "flex": "none"})
        self._on(self._list, self._point_at)
        self._rules = widgets.HTML(layout={"flex": "1 1 300px"}).add_class("mtkit-rules")
        self._advice = widgets.HTML().add_class("mtkit-detail")
        self._buttons = {
            "add": self._button("Add", "Pair these two", lambda: self.add(*self._chosen)),
            "remove": self._button(
                "Remove", "Unpair these two", lambda: self.remove(*self._chosen)
            ),
            "undo": self._button("Undo", "Take back the last change", self.undo),
            "hint": self._button("Hint", "Suggest one step", self.hint),
            "reveal": self._button("Reveal", "Show an optimal coupling", self.reveal),
        }
        if not flag(hints, "hints"):
            for name in ("hint", "reveal"):
                self._buttons[name].layout.display = "none"
        above = [widgets.HBox([*self._menus, *self._buttons.values()]), self._advice]
        self._start(above, [widgets.HBox([self._list, self._rules])], "pairs")

    def add(self, a: int | str, b: int | str) -> None:
        """Pair a vertex of the first tree with one of the second, by id or label."""
        self.pairs = [*self.pairs, self._pair(a, b)]

    def remove(self, a: int | str, b: int | str) -> None:
        """Remove a pair."""
        pair = self._pair(a, b)
        if pair not in self.pairs:
            raise InputError(f"{self._text(pair)} is not one of the pairs")
        self.pairs = [other for other in self.pairs if other != pair]

    def undo(self) -> None:
        """Take back the last change to the pairs, if there was one."""
        if len(self._history) > 1:
            self._history.pop()
            self.pairs = self._history[-1]

    def hint(self) -> str:
        """Show and return one step toward an optimal coupling."""
        step = next_step(self.pairs, self._optimal.coupling)
        if step is None:
            advice = f"Nothing to improve: {self._standing()}"
        else:
            verb = "adding" if step[0] == "add" else "removing"
            advice = f"Try {verb} the pair {self._text(step[1])}."
            self._point_at(step[1])
        self._advice.value = as_html(advice)
        return advice

    def reveal(self) -> None:
        """Replace the pairs with an optimal coupling. `undo` brings them back."""
        self.pairs = extend(self._optimal.coupling).pairs
        self._advice.value = as_html(f"Revealed: {self._standing()}")

    @traitlets.validate("pairs")
    def _check_pairs(self, proposal: Any) -> tuple[Pair, ...]:
        return tuple((a, b) for a, b in as_pairs(*self._trees, proposal["value"]).tolist())

    @cached_property
    def _optimal(self) -> Result:
        with self._busy():
            return distance(*self._trees, self._time_limit, progress=False)

    def _standing(self) -> str:
        if self._optimal.exact:
            return f"this coupling is optimal, so its cost {self.cost:.6g} is the distance."
        interval = words.verdict(self._optimal.lower, self._optimal.upper)
        return f"no cheaper coupling was found in time; the distance is {interval}."

    @property
    def _chosen(self) -> Pair:
        return self._menus[0].value, self._menus[1].value

    def _pair(self, a: int | str, b: int | str) -> Pair:
        return self._trees[0].vertex(a), self._trees[1].vertex(b)

    def _text(self, pair: Pair) -> str:
        return f"({words.name(self._trees[0], pair[0])}, {words.name(self._trees[1], pair[1])})"

    def _point_at(self, pair: Pair | None) -> None:
        """Put a pair in the two menus, and light it up."""
        if pair is not None:
            self._next_choice = pair
            self._refresh()

    def _button(self, text: str, tooltip: str, action: Callable[[], Any]) -> Any:
        def act(_: Any) -> None:
            with self._reporting():
                action()

        control = button(text, tooltip)
        control.on_click(act)
        return control

    def _update(self, changed: str | None) -> None:
        if changed == "pairs":
            self._advice.value = ""
            if self.pairs != self._history[-1]:
                self._history.append(self.pairs)
        chosen, self._next_choice = self._next_choice or self._chosen, None
        pairs = np.array(self.pairs, np.int64).reshape(-1, 2)
        faults = Coupling.violations(*self._trees, pairs)
        coupling = None if faults else Coupling(*self._trees, pairs)
        for menu, tree, v in zip(self._menus, self._trees, chosen, strict=True):
            if all(v != value for _, value in menu.options):
                menu.options = [*menu.options, (words.name(tree, v), v)]
            menu.value = v
        with self._list.hold_sync():
            self._list.options = [(self._text(pair), pair) for pair in self.pairs]
            self._list.value = chosen if chosen in self.pairs else None
        self._buttons["add"].disabled = chosen in self.pairs
        self._buttons["remove"].disabled = chosen not in self.pairs
        self._buttons["undo"].disabled = len(self._history) < 2
        self._rules.value = _checklist(faults)
        draw_draft(self._axes[0], coupling or pairs, self._trees, faults, chosen, self._names)
        broken = tuple(sorted(fault.rule for fault in faults))
        self._publish(broken=broken, coupling=coupling, cost=coupling and coupling.cost)

    def _describe(self) -> str:
        state = f"breaking {', '.join(self.broken)}" if self.broken else f"cost {self.cost:.6g}"
        return f"{words.counted(len(self.pairs), 'pair')}, {state}"


def _checklist(faults: list[CouplingError]) -> str:
    """Return the four rules as HTML, with what is wrong in place of each that is broken."""
    problems, lines = {fault.rule: str(fault) for fault in faults}, []
    for rule, meaning in _RULES.items():
        if rule in problems:
            lines.append(
                f'<div class="mtkit-error">✗ {as_html(words.printable(problems[rule]))}</div>'
            )
        else:
            # The other rules mean nothing until (C2) holds.
            mark = "?" if "C2" in problems else "✓"
            lines.append(f'<div style="padding-left: 12px">{mark} ({rule}) {meaning}</div>')
    return "".join(lines)
