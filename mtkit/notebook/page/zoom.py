"""Which part of each of a widget's axes is in view."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...plot.trees.layout import Window

# Left, top, right and bottom, as shares of the unzoomed view. The browser speaks only of these.
Viewport = tuple[float, ...]
WHOLE: Viewport = (0.0, 0.0, 1.0, 1.0)


class Zoom:
    """The viewports of some axes. Drawing code sets unzoomed limits, and `apply` narrows them."""

    def __init__(self, axes: Sequence[Axes]) -> None:
        self._axes = axes
        self._whole: dict[Axes, Window] = {}
        self.viewports: dict[Axes, Viewport] = {}

    def choose(self, viewports: Sequence[Sequence[float]]) -> None:
        """Take a viewport for each of the axes, unless floats are too coarse to tell its ends."""
        before = self.viewports
        self.viewports = {
            ax: tuple(map(float, viewport))
            for ax, viewport in zip(self._axes, viewports, strict=True)
            if tuple(viewport) != WHOLE and ax in self._whole
        }
        limits = np.reshape([self.window(ax) for ax in self.viewports], (-1, 2))
        if (np.ptp(limits, axis=1) < 8 * np.spacing(np.abs(limits).max(axis=1))).any():
            self.viewports = before

    def reset(self, *axes: Axes) -> None:
        """Zoom out of some axes, or of all, as when they are to show something else."""
        for ax in axes or self._axes:
            self.viewports.pop(ax, None)

    def window(self, ax: Axes) -> Window | None:
        """Return the limits that the axes will have, or None if they are not zoomed."""
        if ax not in self.viewports:
            return None
        left, top, right, bottom = self.viewports[ax]
        start, stop = self._whole[ax].x
        x = (start + left * (stop - start), start + right * (stop - start))
        return Window(x, (self.y_at(ax, bottom), self.y_at(ax, top)))

    def y_at(self, ax: Axes, share: float) -> float:
        """Return the value at some share of the way down the unzoomed view."""
        bottom, top = self._whole[ax].y
        return top + share * (bottom - top)

    def share_of(self, ax: Axes, y: float) -> float:
        """Return how far down the unzoomed view a value is."""
        bottom, top = self._whole[ax].y
        return (y - top) / (bottom - top)

    def undo(self) -> None:
        """Put back the unzoomed limits, before drawing."""
        for ax, whole in self._whole.items():
            ax.set_xlim(whole.x, auto=None)
            ax.set_ylim(whole.y, auto=None)

    def apply(self) -> None:
        """Narrow the limits, after drawing."""
        for ax in self._axes:
            if (window := self.window(ax)) is None:
                self._whole[ax] = Window(ax.get_xlim(), ax.get_ylim())
                continue
            ax.set_xlim(window.x, auto=None)
            ax.set_ylim(window.y, auto=None)
            if ends := ax.spines["left"].get_bounds():
                ax.spines["left"].set_bounds(*np.clip(ends, min(window.y), max(window.y)))
