"""A reason in words. The simplest statement that is true of it is the one made."""

import math
from collections.abc import Sequence

import numpy as np

from .._arrays import SKY, Ints
from .._wording import (
    counted,
    item_noun,
    items,
    kind_of_data,
    listed,
    measure,
    place,
    plural,
    spelled,
)
from ..solvers.covering import hall_violator
from ..solvers.exact.leaf_order import Leaves, Trees
from ..tree import MergeTree

MOST_NAMED = 4
MOST_ANALYSED = 300  # leaves; more are only counted


def sentence(trees: Trees, leaves: Leaves, lower: float, names: Sequence[str] | None) -> str:
    """Return why some leaves cannot all be matched for less than `lower`, which is above 0."""
    names = names or [
        f"the {n} {kind_of_data(t)}" for n, t in zip(("first", "second"), trees, strict=True)
    ]
    groups = [_Features(*side, lower) for side in zip(trees, leaves, names, strict=True)]
    mine, theirs = groups if len(leaves[0]) else groups[::-1]
    if lower == math.inf and trees[0].n_components != trees[1].n_components:
        mine, theirs = sorted(groups, key=lambda group: -group.tree.n_components)
        return (
            f"There are {mine.tree.n_components:,} separate components in {mine.name} and only "
            f"{theirs.tree.n_components:,} in {theirs.name}. No component can be deleted."
        )
    if not len(mine.leaves):
        return "No leaves are given."
    if len(theirs.leaves):
        return _on_both_sides(*groups)
    return _alone(mine, theirs) if len(mine.leaves) == 1 else _on_one_side(mine, theirs)


class _Features:
    """The leaves of a reason in one tree, and the words for them."""

    def __init__(self, tree: MergeTree, leaves: Ints, name: str, lower: float) -> None:
        self.tree, self.leaves, self.name, self.lower = tree, leaves, name, lower
        births = tree.height[: tree.n_leaves]
        self.are_clusters = item_noun(tree) == "point" and births.min() == births.max()
        if self.are_clusters:
            self.noun, self.nouns, self.merge = "cluster", "clusters", "merge"
        elif kind_of_data(tree) == "tree":
            self.noun, self.nouns, self.merge = "leaf", "leaves", "merge"
        else:
            self.noun = "peak" if tree.superlevel else "valley"
            self.nouns, self.merge = self.noun + "s", "saddle"
        self.earlier, self.later = ("above", "below") if tree.superlevel else ("below", "above")
        ancestry = tree._ancestry
        self._order = np.argsort(ancestry.start[leaves])
        self._joins = ancestry.joins(ancestry.start[leaves[self._order]])
        self.meetings = tree.height[self._joins]

    def level(self, height: float) -> str:
        """Return a height as a value of the data."""
        return measure(self.tree, -height if self.tree.superlevel else height, self.lower)

    def amount(self, difference: float) -> str:
        """Return a difference of heights."""
        return measure(self.tree, difference, self.lower)

    def count(self, count: int) -> str:
        """Return "one peak" or "three peaks"."""
        return f"{spelled(count)} {self.noun if count == 1 else self.nouns}"

    def subject(self, noun: bool = True) -> str:
        """Return "three peaks of the first image (at …)"."""
        count = len(self.leaves)
        what = self.count(count) if noun else spelled(count)
        return (
            f"{what} of {self.name} ({self._clusters() if self.are_clusters else self._places()})"
        )

    def _places(self) -> str:
        at = "" if self.noun == "leaf" or self.tree.labels else "at "
        if len(self.leaves) > MOST_NAMED:
            longest = {"peak": "most prominent", "valley": "deepest"}.get(self.noun, "longest")
            return f"the {longest} {at or 'is '}{place(self.tree, self.leaves[0])}"
        return at + items(self.tree, self.leaves)

    def _clusters(self) -> str:
        """Describe each cluster as it is just before it meets another of the reason."""
        tree, shown = self.tree, min(len(self.leaves), 3 * MOST_NAMED)
        ends = np.full(len(self.leaves), np.inf)
        ends[self._order] = np.minimum(
            np.append(self.meetings, np.inf), np.append(np.inf, self.meetings)
        )
        ends = np.minimum(ends, tree._death_heights[self.leaves])
        tops = tree._ancestry.climb(self.leaves, np.nextafter(ends.clip(max=SKY), -np.inf), 0.0)
        if tree._domain is None:
            return f"with {items(tree, self.leaves[:MOST_NAMED])}" + ", among others" * (
                len(tops) > MOST_NAMED
            )
        sizes = tree._sizes_below[tops]
        if len(sizes) > shown or (len(sizes) > MOST_NAMED and sizes.min() > 1):
            return (
                "single points"
                if sizes.max() == 1
                else f"of {sizes.min():,} to {sizes.max():,} points"
            )
        parts = [counted(size, "point") for size in sorted(sizes[sizes > 1].tolist(), reverse=True)]
        if len(parts) > 1:
            parts = [f"{size.split()[0]}" for size in parts[:-1]] + parts[-1:]
        lone = self.leaves[sizes == 1]
        text = f"of {listed(parts)}" if parts else ""
        if len(lone) > MOST_NAMED:
            alone = f"{spelled(len(lone))} lone points"
        else:
            alone = f"the lone {items(tree, lone)}" if len(lone) else ""
        return ", and ".join(filter(None, [text, alone]))

    def prominence(self) -> str:
        """Return what makes all the features too large to delete, as a predicate."""
        depth = self.amount(2 * self.lower)
        if self.are_clusters:
            level = self.level(self.tree.height[0] + 2 * self.lower)
            return f"stay apart from the others up to {level} or more"
        if self.noun == "leaf":
            return f"have branches at least {depth} long"
        verb = "stand" if self.tree.superlevel else "lie"
        return f"{verb} at least {depth} {self.earlier} their saddles"


def _alone(mine: _Features, theirs: _Features) -> str:
    """Say that a leaf has no candidate."""
    tree, other, x, lower = mine.tree, theirs.tree, int(mine.leaves[0]), mine.lower
    born, length, y = tree.height[x], tree.persistence[x], int(other.eldest[-1])
    at = "" if mine.noun == "leaf" or tree.labels else "at "
    if x == tree.eldest[-1] and other.height[y] - born >= lower:
        extreme = "highest" if tree.superlevel else "lowest"
        return (
            f"The {extreme} {mine.noun} of {mine.name}, {at}{place(tree, x)}, reaches "
            f"{mine.level(born)}. That of {theirs.name}, {at}{place(other, y)}, reaches only "
            f"{mine.level(other.height[y])}."
        )
    size = ""
    if tree.sizes is not None:
        size = (
            f" and covers {counted(int(tree.sizes[x]), item_noun(tree), plural(item_noun(tree)))}"
        )
    ends = "never merges" if length == math.inf else f"merges at {mine.level(born + length)}"
    return (
        f"The {mine.noun} of {mine.name} {at or 'called '}{place(tree, x)} starts at "
        f"{mine.level(born)}{',' if size else ' and'} {ends}{size}. No {theirs.noun} of "
        f"{theirs.name} starts less than {mine.amount(lower)} from there and lasts to "
        f"{mine.level(born + lower)}."
    )


def _on_one_side(mine: _Features, theirs: _Features) -> str:
    count, lower, subject = len(mine.leaves), mine.lower, _capital(mine.subject())
    first, last = float(mine.meetings.min()), float(mine.meetings.max())
    stand_ins = "that could stand in for them"
    if count <= MOST_ANALYSED and last < math.inf:
        stand = _StandIns(mine, theirs.tree)
        if (
            (groups := stand.groups_before(first)) < count
            and mine.are_clusters
            and theirs.are_clusters
        ):
            return (
                f"{subject} stay apart up to {_unit(mine)}{mine.level(first)}. By "
                f"{mine.level(first - lower)}, {theirs.name} has only {theirs.count(groups)} left."
            )
        if (found := len(stand.all)) < count:
            return (
                f"{subject} {mine.prominence()}. There {'is' if found == 1 else 'are'} only "
                f"{theirs.count(found)} in {theirs.name} {stand_ins}."
            )
        if groups < count:
            return (
                f"{subject} stay apart until {mine.level(first)}. Those of {theirs.name} "
                f"{stand_ins} have merged into {spelled(groups)} by {mine.level(first - lower)}."
            )
        if not stand.gather_by(last):
            return (
                f"{subject} are joined at {_unit(mine)}{mine.level(last)}. No "
                f"{theirs.count(count)} of {theirs.name} {stand_ins} are joined {mine.earlier} "
                f"{mine.level(last + lower)}."
            )
    if last == math.inf:
        when = "lie in separate components" if first == last else "lie in several components"
    elif first == last:
        when = f"join at {_unit(mine)}{mine.level(first)}"
    else:
        when = f"join between {_unit(mine)}{mine.level(first)} and {mine.level(last)}"
    return (
        f"{subject} {when}. No {theirs.count(count)} of {theirs.name} can stand in for them "
        f"without moving {_what_moves(mine)} by {mine.amount(lower)} or more."
    )


def _on_both_sides(first: _Features, second: _Features) -> str:
    subject = f"{first.subject()} and {second.subject(noun=first.noun != second.noun)}"
    return (
        f"{_capital(subject)} {first.prominence()}. They cannot all have partners without moving "
        f"{_what_moves(first)} by {first.amount(first.lower)} or more."
    )


class _StandIns:
    """The candidates of the leaves of a reason, in the other tree's depth-first order."""

    def __init__(self, mine: _Features, other: MergeTree) -> None:
        self.other, self.epsilon = other, math.nextafter(mine.lower, 0)
        leaves, born = other._ancestry.leaves, mine.tree.height[mine.leaves, None]
        leaves = leaves[other._death_heights[leaves] - born.min() > self.epsilon]
        fits = np.abs(other.height[leaves] - born) <= self.epsilon
        fits &= other._death_heights[leaves] - born > self.epsilon
        self.all, self._fits = leaves[fits.any(axis=0)], fits[:, fits.any(axis=0)]
        self._gaps = other.height[other._ancestry.joins(other._ancestry.start[self.all])]

    def groups_before(self, height: float) -> int:
        """Return how many components they form once they are more than ε below a height."""
        return min(len(self.all), 1 + int(np.count_nonzero(height - self._gaps <= self.epsilon)))

    def gather_by(self, height: float) -> bool:
        """Return whether one component ε above a height has a distinct candidate for each leaf."""
        starts = np.append(0, 1 + np.flatnonzero(self._gaps - height > self.epsilon))
        serves_all = np.logical_or.reduceat(self._fits, starts, axis=1).all(axis=0)
        stops = np.append(starts[1:], len(self.all))
        for start, stop in zip(starts[serves_all], stops[serves_all], strict=True):
            rows = np.packbits(self._fits[:, start:stop], axis=1)
            if not hall_violator([int.from_bytes(row.tobytes()) for row in rows], lambda: None):
                return True
        return False


def _unit(features: _Features) -> str:
    return f"{features.tree.unit} " if features.are_clusters else ""


def _what_moves(features: _Features) -> str:
    return "a merge" if features.are_clusters else f"a {features.noun} or a {features.merge}"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
