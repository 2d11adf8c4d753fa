"""What assignment 3 is graded by. This file holds solutions, and is not handed out."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from exercises import SIZES, Exercises, _scores

import mtkit as mt
from mtkit.selfcheck import compare, numbers, part, random_tree, step, student_random


class HiddenTests(Exercises):
    """The self-checks, with other inputs for code, and the values of the scores."""

    inputs = "hidden"

    def _intervals(self) -> Iterator[tuple[Any, ...]]:
        yield from super()._intervals()
        random = student_random(self.inputs, "intervals")
        for n in range(32):
            T, G = (random_tree(random, random.randint(2, 6)) for _ in range(2))
            k = 1 + n % 4
            first, second = mt.Pruning(T, leaves=k), mt.Pruning(G, leaves=k)
            d = mt.distance(first.pruned, second.pruned).upper
            errors = first.error_bound, second.error_bound
            lower, upper = max(d - sum(errors), 0), max(d, *errors)
            yield T, G, k, (lower, upper), f"The interval is ({lower:g}, {upper:g})."

    def _neighbours(self) -> Iterator[tuple[Any, ...]]:
        yield from super()._neighbours()
        random = student_random(self.inputs, "neighbours")
        for n in [4, 6] * 6:
            apart, close = 2 ** random.permutation(9)[:n], random.permutation(7)[:n]
            for kind, x in (("no ties", apart), ("matrix left as it is", apart), ("ties", close)):
                labels = random.choice(["a", "b"], n)
                yield kind, x, labels, _accuracy(np.abs(x[:, None] - x), labels)

    @step
    def check_scores(self, scores: Any) -> None:
        """Check step 4b."""
        given = _scores(scores)
        trees = [mt.from_array(tile, superlevel=True) for tile in self.tiles]
        for k, score in zip(SIZES, given, strict=True):
            with part(k):
                score = numbers(score, [], f"one number for k = {k}")
                D = mt.pairwise([mt.prune(tree, leaves=k) for tree in trees], progress=False).upper
                hint = f"The score for k = {k} is wrong. Prune the trees of peaks to k leaves each."
                compare(score, _accuracy(D, self.labels), hint, tolerance=0.006)


def _accuracy(D: np.ndarray, labels: np.ndarray) -> float:
    ranking = np.argsort(D - np.eye(len(D)), axis=1, kind="stable")
    return np.mean(labels[ranking[:, 1]] == labels)
