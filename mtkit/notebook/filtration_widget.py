"""`FiltrationWidget`."""

import math
from typing import Any, Literal

import ipywidgets as widgets
import numpy as np
import traitlets

from .._arrays import Floats
from .._checks import flag, one_of, real_array
from ..build import from_array, from_points
from ..errors import InputError, InputTypeError
from ..plot import words
from ..plot.filtration import FiltrationPicture
from ..pruning import most_persistent
from ..tree import MergeTree
from .controls import Dial, even_stops, switch
from .explorer import Explorer

__all__ = ["FiltrationWidget"]

_FILTRATIONS = {"Rips": "rips", "Čech": "cech"}
_DIRECTIONS = {"sublevel": False, "superlevel": True}


class FiltrationWidget(Explorer):
    """Sweep a level through data, and watch its components merge as the tree beside it grows.

    Parameters
    ----------
    data : array_like
        A signal (1-D), points in the plane (two columns), or an image (2-D).
    kind : {"signal", "image", "points"}, optional
        What the data is, if its shape would mislead.
    level, filtration, superlevel : optional
        The first values of those traits. By default the level is one with many components.
    diagonals, mask : optional
        As for `from_array`.

    Attributes
    ----------
    level : float
        In the data's own values; for points, the Rips distance or the Čech radius.
    filtration : {"rips", "cech"}
        For points. Switching keeps the level, so that the balls change size.
    superlevel : bool
        For a signal or an image: whether to sweep downward from the peaks.
    tree : MergeTree
        Read-only: the tree of the data.
    n_components : int
        Read-only: how many components there are at the level.

    Examples
    --------
    >>> widget = FiltrationWidget([0, 4, 1, 6, 2])
    >>> widget.level = 4.5
    >>> widget.n_components
    2
    """

    level = traitlets.Float()
    filtration = traitlets.Unicode("rips")
    superlevel = traitlets.Bool(False)
    tree = traitlets.Instance(MergeTree, allow_none=True, read_only=True)
    n_components = traitlets.Int(read_only=True)

    def __init__(
        self,
        data: Any,
        *,
        kind: Literal["signal", "image", "points"] | None = None,
        level: float | None = None,
        filtration: Literal["rips", "cech"] = "rips",
        superlevel: bool = False,
        diagonals: bool = False,
        mask: Any = None,
    ) -> None:
        if isinstance(data, MergeTree):
            raise InputTypeError(
                "FiltrationWidget takes the signal, image or points, not their tree"
            )
        values = real_array(data, "data")
        self._kind = _kind_of(values, kind)
        if self._kind == "points" and (mask is not None or flag(diagonals, "diagonals")):
            raise InputError("mask and diagonals are for grids; pass kind='image' if this is one")
        self._options = {"diagonals": diagonals, "mask": mask}
        self._data = data
        self._check_choices(filtration, flag(superlevel, "superlevel"))
        self._pictures = {(filtration, superlevel): self._build(filtration, superlevel)}
        first = self._pictures[filtration, superlevel]
        level = _busiest_level(first) if level is None else _finite(level)

        super().__init__((9.6, 4.0), [(0.8, 0.55, 4.7, 3.45), (5.6, 0.55, 9.5, 3.45)])
        self.filtration, self.superlevel, self.level = filtration, bool(superlevel), level
        self._choice = "filtration" if self._kind == "points" else "superlevel"
        self._switch = switch(_FILTRATIONS if self._kind == "points" else _DIRECTIONS)
        self._dial = Dial("level")
        self._bind(self._dial, "level")
        self._bind(self._switch, self._choice)
        self._start([widgets.HBox([self._dial, self._switch])], [], "level", self._choice)

    @traitlets.validate("level")
    def _check_level(self, proposal: Any) -> float:
        return _finite(proposal["value"])

    @traitlets.validate("filtration", "superlevel")
    def _check_choice(self, proposal: Any) -> Any:
        choices = {"filtration": self.filtration, "superlevel": self.superlevel}
        self._check_choices(**choices | {proposal["trait"].name: proposal["value"]})
        return proposal["value"]

    def _check_choices(self, filtration: Any, superlevel: Any) -> None:
        one_of(filtration, "filtration", list(_FILTRATIONS.values()))
        if self._kind == "points" and superlevel:
            raise InputError("points have no superlevel sets; pass kind='image' if this is one")
        if self._kind != "points" and filtration != "rips":
            raise InputError(f"the Čech filtration is for points, and this is a {self._kind}")

    def _build(self, filtration: Any, superlevel: bool) -> FiltrationPicture:
        values = real_array(self._data, "data").copy()
        if self._kind == "points":
            tree = from_points(values, filtration)
        else:
            tree = from_array(self._data, superlevel, **self._options)
            assert tree._home is not None
            values[tree._home.reshape(values.shape) < 0] = np.nan
            self._options["mask"] = np.isnan(values)
        self._data = values  # the widget's own copy, which later changes to the data leave alone
        return FiltrationPicture(self._kind, values, tree)

    def _update(self, changed: str | None) -> None:
        self._switch.value = getattr(self, self._choice)
        key: Any = (self.filtration, self.superlevel)
        if key not in self._pictures:
            with self._busy():
                self._pictures[key] = self._build(*key)
        picture, sign = self._pictures[key], -1 if self.superlevel else 1
        is_new = picture.tree is not self.tree
        self._dial.show(self.level, _stops(picture) if is_new else None)
        picture.draw(self._axes[0], self._axes[1], sign * self.level)
        self._publish(tree=picture.tree, n_components=picture.count_at(sign * self.level))

    def _describe(self) -> str:
        return f"{self._kind}, {words.counted(self.n_components, 'component')} at {self.level:.6g}"


def _kind_of(values: Floats, kind: str | None) -> str:
    shape = values.shape
    if kind is None:
        if values.ndim == 2 and shape[1] == 3 < shape[0]:
            raise InputError(
                f"data of shape {shape} looks like points in space, which cannot be drawn; "
                "pass two of its columns, or kind='image'"
            )
        kind = "signal" if values.ndim == 1 else "points" if shape[1:] == (2,) else "image"
    one_of(kind, "kind", ("signal", "image", "points"))
    if values.ndim != (1 if kind == "signal" else 2) or (kind == "points" and shape[1] != 2):
        raise InputError(
            f"data has shape {shape}; a signal has shape (n,), points (n, 2) and an image (m, n)"
        )
    return kind


def _finite(level: Any) -> float:
    value = real_array(level, "level")
    if value.ndim or not math.isfinite(value):
        raise InputError(f"level must be one finite number, not {level!r:.40}")
    return float(value)


def _stops(picture: FiltrationPicture) -> Floats:
    sign = -1 if picture.tree.superlevel else 1
    return even_stops(*sorted((sign * picture.low, sign * picture.high)))


def _busiest_level(picture: FiltrationPicture) -> float:
    """Return a level in the middle of those at which most of the long branches are alive."""
    tree, stops = picture.tree, _stops(picture)
    births, deaths = tree.diagram()[most_persistent(tree, 6)].T
    heights = (-stops if tree.superlevel else stops)[:, None]
    alive = ((births <= heights) & (heights < deaths)).sum(axis=1)
    best = stops[alive == alive.max()]
    return float(best[len(best) * (3 if picture.kind == "points" else 2) // 4])
