"""The `Match` class."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Bools, Floats, Ints, frozen, stable_order
from .._display import Pictured
from .._files.disk import PathLike, as_path
from .._files.spreadsheet import frame_csv, write_csv
from .._wording import counted
from ..coupling.matching import distortion, longer, matching_cost
from ..solvers.result import Result
from ..tree import Trees
from ..tree.positions import same_space
from .by_name import disagreement
from .by_position import pair_separation
from .proposals import partners
from .table import match_table

if TYPE_CHECKING:
    import pandas


class Match(Pictured):
    """Pairs of leaves of two trees, one to one. Matches come from `match`.

    Attributes
    ----------
    first, second : MergeTree
        The trees.
    pairs : ndarray of shape (k, 2)
        A leaf of the first tree and its partner in the second, the most persistent first.
    by_position : bool
        Whether position chose the partners, and not likeness.
    result : Result or None
        The distance between the trees; None for two trees with `near` or `labels`.
    near : float or None
        How far apart partners were allowed to lie.
    by_name : bool
        Whether the pairs are the leaves with equal names.
    """

    by_name = False

    def __init__(
        self,
        trees: Trees,
        pairs: Ints,
        by_position: bool,
        result: Result | None = None,
        near: float | None = None,
    ) -> None:
        self.first, self.second = self._trees = trees
        pairs = pairs.take(stable_order(pairs[:, 0]), axis=0)
        self.pairs = frozen(pairs.take(stable_order(-longer(trees, pairs)), axis=0))
        self.by_position, self.result, self.near = by_position, result, near

    @property
    def input_names(self) -> tuple[str, str] | None:
        """What the user called the two inputs, if that is known.

        :meta private:
        """
        return None if self.result is None else self.result.input_names

    @cached_property
    def cost(self) -> float:
        """The most that a leaf or a merge moves, or half the longest unpaired branch if more.

        It is never below the distance. It is inf if a component's eldest leaf has no partner.
        By names, only the items of both trees count, so it bounds the distance between those.
        """
        if self.by_name:
            return distortion(self.first, self.second, self.pairs)
        return matching_cost(self.first, self.second, self.pairs) if len(self.pairs) else np.inf

    @cached_property
    def partners(self) -> tuple[Ints, Ints]:
        """The partner of each leaf of the first tree, and of each leaf of the second, or -1."""
        first, second = partners(self._trees, self.pairs)
        return frozen(first), frozen(second)

    @cached_property
    def needed(self) -> Bools:
        """For each pair, whether one of its branches is too long to delete at this cost."""
        length = longer(self._trees, self.pairs)
        return frozen((length / 2 > self.cost) | np.isinf(length))

    @cached_property
    def separation(self) -> Floats | None:
        """For each pair, how far apart its leaves lie; None unless the trees share their space."""
        return (
            frozen(pair_separation(self._trees, self.pairs)) if same_space(*self._trees) else None
        )

    @cached_property
    def disagreement(self) -> Floats:
        """For each pair, the mean difference between the heights at which it meets another pair.

        The time that this takes grows with the square of the number of pairs.
        """
        return frozen(disagreement(self._trees, self.pairs))

    def to_frame(self) -> "pandas.DataFrame":
        """Return a table with a row for each pair, and for each part of a tree that has none.

        Returns
        -------
        pandas.DataFrame
            The longest branches come first. Columns that end in _1 are about the first tree, and
            those that end in _2 about the second. docs/matches.md lists them. A match by names
            has the column `disagreement` too, and is sorted by it.
        """
        return match_table(self)

    def to_csv(self, path: PathLike) -> None:
        """Write `to_frame` for a spreadsheet, with an apostrophe before text it would alter."""
        write_csv(as_path(path), frame_csv(self.to_frame()))

    @property
    def summary(self) -> str:
        """Its size and cost in a few words.

        :meta private:
        """
        leaves = f"{self.first.n_leaves:,} and {counted(self.second.n_leaves, 'leaf', 'leaves')}"
        within = "" if self.near is None else f" within {self.near:.6g}"
        within += " by name" * self.by_name
        cost = f"cost {self.cost:.6g}"
        return f"{counted(len(self.pairs), 'pair')} of {leaves}{within}, {cost}"

    def __repr__(self) -> str:
        return f"<Match: {self.summary}>"
