"""What a coupling does to each vertex of one of its trees."""

from enum import IntEnum

import numpy as np

from .._arrays import Bools, Ints, frozen, rise
from ..tree import MergeTree
from ..tree.ancestry import Marks
from .rules import pair_above


class Role(IntEnum):
    """The part that a vertex plays in a coupling."""

    COUPLED = 0
    """It is in a pair."""
    UNUSED = 1
    """One coupled vertex is directly below it (#Λ = 1). It costs nothing."""
    DELETED_BRANCH = 2
    """Nothing at or below it is coupled (#Λ = 0)."""
    DELETED_MERGE = 3
    """It joins coupled vertices but is in no pair itself (#Λ > 1)."""


class CouplingSide:
    """The paper's functions on one tree of a coupling. Get it from `Coupling.sides`.

    Each array is read-only and has one entry a vertex, with -1 where it is undefined.

    Attributes
    ----------
    tree, other : MergeTree
        This tree, and the one that it is coupled with.
    partner : ndarray
        The vertex of `other` that it is paired with.
    role : ndarray
        Its `Role`.
    cost : ndarray
        How far the coupling moves it.
    n_below : ndarray
        #Λ, the number of coupled vertices directly below it. `below` lists them.
    phi : ndarray
        φ, its first strict ancestor that is coupled or has a coupled vertex below it.
    delta : ndarray
        δ, the first coupled vertex at or above it.
    chi : ndarray
        χ, the lowest common ancestor in `other` of the partners of Λ.
    eta : ndarray
        η, the lowest partner of the coupled vertices at or below φ.
    """

    def __init__(self, tree: MergeTree, other: MergeTree, mine: Ints, theirs: Ints) -> None:
        self.tree, self.other = tree, other
        ancestry, f, g = tree.ancestry, tree.height, other.height
        partner = np.full(tree.n_vertices, -1)
        partner[mine] = theirs
        coupled = partner >= 0
        marks = Marks(ancestry, mine)

        above = pair_above(tree, mine)
        directly_below = np.bincount(above + 1, minlength=len(mine) + 1)[1:]
        n_below = marks.total(1 - directly_below)
        reached = n_below > 0
        n_below[mine] = directly_below

        phi = np.append(ancestry.next_marked(reached), -1)[tree.parent]
        eta = np.where(phi >= 0, theirs[marks.least(g[theirs])[phi]], -1)
        chi = _common_ancestor_of_partners(other, marks, theirs, directly_below == 0)
        chi[n_below == 0] = -1
        single = n_below == 1
        chi[single] = theirs[marks.order[marks.start[single]]]

        role = np.select(
            [coupled, single, n_below == 0],
            [Role.COUPLED, Role.UNUSED, Role.DELETED_BRANCH],
            Role.DELETED_MERGE,
        )
        deletion = np.maximum(rise(f[phi], f) / 2, rise(g[eta], f))
        moved = np.abs(rise(f, g[np.where(coupled, partner, chi)]))
        cost = np.select([single, role == Role.DELETED_BRANCH], [0.0, deletion], moved)

        self.partner, self.role, self.cost = frozen(partner), frozen(role), frozen(cost)
        self.n_below, self.phi, self.chi = frozen(n_below), frozen(phi), frozen(chi)
        self.delta, self.eta = frozen(ancestry.next_marked(coupled)), frozen(eta)

    def below(self, vertex: int | str) -> Ints:
        """Return Λ: the highest coupled vertices strictly below a vertex."""
        v, tree = self.tree.vertex(vertex), self.tree
        lower = np.flatnonzero(self.partner[:v] >= 0)
        lower = lower[tree.is_ancestor(v, lower)]
        return lower[self.delta[tree.parent[lower]] == self.delta[v]]


def _common_ancestor_of_partners(
    other: MergeTree, marks: Marks, theirs: Ints, lowest: Bools
) -> Ints:
    """Return χ where #Λ > 1: there it spans the partners of the lowest pairs under the vertex."""
    place = other.ancestry.start[theirs]
    left = marks.least(np.where(lowest, place, other.n_leaves))
    right = marks.least(np.where(lowest, -place, 1))
    return other.ancestry.lca(theirs[left], theirs[right])
