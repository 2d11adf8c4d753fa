"""A coupling as a widget lists it: a row for each vertex or pair, by falling cost."""

from .. import _wording
from ..coupling import Role
from ..plot.scene import Scene
from .items import vertex_key
from .table import MOST_ROWS, Table, headers


def cost_table(scene: Scene, names: tuple[str, str]) -> Table:
    """Return the table of a scene's coupling."""
    count = len(scene.by_cost[0])
    table = _rows(scene, names, MOST_ROWS)
    if count > MOST_ROWS:
        table.caption = f"Showing the {MOST_ROWS} costliest of {count:,} rows; the CSV has all."
        table.write_csv = lambda: _rows(scene, names, count).csv()
    return table


def _rows(scene: Scene, names: tuple[str, str], count: int) -> Table:
    sides, vertices, costs = (column[:count].tolist() for column in scene.by_cost)
    rows = []
    for side, v, cost in zip(sides, vertices, costs, strict=True):
        one, cells = scene.coupling.sides[side], ["", ""]
        cells[side], role = _wording.feature(one.tree, v), Role(one.role[v])
        status = role.name.lower().replace("_", " ")
        if role == Role.COUPLED:
            cells[1 - side] = _wording.feature(one.other, int(one.partner[v]))
            status = "given pair" if scene.given.sides[0].partner[v] >= 0 else "added pair"
        rows.append([cost, status, *cells])
    columns = zip(["cost", "status", *headers(names)], zip(*rows, strict=True), strict=True)
    return Table(dict(columns), list(map(vertex_key, sides, vertices)))
