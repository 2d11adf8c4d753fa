"""The interval that is proven so far, and when it is narrow enough."""

import math

from ..._arrays import Ints
from ...coupling.matching import matching_cost
from ...tree import MergeTree
from ..result import interval_text


class Bracket:
    """An interval around the distance. Its upper end is always the cost of `matching`.

    The search is done at a relative gap of `tolerance`, or, if a `threshold` is given, as soon as
    the interval lies on one side of it.
    """

    def __init__(
        self,
        trees: tuple[MergeTree, MergeTree],
        matching: Ints,
        tolerance: float = 0.0,
        threshold: float | None = None,
    ) -> None:
        self.trees, self.tolerance, self.threshold = trees, tolerance, threshold
        self.lower, self.upper, self.matching = 0.0, matching_cost(*trees, matching), matching

    def offer(self, matching: Ints) -> None:
        """Work out the cost of a leaf matching, and keep it if it is the cheapest so far."""
        self.keep(matching, matching_cost(*self.trees, matching))

    def keep(self, matching: Ints, cost: float) -> None:
        """Keep a leaf matching of known cost if it is the cheapest so far."""
        if cost < self.upper:
            self.upper, self.matching = cost, matching

    def at_least(self, bound: float) -> None:
        """Record a proven lower bound."""
        self.lower = max(self.lower, bound)

    def refute(self, epsilon: float) -> None:
        """Record that no matching costs at most ε."""
        self.at_least(math.nextafter(epsilon, math.inf))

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
