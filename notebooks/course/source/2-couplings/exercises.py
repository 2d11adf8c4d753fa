"""Your trees for assignment 2, and its self-checks. Keep this file beside the notebook."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import mtkit as mt
from mtkit.selfcheck import (
    CheckError,
    answered,
    attempt,
    compare,
    entries,
    numbers,
    part,
    random_tree,
    require,
    step,
    student_random,
)

Pairs = tuple[tuple[str, str], ...]

ORDINALS = ("first", "second", "third", "fourth")
WARM_UP_HINTS = (
    "The lower leaf must reach the other tree when it moves up by ε.",
    "The short branch goes across and comes back. How far has it risen by then?",
    "If both branches are kept apart, the lower merge must be sent to or above the higher one.",
    "Keeping the branches apart is one plan, and folding them is another. Price both.",
)
COST_HINTS = {
    mt.Role.COUPLED: "It is in a pair, and a cost is never negative.",
    mt.Role.UNUSED: "How many coupled vertices are directly below it?",
    mt.Role.DELETED_MERGE: "Find the partners of the coupled vertices directly below it. Where "
    "do they meet in the other tree?",
    mt.Role.DELETED_BRANCH: "Nothing below it is coupled. Find φ and η, and work out both terms.",
}
RULE_HINTS = {
    "ok": "It does break a rule. Mark its pairs on the trees, and try the four rules in turn.",
    "C1": "It does have a pair above all the others. A lone pair counts as one.",
    "C2": "It uses no vertex twice.",
    "C3": "It keeps the order: list the coupled vertices below each coupled merge, in both trees.",
    "C4": "It keeps (C4): count the coupled vertices directly below each coupled merge.",
}
# The trees of the examples for step 4a.
STICK, HIGH_STICK = mt.MergeTree([-1], [0]), mt.MergeTree([-1], [3])
FORK, TALL_FORK = mt.MergeTree([2, 2, -1], [0, 4, 10]), mt.MergeTree([2, 2, -1], [1, 4, 15])
LEFT = mt.MergeTree([3, 4, 3, 4, -1], [0, 1, 2, 5, 9])
RIGHT = mt.MergeTree([4, 3, 3, 4, -1], [0, 1, 2, 5, 9])


class Exercises:
    """One student's trees, with a check for each step."""

    # The seed of the inputs on which code is tried. Grading uses another, the same for everyone.
    inputs = "everyone"

    def __init__(self, student: str) -> None:
        self.warm_ups = _warm_ups(student_random(student, "warm-ups"))
        self.A, self.B, self.epsilon = _small_pair(student_random(student, "maps"))
        self.T, self.G, self.pairs = _coupled_pair(student_random(student, "couplings"))
        self.candidates = _candidates(student_random(student, "rules"), self.T, self.G)
        self.signal = _zigzag(student_random(student, "zigzag"))

    @step
    def check_distances(self, distances: Any) -> None:
        """Check step 1a."""
        distances = entries(distances, 4, "a list of four distances")
        for k, trees in enumerate(self.warm_ups):
            with part(k):
                given = numbers(distances[k], [], "one number for each pair")
                right = mt.distance(*trees).upper
                fault = "too small: no such maps exist" if given < right else "too large"
                where = f"Your distance for the {ORDINALS[k]} pair of trees"
                compare(given, right, f"{where} is {fault}. {WARM_UP_HINTS[k]}")

    @step
    def check_maps(self, alpha: Any, beta: Any) -> None:
        """Check step 1b."""
        maps = []
        for images, here, there in ((alpha, self.A, self.B), (beta, self.B, self.A)):
            leaves = here.labels[: here.n_leaves]
            images = _entries(images, leaves)
            answered(images)
            require(
                all(isinstance(image, str) and image in there.labels for image in images),
                f"Send {', '.join(leaves)} to names in the other tree: {', '.join(there.labels)}.",
            )
            maps.append(mt.TreeMap(here, there, self.epsilon, images))
        # A map earns a third if some map back makes it an interleaving, which is what ε-good means.
        credit = sum(not _fault(one) for one in maps) / 3
        fault = _fault(mt.Interleaving(*maps))
        require(not fault, fault, credit=credit)

    @step
    def check_verdicts(self, verdicts: Any) -> None:
        """Check step 2."""
        form = 'a list of six verdicts, each "ok", "C1", "C2", "C3" or "C4"'
        verdicts = entries(verdicts, 6, form)
        for k, (verdict, pairs) in enumerate(zip(verdicts, self.candidates, strict=True), 1):
            faults = mt.Coupling.violations(self.T, self.G, pairs)
            right = faults[0].rule if faults else "ok"
            with part(k):
                answered(verdict)
                verdict = str(verdict).strip("() ").upper().replace("OK", "ok")
                require(verdict in RULE_HINTS, f"Give {form}.")
                require(verdict == right, f"The verdict on set {k} is wrong. {RULE_HINTS[verdict]}")

    @step
    def check_costs(self, in_T: Any, in_G: Any) -> None:
        """Check step 3a."""
        sides = mt.Coupling(self.T, self.G, self.pairs).sides
        for answer, side in zip((in_T, in_G), sides, strict=True):
            names = side.tree.labels
            for v, cost in enumerate(_entries(answer, names)):
                hint = f"The cost of {names[v]} is wrong. {COST_HINTS[side.role[v]]}"
                with part(names[v]):
                    compare(numbers(cost, [], "one number for each vertex"), side.cost[v], hint)

    @step
    def check_best(self, best: Any) -> None:
        """Check step 3b."""
        answered(best)
        try:
            coupling = mt.Coupling(self.T, self.G, best)
        except mt.MtkitError as error:
            raise CheckError(f"That is not a coupling of T with G: {error}.") from error
        sides = zip((self.T, self.G), coupling.critical, strict=True)
        critical = ", ".join(tree.name(v) for tree, vertices in sides for v in vertices)
        require(
            coupling.cost <= mt.distance(self.T, self.G).upper,
            f"That is a coupling, of cost {coupling.cost:g}, but there is a cheaper one. "
            f"The cost is set by {critical}.",
            credit=0.5 if coupling.cost < mt.Coupling(self.T, self.G, self.pairs).cost else 0.0,
        )

    @step
    def check_matching_cost(self, function: Any) -> None:
        """Check step 4a."""
        for kind, T, G, matching, cost, hint in self._matchings():
            with part(kind):
                tried = attempt(function, T, G, matching, using="trees")
                value = numbers(tried.value, [], f"one number from {tried.call}")
                compare(value, cost, f"{tried} {hint}")

    def _matchings(self) -> Iterator[tuple[Any, ...]]:
        """Yield examples, each with its kind, its cost and the likely cause of a failure."""
        one, two, three = ([(v, v) for v in range(n)] for n in (1, 2, 3))
        hint = "Take absolute differences, and compare each pair with itself too."
        yield "births", STICK, HIGH_STICK, one, 3, hint
        yield "births", HIGH_STICK, STICK, one, 3, hint
        yield "births", FORK, FORK, [(0, 1), (1, 0)], 4, hint
        hint = "Compare where each two pairs meet, too."
        yield "meetings", FORK, TALL_FORK, two, 5, hint
        yield "meetings", TALL_FORK, FORK, two, 5, hint
        yield "meetings", LEFT, RIGHT, three, 4, hint
        hint = "An unmatched leaf costs something too, and its branch is folded in two steps."
        yield "unmatched in T", FORK, STICK, one, 3, hint
        yield "unmatched in T", LEFT, FORK, [(0, 0), (2, 1)], 5, hint
        yield "unmatched in T", FORK, HIGH_STICK, [(1, 0)], np.inf, "An eldest leaf never dies."
        hint = "Look for unmatched leaves in both trees."
        yield "unmatched in G", STICK, FORK, one, 3, hint
        yield "unmatched in G", FORK, RIGHT, [(0, 0), (1, 2)], 4, hint

    @step
    def check_brute_force(self, function: Any) -> None:
        """Check step 4b."""
        crossed = [mt.MergeTree([2, 2, -1], height) for height in ([0, 5, 20], [5, 0, 20])]
        for T, G in [crossed, *_pairs_of_trees(student_random(self.inputs, "brute force"), 60)]:
            right = mt.distance(T, G).upper
            with part(min(T.n_leaves, G.n_leaves, 3)):
                tried = attempt(function, T, G, using="trees")
                value = numbers(tried.value, [], f"one number from {tried.call}")
                hint = (
                    "That is too small. Does your matching_cost pass its check?"
                    if value < right
                    else "There is a cheaper matching. Try every size, and every order of partners."
                )
                compare(value, right, f"{tried} {hint}")

    @step
    def check_smoothed(self, smoothed: Any) -> None:
        """Check step 5a."""
        smoothed = numbers(smoothed, [len(self.signal)], f"a list of {len(self.signal)} values")
        require(np.isfinite(smoothed).all(), "Give finite values.")
        tree, leaves = mt.from_array(self.signal), mt.from_array(smoothed).n_leaves
        require(leaves < tree.n_leaves, f"Its tree still has {leaves} leaves.")
        change = np.abs(smoothed - self.signal).max()
        require(
            change <= tree.persistence.min() / 2 + 1e-9,
            f"A leaf is gone, but a sample moved by {change:g}, and less is enough. Which branch "
            "is the cheapest to lose, and can two samples share the work?",
            credit=0.5 if change <= tree.persistence.min() + 1e-9 else 0.0,
        )


def _entries(answer: Any, keys: tuple[str, ...]) -> list[Any]:
    return entries(answer, keys, f"a dict with the keys {', '.join(keys)}")


def _fault(maps: mt.TreeMap | mt.Interleaving) -> str:
    try:
        maps.verify()
    except mt.InterleavingError as error:
        return f"{error}."
    return ""


def _pairs_of_trees(random: np.random.RandomState, count: int) -> Iterator[list[mt.MergeTree]]:
    """Yield small pairs, the smallest first, so that the first failure is easy to follow."""
    for k in range(count):
        yield [random_tree(random, random.randint(1, 3 + 3 * k // count)) for _ in range(2)]


def _warm_ups(random: np.random.RandomState) -> tuple[tuple[mt.MergeTree, mt.MergeTree], ...]:
    def tree(*height: int) -> mt.MergeTree:
        return mt.MergeTree([2, 2, -1] if height[1:] else [-1], height, unit="height")

    low = random.randint(4)
    high = low + random.randint(1, 4)
    return (
        (tree(low), tree(high + random.randint(1, 4))),
        (tree(low, high, high + random.randint(3, 10)), tree(low)),
        (tree(low, high, high + 8), tree(low, high, high + 8 + random.randint(1, 4))),
        (tree(low, high, high + 1), tree(low, high, high + random.randint(5, 12))),
    )


def _small_pair(random: np.random.RandomState) -> tuple[mt.MergeTree, mt.MergeTree, float]:
    """Return two trees and their distance, at which each must keep two branches apart."""
    while True:
        A, B = random_tree(random, 3, "abcpq"), random_tree(random, 2, "xys")
        epsilon = mt.distance(A, B).upper
        if epsilon >= 1 and all((tree.persistence > 2 * epsilon).sum() == 2 for tree in (A, B)):
            return A, B, epsilon


def _coupled_pair(random: np.random.RandomState) -> tuple[mt.MergeTree, mt.MergeTree, Pairs]:
    """Return two trees and a coupling that is not optimal, and uses every case of the cost."""
    while True:
        T, G = random_tree(random, 4, "abcdpqr"), random_tree(random, 4, "wxyzstu")
        best = mt.distance(T, G).upper
        if min((tree.persistence > 2 * best).sum() for tree in (T, G)) < 2:
            continue
        if best <= mt.bottleneck(T, G):
            continue
        for _ in range(20):
            pairs = [*zip(sorted(random.permutation(4)[:3]), random.permutation(4), strict=False)]
            coupling = mt.Coupling(T, G, [*pairs, (T.root, G.root)])
            if coupling.cost > best and _is_instructive(coupling):
                return T, G, tuple((T.name(a), G.name(b)) for a, b in coupling.pairs)


def _is_instructive(coupling: mt.Coupling) -> bool:
    """Return whether both trees have all roles, and each term decides one deleted branch."""
    halved = set()
    for side in coupling.sides:
        if np.bincount(side.role, minlength=4).tolist() != [4, 1, 1, 1]:
            return False
        v, f = np.argmax(side.role == mt.Role.DELETED_BRANCH), side.tree.height
        halved.add(bool(side.cost[v] == (f[side.phi[v]] - f[v]) / 2))
    return len(halved) == 2


def _candidates(
    random: np.random.RandomState, T: mt.MergeTree, G: mt.MergeTree
) -> tuple[Pairs, ...]:
    """Return two couplings, and for each rule a set that breaks it alone, in a random order."""

    def leaves(count: int) -> list[tuple[int, int]]:
        return list(zip(random.permutation(4)[:count], random.permutation(4), strict=False))

    top = (T.root, G.root)
    # Vertex 4 is the first merge, so its children are two leaves.
    (a, b), (x, y) = T.children(4), G.children(4)
    c, z = min({0, 1, 2, 3} - {a, b}), min({0, 1, 2, 3} - {x, y})
    sets = [
        leaves(1) if random.rand() < 0.5 else [*leaves(2), top],
        [(a, y), (b, x), (c, z), (4, 4), top],
        leaves(3),
        [(a, x), (b, z), (c, x), top],
        [(a, x), (b, z), (c, y), (4, 4), top],
        [(a, x), (c, z), (4, 4), top],
    ]
    named = [tuple((T.name(v), G.name(w)) for v, w in sorted(pairs)) for pairs in sets]
    return tuple(named[k] for k in random.permutation(6))


def _zigzag(random: np.random.RandomState) -> tuple[int, ...]:
    while True:
        signal = np.empty(7, int)
        signal[::2], signal[1::2] = random.permutation(9)[:4], 10 + random.permutation(7)[:3]
        if np.diff(np.sort(mt.from_array(signal).persistence)[:2]) > 0:
            return tuple(signal.tolist())
