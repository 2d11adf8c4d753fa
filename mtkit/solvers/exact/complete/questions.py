"""Putting the question "can these leaves be matched?" with few pairs, and a quick way to a no."""

import math

import numpy as np

from ...._arrays import Ints
from ....tree import Leaves, Trees
from ...levels import more_than_below
from ..local.decision import Decision
from ..tuning import CORE_NEIGHBOURS, MOST_RELAXED_PAIRS, PROGRAM_SECONDS, WORK_A_RELAXATION
from .integer_program import IntegerProgram
from .variables import Variables


def tested_pairs(decision: Decision, places: Ints, most: int) -> Ints | None:
    """Return the sorted pairs of places that may cover some; None if too many, or ε is refuted."""
    order, keys = decision.order, []
    for x in places.tolist():
        if not decision.survivors(x, CORE_NEIGHBOURS, most + 1):
            return None
        partners = decision.candidates.partners(order, x)
        keys.append(np.minimum(x, partners) * order.size + np.maximum(x, partners))
        if (most := most - len(partners)) < 0:
            return None
    return np.column_stack(np.divmod(np.unique(np.concatenate(keys)), order.size))


def variables_for(trees: Trees, decision: Decision, pairs: Ints, places: Ints) -> Variables:
    """Return the variables for covering some places with their `tested_pairs`."""
    required, epsilon = decision.order.leaves(places), decision.epsilon
    fewer = without_doubles(trees, decision.order.leaf[pairs], required, epsilon)
    return Variables(trees, fewer, required, epsilon, decision.clock)


def refutes_relaxed(variables: Variables, decision: Decision) -> bool:
    """Return True if the program is small enough to try, and not even fractions satisfy it."""
    if (size := len(variables.pairs)) > MOST_RELAXED_PAIRS:
        return False
    decision.charge(WORK_A_RELAXATION * size)
    return IntegerProgram(variables).has_no_fractional_solution(PROGRAM_SECONDS)


def without_doubles(trees: Trees, pairs: Ints, required: Leaves, epsilon: float) -> Ints:
    """Return some pairs of leaves that can cover the `required` ones if all the pairs can.

    Let x first meet another leaf of the pairs at the height h. No other partner can then join its
    own more than ε below h. So partners that have joined by then are *doubles*: they meet the
    other partners at the same heights, and one will do for all those that are not required.
    """
    for side in (0, 1):
        mine, theirs = trees[side].ancestry, trees[1 - side].ancestry
        x, y = pairs[:, side], pairs[:, 1 - side]
        places, rank = np.unique(mine.start[x], return_inverse=True)
        gaps = np.concatenate([[math.inf], mine.height[mine.joins(places)], [math.inf]])
        alone_until = np.minimum(gaps[rank], gaps[rank + 1])
        component = theirs.climb(y, alone_until, more_than_below(epsilon))
        kept = np.isin(y, required[1 - side])
        kept[np.unique(x * len(theirs.parent) + component, return_index=True)[1]] = True
        pairs = pairs[kept]
    return pairs
