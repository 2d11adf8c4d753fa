"""Draw the figure of algorithm.md: `python docs/figures.py`."""

from pathlib import Path

import matplotlib.pyplot as plt

GREY, BLUE, ORANGE = "#555555", "#0072b2", "#d55e00"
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


def main() -> None:
    """Save the picture of the pair (c, c′) failing the neighbourhood test."""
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
    figure.savefig(Path(__file__).parent / "images" / "neighbourhood.png", dpi=110)


if __name__ == "__main__":
    main()
