"""What assignment 2 is graded by. This file holds solutions, and is not handed out."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from exercises import Exercises, _pairs_of_trees

from mtkit.coupling.matching import distortion, matching_cost
from mtkit.selfcheck import student_random


class HiddenTests(Exercises):
    """The self-checks, with other inputs for code."""

    inputs = "hidden"

    def _matchings(self) -> Iterator[tuple[Any, ...]]:
        yield from super()._matchings()
        random = student_random(self.inputs, "matchings")
        for T, G in _pairs_of_trees(random, 80):
            size = random.randint(1, min(T.n_leaves, G.n_leaves) + 1)
            a, b = (random.permutation(tree.n_leaves)[:size] for tree in (T, G))
            pairs = np.column_stack([a, b])
            cost = matching_cost(T, G, pairs)
            # The kind of an input is the term that sets its cost.
            terms = {
                "births": np.abs(T.height[a] - G.height[b]).max(),
                "meetings": distortion(T, G, pairs),
                "unmatched in T": np.delete(T.persistence, a).max(initial=0) / 2,
                "unmatched in G": cost,
            }
            kind = next(kind for kind, term in terms.items() if term == cost)
            yield kind, T, G, list(map(tuple, pairs.tolist())), cost, f"The cost is {cost:g}."
