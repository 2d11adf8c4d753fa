"""What the picture of a coupling shows, worked out before anything is drawn."""

from functools import cached_property
from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from ..coupling import Coupling, Role, extension
from ..errors import InputTypeError
from ..solvers.result import Result
from . import words
from .layout import Layout, lay_out, leading_leaves, leaves_showing, side_by_side, untangle

MAX_LEAVES = 50
Vertex = tuple[int, int]  # 0 or 1 for the tree, and an id


class Scene:
    """A coupling as it is shown.

    Attributes
    ----------
    result : Result or None
        The result that the coupling certifies.
    given, coupling : Coupling
        The coupling before and after it was extended.
    """

    def __init__(self, subject: Any, *, extend: bool = True) -> None:
        if not isinstance(subject, Coupling | Result):
            raise InputTypeError(
                f"expected a Coupling or a Result, not {type(subject).__name__}; "
                "get one with mt.distance(T, G)"
            )
        self.result = subject if isinstance(subject, Result) else None
        self.given = subject.coupling if isinstance(subject, Result) else subject
        self.coupling = extension.extend(self.given) if extend else self.given
        # Whoever draws a poor coupling wants to see why it is poor.
        if self.result is None and self.coupling.cost < self.given.cost:
            self.coupling = self.given

    @cached_property
    def culprits(self) -> list[Vertex]:
        """The vertices that set a cost above 0, the most telling first; one for each pair."""
        if self.coupling.cost == 0:
            return []
        sides, vertices, costs = self.by_cost
        count = int((costs == self.coupling.cost).sum())
        return list(zip(sides[:count].tolist(), vertices[:count].tolist(), strict=True))

    @cached_property
    def by_cost(self) -> tuple[Ints, Ints, Floats]:
        """The tree, id and cost of every vertex, by falling cost. A pair is listed once."""
        columns = []
        for side, (one, given) in enumerate(
            zip(self.coupling.sides, self.given.sides, strict=True)
        ):
            v = np.flatnonzero((one.role != Role.COUPLED) | (side == 0))
            length = one.tree.persistence[one.tree.eldest[v]]
            changed = one.role[v] != given.role[v]
            columns.append([v, np.full(len(v), side), -length, one.role[v], changed, -one.cost[v]])
        keys = [np.concatenate(column) for column in zip(*columns, strict=True)]
        order = np.lexsort(keys)
        return keys[1][order], keys[0][order], -keys[-1][order]

    def pinned(self, selected: Vertex | None) -> tuple[list[int], list[int]]:
        """Return the vertices of each tree that explain the cost, and that of a selected one."""
        sides = self.coupling.sides
        pinned: tuple[list[int], list[int]] = ([], [])
        for side, v in self.culprits[:1] + ([selected] if selected else []):
            pinned[side].append(v)
            if sides[side].role[v] == Role.DELETED_BRANCH:
                pinned[side].append(int(sides[side].phi[v]))
            pinned[1 - side].append(words.counterpart(self.coupling, side, v))
        return pinned

    def layouts(self, max_leaves: int | None, selected: Vertex | None = None) -> tuple[Layout, ...]:
        """Return both trees side by side, with long branches, their partners and the culprit."""
        sides, pinned = self.coupling.sides, self.pinned(selected)
        leaves = [leading_leaves(one.tree, max_leaves) for one in sides]
        for side, one in enumerate(sides):
            if len(leaves[side]) < one.tree.n_leaves:
                partners = sides[1 - side].partner[leaves[1 - side][: max_leaves or None]]
                wanted = np.append(partners[partners >= 0], pinned[side])
                extra = np.setdiff1d(leaves_showing(one.tree, wanted), leaves[side])
                leaves[side] = np.append(leaves[side], extra)
        first, second = (lay_out(one.tree, some) for one, some in zip(sides, leaves, strict=True))
        pairs = visible(self.coupling.pairs, first, second)
        lowest = pairs[sides[0].n_below[pairs[:, 0]] == 0]
        links = np.column_stack(
            [
                one.vertices[one.shown.eldest[one.index(ends)]]
                for one, ends in zip((first, second), lowest.T, strict=True)
            ]
        )
        return side_by_side(*untangle(first, second, links))


def visible(pairs: Ints, first: Layout, second: Layout) -> Ints:
    """Return the pairs that have both ends in the layouts."""
    return pairs[first.has(pairs[:, 0]) & second.has(pairs[:, 1])]
