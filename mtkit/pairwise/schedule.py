"""Cutting a matrix into chunks, and running them here or on joblib's workers."""

import numbers
import sys
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from typing import Any

import numpy as np

from .._arrays import Bools, Ints
from ..errors import InputError
from ..methods import Settings
from ..tree import MergeTree
from .chunk import Chunk, solve_chunk
from .worker_task import Task, pack, solve_task

CHUNK_SECONDS = 0.5  # long enough to hide sending the trees, short enough to lose in a crash
TRIAL_SECONDS = 0.1  # spent here, to learn how long the job is
TRIAL_PATIENCE = 0.3  # one entry slower than this is reason enough to start workers
WORKERS_PAY_SECONDS = 1.5  # a job with less left than this ends before workers would help
LARGEST_CHUNK = 16_384
BAND = 64


def in_bands(wanted: Bools) -> Ints:
    """List the wanted entries so that a run of them, and so a chunk, involves few trees."""
    bands = [
        np.argwhere(wanted[top : top + BAND].T)[:, ::-1] + (top, 0)
        for top in range(0, len(wanted), BAND)
    ]
    return np.concatenate(bands)


def check_n_jobs(n_jobs: Any) -> None:
    """Refuse what joblib would, even for a job too small to reach it."""
    whole = isinstance(n_jobs, numbers.Integral) and not isinstance(n_jobs, bool)
    if n_jobs is not None and not (whole and n_jobs):
        raise InputError(
            f"n_jobs must be a number of processes, or -1 for all cores, not {n_jobs!r:.40}"
        )


class Schedule:
    """The entries that remain, handed out in chunks sized by the pace so far."""

    def __init__(
        self,
        rows: Sequence[MergeTree],
        columns: Sequence[MergeTree],
        entries: Ints,
        settings: Settings,
    ) -> None:
        self.rows, self.columns, self.settings = rows, columns, settings
        # joblib takes from the queue in another thread, so it is only ever popped or appended to.
        self.queue = deque([entries] if len(entries) else [])
        self.remaining = len(entries)
        self.pace = CHUNK_SECONDS  # seconds an entry, in the last chunk

    def run(self, n_jobs: int | None) -> Generator[Chunk, None, None]:
        """Yield chunks as they finish, in any order."""
        if self.remaining > 1 and _may_use_workers(n_jobs):
            while self.queue:
                chunk = self._here(TRIAL_SECONDS, TRIAL_PATIENCE)
                yield chunk
                stalled = chunk.seconds >= TRIAL_PATIENCE or not len(chunk.entries)
                if stalled or self.remaining * self.pace > WORKERS_PAY_SECONDS:
                    break
            if self.remaining > 1:
                yield from self._on_workers(n_jobs)
        while self.queue:
            yield self._here(CHUNK_SECONDS)

    def _here(self, *times: float) -> Chunk:
        entries = self._take(LARGEST_CHUNK)
        return self._note(*solve_chunk(self.rows, self.columns, entries, self.settings, *times))

    def _on_workers(self, n_jobs: int | None) -> Iterator[Chunk]:
        import joblib

        workers = joblib.effective_n_jobs(n_jobs)
        backend = joblib.parallel.get_active_backend()[0]
        streams = backend.supports_return_generator
        rows = pack(self.rows)
        columns = rows if self.columns is self.rows else pack(self.columns)

        def tasks() -> Iterator[Any]:
            # A backend that answers only at the end gets short rounds, so that each is recorded.
            for _ in range(sys.maxsize if streams else 4 * workers):
                if not self.queue:
                    return
                # Chunks shrink toward the end, so that the workers finish together.
                size = min(CHUNK_SECONDS / self.pace, self.remaining / (4 * workers), LARGEST_CHUNK)
                task = Task(rows, columns, self._take(max(int(size), 1)), self.settings)
                yield joblib.delayed(solve_task)(task, 4 * CHUNK_SECONDS)

        # A chunk that turns out slow comes back unfinished, and may need another round.
        while self.queue:
            return_as = "generator_unordered" if streams else "list"
            parallel = joblib.Parallel(n_jobs, return_as=return_as, batch_size=1)
            for chunk, left in parallel(tasks()):
                yield self._note(chunk, left)

    def _take(self, size: int) -> Ints:
        entries = self.queue.popleft()
        if len(entries) > size:
            self.queue.appendleft(entries[size:])
        return entries[:size]

    def _note(self, chunk: Chunk, left: Ints) -> Chunk:
        if len(left):
            self.queue.appendleft(left)
        self.remaining -= len(chunk.entries)
        self.pace = max(chunk.seconds / max(len(chunk.entries), 1), 1e-6)
        return chunk


def _may_use_workers(n_jobs: int | None) -> bool:
    if n_jobs is not None:
        return n_jobs != 1
    # Only a program that has imported joblib can be inside its `parallel_config`.
    return "joblib" in sys.modules and sys.modules["joblib"].effective_n_jobs(None) != 1
