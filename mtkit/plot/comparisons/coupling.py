"""The picture of a coupling."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ... import _wording
from ..._arrays import Ints
from ...coupling import Role
from ...tree.ancestry import Marks
from .. import captions, style
from ..style import Look
from ..trees.canvas import TreeCanvas
from ..trees.layout import GAP, Layout
from .scene import MAX_LEAVES, Scene, visible
from .subjects import subject_and_axes

__all__ = ["plot_coupling"]

SIZE = (8.4, 4.8)
_MOST_RINGS = 12
_CULPRIT: Look = {"color": style.COST, "lw": 2.4, "zorder": 3}
RING = {"color": style.COST, "marker": "o", "mfc": "none", "mew": 1.8, "zorder": 5}
_ADDED = {"color": style.SKY, "ls": (0, (4, 2))}

Legend = list[tuple[str, Look]]


@style.lettered
def plot_coupling(
    coupling: Any,
    second: Any = None,
    *,
    ax: Axes | None = None,
    names: Sequence[str] | None = None,
    extend: bool = True,
    max_leaves: int | None = MAX_LEAVES,
    caption: bool = True,
    legend: bool = True,
    **options: Any,
) -> Axes:
    """Draw two trees on one height scale: what is paired, what is deleted, and why.

    For a result, the caption gives its reason, whose leaves are ringed. For a coupling, it names
    what sets the cost. The second tree is mirrored, and children are ordered so that links cross
    little.

    Parameters
    ----------
    coupling : Coupling, Result, Match, MergeTree or data
        A coupling, a result or a match to draw as one, or the first of two inputs.
    second : MergeTree or data, optional
        The second of two inputs, which are then compared by `distance`. After anything else, the
        second argument is `ax`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    names : pair of str, optional
        What to call the two trees.
    extend : bool, default True
        Whether to add, with dashed links, the close pairs that fit at no extra cost: for a result,
        those of `match`. A `Coupling` that they would make cheaper is drawn as it is.
    max_leaves : int or None, default 50
        Of a larger tree, draw this many of the most persistent branches, the partners of those
        of the other tree, and what the caption names.
    caption, legend : bool, default True
        Whether to write the title and the notes, and whether to explain the marks.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from mtkit import Coupling, MergeTree
    >>> T, G = MergeTree([2, 2, -1], [0, 1, 4]), MergeTree([2, 2, -1], [0, 2, 6])
    >>> C = Coupling(T, G, [(0, 0), (1, 1), (2, 2)])
    >>> plot_coupling(C, Figure().subplots(), names=("before", "after")).get_title()
    'Coupling of cost 2'
    """
    coupling, ax = subject_and_axes(coupling, second, ax, options)
    scene, checked_names = Scene(coupling, extend=extend), _wording.two_names(names, coupling)
    layouts = scene.layouts(max_leaves)
    ax = style.axes(ax, SIZE)
    draw_scene(ax, scene, layouts, checked_names)
    style.make_room(ax)
    return ax


def draw_scene(
    ax: Axes,
    scene: Scene,
    layouts: Sequence[Layout],
    names: tuple[str, str],
    title: str | None = None,
    more: Sequence[tuple[str, Look]] = (),
) -> TreeCanvas:
    """Draw a scene with its title, its caption, and a legend that may have `more` entries."""
    canvas = pair_canvas(ax, layouts)
    entries = draw_roles(canvas, scene)
    for layout in layouts:
        if is_sparse(layouts) and canvas.name_leaves(layout):
            canvas.name_merges(layout, _wording.label)
    brief = f"{_brief_cause(scene, names)} {omission(layouts)}"
    style.captioned(ax, title or scene.title, caption(scene, layouts, names), brief)
    style.legend(ax, [*entries, *more])
    canvas.finish()
    canvas.name_trees(names)
    return canvas


def pair_canvas(ax: Axes, layouts: Sequence[Layout], include: Any = ()) -> TreeCanvas:
    """Return a canvas for two trees that are side by side."""
    ax.set_xlim(-1.04, 1.03)
    for way in (-1, 1):  # a tint behind each tree tells where one ends and the other begins
        tint = Rectangle((way * (GAP - 0.02), 0), way * (1.04 - GAP), 1, zorder=0)
        tint.set(transform=ax.get_xaxis_transform(), color=style.GREY, alpha=0.09, lw=0)
        ax.add_artist(tint)
    canvas = TreeCanvas(ax, layouts, include)
    canvas.links_rise = is_sparse(layouts)
    return canvas


def is_sparse(layouts: Sequence[Layout]) -> bool:
    """Return whether names of leaves would help more than they hide. Labels always help."""
    return any(one.tree.labels for one in layouts) or max(one.n_leaves for one in layouts) <= 16


def caption(scene: Scene, layouts: Sequence[Layout], names: tuple[str, str]) -> str:
    """Return the sentences under the title."""
    return f"{cause(scene, names)} {omission(layouts)}"


def cause(scene: Scene, names: tuple[str, str]) -> str:
    """Return a result's reason, or a sentence on what sets the cost of a coupling."""
    if scene.result is not None:
        return scene.result.reason.sentence(None if names == _wording.NAMES else names)
    if scene.match is not None:
        which = "have equal names" if scene.match.by_name else "lie close together"
        return f"Only leaves that {which} were paired, so the distance may be less."
    if not scene.culprits:
        return "The trees are the same: nothing moves, and no branch is deleted."
    ties = len(scene.culprits) - 1
    also = f" (tied with {_wording.counted(ties, 'other')})" if ties else ""
    why = captions.explanation(scene.coupling, *scene.culprits[0], names)
    return f"What sets the cost{also}: {why}"


def _brief_cause(scene: Scene, names: tuple[str, str]) -> str:
    count = sum(map(len, scene.reason))
    if scene.result is None or not count:
        return cause(scene, names)
    leaves, lower = _wording.counted(count, "leaf", "leaves"), _wording.number(scene.result.lower)
    return f"The reason: {leaves} that cannot be matched for less than {lower}."


def omission(layouts: Sequence[Layout]) -> str:
    """Return a sentence on the branches that two layouts leave out, if they do."""
    if all(layout.n_leaves == layout.tree.n_leaves for layout in layouts):
        return ""
    return "The least persistent branches are left out."


def draw_roles(canvas: TreeCanvas, scene: Scene) -> Legend:
    """Draw the trees, the links and what sets the cost; return the legend of what was drawn."""
    hollow = {"color": style.BLUE, "mfc": style.paper(canvas.ax), "mew": 0.6 * canvas.width}
    marks: dict[Role, tuple[str, Look]] = {
        Role.COUPLED: ("coupled", {"color": style.BLUE, "marker": "o", "mew": 0}),
        Role.UNUSED: ("unused (no cost)", hollow | {"marker": "o"}),
        Role.DELETED_BRANCH: ("deleted branch", {"color": style.GREY, "marker": "x"}),
        Role.DELETED_MERGE: ("deleted merge", {"color": style.ORANGE, "marker": "s", "mew": 0}),
    }
    present: set[int] = set()
    for layout, side in zip(canvas.layouts, scene.coupling.sides, strict=True):
        role = side.role[layout.vertices]
        present.update(role.tolist())
        canvas.edges(layout, role == Role.DELETED_BRANCH, color=style.GREY, lw=0.75 * canvas.width)
        canvas.edges(layout, role != Role.DELETED_BRANCH, color=style.BLUE)
        for kind, (_, look) in marks.items():
            size = canvas.dot * (1.0 if kind == Role.COUPLED else 0.8)
            canvas.dots(layout, role == kind, ms=size, **look)
    entries: Legend = [
        (text, look | {"ms": 5.5, "ls": "-" if kind == Role.DELETED_BRANCH else ""})
        for kind, (text, look) in marks.items()
        if kind in present
    ]
    entries += _draw_links(canvas, scene)
    if scene.culprits:
        _draw_culprits(canvas, scene)
        entries.append(("sets the cost", _CULPRIT | RING | {"ms": 8}))
    if any(map(len, scene.reason)):
        _draw_reason(canvas, scene)
        entries.append(("the reason", _CULPRIT | RING | {"ms": 8}))
    return entries


def _draw_links(canvas: TreeCanvas, scene: Scene) -> Legend:
    pairs = visible(scene.coupling.pairs, *canvas.layouts)
    is_given = scene.is_needed(pairs)
    # Many links fade into the background, behind those of the longest branches.
    tree = scene.coupling.first
    weight = np.zeros(tree.n_vertices + 1)
    np.maximum.at(weight, tree.death, tree.persistence)
    weight[: tree.n_leaves] = tree.persistence
    leading = np.argsort(np.argsort(-weight[pairs[:, 0]], kind="stable")) < 13
    faint = float(np.clip(16 / max(len(pairs), 1), 0.2, 0.6))
    entries: Legend = []
    for text, which, look in (
        ("pair" if scene.match is None else "needed pair", is_given, {"color": style.SKY}),
        ("pair added at no cost", ~is_given, _ADDED),
    ):
        canvas.links(pairs[which & leading], lw=1.0, alpha=0.9, **look)
        canvas.links(pairs[which & ~leading], lw=0.6, alpha=faint, **look)
        if which.any():
            entries.append((text, look | {"lw": 1.0}))
    return entries


def _draw_reason(canvas: TreeCanvas, scene: Scene) -> None:
    """Ring the reason's leaves, and trace them up to where they meet; a lone one, to its end."""
    for layout, leaves in zip(canvas.layouts, scene.reason, strict=True):
        leaves = leaves[layout.has(leaves)]
        if not len(leaves):
            continue
        shown, entries = layout.shown, layout.index(leaves)
        below = Marks(shown, entries).total(np.ones(len(entries), np.int64))
        traced = (below > 0) & (below < len(entries))
        if len(entries) == 1:
            traced = shown.eldest == entries[0]
        is_few = len(entries) <= _MOST_RINGS
        canvas.edges(layout, traced, **_CULPRIT | {"lw": canvas.width + 0.8 * is_few})
        look = {"ms": canvas.dot + 6} if is_few else {"ms": canvas.dot + 3, "mew": 1.0}
        canvas.dots(layout, entries, **RING | look)


def _draw_culprits(canvas: TreeCanvas, scene: Scene) -> None:
    coupling, (side, v) = scene.coupling, scene.culprits[0]
    for which, layout in enumerate(canvas.layouts):
        tied = np.array([u for s, u in scene.culprits[1:_MOST_RINGS] if s == which], np.int64)
        thin = RING | {"mew": 0.9, "ms": canvas.dot + 4}
        canvas.dots(layout, layout.index(tied[layout.has(tied)]), **thin)
    layout, one = canvas.layouts[side], coupling.sides[side]
    x, start = layout.x[layout.index(v)], one.tree.height[v]
    canvas.dots(layout, layout.index(v), ms=canvas.dot + 6, **RING)
    if one.role[v] == Role.DELETED_BRANCH and captions.is_deleted_by_length(coupling, side, v):
        canvas.edges(layout, _path(layout, v, one.phi[v]), **_CULPRIT)
        if coupling.cost < np.inf:
            text = f"2 × {_wording.number(coupling.cost)}"
            _write_cost(canvas, x, start + coupling.cost, text)
        return
    other, w = canvas.layouts[1 - side], captions.counterpart(coupling, side, v)
    canvas.dots(other, other.index(w), ms=canvas.dot + 6, **RING)
    # Each end is carried level to the gap between the trees, where their difference is measured.
    end = one.other.height[w]
    across = [x, 0, 0, other.x[other.index(w)]]
    canvas.line(across, [start, start, end, end], **_CULPRIT | {"lw": 1.2})
    canvas.line([0, 0], [start, end], solid_capstyle="butt", **_CULPRIT | {"lw": 4})
    middle = (min(start, canvas.top) + min(end, canvas.top)) / 2
    is_tall = abs(canvas.y(start) - canvas.y(end)) > 0.08 * canvas.span
    beside = middle if is_tall else min(max(start, end), canvas.top) + 0.04 * canvas.span
    _write_cost(canvas, 0, beside, _wording.number(coupling.cost), centred=not is_tall)


def _write_cost(
    canvas: TreeCanvas, x: float, height: float, text: str, centred: bool = False
) -> None:
    align, shift = ("center", 0) if centred else ("right", -6) if x > 0.5 else ("left", 6)
    backing = {"boxstyle": "round,pad=0.2", "fc": style.paper(canvas.ax), "ec": style.COST}
    look = {"ha": align, "va": "center", "color": style.COST, "weight": "bold", "zorder": 7}
    canvas.text(x, height, text, (shift, 0), bbox=backing | {"lw": 0.6}, **look)


def _path(layout: Layout, bottom: int, top: int) -> Ints:
    """Return the entries whose edges lead from a vertex up to its ancestor `top`."""
    entries = np.arange(layout.index(top))
    return entries[layout.shown.is_below(layout.index(bottom), entries)]
