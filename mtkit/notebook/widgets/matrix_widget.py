"""`MatrixWidget`."""

import functools
from typing import Any, Literal

import ipywidgets as widgets
import numpy as np
import traitlets

from ... import _wording
from ..._checks import one_of
from ..._text import printable
from ...methods import INTERLEAVING, Settings
from ...pairwise.collection import position_of
from ...pairwise.matrix import DistanceMatrix
from ...plot import captions, style
from ...plot.comparisons.matrix import LONGEST_CHOICE, Entries, draw_choice, require_matrix
from ...plot.display import as_html
from ...solvers.result import Result
from ..base.controls import LABELLED, switch
from ..content.comparison import Comparison
from .comparing import ComparingWidget

__all__ = ["MatrixWidget"]

_ORDERS = {"as given": "given", "by clustering": "clustering"}
_MAX_LEAVES, _REMEMBERED, _SECONDS = 30, 16, 3.0
# In inches: the figure, the least width at which the matrix is beside the rest, and the matrix.
_WIDTH, _BESIDE, _SIDE = 10.4, 9.0, 2.7


class MatrixWidget(ComparingWidget):
    """Click a cell of a distance matrix, and see how that pair of trees compares.

    Parameters
    ----------
    matrix : DistanceMatrix
        From `pairwise`.
    row, column : int or str, optional
        The entry to start at. By default, the first one off the diagonal.
    order : {"given", "clustering"}, default "given"
        The first value of that trait.

    Attributes
    ----------
    row, column : int
        The chosen entry. They may be set to a name.
    order : {"given", "clustering"}
        How the cells are drawn: as in the matrix, or with alike trees side by side. `row` and
        `column` always count as the matrix does.
    selected : (int, int) or None
        The highlighted vertex: 0 for the row's tree or 1 for the column's, and its id.
    result : Result
        Read-only: the interleaving distance of that pair, with its coupling. For a matrix of
        another distance, the entry itself is ``matrix.result(row, column)``.

    Examples
    --------
    >>> import mtkit as mt
    >>> widget = MatrixWidget(mt.pairwise([mt.from_array([0, 9, k]) for k in (1, 2, 4)]))
    >>> widget.column = 2
    >>> widget.result.upper
    3.0
    """

    row = traitlets.Any(0)
    column = traitlets.Any(0)
    order = traitlets.Unicode("given")
    result = traitlets.Instance(Result, allow_none=True, read_only=True)

    def __init__(
        self,
        matrix: DistanceMatrix,
        *,
        row: int | str = 0,
        column: int | str | None = None,
        order: Literal["given", "clustering"] = "given",
    ) -> None:
        require_matrix(matrix)
        self._matrix, self._names = matrix, {"row": matrix.row_names, "column": matrix.column_names}
        row = position_of(row, matrix.row_names, "row")
        if column is None:
            column = int(matrix.others is None and row == 0 and len(matrix) > 1)
        column = position_of(column, matrix.column_names, "column")
        one_of(order, "order", list(_ORDERS.values()))
        super().__init__(_WIDTH, 5)
        self.row, self.column, self.order = row, column, order
        self._compared = functools.lru_cache(_REMEMBERED)(self._compare)
        self._orders = {"given": Entries.as_given(matrix)}
        self._switch = switch(_ORDERS)
        self._bind(self._switch, "order")
        self._menus = {}
        for axis, names in self._names.items():
            texts = [printable(name) for name in names]
            options = [(t if t == str(i) else f"{i}: {t}", i) for i, t in enumerate(texts)]
            self._menus[axis] = widgets.Dropdown(options=options, description=axis, style=LABELLED)
            self._bind(self._menus[axis], axis)
        self._entry = widgets.HTML()
        controls = widgets.HBox([*self._menus.values(), self._switch])
        self._start([controls], [self._entry, self._detail], "row", "column", "order")

    @traitlets.validate("row", "column")
    def _check_position(self, proposal: Any) -> int:
        axis = proposal["trait"].name
        return position_of(proposal["value"], self._names[axis], axis)

    @traitlets.validate("order")
    def _check_order(self, proposal: Any) -> str:
        one_of(proposal["value"], "order", list(_ORDERS.values()))
        return proposal["value"]

    def _pick(self, key: str | None) -> None:
        if key is None or not key.startswith("cell:"):
            super()._pick(key)
            return
        cells, (i, j) = self._orders[self.order], map(int, key.split(":")[1:])
        # Both at once, or the entry between the old one and the new would be solved too.
        self._publish(row=int(cells.rows[i]), column=int(cells.columns[j]))
        self._refresh()

    def _pair_names(self, i: int, j: int) -> tuple[str, str]:
        names = ((i, self._matrix.row_names[i]), (j, self._matrix.column_names[j]))
        return _wording.two_names([f"tree {name}" if name == str(k) else name for k, name in names])

    def _compare(self, i: int, j: int) -> Comparison:
        with self._busy():
            matrix = self._matrix
            if matrix.settings.distance == INTERLEAVING:
                result = matrix.result(i, j)
            else:
                exact, trees = Settings.checked("exact", _SECONDS), matrix.others or matrix.trees
                result = exact.solve(matrix.trees[i], trees[j], _SECONDS)
            return Comparison(result, self._pair_names(i, j), _MAX_LEAVES, self._is_opening)

    def _update(self, changed: str | None) -> None:
        matrix, i, j = self._matrix, self.row, self.column
        self._menus["row"].value, self._menus["column"].value = i, j
        self._switch.value = self.order
        names, value = (
            self._pair_names(i, j),
            captions.verdict(matrix.lower[i, j], matrix.upper[i, j]),
        )
        entry = f"Entry [{i}, {j}], {names[0]} against {names[1]}: {value}."
        if (name := matrix.settings.distance) != INTERLEAVING:
            entry += f" That is the {name} distance; the trees show their one worst change."
        self._entry.value = as_html(entry)
        if self.order not in self._orders:
            self._orders[self.order] = Entries.clustered(matrix)
        cells, (*rest, grid, scale) = self._orders[self.order], self._picture.axes
        try:
            comparison = self._compared(i, j)
        except BaseException:
            self._publish(selected=None, result=None)
            raise
        if comparison is not self._comparison or self.result is None:
            self._comparison = comparison
            self._picture.zoom.reset(*rest)
            self._publish(selected=None, result=comparison.scene.result)
        self._arrange(cells, comparison)
        chosen = int(np.argmax(cells.rows == i)), int(np.argmax(cells.columns == j))
        state = self.order, chosen, self._picture.zoom.window(grid)
        # One call draws both. They have the same state, and move only together.
        is_due = [self._picture.needs_drawing(ax, *state) for ax in (grid, scale)]
        if any(is_due):
            draw_choice(grid, scale, cells, chosen, self._picture.zoom.window(grid))
            self._picture.marks.add_grid(grid, cells)
        self._draw_comparison(comparison.scene.title)

    def _arrange(self, cells: Entries, comparison: Comparison) -> None:
        """Put the matrix at the top, where it stays put as the rest changes in height."""
        letter = 1.1 * style.CHARACTER * style.small() / 72
        beside, under = (
            0.2 + letter * min(max(map(len, some)), LONGEST_CHOICE) for some in cells.names
        )
        is_beside = self._picture.width >= _BESIDE
        left = beside + 0.05 if is_beside else (self._picture.width + beside - _SIDE) / 2
        rest = left + _SIDE + 0.1 if is_beside else 0.0
        needed, boxes = comparison.boxes(rest, self._picture.width, comparison.scene.title)
        own = 0.4 + _SIDE + under + 0.85
        height = max(own, needed) if is_beside else own + needed
        rise, top = (height - needed) * is_beside, height - 0.4
        bar = top - _SIDE - under - 0.1
        moved = [box and (box[0], box[1] + rise, box[2], box[3] + rise) for box in boxes]
        right = left + _SIDE
        self._picture.place(
            height, [*moved, (left, top - _SIDE, right, top), (left, bar - 0.12, right, bar)]
        )

    def _describe(self) -> str:
        rows, columns = self._matrix.shape
        return f"entry [{self.row}, {self.column}] of {rows:,} × {columns:,}"
