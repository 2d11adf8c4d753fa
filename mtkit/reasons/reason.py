"""The `Reason` class."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import frozen
from .._checks import non_negative
from .._wording import two_names
from ..errors import InputError
from ..solvers.clock import Clock
from ..solvers.result import Result
from ..tree import MergeTree, require_same_direction
from .checker import cannot_be_matched
from .sentence import sentence
from .shrinking import Obstruction

# Shrinking stops after an amount of the solver's work, and not by the clock, so that a pair always
# gets the same reason. This is one or two seconds' worth. Small trees, which mostly need
# milliseconds, may have more, so that theirs is minimal.
MOST_WORK, FEW_LEAVES, MOST_WORK_FOR_FEW = 5_000_000, 50, 15_000_000
# The clock is for a machine that is several times slower, as one is before it has machine code.
SECONDS_A_UNIT = 1.2e-6


class Reason:
    """Leaves that cannot all be matched for less than some cost, which is then a lower bound.

    ``result.reason`` gives one, and ``str(reason)`` says it in the terms of the data. A reason
    made by hand is only a claim until `verify` confirms it.

    Parameters
    ----------
    first, second : MergeTree
        The trees.
    leaves : pair of array_like
        Some leaves of the first tree and some of the second, as ids or labels.
    lower : float
        The bound.

    Attributes
    ----------
    first, second, leaves, lower
        As given. A result's reason lists the most persistent leaves first.
    minimal : bool
        Whether it is proven that none of the leaves can be spared.

    Examples
    --------
    >>> import mtkit as mt
    >>> reason = mt.distance(mt.from_array([0, 9, 1, 9]), mt.from_array([0, 9, 8, 9])).reason
    >>> reason.leaves, reason.verify()
    ((array([0, 1]), array([], dtype=int64)), True)
    >>> Reason(reason.first, reason.second, reason.leaves, 4.5).verify()
    False
    """

    _result: Result | None = None

    def __init__(
        self, first: MergeTree, second: MergeTree, leaves: Sequence[ArrayLike], lower: float
    ) -> None:
        require_same_direction(first, second)
        if not np.iterable(leaves) or len(leaves) != 2:
            raise InputError(f"leaves must be two lists, one for each tree, not {leaves!r:.40}")
        self.first, self.second = first, second
        self.leaves = _checked(first, leaves[0]), _checked(second, leaves[1])
        self.lower, self.minimal = non_negative(lower, "lower"), False

    def verify(self, time_limit: float | None = 10.0) -> bool | None:
        """Check the bound with a plain search that shares no code with the solver.

        Parameters
        ----------
        time_limit : float or None, default 10.0
            Seconds after which to give up. None runs to the end.

        Returns
        -------
        bool or None
            True if the leaves prove that the distance is at least `lower`, False if they do not,
            and None if time ran out, or if they have over ten million candidates between them.
        """
        with Clock(time_limit) as clock:
            trees = [(tree.parent, tree.height) for tree in (self.first, self.second)]
            epsilon = math.nextafter(self.lower, 0)
            return self.lower == 0 or cannot_be_matched(trees, self.leaves, epsilon, clock.tick)
        return None

    def sentence(self, names: Sequence[str] | None = None) -> str:
        """Return the reason in one or two sentences, with a name for each of the two inputs."""
        given = names is not None or getattr(self._result, "input_names", None)
        if self.lower == 0:
            same = self._result is not None and self._result.exact
            return "The trees are the same." if same else "No distance above 0 is proven."
        trees = self.first, self.second
        return sentence(trees, self.leaves, self.lower, given and two_names(names, self._result))

    def __str__(self) -> str:
        return self.sentence()

    def __repr__(self) -> str:
        return f"<Reason: {self}>"


def reason_for(result: Result) -> Reason:
    """Return as small a reason for a result's lower end as a fixed amount of work finds."""
    trees = result.first, result.second
    leaves: Sequence[ArrayLike] = [], []
    minimal = True
    if result.lower == math.inf:  # one component more than the other tree has
        eldest = [np.flatnonzero(np.isinf(tree.persistence)) for tree in trees]
        fewer = min(map(len, eldest))
        leaves = [some[: fewer + 1] if len(some) > fewer else [] for some in eldest]
    elif result.lower > 0:
        is_small = max(tree.n_leaves for tree in trees) <= FEW_LEAVES
        work = MOST_WORK_FOR_FEW if is_small else MOST_WORK
        with Clock(work * SECONDS_A_UNIT) as clock:
            epsilon = math.nextafter(result.lower, 0)
            obstruction = Obstruction(trees, epsilon, result.obstruction, clock)
            obstruction.shrink(work)
        leaves, minimal = obstruction.leaves, obstruction.minimal
    reason = Reason(*trees, leaves, result.lower)
    reason.minimal, reason._result = minimal, result
    return reason


def _checked(tree: MergeTree, leaves: Any) -> Any:
    ids = np.array(list(dict.fromkeys(tree.ids(leaves).ravel().tolist())), np.int64)
    if (ids >= tree.n_leaves).any():
        raise InputError(
            f"vertex {ids.max()} is not a leaf; the leaves are the ids below {tree.n_leaves}"
        )
    return frozen(ids)
