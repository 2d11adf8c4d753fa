"""The `MergeTree` class."""

import importlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats, Ints, frozen
from .._checks import flag, integer_array, is_missing, real_array
from .._display import Pictured
from .._machine import looked_up
from ..errors import InputError, InputTypeError
from .ancestry import Ancestry
from .canonical import canonical, check, has_children
from .description import Description
from .domain import Domain
from .linkage import to_linkage
from .membership import Cut, Membership

if TYPE_CHECKING:
    import pandas

# Of points: with more coordinates than this, a name says more of a place than they do.
MOST_COORDINATES = 4


class MergeTree(Pictured):
    """An immutable rooted tree whose heights rise from the leaves to the root.

    Edges of length zero are contracted, and vertices with one child are removed. Several roots
    make a forest, whose trees are joined by a root at +inf. Vertices are then numbered leaves
    first, children before parents, root last; input in that form keeps its numbering.

    Parameters
    ----------
    parent : array_like of int
        The parent of each vertex, in any order; -1 for a root.
    height : array_like of float
        The height of each vertex, never above its parent's.
    labels : sequence, optional
        A name, or None, for each vertex or for each leaf. Names are kept as text.
    source : array_like of int, optional
        The item of the data behind each vertex. By default, its position in `parent`.
    superlevel : bool, default False
        Whether `height` is the negated values of the data.
    shape : tuple of int, optional
        The shape of the array whose flat indices are in `source`.
    unit : str, default "value"
        What a height measures, such as "distance" or "radius". It labels plots.

    Attributes
    ----------
    parent, height, source : ndarray
        Read-only, one entry a vertex. `source` is the pixel (a flat index), point, simplex-tree
        vertex or row behind a vertex, or -1 if there is none.
    labels : tuple of (str or None), or None
        One entry a vertex.
    n_leaves : int
        The leaves are the vertices ``0 .. n_leaves - 1``.
    superlevel, shape, unit
        As given.

    Examples
    --------
    >>> T = MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5], labels=["a", "b", "c"])
    >>> T
    <MergeTree: 3 leaves, value 0 to 5>
    >>> T.lca("a", "b")
    3
    >>> T.diagram().tolist()
    [[0.0, inf], [1.0, 3.0], [2.0, 5.0]]
    """

    parent: Ints
    height: Floats
    source: Ints
    labels: tuple[str | None, ...] | None
    n_leaves: int
    superlevel: bool
    shape: tuple[int, ...] | None
    unit: str
    # The rest is for mtkit's own layers, and no part of the promise to users. So are the methods
    # under "For other layers" below.
    ancestry: Ancestry  # unchecked queries about ancestors, for whole arrays
    description: Description  # what the data is; saved and pickled
    domain: Domain | None  # the bulk of the data; neither saved nor pickled
    membership: Membership  # where its items lie on the tree
    saved_cores: dict[str, Any]  # the `core_measures`, once the data is gone
    _position: Floats | None  # of the vertices of a cloud or a mesh, once the points are gone

    def __init__(
        self,
        parent: ArrayLike,
        height: ArrayLike,
        labels: Iterable[Any] | None = None,
        *,
        source: ArrayLike | None = None,
        superlevel: bool = False,
        shape: Sequence[int] | None = None,
        unit: str = "value",
        _description: Description | None = None,
        _domain: Domain | None = None,
        _home: Ints | None = None,
        _cut: Cut | None = None,
        _counts: Ints | None = None,
        _cores: dict[str, Any] | None = None,
        _position: Floats | None = None,
    ) -> None:
        given_parent, given_height = integer_array(parent, "parent"), real_array(height, "height")
        check(given_parent, given_height)
        form = canonical(given_parent, given_height)
        sources = form.origin
        if source is not None:
            given_source = integer_array(source, "source")
            if given_source.shape != given_parent.shape:
                raise InputError(
                    f"source has shape {given_source.shape}; give one entry for each of the "
                    f"{len(given_parent)} vertices"
                )
            sources = np.append(given_source, -1)[form.origin]
        grid = None if shape is None else tuple(integer_array(shape, "shape").ravel().tolist())
        if grid is not None and (min(grid, default=0) < 1 or sources.max() >= math.prod(grid)):
            raise InputError(
                f"an array of shape {grid} has no item {sources.max()}; give the shape of the "
                "array that source indexes, or none"
            )
        n_leaves = int(form.parent[:-1].min(initial=len(form.parent)))
        ancestry = Ancestry(frozen(form.parent), frozen(form.height), n_leaves)
        superlevel = flag(superlevel, "superlevel")
        description = _description or Description("grid" if grid else None)
        if _domain is not None and _domain.mask is not None and _cut is None:
            description = replace(description, n_masked=int(np.count_nonzero(_domain.mask)))
        home = None if _home is None else _homes(ancestry.eldest[form.landing], _home)
        self.__dict__.update(
            parent=form.parent,
            height=form.height,
            source=frozen(sources),
            labels=_vertex_labels(labels, given_parent, form.origin),
            n_leaves=n_leaves,
            superlevel=superlevel,
            shape=grid,
            unit=str(unit),
            ancestry=ancestry,
            description=description,
            domain=_domain,
            membership=Membership(ancestry, _domain, superlevel, home, _counts, _cut),
            saved_cores=_cores or {},
            _position=_position,
        )

    @property
    def n_vertices(self) -> int:
        """The number of vertices, leaves included."""
        return len(self.parent)

    @property
    def root(self) -> int:
        """The last vertex."""
        return len(self.parent) - 1

    @cached_property
    def n_components(self) -> int:
        """The number of trees in the forest, which is 1 unless the root is at +inf."""
        return int((self.parent == self.root).sum()) if self.height[-1] == math.inf else 1

    @cached_property
    def values(self) -> Floats:
        """The heights in the data's own values, so negated back for a superlevel tree."""
        return frozen(0.0 - self.height) if self.superlevel else self.height

    @property
    def eldest(self) -> Ints:
        """For each vertex, the leaf at or below it that comes first by height, then by id."""
        return self.ancestry.eldest

    @property
    def death(self) -> Ints:
        """For each leaf, the vertex where the elder rule ends its branch; -1 for the eldest."""
        return self.ancestry.death

    @cached_property
    def persistence(self) -> Floats:
        """For each leaf, its death minus its birth; inf for the eldest leaf of a component."""
        return frozen(self.ancestry.death_height - self.height[: self.n_leaves])

    @cached_property
    def position(self) -> NDArray[Any] | None:
        """For each vertex, a row that says where it lies in the data; None if that is unknown.

        On a grid the row holds indices, and otherwise the coordinates of a point or of a mesh's
        vertex. The root of a forest lies nowhere: its indices are -1, its coordinates NaN.
        """
        placed = self.source[:, None] >= 0
        if self.shape is not None:
            indices = np.unravel_index(np.maximum(self.source, 0), self.shape)
            return frozen(np.where(placed, np.column_stack(indices), -1))
        if self.domain is None or self.domain.points is None:
            return None if self._position is None else frozen(self._position)
        return frozen(np.where(placed, self.domain.points.take(self.source, 0), np.nan))

    @property
    def sizes(self) -> Ints | None:
        """For each leaf, the number of items in its component just before its branch ends.

        Items are pixels, points or vertices. The eldest leaf has all those of its component, and
        pruning changes no size. None for a tree that was made by hand. It is None for a loaded
        cloud too, as released programs expect, though `to_frame` has the sizes of one.
        """
        is_loaded_cloud = self.domain is None and self.description.kind == "points"
        return None if is_loaded_cloud else self.membership.branch_sizes

    def regions(self, data: Any = None, *, cores: bool = False) -> Ints:
        """Return, for each item of the data, the leaf whose branch it joins as it enters.

        In a pruned tree, that is the first remaining branch that the item joins. So the regions
        of a pruned cloud are its clusters.

        Parameters
        ----------
        data : optional
            For a loaded tree, the data that it was built from: an array, a path or whatever else
            `as_tree` takes; ``(cells, values, points)`` for a mesh; or the tree built again.
        cores : bool, default False
            Give each leaf only its *core*: its component just before that meets another leaf of
            this tree, or reaches the `floor` of `prune`.

        Returns
        -------
        ndarray of int
            Shaped like a grid, or else with one entry for each point or vertex. It is -1 for an
            item that is masked, beyond a floor, outside a subtree, or in no core.

        Examples
        --------
        >>> import mtkit as mt
        >>> mt.from_array([3, 1, 4, 0, 2]).regions().tolist()
        [0, 0, 1, 1, 1]
        >>> mt.from_array([3, 1, 4, 0, 2]).regions(cores=True).tolist()
        [0, 0, -1, 1, 1]
        >>> mt.prune(mt.from_points([[0], [1], [7], [9]]), leaves=2).regions().tolist()
        [0, 0, 1, 1]
        """
        tree = self
        if data is not None:  # checking it takes the builders, which depend on this class
            tree = importlib.import_module("mtkit.inputs.reattach").with_data(self, data)
        if tree.domain is None:
            raise InputError(
                "the tree does not hold its data, since it was loaded, unpickled or made by hand; "
                "pass the data that it was built from, as in T.regions(data=image)"
            )
        leaf = np.append(tree.eldest, -1)
        if flag(cores, "cores"):
            leaf[tree.n_leaves :] = -1
        return looked_up(leaf, tree.membership.edges).reshape(tree.domain.shape)

    def diagram(self) -> Floats:
        """Return the persistence diagram in dimension 0.

        Returns
        -------
        ndarray of shape (n_leaves, 2)
            The birth and the death of each leaf, as heights; deaths may be inf. Negate it to
            get a superlevel tree's diagram in the data's own values.
        """
        return np.column_stack([self.height[: self.n_leaves], self.ancestry.death_height])

    def vertex(self, key: int | str) -> int:
        """Return the id of a vertex, given its id or its label."""
        if isinstance(key, str):
            found = self._by_label.get(key, [])
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(f"vertices {found[:9]} all have the label {key!r}; use an id")
            known = ", ".join(repr(label) for label in list(self._by_label)[:8])
            hint = f"its labels include {known}" if known else "it has no labels, so use an id"
            raise InputError(f"no vertex of the tree has the label {key!r}; {hint}")
        ids = self.ids(key)
        if ids.ndim:
            raise InputTypeError(f"expected one vertex, as an id or a label, not {key!r:.40}")
        return int(ids)

    def name(self, vertex: int | str) -> str:
        """Return a vertex's label, or its id as text if it has none."""
        v = self.vertex(vertex)
        label = self.labels[v] if self.labels else None
        return str(v) if label is None else label

    def children(self, vertex: int | str) -> Ints:
        """Return the children of a vertex, by increasing id."""
        v = self.vertex(vertex)
        order, fence = self.ancestry.by_parent
        return order[fence[v] : fence[v + 1]]

    def ancestors(self, vertex: int | str) -> Ints:
        """Return the vertices strictly above a vertex, from its parent to the root."""
        v = self.ids(self.vertex(vertex))
        return np.flatnonzero(self.ancestry.is_below(v, np.arange(self.n_vertices)))[1:]

    def leaves_below(self, vertex: int | str) -> Ints:
        """Return the leaves at or below a vertex, in depth-first order."""
        v, ancestry = self.vertex(vertex), self.ancestry
        return ancestry.leaves[ancestry.start[v] : ancestry.stop[v]]

    def is_ancestor(self, upper: Any, lower: Any) -> Any:
        """Return whether `upper` is `lower` or lies above it. Arrays of vertices broadcast."""
        return _plain(self.ancestry.is_below(self.ids(lower), self.ids(upper)))

    def lca(self, u: Any, v: Any) -> Any:
        """Return the lowest common ancestor of two vertices. Arrays of vertices broadcast."""
        return _plain(self.ancestry.lca(self.ids(u), self.ids(v)))

    def ancestor_at(self, vertex: Any, height: ArrayLike) -> Any:
        """Return the highest vertex at or above `vertex` that is no higher than `height`.

        It names the edge on which the point at that height lies. Arrays broadcast.
        """
        v, level = np.broadcast_arrays(self.ids(vertex), real_array(height, "height"))
        too_low = ~(level >= self.height[v])
        if too_low.any():
            u = v[too_low][0]
            raise InputError(
                f"no point above vertex {u} is at height {level[too_low][0]}; "
                f"give a height of at least {self.height[u]}"
            )
        return _plain(self.ancestry.climb(v, level, 0.0))

    def meeting_heights(self, vertices: Any = None) -> Floats:
        """Return the matrix of heights of lowest common ancestors, by default of the leaves."""
        v = np.arange(self.n_leaves) if vertices is None else self.ids(vertices).ravel()
        return self.ancestry.meeting(v[:, None], v[None, :])

    def subtree(self, vertex: int | str) -> "MergeTree":
        """Return the tree at and below a vertex. Labels, sources and the data carry over."""
        return self.spanned_by(self.leaves_below(vertex), below=self.vertex(vertex))[0]

    def to_linkage(self) -> Floats:
        """Return the tree as a SciPy linkage matrix.

        Observation i is leaf i, and a merge of k children takes k − 1 rows. The format has no
        place for the heights of the leaves, so they must all be 0, but for rounding: up to 0.2% of
        the tree's height, with a warning above 0.001%.

        Returns
        -------
        ndarray of shape (n_leaves - 1, 4)
            The rows of a forest end with merges at inf.
        """
        return to_linkage(self.parent, self.height, self.n_leaves)

    def to_frame(self) -> "pandas.DataFrame":
        """Return a catalogue with a row for each branch, the most persistent first.

        Returns
        -------
        pandas.DataFrame
            With the columns `leaf`; `name`, if leaves have labels; one for each axis of the data,
            in its own coordinates; `value`, `persistence` and `size`; and of the leaf's core
            (see `regions`), `core_size`, `core_sum`, and `centroid_` with each axis.
            ``attrs["units"]`` has the units of the columns.

        Examples
        --------
        >>> import mtkit as mt
        >>> mt.from_array([3, 1, 4, 0, 2]).to_frame().iloc[:, :7]
           leaf  sample  value  persistence  size  core_size  core_sum
        0     1       3    0.0          inf     5          2       2.0
        1     0       1    1.0          3.0     2          2       4.0
        """
        from .cores import catalogue

        return catalogue(self)

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draw the tree with `plot_tree`, which has the options, and return the axes."""
        return importlib.import_module("mtkit").plot_tree(self, ax, **options)

    # For other layers.

    def spanned_by(self, leaves: Ints, below: int | None = None) -> tuple["MergeTree", Ints]:
        """Return the tree that some leaves span, and the ids that its vertices have here.

        It holds all the items that ever join it, or only those of the subtree `below` a vertex.

        :meta private:
        """
        vertices, parent = self.ancestry.span(leaves)
        ceiling = math.inf if below in (None, self.root) else float(self.height[self.parent[below]])
        cut = self.membership.cut(vertices, ceiling)
        part = self._part(vertices, parent, self.height[vertices], cut, self.description)
        return part, frozen(vertices)

    def reshaped(self, leaves: Ints, births: Floats, top: float, **facts: Any) -> "MergeTree":
        """Return the tree that some leaves span if they start later, and all merge by `top`.

        `leaves` increase. `facts` are fields of the description that say what was left out.

        :meta private:
        """
        vertices, parent = self.ancestry.span(leaves)
        height = np.append(births, self.height[vertices[len(leaves) :]])
        # Merges that are lowered to the top become one. `source` tells which vertices remain.
        plain = MergeTree(parent, np.where(height < np.inf, np.minimum(height, top), height))
        vertices, description = vertices[plain.source], replace(self.description, **facts)
        cut = self.membership.cut(vertices, floor=top)
        return self._part(vertices, plain.parent, plain.height, cut, description)

    def _part(
        self, vertices: Ints, parent: Ints, height: Floats, cut: Cut | None, known: Description
    ) -> "MergeTree":
        # A merge that was lowered is no longer at its saddle.
        is_lowered = (height < self.height[vertices]) & (vertices >= self.n_leaves)
        source = np.where(is_lowered, -1, self.source[vertices])
        position = self._position
        if position is not None:
            position = np.where(source[:, None] < 0, np.nan, position[vertices])
        labels = self.labels and [self.labels[v] for v in vertices.tolist()]
        data: dict[str, Any] = {"_description": known, "_domain": self.domain, "_cut": cut}
        return MergeTree(
            parent, height, labels, source=source, _position=position, **data, **self._options()
        )

    def renamed(
        self, labels: Iterable[Any] | None, unit: str, description: Description | None = None
    ) -> "MergeTree":
        """Return the same tree on the same data, with other words for both.

        :meta private:
        """
        tree = object.__new__(MergeTree)
        labels = _vertex_labels(labels, self.parent, np.arange(self.n_vertices))
        words = {"labels": labels, "unit": unit, "description": description or self.description}
        vars(tree).update(vars(self) | words)
        vars(tree).pop("_by_label", None)
        return tree

    def kept(self) -> tuple[Description, Ints | None, Floats | None]:
        """Return what is saved and pickled of the data, none of which grows with it.

        That is its description, the `Membership.counts`, and the `position` of a cloud or a mesh.

        :meta private:
        """
        description, position = self.description, None
        if self.shape is None:
            points = self._position if self.domain is None else self.domain.points
            few = points is not None and points.shape[1] <= MOST_COORDINATES
            position = self.position if few else None
            description = description if few else replace(description, axes=())
        elif description.has_coordinates:
            used = zip(description.axes, np.asarray(self.position).T, strict=True)
            description = replace(description, axes=tuple(axis.thinned(at) for axis, at in used))
        return description, self.membership.counts if self.membership.has_counts else None, position

    def ids(self, keys: Any) -> Ints:
        """Return checked ids for an id, a label, or an array of either.

        :meta private:
        """
        if not (isinstance(keys, np.ndarray) and keys.dtype.kind in "iu"):
            items = np.asarray(keys, dtype=object)
            found = [self.vertex(str(k)) if isinstance(k, str) else k for k in items.flat]
            keys = integer_array(found, "vertex")
            if keys.ndim != 1:
                raise InputError("the vertices have rows of different lengths; make them equal")
            keys = keys.reshape(items.shape)
        outside = (keys < 0) | (keys >= self.n_vertices)
        if outside.any():
            raise InputError(
                f"the tree has no vertex {keys[outside][0]}; its ids run from 0 to {self.root}"
            )
        return keys.astype(np.int64, copy=False)

    @cached_property
    def _by_label(self) -> dict[str, list[int]]:
        vertices: dict[str, list[int]] = {}
        for v, label in enumerate(self.labels or ()):
            if label is not None:
                vertices.setdefault(label, []).append(v)
        return vertices

    def _options(self) -> dict[str, Any]:
        return {"superlevel": self.superlevel, "shape": self.shape, "unit": self.unit}

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"a MergeTree is immutable; build a new one to change {name}")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __getstate__(self) -> dict[str, Any]:
        from .cores import core_measures

        state = {name: getattr(self, name) for name in ("parent", "height", "labels", "source")}
        state |= zip(("_description", "_counts", "_position"), self.kept(), strict=True)
        return (
            state | self._options() | {"_home": self.membership.home, "_cores": core_measures(self)}
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_description" not in state:  # an earlier release kept at most these two facts
            periodic, n_masked = state.pop("_periodic", ()), state.pop("_n_masked", 0)
            kind: Any = "grid" if state["shape"] else None
            state["_description"] = Description(kind, periodic=periodic, n_masked=n_masked)
        MergeTree.__init__(self, **state)

    def __copy__(self) -> "MergeTree":
        return self

    def __deepcopy__(self, memo: Any) -> "MergeTree":
        return self

    def __eq__(self, other: object) -> bool:
        """Return whether two trees agree in all that the constructor takes, numbering included."""
        if not isinstance(other, MergeTree):
            return NotImplemented
        return (self.labels, self._options()) == (other.labels, other._options()) and all(
            np.array_equal(getattr(self, name), getattr(other, name))
            for name in ("parent", "height", "source")
        )

    def __hash__(self) -> int:
        return hash((self.parent.tobytes(), self.height.tobytes()))

    @property
    def summary(self) -> str:
        """Its size and range in a few words.

        :meta private:
        """
        finite = np.flatnonzero(self.height < np.inf)
        top = finite[np.argmax(self.height[finite])]
        parts = [f"{self.n_leaves:,} {'leaf' if self.n_leaves == 1 else 'leaves'}"]
        if self.n_components > 1:
            parts.append(f"{self.n_components:,} components")
        if self.superlevel:
            parts.append("superlevel")
        parts.append(f"{self.unit} {self.values[self.eldest[-1]]:.6g} to {self.values[top]:.6g}")
        return ", ".join(parts)

    def __repr__(self) -> str:
        return f"<MergeTree: {self.summary}>"


def _plain(array: Any) -> Any:
    return array.item() if np.ndim(array) == 0 else array


def _homes(leaf_of_entry: Ints, home: Ints) -> Any:
    """Turn input entries into leaves, keeping -1 for items that the tree leaves out."""
    return frozen(looked_up(np.append(leaf_of_entry, -1).astype(np.int32), home))


def _vertex_labels(
    labels: Iterable[Any] | None, parent: Ints, origin: Ints
) -> tuple[str | None, ...] | None:
    if labels is None:
        return None
    if isinstance(labels, str | bytes | dict | set) or not isinstance(labels, Iterable):
        raise InputTypeError(f"labels must be a list of names, not {labels!r:.40}")
    names = [None if is_missing(label) else str(label) for label in labels]
    if len(names) != len(parent):
        leaves = np.flatnonzero(~has_children(parent)).tolist()
        if len(names) != len(leaves):
            raise InputError(
                f"there are {len(names)} labels; give one for each of the {len(parent)} vertices, "
                f"or for each of the {len(leaves)} leaves"
            )
        by_vertex = dict(zip(leaves, names, strict=True))
        names = [by_vertex.get(v) for v in range(len(parent))]
    kept = tuple(names[v] if v >= 0 else None for v in origin.tolist())
    return kept if any(name is not None for name in kept) else None
