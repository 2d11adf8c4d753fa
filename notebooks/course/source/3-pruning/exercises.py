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
    entries,
    numbers,
    part,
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


class Exercises:
    """One student's data, with a check for each step."""

    # The seed of the inputs on which code is tried. Grading uses another, the same for everyone.
    inputs = "everyone"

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
            with part(name):
                require(right, f"Look again at {name}. {hint}")

    @step
    def check_error(self, error: Any) -> None:
        """Check step 1b."""
        right = mt.Pruning(self.tree, self.threshold).error_bound
        error = numbers(error, [], "one number")
        for wrong, hint in [
            (self.threshold / 2, "That is a true bound, but what was removed gives a better one."),
            (2 * right, "An unmatched branch is folded in two steps."),
        ]:
            require(not close(error, wrong), hint, credit=1 / 3)
        hint = "Price the matching that pairs each kept leaf with itself. A cost is a maximum."
        compare(error, right, hint)

    @step
    def check_interval(self, function: Any) -> None:
        """Check step 2a."""
        for T, G, k, right, hints in self._intervals():
            for end, name in enumerate(("lower", "upper")):
                with part((name, k >= min(T.n_leaves, G.n_leaves))):
                    tried = attempt(function, T, G, k)
                    ends = numbers(tried.value, [2], f"(lower, upper) from {tried.call}")
                    compare(ends[end], right[end], f"{tried} The {name} end is wrong. {hints}")

    def _intervals(self) -> Iterator[tuple[Any, ...]]:
        """Yield examples, each with its interval and the likely cause of a failure."""
        stick = mt.MergeTree([-1], [0])
        low, high = mt.MergeTree([2, 2, -1], [0, 1, 5]), mt.MergeTree([2, 2, -1], [9, 10, 12])
        three = mt.MergeTree([3, 3, 4, 4, -1], [1, 2, 3, 8, 13])
        yield stick, high, 2, (9, 9), "A tree that loses nothing has error 0."
        hint = "Is each error halved once? The text has a better one than the triangle inequality."
        yield stick, high, 1, (8, 9), hint
        yield low, high, 1, (6, 9), "Both trees moved, so both errors count."
        hint = "A distance is never negative, and pruned trees can be closer than whole ones."
        yield low, three, 1, (0, 5), hint
        yield three, low, 1, (0, 5), hint
        yield three, high, 2, (5, 8), "Which is the longest branch that is removed?"

    @step
    def check_by_hand(self, essential: Any, allowed: Any, feasible: Any) -> None:
        """Check step 3a."""
        with part("essential"):
            self._check_essential(essential)
        with part("allowed"):
            self._check_allowed(allowed)
        with part("feasible"):
            answered(feasible)
            require(isinstance(feasible, bool | np.bool_), "feasible must be True or False.")
            require(
                feasible == mt.within(self.T, self.G, self.epsilon),
                "That is not the verdict. Cover the essential leaves with allowed pairs in every "
                "way, and compare where each two pairs meet in T and in G.",
            )

    def _check_essential(self, essential: Any) -> None:
        essential = _leaves(essential, self.T.labels[:3] + self.G.labels[:3])
        wrong = [
            tree.name(leaf)
            for tree, leaf in product((self.T, self.G), range(3))
            if (tree.name(leaf) in essential) != (tree.persistence[leaf] > 2 * self.epsilon)
        ]
        for name in wrong:
            hint = f"Is {name} essential? Compare its persistence with 2ε, strictly."
            require(False, hint, credit=0.5 * (len(wrong) == 1))

    def _check_allowed(self, allowed: Any) -> None:
        T, G = self.T, self.G
        gaps = {
            T.name(a) + G.name(b): abs(T.height[a] - G.height[b])
            for a, b in product(range(3), repeat=2)
        }
        answered(allowed)
        form = 'Give the allowed pairs as a list such as [("a", "x"), ("b", "z")].'
        require(isinstance(allowed, list | tuple | set), form)
        require(all(isinstance(pair, str | tuple | list) for pair in allowed), form)
        allowed = {"".join(map(str, pair)) for pair in allowed}
        require(allowed <= set(gaps), form)
        wrong = [pair for pair, gap in gaps.items() if (pair in allowed) != (gap <= self.epsilon)]
        for a, b in wrong:
            hint = (
                f"Look again at the pair ({a}, {b}). Only its two heights matter here, and a "
                "difference of exactly ε is allowed."
            )
            require(False, hint, credit=0.5 * (len(wrong) == 1))

    @step
    def check_program(self, function: Any) -> None:
        """Check step 3b."""
        for kind, T, G, epsilon, hint in _decisions(student_random(self.inputs, "decisions")):
            with part(kind):
                tried = attempt(function, T, G, epsilon, using="trees")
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
        for T, G in [forks, *_pairs_of_trees(student_random(self.inputs, "candidates"), 40)]:
            distance = mt.distance(T, G).upper
            with part(distance % 1 == 0):
                tried = attempt(function, T, G, using="trees")
                form = f"a sorted list of numbers from {tried.call}"
                values = numbers(tried.value, [None], form)
                most = (T.n_vertices + 1) * (G.n_vertices + 1)
                require(len(values) <= most, f"{tried} That is more values than a cost can take.")
                require(
                    any(close(value, distance) for value in values),
                    f"{tried} The distance is not among them. A cost has two kinds of term: go "
                    "through both, for both trees, and remember that merges have heights too.",
                )
                require(np.isfinite(values).all(), f"{tried} Leave out inf.", credit=0.5)
                require((values >= 0).all(), f"{tried} A cost is never negative.", credit=0.5)
                in_order = (np.diff(values) > 0).all()
                require(in_order, f"{tried} Sort them, and drop repeats.", credit=0.5)

    @step
    def check_accuracy(self, function: Any) -> None:
        """Check step 4a."""
        for kind, x, letters, right in self._neighbours():
            D, labels = np.abs(np.subtract.outer(x, x)).astype(float), np.array(list(letters))
            with part(kind):
                tried = attempt(function, D, labels, read_only=kind == "matrix left as it is")
                mistakes = [
                    (right * len(x), f"{tried} Return a share, not a count."),
                    (right * 100, f"{tried} Return a share between 0 and 1."),
                    (1, f"{tried} Every item is at distance 0 from itself."),
                ]
                hint = f"{tried} Take the nearest other item, and of several the first."
                value = numbers(tried.value, [], f"one number from {tried.call}")
                compare(value, right, hint, mistakes)

    def _neighbours(self) -> Iterator[tuple[Any, ...]]:
        """Yield examples, each with its kind, points on a line, their labels and the accuracy."""
        for kind in ("no ties", "matrix left as it is"):
            yield kind, [0, 1, 5, 7], "aaab", 0.5
            yield kind, [9, 0, 3, 1, 7], "babab", 0.8
        yield "ties", [0, 2, 4, 9], "aabb", 0.75
        yield "ties", [4, 2, 0, 6, 8], "abbab", 0.4

    @step
    def check_scores(self, scores: Any) -> str:
        """Check the form of step 4b. To check the values, this file would have to solve it."""
        for k, score in zip(SIZES, _scores(scores), strict=True):
            right = numbers(score, [], f"one number for k = {k}") * len(self.tiles)
            require(
                0 <= right <= len(self.tiles) and close(right, right.round(), 0.3),
                f"The score for k = {k} is not a share of {len(self.tiles)} tiles.",
            )
        return "The form is right. The values are checked when your notebook is graded."


def _scores(scores: Any) -> list[Any]:
    return entries(scores, SIZES, f"a dict with an accuracy for each of the keys {SIZES}")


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
    """Yield two trees and ε, from easy to hard, each with its kind and a likely cause of failure.

    Each kind has both verdicts, so that a model that ignores its trees earns nothing.
    """
    stick, fork = mt.MergeTree([-1], [0]), mt.MergeTree([2, 2, -1], [0, 1, 9])
    raised, taller = mt.MergeTree([-1], [3]), mt.MergeTree([2, 2, -1], [0, 1, 12])
    hint = "A pair can conflict with itself, and an eldest leaf needs a partner."
    yield "births", stick, raised, 2, hint
    yield "births", raised, stick, 2, "A difference of heights counts in either direction."
    yield "births", stick, raised, 4, "These two leaves may be paired."
    yield "cover", fork, stick, 3, "Which leaves of the first tree must be in a pair?"
    yield "cover", stick, fork, 3, "Which leaves of the second tree must be in a pair?"
    yield "cover", fork, stick, 5, "A leaf may stay unmatched if its persistence is at most 2ε."
    hint = "Two pairs conflict if their leaves meet at heights too far apart."
    for epsilon in (2, 3.5):
        yield "meetings", fork, taller, epsilon, hint
    yield "at the distance", stick, raised, 3, "A difference of exactly ε is no conflict."
    for trees in ((fork, stick), (stick, fork)):
        hint = "A leaf may stay unmatched if its persistence is at most 2ε."
        yield "at the distance", *trees, 4, hint
    hint = "Check the three kinds of constraint on these trees."
    for T, G in _pairs_of_trees(random, 6):
        distance = mt.distance(T, G).upper
        yield "near the distance", T, G, distance + 0.25, hint
        yield "near the distance", T, G, max(distance - 0.25, 0), hint
        yield "at the distance", T, G, distance, hint
        yield "at the distance", T, G, max(distance - 0.5, 0), hint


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
