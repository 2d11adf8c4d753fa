"""The items that a widget has written, so that a zoom writes only those that are new to it."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from ..._arrays import Ints
from ...tree import MergeTree
from .encoding import as_json
from .items import Item, link_item, link_key, vertex_key, vertices_of


class Descriptions:
    """Items by key, for one state of a widget.

    Parameters
    ----------
    trees : dict
        The tree of each side.
    state : object
        All else that the items depend on. It is compared by identity.
    of_vertices : callable
        Gives the items of some vertices, from their side, their tree and their ids.
    of_other : callable
        Gives the item of a key that is neither a vertex's nor a link's.
    """

    def __init__(
        self,
        trees: Mapping[int, MergeTree],
        state: object,
        of_vertices: Callable[[int, MergeTree, Ints], list[Item]],
        of_other: Callable[[str], Item],
    ) -> None:
        self._trees, self._state = dict(trees), state
        self._of_vertices, self._of_other = of_vertices, of_other
        self._items: dict[str, Item] = {}
        self._texts: dict[str, str] = {}

    def are_for(self, trees: Mapping[int, MergeTree], state: object) -> bool:
        """Return whether the items still hold."""
        return state is self._state and all(self._trees.get(k) is trees[k] for k in trees)

    def items(self, keys: Iterable[str]) -> dict[str, Item]:
        """Return the items of some keys and of their partners, in the order of their keys."""
        found: set[str] = set()
        wanted = set(keys)
        while wanted:
            self._write(wanted - self._items.keys())
            found |= wanted
            wanted = {partner for key in wanted for partner in self._items[key].partners} - found
        return {key: self._items[key] for key in sorted(found)}

    def forget(self, is_outdated: Callable[[int, int], bool]) -> None:
        """Drop the items of some vertices, chosen by side and id, and those of their links."""
        for key in [k for k in self._items if any(is_outdated(*v) for v in vertices_of(k))]:
            del self._items[key], self._texts[key]

    def json(self, keys: Iterable[str]) -> str:
        """Return the JSON object of some items that `items` has given."""
        return "{" + ",".join(map(self._texts.__getitem__, keys)) + "}"

    def _write(self, keys: set[str]) -> None:
        ends = {key: vertices_of(key) for key in keys}
        missing = {v for some in ends.values() for v in some if vertex_key(*v) not in self._items}
        for side, tree in self._trees.items():
            if vertices := sorted(v for whose, v in missing if whose == side):
                items = self._of_vertices(side, tree, np.array(vertices))
                for v, item in zip(vertices, items, strict=True):
                    others = [w for key in item.partners for _, w in vertices_of(key)]
                    item.related += [link_key(w, v) if side else link_key(v, w) for w in others]
                    self._add(vertex_key(side, v), item)
        for key, vertices_at_ends in ends.items():
            names = [vertex_key(*vertex) for vertex in vertices_at_ends]
            if len(names) == 2:
                self._add(key, link_item([self._items[name] for name in names], names))
            elif not names:
                self._add(key, self._of_other(key))

    def _add(self, key: str, item: Item) -> None:
        fields = {k: v for k, v in vars(item).items() if v or k in ("title", "facts")}
        self._items[key], self._texts[key] = item, as_json({key: fields})[1:-1]
