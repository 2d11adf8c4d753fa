"""What the picture of a coupling shows, worked out before anything is drawn."""

import contextlib
import sys
import threading
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._remedies import advice
from ...coupling import Coupling, Role, extension
from ...coupling.matching import with_common_ancestors
from ...errors import InputError, InputTypeError
from ...matches import Match, match
from ...solvers.result import Result
from ...tree.ancestry import Marks
from .. import captions
from ..trees.layout import Layout, lay_out, leading_leaves, leaves_showing, side_by_side, untangle

MAX_LEAVES, MOST_RINGS = 50, 24
_REPAIRS, _MANY_LEAVES = 6, 5000
Vertex = tuple[int, int]  # 0 or 1 for the tree, and an id


class Scene:
    """A coupling as it is shown.

    Attributes
    ----------
    result : Result or None
        The result that is shown, if it is not a bare coupling.
    match : Match or None
        The result's match, unless only the pairs of its own coupling are wanted; or, with no
        result, a match within a reach.
    given, coupling : Coupling
        The coupling before and after more pairs were added: those of `match`, or by `extend`.
    """

    result: Result | None
    match: Match | None

    def __init__(self, subject: Any, *, extend: bool = True) -> None:
        if not isinstance(subject, Coupling | Result | Match):
            raise InputTypeError(
                f"expected a Coupling, a Result or two inputs, not one {type(subject).__name__}; "
                "get one with mt.distance(T, G)"
            )
        if isinstance(subject := shown_for(subject), Match):
            if not len(subject.pairs):
                raise InputError(advice("the match has no pairs to draw; raise `near=...`"))
            self.result, self.match = None, subject
            self.coupling = self.given = _spanned(subject, subject.pairs)
            return
        self.result = subject if isinstance(subject, Result) else None
        self.match = explained(self.result) if extend and self.result is not None else None
        self.coupling = self.given = subject.coupling if isinstance(subject, Result) else subject
        if self.match is not None and len(self.match.pairs):
            self.coupling = _spanned(self.match, self.match.pairs)
        elif extend and self.result is None:
            extended = extension.extend(self.given)
            # Whoever draws a poor coupling wants to see why it is poor.
            self.coupling = extended if extended.cost == self.given.cost else self.given

    @cached_property
    def certificate(self) -> Coupling:
        """As much of `coupling` as costs no more than the result's upper end.

        A match may pair a short branch and leave an elder one beside it unpaired. As a coupling
        that costs more, since the elder must then be sent above the partner of the short one.
        """
        coupling, match = self.coupling, self.match
        if match is None or self.result is None:
            return coupling
        kept = np.ones(len(match.pairs), bool)
        for _ in range(_REPAIRS):
            if coupling.cost <= self.result.upper:
                return coupling
            for one, leaves in zip(coupling.sides, match.pairs.T, strict=True):
                blamed = np.zeros(one.tree.n_vertices, bool)
                blamed[one.phi[one.cost > self.result.upper]] = True
                kept &= match.needed | (one.tree.ancestry.next_marked(blamed)[leaves] < 0)
            coupling = _spanned(match, match.pairs[kept])
        return self.given

    @cached_property
    def reason(self) -> Sequence[Ints]:
        """The leaves of each tree that the result's lower end rests on."""
        return [np.empty(0, np.int64)] * 2 if self.result is None else self.result.reason.leaves

    @property
    def title(self) -> str:
        """What is known of the distance, or what a bare coupling costs."""
        if self.result is None and self.match is not None:
            return captions.reach(self.match).capitalize()
        if self.result is None:
            return captions.headline(self.coupling)
        return captions.distance_title(self.result)

    def is_needed(self, pairs: Ints) -> Bools:
        """Return which of some pairs of `coupling` were not merely added to it."""
        return self._needed[pairs[:, 0]]

    @cached_property
    def _needed(self) -> Bools:
        if self.match is None:
            return (self.given.sides[0].partner >= 0) | (self.coupling.cost == 0)
        needed = Marks(self.coupling.first.ancestry, self.match.pairs[self.match.needed, 0])
        count = needed.stop - needed.start
        # A merge is needed where needed pairs meet, so no one child has them all.
        most = np.zeros(len(count), np.int64)
        np.maximum.at(most, self.coupling.first.parent[:-1], count[:-1])
        return count > most

    @cached_property
    def culprits(self) -> list[Vertex]:
        """The vertices that set a bare coupling's cost, the most telling first; one for a pair."""
        if self.result is not None or self.match is not None or self.coupling.cost == 0:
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

    @cached_property
    def pinned(self) -> tuple[list[int], list[int]]:
        """The vertices of each tree that explain the cost."""
        sides = self.coupling.sides
        pinned = self.reason[0][:MOST_RINGS].tolist(), self.reason[1][:MOST_RINGS].tolist()
        for side, v in self.culprits[:1]:
            pinned[side].append(v)
            if sides[side].role[v] == Role.DELETED_BRANCH:
                pinned[side].append(int(sides[side].phi[v]))
            pinned[1 - side].append(captions.counterpart(self.coupling, side, v))
        return pinned

    def layouts(self, max_leaves: int | None) -> tuple[Layout, ...]:
        """Return both trees side by side, with long branches, their partners and the culprit."""
        sides, pinned = self.coupling.sides, self.pinned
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


def shown_for(subject: Any) -> Any:
    """Return the result of a match that is simply that result's, and anything else as it is."""
    is_plain = isinstance(subject, Match) and subject.near is None and subject.result is not None
    return subject.result if is_plain else subject


def is_slow_to_match(result: Result) -> bool:
    """Return whether a result has large trees, and its match is not known yet."""
    is_large = max(result.first.n_leaves, result.second.n_leaves) >= _MANY_LEAVES
    return is_large and result.known_match is None


def explained(result: Result) -> Match:
    """Return the match of a result. For large trees, another core finds its reason meanwhile."""
    # Two threads must not both be the first to import numba.
    if not is_slow_to_match(result) or "numba" not in sys.modules:
        return match(result)

    def prepare() -> None:
        # All of it is remembered, and what fails here fails again where it is needed.
        with contextlib.suppress(Exception):
            _ = result.reason, result.first.sizes, result.second.sizes

    helper = threading.Thread(target=prepare, daemon=True)
    helper.start()
    found = match(result)
    helper.join()
    return found


def _spanned(match: Match, pairs: Ints) -> Coupling:
    """Return some pairs of leaves as a coupling, with the merges that correspond."""
    first, second = match.first, match.second
    return Coupling(first, second, with_common_ancestors(first, second, pairs))


def visible(pairs: Ints, first: Layout, second: Layout) -> Ints:
    """Return the pairs that have both ends in the layouts."""
    return pairs[first.has(pairs[:, 0]) & second.has(pairs[:, 1])]
