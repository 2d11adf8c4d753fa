"""A widget's figure: axes that are placed by hand and reused.

New ticks and a layout engine cost more than the plot itself.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation

# Left, bottom, right and top, in inches from the figure's bottom left.
Box = tuple[float, float, float, float]


def narrowed(boxes: Sequence[Box], full: float, width: float) -> list[Box]:
    """Return boxes for a figure narrower than `full`. The gaps, being for text, do not shrink."""
    edges = np.unique([0, full, *(x for box in boxes for x in box[::2])])
    middles, lengths = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    covered = np.any([(box[0] < middles) & (middles < box[2]) for box in boxes], axis=0)
    lengths[covered] *= max(1 - (full - width) / lengths[covered].sum(), 0.2)
    moved = np.append(0, np.cumsum(lengths)) * width / lengths.sum()
    return [
        (float(np.interp(x0, edges, moved)), y0, float(np.interp(x1, edges, moved)), y1)
        for x0, y0, x1, y1 in boxes
    ]


def place(
    figure: Figure, axes: Sequence[Axes], size: tuple[float, float], boxes: Sequence[Box | None]
) -> None:
    """Size a figure and move its axes. Those with no box are hidden."""
    width, height = size
    figure.set_size_inches(size, forward=False)
    for ax, box in zip(axes, boxes, strict=True):
        ax.set_visible(box is not None)
        x0, y0, x1, y1 = box or (-2, -2, -1, -1)
        ax.set_position((x0 / width, y0 / height, (x1 - x0) / width, (y1 - y0) / height))


def empty(ax: Axes) -> None:
    """Remove what was drawn, but keep the ticks, which `Axes.clear` would make anew."""
    for artist in (*ax.lines, *ax.texts, *ax.images, *ax.patches, *ax.collections, ax.legend_):
        if artist is not None:
            artist.remove()
    ax.xaxis.label.set_text("")


def tag_notes(axes: Sequence[Axes]) -> None:
    """Give an id to each text that is tied to the data, so that the browser moves it in a zoom."""
    notes = [
        text
        for ax in axes
        for text in ax.texts
        if (
            text.xycoords == "data"
            if isinstance(text, Annotation)
            else text.get_transform() is ax.transData
        )
    ]
    for index, note in enumerate(notes):
        note.set_gid(f"note_{index}")


def description(axes: Sequence[Axes]) -> str:
    """Return the titles and the captions of some axes, for a reader who cannot see them."""
    texts = []
    for ax in filter(Axes.get_visible, axes):
        is_captioned = ax.xaxis.get_label_position() == "top"
        texts += [ax.get_title(), ax.get_xlabel() * is_captioned]
    return " ".join(" ".join(text.split()).rstrip(".") + "." for text in texts if text.strip())
