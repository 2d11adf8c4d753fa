"""Colours, and text that appears as it was typed."""

import inspect
import re
import textwrap
from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import cache, wraps
from pathlib import Path
from typing import Any, NamedTuple, ParamSpec, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.ft2font import FT2Font
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.transforms import blended_transform_factory

from .._checks import flag
from ..errors import InputTypeError

# From the palettes of Okabe and Ito, and of Paul Tol, made for colour-blind readers.
BLUE, SKY, VERMILION, ORANGE, YELLOW = "#0072B2", "#56B4E9", "#D55E00", "#E69F00", "#F0E442"
GREY = "#999999"
# What sets the cost. It differs from the orange of deleted merges in lightness as well as in hue.
COST = "#D81B60"
# A widget gives pure white and black the colours of the page's theme. These two stay as they are,
# for marks and text that lie on an image.
WHITE, BLACK = "#FEFEFE", "#010101"
BRANCH_COLOURS = (BLUE, ORANGE, "#009E73", "#CC79A7", SKY, VERMILION, "#6A51C4", "#999933")

# Keyword arguments for a matplotlib artist.
Look = dict[str, Any]

# The mean width of a character, as a share of the font size.
CHARACTER = 0.54
_AXIS_WIDTH = 5.6  # font sizes, for ticks and a label
_HINTING = 1.03  # letters that are fitted to pixels may be this much wider
_LEAST_LETTERS = 24  # in a line, however narrow the axes
_COLUMN_LINES = 4  # of a caption
_COLUMN_INCHES, _COLUMN_FONT = 4.6, 8.0  # a figure this narrow gets letters no larger than this

_Arguments = ParamSpec("_Arguments")
_Drawn = TypeVar("_Drawn")


class _Lettering(NamedTuple):
    caption: bool = True
    legend: bool = True
    is_compact: bool = False


_lettering: ContextVar[_Lettering] = ContextVar("lettering", default=_Lettering())  # noqa: B039


def lettered(plot: Callable[_Arguments, _Drawn]) -> Callable[_Arguments, _Drawn]:
    """Have a public plot heed its `caption` and `legend`, and fit a journal's column."""
    parameters = inspect.signature(plot).parameters

    @wraps(plot)
    def drawn(*args: _Arguments.args, **options: _Arguments.kwargs) -> _Drawn:
        wanted = {
            name: flag(options.get(name, True), name)
            for name in ("caption", "legend")
            if name in parameters
        }
        given = [
            ax
            for value in (*args[1:], options.get("ax"), options.get("axes"))
            for ax in _axes_in(value)
        ]
        is_compact = any(ax.figure.bbox.width <= _COLUMN_INCHES * ax.figure.dpi for ax in given)
        token = _lettering.set(_Lettering(**wanted, is_compact=is_compact))
        try:
            for ax in given if is_compact else ():
                _shrink_labels(ax)
            result = plot(*args, **options)
            for ax in given if is_compact else ():
                for part in (ax, *ax.child_axes):
                    _shrink_labels(part)
            return result
        finally:
            _lettering.reset(token)

    return drawn


def _axes_in(value: Any) -> list[Axes]:
    is_pair = (
        isinstance(value, list | tuple | np.ndarray) and np.iterable(value) and len(value) == 2
    )
    return [one for one in (value if is_pair else [value]) if isinstance(one, Axes)]


def _shrink_labels(ax: Any) -> None:
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_size(min(axis.label.get_size(), small()))
        size = min((tick.label1.get_size() for tick in axis.majorTicks[:1]), default=small())
        axis.set_tick_params(labelsize=min(size, small()), pad=2)


def is_compact() -> bool:
    """Return whether the figure is as narrow as a journal's column."""
    return _lettering.get().is_compact


def has_caption() -> bool:
    """Return whether titles and notes are wanted."""
    return _lettering.get().caption


def has_legend() -> bool:
    """Return whether a legend is wanted."""
    return _lettering.get().legend


def _font_size() -> float:
    return min(mpl.rcParams["font.size"], _COLUMN_FONT if is_compact() else np.inf)


def axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    """Return the given axes, or those of a new pyplot figure."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise InputTypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    return ax


def ink() -> Any:
    """Return the colour of text in the user's style."""
    return mpl.rcParams["text.color"]


def paper(ax: Axes) -> Any:
    """Return the colour behind a plot."""
    return to_rgb(ax.get_facecolor()) if ax.get_facecolor()[3] else "white"  # type: ignore[misc]


def small() -> float:
    """Return the size of notes, legends and the names of vertices, in points."""
    return 0.85 * _font_size()


def title_size() -> float:
    """Return the size of titles, in points."""
    return 1.1 * _font_size()


def size_in_points(ax: Axes) -> tuple[float, float]:
    """Return the width and the height of the axes, as they will be once laid out."""
    width, height = (pixels * 72 / ax.figure.dpi for pixels in ax.bbox.size)
    cell, engine = ax.get_subplotspec(), ax.figure.figure.get_layout_engine()
    if cell is not None and isinstance(engine, ConstrainedLayoutEngine):
        share = len(cell.colspan) / cell.get_gridspec().ncols
        column = share * ax.figure.bbox.width * 72 / ax.figure.dpi
        width = max(width, column - _AXIS_WIDTH * _font_size())
    return width, height


def literal(*texts: str) -> Look:
    """Return text properties that switch off mathtext and TeX, and find a font for each letter."""
    properties: Look = {"parse_math": False, "usetex": False}
    unusual = sorted({c for text in texts if not text.isascii() for c in text})
    if fallbacks := [name for c in unusual if (name := _fallback(_usual_font(), c))]:
        properties["fontfamily"] = [*mpl.rcParams["font.family"], *dict.fromkeys(fallbacks)]
    return properties


def has_glyphs(text: str) -> bool:
    """Return whether the fonts installed here can draw some text."""
    return text.isascii() or all(
        _fallback(_usual_font(), c) is not None for c in set(text) - {"\n"}
    )


def _usual_font() -> str:
    return font_manager.findfont(font_manager.FontProperties())


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return frozenset()


@cache
def _fallback(usual: str, character: str) -> str | None:
    """Return a family that has a character; "" if the usual font has it, and None if none has."""
    if ord(character) in _characters(usual):
        return ""
    fonts = [
        font
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and "lastresort" not in font.name.replace(" ", "").lower()
    ]
    fonts.sort(key=lambda font: (font.weight != 400, "Sans" not in font.name, font.name))
    return next((font.name for font in fonts if ord(character) in _characters(font.fname)), None)


def wrapped(ax: Axes, text: str, size: float) -> list[str]:
    """Break text into lines of about equal length that fit the width of the axes."""
    return lines_within(size_in_points(ax)[0], text, size)


def lines_within(points: float, text: str, size: float) -> list[str]:
    """Break text into lines of about equal length that fit a width, keeping [3, 4] on one."""
    glued = re.sub(r"\[[^][]{1,20}\]", lambda found: found[0].replace(" ", "\0"), text.strip())

    @cache
    def wrap(letters: int) -> list[str]:
        return [line.replace("\0", " ") for line in textwrap.wrap(glued, letters)]

    widths = range(_LEAST_LETTERS, max(len(text), _LEAST_LETTERS) + 1)

    def is_too_wide(letters: int) -> bool:
        return any(ems(line) * size > points for line in wrap(letters))

    widest = widths[max(bisect_left(widths, True, key=is_too_wide) - 1, 0)]
    even = widths[bisect_left(widths, True, key=lambda n: len(wrap(n)) <= len(wrap(widest)))]
    return wrap(widest if is_too_wide(even) else even)


def ems(text: str) -> float:
    """Return the width of a line of text, in font sizes."""
    font = _usual_font()
    return _HINTING * sum(_advance(font, character) for character in text)


@cache
def _advance(path: str, character: str) -> float:
    if ord(character) not in _characters(path):
        return 1.0  # another font will draw it, and the widest letters are square
    font = font_manager.FontProperties(fname=Path(path), size=1)
    return float(text_to_path.get_text_width_height_descent(character, font, False)[0])


def beside(ax: Axes, text: str, at: tuple[float, float], rise: float, **look: Any) -> None:
    """Centre text `rise` points above a place given as shares of the axes."""
    look |= {"xycoords": "axes fraction", "textcoords": "offset points", "ha": "center"}
    ax.annotate(text, at, (0, rise), **look, **literal(text))


def free_height(ax: Axes) -> float:
    """Return the height of some axes in points, once their captions and legend have their room."""
    height, cell = size_in_points(ax)[1], ax.get_subplotspec()
    if cell is None:
        return height
    share = len(cell.rowspan) / cell.get_gridspec().nrows
    lines = len(ax.get_xlabel().splitlines()) + 1.3 * len(ax.get_title().splitlines()) + 3
    legend = ax.get_legend()
    taken = 1.3 * small() * lines + (
        legend.get_window_extent().height * 72 / ax.figure.dpi if legend else 0
    )
    return float(
        np.clip(share * ax.figure.bbox.height * 72 / ax.figure.dpi - taken, 0.3 * height, height)
    )


def heading(ax: Axes, title: str, note: str = "", *, is_name: bool = False) -> None:
    """Write a title, and under it a note of a few words. The name of a panel is no caption."""
    if not (has_caption() or is_name):
        return
    if note := note * has_caption():
        beside(ax, note, (0.5, 1), 4, va="bottom", size=small())
    _title(ax, title, y=1.0, pad=7 + 1.4 * small() * len(note.splitlines()))


def captioned(ax: Axes, title: str, caption: str, brief: str = "") -> None:
    """Write a title over some sentences, or over their `brief` form if they crowd a column.

    Those are the label of the x axis, so that a title of the user's own keeps clear of them too.
    """
    if not has_caption():
        return
    lines = wrapped(ax, caption, small())
    if brief and is_compact() and len(lines) > _COLUMN_LINES:
        lines = wrapped(ax, brief, small())
    text = "\n".join(lines)
    ax.xaxis.set_label_position("top")
    ax.set_xlabel(text, size=small(), linespacing=1.25, **literal(text))
    _title(ax, title)


def footnote(ax: Axes, note: str) -> None:
    """Add a line to the label of the x axis."""
    if note and has_caption():
        lines = [*ax.get_xlabel().splitlines(), *wrapped(ax, note, small())]
        ax.set_xlabel("\n".join(lines), size=small())


def make_room(ax: Axes) -> None:
    """Shrink axes that no layout engine will fit, until their captions and legend are in view."""
    cell = ax.get_subplotspec()
    if cell is None or ax.figure.figure.get_layout_engine() is not None:
        return
    used = (ax.get_tightbbox() or ax.bbox).transformed(ax.figure.transSubfigure.inverted())
    bottoms, tops, _, _ = cell.get_gridspec().get_grid_positions(ax.figure.figure)
    # A row reaches halfway to the next one, or to the edge of the figure.
    fences = [0.99, *(bottoms[:-1] + tops[1:]) / 2, 0.01]
    above = max(used.y1 - fences[cell.rowspan.start], 0)
    below = max(fences[cell.rowspan.stop] - used.y0, 0)
    left, bottom, width, height = ax.get_position(original=True).bounds
    if 0 < above + below < 0.7 * height:
        ax.set_position((left, bottom + below, width, height - above - below))
        ax.set_in_layout(True)  # or a later tight_layout would pass it over


def _title(ax: Axes, title: str, **place: Any) -> None:
    size = title_size()
    ax.set_title("\n".join(wrapped(ax, title, size)), fontsize=size, **place, **literal(title))


def legend(
    ax: Axes, entries: Sequence[tuple[str, Look]], below: float | None = None, width: float = 0
) -> None:
    """Put a legend `below` points under the axes. An entry is a text and a style of line.

    By default it leaves room for one line of text. It is as wide as the axes, or `width` points.
    """
    if not has_legend():
        return
    texts = [text for text, _ in entries]
    handle, gap = (1.3, 0.8) if is_compact() else (1.7, 1.2)
    room = (width or size_in_points(ax)[0]) / small() + gap + 1.8  # it may reach under the ticks
    widths = [handle + 0.5 + ems(text) + gap for text in texts]
    rows = next(
        (
            rows
            for rows in range(1, len(texts))
            if sum(max(widths[i : i + rows]) for i in range(0, len(texts), rows)) <= room
        ),
        len(texts),
    )
    box = ax.legend(
        [Line2D([], [], **look) for _, look in entries],
        texts,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=2.3 if below is None else below / small(),
        borderpad=0,
        ncols=-(-len(texts) // rows),
        frameon=False,
        fontsize=small(),
        handlelength=handle,
        handletextpad=0.5,
        columnspacing=gap,
        labelspacing=0.35,
    )
    for text in box.get_texts():
        text.set(**literal(text.get_text()))


def paired_legend(
    axes: Sequence[Axes], entries: Sequence[tuple[str, Look]], note: str = ""
) -> None:
    """Put one legend and a note under two panels.

    In a narrow figure, both run under both panels, and those share their y axis if they can.
    """
    left, right = axes
    boxes = left.get_position(original=True), right.get_position(original=True)
    is_row = is_compact() and boxes[0].y0 == boxes[1].y0 and boxes[0].x0 < boxes[1].x0
    if is_row and (left.get_ylim(), left.get_ylabel()) == (right.get_ylim(), right.get_ylabel()):
        right.set_ylabel("")
        right.tick_params(labelleft=False)
    label = left.get_xlabel()
    below = 22 - 3 * is_compact() + 1.3 * small() * len(label.splitlines())
    width = is_row * (2 * size_in_points(left)[0] + 0.5 * _AXIS_WIDTH * _font_size())
    legend(left, entries, below, width)
    if not is_row or (box := left.get_legend()) is None:
        footnote(right, note)
        return
    if note and has_caption():
        box.set_title("\n".join(lines_within(width, note, small())))
        box.get_title().set(size=small(), multialignment="center", **literal(note))
    # A layout engine would part the panels by the legend's width, so blank lines hold its place.
    box.set_in_layout(False)
    across = blended_transform_factory(left.figure.transSubfigure, left.transAxes)
    box.set_bbox_to_anchor(((boxes[0].x0 + boxes[1].x1) / 2, 0), across)
    height = box.get_window_extent().height * 72 / left.figure.dpi
    left.xaxis.label.set_text(label + "\n " * (1 + round(height / (1.2 * small()))))
