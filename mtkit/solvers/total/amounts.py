"""The total cost of a leaf matching, split into amounts that add up to it.

The total cost is the length of branch that two trees do not share. The pairs form a *common tree*:
each is born at the later of its two births, and two are linked where they first meet in either.
The total is the length of both trees, less twice that of the common one. docs/changes.md has more.

Branches that never end are cut off at a height `top`, which cancels wherever they are paired.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ...build.core import graph_tree
from ...build.spanning import Edges, concatenate
from ...tree import MergeTree, Trees
from ...tree.ancestry import Ancestry


class Unpaired(NamedTuple):
    """The largest subtrees with no paired leaf, by their top vertices, with their lengths."""

    tops: Ints
    ends: Floats  # the height at which each joins the rest
    amounts: Floats  # with the edge above it


class Paired(NamedTuple):
    """Where each pair starts and ends, with a row for each tree, and the order of their ages."""

    births: Floats
    ends: Floats  # where it first meets an elder pair
    elders: Ints  # that pair, or -1
    age: Floats  # 0 for the eldest pair


def unpaired(tree: MergeTree, paired: Ints, top: float) -> Unpaired:
    """Return the parts of a tree that have none of some leaves.

    If there are no such leaves, the eldest branch is a part of its own, and so is each on it.
    """
    if not len(paired):
        eldest = tree.eldest[-1:]
        trunk = Unpaired(eldest, np.array([top]), top - tree.height[eldest])
        return Unpaired._make(
            map(np.concatenate, zip(unpaired(tree, eldest, top), trunk, strict=True))
        )
    ancestry = tree.ancestry
    is_bare = ~ancestry.holds_any(paired) & (tree.height < np.inf)
    is_top = is_bare & ~np.append(is_bare[tree.parent[:-1]], False)
    ends = np.append(tree.height[tree.parent[:-1]], top).clip(max=top)
    part, lengths = ancestry.next_marked(is_top)[is_bare], (ends - tree.height)[is_bare]
    tops = np.flatnonzero(is_top)
    return Unpaired(tops, ends[tops], np.bincount(part, lengths, tree.n_vertices)[tops] / 1.0)


def paired(trees: Trees, pairs: Ints, top: float) -> Paired:
    """Return the branches of some pairs in each tree.

    One order of age, by birth in the common tree, serves all three trees. So two peaks that
    exchange their heights have moved by just that, and a pair ends first in the common tree.
    """
    births = np.array([tree.height[leaves] for tree, leaves in zip(trees, pairs.T, strict=True)])
    age = np.empty(len(pairs))
    if not len(pairs):
        return Paired(births, births, pairs.T, age)
    age[np.argsort(births.max(axis=0), kind="stable")] = np.arange(len(pairs))
    sides = (_ends(tree, leaves, age) for tree, leaves in zip(trees, pairs.T, strict=True))
    ends, elders = map(np.array, zip(*sides, strict=True))
    return Paired(births, ends.clip(max=top), elders, age)


def pair_amounts(trees: Trees, pairs: Ints, branches: Paired, top: float) -> Floats:
    """Return how far each pair's leaf moved, plus how much sooner it ends in the common tree."""
    if not len(pairs):
        return np.empty(0)
    common = common_branches(trees, pairs, branches.age)[0].clip(max=top)
    return np.abs(branches.births[0] - branches.births[1]) + (branches.ends - common).sum(axis=0)


def last_height(trees: Trees) -> float:
    """Return the highest finite height in either tree."""
    return float(max(tree.height[tree.height < np.inf].max() for tree in trees))


def total_cost(trees: Trees, pairs: Ints) -> float:
    """Return the sum of the amounts; inf unless the pairs take the components one to one."""
    if not len(pairs):
        return math.inf
    top = last_height(trees)
    branches = paired(trees, pairs, top)
    if any(tree.n_components > 1 for tree in trees):
        count = np.isinf(common_branches(trees, pairs, branches.age)[0]).sum()
        if any(tree.n_components != count for tree in trees):
            return math.inf
    parts = [
        unpaired(tree, leaves, top).amounts for tree, leaves in zip(trees, pairs.T, strict=True)
    ]
    return math.fsum(np.concatenate([*parts, pair_amounts(trees, pairs, branches, top)]))


def _ends(tree: MergeTree, leaves: Ints, age: Floats) -> tuple[Floats, Ints]:
    """Return where each of some leaves first meets an elder one of them, and which that is."""
    rows = np.argsort(leaves)
    vertices, parent = tree.ancestry.span(leaves[rows])
    # `Ancestry` reads the heights of the leaves only to tell which is the elder.
    span = Ancestry(parent, np.append(age[rows], tree.height[vertices[len(rows) :]]), len(rows))
    ends, elders = np.empty(len(rows)), np.empty(len(rows), np.int64)
    ends[rows] = span.death_height
    elders[rows] = np.where(span.death_height < np.inf, rows[span.eldest[span.death]], -1)
    return ends, elders


def common_branches(trees: Trees, pairs: Ints, age: Floats) -> tuple[Floats, Ints]:
    """Return where each pair first meets an elder one in the common tree, and which that is."""
    links = []
    for tree, leaves in zip(trees, pairs.T, strict=True):
        # Leaves meet as high as the neighbours between them do, so neighbours are enough.
        order = np.argsort(tree.ancestry.start[leaves])
        joins = tree.ancestry.joins(tree.ancestry.start[leaves[order]])
        links.append(Edges(order[:-1], order[1:], tree.height[joins]))
    edges = concatenate(links)
    # A link may lie below the later birth of its pair, so the tree is built of ranks.
    heights, ranks = np.unique(np.append(edges.height, np.inf), return_inverse=True)
    common = graph_tree(age - len(age), edges._replace(height=ranks[:-1].astype(float)))
    ends = heights[common.ancestry.death_height.clip(max=len(heights) - 1).astype(np.int64)]
    return ends, common.eldest[common.ancestry.death]
