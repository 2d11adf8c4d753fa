"""Record the animation of the README in JupyterLab: `python -m docs.animation`."""

import io
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from tests.browser import pointer
from tests.browser.lab import find_browser, open_lab

CELL = """\
import mtkit as mt, numpy as np
land = mt.datasets.terrain()[150:280, 90:300]
rough = land + np.random.default_rng(0).normal(0, 4, land.shape).round()
T, G = (mt.from_array(one, superlevel=True) for one in (land, rough))
mt.CouplingWidget(T, G, names=("terrain", "noisy survey"))"""
ARROW = np.array([(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)])
COLOURS = 128


class Recorder:
    """Takes frames of a widget, with the pointer drawn in, which a screenshot leaves out."""

    def __init__(self, view: Any) -> None:
        self.view, self.at = view, np.zeros(2)
        self.frames: list[Image.Image] = []
        self.milliseconds: list[int] = []

    def take(self, milliseconds: int) -> None:
        """Add a frame."""
        box = self.view.bounding_box()
        frame = Image.open(io.BytesIO(self.view.page.screenshot(clip=box))).convert("RGB")
        corners = ARROW + self.at - (box["x"], box["y"])
        ImageDraw.Draw(frame).polygon(corners.ravel().tolist(), "black", "white")
        self.frames.append(frame)
        self.milliseconds.append(milliseconds)

    def visit(self, panel: int, across: float, down: float, milliseconds: int = 900) -> None:
        """Move to a place on a panel, and rest there."""
        self.at = np.array(pointer.move_to(self.view, panel, across, down))
        self.take(milliseconds)

    def save(self, path: Path) -> None:
        """Write a GIF. One palette for all frames lets each hold only what has changed."""
        palette = Image.fromarray(np.vstack(self.frames)).quantize(
            COLOURS, Image.Quantize.FASTOCTREE
        )
        first, *rest = (
            one.quantize(palette=palette, dither=Image.Dither.NONE) for one in self.frames
        )
        first.save(path, save_all=True, append_images=rest, duration=self.milliseconds, loop=0)


def main() -> None:
    """Hover over the data, click a peak, and zoom into its tree."""
    with tempfile.TemporaryDirectory() as folder, open_lab(Path(folder), find_browser()) as lab:
        lab.page.set_viewport_size({"width": 1500, "height": 1400})
        output, mouse = lab.run(CELL), lab.page.mouse
        lab.picture(output)
        lab.page.wait_for_timeout(1000)
        recorder = Recorder(output.locator(".mtkit .mtkit-view"))
        recorder.take(1200)
        for across, down in ((0.9, 0.95), (0.4, 0.2), (0.27, 0.92), (0.385, 0.385)):
            recorder.visit(1, across, down)
        mouse.click(*recorder.at)
        lab.page.wait_for_timeout(1500)
        recorder.take(1400)
        box = output.locator("[data-side='0'][data-selected]").first.bounding_box()
        recorder.at = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
        mouse.move(*recorder.at)
        recorder.take(900)
        for milliseconds in (600, 600, 2000):
            mouse.wheel(0, -250)
            lab.until("True")
            lab.page.wait_for_timeout(2500)
            recorder.take(milliseconds)
        recorder.save(Path(__file__).parent / "images" / "coupling-widget.gif")


if __name__ == "__main__":
    main()
