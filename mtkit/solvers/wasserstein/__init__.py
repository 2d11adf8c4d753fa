"""The Wasserstein distance between the persistence diagrams of two trees."""

import math
import numbers
from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ...tree import MergeTree, require_comparable
from ..bottleneck import bottleneck
from ..clock import Clock
from .transport import Diagram, Transport, power


def wasserstein(first: MergeTree, second: MergeTree, order: float) -> float:
    """Return the Wasserstein distance of some order."""
    require_comparable(first, second)
    if isinstance(order, bool) or not isinstance(order, numbers.Real) or not order >= 1:
        raise InputError(f"order must be a number from 1 to inf, not {order!r:.40}")
    # In units of the bottleneck distance, the powers that matter neither overflow nor vanish.
    unit = 1.0 if order == 1 else bottleneck(first, second)
    if order == math.inf or unit in (0, math.inf):
        return unit
    *_, (_, upper) = intervals(first, second, Clock(None), float(order), unit)
    return unit * upper ** (1 / order)


def sorted_bound(first: MergeTree, second: MergeTree) -> float:
    """Return a quick lower bound for order 1: a pair costs at least the gap in its persistences."""
    lengths = np.zeros((2, max(first.n_leaves, second.n_leaves)))
    for row, tree in zip(lengths, (first, second), strict=True):
        finite = np.sort(tree.persistence[tree.persistence < np.inf])[::-1]
        row[: len(finite)] = finite
    return math.fsum(np.abs(lengths[0] - lengths[1]))


def intervals(
    first: MergeTree, second: MergeTree, clock: Clock, order: float = 1.0, unit: float = 1.0
) -> Iterator[tuple[float, float]]:
    """Yield ever narrower bounds on the distance in some unit, to the power of its order."""
    if first.n_components != second.n_components:
        yield math.inf, math.inf
        return
    diagrams, births = [], []
    # Deleting a long branch costs more than any good assignment, and how much more is no matter.
    most = math.inf if order == 1 else 4.0 * (first.n_leaves + second.n_leaves)
    for tree in (first, second):
        is_endless, points = np.isinf(tree.persistence), tree.diagram()
        births.append(np.sort(points[is_endless, 0]))
        ranked = np.argsort(-tree.persistence, kind="stable")[is_endless.sum() :]
        alone = 2 * power(tree.persistence[ranked] / 2 / unit, order)
        diagrams.append(Diagram(points[ranked], alone.clip(max=most)))
    endless = math.fsum(power((births[0] - births[1]) / unit, order))
    starts = np.concatenate([diagram.points[:, 0] for diagram in diagrams])
    if order == 1 and (starts == starts[:1]).all():  # as in clouds; on a line, sorting is best
        yield (cost := endless + sorted_bound(first, second)), cost
        return
    for lower, upper in Transport(diagrams[0], diagrams[1], order, unit).intervals(clock):
        yield endless + lower, endless + upper
