"""One result or coupling as the widgets show it: the data above the trees, and a table."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from matplotlib.axes import Axes

from ... import _wording
from ..._arrays import Ints
from ..._wording import shortened
from ...coupling import Coupling
from ...matches import Match
from ...plot import captions, style
from ...plot.comparisons.coupling import caption, draw_scene
from ...plot.comparisons.match import draw_side, legend_entries
from ...plot.comparisons.match_scene import MatchScene
from ...plot.comparisons.scene import MOST_RINGS, Scene, Vertex, is_slow_to_match
from ...plot.projection import Projection, Scale, is_drawable
from ...plot.trees.layout import Layout
from ...solvers.result import Result
from ...tree.positions import same_space
from ..page.items import Item, coupled_items, size_text
from ..page.marks import Marks
from ..page.panels import Box
from ..page.table import Table
from ..page.zoom import Zoom
from .cost_table import cost_table
from .data_panel import add_projection, branch_leaves, most_pixels
from .match_table import MatchTable

# In inches: room for the labels of a height axis, and for those under the data.
_TICKS, _UNDER_DATA = 0.8, 0.5
_TREES, _MOST_DATA = 2.2, 3.1


class Comparison:
    """What is worked out once for a result or a coupling, and how it is drawn on three axes.

    The match of large trees takes longer than all the rest. If `may_preview`, it waits for
    `complete`; until then the trees have the result's own coupling, and the data only its reason.
    """

    def __init__(
        self,
        subject: Result | Coupling | Match,
        names: tuple[str, str],
        max_leaves: int,
        may_preview: bool,
    ) -> None:
        self._subject, self.names, self._max_leaves = subject, names, max_leaves
        self._over_trees = 0.0
        is_slow = isinstance(subject, Result) and is_slow_to_match(subject)
        self._prepare(may_preview and is_slow)

    def _prepare(self, is_preview: bool) -> None:
        scene = Scene(self._subject, extend=not is_preview)
        layouts, data = scene.layouts(self._max_leaves), None
        first, second, pairs = scene.coupling.first, scene.coupling.second, scene.coupling.pairs
        if is_drawable(first) or is_drawable(second):
            leaves = pairs[(pairs < (first.n_leaves, second.n_leaves)).all(axis=1)]
            match = scene.match or Match((first, second), leaves, False, scene.result)
            given = None if self.names == _wording.NAMES else self.names
            data = MatchScene(match, given, max_pairs=0 if is_preview else None)
        self._rows = None if scene.match is None else MatchTable(scene.match, self.names)
        self.scene, self.layouts, self._data = scene, layouts, data

    @property
    def is_preview(self) -> bool:
        """Whether this shows a result without its match."""
        return self.scene.result is not None and self.scene.match is None

    def complete(self) -> None:
        """Find the match, if this is a preview. The boxes stay as they are."""
        if self.is_preview:
            self._prepare(False)

    @property
    def certificate(self) -> Coupling:
        """The coupling that is shown in the end, as far as it costs no more than the result."""
        self.complete()
        return self.scene.certificate

    @property
    def opening(self) -> Vertex | None:
        """The least persistent leaf of the reason, whose region hides least of the others."""
        leading = [
            (one.tree.persistence[leaves[-1]], side, int(leaves[-1]))
            for side, (one, leaves) in enumerate(zip(self.layouts, self.scene.reason, strict=True))
            if len(leaves)
        ]
        return min(leading)[1:] if leading else None

    def boxes(self, left: float, right: float, title: str) -> tuple[float, list[Box | None]]:
        """Return the height that it takes between two edges, and the boxes of its axes."""
        start, stop = left + _TICKS, right - 0.1
        line, points = 1.3 * style.small() / 72, 72 * (stop - start)
        bottom = 0.45 + line * (2 if stop - start > 7.5 else 3 if stop - start > 5 else 4)
        top = bottom + (_TREES if self._data else _TREES + 1)
        boxes: list[Box | None] = [(start, bottom, stop, top), None, None]
        if self._data is not None:
            shown = [one for one in self._data.projections if one]
            width = (stop - start - _TICKS) / 2
            height = min(
                width * max(one.aspect if one.equal else 0.45 for one in shown), _MOST_DATA
            )
            for side, x in enumerate((start, stop - width)):
                if self._data.projections[side]:
                    boxes[1 + side] = (x, top + _UNDER_DATA, x + width, top + _UNDER_DATA + height)
            top += _UNDER_DATA + height + 0.35 + line * any(one.note for one in shown)
        # Zooming adds no sentence, so the room that these take stays the same.
        text = caption(self.scene, self.layouts, self.names)
        lines: float = len(style.lines_within(points, text, style.small()))
        lines += 1.3 * len(style.lines_within(points, title, style.title_size()))
        self._over_trees = top - bottom - (_TREES if self._data else _TREES + 1)
        return top + line * lines + 0.25, boxes

    def draw_trees(self, ax: Axes, layouts: Sequence[Layout], title: str, marks: Marks) -> None:
        """Draw the trees as some layouts have them, and the title, on axes at the first box."""
        more = [] if self._data is None else legend_entries(self._data)
        more = [entry for entry in more if not entry[0].startswith("the reason")]
        marks.add_canvas(draw_scene(ax, self.scene, layouts, self.names, title, more))
        ax.xaxis.labelpad = 4 + 72 * self._over_trees  # the caption goes above the data

    def draw_data(self, axes: Sequence[Axes], side: int, marks: Marks, zoom: Zoom) -> None:
        """Draw one input, on its own of the axes at the other two boxes."""
        ax, data = axes[side], self._data
        assert data is not None
        first, second = data.projections
        part, window = data.projections[side], zoom.window(ax)
        assert part is not None
        if window is not None or (part.kind == "image" and data.trees[side].shape):
            part = data.projected(side, window=window, most_pixels=most_pixels(ax, part.tree))
            assert part is not None
        draw_side(ax, data, side, part)
        style.heading(ax, shortened(data.names[side]), part.note)
        add_projection(marks, ax, side, part, self._answering(side, part, window is None))
        if part.kind == "image":  # a dot or a ring is often larger than its region
            marked = np.union1d(data.features.leaves(side), data.reason[side][:MOST_RINGS])
            marks.add_points(ax, side, part.tree, marked, part.xy(marked))
        repeats_y = False
        if first and second and same_space(*data.trees) and first.x.limits == second.x.limits:
            marks.zoom(ax, "x" if part.kind == "signal" else "xy", like=axes[0])
            repeats_y = side == 1 and part.kind == "image" and _same_scale(first.y, second.y)
        ax.yaxis.set_visible(not repeats_y)

    def _answering(self, side: int, part: Projection, is_whole: bool) -> Ints:
        """Return the leaf that each item lights up with, so that a feature lights what is coloured.

        Until the picture is zoomed in, a feature also answers for the small branches within it.
        """
        assert self._data is not None
        extents, leaves = self._data.extents[side], branch_leaves(part)
        own = extents.of_items(part.edges, part.tree.membership.entry_heights[part.items])
        features = np.append(self._data.features.leaves(side), -1)
        outside = np.where(extents.owner[leaves] >= 0, -1, leaves)
        return np.where(own >= 0, features[own] if is_whole else leaves, outside)

    @cached_property
    def table(self) -> Table:
        """The table of the match, or for a bare coupling that of its vertices."""
        return cost_table(self.scene, self.names) if self._rows is None else self._rows.table

    def items(self, side: int, vertices: Ints) -> list[Item]:
        """Return the tooltips of some vertices."""
        items = coupled_items(self.scene.coupling, side, vertices)
        if self._rows is not None:
            self._rows.annotate(side, vertices, items)
        if self._data is not None and self._data.projections[side]:
            features = self._data.features.leaves(side).tolist()
            for v, item in zip(vertices.tolist(), items, strict=True):
                if v in features:
                    self._as_coloured(item, side, features.index(v))
        return items

    def _as_coloured(self, item: Item, side: int, feature: int) -> None:
        """Make a feature's leaf light up, and state the size of, what is coloured."""
        assert self._data is not None
        tree, size = self._data.trees[side], self._data.coloured_sizes[side][feature]
        if len(edges := np.flatnonzero(self._data.extents[side].owner == feature)):
            top = edges[-1]
            item.region = side, int(tree.ancestry.start[top]), int(tree.ancestry.stop[top])
            if (text := size_text(tree, size)) != item.facts["size"]:
                item.facts["size"] = f"{text} in colour; {item.facts['size']} in its branch"

    def detail(self, selected: Vertex | None) -> str:
        """Return the sentences under the table: on a selected vertex, and on far pairs."""
        far = "" if self._data is None else self._data.far_pairs
        far = far and f"{far} To see what changed in place, use mt.changes."
        # The costs of a match are those of its table, which a coupling's formulas may exceed.
        if selected is None or self.scene.result is not None or self.scene.match is not None:
            return far
        text = captions.explanation(self.scene.coupling, *selected, self.names)
        return f"{text[0].upper()}{text[1:]} {far}"


def _same_scale(first: Scale, second: Scale) -> bool:
    """Return whether two axes would be written alike, so that one of them will do."""
    return first.names is None and second.names is None and first == second
