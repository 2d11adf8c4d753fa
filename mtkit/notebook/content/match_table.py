"""A match as a widget lists it: a row for each pair, and for each part of a tree that has none."""

from typing import Any

import numpy as np

from ... import _wording
from ..._arrays import Ints
from ..._files.spreadsheet import frame_csv
from ...matches import Match
from ...matches.table import match_rows
from ...tree.branches import branch_table
from ..page.items import Item, VertexKeys
from ..page.table import Table, Texts, headers, vertex_texts


class MatchTable:
    """The rows of `Match.to_frame`, those of the reason first, and the row of each vertex."""

    def __init__(self, match: Match, names: tuple[str, str]) -> None:
        self._trees, (rows, standing) = (match.first, match.second), match_rows(match)
        self._rows = rows = rows.take(np.argsort(~rows.in_reason, kind="stable"))
        self._of_vertex = [self._rows_of_vertices(side, standing[side]) for side in (0, 1)]
        is_second = (rows.first < 0).astype(int)
        self.table = Table(
            self._columns(names),
            VertexKeys(is_second, np.choose(is_second, rows.leaves)),
            "A needed pair has a branch too long to delete; an added one fits at no cost.",
            lambda: frame_csv(match.to_frame()),
        )

    def annotate(self, side: int, vertices: Ints, items: list[Item]) -> None:
        """Give the items of some vertices their rows, and to leaves their costs in the match."""
        tree, rows, found = self._trees[side], self._rows, self._of_vertex[side][vertices]
        for v, row, item in zip(vertices.tolist(), found.tolist(), items, strict=True):
            item.row, is_paired = self.table.keys[row], bool(item.partners)
            if v >= tree.n_leaves:
                if not is_paired and rows.leaves[1 - side][row] < 0:
                    del item.facts["cost"]  # a match counts that of a deleted part at its leaves
                continue
            cost = rows.cost[row] if is_paired else tree.persistence[v] / 2
            item.facts["cost"] = _wording.number(float(cost))
            if is_paired:
                item.facts["pair"] = "needed" if rows.needed[row] else "added at no cost"
            else:
                item.group = item.row

    def _rows_of_vertices(self, side: int, standing: Ints) -> Ints:
        """Return the row of each leaf, and for a merge that of the longest branch that it ends."""
        tree, leaves = self._trees[side], self._rows.leaves[side]
        row = np.zeros(tree.n_leaves, np.int64)
        row[leaves[leaves >= 0]] = np.flatnonzero(leaves >= 0)
        leaf, order = tree.eldest.copy(), np.argsort(tree.persistence)
        order = order[tree.death[order] >= 0]
        leaf[tree.death[order]] = order  # the last one written stays
        return row[standing][leaf]

    def _columns(self, names: tuple[str, str]) -> dict[str, Any]:
        rows = self._rows
        is_pair = np.minimum(*rows.leaves) >= 0

        def status(row: int) -> str:
            if is_pair[row]:
                return "needed pair" if rows.needed[row] else "added pair"
            return "deleted" if rows.size[row] == 1 else f"deleted, {rows.size[row]:,} leaves"

        columns: dict[str, Any] = {
            "reason": np.where(rows.in_reason, "yes", ""),
            "status": Texts(status, np.where(is_pair, np.where(rows.needed, np.inf, 0), rows.size)),
        }
        for header, tree, leaves in zip(headers(names), self._trees, rows.leaves, strict=True):
            columns[header] = vertex_texts(tree, leaves, _wording.place)
        columns["cost"] = rows.cost
        sides = [
            branch_table(tree, leaves, most_axes=0).measures
            for tree, leaves in zip(self._trees, rows.leaves, strict=True)
        ]
        for name in ("value", "persistence", "size"):
            for side, (tree, leaves) in enumerate(zip(self._trees, rows.leaves, strict=True)):
                # All the leaves of a cloud have the value 0.
                if name in sides[side] and (name != "value" or tree.values[: tree.n_leaves].any()):
                    columns[f"{name} {side + 1}"] = np.where(leaves < 0, np.nan, sides[side][name])
        if not np.isnan(rows.separation).all():
            columns["separation"] = rows.separation
        return columns
