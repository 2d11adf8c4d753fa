"""A match as a widget lists it: a row for each pair, and for each part of a tree that has none."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from .. import _wording
from .._arrays import Ints
from .._files.spreadsheet import frame_csv
from .._wording import place
from ..matches import Match
from ..matches.table import row_leaves
from ..plot.scene import Vertex
from .items import Item, vertex_key
from .table import MOST_ROWS, Table, headers


class MatchTable:
    """The rows of `Match.to_frame`, those of the reason first, and the row of each vertex."""

    def __init__(self, match: Match, names: tuple[str, str]) -> None:
        self._match, self._names, self._trees = match, names, (match.first, match.second)
        self._frame = match.to_frame().sort_values("in_reason", ascending=False, kind="stable")
        self._leaves = [self._numbers(f"leaf_{k}", -1).astype(np.int64) for k in (1, 2)]
        self._costs, self._needed = self._numbers("cost"), self._frame["needed"].to_numpy()
        self._counts = np.fmax(self._numbers("leaves_1"), self._numbers("leaves_2")).astype(int)
        self._rows = [self._rows_of_vertices(side) for side in (0, 1)]
        self._with_row: tuple[int, Table] | None = None

    def table(self, selected: Vertex | None) -> Table:
        """Return the first rows, among them that of a selected vertex."""
        if selected is None or (row := self._rows[selected[0]][selected[1]]) < MOST_ROWS:
            return self._first_rows
        if self._with_row is None or self._with_row[0] != row:
            self._with_row = row, self._table(np.append(np.arange(MOST_ROWS - 1), row))
        return self._with_row[1]

    def annotate(self, side: int, vertices: Ints, items: list[Item], drawn: Iterable[int]) -> None:
        """Give the items of some vertices their rows, and to leaves their costs in the match."""
        tree, rows = self._trees[side], self._rows[side]
        parts: dict[int, list[str]] = {}
        for v in drawn:
            if v < tree.n_leaves:
                parts.setdefault(int(rows[v]), []).append(vertex_key(side, v))
        for v, row, item in zip(vertices.tolist(), rows[vertices].tolist(), items, strict=True):
            item.row = self._key(row)
            if v >= tree.n_leaves:
                if not item.partners and self._leaves[1 - side][row] < 0:
                    del item.facts[
                        "cost"
                    ]  # a match counts the cost of a deleted part at its leaves
                continue
            is_paired = bool(item.partners)
            cost = self._costs[row] if is_paired else tree.persistence[v] / 2
            item.facts["cost"] = _wording.number(float(cost))
            if is_paired:
                item.facts["pair"] = "needed" if self._needed[row] else "added at no cost"
            elif self._leaves[side][row] == v:
                item.related = parts.get(row, [])

    def _numbers(self, column: str, missing: float = np.nan) -> Any:
        return self._frame[column].to_numpy(float, na_value=missing)

    def _rows_of_vertices(self, side: int) -> Ints:
        """Return the row of each leaf, and for a merge that of the longest branch that it ends."""
        tree, leaves = self._trees[side], self._leaves[side]
        row = np.zeros(tree.n_leaves, np.int64)
        row[leaves[leaves >= 0]] = np.flatnonzero(leaves >= 0)
        leaf, order = tree.eldest.copy(), np.argsort(tree.persistence)
        order = order[tree.death[order] >= 0]
        leaf[tree.death[order]] = order  # the last one written stays
        return row[row_leaves(tree, self._match.pairs[:, side])][leaf]

    def _key(self, row: int) -> str:
        side = int(self._leaves[0][row] < 0)
        return vertex_key(side, int(self._leaves[side][row]))

    def _status(self, row: int) -> str:
        if min(self._leaves[0][row], self._leaves[1][row]) >= 0:
            return "needed pair" if self._needed[row] else "added pair"
        count = self._counts[row]
        return "deleted" if count == 1 else f"deleted, {count:,} leaves"

    @cached_property
    def _first_rows(self) -> Table:
        return self._table(np.arange(min(len(self._frame), MOST_ROWS)))

    def _table(self, rows: Ints) -> Table:
        columns: dict[str, Any] = {
            "reason": [
                "yes" * is_in for is_in in self._frame["in_reason"].to_numpy()[rows].tolist()
            ],
            "status": [self._status(row) for row in rows.tolist()],
        }
        for header, tree, leaves in zip(
            headers(self._names), self._trees, self._leaves, strict=True
        ):
            columns[header] = [None if v < 0 else place(tree, v) for v in leaves[rows].tolist()]
        columns["cost"] = self._costs[rows]
        for name in (
            "value_1",
            "value_2",
            "persistence_1",
            "persistence_2",
            "size_1",
            "size_2",
            "separation",
        ):
            values = self._numbers(name)[rows]
            is_dull = np.isnan(values).all() or (name[0] == "v" and not np.nan_to_num(values).any())
            if not is_dull:
                columns[name.replace("_", " ")] = values
        caption = "A needed pair has a branch too long to delete; an added one fits at no cost."
        if len(rows) < len(self._frame):
            caption += f" Showing {len(rows)} of {len(self._frame):,} rows; the CSV has all."
        keys = [self._key(row) for row in rows.tolist()]
        return Table(columns, keys, caption, lambda: frame_csv(self._match.to_frame()))
