"""The rules (C1)–(C4) that make a set of pairs a coupling."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._arrays import Ints
from ..errors import CouplingError, InputError
from ..tree import MergeTree

_ORDINALS = ("first", "second")


def as_pairs(first: MergeTree, second: MergeTree, pairs: Any) -> Ints:
    """Return pairs of ids or labels as a sorted (k, 2) array of ids, without repeats."""
    if isinstance(pairs, dict):
        pairs = pairs.items()
    if not isinstance(pairs, np.ndarray):
        pairs = np.array(list(pairs) if np.iterable(pairs) else pairs, dtype=object)
    if pairs.shape in ((0,), (0, 2)):
        return np.empty((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError(
            "pairs must be a list of (vertex of the first tree, vertex of the second tree), "
            f"but its shape is {pairs.shape}"
        )
    size = second.n_vertices
    keys = np.unique(first.ids(pairs[:, 0]) * size + second.ids(pairs[:, 1]))
    return np.column_stack(np.divmod(keys, size))


def pair_above(tree: MergeTree, coupled: Ints) -> Ints:
    """Return, for each of some distinct vertices, which of them is next above it, or -1."""
    index = np.full(tree.n_vertices + 1, -1)
    index[coupled] = np.arange(len(coupled))
    at_or_above = np.append(tree.ancestry.next_marked(index[:-1] >= 0), -1)
    return index[at_or_above[tree.parent[coupled]]]


def violations(first: MergeTree, second: MergeTree, pairs: Ints) -> Iterator[CouplingError]:
    """Yield a fault for each rule that is broken. The others presume (C2), so it comes alone."""
    trees = (first, second)

    def fault(rule: str, which: Any, problem: str) -> CouplingError:
        culprits = pairs[which]
        shown = [f"({first.name(a)}, {second.name(b)})" for a, b in culprits[:6].tolist()]
        listed = ", ".join(shown + ["…"] * (len(culprits) > 6))
        vertices = tuple(tuple(dict.fromkeys(side)) for side in culprits.T.tolist())
        return CouplingError(f"({rule}) is broken by {listed}: {problem}", rule, vertices)

    if not len(pairs):
        yield CouplingError("(C1) is broken: there are no pairs; add at least one", "C1")
        return
    for side, tree in enumerate(trees):
        repeated = np.flatnonzero(np.bincount(pairs[:, side]) > 1)
        if repeated.size:
            yield fault(
                "C2",
                pairs[:, side] == repeated[0],
                f"vertex {tree.name(repeated[0])} of the {_ORDINALS[side]} tree is in more than "
                "one pair; keep one of them",
            )
            return

    above = [pair_above(tree, pairs[:, side]) for side, tree in enumerate(trees)]
    for side, other in ((0, 1), (1, 0)):
        lower = np.flatnonzero(above[side] >= 0)
        upper = above[side][lower]
        kept = trees[other].ancestry.is_below(pairs[lower, other], pairs[upper, other])
        if not kept.all():
            two = [lower[~kept][0], upper[~kept][0]]
            (a, c), (b, d) = ([trees[s].name(v) for v in pairs[two, s]] for s in (side, other))
            yield fault(
                "C3",
                two,
                f"{a} is below {c} in the {_ORDINALS[side]} tree, but {b} is not below {d} in "
                f"the {_ORDINALS[other]}; remove one of the two pairs",
            )
            break
    for side in (0, 1):
        if (above[side] < 0).sum() > 1:
            yield fault(
                "C1",
                above[side] < 0,
                "no pair lies above all the others; add one that couples their common ancestors",
            )
            break
    for side, tree in enumerate(trees):
        lonely = np.flatnonzero(np.bincount(above[side] + 1)[1:] == 1)
        if lonely.size:
            two = [lonely[0], np.argmax(above[side] == lonely[0])]
            top, below = (tree.name(v) for v in pairs[two, side])
            yield fault(
                "C4",
                two,
                f"{below} is the only coupled vertex directly below {top} in the "
                f"{_ORDINALS[side]} tree; remove one of the two pairs, or couple another branch "
                f"below {top}",
            )
            break
