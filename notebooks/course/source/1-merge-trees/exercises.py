"""Your data for assignment 1, and its self-checks. Keep this file beside the notebook."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from scipy import ndimage
from scipy.spatial.distance import pdist

import mtkit as mt
from mtkit.selfcheck import (
    CheckError,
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

BARS = "a list of (birth, death) pairs"
# Code is tried on the same inputs for all students, so that it earns the same marks.
EVERYONE = "everyone"


class Exercises:
    """One student's data, with a check for each step."""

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
        counts = numbers(counts, [4], "a list of four counts, one for each level")
        signal = np.array(self.signal)
        for count, level in zip(counts, self.levels, strict=True):
            where = f"The count at level {level:g} is wrong."
            mistakes = [
                (_runs(signal < level), f"{where} A sample exactly at the level is in the set."),
                ((signal <= level).sum(), f"{where} Count unbroken runs, not samples."),
                (_runs(signal > level), f"{where} Look below the line, not above it."),
            ]
            hint = f"{where} Mark the samples at or below it, the two ends included."
            compare(count, _runs(signal <= level), hint, mistakes)

    @step
    def check_count_components(self, function: Any) -> None:
        """Check step 1b."""
        random = student_random(EVERYONE, "runs")
        cases = [([5, 1, 5], 3), ([5, 1, 1, 5], 3), ([5, 3, 5], 3), ([1, 5], 3), ([5, 1], 3)]
        cases += [([1, 2], 3), ([4], 3)]
        cases += [(random.randint(6, size=9).tolist(), level % 6) for level in range(30)]
        for values, level in cases:
            tried, signal = attempt(function, values, level), np.array(values)
            count = numbers(tried.value, [], f"one number from {tried.call}")
            mistakes = [
                ((signal <= level).sum(), f"{tried} Neighbouring samples are one component."),
                (_runs(signal < level) if level in values else -1, f"{tried} Is your test < or ≤?"),
            ]
            hint = f"{tried} Count by hand; mind the runs that touch either end."
            compare(count, _runs(signal <= level), hint, mistakes)

    @step
    def check_meetings(self, meetings: Any) -> None:
        """Check step 2a."""
        meetings = numbers(meetings, [3], "a list of three heights")
        for height, (i, j) in zip(meetings, self.sample_pairs, strict=True):
            between = self.signal[i : j + 1]
            where = f"The height for samples {i} and {j} is wrong."
            mistakes = [(i + np.argmax(between), f"{where} Give a value, not a position.")]
            hint = f"{where} Which samples must be in the set before a run contains both?"
            compare(height, max(between), hint, mistakes)

    @step
    def check_tree(self, parent: Any, height: Any) -> None:
        """Check step 2b."""
        answered(parent)
        answered(height)
        tree = _as_tree(parent, height, "Your lists are not a tree yet")
        require(tree.n_components == 1, "Only the root may have the parent -1.")
        require(
            close(*(np.sort(t.height[: t.n_leaves]) for t in (tree, self._tree))),
            "The leaves are wrong. There is one for each local minimum, at its value, and a "
            "sample at either end is a minimum if it is below its one neighbour.",
        )
        mine, right = (t.meeting_heights(np.argsort(t.height[:5])) for t in (tree, self._tree))
        for i, j in combinations(range(5), 2):
            require(
                close(mine[i, j], right[i, j]),
                f"In your tree the leaves at heights {mine[i, i]:g} and {mine[j, j]:g} meet at "
                f"{mine[i, j]:g}. In the signal they meet at another level.",
            )

    @step
    def check_bars(self, bars: Any) -> None:
        """Check step 3a."""
        _compare_bars(numbers(bars, [None, 2], BARS), self._tree, "")

    @step
    def check_elder_rule(self, function: Any) -> None:
        """Check step 3b."""
        random = student_random(EVERYONE, "elder rule")
        trees = [
            mt.MergeTree([2, 2, -1], [0, 1, 4]),
            mt.MergeTree([2, 2, -1], [1, 0, 4]),
            mt.MergeTree([3, 3, 4, 4, -1], [2, 1, 0, 4, 6]),
            mt.MergeTree([3, 3, 3, -1], [2, 0, 1, 5]),
            mt.MergeTree([2, 2, -1], [1, 1, 3]),
            mt.MergeTree([-1], [7]),
            *(random_tree(random, 3 + k % 5) for k in range(20)),
        ]
        for tree in trees:
            lists = tree.parent.tolist(), tree.height.astype(int).tolist()
            tried = attempt(function, *lists, without=["diagram"])
            bars = numbers(tried.value, [None, 2], f"{BARS} from {tried.call}")
            _compare_bars(bars, tree, f"{tried} ")

    @step
    def check_sweep(self, function: Any) -> None:
        """Check step 4a."""
        for values, edges, hint in _graphs(student_random(EVERYONE, "graphs")):
            tried = attempt(function, values, edges, without=["from_graph"])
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
        right = (mt.from_array(self.recording, superlevel=True).persistence > 0.2).sum()
        require(count <= right, "Too many: some are ripples. Cut inside the widest gap.")
        mistakes = [(right - 1, "One is missing. What is the persistence of the tallest spike?")]
        compare(count, right, "Too few. Cut inside the widest gap.", mistakes)

    @step
    def check_clusters(self, rips: Any, cech: Any) -> None:
        """Check step 5."""
        form = "five heights, one for each merge of the six points"
        rips, cech = np.sort(numbers(rips, [5], form)), np.sort(numbers(cech, [5], form))
        right = np.sort(mt.from_points(self.points).height[6:])
        shortest = np.sort(pdist(self.points))[:5]
        mistakes = [
            (shortest, "Rips: an edge between points that are connected already merges nothing."),
            (right / 2, "Rips: its level is the length of an edge, not a radius."),
            (right**2, "Rips: its level is a distance, not a squared distance."),
        ]
        hint = "Rips: add the edges from the shortest up, and note those that join two clusters."
        compare(rips, right, hint, mistakes, tolerance=0.011)
        hint = "Rips is right. Čech: how large are two equal discs when they first touch?"
        compare(cech, right / 2, hint, tolerance=0.011)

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
        )


def _runs(inside: np.ndarray) -> int:
    return ndimage.label(inside)[1]


def _ordered(bars: np.ndarray) -> np.ndarray:
    return bars[np.lexsort(bars.T[::-1])]


def _as_tree(parent: Any, height: Any, problem: str) -> mt.MergeTree:
    try:
        return mt.MergeTree(parent, height)
    except mt.MtkitError as error:
        raise CheckError(f"{problem}: {error}.") from error


def _compare_bars(bars: np.ndarray, tree: mt.MergeTree, context: str) -> None:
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
        require(condition, context + hint)
    for (birth, death), bar in zip(bars, right, strict=True):
        require(
            close(death, bar[1]),
            f"{context}The bar born at {birth:g} does not die at {death:g}. At each merge, "
            "compare the lowest leaves of the branches that meet.",
        )


def _graphs(random: np.random.RandomState) -> Iterator[tuple[list[int], list[Any], str]]:
    """Yield values and edges, from easy to hard, each with the likely cause of a failure."""
    for edges in ([(0, 1), (2, 1)], [(1, 0), (1, 2)]):
        yield [0, 2, 1], edges, "Vertex 1 comes last, and an edge works in both directions."
    yield [0, 2, 3, 1], [(0, 1), (0, 2), (2, 3)], "A neighbour need not be its component's top."
    yield [0, 1, 2], [(0, 1), (1, 2), (0, 2)], "This graph has a cycle."
    yield [0, 2, 2, 1], [(0, 1), (1, 2), (2, 3)], "Of two equal values, one is still added first."
    yield [0, 1, 2], [(0, 1)], "A graph in two pieces has two roots."
    for _ in range(20):
        edges = [edge for edge in combinations(range(7), 2) if random.rand() < 0.3] or [(0, 1)]
        yield random.randint(6, size=7).tolist(), edges, "Draw this graph and sweep it by hand."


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
