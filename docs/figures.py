"""Draw the diagrams of the manual: `python docs/figures.py`."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

import mtkit as mt

GREY, BLUE, ORANGE, GREEN = "#555555", "#0072b2", "#d55e00", "#009e73"
BRANCH_COLOURS = (BLUE, ORANGE, GREEN)
# The signals of concepts.md.
F, G = [8, 0, 12, 5, 8, 2, 10], [8, 2, 10, 7, 6, 3, 10]
EPSILON = 1.4


def draw_tree(ax: plt.Axes, births: dict[str, int], merges: list[tuple[str, str, int]]) -> None:
    """Draw leaves from left to right. Each merge joins two named tops, and keeps the first name."""
    tops = {name: (float(x), birth) for x, (name, birth) in enumerate(births.items())}
    for name, (x, birth) in tops.items():
        ax.plot(x, birth, "o", color=GREY)
        ax.text(x, birth - 0.35, name, ha="center", va="top", size=13)
    for kept, ended, height in merges:
        (x, low), (y, other) = tops[kept], tops.pop(ended)
        ax.plot([x, x, y, y], [low, height, height, other], color=GREY)
        tops[kept] = (x + y) / 2, height
    ((x, height),) = tops.values()
    ax.plot([x, x], [height, 10], color=GREY)
    ax.set(xlim=(-0.6, 3.6), ylim=(-1.2, 10), xticks=[], yticks=range(10))
    ax.spines[["top", "right", "bottom"]].set_visible(False)


def neighbourhood() -> Figure:
    """Return the picture of the pair (c, c′) failing the neighbourhood test."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.8), sharey=True, layout="constrained")
    draw_tree(left, {"a": 0, "b": 2, "c": 3, "d": 1}, [("b", "c", 6), ("b", "d", 7), ("a", "b", 9)])
    births = {"a′": 0, "c′": 3, "b′": 2, "d′": 1}
    draw_tree(right, births, [("a′", "c′", 6), ("b′", "d′", 7), ("a′", "b′", 9)])
    left.set(title="T: b meets c at 6", ylabel="height")
    right.set(title="G: where the partner of b would have to be")
    left.plot([1, 1, 2, 2], [2, 6, 6, 3], color=BLUE, linewidth=3)
    for ax, x in (left, 2), (right, 1):
        ax.plot(x, 3, "o", color=BLUE, markersize=10)
    for middle, colour, text in (
        (6, BLUE, "meets c′ within ε of 6"),
        (2, ORANGE, "born within ε of 2"),
    ):
        right.axhspan(middle - EPSILON, middle + EPSILON, color=colour, alpha=0.15, linewidth=0)
        right.text(3.65, middle, text.replace(" within", "\nwithin"), color=colour, va="center")
    return figure


def draw_branches(
    ax: plt.Axes, signal: list[int], names: str, colours: tuple[str, ...], shift: float = 0
) -> None:
    """Draw a signal's tree with each branch upright over its minimum, and named from the left."""
    tree = mt.from_array(signal)
    x = tree.source[: tree.n_leaves] + shift
    for leaf, name, colour in zip(np.argsort(x), names, colours, strict=True):
        birth, death = tree.height[leaf], min(tree.height[leaf] + tree.persistence[leaf], 14)
        end = x[tree.eldest[tree.death[leaf]]] if death < 14 else x[leaf]
        ax.plot([x[leaf], x[leaf], end], [birth, death, death], color=colour, linewidth=2.5)
        ax.plot(x[leaf], birth, "o", color=colour)
        ax.annotate(name, (x[leaf], birth), (-13, -5), textcoords="offset points", color=colour)


def panels(count: int, width: float, height: float = 3.0) -> tuple[Figure, list[plt.Axes]]:
    """Return a row of panels with one axis of heights."""
    figure = plt.figure(figsize=(width, height), layout="constrained")
    axes = list(figure.subplots(1, count, sharey=True, squeeze=False)[0])
    for ax in axes:
        ax.set(xlim=(-0.3, 6.3), ylim=(-1.8, 14), xticks=[], yticks=range(0, 14, 2))
        ax.spines[["top", "right", "bottom"]].set_visible(False)
    axes[0].set_ylabel("height")
    return figure, axes


def flooding() -> Figure:
    """Return a signal flooded to three levels, and its tree."""
    figure, (*floods, last) = panels(4, 9.5)
    x = np.linspace(0, 6, 601)
    y = np.interp(x, range(7), F)
    titles = ("Level 3: two lakes", "Level 6.5: three lakes", "Level 9: two have merged")
    for ax, level, title in zip(floods, (3, 6.5, 9), titles, strict=True):
        ax.fill_between(x, y, level, where=y <= level, color=BLUE, alpha=0.3, linewidth=0)
        ax.plot(F, ".-", color=GREY)
        ax.set_title(title, size=11)
        for one in (ax, last):
            one.axhline(level, color=BLUE, linewidth=0.8, linestyle="--")
    last.plot(F, color="lightgrey")
    last.set_title("The merge tree", size=11)
    draw_branches(last, F, "abc", (GREY,) * 3)
    return figure


def elder_rule() -> Figure:
    """Return a tree cut into branches, and its persistence diagram."""
    figure, (left, right) = panels(2, 7.5, 3.2)
    draw_branches(left, F, "abc", BRANCH_COLOURS)
    left.set_title("Three branches", size=11)
    left.annotate("", (3.3, 5), (3.3, 8), arrowprops={"arrowstyle": "<->", "color": ORANGE})
    left.text(3.4, 6.5, "persistence\nof b: 3", color=ORANGE, va="center", size=8.5)
    right.plot([-1, 14], [-1, 14], color="lightgrey")
    for name, colour, (birth, death) in zip(
        "abc", BRANCH_COLOURS, [(0, 13.6), (5, 8), (2, 12)], strict=True
    ):
        right.plot(birth, death, "^" if name == "a" else "o", color=colour)
        text = f"{name} ({birth}, {'∞' if name == 'a' else death})"
        right.text(birth + 0.4, death + 0.3 * (name == "b"), text, color=colour, va="center")
    right.set(xlim=(-1, 14), xticks=range(0, 14, 2), xlabel="birth", ylabel="death")
    right.spines["bottom"].set_visible(True)
    right.set_title("The persistence diagram", size=11)
    return figure


def interleaving() -> Figure:
    """Return two signals, and two round trips between their trees at ε = 2."""
    figure, (left, right) = panels(2, 9.5, 3.8)
    left.plot(F, ".-", color=GREY, label="f")
    left.plot(G, ".--", color=GREEN, label="g")
    left.legend(loc="lower center", ncols=2, frameon=False)
    left.set_title("Two signals that differ by at most 2", size=11)
    draw_branches(right, F, "abc", (GREY,) * 3)
    draw_branches(right, G, "xy", (GREEN,) * 2, shift=7)
    trips = [[(1, 0), (8, 2), (1, 4)], [(3, 5), (12, 7), (5, 9)]]
    for (start, across, back), colour in zip(trips, (BLUE, ORANGE), strict=True):
        for name, tail, head, side in (("α", start, across, -0.9), ("β", across, back, 0.4)):
            arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 4, "shrinkB": 4}
            right.annotate("", head, tail, arrowprops=arrow)
            x = (start[0] + across[0]) / 2 + (2.3 if colour == ORANGE else -0.8)
            y = np.interp(x, *np.transpose(sorted([tail, head])))
            right.text(x, y + side, name, color=colour, size=12)
            right.plot(*head, "o", color=colour, markerfacecolor="white")
    right.text(0.3, 13.2, "T", size=13, color=GREY)
    right.text(7.2, 13.2, "G", size=13, color=GREEN)
    right.set_xlim(0, 12.6)
    right.set_title("Their trees, interleaved at ε = 2", size=11)
    return figure


def same_diagram() -> Figure:
    """Return two signals with the same branches, joined differently."""
    figure, axes = panels(2, 7.5)
    for ax, signal, title in zip(
        axes,
        ([10, 0, 12, 4, 9, 3, 10], [10, 0, 9, 4, 12, 3, 10]),
        ("b joins c", "b joins a"),
        strict=True,
    ):
        ax.plot(signal, color="lightgrey")
        draw_branches(ax, signal, "abc", BRANCH_COLOURS)
        ax.set_title(title, size=11)
    return figure


def changes() -> Figure:
    """Return the picture of the example in changes.md."""
    return _last_figure("changes.md", "mt.plot_changes")


def tanglegram() -> Figure:
    """Return the picture of the dendrograms in matches.md."""
    return _last_figure("matches.md", 'labels="names"')


def _last_figure(page: str, marker: str) -> Figure:
    """Run the examples of a page up to the one that has some text, and return what that draws."""
    text, scope = Path(__file__).with_name(page).read_text("utf-8"), {}
    for example in re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        exec(example, scope)
        if marker in example:
            break
    return plt.gcf()


def main() -> None:
    """Save every diagram under the name of its function, and the pictures of the gallery."""
    gallery = Path(__file__).with_name("gallery.md").read_text("utf-8")
    for path, example in re.findall(
        r"\]\((images/.*?)\)\n\n```python\n(.*?)```", gallery, re.DOTALL
    ):
        _last_figure("gallery.md", example).savefig(Path(__file__).parent / path, dpi=90)
        plt.close("all")
    for draw in (
        neighbourhood,
        flooding,
        elder_rule,
        interleaving,
        same_diagram,
        changes,
        tanglegram,
    ):
        name = draw.__name__.replace("_", "-")
        draw().savefig(Path(__file__).parent / "images" / f"{name}.png", dpi=110)


if __name__ == "__main__":
    main()
