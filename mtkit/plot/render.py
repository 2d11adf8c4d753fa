"""Figures that pyplot knows nothing of, and their PNG and SVG files."""

import io
import warnings
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from . import style

PIXELS_PER_INCH = 96
_SHARPNESS = 1.5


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


def lacks_glyphs(figure: Figure) -> bool:
    """Return whether some text in a figure has a letter that no installed font has."""
    return not all(style.has_glyphs(text.get_text()) for text in figure.findobj(Text))


def _saved(figure: Figure, kind: str, metadata: dict[str, Any]) -> bytes:
    file = io.BytesIO()
    settings: Any = {
        "svg.fonttype": "none",
        "svg.hashsalt": "mtkit",
        "svg.image_inline": True,
        "savefig.bbox": "standard",
        # The background stays opaque, so that the picture reads in a dark theme too.
        "savefig.transparent": False,
        "savefig.facecolor": style.paper(figure.axes[0]),
    }
    with mpl.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(file, format=kind, dpi=_SHARPNESS * PIXELS_PER_INCH, metadata=metadata)
    return file.getvalue()
