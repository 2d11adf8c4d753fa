"""What is sent to a worker for one chunk."""

import functools
import pickle
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._arrays import Ints
from ..tree import MergeTree
from .chunk import Chunk, Settings, solve_chunk

# Rebuilding a small tree costs more than solving ten of its pairs, so workers keep the small trees
# that they have seen. This bounds what they keep.
_KEPT_TREES, _KEPT_SIZE = 2048, 2000


@functools.lru_cache(_KEPT_TREES)
def _unpacked(content: bytes) -> MergeTree:
    return pickle.loads(content)


class Packed:
    """A small tree that is pickled once here, and unpickled once in each worker."""

    def __init__(self, tree: MergeTree) -> None:
        self.tree = tree

    @functools.cached_property
    def _content(self) -> bytes:
        return pickle.dumps(self.tree)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, (self._content,)


def pack(trees: Sequence[MergeTree]) -> list[Packed | MergeTree]:
    """Return the trees in the form in which they travel best."""
    sizes = (t.n_vertices + (0 if t._home is None else t._home.size // 8) for t in trees)
    return [Packed(t) if size <= _KEPT_SIZE else t for t, size in zip(trees, sizes, strict=True)]


class Task:
    """Entries and only the trees that they need, in an object that Dask does not look into."""

    def __init__(
        self,
        rows: Sequence[Packed | MergeTree],
        columns: Sequence[Packed | MergeTree],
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
