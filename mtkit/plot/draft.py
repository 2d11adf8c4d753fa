"""The picture of pairs that a student is putting together, which may not be a coupling yet."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._arrays import Ints
from ..coupling import Coupling
from ..errors import CouplingError
from ..tree import MergeTree
from . import style, words
from .coupling import Legend, cause, draw_roles, omission, pair_stage, spotlight
from .layout import Layout, lay_out, leading_leaves, leaves_showing, side_by_side
from .scene import Scene
from .stage import Stage
from .style import Look

_MAX_LEAVES, _MOST_NAMED = 100, 14


def draft_layouts(trees: Sequence[MergeTree], wanted: Any) -> tuple[Layout, Layout]:
    """Return two trees as `plot_tree` orders them, so that nothing moves as pairs come and go."""
    layouts = []
    for tree, vertices in zip(trees, wanted, strict=True):
        leaves = leading_leaves(tree, _MAX_LEAVES)
        layouts.append(lay_out(tree, np.union1d(leaves, leaves_showing(tree, vertices))))
    return side_by_side(layouts[0], layouts[1], mirror=False)


def draw_draft(
    ax: Axes,
    draft: Coupling | Ints,
    trees: tuple[MergeTree, MergeTree],
    faults: Sequence[CouplingError],
    chosen: tuple[int, int],
    names: tuple[str, str],
) -> None:
    """Draw a coupling with its cost, or mere pairs with the rules that they break."""
    scene = Scene(draft, extend=False) if isinstance(draft, Coupling) else None
    pairs = draft.pairs if isinstance(draft, Coupling) else draft
    pinned = scene.pinned(None) if scene else ([], [])
    wanted = [np.array([*pairs[:, side], chosen[side], *pinned[side]]) for side in (0, 1)]
    layouts = draft_layouts(trees, wanted)
    stage = pair_stage(ax, layouts)
    if scene is not None:
        entries = draw_roles(stage, scene)
        title, caption = words.headline(None, scene.coupling), cause(scene, names)
    elif len(pairs):
        entries = _draw_faults(stage, pairs, faults[0])
        *others, last = sorted(f"({fault.rule})" for fault in faults)
        rules = f"{', '.join(others)} and {last}" if others else last
        title, caption = f"Not a coupling: it breaks {rules}", words.printable(faults[0]) + "."
    else:
        entries = _draw_faults(stage, pairs, faults[0])
        title, caption = "No pairs yet", "Choose a vertex of each tree, and add the pair."
    for layout, v, some in zip(layouts, chosen, wanted, strict=True):
        spotlight(stage, layout, layout.index(v))
        if stage.name_leaves(layout, words.name):
            crowded = layout.n_leaves > _MOST_NAMED
            stage.name_merges(layout, words.name, only=some if crowded else None)
    entries.append(("chosen", {"ls": "", "marker": "o", "ms": 9, "mfc": style.YELLOW, "mec": "k"}))
    stage.finish()
    stage.name_trees(names)
    style.captioned(ax, title, f"{caption} {omission(layouts)}")
    style.legend(ax, entries)


def _draw_faults(stage: Stage, pairs: Ints, fault: CouplingError) -> Legend:
    blamed = np.isin(pairs[:, 0], fault.vertices[0]) & np.isin(pairs[:, 1], fault.vertices[1])
    for layout, paired in zip(stage.layouts, pairs.T, strict=True):
        stage.edges(layout, color=style.GREY)
        stage.dots(layout, slice(None), color=style.GREY, ms=0.7 * stage.dot)
        stage.dots(layout, layout.index(paired), color=style.BLUE)
    kinds: list[tuple[str, Any, Look]] = [
        ("pair", ~blamed, {"color": style.SKY, "lw": 1.2}),
        (f"breaks ({fault.rule})", blamed, {"color": style.COST, "lw": 2.0, "ls": "--"}),
    ]
    for _, which, look in kinds:
        stage.links(pairs[which], **look)
    return [(text, look) for text, which, look in kinds if which.any()]
