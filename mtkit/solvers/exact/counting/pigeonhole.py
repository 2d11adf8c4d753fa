"""Refutations by Hall's theorem: some leaves have too few candidates between them."""

import itertools

import numpy as np

from ...._arrays import Ints
from ...covering import hall_violator
from ..local.decision import Decision


def has_distinct_partners(decision: Decision, places: Ints, levels: int = 0) -> bool:
    """Return whether some essential places can have distinct partners, or else refute ε.

    Leaves that stay apart up to a height t even need partners in distinct components just below
    t − ε. That is tried at about as many heights as `levels` says.
    """
    order, candidates = decision.order, decision.candidates
    for side in order.sides(np.sort(places[candidates.base[places] >= 0])):
        if len(side) < 2:
            continue
        rows = [_as_integer(candidates.row_words(order, x)[0]) for x in side.tolist()]
        if not _has_enough(decision, side, rows):
            return False
        if not levels:
            continue
        words, first = candidates.row_words(order, side[0])
        gap_after, mine = (
            order.highest[first + 1 : order.size + 1][: 64 * len(words)],
            order.gaps(side),
        )
        heights = np.unique(mine)
        for height in heights[:: 1 + len(heights) // levels]:
            ends = np.packbits(gap_after - height > candidates.below, bitorder="little")
            last = int.from_bytes(ends.tobytes(), "little")
            rest = last ^ ((1 << len(gap_after)) - 1)
            # A carry moves any bit of a component up to the bit of its last leaf.
            components = [((row & rest) + rest | row) & last for row in rows]
            counts = np.array([row.bit_count() for row in components])
            fence = [0, *np.flatnonzero(mine >= height) + 1, len(side)]
            tightest = [
                start + counts[start:stop].argmin() for start, stop in itertools.pairwise(fence)
            ]
            if not _has_enough(decision, side[tightest], [components[i] for i in tightest]):
                return False
    return True


def _has_enough(decision: Decision, places: Ints, rows: list[int]) -> bool:
    decision.clock.tick()
    ranking = np.argsort([row.bit_count() for row in rows], kind="stable")
    violator = hall_violator([rows[i] for i in ranking], decision.clock.tick)
    return not violator or decision.refute(places[ranking[violator]])


def _as_integer(words: Ints) -> int:
    return int.from_bytes(words.astype("<i8", copy=False).tobytes(), "little")
