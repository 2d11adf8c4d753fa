"""The share of slow pairs on small noise: `python -m benchmarks.noise`."""

import numpy as np

import mtkit as mt

from .exact import solve, summary, warm_up
from .measure import print_table


def row(leaves: int, pairs: int) -> list[str]:
    """Return the cells for signals of uniform random samples, a third of which are minima."""
    signals = np.random.default_rng([2026, leaves]).random((pairs, 2, 3 * leaves))
    results = [solve((mt.from_array(a), mt.from_array(b))) for a, b in signals]
    shares = [np.mean([result.seconds > limit for result in results]) for limit in (0.1, 1)]
    return [f"{leaves} leaves", *summary(results), *(f"{share:.1%}" for share in shares)]


def main() -> None:
    """Print the table."""
    warm_up()
    columns = ["Exact", "Median", "Slowest", "Widest upper / lower", "Over 0.1 s", "Over 1 s"]
    print_table(["White noise", *columns], map(row, (25, 50, 100), (200, 200, 100)))


if __name__ == "__main__":
    main()
