"""`CouplingEditor`."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from ... import _wording
from ..._arrays import Ints, rise
from ..._checks import flag, non_negative
from ..._text import printable
from ...api.converting import two_trees
from ...coupling import Coupling
from ...coupling.extension import extend
from ...coupling.rules import as_pairs
from ...errors import CouplingError, InputError
from ...plot import captions
from ...plot.comparisons.unfinished_coupling import draw_attempt, editor_layouts, rules_broken
from ...plot.display import as_html
from ...solvers.exact import distance
from ...solvers.result import Result
from ...tree import MergeTree, require_comparable
from ..base.controls import LABELLED, button
from ..base.explorer import Explorer
from ..page.items import Item, coupled_items, link_key, vertex_items, vertex_key, vertices_of
from ..page.table import Table, headers, vertex_texts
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

    A click on a vertex of each tree pairs them, and a click on a link removes it. The buttons
    call `add`, `remove`, `undo`, `hint` and `reveal`.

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
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Attributes
    ----------
    pairs : tuple of (int, int)
        The pairs so far, sorted. It may be set to ids or labels.
    selected : (int, int) or None
        The vertex that waits for a partner: 0 or 1 for its tree, and its id.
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
        **options: Any,
    ) -> None:
        first, second = two_trees(first, second, options)
        require_comparable(first, second)
        self._trees, self._names = (first, second), _wording.two_names(names)
        self._time_limit = None if time_limit is None else non_negative(time_limit, "time_limit")
        pairs = as_pairs(first, second, pairs)
        super().__init__((9.6, 4.5), [(0.8, 0.7, 9.5, 3.5)])
        self.pairs = pairs
        self._history = [self.pairs]
        self._layouts = editor_layouts(self._trees)
        self._chosen: Pair = (0, 0)  # what the menus show, and the buttons act on
        self._suggested: Pair | None = None
        self._only_lit: Pair | None = None
        self._checked: Any = None  # the pairs that the faults and the table are of
        self._faults: list[CouplingError] = []
        self._listed: Table | None = None

        narrow = {"style": LABELLED, "layout": {"width": "230px"}}
        self._menus = [widgets.Dropdown(description=text, **narrow) for text in ("pair", "with")]
        for side, (menu, layout) in enumerate(zip(self._menus, self._layouts, strict=True)):
            menu.options = [(_menu_text(layout.tree, v), v) for v in layout.vertices.tolist()]
            self._on(menu, partial(self._point_at, side))
        self._chosen = (self._menus[0].options[0][1], self._menus[1].options[0][1])
        self._rules = widgets.HTML().add_class("mtkit-rules")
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
        self._start(above, [self._rules], "pairs")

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
            self._chosen = self._suggested = step[1]
            self._publish(selected=None)
            self._refresh()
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
            return distance(*self._trees, self._time_limit)

    def _standing(self) -> str:
        if self._optimal.exact:
            return f"this coupling is optimal, so its cost {self.cost:.6g} is the distance."
        interval = captions.verdict(self._optimal.lower, self._optimal.upper)
        return f"no cheaper coupling was found in time; the distance is {interval}."

    def _pair(self, a: int | str, b: int | str) -> Pair:
        return self._trees[0].vertex(a), self._trees[1].vertex(b)

    def _text(self, pair: Pair) -> str:
        return (
            f"({_wording.name(self._trees[0], pair[0])}, {_wording.name(self._trees[1], pair[1])})"
        )

    def _choose(self, side: int, v: int) -> None:
        self._chosen = (v, self._chosen[1]) if side == 0 else (self._chosen[0], v)
        if self.selected == (side, v):
            self._refresh()
        self.selected = side, v

    def _point_at(self, side: int, v: int) -> None:
        """Light a vertex of a menu or a row. Only a clicked one waits for a partner."""
        self._only_lit = side, v
        self._choose(side, v)

    def _pick(self, key: str | None) -> None:
        ends, waiting = vertices_of(key), None if self.selected == self._only_lit else self.selected
        self._only_lit = None
        if key is not None and key.startswith("row:"):
            a, b = map(int, key.split(":")[1:])
            self._chosen = a, b
            self._point_at(0, a)
        elif len(ends) == 2:
            # A second click may arrive before the page has lost the link.
            self._change([pair for pair in self.pairs if pair != (ends[0][1], ends[1][1])])
        elif not ends or ends[0] == waiting:
            self.selected = None
        elif waiting is None or waiting[0] == ends[0][0]:
            self._choose(*ends[0])
        else:
            (_, a), (_, b) = sorted([waiting, ends[0]])
            self._chosen = a, b
            self._change([*self.pairs, (a, b)])

    def _change(self, pairs: list[Pair]) -> None:
        """Set the pairs and drop the selection, in one redraw."""
        if set(pairs) == set(self.pairs):
            self.selected = None
        else:
            self._publish(selected=None)
            self.pairs = pairs

    def _button(self, text: str, tooltip: str, action: Callable[[], Any]) -> Any:
        def act(_: Any) -> None:
            with self._reporting():
                action()

        control = button(text, tooltip)
        control.on_click(act)
        return control

    def _update(self, changed: str | None) -> None:
        if changed == "pairs":
            self._advice.value, self._suggested = "", None
            self._publish(selected=None)
            if self.pairs != self._history[-1]:
                self._history.append(self.pairs)
        checked, chosen = self.pairs, self._chosen
        pairs = np.array(checked, np.int64).reshape(-1, 2)
        coupling, faults = self.coupling, self._faults
        if self._checked is not checked:
            self._faults = faults = Coupling.violations(*self._trees, pairs)
            coupling = None if faults else Coupling(*self._trees, pairs)
            self._listed = self._pair_table(pairs) if len(pairs) else None
        for menu, tree, v in zip(self._menus, self._trees, chosen, strict=True):
            if all(v != value for _, value in menu.options):
                menu.options = [*menu.options, (_menu_text(tree, v), v)]
            menu.value = v
        self._buttons["add"].disabled = chosen in self.pairs
        self._buttons["remove"].disabled = chosen not in self.pairs
        self._buttons["undo"].disabled = len(self._history) < 2
        self._rules.value = _checklist(faults)
        ax = self._picture.axes[0]
        layouts = [self._detailed(ax, one, side) for side, one in enumerate(self._layouts)]
        attempt = pairs if coupling is None else coupling
        self._picture.marks.add_canvas(
            draw_attempt(ax, attempt, layouts, faults, self._suggested, self._names)
        )
        self._picture.table = self._listed
        self._checked, broken = checked, tuple(sorted(fault.rule for fault in faults))
        self._publish(broken=broken, coupling=coupling, cost=coupling and coupling.cost)

    def _pair_table(self, pairs: Ints) -> Table:
        (first, second), (ours, theirs) = self._trees, pairs.T
        columns: dict[str, Any] = {
            header: vertex_texts(tree, vertices, _menu_text)._replace(order=vertices)
            for header, tree, vertices in zip(
                headers(self._names), self._trees, pairs.T, strict=True
            )
        }
        columns["difference in height"] = np.abs(rise(first.height[ours], second.height[theirs]))
        return Table(columns, [f"row:{a}:{b}" for a, b in self.pairs])

    def _item_state(self) -> object:
        return self._checked

    def _other_item(self, key: str) -> Item:
        a, b = map(int, key.split(":")[1:])
        return Item("", {}, None, [vertex_key(0, a), vertex_key(1, b)], [link_key(a, b)])

    def _items(self, side: int, tree: MergeTree, vertices: Ints) -> list[Item]:
        coupling = self.coupling
        items = (
            coupled_items(coupling, side, vertices)
            if coupling
            else vertex_items(side, tree, vertices)
        )
        by_vertex = dict(zip(vertices.tolist(), items, strict=True))
        for item in items:
            item.target = ""  # where a deleted vertex is sent would pass for a half-made pair
        for pair in self._checked:
            if pair[side] not in by_vertex:
                continue
            item = by_vertex[pair[side]]
            item.row = f"row:{pair[0]}:{pair[1]}"
            if not coupling:
                item.partners.append(vertex_key(1 - side, pair[1 - side]))
                item.facts["partner"] = _wording.feature(self._trees[1 - side], pair[1 - side])
                if rules := rules_broken(self._faults, side, pair[side]):
                    item.facts["breaks"] = rules
        return items

    def _describe(self) -> str:
        state = f"breaking {', '.join(self.broken)}" if self.broken else f"cost {self.cost:.6g}"
        return f"{_wording.counted(len(self.pairs), 'pair')}, {state}"


def _menu_text(tree: MergeTree, v: int) -> str:
    """Return a vertex's name in the picture, and what that is in the data."""
    is_placed = _wording.label(tree, v) is None and _wording.item_noun(tree) != "vertex"
    return _wording.name(tree, v) + f": {_wording.feature(tree, v)}" * is_placed


def _checklist(faults: list[CouplingError]) -> str:
    """Return the four rules as HTML, with what is wrong in place of each that is broken."""
    problems, lines = {fault.rule: str(fault) for fault in faults}, []
    for rule, meaning in _RULES.items():
        if rule in problems:
            lines.append(f'<div class="mtkit-error">✗ {as_html(printable(problems[rule]))}</div>')
        else:
            # The other rules mean nothing until (C2) holds.
            mark = "?" if "C2" in problems else "✓"
            lines.append(f'<div style="padding-left: 12px">{mark} ({rule}) {meaning}</div>')
    return "".join(lines)
