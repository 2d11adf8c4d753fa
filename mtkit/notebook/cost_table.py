"""The rows of the table of a coupling's vertices, as text in fixed columns."""

import unicodedata

from ..coupling import Role
from ..plot import words
from ..plot.scene import Scene, Vertex

MOST_ROWS = 400
_ROLES = {
    Role.COUPLED: "coupled",
    Role.UNUSED: "unused",
    Role.DELETED_BRANCH: "deleted branch",
    Role.DELETED_MERGE: "deleted merge",
}
_WIDEST_COLUMN = 56


def cost_table(scene: Scene, names: tuple[str, str]) -> tuple[str, list[tuple[str, Vertex]]]:
    """Return a header, and the costliest vertices as the options of a list. A pair is one row."""
    sides, vertices, costs = (column[:MOST_ROWS].tolist() for column in scene.by_cost)
    rows = [["cost", "role", *names]]
    for side, v, cost in zip(sides, vertices, costs, strict=True):
        one, cells = scene.coupling.sides[side], ["–", "–"]
        cells[side] = words.feature(one.tree, v)
        if one.role[v] == Role.COUPLED:
            cells[1 - side] = words.feature(one.other, int(one.partner[v]))
        rows.append([words.number(cost), _ROLES[Role(one.role[v])], *cells])
    widths = [min(max(map(_width, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    header, *lines = (
        "  ".join(
            cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
        )
        for row in rows
    )
    if len(scene.by_cost[0]) > MOST_ROWS:
        header = f"{header.rstrip()}  (the {MOST_ROWS} costliest of {len(scene.by_cost[0]):,})"
    keys = zip(sides, vertices, strict=True)
    return header, [(line.rstrip(), key) for line, key in zip(lines, keys, strict=True)]


def _width(text: str) -> int:
    """Return the columns that text fills: an East Asian letter takes two."""
    wide = 0 if text.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide
