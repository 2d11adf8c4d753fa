"""The nearest trees to a query, with most distances ruled out by lower bounds."""

import bisect
import heapq
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats, Ints, frozen
from .._checks import flag, positive_integer
from .._remedies import advice
from ..errors import InputError, warn_of_interval
from ..solvers.bottleneck import bottleneck
from ..solvers.bottleneck.lower import sorted_bound
from ..solvers.methods import Settings
from ..solvers.result import Result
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
    results : tuple of Result
        The same, with couplings from the query.
    exact : bool
        Whether the neighbours and their distances are all proven.
    n_solved : int
        How many distances had to be computed.
    """

    indices: Ints
    names: tuple[str, ...]
    distances: Floats
    results: tuple[Result, ...]
    exact: bool
    n_solved: int

    def __repr__(self) -> str:
        found = [f"{n!r} at {d:.6g}" for n, d in zip(self.names[:5], self.distances, strict=False)]
        more = ", …" if len(self.names) > 5 else ""
        return f"<Neighbours: {', '.join(found)}{more} ({'exact' if self.exact else 'not exact'})>"


def nearest(
    query: MergeTree, trees: Trees, k: int, time_limit: float | None, progress: bool
) -> Neighbours:
    """Return the k trees nearest to a query in the interleaving distance."""
    require_tree(query, "query")
    candidates, names = collect(trees, "trees")
    require_same_direction(query, candidates[0])
    warn_of_units((query, *candidates))
    settings = Settings.checked("exact", time_limit)
    if positive_integer(k, "k") > len(candidates):
        raise InputError(f"k is {k}, but there are only {len(candidates)} trees; ask for fewer")

    # Always work on the least bound: sharpen it if that is still to do, and otherwise solve.
    queue = [
        (sorted_bound(query, tree), i, max(query.n_leaves, tree.n_leaves) < BOTTLENECK_FROM)
        for i, tree in enumerate(candidates)
    ]
    heapq.heapify(queue)
    ranking: list[tuple[float, int]] = []
    solved: dict[int, Result] = {}
    with Bar(len(candidates), 0, "tree", flag(progress, "progress")) as bar:
        while queue and (len(ranking) < k or queue[0][:2] < ranking[k - 1]):
            bound, i, sharpened = heapq.heappop(queue)
            if sharpened:
                solved[i] = settings.solve(query, candidates[i], settings.time_limit)
                solved[i].lower = max(solved[i].lower, bound)
                bisect.insort(ranking, (solved[i].upper, i))
            else:
                heapq.heappush(queue, (max(bound, bottleneck(query, candidates[i])), i, True))
            bar.advance(int(sharpened))

    doubtful = sum(not r.exact and (r.lower, i) <= ranking[k - 1] for i, r in solved.items())
    if doubtful:
        warn_of_interval(
            f"time ran out on {doubtful:,} of the trees that may be among the nearest, so "
            "they are ranked by upper bounds; " + advice("raise `time_limit=...`")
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
