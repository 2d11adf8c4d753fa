"""The picture of one input: its values, some regions in colour, and marks on its features."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba_array
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..._arrays import Bools, Floats, Ints
from .. import style
from ..projection import Limits, Projection, Scale, tick_text
from ..style import Look
from ..trees.layout import polyline

# None is the crimson of the reason, the yellow of a selection, or grey.
COLOURS = (
    *(style.BLUE, style.ORANGE, "#009E73", "#8E5BD0", "#A65628", "#9ACD32"),
    *("#F4A6D0", "#20D6C7", "#2F3A9E", style.SKY, "#7A7A00", "#FF6E40"),
)
# Not a colour: the region is hatched, and its points are crosses.
UNMATCHED = "unmatched"
CROSS: Look = {"ls": "", "marker": "X", "ms": 7, "mfc": style.BLACK, "mec": style.WHITE, "mew": 0.7}
DOT: Look = {"ls": "", "marker": "o", "ms": 6, "mec": style.WHITE, "mew": 0.9}
RING: Look = {"ls": "", "marker": "o", "ms": 15, "mfc": "none", "mec": style.COST, "mew": 2.0}

# What sets the cost of a match.
CULPRIT: Look = RING | {"marker": "D", "ms": 15, "mew": 1.6}
_GREYS = LinearSegmentedColormap.from_list("mtkit", ["#383838", "#ECECEC"])
_COMPACT_MARKS = 0.75  # their size in a narrow figure
_FINE_PIXELS, _MOST_VECTORS = 480, 1500
_INSIDE, _STRIPE, _RIM = range(3)  # the parts of a region in an image
_OFFSETS = [
    (r * np.cos(a), r * np.sin(a))
    for r in (1, 1.9, 2.8, 3.7, 4.6)
    for a in np.radians([45, 135, -45, -135, 90, 0, 180, -90])
]


def value_range(*projections: Projection) -> Limits:
    """Return the least and the greatest value that some projections show."""
    values = np.concatenate([one.values[one.items >= 0] for one in projections])
    return (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)


def colour_scale(limits: Limits, cmap: Any = None) -> ScalarMappable:
    """Return the scale of the images, for a colour bar."""
    return ScalarMappable(Normalize(*limits), _GREYS if cmap is None else cmap)


def draw_data(
    ax: Axes,
    projection: Projection,
    colour: Ints | None = None,
    colours: Sequence[str] = COLOURS,
    *,
    limits: Limits | None = None,
    levels: Any = None,
    opacity: float = 0.5,
    cmap: Any = None,
) -> None:
    """Draw some data, with the limits, ticks and labels of its axes.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    projection : Projection
        The data.
    colour : ndarray, optional
        For each of ``projection.items``, an index in `colours`, or -1 to leave it grey.
    colours : sequence
        Matplotlib's colours, or `UNMATCHED`.
    limits : pair of float, optional
        The values that are darkest and lightest, or that a signal's axis must hold.
    levels : float or ndarray, optional
        The value to which a signal's valleys are filled: one for all, or one for each item.
    opacity : float, default 0.5
        How much of the image under a region its colour hides.
    cmap : Colormap, optional
        The colours of an image, instead of greys.
    """
    colour = np.full(projection.items.shape, -1) if colour is None else colour
    x, y = projection.x, projection.y
    if projection.kind == "image":
        scale = colour_scale(limits or value_range(projection), cmap)
        _draw_image(ax, projection, colour, colours, scale, opacity)
    elif projection.kind == "points":
        _draw_points(ax, projection, colour, colours)
    else:
        _draw_signal(ax, projection, colour, colours, levels)
        if limits is not None and limits[0] < limits[1]:
            margin = 0.1 * (limits[1] - limits[0])
            y = y._replace(limits=(limits[0] - margin, limits[1] + margin))
    ax.set(xlim=x.limits, ylim=y.limits, aspect="equal" if projection.equal else "auto")
    _label_axis(ax.xaxis, x)
    _label_axis(ax.yaxis, y)


def _label_axis(axis: Any, scale: Scale) -> None:
    axis.set_label_text(scale.label, size=style.small(), **style.literal(scale.label))
    axis.set_tick_params(labelsize=style.small())
    if scale.ticks == "none":
        axis.set_ticks([])
    elif scale.ticks == "dates":
        axis.set_major_locator(locator := dates.AutoDateLocator(minticks=2, maxticks=6))
        axis.set_major_formatter(dates.ConciseDateFormatter(locator))
    else:
        whole = scale.ticks == "indices"
        count = 3 if scale.names is not None and scale.names.dtype.kind in "UMm" else 6
        axis.set_major_locator(
            MaxNLocator(count, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1)
        )
    if (names := scale.names) is not None:

        def name(at: float, _: Any) -> str:
            text = tick_text(names[round(at)]) if 0 <= round(at) < len(names) else ""
            return text[:20].replace("$", r"\$")

        axis.set_major_formatter(FuncFormatter(name))


def _draw_image(
    ax: Axes,
    projection: Projection,
    colour: Ints,
    colours: Sequence[str],
    scale: ScalarMappable,
    opacity: float,
) -> None:
    low, high = scale.get_clim()
    shade = (projection.values - low) / ((high - low) or 1.0) * _GREYS.N
    shade = np.fmin(np.fmax(shade, 0), _GREYS.N - 1).astype(np.int32)
    is_void, light, colour = projection.items < 0, projection.light, colour.astype(np.int32)
    # Outlines and hatching need pixels that are finer than those of a small image.
    for axis, length in enumerate(projection.items.shape):
        times = _FINE_PIXELS // (max(projection.items.shape) if projection.equal else length)
        if times > 1:
            shade, colour = shade.repeat(times, axis), colour.repeat(times, axis)
            is_void = is_void.repeat(times, axis)
            light = None if light is None else light.repeat(times, axis)
    part = np.full(colour.shape, _INSIDE, np.int32)
    if UNMATCHED in colours:
        diagonal = np.add.outer(*(np.arange(n, dtype=np.int32) for n in colour.shape))
        part[(diagonal * 200 // max(colour.shape)) & 3 == 0] = _STRIPE
    around = np.pad(colour, 1, "edge")
    for beside in (around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]):
        part[beside != colour] = _RIM
    area = np.bincount(colour.ravel() + 1, minlength=len(colours) + 1)[1:] / colour.size
    palette = _palette(colours, area, opacity, scale.get_cmap()).reshape(-1, 4)
    pixels = palette.take(((colour + 1) * 3 + part) * _GREYS.N + shade, axis=0)
    pixels[is_void] = 0
    if light is not None:
        pixels[..., :3] = pixels[..., :3] * (0.7 + 0.3 * light[..., None])
    image = AxesImage(ax, interpolation="none", origin="upper", extent=projection.extent)
    image.set_data(pixels)
    ax.add_image(image)
    image.set_clip_path(ax.patch)


def _palette(colours: Sequence[str], area: Floats, opacity: float, cmap: Any) -> Any:
    """Return RGBA bytes by region (after one entry for none), part of the region, and grey."""
    paint = np.zeros((len(colours) + 1, 3, 1, 4))
    paint[1:] = to_rgba_array([style.BLACK if c == UNMATCHED else c for c in colours])[
        :, None, None
    ]
    share = np.zeros((len(colours) + 1, 3))
    # A region that covers much of an image would hide it, so it is only tinted.
    share[1:] = np.interp(area, [0.05, 0.3], [opacity, opacity**2])[:, None]
    share[1:, _RIM] = 1.0
    hatched = np.array([False, *(one == UNMATCHED for one in colours)])
    share[hatched], share[hatched, _INSIDE], paint[hatched, _INSIDE] = 0.9, 0.6, 1.0
    greys, share = cmap(np.linspace(0, 1, _GREYS.N)), share[..., None, None]
    return np.rint(255 * (greys * (1 - share) + paint * share)).astype(np.uint8)


def _draw_points(ax: Axes, projection: Projection, colour: Ints, colours: Sequence[str]) -> None:
    xy = projection.place(projection.items)
    size = float(np.clip(70 / np.sqrt(len(xy)), 1.2, 6.5))
    many: Look = {"rasterized": len(xy) > _MOST_VECTORS}
    if projection.links is not None:
        start, end = (projection.place(ends) for ends in projection.links.T)
        x, y = (polyline(start[:, k], end[:, k]) for k in (0, 1))
        ax.add_line(Line2D(x, y, color=style.GREY, lw=0.7, zorder=1, **many))
    indices, counts = np.unique(colour, return_counts=True)
    for index in indices[np.lexsort((-counts, indices >= 0))].tolist():
        look: Look = {"marker": "o", "mew": 0, "color": style.GREY if index < 0 else colours[index]}
        if look["color"] == UNMATCHED:
            look = {"marker": "x", "mew": min(size / 4, 1.0), "color": style.ink()}
        x, y = xy[colour == index].T
        ax.add_line(Line2D(x, y, ls="", ms=size, zorder=2, **look, **many))


def _draw_signal(
    ax: Axes, projection: Projection, colour: Ints, colours: Sequence[str], levels: Any
) -> None:
    x, y = projection.place(projection.items).T
    width = 1.1 if len(x) < 1500 else 0.6
    dots: Look = {"marker": "o", "ms": 3, "mew": 0} if len(x) <= 40 else {}
    ax.add_line(Line2D(x, y, color=style.GREY, lw=width, zorder=1, **dots))
    sign = -1.0 if projection.tree.superlevel else 1.0
    heights = sign * y
    tops = np.broadcast_to(heights if levels is None else sign * np.asarray(levels), y.shape)
    for index in np.unique(colour[colour >= 0]).tolist():
        corners, codes = _pools(x, heights, np.flatnonzero(colour == index), tops)
        look: Look = {"fc": (colours[index], 0.45), "ec": colours[index]}
        if colours[index] == UNMATCHED:
            look = {"fc": "none", "ec": style.ink(), "hatch": "/////"}
        ax.add_artist(PathPatch(Path(corners * (1, sign), codes), lw=width, zorder=2, **look))


def _pools(x: Floats, heights: Floats, wet: Ints, levels: Floats) -> tuple[Floats, Any]:
    """Return the corners and codes of a path around each run of samples, up to its level."""
    breaks = np.flatnonzero((np.diff(wet) > 1) | (levels[wet[1:]] != levels[wet[:-1]])) + 1
    starts, stops = np.append(0, breaks), np.append(breaks, len(wet))
    # Each run takes three more corners: its two shores, and one that closes it.
    shift = 3 * np.arange(len(starts))
    corners = np.zeros((len(wet) + 3 * len(starts), 2))
    bed = np.arange(len(wet)) + np.repeat(shift, stops - starts) + 1
    corners[bed] = np.column_stack([x[wet], heights[wet]])
    # A run that no merge ends is filled as high as it reaches itself.
    level = levels[wet[starts]]
    level = np.where(level == np.inf, np.maximum.reduceat(heights[wet], starts), level)
    for inside, way, at in (
        (wet[starts], -1, starts + shift),
        (wet[stops - 1], 1, stops + shift + 1),
    ):
        outside = np.clip(inside + way, 0, len(x) - 1)
        rises = heights[outside] - heights[inside]
        crosses = (heights[outside] >= level) & (rises > 0)
        share = np.divide(level - heights[inside], rises, out=np.zeros(len(at)), where=crosses)
        corners[at] = np.column_stack([x[inside] + share * (x[outside] - x[inside]), level])
    codes = np.full(len(corners), Path.LINETO)
    codes[starts + shift], codes[stops + shift + 2] = Path.MOVETO, Path.CLOSEPOLY
    return corners, codes


def mark(ax: Axes, xy: Floats, **look: Any) -> None:
    """Put a marker at each of some places that is in view. It may reach over the frame."""
    if len(xy) and len(xy := xy[in_view(ax, xy)]):
        defaults: Look = {"zorder": 5, "clip_on": False, "in_layout": False}
        if style.is_compact():
            look |= {key: _COMPACT_MARKS * look[key] for key in ("ms", "mew") if key in look}
        ax.add_artist(Line2D(*xy.T, **defaults | look))


def ring(ax: Axes, xy: Floats) -> None:
    """Ring the features of a reason, so that the rings show on any background."""
    scale = 1.0 if len(xy) <= 12 else 0.55
    look = RING | {"ms": scale * RING["ms"], "mew": scale * RING["mew"]}
    mark(ax, xy, **look | {"mec": style.WHITE, "mew": 1.8 * look["mew"], "zorder": 6})
    mark(ax, xy, **look | {"zorder": 6.1})


def outline(ax: Axes, xy: Floats) -> None:
    """Draw the ring of a reason around a whole cluster."""
    corners = hull(ax, xy, RING["ms"] / 2)
    ax.add_artist(Polygon(corners, fill=False, ec=style.COST, lw=1.5, zorder=4))


def hull(ax: Axes, xy: Floats, clearance: float) -> Floats:
    """Return the corners of a rounded line around some places, so many points clear of them."""
    from scipy.spatial import ConvexHull

    limits, frame = np.array([ax.get_xlim(), ax.get_ylim()]), _frame(ax)
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    ways, places = np.column_stack([np.cos(angles), np.sin(angles)]), _shares(ax, xy) * frame
    outermost = places[(places @ ways.T).argmax(axis=0)]
    padded = (outermost[:, None] + clearance * ways).reshape(-1, 2)
    corners = padded[ConvexHull(padded).vertices] / frame
    return limits[:, 0] + corners * (limits[:, 1] - limits[:, 0])


def in_view(ax: Axes, xy: Floats) -> Bools:
    """Return which of some places lie within the limits of the axes."""
    shares = _shares(ax, xy)
    return np.asarray(((shares >= 0) & (shares <= 1)).all(axis=1))


def size_on_paper(ax: Axes, xy: Floats) -> float:
    """Return the longer side of the box around some places, in points."""
    return float(np.ptp(_shares(ax, xy) * _frame(ax), axis=0).max())


def _frame(ax: Axes) -> Floats:
    """Return the width and the height of the axes in points, once they have their aspect."""
    ax.apply_aspect()
    return np.asarray(ax.bbox.size) * 72 / ax.figure.dpi


def _shares(ax: Axes, xy: Floats) -> Floats:
    limits = np.array([ax.get_xlim(), ax.get_ylim()])
    return (xy - limits[:, 0]) / (limits[:, 1] - limits[:, 0])


def write_tags(
    ax: Axes, xy: Floats, texts: Sequence[str], colours: Sequence[str], avoid: Floats | None = None
) -> None:
    """Write a short text by each of some places, clear of the others and inside the frame."""
    frame = _frame(ax)
    size, places = 0.95 * style.small(), _shares(ax, xy) * frame
    rings = np.empty((0, 2)) if avoid is None else _shares(ax, avoid) * frame
    # What a text must keep clear of: rows of a centre and of half a width and a height.
    taken = np.vstack(
        [np.c_[at, np.full((len(at), 2), half)] for at, half in ((places, 3), (rings, 8))]
    )
    look: Look = {"ha": "center", "va": "center", "size": size, "color": style.BLACK, "zorder": 7}
    for k in np.flatnonzero(in_view(ax, xy)).tolist():
        half = np.array([0.33 * len(texts[k]) + 0.25, 0.7]) * size
        offsets = np.array(_OFFSETS) * (half + 7)
        centres = places[k] + offsets
        overlap = (taken[:, 2:] + half - np.abs(centres[:, None] - taken[:, :2])).clip(0)
        outside = ((half - centres).clip(0) + (centres + half - frame).clip(0)).sum(axis=1)
        best = int(np.argmin(np.nansum(overlap.prod(axis=2), axis=1) + 20 * outside))
        taken = np.vstack([taken, [*centres[best], *half]])
        box = {"boxstyle": "round,pad=0.18", "fc": style.WHITE, "ec": colours[k], "lw": 1.2}
        # The tag hides the start of its line. Cutting that off would take longer than all the rest.
        leader: Look = {"arrowstyle": "-", "patchA": None, "shrinkA": 0, "shrinkB": 0}
        ax.annotate(
            texts[k],
            tuple(xy[k]),
            tuple(offsets[best]),
            textcoords="offset points",
            arrowprops=leader | {"color": style.BLACK, "lw": 0.5} if best >= 8 else None,
            bbox=box,
            **look,
            **style.literal(texts[k]),
        ).set_in_layout(False)
