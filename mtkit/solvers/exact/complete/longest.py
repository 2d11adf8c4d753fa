"""Refuting ε by the longest branches of one tree alone.

Where large clusters compete for places, each long branch stands for a cluster. Such branches lie
far apart, so most of their partners are doubles, and their program stays small.
"""

import math

import numpy as np

from ....tree import Trees
from ..local.decision import Decision
from ..tuning import (
    FIRST_LONGEST,
    LONGEST_GROWTH,
    MOST_DISTINCT,
    MOST_RELAXED_PAIRS,
    SLICES_FIRST,
    TROUBLE_SHARE,
    TROUBLED_LONGEST,
    WORK_A_PAIR,
    WORK_A_SLICE,
)
from .questions import refutes_relaxed, tested_pairs, variables_for
from .sat import Model
from .variables import Variables

MOST_TESTED_PAIRS = 100_000


class LongestBranches:
    """Ever more of one tree's longest branches, at one ε.

    Attributes
    ----------
    size : float
        The pairs in the last program; inf once a larger one is not worth trying.
    """

    def __init__(self, trees: Trees, decision: Decision, side: int) -> None:
        self._trees, self._decision = trees, decision
        self._places = decision.order.sides(decision.essential)[side]
        self._count, self._pairs = 0, np.empty((0, 2), np.int64)  # those of the first `_count`
        self.size = 0.0 if len(self._places) else math.inf

    def are_in_trouble(self) -> bool:
        """Return whether the longest branches gave the local search a fair share of its trouble."""
        trouble = self._decision.trouble
        return bool(trouble[self._places[:TROUBLED_LONGEST]].sum() >= TROUBLE_SHARE * trouble.sum())

    def grow(self) -> None:
        """Take some more branches, and refute ε if they cannot all have partners."""
        decision, start, self.size = self._decision, self._count, math.inf
        self._count = max(FIRST_LONGEST, math.ceil(LONGEST_GROWTH * start))
        places = self._places[: self._count]
        more = tested_pairs(decision, places[start:], MOST_TESTED_PAIRS - len(self._pairs))
        if more is None:
            return
        self._pairs = np.vstack([self._pairs, more])
        variables = variables_for(self._trees, decision, self._pairs, places)
        size = len(variables.pairs)
        if size > min(MOST_RELAXED_PAIRS, MOST_DISTINCT * len(self._pairs)):
            return
        if self._is_refuted(variables):
            decision.refute(places)
        elif len(places) < len(self._places):
            self.size = size

    def _is_refuted(self, variables: Variables) -> bool:
        """Ask SAT, which finds a matching far sooner, and if that stalls the linear relaxation."""
        model, size = Model(variables), len(variables.pairs)
        self._decision.charge(WORK_A_PAIR * size)
        for _ in range(SLICES_FIRST):
            if (answer := model.solve_slice()) is not None:
                return not answer
            self._decision.charge(WORK_A_SLICE + size)
        return refutes_relaxed(variables, self._decision)
