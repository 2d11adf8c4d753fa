"""The leaves of a reason in one tree, as features of the data."""

import math

import numpy as np

from .._arrays import Ints
from .._wording import item_noun, items, kind_of_data, listed, measure, place, spelled
from ..tree import MergeTree
from ..tree.branches import born_together

MOST_NAMED = 4


def cluster_tops(tree: MergeTree, leaves: Ints) -> Ints:
    """Return the top of each leaf's cluster, just before it dies or meets another of the leaves."""
    ancestry, ends = tree.ancestry, tree.ancestry.death_height[leaves]
    order = np.argsort(ancestry.start[leaves])
    meetings = tree.height[ancestry.joins(ancestry.start[leaves[order]])]
    for neighbours in (order[1:], order[:-1]):
        ends[neighbours] = np.minimum(ends[neighbours], meetings)
    return ancestry.climb(leaves, np.nextafter(ends, -np.inf), 0.0)


class Features:
    """The words for some leaves of a tree that is called `name`, at a cost of `lower`.

    Attributes
    ----------
    meetings : ndarray
        The heights at which the leaves join each other.
    """

    def __init__(self, tree: MergeTree, leaves: Ints, name: str, lower: float) -> None:
        self.tree, self.leaves, self.name, self.lower = tree, leaves, name, lower
        self.are_clusters = born_together(tree) and item_noun(tree) == "point"
        if self.are_clusters:
            self.noun, self.nouns, self.parts = "cluster", "clusters", "a merge"
        elif kind_of_data(tree) == "tree":
            self.noun, self.nouns, self.parts = "leaf", "leaves", "a leaf or a merge"
        else:
            self.noun = "peak" if tree.superlevel else "valley"
            self.nouns, self.parts = f"{self.noun}s", f"a {self.noun} or a saddle"
        self.toward = "down to" if tree.superlevel else "up to"
        self.at = "at " if tree.shape or kind_of_data(tree) == "mesh" else ""
        self.meetings = tree.height[tree.ancestry.joins(np.sort(tree.ancestry.start[leaves]))]

    def level(self, height: float, named: bool = False) -> str:
        """Return a height as a value of the data; if `named`, a cloud's as "distance 3"."""
        value = measure(self.tree, -height if self.tree.superlevel else height, 10 * self.lower)
        return f"{self.tree.unit} {value}" if named and self.are_clusters else value

    def amount(self, difference: float) -> str:
        """Return a difference of heights."""
        return measure(self.tree, difference, self.lower)

    def count(self, count: int) -> str:
        """Return "one peak" or "three peaks"."""
        return f"{spelled(count)} {self.noun if count == 1 else self.nouns}"

    def subject(self, noun: bool = True) -> str:
        """Return "three peaks of the first image (at …)"."""
        what = self.count(len(self.leaves)) if noun else spelled(len(self.leaves))
        return f"{what} of {self.name} ({self.which()})"

    def which(self) -> str:
        """Return where the features are, or how large the clusters are."""
        return self._clusters() if self.are_clusters else self._places()

    def joining(self) -> str:
        """Return where the features join each other, or where a single one ends, as a predicate."""
        if len(self.leaves) == 1:
            end = float(self.tree.ancestry.death_height[self.leaves[0]])
            return (
                "outlasts all others" if end == math.inf else f"merges at {self.level(end, True)}"
            )
        first, last = float(self.meetings.min()), float(self.meetings.max())
        if last == math.inf:
            return f"lie in {'separate' if first == last else 'several'} components"
        if self.level(first) == self.level(last):
            return f"join at {self.level(first, True)}"
        if self.tree.superlevel:
            return f"join from {self.level(first)} down to {self.level(last)}"
        return f"join between {self.level(first, True)} and {self.level(last)}"

    @property
    def too_large(self) -> str:
        """What makes the features essential."""
        adjective = {"peak": "prominent", "valley": "deep", "cluster": "isolated"}
        return f"too {adjective.get(self.noun, 'long-lived')} to delete"

    def _places(self) -> str:
        if len(self.leaves) <= MOST_NAMED:
            return self.at + items(self.tree, self.leaves)
        longest = {"peak": "most prominent", "valley": "deepest"}.get(self.noun, "longest")
        return f"the {longest} {self.at or 'is '}{place(self.tree, self.leaves[0])}"

    def _clusters(self) -> str:
        """Describe each cluster as it is just before it meets another of the reason."""
        tree, leaves = self.tree, self.leaves
        if not tree.membership.has_counts:
            more = ", among others" if len(leaves) > MOST_NAMED else ""
            return f"with {items(tree, leaves[:MOST_NAMED])}{more}"
        sizes = tree.membership.sizes_below[cluster_tops(tree, leaves)]
        lone, large = leaves[sizes == 1], np.sort(sizes[sizes > 1])[::-1].tolist()
        parts = []
        if large:
            text = listed([f"{size:,}" for size in large])
            if len(large) > MOST_NAMED:
                text = f"{large[-1]:,} to {large[0]:,}"
            text = (
                f"{large[0]:,} points each"
                if large[1:] and large[0] == large[-1]
                else f"{text} points"
            )
            parts.append(f"{spelled(len(large))} of {text}" if len(lone) else f"of {text}")
        if len(lone) > MOST_NAMED:
            parts.append(f"{spelled(len(lone)) if large else 'all'} lone points")
        elif len(lone):
            names = items(tree, lone)
            noun = "" if names.startswith("point") else "points " if len(lone) > 1 else "point "
            parts.append(f"the lone {noun}{names}")
        return ", and ".join(parts)
