"""The picture of a match, on the data."""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ... import _wording
from ..._checks import positive_integer
from ..._wording import shortened
from ...errors import warn_of_input
from ...matches import Match
from ...solvers.result import Result
from .. import style
from ..data.drawing import COLOURS, CROSS, CULPRIT, DOT, RING, mark
from ..data.regions import add_scale, draw_features, draw_on_tree, never_had_data, why_undrawable
from ..projection import Projection, Window, is_drawable
from ..render import new_figure
from .coupling import SIZE as COUPLING_SIZE
from .coupling import Legend, plot_coupling
from .match_scene import MatchScene
from .subjects import subject_and_axes, two_axes
from .tanglegram import plot_tanglegram, tanglegram_figure

__all__ = ["plot_match"]

# In inches: the figure, the room for the labels of a y axis, and for a colour bar.
WIDTH, _TICKS, _BAR = 9.2, 0.75, 0.95
_FEW_PAIRS = 3  # in a narrow figure
_CLOSE_UP = 0.4  # of the shorter side of its image


@style.lettered
def plot_match(
    match: Any,
    second: Any = None,
    *,
    axes: Sequence[Axes] | None = None,
    names: Sequence[str] | None = None,
    data: Any = None,
    max_pairs: int | None = None,
    caption: bool = True,
    legend: bool = True,
    **options: Any,
) -> Any:
    """Draw both inputs side by side, with partners in one colour and the reason ringed.

    A feature is coloured as far as its component reaches before it meets another that is drawn.
    Prominent branches with no partner are hatched and crossed. Volumes, and clouds in more than two
    dimensions, are projected. A tree with no data to draw is drawn itself, in the same colours.
    A diamond marks the pair, or the branch with no partner, that sets the cost of the match.

    A match by names is drawn as a *tanglegram*: the two trees face each other, in the order that
    crosses few of the lines between equal names, and the names that disagree most stand out.

    Parameters
    ----------
    match : Match, Result, MergeTree or data
        A match, a result to draw with ``mt.match(result)``, or the first of two inputs.
    second : MergeTree or data, optional
        The second of two inputs, which are then compared by `distance`. After anything else, the
        second argument is `axes`.
    axes : pair of matplotlib.axes.Axes, optional
        Where to draw the two inputs. By default, in a new figure with a title, the reason as its
        caption, and a colour bar.
    names : pair of str, optional
        What to call the two inputs.
    data : pair, optional
        For loaded trees, the data of each, as for `MergeTree.regions`.
    max_pairs : int, optional
        How many of the most prominent pairs to colour, beside those of the reason. By default up
        to 8, without those that are mere noise beside the first. Beyond 12, colours repeat.
    caption, legend : bool, default True
        Whether to write the title and the notes, and whether to explain the marks.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    ndarray of two matplotlib.axes.Axes

    Warns
    -----
    ReadingWarning
        If a tree does not hold its data, and `data` does not give it.

    Examples
    --------
    >>> import mtkit as mt
    >>> from matplotlib.figure import Figure
    >>> r = mt.distance(mt.from_array([3, 1, 4, 0, 2]), mt.from_array([3, 2, 5, 0, 2]))
    >>> left, right = plot_match(r, Figure().subplots(1, 2), names=("before", "after"))
    >>> left.get_title()
    'before: 2 leaves'
    """
    match, axes = subject_and_axes(match, second, axes, options)
    given = two_axes(axes)
    if isinstance(match, Match) and match.by_name:
        return plot_tanglegram(match, given, names)
    count = None if max_pairs is None else positive_integer(max_pairs, "max_pairs")
    scene = MatchScene(match, names, data, count or (_FEW_PAIRS if style.is_compact() else None))
    if any(tree.domain is None and not never_had_data(tree) for tree in scene.trees):
        warn_of_input(_missing_data(scene))
    if given is None:
        from matplotlib import pyplot

        figure = _figure(scene, lambda size: pyplot.figure(figsize=size, layout="none"))
        return np.array(figure.axes[:2], object)
    draw_sides(given, scene)
    style.paired_legend(given, legend_entries(scene), scene.far_pairs)
    _make_room(given)
    return np.array(given, object)


def _make_room(axes: Sequence[Axes]) -> None:
    """Shrink axes for their legend and notes; two that were level stay so."""
    before = [ax.get_position(original=True).intervaly.tolist() for ax in axes]
    for ax in axes:
        style.make_room(ax)
    boxes = [ax.get_position(original=True) for ax in axes]
    if before[0] == before[1] and boxes[0].height != boxes[1].height:
        bottom, top = max(box.y0 for box in boxes), min(box.y1 for box in boxes)
        for ax, box in zip(axes, boxes, strict=True):
            ax.set_position((box.x0, bottom, box.width, top - bottom))
            ax.set_in_layout(True)


def comparison_figure(subject: Any, names: Sequence[str] | None = None) -> Figure:
    """Return the whole picture of a result or a match: the data above the trees, or those alone."""
    if isinstance(subject, Match) and subject.by_name:
        return tanglegram_figure(subject, names, new_figure)
    if isinstance(subject, Result) and not (
        is_drawable(subject.first) or is_drawable(subject.second)
    ):
        figure = new_figure(COUPLING_SIZE, fitted=True)
        plot_coupling(subject, figure.subplots(), names=names)
        return figure
    return _figure(MatchScene(subject, names), new_figure, subject)


def draw_sides(axes: Sequence[Axes], scene: MatchScene) -> None:
    """Draw each input of a scene in its axes, under its name."""
    for side, ax in enumerate(axes):
        projection = scene.projections[side]
        if projection is None:
            _draw_tree(ax, scene, side)
        else:
            window = scene.close_ups[side]
            draw_side(ax, scene, side, projection, rings=window is None)
            if window is not None:
                _draw_close_up(ax, scene, side, window)
        count = _wording.counted(scene.trees[side].n_leaves, "leaf", "leaves")
        name = shortened(scene.names[side]) + f": {count}" * (not style.is_compact())
        style.heading(ax, name, projection.note if projection else "", is_name=True)


def draw_side(
    ax: Axes,
    scene: MatchScene,
    side: int,
    projection: Projection,
    *,
    opacity: float = 0.5,
    rings: bool = True,
) -> None:
    """Draw one input of a scene, or the part of it that a projection shows."""
    draw_features(
        ax,
        projection,
        scene.features.leaves(side),
        unmatched=len(scene.features.unmatched[side]),
        reason=scene.reason[side] if rings else (),
        extent=scene.extents[side],
        limits=scene.limits,
        opacity=opacity,
    )
    xy = projection.xy(scene.culprit[side])
    mark(ax, xy, **CULPRIT | {"mec": style.WHITE, "mew": 3.0, "zorder": 6.2})
    mark(ax, xy, **CULPRIT | {"zorder": 6.3})


def _draw_tree(ax: Axes, scene: MatchScene, side: int) -> None:
    other = scene.trees[1 - side]
    draw_on_tree(
        ax,
        scene.trees[side],
        scene.features.leaves(side),
        unmatched=len(scene.features.unmatched[side]),
        reason=scene.reason[side],
        include=[other.height.min(), other.height[other.height < np.inf].max()],
    )


def _draw_close_up(ax: Axes, scene: MatchScene, side: int, window: Window) -> None:
    """Enlarge a window in the corner that hides the fewest marks."""
    whole, part = scene.projections[side], scene.projected(side, window=window)
    assert whole is not None and part is not None
    size = _CLOSE_UP * np.array([min(whole.aspect, 1), 1 / max(whole.aspect, 1)])
    limits = np.array([whole.x.limits, whole.y.limits])
    marks = np.vstack([whole.xy(scene.features.leaves(side)), *[np.transpose(window)] * 9])
    shares = (marks - limits[:, 0]) / (limits[:, 1] - limits[:, 0])
    corners = np.array([(1, 0), (0, 0), (1, 1), (0, 1)]) * (1 - size)
    covered = (np.abs(shares - (corners + size / 2)[:, None]) < size / 2 + 0.04).all(axis=2)
    inset = ax.inset_axes((*corners[covered.sum(axis=1).argmin()], *size), zorder=8)
    draw_side(inset, scene, side, part, opacity=0.3)
    inset.set(xticks=[], yticks=[], xlabel="", ylabel="", aspect="auto")
    inset.spines[:].set(color=style.COST, lw=1.4)
    (left, right), (bottom, top) = window
    frame = Rectangle((left, bottom), right - left, top - bottom, fill=False, zorder=6)
    frame.set(ec=style.COST, lw=1.6)
    ax.add_artist(frame)


def legend_entries(scene: MatchScene) -> Legend:
    """Return the legend of the marks that a scene has."""
    entries: Legend = []
    if len(scene.features.pairs):
        entries.append(("partners: one colour and number", DOT | {"mfc": COLOURS[0], "ms": 8}))
    if any(map(len, scene.features.unmatched)):
        entries.append(("no partner", CROSS | {"ms": 8}))
    if any(map(len, scene.reason)):
        enlarged = ", enlarged in the corner" * any(scene.close_ups)
        result = scene.match.result
        which = "" if result is None or result.exact else " for the lower end"
        more = (which + enlarged) * (not style.is_compact())
        entries.append((f"the reason{more}", RING | {"ms": 1.15 * style.small()}))
    if any(map(len, scene.culprit)) and any(scene.projections):
        entries.append(("sets the cost", CULPRIT | {"ms": 0.8 * style.small()}))
    for side, one in enumerate(scene.projections):
        if (
            one
            and one.is_behind
            and one.is_behind(one.tree.source[scene.features.leaves(side)]).any()
        ):
            return [*entries, ("on the far side", DOT | {"mfc": "none", "mec": COLOURS[0]})]
    return entries


def _missing_data(scene: MatchScene) -> str:
    causes = [None if is_drawable(tree) else why_undrawable(tree) for tree in scene.trees]
    if causes[0] == causes[1]:
        return f"Only the trees are drawn. Each {causes[0]}." if causes[0] else ""
    sides = zip(scene.names, causes, strict=True)
    return " ".join(f"The tree of “{name}” {why}." for name, why in sides if why)


def _figure(
    scene: MatchScene, make: Callable[[tuple[float, float]], Figure], subject: Any = None
) -> Figure:
    """Return a figure of a scene, and under it the trees of a `subject`, if that is given.

    It is laid out by hand, from the top down and in inches, since images keep their shape and
    the text spans both panels: a layout engine would leave gaps.
    """
    large, small = 1.2 * mpl.rcParams["font.size"], 1.05 * style.small()
    line = 1.35 * small / 72
    drawn = [one for one in scene.projections if one]
    images = [one for one in drawn if one.kind == "image"]
    dated = any(one.y.names is not None and one.y.names.dtype.kind in "UMm" for one in drawn)
    ticks, right = _TICKS + 0.5 * dated, _BAR if images else 0.2
    width = (WIDTH - right - 2 * ticks) / 2
    height = min(width * max(one.aspect if one else 0.62 for one in scene.projections), 4.5)
    caption = _wrapped(scene.caption, small)
    notes = _wrapped(scene.omission, small)
    notes += _wrapped(scene.far_pairs, small)
    under_title = style.has_caption() * (0.2 + 1.3 * large / 72)
    top = under_title + line * (len(caption) + 2.4 + 1.1 * any(one.note for one in drawn))
    legend = top + height + 3.4 * line
    trees = legend + line * (2 + len(notes))
    below = 0.0 if subject is None or not drawn else 3.3 if isinstance(subject, Result) else 2.5
    total = trees + below + 0.05
    figure = make((WIDTH, total))

    def box(left: float, top: float, width: float, height: float) -> Axes:
        return figure.add_axes(
            (left / WIDTH, 1 - (top + height) / total, width / WIDTH, height / total)
        )

    def write(lines: list[str], top: float) -> None:
        text = "\n".join(lines)
        look: style.Look = {"ha": "center", "va": "top", "size": small, "linespacing": 1.3}
        figure.text(0.5, 1 - top / total, text, **look, **style.literal(text))

    lefts = (ticks, 2 * ticks + width)
    sides = [box(left, top, width, height) for left in lefts]
    for ax in sides:
        ax.set_anchor("N")
    draw_sides(sides, scene)
    if images and (limits := scene.limits):
        sides[1].apply_aspect()
        x, y, w, h = sides[1].get_position().bounds
        bar = figure.add_axes((x + w + 0.12 / WIDTH, y, 0.12 / WIDTH, h))
        add_scale(bar, images[0].tree, limits)
    if style.has_caption():
        figure.suptitle(scene.title, y=1 - 0.12 / total, size=large, **style.literal(scene.title))
    write(caption, under_title)
    write(notes, legend + 1.6 * line)
    texts, looks = zip(*legend_entries(scene) or [("", {"ls": ""})], strict=True)
    figure.legend(
        [Line2D([], [], **look) for look in looks],
        texts,
        loc="upper center",
        bbox_to_anchor=(0.5, 1 - legend / total),
        **{"ncols": len(texts), "frameon": False, "fontsize": small, "handletextpad": 0.2},
        **{"borderaxespad": 0, "borderpad": 0},
    ).set_visible(style.has_legend())
    if below and isinstance(subject, Result):
        ax = box(ticks, trees + 0.1, WIDTH - ticks - 0.2, below - 0.2 - 4 * line)
        plot_coupling(subject, ax, names=scene.names)
        ax.set(title="", xlabel="")  # the title and the caption above say the same
    elif below:
        for side, left in enumerate(lefts):
            _draw_tree(box(left, trees + 0.1, width, below - 0.1 - 2 * line), scene, side)
    return figure


def _wrapped(text: str, size: float) -> list[str]:
    return style.lines_within((WIDTH - 0.3) * 72, text, size) if style.has_caption() else []
