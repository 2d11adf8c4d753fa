"""Your data for assignment 1, and its self-checks. Keep this file beside the notebook."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

import mtkit as mt
from mtkit.selfcheck import (
    CheckError,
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

BARS = "a list of (birth, death) pairs"


class Exercises:
    """One student's data, with a check for each step."""

    # The seed of the inputs on which code is tried. Grading uses another, the same for everyone.
    inputs = "everyone"

    def __init__(self, student: str) -> None:
        self.signal = _signal(student_random(student, "signal"))
        self._tree = tree = mt.from_array(self.signal)
        births, merges = np.sort(tree.height[:5]), np.sort(tree.height[5:])
        levels = (births[1] + 0.5, births[3], merges[1], merges[3] - 0.5)
        self.levels = tuple(sorted(map(float, levels)))
        minima = sorted(tree.source[:5].tolist())
        self.sample_pairs = tuple((minima[i], minima[j]) for i, j in ((0, 1), (1, 3), (2, 4)))
        self.points = _points(student_random(student, "points"))
        self.recording = _recording(student_random(student, "recording"))

    @step
    def check_counts(self, counts: Any) -> None:
        """Check step 1a."""
        counts = entries(counts, 4, "a list of four counts, one for each level")
        signal = np.array(self.signal)
        why = _diagnosis([(signal, level) for level in self.levels], counts)
        for count, level in zip(counts, self.levels, strict=True):
            hint = why or "Mark the samples at or below it, the two ends included."
            with part(level):
                count = numbers(count, [], "one number for each level")
                where = f"The count at level {level:g} is wrong."
                compare(count, _edges_cut(signal, level), f"{where} {hint}")

    @step
    def check_count_components(self, function: Any) -> None:
        """Check step 1b."""
        random = student_random(self.inputs, "runs")
        cases = [([5, 1, 5], 3), ([5, 1, 1, 5], 3), ([5, 3, 5], 3), ([1, 5], 3), ([5, 1], 3)]
        cases += [([1, 2], 3), ([4], 3)]
        cases += [(random.randint(6, size=9).tolist(), k % 12 / 2) for k in range(60)]
        kinds = [(level in values, min(values[0], values[-1]) <= level) for values, level in cases]
        answers = []
        for kind, (values, level) in zip(kinds, cases, strict=True):
            with part(kind):
                tried = attempt(function, values, level, using="nothing")
                count = numbers(tried.value, [], f"one number from {tried.call}")
                answers.append((kind, (np.array(values), level), count, tried))
        why = _diagnosis([answer[1] for answer in answers], [answer[2] for answer in answers])
        for kind, case, count, tried in answers:
            with part(kind):
                hint = why or "Count by hand; mind the runs that touch either end."
                compare(count, _edges_cut(*case), f"{tried} {hint}")

    @step
    def check_meetings(self, meetings: Any) -> None:
        """Check step 2a."""
        meetings = entries(meetings, 3, "a list of three heights")
        leaf, right = self._tree.source[:5].tolist().index, self._tree.meeting_heights()
        for height, (i, j) in zip(meetings, self.sample_pairs, strict=True):
            wanted = right[leaf(i), leaf(j)]
            where = f"The height for samples {i} and {j} is wrong."
            mistakes = [(self.signal.index(wanted), f"{where} Give a value, not a position.")]
            hint = f"{where} Which samples must be in the set before a run contains both?"
            with part((i, j)):
                compare(numbers(height, [], "one number for each pair"), wanted, hint, mistakes)

    @step
    def check_tree(self, parent: Any, height: Any) -> None:
        """Check step 2b."""
        answered(parent)
        answered(height)
        tree = _as_tree(parent, height, "Your lists are not a tree yet")
        require(tree.n_components == 1, "Only the root may have the parent -1.")
        # As they were written: in the tree, a leaf at the height of its merge is gone.
        written = np.sort(np.delete(height, [int(up) for up in parent if up >= 0]))
        positions = np.sort(self._tree.source[:5])
        compare(
            written,
            np.sort(self._tree.height[:5]),
            "The leaves are wrong. There is one for each local minimum, at its value, and a "
            "sample at either end is a minimum if it is below its one neighbour.",
            [(positions, "The height of a leaf is the value of its sample, not its position.")],
        )
        require(
            tree.n_leaves == 5,
            "The leaves are right, but one is as high as its merge. Two components join at the "
            "highest sample between them.",
            credit=0.3,
        )
        mine, right = (t.meeting_heights(np.argsort(t.height[:5])) for t in (tree, self._tree))
        pairs = list(combinations(range(5), 2))
        fits = [close(mine[pair], right[pair]) for pair in pairs]
        for (i, j), fit in zip(pairs, fits, strict=True):
            require(
                fit,
                f"In your tree the leaves at heights {mine[i, i]:g} and {mine[j, j]:g} meet at "
                f"{mine[i, j]:g}. In the signal they meet at another level.",
                credit=0.3 + 0.7 * sum(fits) / len(fits),
            )

    @step
    def check_bars(self, bars: Any) -> None:
        """Check step 3a."""
        bars = numbers(bars, [None, 2], BARS)
        found = sum(any(close(bar, right) for bar in bars) for right in self._tree.diagram())
        _compare_bars(bars, self._tree, "", credit=found / max(len(bars), self._tree.n_leaves))

    @step
    def check_elder_rule(self, function: Any) -> None:
        """Check step 3b."""
        for kind, tree in _trees(student_random(self.inputs, "elder rule")):
            with part(kind):
                lists = tree.parent.tolist(), tree.height.astype(int).tolist()
                tried = attempt(function, *lists, using="nothing")
                bars = numbers(tried.value, [None, 2], f"{BARS} from {tried.call}")
                _compare_bars(bars, tree, f"{tried} ")

    @step
    def check_sweep(self, function: Any) -> None:
        """Check step 4a."""
        for kind, values, edges, hint in _graphs(student_random(self.inputs, "graphs")):
            with part(kind):
                tried = attempt(function, values, edges, using="nothing")
                form = f"a parent for each of the {len(values)} vertices from {tried.call}"
                parent = numbers(tried.value, [len(values)], form)
                require(
                    (parent != np.arange(len(values))).all(),
                    f"{tried} A vertex is its own parent. Two neighbours may be connected already.",
                )
                tree = _as_tree(tried.value, values, f"{tried} That is not a tree")
                require(mt.within(tree, mt.from_graph(edges, values), 0), f"{tried} {hint}")

    @step
    def check_spikes(self, n_spikes: Any) -> None:
        """Check step 4b."""
        count = numbers(n_spikes, [], "one number")
        right = _edges_cut(-self.recording, 0.2)
        require(count <= right, "Too many: some are ripples. Cut inside the widest gap.")
        missing = "One is missing. What is the persistence of the tallest spike?"
        require(count != right - 1, missing, credit=2 / 3)
        compare(count, right, "Too few. Cut inside the widest gap.")

    @step
    def check_clusters(self, rips: Any, cech: Any) -> None:
        """Check step 5."""
        right = np.sort(mt.from_points(self.points).height[6:])
        shortest = np.sort(pdist(self.points))[:5]
        mistakes = [
            (shortest, "Rips: an edge between points that are connected already merges nothing."),
            (right / 2, "Rips: its level is the length of an edge, not a radius."),
            (right**2, "Rips: its level is a distance, not a squared distance."),
        ]
        hint = "Rips: add the edges from the shortest up, and note those that join two clusters."
        with part("Rips"):
            _compare_heights(rips, right, hint, mistakes)
        with part("Čech"):
            hint = "Čech: how large are two equal discs when they first touch?"
            _compare_heights(cech, mt.from_points(self.points, "cech").height[6:], hint, [])

    @step
    def check_twin(self, twin: Any) -> None:
        """Check step 6."""
        twin = numbers(twin, [None], "a list of sample values")
        require(len(twin) and np.isfinite(twin).all(), "Give finite values, at least one.")
        tree = mt.from_array(twin)
        require(
            close(_ordered(tree.diagram()), _ordered(self._tree.diagram())),
            f"Your twin has the bars {_ordered(tree.diagram()).tolist()}, which are not those "
            "of your signal.",
        )
        require(
            not mt.within(tree, self._tree, 1e-9),
            "The bars agree, but so do the trees: a tree does not know left from right. "
            "Let a branch die into a different elder.",
            credit=0.0 if close(twin, self.signal) or close(twin, self.signal[::-1]) else 0.4,
        )


def _diagnosis(cases: list[tuple[Any, float]], counts: list[Any]) -> str:
    """Return the hints of the mistakes that explain all the counts. One alone may fit by chance."""
    at_the_level = "A sample exactly at the level is in the set. Is your test < or ≤?"
    rules = [
        (lambda f, t: _edges_cut(f, t - 0.25), at_the_level),
        (lambda f, t: (f <= t).sum(), "Count runs, not samples: neighbours are one component."),
        (lambda f, t: _edges_cut(-f, -t - 0.25), "Look below the line, not above it."),
        (lambda f, t: _edges_cut(-f, -t), "Look below the line, not above it."),
    ]
    pairs = zip(cases, counts, strict=True)
    given = [(f, t, n) for (f, t), n in pairs if np.ndim(n) == 0 and n is not ...]
    hints = [hint for rule, hint in rules if all(rule(f, t) == n for f, t, n in given)]
    if not hints and len(given) > 4 and all(t in f for f, t, n in given if n != _edges_cut(f, t)):
        return at_the_level
    return " Or: ".join(dict.fromkeys(hints))


def _edges_cut(signal: np.ndarray, level: float) -> int:
    """Return how many edges of the signal's tree a horizontal line cuts."""
    births, deaths = mt.from_array(signal).diagram().T
    return int(((births <= level) & (level < deaths)).sum())


def _compare_heights(answer: Any, right: np.ndarray, hint: str, mistakes: list[Any]) -> None:
    given = np.sort(numbers(answer, [5], "five heights, one for each merge of the six points"))
    found = sum(any(close(height, wanted, 0.011) for height in given) for wanted in right)
    hint = next((text for wrong, text in mistakes if close(given, wrong, 0.011)), hint)
    require(close(given, np.sort(right), 0.011), hint, credit=found / 5)


def _ordered(bars: np.ndarray) -> np.ndarray:
    return bars[np.lexsort(bars.T[::-1])]


def _as_tree(parent: Any, height: Any, problem: str) -> mt.MergeTree:
    try:
        return mt.MergeTree(parent, height)
    except mt.MtkitError as error:
        raise CheckError(f"{problem}: {error}.") from error


def _compare_bars(bars: np.ndarray, tree: mt.MergeTree, context: str, credit: float = 0.0) -> None:
    bars, right = _ordered(bars), _ordered(tree.diagram())
    for condition, hint in [
        (len(bars) == len(right), "There must be one bar for each leaf, the eldest included."),
        (np.isinf(bars[:, 1]).sum() == 1, "Exactly one component never dies: use math.inf."),
        (close(bars[:, 0], right[:, 0]), "The births must be the heights of the leaves."),
        (np.isinf(bars[bars[:, 0] == bars[0, 0], 1]).any(), "The elder is the one born lower."),
        (
            close(np.sort(bars[:, 1]), np.sort(right[:, 1])),
            "A merge of k branches ends k − 1 bars, at its own height. A branch that survives "
            "a merge goes on to the next.",
        ),
    ]:
        require(condition, context + hint, credit=credit)
    for (birth, death), bar in zip(bars, right, strict=True):
        require(
            close(death, bar[1]),
            f"{context}The bar born at {birth:g} does not die at {death:g}. At each merge, "
            "compare the lowest leaves of the branches that meet.",
            credit=credit,
        )


def _trees(random: np.random.RandomState) -> Iterator[tuple[str, mt.MergeTree]]:
    """Yield trees from easy to hard. Each kind is one part of the step."""
    yield "one merge", mt.MergeTree([2, 2, -1], [0, 1, 4])
    yield "one merge", mt.MergeTree([2, 2, -1], [1, 0, 4])
    yield "binary", mt.MergeTree([3, 3, 4, 4, -1], [2, 1, 0, 4, 6])
    yield "wide merges", mt.MergeTree([3, 3, 3, -1], [2, 0, 1, 5])
    yield "ties and sticks", mt.MergeTree([2, 2, -1], [1, 1, 3])
    for k in range(12):
        yield "one merge", random_tree(random, 2)
        yield "binary", random_tree(random, 3 + k % 5)
        height = [*random.permutation(9)[:5], 10 + k, 30]
        yield "wide merges", mt.MergeTree([5, 5, 5, 6, 6, 6, -1], height)
        yield "ties and sticks", mt.from_array(random.randint(4, size=1 + k))


def _graphs(random: np.random.RandomState) -> Iterator[tuple[str, list[int], list[Any], str]]:
    """Yield graphs from easy to hard, each with its kind and the likely cause of a failure."""
    for edges in ([(0, 1), (2, 1)], [(1, 0), (1, 2)]):
        yield "path", [0, 2, 1], edges, "Vertex 1 comes last, and an edge works in both directions."
    hint = "A neighbour need not be its component's top."
    yield "path", [0, 2, 3, 1], [(0, 1), (0, 2), (2, 3)], hint
    yield "cycles", [0, 1, 2], [(0, 1), (1, 2), (0, 2)], "This graph has a cycle."
    hint = "Of two equal values, one is still added first."
    yield "ties", [0, 2, 2, 1], [(0, 1), (1, 2), (2, 3)], hint
    yield "pieces", [0, 1, 2], [(0, 1)], "A graph in two pieces has two roots."
    hint, path = "Draw this graph and sweep it by hand.", [(v, v + 1) for v in range(6)]
    for _ in range(10):
        chords = [(u, v) for u, v in combinations(range(7), 2) if v > u + 1 and random.rand() < 0.2]
        yield "path", random.permutation(7).tolist(), path, hint
        yield "cycles", random.permutation(7).tolist(), path + chords, hint
        yield "ties", random.randint(4, size=7).tolist(), path, hint
        yield "pieces", random.permutation(7).tolist(), path[:2] + path[3:], hint


def _signal(random: np.random.RandomState) -> tuple[int, ...]:
    """Return five minima, one at an end, where some branch dies into another than the eldest."""
    while True:
        signal = random.permutation(16)[:12]
        tree = mt.from_array(signal)
        if tree.n_leaves != 5 or not {0, 11} & set(tree.source[:5].tolist()):
            continue
        births, merges = np.sort(tree.height[:5]), np.sort(tree.height[5:])
        elders = set(tree.eldest[5:].tolist())
        if len(elders) > 1 and births[3] < merges[1]:
            return tuple(signal.tolist())


def _points(random: np.random.RandomState) -> np.ndarray:
    """Return six points that need more than their five shortest edges, and are well apart."""
    while True:
        points = random.randint(10, size=(6, 2))
        lengths = np.sort(pdist(points))
        if lengths[0] < 1.4 or np.diff(lengths[:8]).min() < 0.05:
            continue
        if mt.from_points(points).height.max() > lengths[4] + 0.01:
            points.flags.writeable = False
            return points


def _recording(random: np.random.RandomState) -> np.ndarray:
    """Return a stretch of the membrane potential whose ends cut no spike in two."""
    membrane = mt.datasets.membrane()
    while True:
        start = random.randint(1400, 8000)
        recording = membrane[start : start + random.randint(2000, 3000)]
        persistence = mt.from_array(recording, superlevel=True).persistence
        in_the_gap = (persistence > 0.15) & (persistence < 0.3)
        if max(recording[0], recording[-1]) < -0.35 and not in_the_gap.any():
            recording.flags.writeable = False
            return recording
