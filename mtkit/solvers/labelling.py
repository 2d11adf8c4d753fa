"""Labelled merge trees: numbered points of a metric tree, and the heights at which they meet."""

from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from ..tree import MergeTree


class Labelling(NamedTuple):
    """Label i is the point at ``height[i]`` on the way up from ``vertex[i]``."""

    tree: MergeTree
    vertex: Ints
    height: Floats

    def take(self, labels: Ints) -> "Labelling":
        """Return some of the points, labelled anew in the given order."""
        return Labelling(self.tree, self.vertex[labels], self.height[labels])

    def meeting(self, i: Ints, j: Ints) -> Floats:
        """Return the heights at which labels meet, pair by pair."""
        joined = self.tree.ancestry.meeting(self.vertex[i], self.vertex[j])
        return np.maximum(joined, np.maximum(self.height[i], self.height[j]))

    def preorder(self) -> Ints:
        """Return the labels depth first: two meet as high as the neighbours between them do."""
        ancestry = self.tree.ancestry
        edge = ancestry.climb(self.vertex, self.height, 0.0)
        return np.lexsort((-self.height, ancestry.start[edge]))


def neighbours(first: Labelling, second: Labelling) -> tuple[Ints, Ints]:
    """Return the pairs of labels that are next to each other in either tree.

    They stand for all the pairs, since they determine both matrices of meeting heights.
    """
    orders = np.array([first.preorder(), second.preorder()])
    return orders[:, :-1].ravel(), orders[:, 1:].ravel()
