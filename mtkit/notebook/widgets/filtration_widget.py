"""`FiltrationWidget`."""

import copy
import numbers
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import ipywidgets as widgets
import numpy as np
import traitlets

from ... import _wording
from ..._arrays import Floats, Ints
from ..._checks import finite_number, flag, one_of
from ...api.converting import one_tree, refuse_options
from ...build import from_mesh
from ...errors import InputError, InputTypeError
from ...inputs.api import one_input
from ...inputs.kinds import built
from ...inputs.settings import PRUNING, checked_settings
from ...plot.data.filtration import FiltrationPicture
from ...plot.projection import depth_axis, is_drawable
from ...tree import MergeTree
from ...tree.branches import most_persistent
from ..base.controls import Dial, even_stops, switch
from ..base.explorer import Explorer
from ..content.data_panel import DataPanel, add_projection, branch_leaves, branch_table
from ..page.items import Item, size_text
from ..page.table import Table

__all__ = ["FiltrationWidget"]

_KINDS = {"signal": "signal", "points": "points"} | dict.fromkeys(
    ("image", "volume", "grid"), "grid"
)
_TAKES = "FiltrationWidget takes a signal, an image, a volume, points or a mesh"
_FILTRATIONS = {"Rips": "rips", "Čech": "cech"}
_DIRECTIONS = {"sublevel": False, "superlevel": True}


class FiltrationWidget(Explorer):
    """Sweep a level through data, and watch its components merge as the tree beside it grows.

    Parameters
    ----------
    data : array_like, table, mesh, path or MergeTree
        A signal (1-D), points (two or three columns), an image (2-D), a volume, or a mesh as
        ``(cells, values, points)``. Tables, other meshes and files are read as `as_tree` reads
        them. A tree that holds its data is shown as it was built.
    kind : {"signal", "image", "volume", "grid", "points"}, optional
        What the data is, if its shape would mislead.
    level, filtration, superlevel : optional
        The first values of those traits. By default the level is one with many components.
    diagonals, mask : optional
        As for `from_array`.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Attributes
    ----------
    level : float
        In the data's own values; for points, the Rips distance or the Čech radius.
    filtration : {"rips", "cech"}
        For points. Switching keeps the level, so that the balls change size.
    superlevel : bool
        For values on a grid or a mesh: whether to sweep downward from the peaks.
    slice : int or None
        For a volume: the slice that is shown, or None to see through all of them. It starts at the
        first extremum, and follows `selected`.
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
    slice = traitlets.Any(None)
    tree = traitlets.Instance(MergeTree, allow_none=True, read_only=True)
    n_components = traitlets.Int(read_only=True)

    def __init__(
        self,
        data: Any,
        *,
        kind: str | None = None,
        level: float | None = None,
        filtration: Literal["rips", "cech"] = "rips",
        superlevel: bool = False,
        diagonals: bool = False,
        mask: Any = None,
        **options: Any,
    ) -> None:
        filtration = "cech" if flag(options.pop("cech", False), "cech") else filtration
        self._kind, self._builder = _read(data, kind, flag(diagonals, "diagonals"), mask, options)
        self._given = data if isinstance(data, MergeTree) else None
        superlevel = flag(superlevel, "superlevel")
        if self._given is not None:
            superlevel = superlevel or self._given.superlevel
            filtration = "cech" if self._given.unit == "radius" else filtration
        self._check_choices(filtration, superlevel)
        first = self._build(filtration, superlevel)
        self._pictures = {(filtration, superlevel): first}
        level = _busiest_level(first) if level is None else finite_number(level, "level")
        self._depth = depth_axis(first.tree)
        self._n_slices = 0 if self._depth is None else (first.tree.shape or ())[self._depth]

        super().__init__((9.6, 4.3), [(0.8, 0.7, 4.7, 3.7), (5.6, 0.7, 9.5, 3.7)])
        with self.hold_trait_notifications():  # so that the choices are checked together
            self.filtration, self.superlevel, self.level = filtration, superlevel, level
        self._data = DataPanel(self._picture.axes[0])
        self._alive = self._sizes = np.empty(0, np.int64)
        self._height = 0.0
        self._crossing: Table | None = None
        self._choice = "filtration" if self._kind == "points" else "superlevel"
        self._switch = switch(_FILTRATIONS if self._kind == "points" else _DIRECTIONS)
        self._switch.disabled = self._given is not None
        self._dial = Dial("level")
        self._bind(self._dial, "level")
        self._bind(self._switch, self._choice)
        rows = [widgets.HBox([self._dial, self._switch])]
        if self._n_slices:
            self.slice = self._slice_of(first.tree, int(first.tree.eldest[-1]))
            self._slices = Dial("slice", whole=True)
            self._slices.show(self.slice, np.arange(self._n_slices))
            self._through = widgets.Checkbox(description="see through all slices", indent=False)
            self._bind(self._slices, "slice")
            self._on(
                self._through, lambda on: setattr(self, "slice", None if on else self._slices.value)
            )
            rows.append(widgets.HBox([self._slices, self._through]))
        self._start(rows, [], "level", "slice", self._choice)

    @traitlets.validate("slice")
    def _check_slice(self, proposal: Any) -> int | None:
        if (index := proposal["value"]) is None:
            return None
        if not self._n_slices:
            raise InputError("only a volume has slices; leave slice at None")
        whole = isinstance(index, numbers.Integral) and not isinstance(index, bool)
        if not (whole and 0 <= index < self._n_slices):
            raise InputError(
                f"slice must be None or from 0 to {self._n_slices - 1}, not {index!r:.40}"
            )
        return int(index)

    @traitlets.validate("level")
    def _check_level(self, proposal: Any) -> float:
        return finite_number(proposal["value"], "level")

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
            raise InputError("the Čech filtration is for points, and this is no cloud")
        given = self._given
        if given and (given.superlevel, given.unit == "radius") != (
            superlevel,
            filtration == "cech",
        ):
            raise InputError(
                "a tree is shown as it was built; pass its data to filter that otherwise"
            )

    def _build(self, filtration: Any, superlevel: bool) -> FiltrationPicture:
        tree = self._builder(filtration == "cech", superlevel)
        planar = self._kind == "points" and np.asarray(tree.position).shape[1] == 2
        is_euclidean = tree.description.metric == "euclidean"
        return FiltrationPicture(tree, balls=planar and self._given is None and is_euclidean)

    def _slice_of(self, tree: MergeTree, vertex: int) -> int:
        return max(int(np.asarray(tree.position)[vertex, self._depth]), 0)

    def _drag(self, y: float) -> None:
        stops = self._dial.stops
        # Zoomed in, the pointer is finer than the slider's stops.
        if window := self._picture.zoom.window(self._picture.axes[1]):
            stops = even_stops(*sorted(window.y))
        self.level = float(stops[np.abs(stops - y).argmin()])

    def _update(self, changed: str | None) -> None:
        self._switch.value = getattr(self, self._choice)
        key: Any = (self.filtration, self.superlevel)
        if key not in self._pictures:
            with self._busy():
                self._pictures[key] = self._build(*key)
        picture, index = self._pictures[key], self.slice
        tree, height = picture.tree, picture.sign * self.level
        if is_new := tree is not self.tree:
            self._picture.zoom.reset()
        self._dial.show(self.level, _stops(picture) if is_new else None)
        if self._n_slices:
            if changed == "selected" and self.selected is not None and index is not None:
                index = self._slice_of(tree, self.selected[1])
            self._through.value = index is None
            self._slices.show(self._slices.value if index is None else index)
        if self._picture.width < 7.5:
            right = self._picture.width - 0.1
            self._picture.place(7.0, [(0.8, 3.65, right, 6.45), (0.8, 0.4, right, 2.45)])

        data_ax, tree_ax = self._picture.axes
        canvas = picture.draw_tree(tree_ax, self._detailed(tree_ax, picture.layout), height)
        projection = self._data.projection(tree, self._picture.zoom, self.selected, index)
        picture.draw_data(data_ax, projection, height, canvas)
        self._picture.marks.add_canvas(canvas, [0])
        self._picture.marks.add_level(tree_ax, self.level)
        has_entered = tree.membership.entry_heights[projection.items] <= height
        leaves = np.where(has_entered, branch_leaves(projection), -1)
        add_projection(self._picture.marks, data_ax, 0, projection, leaves)
        alive, sizes = picture.alive_at(height), picture.sizes_at(height)
        if is_new or not all(map(np.array_equal, (alive, sizes), (self._alive, self._sizes))):
            self._alive, self._sizes = alive, sizes
            what = "components at the level, by their eldest leaves"
            self._crossing = branch_table(tree, alive, what, sizes)
        self._picture.marks.answering, self._height = alive if len(alive) else None, height
        self._picture.table = self._crossing
        self._publish(tree=tree, n_components=len(alive), slice=index)

    def _item_state(self) -> object:
        return self._crossing

    def _items(self, side: int, tree: MergeTree, vertices: Ints) -> list[Item]:
        """Let a leaf that has been born stand for its component at the level."""
        items, ancestry = super()._items(side, tree, vertices), tree.ancestry
        tops = ancestry.climb(vertices, self._height, 0.0)
        for v, top, item in zip(vertices.tolist(), tops.tolist(), items, strict=True):
            if v < tree.n_leaves and self._sizes[v]:
                item.region = side, int(ancestry.start[top]), int(ancestry.stop[top])
                item.facts["size"] = f"{size_text(tree, int(self._sizes[v]))} at the level"
        return items

    def _describe(self) -> str:
        return (
            f"{self._kind}, {_wording.counted(self.n_components, 'component')} at {self.level:.6g}"
        )


def _read(
    data: Any, kind: str | None, diagonals: bool, mask: Any, options: dict[str, Any]
) -> tuple[str, Callable[[bool, bool], MergeTree]]:
    """Return the kind of data, and what builds its tree from `cech` and `superlevel`."""
    if kind is not None:
        one_of(kind, "kind", list(_KINDS))
    if isinstance(data, MergeTree):
        if data.domain is None or not is_drawable(data):
            raise InputTypeError(f"{_TAKES}, and not their tree unless it holds them")
        if kind or diagonals or mask is not None or options:
            raise InputError("kind, diagonals, mask and such are for data; this is a tree already")
        return str(data.description.kind), lambda _cech, _superlevel: data
    if _is_mesh(data):
        refuse_options(options, data)
        cells, values, points = copy.deepcopy(data)
        mask = copy.deepcopy(mask)
        return "mesh", lambda _, down: _drawable(
            from_mesh(cells, values, points, superlevel=down, mask=mask)
        )
    # A file that declares missing cells says what to do with them.
    missing = {"missing": "mask"} if isinstance(data, str | os.PathLike) else {}
    given = {"kind": kind and _KINDS[kind], "diagonals": diagonals, "mask": mask}
    settings = replace(checked_settings(**missing | given | options), kind_by_shape=_kind_by_shape)
    found = one_input("data", data, settings)
    if found.data is None:
        raise InputTypeError(f"{_TAKES}, and not their tree unless it holds them")
    _drawable(found.tree)
    own = copy.deepcopy(found.data)

    def build(cech: bool, superlevel: bool) -> MergeTree:
        if not (cech or superlevel):
            return found.tree
        tree = built(own, found.kind, replace(settings, cech=cech, superlevel=superlevel))[0]
        return one_tree(tree, {name: getattr(settings, name) for name in PRUNING})

    return found.kind, build


def _is_mesh(data: Any) -> bool:
    """Return whether data is (cells, values, points), and not three rows of an array."""
    if not (isinstance(data, tuple) and len(data) == 3 and all(map(np.iterable, data))):
        return False
    cells, values, points = (next(iter(part), None) for part in data)
    return np.iterable(points) and not np.iterable(values) and cells is not None


def _drawable(tree: MergeTree) -> MergeTree:
    if not is_drawable(tree):
        raise InputError(f"{_TAKES}, but this data has no coordinates")
    return tree


def _kind_by_shape(shape: tuple[int, ...]) -> str:
    if len(shape) > 2 and shape[-1] <= 4:
        raise InputError(
            f"its shape {shape} may be that of a colour image; choose one channel, or "
            "pass kind='volume'"
        )
    is_cloud = shape[1:] == (2,) or (shape[1:] == (3,) and shape[0] > 3)
    return "signal" if len(shape) == 1 else "points" if is_cloud else "grid"


def _stops(picture: FiltrationPicture) -> Floats:
    return even_stops(*sorted((picture.sign * picture.low, picture.sign * picture.high)))


def _busiest_level(picture: FiltrationPicture) -> float:
    """Return a level in the middle of those at which most of the long branches are alive."""
    tree, stops = picture.tree, _stops(picture)
    births, deaths = tree.diagram()[most_persistent(tree, 6)].T
    heights = (-stops if tree.superlevel else stops)[:, None]
    alive = ((births <= heights) & (heights < deaths)).sum(axis=1)
    best = stops[alive == alive.max()]
    return float(best[len(best) * (3 if picture.is_cloud else 2) // 4])
