"""The interval that is proven so far, and when it is narrow enough."""

import math
from functools import cached_property, partial

import numpy as np

from ...._arrays import Floats, Ints
from ....coupling.matching import matching_cost
from ....tree import MergeTree
from ...clock import Clock
from ...levels import next_cost
from ...result import interval_text

MOST_LEVELS = 0.25  # of the heights


class Bracket:
    """An interval around the distance. Its upper end is always the cost of `matching`.

    The search is done at a relative gap of `tolerance`, or, if a `threshold` is given, as soon as
    the interval lies on one side of it.

    Attributes
    ----------
    obstruction : pair of ndarray, or None
        Leaves of each tree that are essential just below `lower`, and cannot all be matched there.
        None stands for all the essential leaves, on which a bound from the diagrams rests.
    """

    def __init__(
        self,
        trees: tuple[MergeTree, MergeTree],
        matching: Ints,
        tolerance: float = 0.0,
        threshold: float | None = None,
    ) -> None:
        self.trees, self.tolerance, self.threshold = trees, tolerance, threshold
        # Each end changes together with its proof, so that another thread can read them.
        self.low_end: tuple[float, tuple[Ints, Ints] | None] = 0.0, None
        self.high_end = matching_cost(*trees, matching), matching

    lower = property(lambda self: self.low_end[0])
    obstruction = property(lambda self: self.low_end[1])
    upper = property(lambda self: self.high_end[0])
    matching = property(lambda self: self.high_end[1])

    def absorb(self, other: "Bracket") -> None:
        """Take each end of another interval for the same trees, if that is better."""
        self.at_least(*other.low_end)
        self.high_end = min(self.high_end, other.high_end, key=lambda end: end[0])

    def offer(self, matching: Ints, clock: Clock) -> None:
        """Work out the cost of a leaf matching, and keep it if it is the cheapest so far."""
        cost = clock.run(partial(matching_cost, *self.trees, matching), len(matching))
        if cost < self.upper:
            self.high_end = cost, matching

    def at_least(self, bound: float, obstruction: tuple[Ints, Ints] | None = None) -> None:
        """Record a proven lower bound, and the leaves that it rests on."""
        if bound > self.lower:
            self.low_end = bound, obstruction

    def refute(self, epsilon: float, obstruction: tuple[Ints, Ints]) -> None:
        """Record that some leaves cannot all be matched within ε."""
        self.at_least(self.next_cost(epsilon), obstruction)

    def next_cost(self, epsilon: float) -> float:
        """Return a value above ε, such that no matching has a cost between the two."""
        if self._levels is None:
            return math.nextafter(epsilon, math.inf)
        return next_cost(self._levels, epsilon)

    @cached_property
    def _levels(self) -> Floats | None:
        """The finite heights, if so many are tied that costs are far apart."""
        heights = np.concatenate([tree.height for tree in self.trees])
        levels = np.unique(heights[heights < math.inf])
        return levels if len(levels) <= MOST_LEVELS * len(heights) else None

    @property
    def done(self) -> bool:
        """Whether the interval answers what was asked."""
        if self.threshold is not None:
            return not self.lower <= self.threshold < self.upper
        return self.upper == self.lower or self.upper <= self.lower * (1 + self.tolerance)

    @property
    def target(self) -> float:
        """The ε whose refutation would end the search."""
        if self.threshold is not None:
            return self.threshold
        enough = max(self.lower, self.upper / (1 + self.tolerance))
        return min(enough, math.nextafter(self.upper, 0))

    def __str__(self) -> str:
        return f"distance in {interval_text(self.lower, self.upper)}"
