"""Matplotlib's SVG, written for a page that waits for it."""

import base64
import contextlib
import io
import itertools
import struct
import zlib
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from ...plot import render

_POINTS = 72  # in an inch
_FARTHEST = 1e5  # points; a deep zoom puts markers where a browser loses precision
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])


def page_svg(figure: Figure, name: str) -> str:
    """Return the picture of `render.svg` in about half the time. Ids start with the `name`."""
    file, (width, height), dpi = io.StringIO(), figure.get_size_inches(), figure.dpi
    with render.file_settings():
        try:
            figure.dpi = _POINTS
            svg = _Renderer(
                width * _POINTS, height * _POINTS, file, name, render.DPI, metadata=_NO_METADATA
            )
            mixed: Any = MixedModeRenderer(figure, width, height, render.DPI, svg)
            figure.draw(mixed)
            svg.finalize()
        finally:
            figure.dpi = dpi
    return file.getvalue()


def quick_png(pixels: Any) -> bytes:
    """Return RGBA bytes as a PNG file, without the search for filters that Pillow cannot skip."""

    def chunk(content: bytes) -> bytes:
        return (
            struct.pack(">I", len(content) - 4) + content + struct.pack(">I", zlib.crc32(content))
        )

    rows, columns = pixels.shape[:2]
    header = b"IHDR" + struct.pack(">2I5B", columns, rows, 8, 6, 0, 0, 0)
    lines = np.pad(pixels.reshape(rows, -1), ((0, 0), (1, 0)))  # 0 in front stands for no filter
    data = b"IDAT" + zlib.compress(lines.tobytes(), 1)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(data) + chunk(b"IEND")


@lru_cache(4096)
def _text_size(text: str, font: FontProperties) -> tuple[float, float, float]:
    return text_to_path.get_text_width_height_descent(text, font, False)


class _Renderer(RendererSVG):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._serials = itertools.count()

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        """Measure each text once. Matplotlib remembers sizes only for the length of one file."""
        if ismath:
            return super().get_text_width_height_descent(s, prop, ismath)
        return _text_size(s, prop.copy())

    def draw_markers(
        self,
        gc: Any,
        marker_path: Any,
        marker_trans: Any,
        path: Any,
        trans: Any,
        rgbFace: Any = None,
    ) -> None:
        """Write the markers of a line as one element, which a browser can also move at once."""
        places = trans.transform(path.vertices) * (1, -1) + (0, self.height)
        places = places[(np.abs(places) < _FARTHEST).all(axis=1)]  # false for NaN
        if not len(places) or not _is_clipped_by_box(gc):
            super().draw_markers(gc, marker_path, marker_trans, path, trans, rgbFace)
            return
        name, unclipped = f"{self.basename}-marker-{next(self._serials)}", self.new_gc()
        unclipped.copy_properties(gc)
        unclipped.set_clip_rectangle(None)
        self.writer.start("marker", id=name, markerUnits="userSpaceOnUse", overflow="visible")
        self.draw_path(unclipped, marker_path, marker_trans + self._origin, rgbFace)
        self.writer.end("marker")
        # A line needs two points.
        points = np.resize(places, (max(len(places), 2), 2)).round(2).ravel().tolist()
        with self._clipping(gc):
            style = f"fill: none; marker: url(#{name})"
            self.writer.element("polyline", points=" ".join(map(str, points)), style=style)

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        """Compress images lightly. Matplotlib's level is fixed, and takes most of a redraw."""
        if transform is None or not _is_clipped_by_box(gc) or gc.get_alpha() < 1 or not im.size:
            super().draw_image(gc, x, y, im, transform)
            return
        rows, columns = im.shape[:2]
        source = f"data:image/png;base64,{base64.b64encode(quick_png(im)).decode()}"
        downward = Affine2D().translate(x, y).scale(1, -1) + self._origin
        matrix = (Affine2D().scale(1 / columns, 1 / rows) + transform + downward).get_matrix()
        with self._clipping(gc):
            self.writer.element(
                "image",
                attrib={"xlink:href": source, "width": str(columns), "height": str(rows)},
                transform=f"matrix({' '.join(map(str, matrix[:2].T.ravel().tolist()))})",
                style="image-rendering: pixelated",
            )

    @property
    def _origin(self) -> Affine2D:
        """The shift between matplotlib's origin, at the bottom, and that of SVG, at the top."""
        return Affine2D().translate(0, self.height)

    @contextlib.contextmanager
    def _clipping(self, gc: Any) -> Iterator[None]:
        x, y, width, height = gc.get_clip_rectangle().bounds
        box = {"x": x, "y": self.height - y - height, "width": width, "height": height}
        name = f"{self.basename}-clip-{next(self._serials)}"
        self.writer.start("clipPath", id=name)
        self.writer.element("rect", attrib={key: f"{value:f}" for key, value in box.items()})
        self.writer.end("clipPath")
        self.writer.start("g", attrib={"clip-path": f"url(#{name})"})
        yield
        self.writer.end("g")


def _is_clipped_by_box(gc: Any) -> bool:
    return gc.get_clip_rectangle() is not None and gc.get_clip_path()[0] is None
