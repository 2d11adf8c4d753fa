"""``mtkit demo``: a photograph against its JPEG, where the bottleneck distance is far too low."""

import textwrap
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from scipy import ndimage

from .._arrays import Floats
from .._text import printable
from ..build import from_array
from ..datasets import portrait
from ..differences import changes
from ..plot import captions, style
from ..plot.render import new_figure
from ..solvers.bottleneck import bottleneck
from ..solvers.exact import distance
from ..solvers.result import Result
from .pictures import write_figure

QUALITY = 50
NAMES = ("the photograph", "the JPEG")
_WIDTH = 79
_REACH = 7  # pixels around the spot that is enlarged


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
    say(f"\nA spot that the JPEG lost is drawn in {printable(picture)}")


def _figure(images: tuple[Floats, Floats], result: Result) -> Figure:
    """Return the photograph, and a valley that is gone, enlarged in both images."""
    tree, table = result.first, changes((result.first, result.second), None).to_frame()
    gone = table[table["change"] == "gone"]
    leaves = gone["leaf_1"].to_numpy(np.int64)
    leaf = leaves[gone["amount"] == tree.persistence[leaves]][0]  # the largest that is one branch
    depth, (row, column) = tree.persistence[leaf], np.asarray(tree.position)[leaf]
    rim = tree.height[leaf] + depth

    figure = new_figure((9.6, 4.3), fitted=True)
    whole, *close = figure.subplots(1, 3, width_ratios=[images[0].shape[1] / len(images[0]), 1, 1])
    for ax, image in zip((whole, *close), (images[0], *images), strict=True):
        ax.imshow(image, cmap="gray", vmin=0, vmax=255)
        ax.set(xticks=[], yticks=[])
    for ax, image, name in zip(close, images, NAMES, strict=True):
        spots = ndimage.label(image < rim)[0]
        spot = np.ma.masked_equal((spots == spots[row, column]) & (spots > 0), False)
        ax.imshow(spot, cmap=ListedColormap([style.COST]), alpha=0.55)
        ax.set(xlim=(column - _REACH, column + _REACH), ylim=(row + _REACH, row - _REACH))
        ax.set_title(f"In {name}")
    whole.plot(column, row, "s", ms=13, mfc="none", mec=style.COST, mew=2)
    whole.set_title("Where")
    close[0].set_xlabel(f"a spot of its own, {depth:g} grey levels deep")
    close[1].set_xlabel("no longer a spot of its own")
    figure.suptitle(f"One of {len(gone):,} dark spots that JPEG compression lost", size="x-large")
    figure.supxlabel(
        f"Red: what is darker than {rim:g} and joined to the spot. The merge trees of the images "
        f"are at distance {captions.verdict(result.lower, result.upper)}.",
        size="medium",
    )
    return figure
