"""What a widget says of the things in its picture, and the keys by which the browser names them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ... import _wording
from ..._arrays import Ints
from ..._text import printable
from ..._wording import measure, plural
from ...coupling import Coupling, Role
from ...plot import captions
from ...plot.comparisons.scene import Vertex
from ...plot.data.features import is_dendrogram
from ...tree import MergeTree
from ...tree.merge_tree import MOST_COORDINATES
from ...tree.positions import axes, coordinates


@dataclass
class Item:
    """A vertex or a link, as the pointer meets it.

    Attributes
    ----------
    title, facts
        The heading of its tooltip, and the lines under that.
    region : (int, int, int) or None
        The side, and the range of that tree's leaves in depth-first order, whose part of the
        data it stands for.
    partners : list of str
        The keys of what lights up with it everywhere: as marks and as regions.
    related : list of str
        The keys of further marks that light up, without their regions.
    target : str
        The key of the vertex that a deleted one is sent above. It is marked in the trees alone.
    row : str
        The key of its row in the table, if that is not its own.
    group : str
        The key of an item that it lights up with, as a leaf does with its deleted cluster.
    """

    title: str
    facts: dict[str, str]
    region: tuple[int, int, int] | None = None
    partners: list[str] = field(default_factory=list)
    related: list[str] = field(default_factory=list)
    target: str = ""
    row: str = ""
    group: str = ""


def vertex_key(side: int, v: int) -> str:
    """Return the key of a vertex."""
    return f"{side}:{v}"


class VertexKeys(Sequence[str]):
    """The keys of many vertices, each written only when it is read."""

    def __init__(self, sides: Any, vertices: Ints) -> None:
        self._sides, self._vertices = np.broadcast_arrays(sides, vertices)

    def __len__(self) -> int:
        return len(self._vertices)

    def __getitem__(self, row: Any) -> Any:
        return vertex_key(self._sides[row], self._vertices[row])

    def __contains__(self, key: Any) -> bool:
        return bool(self._rows_with(key))

    def index(self, key: Any, *_: Any) -> int:
        """Return the place of a key that is among them."""
        return self._rows_with(key)[0]

    def _rows_with(self, key: str) -> list[int]:
        side, v = next(iter(vertices_of(key)), (-1, -1))
        return np.flatnonzero((self._sides == side) & (self._vertices == v)).tolist()


def link_key(a: int, b: int) -> str:
    """Return the key of the link from a vertex of the first tree to one of the second."""
    return f"link:{a}:{b}"


def vertices_of(key: str | None) -> list[Vertex]:
    """Return the vertex that a key names, or the two ends of a link, or else nothing."""
    match (key or "").split(":"):
        case ["link", a, b]:
            return [(0, int(a)), (1, int(b))]
        case [side, v] if side.isdigit():
            return [(int(side), int(v))]
    return []


def vertex_items(side: int, tree: MergeTree, vertices: Ints) -> list[Item]:
    """Return what a tree alone can say of some vertices."""
    ancestry, tops = tree.ancestry, _region_tops(tree)[vertices]
    sizes, items = tree.membership.branch_sizes, []
    ranges = zip(ancestry.start[tops].tolist(), ancestry.stop[tops].tolist(), strict=True)
    places = position_texts(tree, vertices)
    for v, place, (start, stop) in zip(vertices.tolist(), places, ranges, strict=True):
        is_leaf = v < tree.n_leaves
        length = float(tree.persistence[v]) if is_leaf else 0.0
        facts = {"position": place} if place else {}
        facts["value"] = measure(tree, float(tree.values[v]), length)
        if not is_leaf:
            facts["size"] = _wording.counted(stop - start, "leaf", "leaves")
        else:
            facts["persistence"] = measure(tree, length)
            if sizes is not None:
                facts["size"] = size_text(tree, int(sizes[v]))
        facts["vertex"] = str(v)
        items.append(Item(_wording.feature(tree, v), facts, (side, start, stop)))
    return items


def coupled_items(coupling: Coupling, side: int, vertices: Ints) -> list[Item]:
    """Return the items of some vertices, with what a coupling does to each."""
    one = coupling.sides[side]
    items = vertex_items(side, one.tree, vertices)
    for v, item in zip(vertices.tolist(), items, strict=True):
        role, other = Role(one.role[v]), captions.counterpart(coupling, side, v)
        if role == Role.COUPLED:
            item.facts["partner"] = _wording.feature(one.other, other)
            item.partners = [vertex_key(1 - side, other)]
            item.row = vertex_key(0, other if side else v)
        else:
            item.facts["partner"] = f"none: {role.name.lower().replace('_', ' ')}"
            item.facts["sent above"] = _wording.feature(one.other, other)
            item.target = vertex_key(1 - side, other)
        item.facts["cost"] = _wording.number(float(one.cost[v]))
    return items


def link_item(ends: list[Item], keys: list[str]) -> Item:
    """Return the item of a link, from those of its two ends."""
    first, second = ends
    facts = {
        name: text if text == second.facts[name] else f"{text} ↔ {second.facts[name]}"
        for name, text in first.facts.items()
        if name in second.facts and name != "partner"
    }
    return Item(f"{first.title} ↔ {second.title}", facts, None, keys, row=first.row or keys[0])


def size_text(tree: MergeTree, size: int) -> str:
    """Return a number of items of the tree's data: "12 pixels"."""
    noun = _wording.item_noun(tree)
    return _wording.counted(size, noun, plural(noun))


def position_texts(tree: MergeTree, vertices: Ints) -> list[str]:
    """Return where each vertex lies, as "row 3, column 4"; or "" if it has no place."""
    columns = [
        [f"{name} {text}{unit}" for text in _coordinate_texts(_wording.tidied(values, axis))]
        for axis, values in zip(
            axes(tree)[:MOST_COORDINATES], coordinates(tree, vertices).values(), strict=False
        )
        for name, unit in [(printable(axis.name), printable(f" {axis.unit}".rstrip()))]
    ]
    more = ", …" * (len(axes(tree)) > MOST_COORDINATES)
    has_place = (tree.source[vertices] >= 0) & (tree.height[vertices] < np.inf) & bool(columns)
    return [
        ", ".join(column[k] for column in columns) + more if is_placed else ""
        for k, is_placed in enumerate(has_place.tolist())
    ]


def _coordinate_texts(values: Any) -> list[str]:
    if values.dtype.kind == "M":
        return np.datetime_as_string(values, unit="auto").tolist()
    if values.dtype.kind == "f":
        return [f"{value:.6g}" for value in values.tolist()]
    return [printable(value) for value in values]


def _region_tops(tree: MergeTree) -> Ints:
    """Return, for each vertex, the vertex under which its part of the data lies.

    A leaf stands for its component just before its branch ends. In a cloud, a branch that never
    ends stops where its most persistent rival joins it, and so stands for one cluster.
    """
    tops, below = np.arange(tree.n_vertices), np.flatnonzero(tree.height < np.inf)
    mortal = np.flatnonzero(tree.persistence < np.inf)
    rivals = mortal[np.argsort(tree.persistence[mortal])] if is_dendrogram(tree) else mortal[:0]
    ceiling = np.full(tree.n_leaves, tree.n_vertices)
    ceiling[tree.eldest[tree.death[rivals]]] = tree.death[rivals]  # the last one written stays
    ceiling[mortal] = tree.n_vertices
    below = below[below < ceiling[tree.eldest[below]]]
    np.maximum.at(tops, tree.eldest[below], below)
    return tops
