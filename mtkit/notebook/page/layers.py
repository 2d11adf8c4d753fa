"""A figure as a layer for each of its axes, so that a change to one redraws and sends only that."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .encoding import encode_marks
from .marks import Marks
from .renderer import page_svg

_START, _END = '<g id="figure_1"', "</svg>"


class Layer(NamedTuple):
    """The SVG of some axes, the JSON of their marks, and the keys that need a tooltip."""

    svg: str = ""
    marks: str = ""
    keys: frozenset[str] = frozenset()


class Layers:
    """The layers of a figure. One is kept for as long as its axes show the same state."""

    def __init__(self, figure: Figure, axes: Sequence[Axes]) -> None:
        self._figure, self._axes = figure, axes
        self._states: dict[Axes, Any] = {}
        self._kept: dict[Axes, Layer] = {}

    def __contains__(self, ax: Axes) -> bool:
        return ax in self._states

    def renew(self, ax: Axes, state: Any) -> bool:
        """Note what some axes are to show, and return whether they show something else."""
        if ax in self._kept and self._states[ax] == state:
            return False
        self._states[ax] = state
        self._kept.pop(ax, None)
        return True

    def clear(self) -> None:
        """Forget all, as when a drawing has failed halfway."""
        self._states.clear()
        self._kept.clear()

    def drawn(self, marks: Marks) -> list[Layer]:
        """Return the layer of each of the axes; an empty one for those that are hidden."""
        layers = [self._layer(ax, marks) if ax.get_visible() else Layer() for ax in self._axes]
        self._kept = {
            ax: layer
            for ax, layer in zip(self._axes, layers, strict=True)
            if layer.svg and ax in self
        }
        return layers

    def background(self) -> str:
        """Return the SVG of all that is on none of the axes."""
        return self._svg([p for p in self._figure.get_children() if p not in self._axes], "figure")

    def _layer(self, ax: Axes, marks: Marks) -> Layer:
        if ax in self._kept:
            return self._kept[ax]
        svg = self._svg(
            [ax], str(ax.get_gid())
        )  # first, since drawing gives the axes their final place
        return Layer(svg, encode_marks(marks, ax, self._axes.index(ax)), marks.keys(ax))

    def _svg(self, parts: Sequence[Any], name: str) -> str:
        hidden = [p for p in self._figure.get_children() if p.get_visible() and p not in parts]
        try:
            for part in hidden:
                part.set_visible(False)
            return page_svg(self._figure, name)
        finally:
            for part in hidden:
                part.set_visible(True)


def joined(background: str, layers: Sequence[str]) -> str:
    """Return one SVG file with all the layers in it."""
    parts = [svg[svg.index(_START) : svg.rindex(_END)] for svg in layers if svg]
    return "".join([background[: background.rindex(_END)], *parts, _END])
