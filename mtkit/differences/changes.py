"""`changes` and the `Changes` that it returns."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _wording
from .._arrays import Floats, Ints, frozen
from .._checks import non_negative
from .._display import Pictured
from .._files.disk import PathLike, as_path
from .._files.spreadsheet import frame_csv, write_csv
from ..coupling.matching import first_come
from ..matches.by_position import Places
from ..matches.proposals import partners
from ..solvers.total.amounts import last_height, paired, unpaired
from ..tree import Trees, require_comparable
from ..tree.cores import floor_height, is_blank
from . import wording
from .overlay import Overlay, require_aligned
from .rows import CHANGES, listed

if TYPE_CHECKING:
    import pandas

_TOLD = 5  # changes, in the summary
# A partner is mere noise if it is this much shorter, and its tree has this many that are as long.
_NOISE_SHARE, _NOISE_COUNT = 0.1, 20


class Changes(Pictured):
    """The features that are gone, new or changed from one input to another. See `changes`.

    ``str(changes)`` is a summary in sentences.

    Attributes
    ----------
    first, second : MergeTree
        The trees before and after, as they were pruned.
    pairs : ndarray of shape (k, 2)
        A leaf of the first tree and its partner in the second.
    total : float
        The sum of all the amounts: the length of branch that the trees do not share.
    near : float or None
        How far a feature was allowed to move.
    """

    input_names: tuple[str, str] | None = None  # as in `Result`

    def __init__(
        self, trees: Trees, pairs: Ints, top: float, hosts: tuple[Ints, Ints], near: float | None
    ) -> None:
        self.first, self.second = trees
        self.pairs, self.near = frozen(pairs), near
        # For mtkit's own layers, and no part of the promise to users.
        self.trees, self.top, self.hosts = trees, top, hosts
        self.rows = listed(trees, pairs, top, hosts)
        self.total = math.fsum(self.rows.amount)

    def to_frame(self) -> "pandas.DataFrame":
        """Return a table with a row for each change, the largest first.

        Returns
        -------
        pandas.DataFrame
            `change` is "gone", "new" or "changed", `what` says more in words, and the column
            `amount` adds up to `total`. docs/changes.md lists the other columns.
        """
        return wording.table(self.trees, self.rows)

    def to_csv(self, path: PathLike) -> None:
        """Write `to_frame` for a spreadsheet, with an apostrophe before text it would alter."""
        write_csv(as_path(path), frame_csv(self.to_frame()))

    @property
    def summary(self) -> str:
        """The numbers of changes, and their total.

        :meta private:
        """
        counts = np.bincount(self.rows.change, minlength=3).tolist()
        kinds = ", ".join(f"{n:,} {kind}" for n, kind in zip(counts, CHANGES, strict=True))
        return f"{kinds}; total {_wording.measure(self.first, self.total)}"

    def __len__(self) -> int:
        return len(self.rows.amount)

    def __str__(self) -> str:
        noun, amounts = wording.noun(self.first), self.rows.amount
        if not len(self):
            return f"No {noun} changed."
        lines = [f"{noun.capitalize()}s: {self.summary}."]
        if (told := self.rows.notable(_TOLD)) < len(self):
            share = amounts[:told].sum() / self.total
            text = f"{share:.0%}" if share >= 0.01 else "under 1%"
            which = f"{_wording.spelled(told)} largest make" if told > 1 else "largest makes"
            lines[0] += f" The {which} {text} of that:"
        for k, amount in enumerate(amounts[:told].tolist()):
            said = wording.sentence(self.trees, self.rows, k)
            amount = _wording.measure(self.first, amount)
            lines.append(f"{k + 1}. {said[0].upper()}{said[1:]}; amount {amount}.")
        return "\n".join(lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.trees, self.pairs, self.top, self.hosts, self.near)

    def __repr__(self) -> str:
        return f"<Changes: {self.summary}>"


def changes(trees: Trees, near: float | None) -> Changes:
    """Return the changes between two trees that hold aligned data."""
    require_comparable(*trees)
    near = None if near is None else non_negative(near, "near")
    require_aligned(trees)
    overlay, top = Overlay(trees), _last_height(trees)
    pairs = _convincing(trees, *overlay.pairs(), top)
    if near is not None:
        pairs = np.vstack([pairs, _moved(trees, pairs, near)])
    first, second = (_hosts(overlay, side, pairs, top) for side in (0, 1))
    return Changes(trees, pairs[np.argsort(pairs[:, 0])], top, (first, second), near)


def _last_height(trees: Trees) -> float:
    """Return the height by which all of both inputs has entered and merged."""
    entered = (min(np.nanmax(tree.membership.levels()), floor_height(tree)) for tree in trees)
    return float(max(*entered, last_height(trees)))


def _convincing(trees: Trees, pairs: Ints, overlap: Floats, top: float) -> Ints:
    """Part a feature from a ripple in its place, and from one that only touches its foot.

    It then counts as gone or as new. `overlap` is the height from which each pair overlaps.
    """
    found = paired(trees, pairs, top)
    lengths, is_noise = found.ends - found.births, np.zeros(len(pairs), bool)
    for side, tree in enumerate(trees):
        if tree.n_leaves > _NOISE_COUNT:
            usual = np.partition(tree.persistence, -_NOISE_COUNT)[-_NOISE_COUNT]
            is_noise |= lengths[side] < np.minimum(usual, _NOISE_SHARE * lengths[1 - side])
    is_kept = ~is_noise | (found.elders < 0).any(axis=0)
    is_kept &= (found.ends - overlap >= _NOISE_SHARE * lengths).any(axis=0)
    if trees[0].description.kind == "points":  # a cloud has no background to vanish into
        return pairs[is_kept if is_kept.any() else found.age == 0]
    return pairs[is_kept & (is_blank(trees[0]) == is_blank(trees[1]))]


def _moved(trees: Trees, pairs: Ints, near: float) -> Ints:
    """Return further pairs of leaves within `near` whose branches overlap in height."""
    proposals = Places(trees).proposals(near)
    (a, b), taken = proposals.T, partners(trees, pairs)
    ours, theirs = trees[0].diagram()[a].T, trees[1].diagram()[b].T
    overlap = np.minimum(ours[1], theirs[1]) - np.maximum(ours[0], theirs[0])
    is_alike = overlap >= _NOISE_SHARE * np.maximum(ours[1] - ours[0], theirs[1] - theirs[0])
    # The eldest branch is longer than any other, however like it that is.
    is_alike |= (overlap > 0) & (np.maximum(ours[1], theirs[1]) == np.inf)
    return first_come(proposals[is_alike & (taken[0][a] < 0) & (taken[1][b] < 0)])


def _hosts(overlay: Overlay, side: int, pairs: Ints, top: float) -> Ints:
    """Return, for each leaf that leads an unpaired part, the other tree's leaf that has its place.

    That is so if the other input reaches the place before the part is half over. The host is the
    eldest there at that height, and so no mere ripple that remains at the place.
    """
    tree, other = overlay.trees[side], overlay.trees[1 - side]
    parts = unpaired(tree, pairs[:, side], top)
    leaves, hosts = tree.eldest[parts.tops], np.full(tree.n_leaves, -1)
    heights, found = overlay.arrival(side, tree.source[leaves])
    middle = (tree.height[leaves] + parts.ends) / 2
    held = heights < middle
    hosts[leaves[held]] = other.eldest[other.ancestry.climb(found[held], middle[held], 0.0)]
    return hosts
