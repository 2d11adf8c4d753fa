"""The cores and the memory of the machine."""

import contextlib
import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

MOST_THREADS = 8  # beyond which memory is the limit
BLOCK = 1 << 17  # entries of an array: enough to outweigh a call, and few enough for the cache


def threads() -> int:
    """Return how many threads to use. joblib limits its workers by OMP_NUM_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(min(cores or 1, int(limit) if limit.isdecimal() else MOST_THREADS), 1)


def in_threads(function: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    """Apply a function that mostly leaves the interpreter free. Ctrl-C waits for one item."""
    if len(items) < 2 or threads() < 2:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads()) as pool:
        return list(pool.map(function, items))


def in_background(work: Callable[[], _Result], daemon: bool = True) -> Future[_Result]:
    """Start work in a thread. A daemon does not keep the program from ending."""
    outcome: Future[_Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=daemon).start()
    return outcome


def blocks(count: int, size: int | None = None) -> list[slice]:
    """Return consecutive slices that cover some entries."""
    size = size or BLOCK
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def looked_up(table: NDArray[Any], index: NDArray[Any]) -> NDArray[Any]:
    """Return ``table[index]`` for a long flat index, without widening all of it to 64 bits."""
    if len(index) <= BLOCK:
        return table[index]
    found = np.empty(len(index), table.dtype)
    in_threads(
        lambda part: table.take(index[part], out=found[part], mode="wrap"), blocks(len(index))
    )
    return found


def free_bytes() -> float:
    """Return how much more memory this process can have, or inf if the system does not say."""
    free = math.inf
    with contextlib.suppress(AttributeError, ValueError, OSError):
        free = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with contextlib.suppress(OSError, KeyError):
        system = _figures("/proc/meminfo")
        free = 1024 * (system["MemAvailable:"] + system["SwapFree:"])
    # A container, as on a JupyterHub, has a limit of its own. Its cache of files gives way.
    for limit, figures, used in (
        ("memory.max", "memory.stat", "anon"),
        ("memory/memory.limit_in_bytes", "memory/memory.stat", "total_rss"),
    ):
        with contextlib.suppress(OSError, KeyError, ValueError):
            most = int(Path("/sys/fs/cgroup", limit).read_text())
            free = min(free, most - _figures(f"/sys/fs/cgroup/{figures}")[used])
    return free


def _figures(path: str) -> dict[str, int]:
    return {
        words[0]: int(words[1]) for words in map(str.split, Path(path).read_text().splitlines())
    }
