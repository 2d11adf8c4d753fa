"""Controls that several widgets use."""

import math
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from ..._arrays import Floats
from ...tree import MergeTree

_NOTCHES = 200
LABELLED = {"description_width": "initial"}


class Dial(widgets.HBox):
    """A slider over given stops, and a box in which any other number can be typed.

    The slider counts notches, because one over floats fails on very large and very small data.
    """

    value = traitlets.Any()

    def __init__(self, description: str, *, whole: bool = False, continuous: bool = True) -> None:
        self._slider = widgets.IntSlider(
            description=description,
            readout=False,
            continuous_update=continuous,
            style=LABELLED,
            layout={"width": "330px"},
        )
        self._box = (widgets.IntText if whole else widgets.FloatText)(layout={"width": "100px"})
        super().__init__([self._slider, self._box])
        self.stops: Any = np.zeros(1)
        self._is_showing = False
        self._slider.observe(lambda change: self._choose(self.stops[change["new"]].item()), "value")
        self._box.observe(lambda change: self._choose(change["new"]), "value")

    def show(self, value: float, stops: Any = None) -> None:
        """Move to a value, on new increasing stops if they are given."""
        self._is_showing = True
        try:
            if stops is not None:
                self._slider.value, self.stops = 0, np.asarray(stops)
                self._slider.max, self._slider.disabled = max(len(stops) - 1, 1), len(stops) < 2
            self._slider.value = max(int(np.searchsorted(self.stops, value, "right")) - 1, 0)
            # JSON, in which values travel, has no infinity.
            self._box.value = value if math.isfinite(value) else self.stops[self._slider.value]
            self.value = value
        finally:
            self._is_showing = False

    def _choose(self, value: float) -> None:
        if not self._is_showing:
            self.value = value


def round_between(low: float, high: float) -> float:
    """Return a number with few digits in (low, high], or `high` if there is none."""
    high = min(high, 1.25 * low) if low > 0 and high == math.inf else high
    rounded = (float(f"{(low + high) / 2:.{digits}g}") for digits in range(1, 17))
    return next((value for value in rounded if low < value <= high), high)


def even_stops(low: float, high: float) -> Floats:
    """Return evenly spaced round numbers that reach from `low` to `high`."""
    rough = ((high - low) or abs(low) or 1.0) / _NOTCHES
    decimals = -math.floor(math.log10(rough))
    step = next(m for m in (1, 2, 5, 10) if m * 10.0**-decimals >= rough) * 10.0**-decimals
    notches = range(math.floor(low / step), math.ceil(high / step) + 1)
    stops = [round(notch * step, decimals) for notch in notches]
    return np.unique([min(low, stops[0]), *stops[1:-1], max(high, stops[-1])])


def count_stops(least: int, most: int) -> Any:
    """Return whole numbers from `least` to `most`: all the small ones, and ever fewer large."""
    if most - least <= _NOTCHES:
        return np.arange(least, most + 1)
    return np.unique(np.rint(np.geomspace(1, most - least + 1, _NOTCHES)).astype(int)) + least - 1


def pruning_stops(*trees: MergeTree) -> Floats:
    """Return 0, and values of ε of which each prunes more than the one before."""
    lengths = np.unique(np.concatenate([tree.persistence for tree in trees]))[::-1].tolist()
    counts = count_stops(1, len(lengths) - 1).tolist()
    return np.unique([0.0, *(round_between(lengths[k], lengths[k - 1]) for k in counts)])


def button(description: str, tooltip: str, **options: Any) -> Any:
    """Return a button as wide as its text."""
    return widgets.Button(
        description=description, tooltip=tooltip, layout={"width": "auto"}, **options
    )


def switch(options: dict[str, Any]) -> Any:
    """Return buttons of which one is down."""
    return widgets.ToggleButtons(options=options, style={"button_width": "auto"})
