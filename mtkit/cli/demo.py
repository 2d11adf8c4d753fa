"""``mtkit demo``: two real terrains, their merge trees, and how those match."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Floats
from ..build import from_array
from ..datasets import terrain
from ..frontend.report import tree_text
from ..plot import words
from ..pruning import most_persistent
from ..solvers.bottleneck import bottleneck
from ..solvers.bounds import bounds
from ..solvers.exact import distance
from ..solvers.result import Result
from ..tree import MergeTree
from .pictures import write_figure

TILES = {"west": np.s_[80:160, 40:160], "east": np.s_[80:160, 160:280]}
_PRINTED_PEAKS, _DRAWN_PEAKS = 6, 10
_CELL_METRES = (74, 93)  # three arc seconds of longitude and of latitude, in Tennessee


def peak_tree(elevation: Floats, initial: str) -> MergeTree:
    """Return the merge tree of a terrain's peaks, which are numbered by their prominence."""
    tree = from_array(elevation, superlevel=True)
    ranks = np.argsort(most_persistent(tree, tree.n_leaves)) + 1
    return MergeTree(
        tree.parent,
        tree.height,
        [f"{initial}{rank}" for rank in ranks],
        source=tree.source,
        superlevel=True,
        shape=tree.shape,
        unit="elevation (m)",
    )


def demo(picture: Path, say: Callable[[str], None]) -> None:
    """Print the comparison, and draw it."""
    whole = terrain()
    tiles = {name: whole[window] for name, window in TILES.items()}
    trees = [peak_tree(tile, name[0].upper()) for name, tile in tiles.items()]
    say("Two neighbouring tiles of terrain in Tennessee, from Matplotlib's sample data.")
    say("In their merge trees, a leaf is a peak and a merge is the pass between two hills.")
    for name, tree in zip(tiles, trees, strict=True):
        say(f"\n{name}: {tree_text(tree, _PRINTED_PEAKS)}")

    west, east = trees
    exact, paper = distance(west, east), bounds(west, east)
    say(f"\ninterleaving distance  {words.verdict(exact.lower, exact.upper)}")
    say(f"the paper's bounds     {paper.lower:.6g} to {paper.upper:.6g}")
    say(f"bottleneck distance    {bottleneck(west, east):.6g} (blind to which hill joins which)")
    write_figure(_figure(tiles, exact), picture)
    say(f"\nThe terrains and their coupling are drawn in {words.printable(picture)}")


def _figure(tiles: dict[str, Floats], result: Result) -> Any:
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LightSource, ListedColormap, Normalize

    from ..plot import style
    from ..plot.coupling import plot_coupling
    from ..plot.render import new_figure
    from ..plot.scene import Scene

    figure = new_figure((10.5, 9.0), fitted=True)
    above, below = np.ravel(np.asarray(figure.subfigures(2, 1, height_ratios=(4, 5))))
    maps = above.subplots(1, 2)
    land = ListedColormap(colormaps["terrain"](np.linspace(0.3, 0.95, 256)))
    heights = np.stack(list(tiles.values()))
    scale = Normalize(heights.min(), heights.max())
    dx, dy = _CELL_METRES
    scene = Scene(result)
    layouts = scene.layouts(_DRAWN_PEAKS)
    for side, (ax, (name, tile)) in enumerate(zip(maps, tiles.items(), strict=True)):
        shaded = LightSource().shade(tile, land, scale, blend_mode="soft", dx=dx, dy=dy)
        ax.imshow(shaded, aspect=dy / dx, interpolation="bilinear")
        ax.set(title=name, xticks=[], yticks=[])
        tree, partner = layouts[side].tree, scene.coupling.sides[side].partner
        for peak in layouts[side].vertices[: layouts[side].n_leaves].tolist():
            colour = style.BLUE if partner[peak] >= 0 else "dimgrey"
            _mark(ax, tree, peak, style.VERMILION if (side, peak) in scene.culprits else colour)
    above.colorbar(ScalarMappable(scale, land), ax=maps, label="elevation (m)", shrink=0.85)
    plot_coupling(result, below.subplots(), names=list(tiles), max_leaves=_DRAWN_PEAKS)
    return figure


def _mark(ax: Any, tree: MergeTree, peak: int, colour: str) -> None:
    """Put a dot on a peak, and its name on the side that faces the middle of the map."""
    rows, columns = tree.shape or ()
    y, x = divmod(int(tree.source[peak]), columns)
    right, down = x < 0.85 * columns, y < 0.1 * rows
    ax.plot(x, y, "o", color=colour, mec="white", ms=7, clip_on=False, scalex=False, scaley=False)
    ax.annotate(
        tree.name(peak),
        (x, y),
        (6 if right else -6, -3 if down else 3),
        textcoords="offset points",
        ha="left" if right else "right",
        va="top" if down else "bottom",
        size=8,
        color="black",
        bbox={"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.8},
    )
