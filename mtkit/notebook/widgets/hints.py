"""One step from a student's pairs toward an optimal coupling."""

from collections.abc import Collection

from ...coupling import Coupling
from ...coupling.extension import extend

Pair = tuple[int, int]


def next_step(pairs: Collection[Pair], optimal: Coupling) -> tuple[str, Pair] | None:
    """Return "add" or "remove" and a pair, or None if the pairs are as cheap as `optimal`.

    Steps lead to `optimal` or to its extension, so following them always ends.
    """
    first, second, mine = optimal.first, optimal.second, set(pairs)
    faults = Coupling.violations(first, second, list(mine))
    if faults:
        blamed = [set(side) for side in faults[0].vertices]
    elif (coupling := Coupling(first, second, list(mine))).cost <= optimal.cost:
        return None
    else:
        blamed = [set(side.tolist()) for side in coupling.critical]

    def urgency(pair: Pair) -> tuple[bool, bool, float, Pair]:
        a, b = pair
        is_blamed = a in blamed[0] or b in blamed[1]
        return not is_blamed, a >= first.n_leaves, -first.persistence[first.eldest[a]], pair

    allowed = {(a, b) for a, b in extend(optimal).pairs.tolist()}
    needed = {(a, b) for a, b in optimal.pairs.tolist()} & allowed
    if wrong := mine - allowed:
        return "remove", min(wrong, key=urgency)
    return "add", min(needed - mine or allowed - mine, key=urgency)
