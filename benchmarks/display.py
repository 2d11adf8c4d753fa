"""How long the widgets take to redraw, and very large trees to draw.

A redraw is timed in the kernel, from setting a trait until the new picture is ready to be sent.
Where a change needs a new distance, the solver's own time is given apart. A widget on two large
images is timed in JupyterLab, from what the user does until the page has been painted.

Run ``python -m benchmarks.display [FRAMES.npy]``. The file holds two or more images to use instead
of the built-in pair, such as radar frames.
"""

import io
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import mtkit as mt
from benchmarks import real_pairs, workloads
from benchmarks.measure import duration, in_fresh_process, print_table, seconds
from tests.browser import pointer
from tests.browser.lab import find_chromium, open_lab

FAMILIES = ("gauss", "walk-noise", "field", "white")
LEAVES, MANY_LEAVES, CHANGES = 100, 100_000, 6
LARGE_PAIR = "camera jpeg 75 peaks"

# Records how long each event takes to reach the screen, and when each picture does.
_STOPWATCH = """() => {
    const painted = (note) => requestAnimationFrame(() => setTimeout(note));
    window.times = { pointermove: [], pointerup: [], wheel: [], keydown: [], pictures: [] };
    for (const type of ["pointermove", "pointerup", "wheel", "keydown"]) {
        const note = ({ timeStamp }) =>
            painted(() => times[type].push([timeStamp, performance.now()]));
        addEventListener(type, note, true);
    }
    let last = null;
    new MutationObserver(() => {
        const drawing = document.querySelector(".mtkit .mtkit-drawing");
        if (drawing && drawing !== last) painted(() => times.pictures.push(performance.now()));
        last = drawing;
    }).observe(document.body, { childList: true, subtree: true });
}"""


def _changes(family: str) -> Iterator[tuple[str, Any, str, Iterable[Any]]]:
    """Yield a name, a widget, a trait, and values to give it."""
    first, second = workloads.trees(family, LEAVES, 0)
    result = mt.distance(first, second, progress=False)
    lengths = np.sort(first.persistence)[1 : 5 * CHANGES : 5].tolist()
    rows = [(0, v) for v in range(CHANGES)]
    yield "CouplingWidget: select", mt.CouplingWidget(result), "selected", rows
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


def in_browser(images: Any) -> Iterator[list[str]]:
    """Yield what a user waits for, with a `CouplingWidget` on the peaks of two images."""
    with tempfile.TemporaryDirectory() as folder, open_lab(Path(folder), find_chromium()) as lab:
        page, received = lab.page, [0]
        np.save(lab.notebook.with_name("images.npy"), images)
        # A kernel's first widget also loads matplotlib and the compiled loops.
        lab.run("import mtkit as mt, numpy as np")
        lab.run("T, G = (mt.from_array(one, True) for one in np.load('images.npy'))")
        lab.run("mt.CouplingWidget(T, G, time_limit=60).close()")
        lab.run("r = mt.distance(T, G, 60, progress=False)")
        yield ["leaves", *(f"{n:,}" for n in lab.value("T.n_leaves, G.n_leaves"))]
        page.evaluate(_STOPWATCH)

        def wait(events: str, action: Any, *args: Any) -> tuple[Any, float]:
            """Return what an action does, and the seconds from its last event to a new picture."""
            count = page.evaluate("times.pictures.length")
            outcome = action(*args)
            page.wait_for_function(f"times.pictures.length > {count}")
            script = f"times.pictures[{count}] - times.{events}.at(-1)[0]"
            return outcome, page.evaluate(script) / 1000

        def row(name: str, times: list[float]) -> list[str]:
            return [name, duration(statistics.median(times)), duration(max(times))]

        def painting(events: str) -> list[float]:
            return [(end - start) / 1000 for start, end in page.evaluate(f"times.{events}")]

        output, waited = wait("keydown", lab.run, "w = mt.CouplingWidget(r); w")
        page.wait_for_timeout(1000)
        yield ["from the result to the widget, with its match and reason", duration(waited), ""]

        zooms = []
        for panel, across in ((0, 0.2), (1, 0.4)):
            pointer.move_to(output, panel, across, 0.5)
            zooms.append(
                [wait("wheel", page.mouse.wheel, 0, step)[1] for step in [-150] * 4 + [150] * 4]
            )
        yield row("zoom in the trees, until redrawn", zooms[0])
        yield row("zoom in the data, until redrawn", zooms[1])

        page.wait_for_timeout(3000)
        lab.run("import time; time.sleep(20)", wait=False)
        page.evaluate("times.pointermove = []; times.pointerup = []")
        for k, (across, down) in enumerate(np.random.default_rng(0).random((40, 2))):
            place = pointer.move_to(output, k % 3, across, down)
            time.sleep(0.1)
            if k % 4 == 0:
                page.mouse.click(*place)
                time.sleep(0.5)
        yield row("hover, while a cell runs", painting("pointermove"))
        yield row("click, while a cell runs", painting("pointerup"))

        # Last, since listening to the connection slows the page.
        lab.run("w.close()")
        page.wait_for_timeout(3000)
        network = page.context.new_cdp_session(page)
        network.send("Network.enable")
        network.on(
            "Network.webSocketFrameReceived", lambda one: received.append(_size(one["response"]))
        )
        lab.run("mt.CouplingWidget(r)")
        page.wait_for_timeout(1000)
        yield ["sent, with the copy for a saved notebook", f"{sum(received) / 1e6:.2g} MB", ""]


def _size(frame: dict[str, Any]) -> float:
    """Return the bytes in a frame of a WebSocket. The browser reports binary ones in base 64."""
    return len(frame["payloadData"]) * (1 if frame["opcode"] == 1 else 0.75)


def main(frames: str | None = None) -> None:
    """Print the tables."""
    with warnings.catch_warnings(action="ignore", category=mt.InexactWarning):
        header = [f"Redraw at {LEAVES} leaves", "median", "worst", "solver, median"]
        print_table(header, redraws())
        print_table([f"{MANY_LEAVES:,} leaves", "gauss", "walk"], large_plots())
    built_in = (tree._domain.values for tree in real_pairs.trees(LARGE_PAIR))
    images = list(built_in) if frames is None else np.load(frames)[:2]
    print_table([f"In JupyterLab: {frames or LARGE_PAIR}", "median", "worst"], in_browser(images))


if __name__ == "__main__":
    main(*sys.argv[1:2])
