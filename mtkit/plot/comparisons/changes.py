"""The picture of what changed between two inputs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ... import _wording
from ..._checks import positive_integer
from ...api import pairs
from ...differences.rows import CHANGES
from .. import style
from ..data.regions import add_scale
from .changes_scene import LOOKS, SIGNS, ChangesScene
from .subjects import subject_and_axes, two_axes

MAX_CHANGES = 8
# In inches: the figure, the room for the labels of a y axis and for a colour bar, and the tallest
# that an input may be.
_WIDTH, _TICKS, _BAR, _TALLEST = 9.2, 0.75, 0.95, 4.2
_CLOSE_UPS_A_ROW = 8


@style.lettered
def plot_changes(
    changes: Any,
    second: Any = None,
    *,
    axes: Sequence[Axes] | None = None,
    cmap: Any = None,
    max_changes: int = MAX_CHANGES,
    names: Sequence[str] | None = None,
    data: Any = None,
    caption: bool = True,
    legend: bool = True,
    **options: Any,
) -> Any:
    """Draw both inputs, with the largest changes outlined and numbered as in their table.

    What is gone is dashed and marked −, what is new is solid and marked +, and what has changed is
    dotted and marked ~. Under the inputs, each change is enlarged, before and after.

    Parameters
    ----------
    changes : Changes, MergeTree or data
        From `changes`, or the first of two inputs.
    second : MergeTree or data, optional
        The second of two inputs. After a `Changes`, the second argument is `axes`.
    axes : pair of matplotlib.axes.Axes, optional
        Where to draw the two inputs alone. By default, in a new figure with the enlargements.
    cmap : str or Colormap, optional
        The colours of an image. By default those that `imshow` would use.
    max_changes : int, default 8
        How many changes to draw.
    names : pair of str, optional
        What to call the two inputs.
    data : pair, optional
        For changes that were loaded, the data of each input.
    caption, legend : bool, default True
        Whether to write the title and the notes, and whether to explain the marks.
    **options
        As for `changes`, with two inputs.

    Returns
    -------
    ndarray of two matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> left, right = plot_changes([0, 5, 1, 5], [0, 5, 5, 5], axes=Figure().subplots(1, 2))
    >>> [text.get_text() for text in left.texts], right.get_title()
    (['1−'], 'after')
    """
    changes, axes = subject_and_axes(changes, second, axes, options, pairs.changes)
    given, count = two_axes(axes), positive_integer(max_changes, "max_changes")
    scene = ChangesScene(changes, names, data, cmap)
    if given is None:
        from matplotlib import pyplot

        figure = changes_figure(scene, lambda size: pyplot.figure(figsize=size), count)
        return np.array(figure.axes[:2], object)
    _draw_sides(given, scene, range(scene.rows.notable(count)))
    style.paired_legend(given, legend_entries())
    return np.array(given, object)


def legend_entries() -> list[tuple[str, style.Look]]:
    """Return the legend of the outlines."""
    kinds = zip(SIGNS, CHANGES, LOOKS, strict=True)
    inked = {style.BLACK: style.ink()}
    return [
        (f"{sign} {name}", look | {"color": inked.get(look["color"], look["color"])})
        for sign, name, look in kinds
    ]


def title(scene: ChangesScene, shown: int) -> str:
    """Return how many of the changes are drawn."""
    count = len(scene.changes)
    if count and not shown:
        return f"None of {_wording.counted(count, 'change')}"
    if shown < count:
        return f"The {f'{shown:,} ' * (shown > 1)}largest of {count:,} changes"
    return _wording.counted(count, "change") if count else "No changes"


def _draw_sides(axes: Sequence[Axes], scene: ChangesScene, rows: range) -> None:
    for ax, whole, name in zip(axes, scene.wholes, scene.names, strict=True):
        scene.draw(ax, whole, list(rows))
        style.heading(ax, _wording.shortened(name), whole.note, is_name=True)


def changes_figure(
    scene: ChangesScene, make: Callable[..., Figure], count: int = MAX_CHANGES
) -> Figure:
    """Return the inputs side by side, over a close-up of each change before and after."""
    rows, whole, small = range(scene.rows.notable(count)), scene.wholes[0], style.small()
    right = _BAR if whole.kind == "image" else 0.2
    width = (_WIDTH - right - 2 * _TICKS) / 2
    height, top = min(width * whole.aspect, _TALLEST), 0.75 + 0.15 * bool(whole.note)
    pitch = (_WIDTH - _TICKS - 0.1) / _CLOSE_UPS_A_ROW
    side, strip = pitch - 0.08, 2 * pitch + 0.42
    below = top + height + 0.85
    total = below + strip * -(-len(rows) // _CLOSE_UPS_A_ROW)
    figure = make((_WIDTH, total))
    figure.set_layout_engine("none")

    def box(left: float, top: float, width: float, height: float) -> Axes:
        return figure.add_axes(
            (left / _WIDTH, 1 - (top + height) / total, width / _WIDTH, height / total)
        )

    sides = [box(left, top, width, height) for left in (_TICKS, 2 * _TICKS + width)]
    _draw_sides(sides, scene, rows)
    if whole.kind == "image":
        add_scale(sides[1].inset_axes((1.03, 0, 0.035, 1)), whole.tree, scene.limits, scene.cmap)
    for k in rows:
        line, column = divmod(k, _CLOSE_UPS_A_ROW)
        left, start = _TICKS + column * pitch, below + line * strip + 0.4
        pair = [box(left, start + s * pitch - 0.03 * s, side, side) for s in (0, 1)]
        scene.draw_close_up(pair, k)
        amount = _wording.number(float(scene.rows.amount[k]))
        text = f"{scene.tag(k)} {CHANGES[scene.rows.change[k]]}\n{amount}"
        pair[0].set_title(text, size=small, pad=3)
        for ax, name in zip(pair * (column == 0), scene.names, strict=False):
            ax.set_ylabel(text := _wording.shortened(name, 14), size=small, **style.literal(text))
    if style.has_caption():
        figure.suptitle(title(scene, len(rows)), y=1 - 0.12 / total, size=1.1 * style.title_size())
    texts, looks = zip(*legend_entries(), strict=True)
    place: style.Look = {"loc": "center", "bbox_to_anchor": (0.5, 1 - (below - 0.18) / total)}
    lines = [Line2D([], [], **look) for look in looks]
    if style.has_legend():
        figure.legend(lines, texts, ncols=3, frameon=False, fontsize=small, **place)
    return figure
