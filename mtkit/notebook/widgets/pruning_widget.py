"""`PruningWidget`."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from ... import _wording
from ..._arrays import Ints
from ..._checks import finite_number, non_negative, positive_integer
from ..._warnings import diverted
from ...api.converting import one_tree
from ...errors import InputError, ReadingWarning
from ...inputs.reattach import with_data
from ...plot.data.components import branch_colours
from ...plot.data.drawing import COLOURS
from ...plot.data.pruning import (
    PANEL_LEAVES,
    draw_diagram,
    draw_kept,
    draw_remaining,
    draw_whole,
    pruning_layout,
)
from ...plot.projection import is_drawable
from ...plot.trees.detail import leaves_within, refined
from ...plot.trees.layout import lay_out, leading_leaves
from ...pruning import Pruning
from ...tree import MergeTree
from ...trimming import trimmed
from ..base.controls import Dial, count_stops, even_stops, pruning_stops, round_between
from ..base.explorer import Explorer
from ..content.data_panel import DataPanel, add_projection, branch_table
from ..page.items import Item
from ..page.panels import Box

__all__ = ["PruningWidget"]


class PruningWidget(Explorer):
    """Prune a tree by persistence, size or a floor, and see what remains and what that costs.

    Parameters
    ----------
    tree : MergeTree
        The tree to prune, or anything that `as_tree` takes.
    epsilon, leaves : optional
        Where to start, as for `prune`. By default, nothing is pruned.
    min_size, floor : optional
        The first values of those traits.
    data : optional
        For a loaded tree, the data on which to draw the regions, as for `MergeTree.regions`.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Attributes
    ----------
    epsilon : float
        Branches of persistence below this are removed. Setting it sets `leaves`.
    leaves : int
        How many leaves are kept. Setting it sets `epsilon`, as nearly as ties allow.
    min_size : int
        Features of fewer items are removed first, as in `prune`. The tree must hold its data.
    floor : float or None
        And before that, the values beyond this. `selected` counts the vertices that both leave.
    pruned : MergeTree
        Read-only: the pruned tree.
    error_bound : float
        Read-only: pruning by persistence changes no distance by more. It does not cover
        `min_size` and `floor`.

    Examples
    --------
    >>> widget = PruningWidget(MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5]))
    >>> widget.leaves = 2
    >>> widget.pruned, widget.error_bound
    (<MergeTree: 2 leaves, value 0 to 5>, 1.0)
    """

    epsilon = traitlets.Float()
    leaves = traitlets.Any()
    min_size = traitlets.Any(1)
    floor = traitlets.Any(None)
    pruned = traitlets.Instance(MergeTree, allow_none=True, read_only=True)
    error_bound = traitlets.Float(read_only=True)

    def __init__(
        self,
        tree: Any,
        epsilon: float | None = None,
        *,
        leaves: int | None = None,
        min_size: int | None = None,
        floor: float | None = None,
        data: Any = None,
        **options: Any,
    ) -> None:
        epsilon = 0.0 if epsilon is None and leaves is None else epsilon
        self._given = with_data(one_tree(tree, options), data)
        tree = trimmed(self._given, min_size, floor)
        self._pruning, self._trimming = (
            Pruning(tree, epsilon, leaves=leaves),
            (min_size or 1, floor),
        )
        self._is_kept: Any = None  # for each vertex
        self._lay_out()
        super().__init__((9.6, 3.75), [(0.8, 0.55, 9.5, 3.2)] * (3 + is_drawable(tree)))
        self._data = DataPanel(self._picture.axes[3]) if is_drawable(tree) else None
        self._colour = branch_colours(tree, len(COLOURS))
        self.epsilon = self._threshold() if epsilon is None else float(epsilon)
        self._by_epsilon, self._by_count = Dial("prune below ε"), Dial("or keep leaves", whole=True)
        self.min_size, self.floor = min_size or 1, floor
        self._renew_stops()
        self._bound = widgets.HTML().add_class("mtkit-detail")
        self._bind(self._by_epsilon, "epsilon")
        self._bind(self._by_count, "leaves")
        controls = widgets.HBox([self._by_epsilon, self._by_count])
        state = "epsilon", "leaves", "min_size", "floor"
        self._start([controls, self._trimming_controls(), self._bound], [], *state)

    def _trimming_controls(self) -> Any:
        given = self._given
        self._by_size, self._by_floor = Dial("least size", whole=True), Dial("floor")
        self._has_floor = widgets.Checkbox(indent=False, layout={"width": "20px"})
        largest = 1 if given.domain is None else int(given.membership.sizes_below[-1])
        self._by_size.show(self.min_size, count_stops(1, max(largest // 4, 1)))
        finite = given.values[given.height < np.inf]
        self._by_floor.show(float(finite[-1]), even_stops(float(finite.min()), float(finite.max())))
        self._bind(self._by_size, "min_size")
        self._bind(self._by_floor, "floor")
        self._on(
            self._has_floor, lambda on: setattr(self, "floor", self._by_floor.value if on else None)
        )
        return widgets.HBox([self._by_size, self._has_floor, self._by_floor])

    def _renew_stops(self) -> None:
        tree = self._pruning.tree
        self._by_epsilon.show(self.epsilon, pruning_stops(tree))
        self._by_count.show(tree.n_leaves, count_stops(tree.n_components, tree.n_leaves))

    @traitlets.validate("min_size")
    def _check_min_size(self, proposal: Any) -> int:
        return positive_integer(proposal["value"], "min_size")

    @traitlets.validate("floor")
    def _check_floor(self, proposal: Any) -> float | None:
        return None if proposal["value"] is None else finite_number(proposal["value"], "floor")

    @traitlets.validate("epsilon")
    def _check_epsilon(self, proposal: Any) -> float:
        return non_negative(proposal["value"], "epsilon")

    @traitlets.validate("leaves")
    def _check_leaves(self, proposal: Any) -> int:
        count, tree = positive_integer(proposal["value"], "leaves"), self._pruning.tree
        if count < tree.n_components:
            raise InputError(
                f"each of the {tree.n_components} components keeps a leaf; ask for at least that"
            )
        return min(count, tree.n_leaves)

    def _threshold(self) -> float:
        """Return an ε that prunes as much as has been pruned."""
        removed = self._pruning.largest_removed
        return removed and round_between(removed, float(np.min(self._pruning.pruned.persistence)))

    def _update(self, changed: str | None) -> None:
        self._by_size.show(self.min_size)
        self._has_floor.value = self.floor is not None
        self._by_floor.show(self._by_floor.value if self.floor is None else self.floor)
        if (self.min_size, self.floor) != self._trimming:
            self._trim()
        tree = self._pruning.tree
        if changed == "epsilon":
            self._pruning = Pruning(tree, self.epsilon)
        elif changed == "leaves":
            self._pruning = Pruning(tree, leaves=self.leaves)
        if changed in ("epsilon", "leaves"):
            self._lay_out()
            self._picture.zoom.reset(*self._picture.axes[:2])
        pruning, kept = self._pruning, self._pruning.pruned.n_leaves
        epsilon = self._threshold() if changed == "leaves" else self.epsilon
        by_epsilon = int((tree.persistence >= epsilon).sum())
        self._by_epsilon.show(epsilon)
        self._by_count.show(kept)
        self._bound.value = (
            f"{kept:,} of {_wording.counted(tree.n_leaves, 'leaf', 'leaves')} kept. "
            f"Error bound: <b>{pruning.error_bound:.6g}</b>, half the longest branch removed; "
            "no distance to this tree changes by more."
            + " That is for persistence alone, after the size and the floor."
            * (tree is not self._given)
            + f" Several branches tie at this ε, which alone would keep {by_epsilon:,}."
            * (by_epsilon != kept)
        ) + " To see its regions too, pass its data as data=." * (
            tree.domain is None and tree.shape is not None
        )
        self._draw(epsilon)
        self._publish(
            epsilon=epsilon, leaves=kept, pruned=pruning.pruned, error_bound=pruning.error_bound
        )

    def _trim(self) -> None:
        """Start again from the given tree, with the size and the floor as they are now."""
        with diverted(ReadingWarning):  # the tree shows it
            tree = trimmed(self._given, self.min_size if self.min_size > 1 else None, self.floor)
        self._pruning, self._trimming = Pruning(tree, self.epsilon), (self.min_size, self.floor)
        self._is_kept, self._colour = None, branch_colours(tree, len(COLOURS))
        self._lay_out()
        self._renew_stops()
        self._picture.zoom.reset(*self._picture.axes[:3])
        self._publish(selected=None)

    def _lay_out(self) -> None:
        """Lay out both trees, once for each pruning, so that a zoom or a click moves nothing."""
        pruned, was_kept = self._pruning.pruned, self._is_kept
        self._is_kept = np.zeros(self._pruning.tree.n_vertices, bool)
        self._is_kept[self._pruning.vertices] = True
        if was_kept is not None and self._descriptions is not None:
            has_changed = was_kept != self._is_kept
            self._descriptions.forget(lambda _, v: has_changed[v])
        self._whole = pruning_layout(self._pruning, PANEL_LEAVES)
        self._kept = lay_out(pruned, leading_leaves(pruned, PANEL_LEAVES))
        kept = self._pruning.vertices[: pruned.n_leaves]
        self._remaining = branch_table(self._pruning.tree, kept, "branches that remain")

    def _arrange(self) -> None:
        right, middle = self._picture.width - 0.1, self._picture.width / 2
        boxes: list[Box]
        if self._data is not None:
            top, bottom = (3.75, 6.6), (0.55, 2.65)
            boxes = [
                (0.8, bottom[0], middle, bottom[1]),
                (middle + 0.8, top[0], right, top[1]),
                (middle + 0.8, bottom[0], right, bottom[1]),
                (0.8, top[0], middle, top[1]),
            ]
            self._picture.place(7.15, boxes)
        elif self._picture.width < 8:
            boxes = [
                (0.8, 3.6, right, 5.7),
                (0.8, 0.55, middle, 2.6),
                (middle + 0.8, 0.55, right, 2.6),
            ]
            self._picture.place(6.25, boxes)
        else:
            self._picture.place(
                3.75,
                [
                    (0.8, 0.55, middle - 1.0, 3.2),
                    (middle - 0.2, 0.55, right - 2.8, 3.2),
                    (right - 2.0, 0.55, right, 3.2),
                ],
            )

    def _draw(self, epsilon: float) -> None:
        self._arrange()
        pruning, marks, (before, after, diagram) = (
            self._pruning,
            self._picture.marks,
            self._picture.axes[:3],
        )
        tree, ids = pruning.tree, pruning.vertices
        kept, selected = ids[: pruning.pruned.n_leaves], self.selected[1:] if self.selected else ()
        colour = None if self._data is None else self._colour[kept]
        if self._picture.needs_drawing(
            before, pruning, [v for v in selected if not self._whole.has(v)]
        ):
            whole = self._detailed(before, self._whole)
            marks.add_canvas(draw_whole(before, pruning, self._whole, whole), [0])

        # The pruned tree has ids of its own, but the pointer knows a vertex by that in the whole.
        wanted = np.flatnonzero(np.isin(ids, selected))
        if self._picture.needs_drawing(after, pruning, wanted[~self._kept.has(wanted)].tolist()):
            if (window := self._picture.zoom.window(after)) is not None:
                wanted = np.append(wanted, leaves_within(self._kept, window, PANEL_LEAVES))
            layout = refined(self._kept, wanted, window)
            heights = self._whole.shown.height
            marks.add_canvas(draw_kept(after, pruning, self._kept, layout, heights, colour), [0])
        leaves = [v for v in selected if v < tree.n_leaves]
        if self._picture.needs_drawing(diagram, pruning, epsilon, leaves):
            window = self._picture.zoom.window(diagram)
            points = draw_diagram(diagram, pruning, self._whole, epsilon, window, leaves)
            marks.add_points(diagram, 0, tree, *points)
        if self._data is not None and colour is not None:
            projection = self._data.projection(tree, self._picture.zoom, self.selected)
            if self._picture.needs_drawing(self._data.ax, pruning, projection):
                draw_remaining(self._data.ax, projection, kept, colour)
                add_projection(marks, self._data.ax, 0, projection)
        marks.answering, self._picture.table = kept, self._remaining

    def _items(self, side: int, tree: MergeTree, vertices: Ints) -> list[Item]:
        items = super()._items(side, tree, vertices)
        for item, is_kept in zip(items, self._is_kept[vertices], strict=True):
            item.facts["pruning"] = "kept" if is_kept else "removed"
        return items

    def _describe(self) -> str:
        return self._pruning.summary
