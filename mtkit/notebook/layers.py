"""The SVG of a figure, put together from layers so that unchanged axes need not be drawn again."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..plot import render

_START, _END = '<g id="figure_1"', "</svg>"


class Layers:
    """For some axes of a figure, the state that they show and their part of the SVG."""

    def __init__(self, figure: Figure, axes: Sequence[Axes]) -> None:
        self._figure, self._axes = figure, axes
        self._states: dict[Axes, Any] = {}
        self._parts: dict[Axes, str] = {}

    def __contains__(self, ax: Axes) -> bool:
        return ax in self._states

    def renew(self, ax: Axes, state: Any) -> bool:
        """Note what some axes are to show, and return whether they show something else."""
        if ax in self._parts and self._states[ax] == state:
            return False
        self._states[ax] = state
        self._parts.pop(ax, None)
        return True

    def clear(self) -> None:
        """Forget all, as when a drawing has failed halfway."""
        self._states.clear()
        self._parts.clear()

    def svg(self) -> str:
        """Return the whole figure."""
        visible = [ax for ax in self._axes if ax.get_visible()]
        for ax in visible:
            if ax in self and ax not in self._parts:
                text = self._only([ax], visible, background=False)
                self._parts[ax] = text[text.index(_START) : text.rindex(_END)]
        self._parts = {ax: self._parts[ax] for ax in visible if ax in self}
        rest = self._only([ax for ax in visible if ax not in self], visible, background=True)
        return "".join([rest[: rest.rindex(_END)], *self._parts.values(), _END])

    def _only(self, chosen: Sequence[Axes], visible: Sequence[Axes], background: bool) -> str:
        try:
            self._figure.patch.set_visible(background)
            for ax in visible:
                ax.set_visible(ax in chosen)
            return render.svg(self._figure).decode()
        finally:
            self._figure.patch.set_visible(True)
            for ax in visible:
                ax.set_visible(True)
