"""``mtkit demo``: a photograph against its JPEG, where the bottleneck distance is far too low."""

import textwrap
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .._arrays import Floats
from .._text import printable
from .._wording import counted
from ..build import from_array
from ..datasets import portrait
from ..plot import captions, style
from ..plot.render import new_figure
from ..solvers.bottleneck import bottleneck
from ..solvers.exact import distance
from ..solvers.result import Result
from .pictures import write_figure

QUALITY = 50
NAMES = ("the photograph", "the JPEG")
_WIDTH = 79
_PATCH = 24  # pixels, which are three of JPEG's blocks


def demo(picture: Path, say: Callable[[str], None]) -> None:
    """Print the comparison, and draw it."""
    images = portrait(), portrait(QUALITY)
    first, second = (from_array(image).renamed(None, "grey level") for image in images)
    introduction = (
        f"How much does JPEG at quality {QUALITY} change a photograph from Matplotlib's sample "
        "data? A merge tree records how the dark spots, or valleys, of a picture join as a "
        f"threshold rises. The photograph has {first.n_leaves:,} of them, and its JPEG "
        f"{second.n_leaves:,}. In grey levels:"
    )
    say(textwrap.fill(introduction, _WIDTH) + "\n")

    result = distance(first, second, time_limit=60)  # a first run has no machine code
    rows = [
        ("bottleneck distance", f"{bottleneck(first, second):g}", "compares only their depths"),
        (
            "interleaving distance",
            captions.verdict(result.lower, result.upper),
            "also which joins which",
        ),
        ("largest change of a pixel", f"{np.abs(images[0] - images[1]).max():g}", "an upper bound"),
    ]
    for name, value, remark in rows:
        say(f"  {name:27}{value:13} {remark}")
    say("\n" + textwrap.fill(f"Why: {result.reason.sentence(NAMES)}", _WIDTH))
    write_figure(_figure(images, result), picture)
    say(f"\nThe patch where the JPEG lost most is drawn in {printable(picture)}")


def _figure(images: tuple[Floats, Floats], result: Result) -> Figure:
    """Return the photograph, and the patch that loses the most valleys, enlarged in both images."""
    trees = result.first, result.second
    spots = [np.asarray(tree.position)[: tree.n_leaves] for tree in trees]
    edges = [np.arange(0, length + 1, _PATCH) - 0.5 for length in images[0].shape]
    counts = [np.histogramdd(one, edges)[0].astype(int) for one in spots]
    patch = np.unravel_index(np.argmax(counts[0] - counts[1]), counts[0].shape)
    top, left = (int(k) * _PATCH for k in patch)
    shown = images[0][top : top + _PATCH, left : left + _PATCH]

    figure = new_figure((9.6, 4.3), fitted=True)
    whole, *close = figure.subplots(1, 3, width_ratios=[images[0].shape[1] / len(images[0]), 1, 1])
    whole.imshow(images[0], cmap="gray", vmin=0, vmax=255)
    whole.add_patch(Rectangle((left, top), _PATCH, _PATCH, fill=False, ec=style.COST, lw=2))
    whole.set(title="Where", xticks=[], yticks=[])
    for ax, image, at, count, name in zip(close, images, spots, counts, NAMES, strict=True):
        ax.imshow(image, cmap="gray", vmin=shown.min(), vmax=shown.max())
        ax.plot(*at.T[::-1], "o", ms=5, mfc=style.COST, mec=style.WHITE, mew=0.6)
        ax.set(xlim=edges[1][patch[1] + np.r_[0, 1]], ylim=edges[0][patch[0] + np.r_[1, 0]])
        ax.set(title=f"In {name}: {counted(count[patch], 'dark spot')}", xticks=[], yticks=[])
    figure.suptitle("JPEG compression wipes out a photograph's fine grain", size="x-large")
    figure.supxlabel(
        "Each dot is a leaf of the image's merge tree. The contrast is raised. The trees are at "
        f"distance {captions.verdict(result.lower, result.upper)}.",
        size="medium",
    )
    return figure
