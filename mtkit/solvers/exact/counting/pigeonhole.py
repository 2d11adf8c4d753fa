"""Refutations by Hall's theorem: some leaves have too few candidates between them."""

import numpy as np

from ...._arrays import Ints
from ...covering import hall_violator
from ..local.decision import Decision


def has_distinct_partners(decision: Decision, places: Ints) -> bool:
    """Return whether some essential places can have distinct partners, or else refute ε."""
    order, candidates = decision.order, decision.candidates
    for side in order.sides(np.sort(places[candidates.base[places] >= 0])):
        decision.clock.tick()
        rows = [_as_integer(candidates.row_words(order, x)[0]) for x in side.tolist()]
        ranking = np.argsort([row.bit_count() for row in rows], kind="stable")
        if len(rows) > 1 and (
            crowd := hall_violator([rows[i] for i in ranking], decision.clock.tick)
        ):
            return decision.refute(side[ranking[crowd]])
    return True


def _as_integer(words: Ints) -> int:
    return int.from_bytes(words.astype("<i8", copy=False).tobytes(), "little")
