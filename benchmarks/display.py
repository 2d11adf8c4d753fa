"""How long the widgets take to redraw, and very large trees to draw.

A redraw is timed in the kernel, from setting a trait until the new picture is ready to be sent.
Where a change needs a new distance, the solver's own time is given apart.

Run ``python -m benchmarks.display``.
"""

import io
import statistics
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import mtkit as mt
from benchmarks import workloads
from benchmarks.measure import duration, in_fresh_process, print_table, seconds

FAMILIES = ("gauss", "walk-noise", "field", "white")
LEAVES, MANY_LEAVES, CHANGES = 100, 100_000, 6


def _changes(family: str) -> Iterator[tuple[str, Any, str, Iterable[Any]]]:
    """Yield a name, a widget, a trait, and values to give it."""
    first, second = workloads.trees(family, LEAVES, 0)
    result = mt.distance(first, second, progress=False)
    lengths = np.sort(first.persistence)[1 : 5 * CHANGES : 5].tolist()
    rows = [(0, v) for v in range(CHANGES)]
    yield "CouplingWidget: choose a row", mt.CouplingWidget(result), "selected", rows
    yield "CouplingWidget: prune", mt.CouplingWidget(result), "epsilon", lengths
    yield "PruningWidget: ε", mt.PruningWidget(first), "epsilon", lengths
    levels = np.quantile(first.values, np.linspace(0.55, 1, CHANGES)).tolist()
    data = workloads.make(family, LEAVES, 0)[1]
    yield "FiltrationWidget: level", mt.FiltrationWidget(data), "level", levels
    pairs = result.coupling.pairs
    drafts = [pairs[:-1], pairs, pairs[:1], pairs, pairs[1:], pairs]
    yield "CouplingEditor: change the pairs", mt.CouplingEditor(first, second), "pairs", drafts
    others = [workloads.trees(family, LEAVES, seed)[1] for seed in range(4)]
    matrix = mt.pairwise([first], others, progress=False)
    yield "MatrixWidget: choose an entry", mt.MatrixWidget(matrix), "column", (1, 2, 3)


def redraws() -> Iterator[list[str]]:
    """Yield a row for each kind of change, over all the families."""
    times: dict[str, list[tuple[float, float]]] = {}
    for family in FAMILIES:
        for name, widget, trait, values in _changes(family):
            for value in values:
                if np.array_equal(value, getattr(widget, trait)):
                    continue  # nothing would be drawn
                before = getattr(widget, "result", None)
                total = seconds(setattr, widget, trait, value)
                if widget.error:
                    raise RuntimeError(f"{name}: {widget.error}")
                after: Any = getattr(widget, "result", None)
                solver = 0.0 if after is before else after.seconds
                times.setdefault(name, []).append((total - solver, solver))
            widget.close()
    for name, pairs in times.items():
        drawing, solver = zip(*pairs, strict=True)
        solving = duration(statistics.median(solver)) if any(solver) else "–"
        yield [name, duration(statistics.median(drawing)), duration(max(drawing)), solving]


def _prepared(plot: str, family: str) -> tuple[str, Any]:
    first, second = workloads.trees(family, MANY_LEAVES, 0)
    if plot in ("plot_coupling", "plot_interleaving"):
        return plot, mt.distance(first, second, progress=False)
    return plot, mt.Pruning(first, leaves=50) if plot == "plot_pruning" else first


def _draw(job: tuple[str, Any]) -> None:
    figure = Figure(layout="constrained")
    getattr(mt, job[0])(job[1], ax=figure.subplots())
    figure.savefig(io.BytesIO(), format="png")


def large_plots() -> Iterator[list[str]]:
    """Yield the time of each plot's first call in a new process, up to a finished PNG file."""
    for plot in ("plot_tree", "plot_pruning", "plot_coupling", "plot_interleaving"):
        runs = (in_fresh_process(_draw, _prepared, plot, family) for family in ("gauss", "walk"))
        yield [plot, *(duration(run.seconds) for run in runs)]


def main() -> None:
    """Print both tables."""
    with warnings.catch_warnings(action="ignore", category=mt.InexactWarning):
        header = [f"Redraw at {LEAVES} leaves", "median", "worst", "solver, median"]
        print_table(header, redraws())
        print_table([f"{MANY_LEAVES:,} leaves", "gauss", "walk"], large_plots())


if __name__ == "__main__":
    main()
