"""What is sent to a worker for one chunk."""

import functools
import pickle
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from ..methods import Settings
from ..tree import MergeTree
from .chunk import Chunk, solve_chunk

# Rebuilding a small tree costs more than solving ten of its pairs, so workers keep the small trees
# that they have seen. This bounds what they keep.
_KEPT_TREES, _KEPT_SIZE = 2048, 2000


def _rebuilt(
    parent: Ints, height: Floats, labels: Any, source: Ints, superlevel: bool, home: Any
) -> MergeTree:
    return MergeTree(parent, height, labels, source=source, superlevel=superlevel, _home=home)


@functools.lru_cache(_KEPT_TREES)
def _unpacked(content: bytes) -> MergeTree:
    return _rebuilt(*pickle.loads(content))


class Packed:
    """A tree that travels with only what a solver reads. A small one is rebuilt once a worker."""

    def __init__(self, tree: MergeTree) -> None:
        self.tree, home = tree, tree.membership.home
        self._parts = tree.parent, tree.height, tree.labels, tree.source, tree.superlevel, home
        self._is_small = tree.n_vertices + (0 if home is None else home.size // 8) <= _KEPT_SIZE

    @functools.cached_property
    def _content(self) -> bytes:
        return pickle.dumps(self._parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return (_unpacked, (self._content,)) if self._is_small else (_rebuilt, self._parts)


def pack(trees: Sequence[MergeTree]) -> list[Packed]:
    """Return the trees in the form in which they travel best."""
    return list(map(Packed, trees))


class Task:
    """Entries and only the trees that they need, in an object that Dask does not look into."""

    def __init__(
        self,
        rows: Sequence[Packed],
        columns: Sequence[Packed],
        entries: Ints,
        settings: Settings,
    ) -> None:
        self.rows = {i: rows[i] for i in np.unique(entries[:, 0]).tolist()}
        self.columns = {j: columns[j] for j in np.unique(entries[:, 1]).tolist()}
        self.entries, self.settings = entries, settings


def solve_task(task: Task, seconds: float) -> tuple[Chunk, Ints]:
    """Solve a task. In a thread its trees are still packed, since they never travelled."""
    rows, columns = (
        {k: tree.tree if isinstance(tree, Packed) else tree for k, tree in trees.items()}
        for trees in (task.rows, task.columns)
    )
    return solve_chunk(rows, columns, task.entries, task.settings, seconds)
