"""A coupling as a widget lists it: a row for each vertex or pair, by falling cost."""

import numpy as np

from ... import _wording
from ...coupling.table import ROLE_NAMES
from ...plot.comparisons.scene import Scene
from ..page.items import VertexKeys
from ..page.table import Table, headers, vertex_texts


def cost_table(scene: Scene, names: tuple[str, str]) -> Table:
    """Return the table of a scene's coupling."""
    (sides, vertices, costs), both = scene.by_cost, scene.coupling.sides
    ends, status = np.full((2, len(sides)), -1), np.empty(len(sides), object)
    roles = np.array(ROLE_NAMES, object)
    for side, one in enumerate(both):
        own = vertices[sides == side]
        ends[side, sides == side], ends[1 - side, sides == side] = own, one.partner[own]
        status[sides == side] = roles[one.role[own]]
    is_pair = (ends >= 0).all(axis=0)
    is_given = scene.given.sides[0].partner[ends[0, is_pair]] >= 0
    status[is_pair] = np.where(is_given, "given pair", "added pair")
    columns = {"cost": costs, "status": status} | {
        header: vertex_texts(one.tree, some, _wording.feature)
        for header, one, some in zip(headers(names), both, ends, strict=True)
    }
    return Table(columns, VertexKeys(sides, vertices))
