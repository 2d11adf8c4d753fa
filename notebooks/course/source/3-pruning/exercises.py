"""Your data for assignment 3, and its self-checks. Keep this file beside the notebook."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import mip
import numpy as np

import mtkit as mt
from mtkit.selfcheck import (
    answered,
    attempt,
    close,
    compare,
    numbers,
    random_tree,
    require,
    step,
    student_random,
)

Trees = tuple[mt.MergeTree, mt.MergeTree]

TILE = 20
# The rows and columns of three rectangles of the terrain, named after how they look on the map.
REGIONS = {
    "mountains": (range(180, 340, TILE), range(0, 220, TILE)),
    "plateau": (range(10, 90, TILE), range(200, 320, TILE)),
    "valley": (range(200, 340, TILE), range(300, 400, TILE)),
}
SIZES = (1, 2, 4, 8, 16)
# Code is tried on the same inputs for all students, so that it earns the same marks.
EVERYONE = "everyone"


class Exercises:
    """One student's data, with a check for each step."""

    def __init__(self, student: str) -> None:
        self.tree, self.threshold = _tree_to_prune(student_random(student, "pruning"))
        self.T, self.G, self.epsilon = _small_pair(student_random(student, "program"))
        random, terrain = student_random(student, "tiles"), mt.datasets.terrain()
        places = [
            (name, *corner)
            for name, ranges in REGIONS.items()
            for corner in random.permutation(list(product(*ranges)))[:16].tolist()
        ]
        places = [places[k] for k in random.permutation(len(places))]
        self.labels = np.array([name for name, _, _ in places])
        self.corners = np.array([corner for _, *corner in places])
        tiles = np.array([terrain[r : r + TILE, c : c + TILE] for r, c in self.corners])
        self.tiles = tiles - tiles.mean(axis=(1, 2), keepdims=True).round()
        self.labels.flags.writeable = self.tiles.flags.writeable = False

    @step
    def check_kept(self, kept: Any) -> None:
        """Check step 1a."""
        tree = self.tree
        kept = _leaves(kept, tree.labels[:6])
        for leaf, persistence in enumerate(tree.persistence):
            name = tree.name(leaf)
            if persistence == self.threshold:
                hint = "Only a persistence strictly below the threshold is removed."
            elif persistence > self.threshold:
                hint = "A branch does not end at the first merge, unless it meets an elder there."
            else:
                hint = "Follow it up to where it meets an elder, and measure that length."
            right = (name in kept) == (persistence >= self.threshold)
            require(right, f"Look again at {name}. {hint}")

    @step
    def check_error(self, error: Any) -> None:
        """Check step 1b."""
        right = mt.Pruning(self.tree, self.threshold).error_bound
        mistakes = [
            (self.threshold / 2, "That is a true bound, but what was removed gives a better one."),
            (2 * right, "An unmatched branch is folded in two steps."),
        ]
        hint = "Price the matching that pairs each kept leaf with itself. A cost is a maximum."
        compare(numbers(error, [], "one number"), right, hint, mistakes)

    @step
    def check_interval(self, function: Any) -> None:
        """Check step 2a."""
        random = student_random(EVERYONE, "intervals")
        for n in range(60):
            T, G = (random_tree(random, random.randint(2, 6)) for _ in range(2))
            k = 1 + n % 4
            tried = attempt(function, T, G, k)
            lower, upper = numbers(tried.value, [2], f"(lower, upper) from {tried.call}")
            first, second = mt.Pruning(T, leaves=k), mt.Pruning(G, leaves=k)
            d = mt.distance(first.pruned, second.pruned).upper
            errors = first.error_bound, second.error_bound
            mistakes = [
                (d - sum(errors), f"{tried} A distance is never negative."),
                (max(d - max(errors), 0), f"{tried} Both trees moved, so both errors count."),
            ]
            hint = f"{tried} The lower end is wrong. Is each error halved once, and only once?"
            compare(lower, max(d - sum(errors), 0), hint, mistakes)
            mistakes = [
                (d + sum(errors), f"{tried} That upper end holds, but the text has a better one."),
                (d, f"{tried} The pruned trees can be closer than the whole ones."),
            ]
            compare(upper, max(d, *errors), f"{tried} The upper end is wrong.", mistakes)

    @step
    def check_by_hand(self, essential: Any, allowed: Any, feasible: Any) -> None:
        """Check step 3a."""
        T, G, epsilon = self.T, self.G, self.epsilon
        essential = _leaves(essential, T.labels[:3] + G.labels[:3])
        for tree, leaf in product((T, G), range(3)):
            require(
                (tree.name(leaf) in essential) == (tree.persistence[leaf] > 2 * epsilon),
                f"Is {tree.name(leaf)} essential? Compare its persistence with 2ε, strictly.",
            )
        names = {T.name(a) + G.name(b): (a, b) for a, b in product(range(3), repeat=2)}
        answered(allowed)
        form = 'Give the allowed pairs as a list such as [("a", "x"), ("b", "z")].'
        require(isinstance(allowed, list | tuple | set), form)
        require(all(isinstance(pair, str | tuple | list) for pair in allowed), form)
        allowed = {"".join(map(str, pair)) for pair in allowed}
        require(allowed <= set(names), form)
        for name, (a, b) in names.items():
            require(
                (name in allowed) == (abs(T.height[a] - G.height[b]) <= epsilon),
                f"Look again at the pair ({name[0]}, {name[1]}). Only its two heights matter "
                "here, and a difference of exactly ε is allowed.",
            )
        answered(feasible)
        require(isinstance(feasible, bool | np.bool_), "feasible must be True or False.")
        require(
            feasible == mt.within(T, G, epsilon),
            "The lists are right, but not the verdict. Cover the essential leaves with allowed "
            "pairs in every way, and compare where each two pairs meet in T and in G.",
        )

    @step
    def check_program(self, function: Any) -> None:
        """Check step 3b."""
        for T, G, epsilon, hint in _decisions(student_random(EVERYONE, "decisions")):
            tried = attempt(function, T, G, epsilon, without=["distance", "within"])
            require(isinstance(tried.value, mip.Model), f"{tried} Return the model itself.")
            model = tried.value
            require(model.num_rows, f"{tried.call} has no constraints yet.")
            require(model.num_int == model.num_cols, "Make every variable binary.")
            model.verbose = 0
            feasible = model.optimize(max_seconds=20) == mip.OptimizationStatus.OPTIMAL
            fault = "has a solution, but should not" if feasible else "should have a solution"
            require(feasible == mt.within(T, G, epsilon), f"{tried.call} {fault}. {hint}")

    @step
    def check_candidates(self, function: Any) -> None:
        """Check step 3c."""
        forks = [mt.MergeTree([2, 2, -1], [0, 1, top]) for top in (10, 13)]
        for T, G in [forks, *_pairs_of_trees(student_random(EVERYONE, "candidates"), 80)]:
            tried = attempt(function, T, G, without=["distance", "within"])
            values = numbers(tried.value, [None], f"a sorted list of numbers from {tried.call}")
            require(np.isfinite(values).all(), f"{tried} Leave out inf.")
            require((values >= 0).all(), f"{tried} A cost is never negative.")
            require((np.diff(values) > 0).all(), f"{tried} Sort them, and drop repeats.")
            most = (T.n_vertices + 1) * (G.n_vertices + 1)
            require(len(values) <= most, f"{tried} That is more values than a cost can take.")
            require(
                any(close(value, mt.distance(T, G).upper) for value in values),
                f"{tried} The distance is not among them. A cost has two kinds of term: go "
                "through both, for both trees, and remember that merges have heights too.",
            )

    @step
    def check_accuracy(self, function: Any) -> None:
        """Check step 4a."""
        random = student_random(EVERYONE, "neighbours")
        cases = [(np.array([0, 1, 5, 7]), np.array(["a", "a", "a", "b"]))]
        cases += [(random.permutation(9)[:n], random.choice(["a", "b"], n)) for n in [4, 6] * 15]
        for x, labels in cases:
            D = np.abs(x[:, None] - x).astype(float)
            before, right = D.copy(), _accuracy(D, labels)
            tried = attempt(function, D, labels)
            mistakes = [
                (right * len(x), f"{tried} Return a share, not a count."),
                (right * 100, f"{tried} Return a share between 0 and 1."),
                (1, f"{tried} Every item is at distance 0 from itself."),
            ]
            hint = f"{tried} Take the nearest other item, and of several the first."
            compare(
                numbers(tried.value, [], f"one number from {tried.call}"), right, hint, mistakes
            )
            function(D, labels)
            require(close(D, before), "Your function changes the matrix it is given. Use a copy.")

    @step
    def check_scores(self, scores: Any) -> None:
        """Check step 4b."""
        answered(scores)
        form = f"a dict with an accuracy for each of the keys {SIZES}"
        require(isinstance(scores, dict) and set(scores) == set(SIZES), f"Give {form}.")
        given = numbers([scores[k] for k in SIZES], [len(SIZES)], form)
        trees = [mt.from_array(tile, superlevel=True) for tile in self.tiles]
        for k, score in zip(SIZES, given, strict=True):
            D = mt.pairwise([mt.prune(tree, leaves=k) for tree in trees], progress=False).upper
            hint = f"The score for k = {k} is wrong. Prune the trees of peaks to k leaves each."
            compare(score, _accuracy(D, self.labels), hint, tolerance=0.006)


def _accuracy(D: np.ndarray, labels: np.ndarray) -> float:
    ranking = np.argsort(D - np.eye(len(D)), axis=1, kind="stable")
    return np.mean(labels[ranking[:, 1]] == labels)


def _leaves(answer: Any, names: tuple[str, ...]) -> set[str]:
    answered(answer)
    form = f"Give a list of leaves, each in quotes, out of {', '.join(names)}."
    require(isinstance(answer, str | list | tuple | set), form)
    chosen = set(map(str, answer)) - {" ", ","}
    require(chosen <= set(names), form)
    return chosen


def _pairs_of_trees(random: np.random.RandomState, count: int) -> Iterator[Trees]:
    for k in range(count):
        size = 2 + 3 * k // count
        yield random_tree(random, random.randint(1, size + 1)), random_tree(random, size)
        yield random_tree(random, size), random_tree(random, random.randint(1, size + 1))


def _decisions(random: np.random.RandomState) -> Iterator[tuple[Any, ...]]:
    """Yield two trees and ε, from easy to hard, each with the likely cause of a failure."""
    stick, fork = mt.MergeTree([-1], [0]), mt.MergeTree([2, 2, -1], [0, 1, 9])
    raised, taller = mt.MergeTree([-1], [3]), mt.MergeTree([2, 2, -1], [0, 1, 12])
    yield stick, raised, 2, "A pair can conflict with itself, and an eldest leaf needs a partner."
    yield raised, stick, 2, "A difference of heights counts in either direction."
    yield stick, raised, 3, "A difference of exactly ε is no conflict."
    yield fork, stick, 3, "Which leaves of the first tree must be in a pair?"
    yield stick, fork, 3, "Which leaves of the second tree must be in a pair?"
    for trees in ((fork, stick), (stick, fork)):
        yield *trees, 4, "A leaf may stay unmatched if its persistence is at most 2ε."
    yield fork, taller, 2, "Two pairs conflict if their leaves meet at heights too far apart."
    for T, G in _pairs_of_trees(random, 9):
        distance = mt.distance(T, G).upper
        for epsilon in (distance, max(distance - 0.5, 0)):
            yield T, G, epsilon, "Check the three kinds of constraint on these trees."


def _tree_to_prune(random: np.random.RandomState) -> tuple[mt.MergeTree, float]:
    """Return a threshold that one persistence equals, and that a kept leaf's edge is below."""
    while True:
        tree = random_tree(random, 6, [*"abcdef", *[None] * 5])
        ranked = np.sort(tree.persistence)
        edges = tree.height[tree.parent[:6]] - tree.height[:6]
        misleading = (edges < ranked[2]) & (tree.persistence >= ranked[2])
        telling = len(set(ranked)) == 6 and ranked[2] != 2 * ranked[1]
        if telling and (misleading & np.isfinite(tree.persistence)).any():
            return tree, float(ranked[2])


def _small_pair(random: np.random.RandomState) -> tuple[mt.MergeTree, mt.MergeTree, float]:
    """Return an ε at which each essential leaf has partners, so that meetings decide the case."""
    feasible = random.rand() < 0.5
    while True:
        T, G = (random_tree(random, 3, [*names, None, None]) for names in ("abc", "xyz"))
        epsilon = float(random.randint(1, 3))
        essential = np.hstack([T.persistence, G.persistence]) > 2 * epsilon
        allowed = np.abs(T.height[:3, None] - G.height[:3]) <= epsilon
        partnered = np.hstack([allowed.any(axis=1), allowed.any(axis=0)])
        interesting = essential.sum() in (4, 5) and partnered.all() and allowed.sum() <= 6
        if interesting and mt.within(T, G, epsilon) == feasible:
            return T, G, epsilon
