"""A coupling as a table."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..tree.positions import quantity
from .side import CouplingSide, Role

if TYPE_CHECKING:
    import pandas

ROLE_NAMES = [role.name.lower().replace("_", " ") for role in Role]


def coupling_table(sides: tuple[CouplingSide, CouplingSide]) -> "pandas.DataFrame":
    """Return the table that `Coupling.to_frame` describes."""
    import pandas as pd

    ours, theirs = sides
    alone = np.flatnonzero(theirs.partner < 0)
    first = np.append(np.arange(len(ours.partner)), np.full(len(alone), -1))
    second = np.append(ours.partner, alone)
    roles = np.append(ours.role, theirs.role[alone])
    columns: dict[str, Any] = {"role": pd.Categorical.from_codes(roles, ROLE_NAMES)}
    units = {"cost": quantity(ours.tree).unit}
    for s, (tree, vertices) in enumerate(((ours.tree, first), (theirs.tree, second)), 1):
        columns[f"vertex_{s}"] = pd.arrays.IntegerArray(vertices, vertices < 0)
        if tree.labels:
            columns[f"name_{s}"] = np.array([*tree.labels, None], object)[vertices]
        columns[f"value_{s}"] = np.append(tree.values, np.nan)[vertices]
        units[f"value_{s}"] = quantity(tree).unit
    columns["cost"] = np.append(ours.cost, theirs.cost[alone])
    table = pd.DataFrame(columns).sort_values("cost", ascending=False, kind="stable")
    table = table.reset_index(drop=True)
    table.attrs["units"] = {name: unit for name, unit in units.items() if unit}
    return table
