"""Matplotlib's SVG, written for a page that waits for it."""

import base64
import io
from functools import lru_cache
from typing import Any

from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D
from PIL import Image

from ..plot import render

_POINTS = 72  # in an inch
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])


def page_svg(figure: Figure) -> str:
    """Return what `render.svg` would, with larger images, in about half the time."""
    file, (width, height), dpi = io.StringIO(), figure.get_size_inches(), figure.dpi
    with render.file_settings():
        try:
            figure.dpi = _POINTS
            svg = _Renderer(
                width * _POINTS, height * _POINTS, file, None, render.DPI, metadata=_NO_METADATA
            )
            mixed: Any = MixedModeRenderer(figure, width, height, render.DPI, svg)
            figure.draw(mixed)
            svg.finalize()
        finally:
            figure.dpi = dpi
    return file.getvalue()


@lru_cache(4096)
def _text_size(text: str, font: FontProperties) -> tuple[float, float, float]:
    return text_to_path.get_text_width_height_descent(text, font, False)


class _Renderer(RendererSVG):
    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        """Measure each text once. Matplotlib remembers sizes only for the length of one file."""
        if ismath:
            return super().get_text_width_height_descent(s, prop, ismath)
        return _text_size(s, prop.copy())

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        """Compress images lightly. Matplotlib's level is fixed, and takes most of a redraw."""
        clip, (rows, columns) = gc.get_clip_rectangle(), im.shape[:2]
        is_plain = clip is not None and gc.get_clip_path()[0] is None and gc.get_alpha() == 1
        if transform is None or not is_plain or not im.size:
            super().draw_image(gc, x, y, im, transform)
            return
        png, image = io.BytesIO(), Image.fromarray(im)
        (image.convert("RGB") if im[..., 3].min() == 255 else image).save(
            png, "png", compress_level=1
        )
        downward = Affine2D().translate(x, y).scale(1, -1).translate(0, self.height)
        matrix = Affine2D().scale(1 / columns, 1 / rows) + transform + downward
        entries = " ".join(f"{value:.9g}" for value in matrix.get_matrix()[:2].T.flat)
        box = {"x": clip.x0, "y": self.height - clip.y1, "width": clip.width, "height": clip.height}
        name = "clip-" + "-".join(f"{value:.0f}" for value in box.values())
        self.writer.start("clipPath", id=name)
        self.writer.element("rect", attrib={key: f"{value:f}" for key, value in box.items()})
        self.writer.end("clipPath")
        self.writer.start("g", attrib={"clip-path": f"url(#{name})"})
        self.writer.element(
            "image",
            attrib={
                "xlink:href": f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
            },
            width=str(columns),
            height=str(rows),
            transform=f"matrix({entries})",
            style="image-rendering: pixelated",
        )
        self.writer.end("g")
