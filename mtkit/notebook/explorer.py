"""What the widgets share: a live picture, errors shown in place, controls that follow traits."""

import base64
import contextlib
import threading
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._arrays import Ints
from .._files.spreadsheet import csv_bytes
from .._text import printable
from ..errors import InexactWarning, InputError, MtkitError
from ..plot import render
from ..plot.detail import leaves_within, refined
from ..plot.display import as_html, pictures_wanted
from ..plot.layout import Layout
from ..plot.scene import Vertex
from ..solvers.progress import reported_to
from ..tree import MergeTree
from . import panels
from .descriptions import Descriptions
from .encoding import panel_id
from .items import Item, vertex_items, vertex_key, vertices_of
from .marks import Marks
from .panels import Box
from .presenter import Presenter, collector_paused
from .still import Bundle, StillCopy, copy_within_boxes
from .table import Table
from .view import View
from .waiting import shown_while_waiting
from .zoom import Zoom

_NARROWEST = 5.0  # inches
_ZOOMED_LEAVES = 80


class Explorer(widgets.VBox):
    """Base class of the widgets.

    A subclass brings its state up to date and draws in `_update`. There it also lists in `_marks`
    what the pointer can meet, and may set `_table`.

    Attributes
    ----------
    selected : (int, int) or None
        The highlighted vertex: the number of its tree in the picture, and its id.
    error : str
        A read-only trait: why the last change failed, or "".
    """

    selected = traitlets.Any(None)
    error = traitlets.Unicode(read_only=True)

    def __init__(self, size: tuple[float, float], boxes: Sequence[Box]) -> None:
        """Make a figure of `size` inches, with axes at (left, bottom, right, top), in inches."""
        super().__init__(layout={"max_width": f"{size[0] * render.PIXELS_PER_INCH + 8:.0f}px"})
        self.add_class("mtkit")
        self._figure = render.new_figure(size)
        self._size, self._boxes, self._width = size, boxes, size[0]
        self._axes: list[Axes] = [
            self._figure.add_axes((0, 0, 1, 1), gid=panel_id(index)) for index in range(len(boxes))
        ]
        self._zoom, self._marks = Zoom(self._axes), Marks()
        self._marks_before = self._marks
        self._selected_tree: MergeTree | None = None
        self._table: Table | None = None
        self._descriptions: Descriptions | None = None
        self._view = View(still=uuid.uuid4().hex)
        self._view.on_msg(self._serve)
        self._presenter = Presenter(self._figure, self._axes, self._zoom, self._view)
        self._message = widgets.HTML().add_class("mtkit-message")
        self._pending: list[str | None] = []
        self._published: dict[str, Any] = {}
        # Jupyter may serve the page in one thread while a cell sets a trait in another.
        self._figure_lock = threading.RLock()
        self._is_opening, self._is_shown = True, False
        self._still = StillCopy(self._view, self._still_bundle)
        copy_within_boxes()

    def _start(self, above: Sequence[Any], below: Sequence[Any], *state: str) -> None:
        """Show controls around the picture, and redraw when one of the `state` traits changes."""
        self.children = (*above, self._message, self._view, *below)
        self.observe(self._refresh, list({*state, "selected"}))
        self._refresh()
        self._is_opening = False

    @property
    def figure(self) -> Figure:
        """What is shown, as a Matplotlib figure. Its ``savefig`` writes the picture to a file."""
        self._complete()
        return self._figure

    @figure.setter
    def figure(self, figure: Figure) -> None:
        self._figure = figure

    # What a subclass provides.

    def _update(self, changed: str | None) -> None:
        """Set the dependent traits and the controls, and draw on the empty axes.

        `changed` is the trait that was set, or None for a zoom or any other redraw.
        """
        raise NotImplementedError

    def _describe(self) -> str:
        """Return the state in a few words."""
        raise NotImplementedError

    def _items(self, side: int, tree: MergeTree, vertices: Ints) -> list[Item]:
        """Return the tooltips of some vertices."""
        return vertex_items(side, tree, vertices)

    def _other_item(self, key: str) -> Item:
        """Return the tooltip of a line or a row that is neither a vertex nor a link."""
        raise NotImplementedError

    def _item_state(self) -> object:
        """Return what tooltips depend on beside the trees. They are kept while it is the same."""
        return None

    def _pick(self, key: str | None) -> None:
        """Respond to a click on a mark, a region or a row; or on nothing, for None."""
        self.selected = next(iter(vertices_of(key)), None)

    def _drag(self, y: float) -> None:
        """Respond to the level being dragged to a value of its axis."""
        raise NotImplementedError

    def _reselect(self) -> bool:
        """Follow `selected` without drawing, if the picture allows; return whether it did."""
        return False

    def _is_preview(self) -> bool:
        """Return whether `_update` has left out something slow, as it may while `_is_opening`."""
        return False

    # What a subclass may call while it draws.

    def _place(self, height: float, boxes: Sequence[Box | None]) -> None:
        """Arrange the axes otherwise, for a figure `_width` inches wide. None hides one."""
        panels.place(self._figure, self._axes, (self._width, height), boxes)

    def _needs_drawing(self, ax: Axes, *state: Any) -> bool:
        """Empty some axes and return True, unless they show this state already and can stay.

        Whoever asks this of some axes must ask it on every redraw that shows them.
        """
        place = self._width, self._figure.get_figheight(), ax.get_position(original=True).bounds
        if self._presenter.layers.renew(ax, (state, place, self._zoom.viewports.get(ax))):
            panels.empty(ax)
            return True
        self._marks.take(self._marks_before, ax)
        return False

    def _detailed(self, ax: Axes, layout: Layout, side: int = 0) -> Layout:
        """Return a layout with the selected vertex, and more branches where it is zoomed in on."""
        window = self._zoom.window(ax)
        wanted = [] if window is None else leaves_within(layout, window, _ZOOMED_LEAVES).tolist()
        if self.selected and self.selected[0] == side and self._selected_tree is layout.tree:
            wanted.append(self.selected[1])
        return refined(layout, wanted, window)

    @traitlets.validate("selected")
    def _check_selected(self, proposal: Any) -> Vertex | None:
        if (value := proposal["value"]) is None:
            return None
        trees = self._marks.trees or (self._marks_before.trees if self._pending else {})
        if not trees:
            raise InputError("there is no tree to select from; see the widget's error")
        is_pair = isinstance(value, tuple | list) and len(value) == 2
        if not is_pair or np.ndim(value[0]) or value[0] not in list(trees):
            sides = " or ".join(map(str, sorted(trees)))
            raise InputError(f"selected must be None or ({sides}, a vertex), not {value!r:.40}")
        side = int(value[0])
        vertex, self._selected_tree = trees[side].vertex(value[1]), trees[side]
        return side, vertex

    def _refresh(self, change: Any = None) -> None:
        if not (change and self._published.get(change["name"], ...) == change["new"]):
            self._enqueue(change and change["name"])

    def _enqueue(self, changed: str | None) -> None:
        # An observer may change the state in the middle of an update; that change waits its turn.
        self._pending.append(changed)
        if len(self._pending) > 1:
            return
        try:
            while self._pending:
                self._redraw(self._pending[0])
                del self._pending[0]
        finally:
            self._pending.clear()

    def _redraw(self, changed: str | None) -> None:
        with self._figure_lock, self._reporting():
            is_kept = changed == "table" or (changed == "selected" and self._reselect())
            if is_kept and not self._view.condition:
                self._present()
                return
            self._marks_before, self._marks, self._table = self._marks, Marks(), None
            self._presenter.remove_highlights()
            self._zoom.undo()
            for ax in self._axes:
                if ax not in self._presenter.layers:
                    panels.empty(ax)
            self._place(self._size[1], panels.narrowed(self._boxes, self._size[0], self._width))
            try:
                self._update(changed)
                with collector_paused():
                    self._presenter.render(self._marks)
                    self._present()
                if self._is_preview():
                    self._view.condition = "preview"
            except BaseException:
                self._presenter.layers.clear()
                self._view.condition = "stale"
                if self.selected is None:
                    self._view.selection = ""
                raise

    def _complete(self) -> None:
        """Replace a preview, now that the page has it or someone wants the whole picture."""
        if self._view.condition != "preview":
            return  # without waiting for a solve that another thread has under way
        with self._figure_lock:
            if self._view.condition == "preview" and not self._pending:
                self._refresh()

    def _present(self) -> None:
        marks, state = self._marks, self._item_state()
        if self.selected and marks.trees.get(self.selected[0]) is not self._selected_tree:
            self._publish(selected=None)
        if self._descriptions is None or not self._descriptions.are_for(marks.trees, state):
            self._descriptions = Descriptions(marks.trees, state, self._items, self._other_item)
        selection = "" if self.selected is None else vertex_key(*self.selected)
        self._presenter.send(marks, self._descriptions, self._table, selection, self._description())

    def _description(self) -> str:
        return panels.description(self._axes) or self._describe()

    def _serve(self, _view: Any, request: dict[str, Any], _buffers: Any) -> None:
        """Carry out a request of js/view.js."""
        self._is_shown = True
        try:
            match request["type"]:
                case "rest":
                    with self._figure_lock:
                        if not self._pending and not self._view.condition:
                            self._still.renew()
                case "resize":
                    self._resize(request["width"] / render.PIXELS_PER_INCH)
                case _:
                    with self._reporting():
                        self._act(request)
            self._complete()
        finally:
            self._view.acknowledge(request)

    def _act(self, request: dict[str, Any]) -> None:
        match request["type"]:
            case "pick":
                keys = [request["key"], *request.get("related", ())]
                if request["edition"] != self._presenter.edition:
                    # Those trees are gone, so a vertex would be mistaken. A track is still there.
                    keys = [key for key in keys if not vertices_of(key)]
                for key in keys[:1]:
                    self._pick(key)
            case "zoom":
                self._zoom.choose(request["viewports"])
                self._refresh()
            case "sort":
                self._presenter.pager.sort(request["column"], request["direction"])
                self._enqueue("table")
            case "turn":
                self._presenter.pager.turn(request["start"])
                self._enqueue("table")
            case "level":
                self._drag(self._zoom.y_at(self._axes[request["panel"]], request["share"]))
            case "save":
                name = f"{type(self).__name__}.{request['format']}"
                with self._figure_lock:
                    self._view.send_file(request, name, *self._file(request["format"]))

    def _resize(self, room: float) -> None:
        """Draw the figure narrower in a narrow page, so that its text need not shrink."""
        width = min(max(round(room, 1), _NARROWEST), self._size[0])
        if abs(width - self._width) > 0.15:
            self._width = width
            self._zoom.reset()
            self._refresh()

    def _file(self, kind: str) -> tuple[str, bytes]:
        """Return the media type and the content of a file to save."""
        if kind == "csv":
            return "text/csv", csv_bytes(self._table.csv() if self._table else "")
        if kind == "svg":
            return "image/svg+xml", render.svg(self.figure)
        if kind == "pdf":
            return "application/pdf", render.pdf(self.figure)
        return "image/png", render.png(self.figure)[0]

    @contextlib.contextmanager
    def _reporting(self) -> Iterator[None]:
        """Show what goes wrong in the widget: raised in a callback, it would go to a hidden log."""
        self._report("")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", InexactWarning)  # the title says so
                yield
        except KeyboardInterrupt:
            self._report("Interrupted; change a control to go on.")
        except MtkitError as error:
            self._report(str(error))
        except Exception as error:
            self._report(f"{type(error).__name__}: {error}")

    def _publish(self, **traits: Any) -> None:
        """Set traits together, with no redraw, so that each observer sees all the new values."""
        self._published = traits
        try:
            with self.hold_trait_notifications():
                for name, value in traits.items():
                    self.set_trait(name, value)
        finally:
            self._published = {}

    @contextlib.contextmanager
    def _busy(self) -> Iterator[None]:
        """Dim the picture during a computation that takes long, and show the solver's progress."""
        view = self._view
        view.condition = "busy"
        try:
            with (
                reported_to(lambda line: setattr(view, "status", line))
                if self._is_shown
                else shown_while_waiting(lambda: (self, view))
            ):
                yield
        finally:
            view.condition = view.status = ""

    def _report(self, problem: str) -> None:
        self.set_trait("error", problem)
        text = as_html(printable(problem))
        self._message.value = problem and f'<div class="mtkit-error" role="alert">{text}</div>'

    def _on(self, control: Any, action: Callable[[Any], None]) -> None:
        """Call an action with the new value when the user changes a control."""

        def act(change: Any) -> None:
            if not self._pending:  # else it is `_update` that moved the control
                try:
                    action(change["new"])
                except MtkitError as error:
                    self._refresh()  # puts the control back
                    self._report(str(error))

        control.observe(act, "value")

    def _bind(self, control: Any, name: str) -> None:
        """Let a control set a trait. It is for `_update` to set the control."""

        def assign(value: Any) -> None:
            setattr(self, name, value)
            if control.value != getattr(self, name):  # capped at the value that it had
                self._refresh()

        self._on(control, assign)

    def close(self) -> None:
        """Close the widget and its controls."""
        if hasattr(self, "_still"):
            self._still.remove()
        for part in _parts(self):
            part.close()
        super().close()

    def __del__(self) -> None:
        if hasattr(self, "_still"):
            self._still.leave()  # the kernel is ending, and the notebook keeps its picture
        super().__del__()

    def _ipython_display_(self) -> None:
        """Show the widget, and after it a copy of its picture that a saved notebook can keep."""
        if self.comm is None or not pictures_wanted():
            display({"text/plain": repr(self)}, raw=True)
            return
        display(super()._repr_mimebundle_(), raw=True)
        self._still.display()

    def _still_bundle(self) -> Bundle:
        with self._figure_lock:
            self._complete()
            if not self._view.frame[0]:
                html = self._view.still_error(self.error)
                return {"text/plain": self.error, "text/html": html}, {}
            data, metadata = self._png_bundle()
            name, width = type(self).__name__, self.layout.max_width
            html = self._view.still_html(name, self._description(), width)
        return data | {"text/html": html}, metadata

    def _png_bundle(self) -> Bundle:
        png, size = render.png(self.figure)
        data = {"text/plain": repr(self), "image/png": base64.b64encode(png).decode()}
        return data, {"image/png": size}

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """Add a still picture, for front ends that do not call `_ipython_display_`."""
        if self.comm is None or not pictures_wanted():
            return {"text/plain": repr(self)}
        data, metadata = self._png_bundle()
        return super()._repr_mimebundle_(**options) | data, metadata

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._describe()}>"


def _parts(widget: Any) -> Iterator[Any]:
    """Yield the widgets that a widget is made of."""
    for name in ("layout", "style"):
        if hasattr(widget, name):
            yield getattr(widget, name)
    for child in getattr(widget, "children", ()):
        yield from _parts(child)
        yield child
