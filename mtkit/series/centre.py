"""`centre` and the `Centre` that it returns."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._arrays import frozen
from .._display import Pictured
from .._remedies import advice
from ..errors import InputError, warn_of_interval
from ..pairwise.collection import Collection, Trees, collect, position_of
from ..solvers.clock import Clock
from ..solvers.exact import solve_exact
from ..solvers.result import Result, interval_text, why_infinite
from ..tree import MergeTree
from ..tree.comparable import shared_description
from .budget import Part
from .candidate import Candidate, Draft
from .centre_search import Search, largest_height, rounding_error
from .kinds import require_one_kind
from .named import named_centre, why_not_named
from .variation import Variation, variation

if TYPE_CHECKING:
    import pandas

_RESULT_SECONDS = 10.0
_NAMES_SHARE = 0.3  # of the time limit


class Centre(Pictured):
    """A tree in the middle of an ensemble, with a proven interval. `centre` returns one.

    The *radius* of a tree is its largest distance to the trees of the ensemble.

    Attributes
    ----------
    tree : MergeTree
        The centre. No data lies behind it, so its `source` is -1 throughout.
    lower, upper : float
        The radius of `tree` is at most `upper`, and no tree at all has a radius below `lower`.
    trees : tuple of MergeTree
        The ensemble.
    names : tuple of str
        The keys under which the trees were given, or else their positions.
    distances : ndarray
        For each tree, an upper bound on its distance from the centre. Time permitting, it is the
        distance.
    farthest : tuple of int
        The indices of the trees that set the radius. If the centre is `optimal`, these alone
        allow no smaller one. Otherwise they are the trees whose distance is `upper`.
    labelled : bool
        Whether all these numbers are of the labelled distance, as with ``labels="names"``.
    """

    def __init__(
        self,
        collection: Collection,
        found: Candidate,
        lower: float,
        witnesses: tuple[int, ...],
        labelled: bool,
    ) -> None:
        self.trees, self.names = collection
        self.tree, self.distances = found.draft.tree, frozen(found.costs)
        self.lower, self.upper, self.labelled = lower, found.radius, labelled
        # For mtkit's own layers, and no part of the promise to users.
        self.matchings, self.witnesses, self._found = found.draft.matchings, witnesses, found
        self._rounding = rounding_error(largest_height(self.trees), lower)
        at_radius = np.flatnonzero(self.upper - self.distances <= self._rounding)
        self.farthest = witnesses if self.optimal and witnesses else tuple(at_radius.tolist())

    @property
    def exact(self) -> bool:
        """Whether the two ends meet, which proves that no tree is a better centre."""
        return self.lower == self.upper

    @property
    def optimal(self) -> bool:
        """Whether the two ends meet but for rounding, since a midpoint may not be a float."""
        return self.upper - self.lower <= self._rounding

    def result(self, tree: int | str) -> Result:
        """Return the interleaving distance from the centre to one tree, with its coupling.

        Parameters
        ----------
        tree : int or str
            A position or a name.
        """
        k, clock = position_of(tree, self.names, "tree"), Clock(_RESULT_SECONDS)
        result = solve_exact(self.tree, self.trees[k], clock, start=self.matchings[k])
        result.input_names = "centre", self.names[k]
        return result

    def to_frame(self) -> "pandas.DataFrame":
        """Return a table of how the branches vary, with a row for each leaf of the centre.

        Returns
        -------
        pandas.DataFrame
            With the columns `leaf`; `name`, if leaves have names; `trees`, how many trees have the
            branch; `birth` and `death`, in the data's own values, each with its range in those
            trees as `_min` and `_max`; and `deviation`, the most by which an end of the branch
            differs in some tree. A tree without the branch counts with half its length.
        """
        import pandas

        tree, varies = self.tree, self.variation
        columns: dict[str, Any] = {"leaf": np.arange(tree.n_leaves)}
        if tree.labels:
            columns["name"] = tree.labels[: tree.n_leaves]
        columns["trees"] = varies.present
        ends = zip(("birth", "death"), tree.diagram().T, (varies.birth, varies.death), strict=True)
        for name, own, (low, high) in ends:
            values = (0.0 - own, 0.0 - high, 0.0 - low) if tree.superlevel else (own, low, high)
            columns |= zip((name, f"{name}_min", f"{name}_max"), values, strict=True)
        return pandas.DataFrame(columns | {"deviation": varies.deviation})

    @cached_property
    def variation(self) -> Variation:
        """How each branch varies in the ensemble.

        :meta private:
        """
        return variation(self.tree, self.trees, self.matchings)

    def _radius_text(self) -> str:
        kind = "labelled radius" if self.labelled else "radius"
        if self.optimal:
            return f"{kind} {self.upper:.6g}, the least possible"
        lower, upper = interval_text(self.lower, self.upper)[1:-1].split(", ")
        return f"{kind} {upper}, and no centre beats {lower}"

    def __reduce__(self) -> tuple[Any, ...]:
        collection = Collection(self.trees, self.names)
        return type(self), (collection, self._found, self.lower, self.witnesses, self.labelled)

    @property
    def summary(self) -> str:
        """The ensemble and its radius in a few words.

        :meta private:
        """
        names = ", ".join(repr(self.names[k]) for k in self.farthest[:4])
        more = ", …" * (len(self.farthest) > 4)
        trees = f"{len(self.trees):,} tree{'s' * (len(self.trees) > 1)}"
        return f"{trees}: {self._radius_text()}; set by {names}{more}"

    def __repr__(self) -> str:
        return f"<Centre of {self.summary}>"


def centre(
    trees: Trees, time_limit: float | None, progress: bool, labels: Literal["names"] | None
) -> Centre:
    """Return a tree whose largest distance to some trees is as small as can be found."""
    collection = collect(trees, "trees")
    if labels is not None and not (isinstance(labels, str) and labels == "names"):
        raise InputError(f"labels must be 'names' or None, not {labels!r:.40}")
    clock = Clock(time_limit, progress)
    _require_finite_distances(collection)
    require_one_kind(collection)
    if labels:
        with Clock(None, progress) as unlimited:
            unlimited.status = "taking midpoints"
            return _labelled(collection, unlimited)
    search = clock.status = Search(collection.trees, clock)
    with clock:
        if why_not_named(collection) is None:
            with Part(clock, _NAMES_SHARE * clock.limit) as part:
                search.offer(named_centre(collection, part)[0].priced(collection.trees, part))
        search.run()
    if not search.settled:
        warn_of_interval(
            f"time ran out before the trees were all compared, and the least {search}; "
            + advice("raise `time_limit=...`, or prune the trees, to narrow that")
        )
    found = _detached(search.best, collection, named=False)
    return Centre(collection, found, search.lower, search.witnesses, labelled=False)


def _require_finite_distances(collection: Collection) -> None:
    for tree, name in zip(*collection, strict=True):
        if cause := why_infinite(collection.trees[0], tree):
            raise InputError(
                f"the trees {collection.names[0]!r} and {name!r} are at distance inf, so nothing "
                f"lies between them: {cause}; give all the trees equally many components"
            )


def _labelled(collection: Collection, clock: Clock) -> Centre:
    draft, diameter = named_centre(collection, clock)
    if diameter == np.inf:
        raise InputError(
            "some names are in one component in one forest and apart in another, so the labelled "
            "distance is inf; leave labels out"
        )
    found = _detached(draft.priced(collection.trees, clock), collection, named=True)
    return Centre(collection, found, diameter / 2, (), labelled=True)


def _detached(found: Candidate, collection: Collection, named: bool) -> Candidate:
    """Return a candidate whose tree has nothing left of the tree that it was made from."""
    tree, units = found.draft.tree, {one.unit for one in collection.trees}
    bare = MergeTree(
        tree.parent,
        tree.height,
        tree.labels if named else None,
        source=np.full(tree.n_vertices, -1),
        superlevel=tree.superlevel,
        unit=units.pop() if len(units) == 1 else "value",
        _description=shared_description(collection.trees),
    )
    return Candidate(Draft(bare, found.draft.matchings), found.costs)
