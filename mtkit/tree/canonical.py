"""From any parent and height arrays to the canonical form of the tree."""

from typing import NamedTuple

import numpy as np

from .._arrays import Bools, Floats, Ints, follow
from .._checks import require_finite
from ..errors import InputError


class Canonical(NamedTuple):
    """A tree with no flat edge or only child: leaves first, children before parents."""

    parent: Ints
    height: Floats
    origin: Ints  # the input entry behind each vertex; -1 for a root added to a forest
    landing: Ints  # for each input entry, the vertex at or just below it


def check(parent: Ints, height: Floats) -> None:
    """Refuse arrays that do not describe a forest whose heights rise toward the roots."""
    if parent.ndim != 1 or parent.shape != height.shape:
        raise InputError(
            "parent and height must be flat lists with one entry a vertex, "
            f"but their shapes are {parent.shape} and {height.shape}"
        )
    size = len(parent)
    if not size:
        raise InputError("parent and height are empty; a tree needs at least one vertex")
    outside = np.flatnonzero((parent < -1) | (parent >= size))
    if outside.size:
        v = outside[0]
        raise InputError(
            f"parent[{v}] is {parent[v]}; it must be a vertex from 0 to {size - 1}, "
            "or -1 for the root"
        )
    vertices = np.arange(size)
    up = np.where(parent < 0, vertices, parent)
    if ((parent >= 0) & (parent <= vertices)).any():
        end = follow(up)
        on_cycle = end[parent[end] >= 0]
        if on_cycle.size:
            raise InputError(
                f"parent has a cycle through vertex {on_cycle.min()}; "
                "every vertex must lead up to a root, whose parent is -1"
            )
    joins_components = np.isposinf(height) & has_children(parent)
    require_finite(
        np.where(joins_components, 0.0, height),
        "height",
        "heights must be finite, but for +inf at a vertex that joins the trees of a forest",
    )
    sunk = np.flatnonzero(height[up] < height)
    if sunk.size:
        v = sunk[0]
        raise InputError(
            f"vertex {v} at height {height[v]} has its parent {parent[v]} below it, at "
            f"{height[parent[v]]}; heights must rise toward the root, so negate those of a "
            "superlevel tree and pass superlevel=True"
        )


def has_children(parent: Ints) -> Bools:
    """Return which vertices are some vertex's parent."""
    return np.bincount(parent + 1, minlength=len(parent) + 1)[1:] > 0


def canonical(parent: Ints, height: Floats) -> Canonical:
    """Join a forest at +inf, contract flat edges, drop only children's parents, and renumber."""
    size = len(parent)
    was_leaf = ~has_children(parent)
    # An extra vertex above everything joins a forest, and is dropped again above a single tree.
    up = np.append(np.where(parent < 0, size, parent), size)
    height = np.append(height, np.inf)
    vertices = np.arange(size + 1)

    top = follow(np.where(height[up] == height, up, vertices))
    children = np.flatnonzero(top[:size] == vertices[:size])
    up = top[up]
    degree = np.bincount(up[children], minlength=size + 1)
    kept = (top == vertices) & (degree != 1)

    origin = vertices.copy()
    origin[size] = -1
    at_infinity = np.flatnonzero(top[:size] == size)
    if at_infinity.size:
        origin[size] = at_infinity[-1]
    # A flat region that becomes a leaf is named after its first leaf.
    absorbed = np.flatnonzero(was_leaf & (degree[top[:size]] == 0))[::-1]
    origin[top[absorbed]] = absorbed

    leaves = np.flatnonzero(kept & (degree == 0))
    leaves = leaves[np.argsort(origin[leaves], kind="stable")]
    inner = np.flatnonzero(kept & (degree > 1))
    kept_above = follow(np.where(kept, vertices, up))[up]
    if (kept_above[inner] < inner).any():
        inner = inner[np.argsort(height[inner], kind="stable")]
    order = np.concatenate([leaves, inner])
    number = np.full(size + 1, -1)
    number[order] = np.arange(len(order))
    new_parent = number[kept_above[order]]
    new_parent[-1] = -1

    down = vertices.copy()
    only = children[(degree == 1)[up[children]]]
    down[up[only]] = only
    # Adding 0.0 turns -0.0 into 0.0, so that equal trees have equal bytes.
    return Canonical(new_parent, height[order] + 0.0, origin[order], number[follow(down)][top[:-1]])
