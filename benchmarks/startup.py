"""What `import mtkit` costs: `python -m benchmarks.startup`."""

import subprocess
import sys

from .measure import duration, print_table

BASE = "numpy, scipy.sparse.csgraph"


def import_seconds(modules: str) -> float:
    """Return the least time of an import in nine new interpreters."""
    code = f"import time; t = time.perf_counter(); import {modules}; print(time.perf_counter() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(9))


def main() -> None:
    """Print the table."""
    lines = BASE, f"{BASE}, mtkit", "numpy", "mtkit"
    print_table(["Import", "Time"], ([f"`{m}`", duration(import_seconds(m))] for m in lines))


if __name__ == "__main__":
    main()
