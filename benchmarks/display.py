"""How long the widgets take to redraw, and very large trees to draw.

A redraw is timed in the kernel, from setting a trait until the new picture is ready to be sent.
Where a change needs a new distance, the solver's own time is given apart. Each widget on two large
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
from tests.browser.lab import find_browser, open_lab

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
    let last = [];
    new MutationObserver(() => {
        const layers = [...document.querySelectorAll(".mtkit .mtkit-drawing > g")];
        if (layers.some((layer) => !last.includes(layer))) {
            painted(() => times.pictures.push(performance.now()));
        }
        last = layers;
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


class _Stopwatch:
    """Times what a user does on a page, from the event until the page has been painted."""

    def __init__(self, lab: Any) -> None:
        self.lab, self.page = lab, lab.page
        self.page.evaluate(_STOPWATCH)

    def redraw(self, events: str, action: Any, *args: Any, **options: Any) -> float:
        """Return the seconds from an action's last event of some kind to a new picture."""
        count = self.page.evaluate("times.pictures.length")
        action(*args, **options)
        time.sleep(0.6)  # asking the page meanwhile would slow it
        self.page.wait_for_function(f"times.pictures.length > {count}", polling=200)
        return self.page.evaluate(f"times.pictures[{count}] - times.{events}.at(-1)[0]") / 1000

    def open(self, name: str, code: str) -> tuple[Any, list[str]]:
        """Return the output of a cell that shows a widget as `w`, and a row on its appearing."""
        self.lab.command("notebook:clear-all-cell-outputs")
        waited = self.redraw("keydown", self.lab.run, f"w = {code}; w", wait=False)
        time.sleep(3)
        return self.page.locator(".jp-OutputArea:has(.mtkit)"), [name, duration(waited), ""]

    def completion(self, name: str) -> list[str]:
        """Return a row on when the widget that was just opened had more than a preview."""
        self.page.locator(".mtkit-view[aria-busy=false]").wait_for()
        time.sleep(0.5)
        waited = self.page.evaluate("times.pictures.at(-1) - times.keydown.at(-1)[0]") / 1000
        return [name, duration(waited), ""]

    def zooms(self, output: Any, panel: int, across: float) -> list[float]:
        """Return the times of some steps into a panel and out again."""
        pointer.move_to(output, panel, across, 0.5)
        return [self.redraw("wheel", self.page.mouse.wheel, 0, k * 150) for k in [-1] * 4 + [1] * 4]

    def slides(self, output: Any) -> list[float]:
        """Return the times of some steps of the first slider."""
        handle = output.locator(".noUi-handle").first
        return [self.redraw("keydown", handle.press, "ArrowRight") for _ in range(8)]

    def clicks(self, targets: Iterable[Any]) -> list[float]:
        """Return the times of clicks on some elements."""
        return [self.redraw("pointerup", target.click) for target in targets]

    def painting(self, events: str) -> list[float]:
        """Return how long each event of some kind took to reach the screen."""
        return [(end - start) / 1000 for start, end in self.page.evaluate(f"times.{events}")]


def _row(name: str, times: list[float]) -> list[str]:
    return [name, duration(statistics.median(times)), duration(max(times))]


def _coupling_rows(watch: _Stopwatch) -> Iterator[list[str]]:
    lab, page = watch.lab, watch.page
    for when in (", as the first picture of a kernel", ""):
        lab.run("T, G = (mt.from_array(one, True) for one in images)")
        lab.run("r = mt.distance(T, G, 60, progress=False)")
        output, row = watch.open(f"CouplingWidget: appears{when}", "mt.CouplingWidget(r)")
        yield row
        yield watch.completion(f"CouplingWidget: has its match{when}")
    yield _row("CouplingWidget: zoom in the trees", watch.zooms(output, 0, 0.2))
    yield _row("CouplingWidget: zoom in the data", watch.zooms(output, 1, 0.4))
    output.get_by_role("button", name="Next rows").click()
    time.sleep(1)
    rows = [output.locator("tbody tr").nth(k) for k in range(8)]
    yield _row("CouplingWidget: bring up a short branch", watch.clicks(rows))

    time.sleep(3)
    lab.run("import time; time.sleep(25)", wait=False)
    shares = np.random.default_rng(0).random((40, 2))
    places = [pointer.move_to(output, k % 3, *share) for k, share in enumerate(shares)]
    page.evaluate("times.pointermove = []; times.pointerup = []")
    for k, place in enumerate(places):
        page.mouse.move(*place)
        time.sleep(0.15)
        if k % 4 == 0:
            page.mouse.down()
            page.mouse.up()
            time.sleep(0.5)
    yield _row("CouplingWidget: hover, while a cell runs", watch.painting("pointermove"))
    yield _row("CouplingWidget: click, while a cell runs", watch.painting("pointerup"))
    lab.until("True")


def _other_rows(watch: _Stopwatch) -> Iterator[list[str]]:
    output, row = watch.open("PruningWidget: appears", "mt.PruningWidget(T)")
    yield row
    yield _row("PruningWidget: ε", watch.slides(output))
    yield _row("PruningWidget: zoom in the data", watch.zooms(output, 3, 0.4))
    output, row = watch.open("FiltrationWidget: appears", "mt.FiltrationWidget(T)")
    yield row
    yield _row("FiltrationWidget: level", watch.slides(output))
    yield _row("FiltrationWidget: zoom in the data", watch.zooms(output, 0, 0.4))
    output, row = watch.open("CouplingEditor: appears", "mt.CouplingEditor(T, G)")
    yield row
    times = []
    for k in range(0, 48, 6):
        output.locator("[data-side='0']").nth(k).click()
        time.sleep(0.6)
        times += watch.clicks([output.locator("[data-side='1']").nth(k)])
    yield _row("CouplingEditor: make a pair", times)
    watch.lab.run("m = mt.pairwise([T, G], time_limit=60, n_jobs=1, progress=False)")
    output, row = watch.open("MatrixWidget: appears, solving its entry", "mt.MatrixWidget(m)")
    yield row
    yield watch.completion("MatrixWidget: has its match")
    yield _row("MatrixWidget: zoom in the data", watch.zooms(output, 1, 0.4))


def in_browser(images: Any) -> Iterator[list[str]]:
    """Yield what a user waits for, with each widget on the peaks of two images."""
    with tempfile.TemporaryDirectory() as folder, open_lab(Path(folder), find_browser()) as lab:
        np.save(lab.notebook.with_name("images.npy"), images)
        lab.run("import mtkit as mt, numpy as np; images = np.load('images.npy')")
        watch, received = _Stopwatch(lab), [0.0]
        yield from _coupling_rows(watch)
        yield from _other_rows(watch)

        # Last, since listening to the connection slows the page.
        network = lab.page.context.new_cdp_session(lab.page)
        network.send("Network.enable")
        network.on(
            "Network.webSocketFrameReceived", lambda one: received.append(_size(one["response"]))
        )
        lab.run("mt.CouplingWidget(mt.distance(T, G, 60, progress=False))")
        lab.page.wait_for_timeout(1000)
        sent = f"{sum(received) / 1e6:.2g} MB"
        yield ["CouplingWidget: sent, with its preview and its saved copy", sent, ""]
        yield ["leaves", *(f"{n:,}" for n in lab.value("T.n_leaves, G.n_leaves"))]


def _size(frame: dict[str, Any]) -> float:
    """Return the bytes in a frame of a WebSocket. The browser reports binary ones in base 64."""
    return len(frame["payloadData"]) * (1 if frame["opcode"] == 1 else 0.75)


def main(frames: str | None = None) -> None:
    """Print the tables."""
    with warnings.catch_warnings(action="ignore", category=mt.InexactWarning):
        header = [f"Redraw at {LEAVES} leaves", "median", "worst", "solver, median"]
        print_table(header, redraws())
        print_table([f"{MANY_LEAVES:,} leaves", "gauss", "walk"], large_plots())
    built_in = (tree.domain.values for tree in real_pairs.trees(LARGE_PAIR))
    images = list(built_in) if frames is None else np.load(frames)[:2]
    print_table([f"In JupyterLab: {frames or LARGE_PAIR}", "median", "worst"], in_browser(images))


if __name__ == "__main__":
    main(*sys.argv[1:2])
