"""The picture of pairs that a student is putting together, which may not be a coupling yet."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ... import _wording
from ..._arrays import Ints
from ..._text import printable
from ...coupling import Coupling
from ...errors import CouplingError
from ...tree import MergeTree
from .. import captions, style
from ..style import Look
from ..trees.canvas import TreeCanvas
from ..trees.detail import refined
from ..trees.layout import Layout, lay_out, leading_leaves, side_by_side
from .coupling import RING, Legend, cause, draw_roles, omission, pair_canvas
from .scene import Scene, visible

_MAX_LEAVES, _MOST_PAIRS, _MOST_NAMED, _MOST_TAGGED = 60, 200, 14, 12
_SUGGESTED: Look = {"color": style.YELLOW, "lw": 5.0, "solid_capstyle": "butt"}


def editor_layouts(trees: Sequence[MergeTree]) -> tuple[Layout, Layout]:
    """Return two trees as `plot_tree` orders them, so that nothing moves as pairs come and go."""
    first, second = (lay_out(tree, leading_leaves(tree, _MAX_LEAVES)) for tree in trees)
    return side_by_side(first, second, mirror=False)


def draw_attempt(
    ax: Axes,
    attempt: Coupling | Ints,
    layouts: Sequence[Layout],
    faults: Sequence[CouplingError],
    suggested: tuple[int, int] | None,
    names: tuple[str, str],
) -> TreeCanvas:
    """Draw a coupling with its cost, or mere pairs with the rules that they break."""
    scene = Scene(attempt, extend=False) if isinstance(attempt, Coupling) else None
    pairs = attempt.pairs if isinstance(attempt, Coupling) else attempt
    hint = np.array([suggested] if suggested else [], np.int64).reshape(-1, 2)
    wanted = [
        np.concatenate([pairs[:_MOST_PAIRS, side], hint[:, side], pinned]).astype(np.int64)
        for side, pinned in enumerate(scene.pinned if scene else broken_at(faults))
    ]
    layouts = [refined(one, some, one.window) for one, some in zip(layouts, wanted, strict=True)]
    canvas = pair_canvas(ax, layouts)
    if scene is not None:
        entries = draw_roles(canvas, scene)
        title, caption = captions.headline(scene.coupling), cause(scene, names)
    else:
        entries = _draw_faults(canvas, visible(pairs, *layouts), faults)
        title, caption = "No pairs yet", "Click a vertex of each tree to pair them."
    if scene is None and len(pairs):
        *others, last = sorted(f"({fault.rule})" for fault in faults)
        rules = f"{', '.join(others)} and {last}" if others else last
        title, caption = f"Not a coupling: it breaks {rules}", printable(faults[0]) + "."
    if suggested:
        canvas.links(hint, zorder=1.2, **_SUGGESTED)
        canvas.drawn_links.pop()  # it is no pair yet, or else it is listed already
        entries.append(("hint", _SUGGESTED))
    for layout, some in zip(layouts, wanted, strict=True):
        if canvas.name_leaves(layout, _wording.name):
            crowded = layout.n_leaves > _MOST_NAMED
            canvas.name_merges(layout, _wording.name, only=some[:_MOST_NAMED] if crowded else None)
    canvas.finish()
    canvas.name_trees(names)
    style.captioned(ax, title, f"{caption} {omission(layouts)}")
    if entries:
        style.legend(ax, entries)
    return canvas


def broken_at(faults: Sequence[CouplingError]) -> list[list[int]]:
    """Return the first few vertices of each tree that break each rule."""
    return [[v for fault in faults for v in fault.vertices[side][:_MOST_TAGGED]] for side in (0, 1)]


def rules_broken(faults: Sequence[CouplingError], side: int, v: int) -> str:
    """Return the rules that a vertex helps to break, as "(C1) (C3)"."""
    return " ".join(sorted(f"({fault.rule})" for fault in faults if v in fault.vertices[side]))


def _draw_faults(canvas: TreeCanvas, pairs: Ints, faults: Sequence[CouplingError]) -> Legend:
    blamed = np.zeros(len(pairs), bool)
    for fault in faults:
        blamed |= np.isin(pairs[:, 0], fault.vertices[0]) & np.isin(pairs[:, 1], fault.vertices[1])
    for side, layout in enumerate(canvas.layouts):
        canvas.edges(layout, color=style.GREY)
        canvas.dots(layout, slice(None), color=style.GREY, ms=0.7 * canvas.dot)
        canvas.dots(layout, layout.index(pairs[:, side]), color=style.BLUE)
        culprits = np.unique(pairs[blamed, side])
        canvas.dots(layout, layout.index(culprits), ms=canvas.dot + 6, **RING)
        for v in culprits.tolist() if len(culprits) <= _MOST_TAGGED else ():
            x, height = layout.x[layout.index(v)], layout.tree.height[v]
            align, shift = ("left", 8) if x < -0.85 else ("right", -8)
            look = {"ha": align, "va": "center", "color": style.COST, "weight": "bold"}
            canvas.text(x, height, rules_broken(faults, side, v), (shift, 0), **look)
    fine: Look = {"color": style.SKY, "lw": 1.2}
    wrong: Look = {"color": style.COST, "lw": 1.6, "ls": "--"}
    canvas.links(pairs[~blamed], **fine)
    canvas.links(pairs[blamed], **wrong)
    entries = [("pair", fine), ("breaks a rule", wrong | RING | {"ms": 8})]
    return [entry for entry, which in zip(entries, (~blamed, blamed), strict=True) if which.any()]
