"""`MatrixWidget`."""

import functools
from typing import Any

import ipywidgets as widgets
import traitlets

from ..pairwise.matrix import DistanceMatrix, _position
from ..plot import words
from ..plot.coupling import draw_scene
from ..plot.display import as_html
from ..plot.matrix import draw_choice, require_matrix
from ..plot.scene import MAX_LEAVES, Scene
from ..solvers.result import Result
from .controls import LABELLED
from .explorer import Explorer

__all__ = ["MatrixWidget"]

_REMEMBERED = 64


class MatrixWidget(Explorer):
    """Choose an entry of a distance matrix, and see the coupling of that pair of trees.

    Parameters
    ----------
    matrix : DistanceMatrix
        From `pairwise`.
    row, column : int or str, optional
        The entry to start at. By default, the first one off the diagonal.

    Attributes
    ----------
    row, column : int
        The chosen entry. They may be set to a name.
    result : Result
        Read-only: that entry with its coupling.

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
    result = traitlets.Instance(Result, allow_none=True, read_only=True)

    def __init__(
        self, matrix: DistanceMatrix, *, row: int | str = 0, column: int | str | None = None
    ) -> None:
        require_matrix(matrix)
        self._matrix, self._names = matrix, {"row": matrix.row_names, "column": matrix.column_names}
        row = _position(row, matrix.row_names, "row")
        if column is None:
            column = int(matrix.others is None and row == 0 and len(matrix) > 1)
        column = _position(column, matrix.column_names, "column")
        boxes = [(0.5, 1.25, 2.9, 3.65), (0.5, 0.75, 2.9, 0.87), (3.8, 0.85, 10.3, 3.65)]
        super().__init__((10.4, 4.6), boxes)
        self.row, self.column = row, column
        self._scene = functools.lru_cache(_REMEMBERED)(lambda i, j: Scene(matrix.result(i, j)))
        self._menus = {}
        for axis, names in self._names.items():
            texts = [words.printable(name) for name in names]
            options = [(t if t == str(i) else f"{i}: {t}", i) for i, t in enumerate(texts)]
            self._menus[axis] = widgets.Dropdown(options=options, description=axis, style=LABELLED)
            self._bind(self._menus[axis], axis)
        self._entry = widgets.HTML().add_class("mtkit-detail")
        self._start([widgets.HBox(list(self._menus.values()))], [self._entry], "row", "column")

    @traitlets.validate("row", "column")
    def _check_position(self, proposal: Any) -> int:
        axis = proposal["trait"].name
        return _position(proposal["value"], self._names[axis], axis)

    def _update(self, changed: str | None) -> None:
        matrix, i, j = self._matrix, self.row, self.column
        self._menus["row"].value, self._menus["column"].value = i, j
        names = words.two_names(
            [
                f"tree {name}" if name == str(k) else name
                for k, name in ((i, matrix.row_names[i]), (j, matrix.column_names[j]))
            ]
        )
        value = words.verdict(matrix.lower[i, j], matrix.upper[i, j])
        self._entry.value = as_html(f"Entry [{i}, {j}], {names[0]} against {names[1]}: {value}.")
        scene = None
        try:
            with self._busy():
                scene = self._scene(i, j)
        finally:
            self._publish(result=scene and scene.result)
        draw_choice(self._axes[0], self._axes[1], matrix, i, j)
        draw_scene(self._axes[2], scene, scene.layouts(MAX_LEAVES), names)

    def _describe(self) -> str:
        rows, columns = self._matrix.shape
        return f"entry [{self.row}, {self.column}] of {rows:,} × {columns:,}"
