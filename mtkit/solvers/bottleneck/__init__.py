"""The exact bottleneck distance between the persistence diagrams of two trees.

Two diagrams match within ε exactly when the points of each that outlive 2ε have distinct partners
in the other (Mendelsohn and Dulmage). So each direction is solved alone.
"""

import math

from ..._arrays import FINITE_TOP, Floats
from ...tree import MergeTree, require_comparable
from ..clock import Clock
from .dense import dense_bottleneck
from .geometric import least_cover
from .lower import component_cost, diagram_bound

__all__ = ["bottleneck"]

MOST_DENSE_PAIRS = 4_000_000
FIRST_POINTS = 400  # the most persistent points often settle the distance, or come close


def bottleneck(first: MergeTree, second: MergeTree) -> float:
    """Return the bottleneck distance between the persistence diagrams of two merge trees."""
    require_comparable(first, second)
    if first.n_components != second.n_components:
        return math.inf
    return raised_to_bottleneck(first, second, 0.0, Clock(None))


def raised_to_bottleneck(first: MergeTree, second: MergeTree, least: float, clock: Clock) -> float:
    """Return the bottleneck distance, or `least` if that is more, which is quicker to find."""
    (one, one_alone), (two, two_alone) = _points(first), _points(second)
    least = max(least, component_cost(first, second))
    if len(one) * len(two) <= MOST_DENSE_PAIRS:
        return dense_bottleneck(one, one_alone, two, two_alone, clock.tick, least)
    least = max(least, diagram_bound(first, second, FIRST_POINTS, clock))
    return least_cover(two, two_alone, one, least_cover(one, one_alone, two, least, clock), clock)


def _points(tree: MergeTree) -> tuple[Floats, Floats]:
    """Return the points that end, and the eldest, with what each costs if it stays unmatched."""
    is_kept = tree.persistence < math.inf
    is_kept[tree.eldest[-1]] = True
    return tree.diagram()[is_kept].clip(max=FINITE_TOP), tree.persistence[is_kept] / 2
