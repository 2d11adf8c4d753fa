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
    vertices, has_parent = np.arange(size), parent >= 0
    if (has_parent & (parent <= vertices)).any():
        end = follow(np.where(has_parent, parent, vertices))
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
    sunk = np.flatnonzero(has_parent & (height[parent] < height))
    if sunk.size:
        v = sunk[0]
        raise InputError(
            f"vertex {v} at height {height[v]} has its parent {parent[v]} below it, at "
            f"{height[parent[v]]}; heights must rise toward the root, so negate those of a "
            "superlevel tree and pass superlevel=True"
        )


def has_children(parent: Ints) -> Bools:
    """Return which vertices are some vertex's parent."""
    is_parent = np.zeros(len(parent) + 1, bool)  # the spare entry takes the roots' -1
    is_parent[parent] = True
    return is_parent[:-1]


def canonical(parent: Ints, height: Floats) -> Canonical:
    """Join a forest at +inf, contract flat edges, drop only children's parents, and renumber."""
    size = len(parent)
    was_leaf = ~has_children(parent)
    # An extra vertex above everything joins a forest, and is dropped again above a single tree.
    up = np.append(np.where(parent < 0, size, parent), size)
    height = np.append(height, np.inf)

    is_flat = height[up] == height
    flat = np.flatnonzero(is_flat)
    top = _ends_of_chains(size + 1, flat, up[flat])
    up = top.take(up)
    is_flat[size] = False
    degree = np.bincount(up, minlength=size + 1)
    np.subtract.at(degree, up[flat], 1)
    is_lone, is_leaf = degree == 1, degree == 0

    origin = np.arange(size + 1)
    origin[size] = -1
    at_infinity = flat[:-1][top[flat[:-1]] == size]
    if at_infinity.size:
        origin[size] = at_infinity[-1]
    # A flat region that becomes a leaf is named after its first leaf.
    absorbed = flat[:-1][was_leaf[flat[:-1]] & is_leaf[top[flat[:-1]]]][::-1]
    origin[top[absorbed]] = absorbed

    # Few vertices have one child, so only the pointers that lead to those are moved.
    lone, only = np.flatnonzero(is_lone), np.flatnonzero(is_lone[up[:size]] & ~is_flat[:size])
    down = _ends_of_chains(size + 1, up[only], only)
    up[only] = _ends_of_chains(size + 1, lone, up[lone])[up[only]]

    leaves = np.flatnonzero(is_leaf & ~is_flat)
    leaves = leaves[np.argsort(origin[leaves], kind="stable")]
    inner = np.flatnonzero(~(is_flat | is_lone | is_leaf))
    if (up[inner] < inner).any():
        inner = inner[np.argsort(height[inner], kind="stable")]
    order = np.concatenate([leaves, inner])
    number = np.full(size + 1, -1)
    number[order] = np.arange(len(order))
    new_parent, new_height = number.take(up.take(order)), height.take(order)
    new_parent[-1] = -1
    new_height += 0.0  # turns -0.0 into 0.0, so that equal trees have equal bytes
    number[lone] = number[down[lone]]
    number[flat] = number[top[flat]]
    return Canonical(new_parent, new_height, origin.take(order), number[:-1])


def _ends_of_chains(size: int, tails: Ints, heads: Ints) -> Ints:
    """Return where each vertex ends up along some pointers. Unlike in `follow`, most have none."""
    end = np.arange(size)
    end[tails] = heads
    while len(tails := tails[end[end[tails]] != end[tails]]):
        end[tails] = end[end[tails]]
    return end
