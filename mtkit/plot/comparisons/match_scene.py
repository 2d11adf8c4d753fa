"""What the picture of a match shows and says, worked out before anything is drawn."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._arrays import Ints
from ..._wording import counted, item_noun, kind_of_data, listed, plural, two_names
from ...errors import InputTypeError
from ...inputs.reattach import with_their_data
from ...matches import Match
from ...matches.table import costliest
from ...reasons import Reason
from ...solvers.result import Result
from ...tree import MergeTree, positions
from .. import captions
from ..data.drawing import value_range
from ..data.features import MOST_RINGS, Extents, choose, extents
from ..projection import Limits, Projection, Window, is_drawable, project
from .scene import explained

# Shares of a grid's diagonal, and of a picture's side.
_FAR, _SMALL = 0.15, 0.22
_LEAST_WINDOW = 24  # items


class MatchScene:
    """A match as it is shown on its data.

    Attributes
    ----------
    match : Match
        The match.
    trees : pair of MergeTree
        Its trees, with their data where that is to be had.
    names : pair of str
        What to call them.
    reason : pair of ndarray
        The leaves to ring in each tree.
    features : Features
        The pairs to colour and the branches to hatch.
    """

    def __init__(
        self,
        subject: Any,
        names: Sequence[str] | None = None,
        data: Any = None,
        max_pairs: int | None = None,
    ) -> None:
        if not isinstance(subject, Match | Result):
            raise InputTypeError(
                f"expected a Match or a Result, not {type(subject).__name__}; "
                "get one with mt.match(T, G) or mt.distance(T, G)"
            )
        result = subject if isinstance(subject, Result) else subject.result
        self.names = two_names(names, subject)
        self._is_named = names is not None or subject.input_names is not None
        self.trees = with_their_data((subject.first, subject.second), data, self.names)
        if not self._is_named:
            first, second = map(kind_of_data, self.trees)
            self.names = f"first {first}", f"second {second}"
        self.match = explained(subject) if isinstance(subject, Result) else subject
        nothing = np.empty(0, np.int64)
        self.reason: Sequence[Ints] = (nothing, nothing) if result is None else result.reason.leaves
        self.culprit = (nothing, nothing) if max_pairs == 0 else costliest(self.match)
        pinned = [leaves.tolist() for leaves in self.culprit]
        self.features = choose(self.trees, self.match.partners, self.reason, max_pairs, pinned)

    @cached_property
    def projections(self) -> tuple[Projection | None, Projection | None]:
        """The data of each tree laid flat, or None if it cannot be drawn."""
        return self.projected(0), self.projected(1)

    def projected(self, side: int, **options: Any) -> Projection | None:
        """Return one side's data laid flat, with the options of `project`."""
        tree, other = self.trees[side], self.trees[1 - side]
        if not is_drawable(tree):
            return None
        sides = (0, 1) if positions.same_space(*self.trees) else (side,)
        blamed = np.vstack([np.asarray(self.trees[k].position)[self.reason[k]] for k in sides])
        facing = np.median(blamed, axis=0) if len(blamed) else None
        return project(tree, beside=other, facing=facing, **options)

    @cached_property
    def extents(self) -> list[Extents]:
        """For each tree, what is coloured of each of the features."""
        return [extents(tree, self.features.leaves(side)) for side, tree in enumerate(self.trees)]

    @cached_property
    def coloured_sizes(self) -> list[list[int]]:
        """For each tree that holds its data, how many items are coloured for each feature."""
        sizes: list[list[int]] = [[], []]
        for side, (tree, extent) in enumerate(zip(self.trees, self.extents, strict=True)):
            if tree.domain is not None:
                own = extent.of_items(tree.membership.edges, tree.membership.entry_heights)
                sizes[side] = np.bincount(own + 1, minlength=len(extent.rim))[1:].tolist()
        return sizes

    @cached_property
    def limits(self) -> Limits | None:
        """One range of values for both inputs, so that their difference shows."""
        drawn = [one for one in self.projections if one and one.kind != "points"]
        return value_range(*drawn) if drawn else None

    @property
    def on_one_grid(self) -> bool:
        """Whether both trees are of grids whose positions can be compared."""
        return self.trees[0].shape is not None and positions.same_space(*self.trees)

    @cached_property
    def close_ups(self) -> tuple[Window | None, Window | None]:
        """For each side, the part of an image to enlarge, if the reason is too small to see."""
        first, second = (self._close_up(side) for side in (0, 1))
        ours, theirs = self.projections
        if (
            ours
            and theirs
            and self.on_one_grid
            and (ours.x.limits, ours.y.limits) == (theirs.x.limits, theirs.y.limits)
        ):
            # The same place in the other image shows what the reason is missing there.
            first = first if len(self.reason[0]) else second
            second = second if len(self.reason[1]) else first
        return first, second

    def _close_up(self, side: int) -> Window | None:
        one, leaves, tree = self.projections[side], self.reason[side], self.trees[side]
        if one is None or one.kind != "image" or tree.shape is None or not len(leaves):
            return None
        limits = np.array([one.x.limits, one.y.limits])
        spans, xy = limits[:, 1] - limits[:, 0], one.xy(leaves)
        shares = (xy - limits[:, 0]) / spans
        # Equally wide on paper along both axes.
        stretch = np.array([min(one.aspect, 1), 1 / max(one.aspect, 1)])
        size = max(
            1.6 * (np.ptp(shares, axis=0) / stretch).max(), _LEAST_WINDOW / min(one.items.shape)
        )
        if size > _SMALL or (
            tree.sizes is not None and tree.sizes[leaves].min() > 0.004 * one.items.size
        ):
            return None
        half = size * stretch / 2
        middle = np.clip((shares.min(axis=0) + shares.max(axis=0)) / 2, half, 1 - half)
        (left, bottom), (right, top) = (limits[:, 0] + spans * (middle + k * half) for k in (-1, 1))
        return (left, right), (bottom, top)

    @property
    def title(self) -> str:
        """What is known of the distance, and what the match costs if that is something else."""
        result, within = self.match.result, captions.reach(self.match)
        if result is None:
            return within.capitalize()
        title = captions.distance_title(result)
        return title if self.match.near is None else f"{title}; {within}"

    @property
    def caption(self) -> str:
        """The reason for the distance."""
        if self.match.result is None:
            return ""
        reason = self.match.result.reason
        if reason.lower > 0:  # trees that were given their data can say more
            reason = Reason(*self.trees, reason.leaves, reason.lower)
        return reason.sentence(self.names if self._is_named else None)

    @property
    def omission(self) -> str:
        """Which pairs are drawn and how much of the reason is ringed, if not all."""
        shown, count = len(self.features.pairs), len(self.match.pairs)
        notes = [f"Showing {shown:,} of {count:,} pairs: the most prominent."] * (shown < count)
        if max(map(len, self.reason)) > MOST_RINGS:
            notes.append(f"Of the reason, up to {MOST_RINGS} on each side are ringed.")
        return " ".join(notes)

    @property
    def far_pairs(self) -> str:
        """A note on the pairs that are drawn and lie far apart on one grid or mesh, if any do."""
        first, second = self.trees
        if self.match.near is not None or not (self.on_one_grid or _on_one_mesh(first, second)):
            return ""
        pairs = self.features.pairs
        ends = [np.asarray(one.position)[v] for one, v in zip(self.trees, pairs.T, strict=True)]
        apart = positions.separation(first if first.description.periodic else second, *ends)
        if first.shape is None:
            assert first.domain is not None
            reach = _FAR * np.hypot.reduce(np.ptp(first.domain.places(), axis=0))
        else:
            reach = max(_FAR * np.hypot.reduce(np.array(first.shape, float)), 2)
        far = np.flatnonzero(apart > reach)
        if not far.size:
            return ""
        distance, noun = f"{apart.max():.3g}", item_noun(first)
        if first.shape is not None:
            distance = counted(round(apart.max()), noun, plural(noun))
        which = (
            f"Pairs {listed([str(k + 1) for k in far])}" if len(far) < 5 else f"{len(far)} pairs"
        )
        subject = f"{which} lie up to" if len(far) > 1 else f"Pair {far[0] + 1} lies"
        return f"{subject} {distance} apart: the distance ignores position."


def _on_one_mesh(first: MergeTree, second: MergeTree) -> bool:
    ours, theirs = first.domain, second.domain
    if ours is None or theirs is None or ours.points is None or theirs.points is None:
        return False
    kinds = {first.description.kind, second.description.kind}
    return kinds == {"mesh"} and np.array_equal(ours.points, theirs.points)
