"""The nearest trees to a query, with most distances ruled out by lower bounds."""

import bisect
import heapq
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Floats, Ints, frozen
from .._checks import flag, positive_integer
from .._remedies import advice
from ..errors import InputError, warn_of_interval
from ..methods import METHODS, Settings
from ..solvers.bottleneck.lower import sorted_bound
from ..solvers.result import Interval
from ..tree import MergeTree, require_same_direction, require_tree, warn_of_units
from .collection import Trees, collect
from .progress import Bar

# Trees with fewer leaves than this are solved faster than their diagrams are matched.
BOTTLENECK_FROM = 12


@dataclass(frozen=True, eq=False, repr=False)
class Neighbours:
    """The trees nearest to a query, the nearest first. `nearest` returns one.

    Attributes
    ----------
    indices : ndarray
        Their positions among the trees.
    names : tuple of str
        Their names, as in `DistanceMatrix`.
    distances : ndarray
        Their distances from the query; upper bounds unless `exact`.
    results : tuple
        The same, as `DistanceMatrix.result` gives them.
    exact : bool
        Whether the neighbours and their distances are all proven.
    n_solved : int
        How many distances had to be computed.
    """

    indices: Ints
    names: tuple[str, ...]
    distances: Floats
    results: tuple[Any, ...]
    exact: bool
    n_solved: int

    def __repr__(self) -> str:
        found = [f"{n!r} at {d:.6g}" for n, d in zip(self.names[:5], self.distances, strict=False)]
        more = ", …" if len(self.names) > 5 else ""
        return f"<Neighbours: {', '.join(found)}{more} ({'exact' if self.exact else 'not exact'})>"


def _are_small(first: MergeTree, second: MergeTree, below: str) -> bool:
    return below == "bottleneck" and max(first.n_leaves, second.n_leaves) < BOTTLENECK_FROM


def nearest(
    query: MergeTree, trees: Trees, k: int, method: str, time_limit: float | None, progress: bool
) -> Neighbours:
    """Return the k trees nearest to a query."""
    require_tree(query, "query")
    candidates, names = collect(trees, "trees")
    require_same_direction(query, candidates[0])
    warn_of_units((query, *candidates))
    settings = Settings.checked(method, time_limit)
    below = METHODS[method].below
    if positive_integer(k, "k") > len(candidates):
        raise InputError(f"k is {k}, but there are only {len(candidates)} trees; ask for fewer")

    # Always work on the least bound: sharpen it if that is still to do, and otherwise solve.
    queue = [
        (sorted_bound(query, tree), i, not below or _are_small(query, tree, below))
        for i, tree in enumerate(candidates)
    ]
    heapq.heapify(queue)
    ranking: list[tuple[float, int]] = []
    solved: dict[int, Interval] = {}
    with Bar(len(candidates), 0, "tree", flag(progress, "progress")) as bar:
        while queue and (len(ranking) < k or queue[0][:2] < ranking[k - 1]):
            bound, i, sharpened = heapq.heappop(queue)
            if sharpened:
                solved[i] = settings.solve(query, candidates[i], settings.time_limit)
                solved[i].lower = min(max(solved[i].lower, bound), solved[i].upper)
                bisect.insort(ranking, (solved[i].upper, i))
            else:
                sharper = Settings.checked(str(below), None).solve(query, candidates[i], math.inf)
                heapq.heappush(queue, (max(bound, sharper.lower), i, True))
            bar.advance(int(sharpened))

    doubtful = sum(not r.exact and (r.lower, i) <= ranking[k - 1] for i, r in solved.items())
    if doubtful:
        warn_of_interval(
            f"{doubtful:,} of the trees that may be among the nearest have only intervals, so they "
            "are ranked by upper bounds; "
            + (METHODS[method].why_open or advice("if time ran out, raise `time_limit=...`"))
        )
    chosen = [i for _, i in ranking[:k]]
    return Neighbours(
        indices=frozen(np.array(chosen)),
        names=tuple(names[i] for i in chosen),
        distances=frozen(np.array([solved[i].upper for i in chosen])),
        results=tuple(solved[i] for i in chosen),
        exact=not doubtful,
        n_solved=len(solved),
    )
