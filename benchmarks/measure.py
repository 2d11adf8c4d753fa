"""Timing, peak memory and tables, shared by the benchmarks."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple


def seconds(work: Callable[..., Any], *args: Any) -> float:
    """Return the wall time of one call."""
    started = time.perf_counter()
    work(*args)
    return time.perf_counter() - started


def best_of(work: Callable[..., Any], *args: Any, repeats: int = 5, budget: float = 3.0) -> float:
    """Return the least wall time of up to `repeats` calls, stopping after `budget` seconds."""
    times = [seconds(work, *args)]
    while len(times) < repeats and sum(times) < budget:
        times.append(seconds(work, *args))
    return min(times)


class Fresh(NamedTuple):
    """A first call in a new process: its time, and the peak memory of the whole process."""

    seconds: float
    megabytes: float


def in_fresh_process(work: Callable[..., Any], make: Callable[..., Any], *args: Any) -> Fresh:
    """Measure ``work(make(*args))`` in a new interpreter. Only `work` is timed.

    Both functions must be importable by name, or be `functools.partial` objects of such.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, work, make, args).result()


def _measure(work: Callable[..., Any], make: Callable[..., Any], args: tuple[Any, ...]) -> Fresh:
    return Fresh(seconds(work, make(*args)), peak_megabytes())


def peak_megabytes() -> float:
    """Return the most memory that this process has held."""
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would count the parent's memory before the fork
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def duration(seconds: float) -> str:
    """Write a time with three digits, in ms or s."""
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
