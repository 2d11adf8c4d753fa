"""The rows of the table of a coupling's vertices."""

from ..coupling import Role
from ..plot import words
from ..plot.scene import Scene
from .items import vertex_key
from .table import MOST_ROWS, Table

_ROLES = {
    Role.COUPLED: "coupled",
    Role.UNUSED: "unused",
    Role.DELETED_BRANCH: "deleted branch",
    Role.DELETED_MERGE: "deleted merge",
}


def cost_table(scene: Scene, names: tuple[str, str]) -> Table:
    """Return the costliest vertices. A pair is one row."""
    sides, vertices, costs = (column[:MOST_ROWS].tolist() for column in scene.by_cost)
    rows = []
    for side, v, cost in zip(sides, vertices, costs, strict=True):
        one, cells = scene.coupling.sides[side], ["", ""]
        cells[side] = words.feature(one.tree, v)
        if one.role[v] == Role.COUPLED:
            cells[1 - side] = words.feature(one.other, int(one.partner[v]))
        rows.append([cost, _ROLES[Role(one.role[v])], *cells])
    header = ["cost", "role", f"in {names[0]}", f"partner in {names[1]}"]
    keys = list(map(vertex_key, sides, vertices))
    return Table(dict(zip(header, zip(*rows, strict=True), strict=True)), keys)
