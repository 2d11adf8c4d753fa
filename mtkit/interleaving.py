"""Maps between metric merge trees, and a check of them that trusts no solver.

Every test is written as ``height - height <= ε`` or ``(height - height) / 2 <= ε``. Rounding is
then monotone, and no tolerance is needed.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Bools, Floats, Ints, frozen, rise
from ._checks import non_negative, real_array
from .errors import InputError, InputTypeError, InterleavingError
from .tree import MergeTree, require_same_direction
from .tree.ancestry import Marks

__all__ = ["Interleaving", "Point", "TreeMap"]


class Point(NamedTuple):
    """A point of a metric tree: the one at `height` on the edge that goes up from `vertex`."""

    vertex: Any
    height: Any


class TreeMap:
    """A map from one metric merge tree to another that moves every point up by ε.

    Such a map is fixed by where it sends the leaves. Nothing is checked until `verify`.

    Parameters
    ----------
    domain, target : MergeTree
        The trees that it maps from and to.
    epsilon : float
        The shift.
    image : array_like
        For each leaf of `domain`, a vertex of `target` as an id or a label. The leaf goes to the
        point above that vertex which is ε higher than the leaf.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 4])
    >>> G = MergeTree([2, 2, -1], [0, 2, 6])
    >>> alpha = TreeMap(T, G, 2.0, [0, 1])
    >>> alpha(1, 3.5)
    Point(vertex=1, height=5.5)
    >>> alpha.verify()
    True
    """

    def __init__(self, domain: MergeTree, target: MergeTree, epsilon: float, image: Any) -> None:
        require_same_direction(domain, target)
        self.domain, self.target = domain, target
        self.epsilon = non_negative(epsilon, "epsilon")
        if self.epsilon == np.inf:
            raise InputError("epsilon must be finite, since the map moves points up by it")
        self.image: Ints = frozen(target.ids(image).copy())
        if self.image.shape != (domain.n_leaves,):
            raise InputError(
                f"image has shape {self.image.shape}; give one vertex of the target for each of "
                f"the {domain.n_leaves} leaves of the domain"
            )

    def __call__(self, vertex: Any, height: Any = None) -> Point:
        """Return the image of a vertex, of a `Point`, or of the point at `height` above a vertex.

        Arrays broadcast. Heights are those of `MergeTree.height`.
        """
        if isinstance(vertex, Point):
            vertex, height = vertex
        v = self.domain.ids(vertex)
        level = self.domain.height[v] if height is None else real_array(height, "height")
        v = np.asarray(self.domain.ancestor_at(v, level))
        edge = self.target.ancestry.climb(self._foot[v], level, self.epsilon)
        # The sum may round to just outside the edge that the exact test chose.
        g, above = self.target.height, self.target.parent[edge]
        ceiling = np.where(above < 0, np.inf, np.nextafter(g[above], -np.inf))
        lifted = np.clip(level + self.epsilon, g[edge], ceiling)
        return Point(edge, lifted) if edge.ndim else Point(int(edge), float(lifted))

    def verify(self) -> bool:
        """Check that the map is ε-good: continuous, with (P1), (P2) and (P3).

        Returns
        -------
        bool
            True. The distance between the trees is then at most ε.

        Raises
        ------
        InterleavingError
            Naming the rule that fails and where.
        """
        self._check_shift("P1")
        self._check_collapses()
        self._check_misses()
        return True

    def companion(self) -> "TreeMap":
        """Return a map back that makes an interleaving with this one, which must be ε-good."""
        self.verify()
        preimages = self._eldest_sent_below[self._first_reached]
        return TreeMap(self.target, self.domain, self.epsilon, preimages)

    @cached_property
    def _foot(self) -> Ints:
        """For each vertex, a vertex of the target at or below its image."""
        return self.image[self.domain.eldest]

    @cached_property
    def _eldest_sent_below(self) -> Ints:
        """For each vertex of the target, the eldest leaf whose `image` is at or below it, or -1."""
        births = self.domain.height[: self.domain.n_leaves]
        return Marks(self.target.ancestry, self.image).least(births)

    @cached_property
    def _first_reached(self) -> Ints:
        """For each leaf of the target, the first edge above it that the image of the map meets."""
        eldest, target = self._eldest_sent_below, self.target
        edge_end = np.append(target.height[target.parent[:-1]], np.inf)
        reached = (eldest >= 0) & (edge_end - self.domain.height[eldest] > self.epsilon)
        return target.ancestry.next_marked(reached)[: target.n_leaves]

    def _overshoots(self) -> tuple[Floats, Floats]:
        """Return the ε that each leaf needs to reach its image, and each edge to stay whole."""
        f, up = self.domain.height, self.domain.parent[:-1]
        joined = self.target.ancestry.meeting(self._foot[:-1], self._foot[up])
        return self.target.height[self.image] - f[: len(self.image)], rise(joined, f[up])

    def _round_trips(self, back: "TreeMap") -> Floats:
        """Return the ε that each leaf needs to come back above itself."""
        leaves = np.arange(self.domain.n_leaves)
        met = self.domain.ancestry.meeting(leaves, back._foot[self.image])
        return (met - self.domain.height[leaves]) / 2

    def _check_shift(self, rule: str) -> None:
        leaves, edges = self._overshoots()
        if (x := _first(leaves > self.epsilon)) is not None:
            problem = f"is sent above vertex {self.target.name(self.image[x])}, more than ε higher"
            raise self._fault(rule, [x], [self.image[x]], problem)
        if (x := _first(edges > self.epsilon)) is not None:
            v = self.domain.parent[x]
            problem = "has children whose images are still apart ε above it"
            raise self._fault("continuity", [v], self._foot[[x, v]], problem)

    def _check_collapses(self) -> None:
        """Check (P2) on a minimum spanning tree of the heights at which images of leaves meet."""
        eldest, up = self._eldest_sent_below, self.target.parent[:-1]
        used = np.flatnonzero(eldest[:-1] >= 0)
        x = np.concatenate([np.arange(self.domain.n_leaves), eldest[used]])
        w = np.concatenate([self.image, up[used]])
        met = self.domain.ancestry.meeting(x, eldest[w])
        late = np.minimum((met - self.domain.height[x]) / 2, rise(met, self.target.height[w]))
        if (i := _first(late > self.epsilon)) is not None:
            problem = "are sent together more than 2ε below the height where they meet"
            raise self._fault("P2", [x[i], eldest[w[i]]], [w[i]], problem)

    def _check_misses(self) -> None:
        edge, g = self._first_reached, self.target.height
        leaf = g[: len(edge)]
        gap = np.maximum(
            (g[edge] - leaf) / 2, self.domain.height[self._eldest_sent_below[edge]] - leaf
        )
        if (y := _first(gap > self.epsilon)) is not None:
            raise InterleavingError(
                f"(P3) fails at ε = {self.epsilon!r}: leaf {self.target.name(y)} of the target is "
                "more than 2ε below the image of the map",
                "P3",
                ((), (y,)),
            )

    def _fault(self, rule: str, here: Any, there: Any, problem: str) -> InterleavingError:
        names = " and ".join(self.domain.name(v) for v in here)
        subject = f"{'vertices' if len(here) > 1 else 'vertex'} {names}"
        vertices = tuple(tuple(int(v) for v in side) for side in (here, there))
        message = f"({rule}) fails at ε = {self.epsilon!r}: {subject} {problem}"
        return InterleavingError(message, rule, vertices)

    def __repr__(self) -> str:
        sizes = f"{self.domain.n_leaves:,} leaves to {self.target.n_leaves:,}"
        return f"<TreeMap: {sizes}, ε = {self.epsilon:.6g}>"


class Interleaving:
    """Two maps with the same ε, one each way between two trees.

    Parameters
    ----------
    alpha, beta : TreeMap
        From the first tree to the second, and back. Unpacking gives them in that order.
    """

    def __init__(self, alpha: TreeMap, beta: TreeMap) -> None:
        if not (isinstance(alpha, TreeMap) and isinstance(beta, TreeMap)):
            raise InputTypeError("alpha and beta must be TreeMap objects")
        if (alpha.domain, alpha.target, alpha.epsilon) != (beta.target, beta.domain, beta.epsilon):
            raise InputError("beta must go back between the trees of alpha, with the same epsilon")
        self.alpha, self.beta = alpha, beta

    @property
    def epsilon(self) -> float:
        """How far each map moves points up."""
        return self.alpha.epsilon

    def verify(self) -> bool:
        """Check that the maps are continuous and satisfy (I1) and (I2).

        Returns
        -------
        bool
            True. The distance between the trees is then at most ε.

        Raises
        ------
        InterleavingError
            Naming the rule that fails and where.
        """
        for there in self:
            there._check_shift("I1")
        for there, back in ((self.alpha, self.beta), (self.beta, self.alpha)):
            if (x := _first(there._round_trips(back) > self.epsilon)) is not None:
                which = "first" if there is self.alpha else "second"
                problem = f"of the {which} tree does not come back to the point 2ε above itself"
                raise there._fault("I2", [x], [there.image[x]], problem)
        return True

    def __iter__(self) -> Any:
        return iter((self.alpha, self.beta))

    def __repr__(self) -> str:
        return f"<Interleaving: ε = {self.epsilon:.6g}>"


def _first(where: Bools) -> int | None:
    return int(np.argmax(where)) if where.any() else None


def tightest(first: MergeTree, second: MergeTree, there: Ints, back: Ints) -> Interleaving | None:
    """Return the interleaving of least ε with the given images of leaves, if there is one."""
    alpha, beta = TreeMap(first, second, 0.0, there), TreeMap(second, first, 0.0, back)
    needs = [*alpha._overshoots(), *beta._overshoots()]
    needs += [alpha._round_trips(beta), beta._round_trips(alpha)]
    epsilon = max(float(need.max(initial=0.0)) for need in needs)
    if epsilon == np.inf:
        return None
    alpha.epsilon = beta.epsilon = epsilon
    return Interleaving(alpha, beta)


def induced_matching(maps: Interleaving) -> Ints:
    """Return a leaf matching that costs at most the ε of a valid interleaving."""
    epsilon, halves, essential = maps.epsilon, [], []
    for one in maps:
        essential.append(one.domain.persistence / 2 > epsilon)
        leaves = np.flatnonzero(essential[-1])
        edges = one.target.ancestry.climb(one.image[leaves], one.domain.height[leaves], epsilon)
        halves.append(np.column_stack([leaves, one.target.eldest[edges]]))
    pairs = np.unique(np.vstack([halves[0], halves[1][:, ::-1]]), axis=0)
    a, b = pairs.T
    # A leaf that is in two pairs keeps the one whose members are both essential.
    contested = (np.bincount(a)[a] > 1) | (np.bincount(b)[b] > 1)
    return pairs[~contested | (essential[0][a] & essential[1][b])]
