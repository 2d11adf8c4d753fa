"""``mtkit demo``: a photograph against its JPEG, where the bottleneck distance is far too low."""

import textwrap
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .._text import printable
from ..build import from_array
from ..datasets import portrait
from ..plot import captions
from ..solvers.bottleneck import bottleneck
from ..solvers.exact import distance
from .pictures import write_comparison

QUALITY = 50
NAMES = ("the photograph", "the JPEG")
_WIDTH = 79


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
    write_comparison(result, NAMES, picture)
    say(f"\nThe two pictures and their trees are drawn in {printable(picture)}")
