"""Figures that pyplot knows nothing of, and their PNG and SVG files."""

import contextlib
import io
from collections.abc import Iterator
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from .._warnings import silenced
from . import style

PIXELS_PER_INCH = 96
DPI = 1.5 * PIXELS_PER_INCH  # of files, so that they stay sharp on a fine screen
_SETTINGS = {
    "svg.fonttype": "none",
    "svg.hashsalt": "mtkit",
    "svg.image_inline": True,
    "pdf.fonttype": 42,
    "savefig.bbox": "standard",
}


def new_figure(size: tuple[float, float], *, fitted: bool = False) -> Figure:
    """Return a figure that is freed with its last reference, and never shown by itself."""
    layout: Any = ConstrainedLayoutEngine(h_pad=0.1, w_pad=0.1) if fitted else "none"
    figure = Figure(size, dpi=PIXELS_PER_INCH, layout=layout)
    FigureCanvasAgg(figure)
    return figure


def png(figure: Figure) -> tuple[bytes, dict[str, int]]:
    """Return a PNG file, and the width at which to show it."""
    width = round(figure.get_figwidth() * PIXELS_PER_INCH)
    return _saved(figure, "png", {"Software": None}), {"width": width}


def svg(figure: Figure) -> bytes:
    """Return an SVG file whose text is drawn by the browser, with the fonts of the reader."""
    return _saved(figure, "svg", {"Date": None, "Creator": None})


def pdf(figure: Figure) -> bytes:
    """Return a PDF file whose text can be selected and edited."""
    return _saved(figure, "pdf", {"CreationDate": None})


def lacks_glyphs(figure: Figure) -> bool:
    """Return whether some text in a figure has a letter that no installed font has."""
    return not all(style.has_glyphs(text.get_text()) for text in figure.findobj(Text))


@contextlib.contextmanager
def file_settings() -> Iterator[None]:
    """Have matplotlib write text as text, and not warn of letters that the reader's fonts have."""
    # Not rc_context: a widget may redraw in a thread, and must not undo what a cell sets meanwhile.
    settings: Any = mpl.rcParams
    usual = {key: settings[key] for key in _SETTINGS}
    settings.update(_SETTINGS)
    try:
        with silenced("Glyph .* missing|Matplotlib currently does not"):
            yield
    finally:
        settings.update(usual)


def _saved(figure: Figure, kind: str, metadata: dict[str, Any]) -> bytes:
    file = io.BytesIO()
    with file_settings():
        figure.savefig(
            file,
            format=kind,
            dpi=DPI,
            metadata=metadata,
            # The background stays opaque, so that the picture reads in a dark theme too.
            facecolor=style.paper(figure.axes[0]),
            transparent=False,
        )
    return file.getvalue()
