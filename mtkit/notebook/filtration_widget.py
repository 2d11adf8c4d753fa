"""`FiltrationWidget`."""

import math
import os
from dataclasses import replace
from typing import Any, Literal

import ipywidgets as widgets
import numpy as np
import traitlets

from .._arrays import Floats
from .._checks import flag, one_of, real_array
from ..build import from_array, from_points
from ..build.masks import aligned, hidden_items
from ..errors import InputError, InputTypeError
from ..inputs.api import one_input
from ..inputs.settings import checked_settings
from ..plot import words
from ..plot.filtration import FiltrationPicture
from ..pruning import most_persistent
from ..tree import MergeTree
from .controls import Dial, even_stops, switch
from .explorer import Explorer

__all__ = ["FiltrationWidget"]

_KINDS = {"signal": "signal", "image": "grid", "points": "points"}
_FILTRATIONS = {"Rips": "rips", "Čech": "cech"}
_DIRECTIONS = {"sublevel": False, "superlevel": True}


class FiltrationWidget(Explorer):
    """Sweep a level through data, and watch its components merge as the tree beside it grows.

    Parameters
    ----------
    data : array_like, table or path
        A signal (1-D), points in the plane (two columns), or an image (2-D). Tables and files are
        read as `as_tree` reads them.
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
        self._kind, self._data, self._options = _read(
            data, kind, flag(diagonals, "diagonals"), mask
        )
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
        values = self._data
        if self._kind == "points":
            tree = from_points(values, filtration)
        else:
            tree = from_array(values, superlevel, mask=np.isnan(values), **self._options)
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


def _read(
    data: Any, kind: str | None, diagonals: bool, mask: Any
) -> tuple[str, Floats, dict[str, Any]]:
    """Return the kind of data, the widget's own copy with NaN where it is masked, and options."""
    if kind is not None:
        one_of(kind, "kind", list(_KINDS))
    # A mask says what to do with missing cells, and so does a file that declares some.
    missing = "mask" if mask is not None or isinstance(data, str | os.PathLike) else "error"
    settings = checked_settings(kind=kind and _KINDS[kind], missing=missing)
    found = one_input("data", data, replace(settings, kind_by_shape=_kind_by_shape))
    if found.data is None or found.kind not in _KINDS.values():
        raise InputTypeError(
            "FiltrationWidget takes a signal, an image or points; not their tree, nor a mesh"
        )
    kind = next(name for name, meant in _KINDS.items() if meant == found.kind)
    values = np.array(found.data.values.ravel() if kind == "signal" else found.data.values)
    if values.ndim != (1 if kind == "signal" else 2) or (kind == "points" and values.shape[1] != 2):
        raise InputError(
            f"data has shape {values.shape}; a signal has shape (n,), points (n, 2) and an image "
            "(m, n)"
        )
    if kind == "points" and (mask is not None or diagonals):
        raise InputError("mask and diagonals are for grids; pass kind='image' if this is one")
    if (hidden := hidden_items(values, aligned(mask, data), "cell")) is not None:
        values[hidden] = np.nan
    return (
        kind,
        values,
        {"diagonals": diagonals or found.data._diagonals, "periodic": found.data._periodic},
    )


def _kind_by_shape(shape: tuple[int, ...]) -> str:
    if len(shape) == 2 and shape[1] == 3 < shape[0]:
        raise InputError(
            f"its shape {shape} is that of points in space, which cannot be drawn; "
            "pass two of its columns, or kind='image'"
        )
    return "signal" if len(shape) == 1 else "points" if shape[1:] == (2,) else "grid"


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
