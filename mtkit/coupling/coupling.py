"""The `Coupling` class."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Ints, frozen
from .._checks import non_negative
from .._display import Pictured
from ..errors import CouplingError, InputError, InputTypeError
from ..interleaving import Interleaving, TreeMap, induced_matching
from ..tree import MergeTree, require_same_direction
from .matching import coupling_pairs
from .rules import as_pairs, violations
from .side import CouplingSide
from .table import coupling_table

if TYPE_CHECKING:
    import pandas


class Coupling(Pictured):
    """A set of pairs of vertices that respects the order of two trees.

    The rules are: (C1) one pair lies above all the others; (C2) no vertex is in two pairs;
    (C3) one coupled vertex is below another exactly when its partner is below the other's;
    (C4) no coupled vertex has exactly one coupled vertex directly below it. The least cost of a
    coupling is the interleaving distance.

    Parameters
    ----------
    first, second : MergeTree
        The two trees.
    pairs : array_like of shape (k, 2)
        Vertices of `first` and of `second`, as ids or labels.

    Attributes
    ----------
    first, second : MergeTree
        As given.
    pairs : ndarray of shape (k, 2)
        Read-only ids, sorted.

    Raises
    ------
    CouplingError
        If a rule is broken. It names the rule and the vertices.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 4], labels=["a", "b", "r"])
    >>> G = MergeTree([2, 2, -1], [0, 2, 6], labels=["x", "y", "s"])
    >>> Coupling(T, G, [("a", "x"), ("b", "y"), ("r", "s")])
    <Coupling: 3 pairs, cost 2>
    """

    def __init__(self, first: MergeTree, second: MergeTree, pairs: Any) -> None:
        require_same_direction(first, second)
        self.first, self.second = first, second
        self.pairs: Ints = frozen(as_pairs(first, second, pairs))
        for fault in violations(first, second, self.pairs):
            raise fault

    @staticmethod
    def violations(first: MergeTree, second: MergeTree, pairs: Any) -> list[CouplingError]:
        """Return one error for each rule that some pairs break; none if they are a coupling."""
        require_same_direction(first, second)
        return list(violations(first, second, as_pairs(first, second, pairs)))

    @classmethod
    def from_map(cls, good_map: TreeMap | Interleaving) -> "Coupling":
        """Return a coupling that costs at most the ε of an ε-good map or of an interleaving.

        Raises
        ------
        InterleavingError
            If the map is not ε-good.
        """
        if isinstance(good_map, TreeMap):
            good_map = Interleaving(good_map, good_map.companion())
        if not isinstance(good_map, Interleaving):
            raise InputTypeError(
                f"expected a TreeMap or an Interleaving, not {type(good_map).__name__}"
            )
        good_map.verify()
        alpha, epsilon = good_map.alpha, good_map.epsilon
        return coupling_of(alpha.domain, alpha.target, induced_matching(good_map), epsilon)

    @cached_property
    def sides(self) -> tuple[CouplingSide, CouplingSide]:
        """The role, cost, Λ, φ, δ, χ and η of each vertex of the first tree and of the second."""
        a, b = self.pairs.T
        return CouplingSide(self.first, self.second, a, b), CouplingSide(
            self.second, self.first, b, a
        )

    @cached_property
    def cost(self) -> float:
        """The largest cost of a vertex. It is never below the distance between the trees."""
        return float(max(side.cost.max() for side in self.sides))

    @property
    def critical(self) -> tuple[Ints, Ints]:
        """The vertices of the first tree and of the second that set the cost."""
        first, second = (np.flatnonzero(side.cost == self.cost) for side in self.sides)
        return first, second

    @property
    def is_special(self) -> bool:
        """Whether, in each tree, a lowest leaf below the top pair is coupled."""
        return all(
            tree.height[coupled].min() == tree.height[tree.eldest[coupled.max()]]
            for tree, coupled in zip((self.first, self.second), self.pairs.T, strict=True)
        )

    def interleaving(self, epsilon: float | None = None) -> Interleaving:
        """Return the two maps that the coupling induces.

        Parameters
        ----------
        epsilon : float, optional
            How far the maps move points up: `cost`, which is the default, or more.

        Returns
        -------
        Interleaving
            Its `verify` method checks the maps from the definition alone.
        """
        if self.cost == np.inf:
            raise InputError(
                "the coupling costs inf, so it induces no maps; two forests need the same number "
                "of components, and a pair in each"
            )
        shift = self.cost if epsilon is None else non_negative(epsilon, "epsilon")
        if shift < self.cost:
            raise InputError(f"epsilon must be at least the cost {self.cost!r}, not {shift!r}")
        maps = []
        for side in self.sides:
            image = np.where(side.partner >= 0, side.partner, side.eta)
            maps.append(TreeMap(side.tree, side.other, shift, image[: side.tree.n_leaves]))
        return Interleaving(*maps)

    def to_frame(self) -> "pandas.DataFrame":
        """Return a table with a row for each pair, and for each vertex that is in none.

        Returns
        -------
        pandas.DataFrame
            By falling cost. `role` is the name of a `Role` in lower case, such as "coupled" or
            "deleted branch", and `cost` what the row costs. `vertex`, `name` and `value` end in _1
            for the first tree and in _2 for the second, and are missing for a tree that the row has
            no vertex of. There are names only if a tree has labels.

        Examples
        --------
        >>> T, G = MergeTree([2, 2, -1], [0, 1, 4]), MergeTree([-1], [0.5])
        >>> Coupling(T, G, [(0, 0)]).to_frame()[["role", "vertex_1", "vertex_2", "cost"]]
                     role  vertex_1  vertex_2  cost
        0  deleted branch         1      <NA>   1.5
        1         coupled         0         0   0.5
        2          unused         2      <NA>   0.0
        """
        return coupling_table(self.sides)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.first, self.second, self.pairs)

    def __repr__(self) -> str:
        count = len(self.pairs)
        return f"<Coupling: {count:,} pair{'s' * (count != 1)}, cost {self.cost:.6g}>"


def coupling_of(first: MergeTree, second: MergeTree, matching: Ints, epsilon: float) -> Coupling:
    """Return a coupling that costs at most ε, given a leaf matching that does."""
    return Coupling(first, second, coupling_pairs(first, second, matching, epsilon))
