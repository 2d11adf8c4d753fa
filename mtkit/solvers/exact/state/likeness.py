"""Descriptions of how each leaf sits in its tree, which suggest partners without using position."""

import numpy as np
from numpy.typing import NDArray

from ...._arrays import Floats, Ints
from ....tree import MergeTree, Trees
from ..tuning import GROWTH_SHARE

TRAITS = 16


def traits(trees: Trees, leaves: list[Ints], noise: float) -> tuple[NDArray[np.int32], float]:
    """Describe leaves that are in depth-first order, and return the height of one unit too.

    A leaf has `TRAITS` whole numbers: its birth, its death, and the heights at which its component
    has gathered some masses. A branch's mass is its length beyond `noise`, because counts of
    leaves change with the noise.
    """
    top = max(float(tree.height[tree.height < np.inf].max()) for tree in trees)
    bottom = min(float(tree.height[tree.eldest[-1]]) for tree in trees)
    unit = max((top - bottom) / 2**30, 1e-300)
    noise = max(noise, unit)
    merges = [_merges(tree, leaf, noise, top) for tree, leaf in zip(trees, leaves, strict=True)]
    most = max(0.7 * min(mass.max(initial=0.0) for _, mass in merges), 3 * noise)
    masses = 2 * noise * (most / (2 * noise)) ** np.linspace(0, 1, TRAITS - 2)

    found = np.empty((len(leaves[0]) + len(leaves[1]), TRAITS), np.int32)
    parts = np.split(found.T, [len(leaves[0])], axis=1)
    for tree, leaf, (height, mass), part in zip(trees, leaves, merges, parts, strict=True):
        birth = (tree.height[leaf] - bottom) / unit
        part[0], part[1] = birth, (tree.ancestry.death_height[leaf].clip(max=top) - bottom) / unit
        height = (np.concatenate([[top], height, [top]]) - bottom) / unit
        mass, heavy = np.concatenate([[np.inf], mass, [np.inf]]), np.arange(len(height))
        for row, least in zip(part[2:], masses, strict=True):
            heavy = heavy[mass[heavy] >= least]
            reached = np.minimum(height[heavy[1:]], height[heavy[:-1]]).repeat(
                heavy[1:] - heavy[:-1]
            )
            row[:] = GROWTH_SHARE * np.minimum(reached, birth + (noise + least) / unit)
    return found.ravel(), unit


def _merges(tree: MergeTree, leaves: Ints, noise: float, top: float) -> tuple[Floats, Floats]:
    """Return the height of the merge between each two neighbours, and the mass under it."""
    ancestry = tree.ancestry
    own = (tree.ancestry.death_height.clip(max=top) - tree.height[: tree.n_leaves] - noise).clip(0)
    running = np.append(0, own[ancestry.leaves].cumsum())
    merge = ancestry.joins(ancestry.start[leaves])
    height, eldest = tree.height[merge].clip(max=top), tree.eldest[merge]
    ended = running[ancestry.stop[merge]] - running[ancestry.start[merge]] - own[eldest]
    return height, ended + (height - tree.height[eldest] - noise).clip(0)
