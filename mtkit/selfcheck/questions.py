"""Random questions that are the same on the student's machine and on the grader's."""

import hashlib
import unicodedata
from collections.abc import Iterable

import numpy as np

from ..tree import MergeTree
from .checks import require


def student_random(student: str | int, topic: str) -> np.random.RandomState:
    """Return random numbers that depend only on a student's id and a topic.

    Case and surrounding spaces do not count. The generator is NumPy's legacy one, whose stream
    is frozen, so that the student's machine and the grader's draw the same questions.

    Examples
    --------
    >>> student_random(" Example", "trees").randint(100, size=3).tolist()
    [14, 24, 89]
    """
    require(
        isinstance(student, str | int) and str(student).strip(),
        'Type your student id between the quotes of STUDENT = "". Run that cell, then this one.',
    )
    name = unicodedata.normalize("NFKC", str(student)).strip().casefold()
    digest = hashlib.sha256(f"{topic}\n{name}".encode()).digest()
    return np.random.RandomState(np.frombuffer(digest, "<u4"))


def random_tree(
    random: np.random.RandomState, n_leaves: int, labels: Iterable[str] | None = None
) -> MergeTree:
    """Return a binary tree for pencil work: small whole heights, and no two leaves level."""
    height = random.permutation(2 * n_leaves)[:n_leaves].tolist()
    parent, tops = [-1] * (2 * n_leaves - 1), list(range(n_leaves))
    while len(tops) > 1:
        u, v = (tops.pop(random.randint(len(tops))) for _ in range(2))
        parent[u] = parent[v] = len(height)
        tops.append(len(height))
        height.append(max(height[u], height[v]) + random.randint(1, 7))
    return MergeTree(parent, height, labels and list(labels), unit="height")
