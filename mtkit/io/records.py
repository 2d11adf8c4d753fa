"""mtkit's objects as JSON values, and back. docs/files.md is the specification.

Every later release must read what this one writes. A new field must be one that a reader can do
without; any other change needs a new `VERSION`, with the code for the old ones kept.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from .._files import strict_json as js
from .._files.disk import about
from .._version import __version__
from ..coupling import Coupling
from ..differences import Changes
from ..errors import InputError, InputTypeError
from ..methods import DEFAULT_METHOD, Settings
from ..pairwise.checkpoint import FORMAT as CHECKPOINT
from ..pairwise.checkpoint import settings_record
from ..pairwise.collection import Collection, collect
from ..pairwise.matrix import DistanceMatrix
from ..series import Centre
from ..series.candidate import Draft
from ..series.tracks.table import is_table
from ..solvers.clock import Clock
from ..solvers.result import Interval, Result
from ..tree import MergeTree, require_same_direction, require_tree
from .description_records import data_record, read_data_record
from .track_records import read_tracks, tracks_record

FORMAT, VERSION = "mtkit", 1
_NULL = type(None)

Record = dict[str, Any]


def to_document(subject: Any) -> Record:
    """Return the whole content of a file."""
    head = {"format": FORMAT, "version": VERSION, "writer": f"mtkit {__version__}"}
    if isinstance(subject, MergeTree):
        return head | {"type": "tree"} | tree_record(subject)
    if isinstance(subject, Coupling):
        return head | {"type": "coupling"} | _coupling_record(subject)
    if isinstance(subject, Interval):
        return (
            head
            | {"type": "result" if isinstance(subject, Result) else "interval"}
            | _result_record(subject)
        )
    if isinstance(subject, DistanceMatrix):
        return head | {"type": "matrix"} | _matrix_record(subject)
    if isinstance(subject, Centre):
        return head | {"type": "centre"} | _centre_record(subject)
    if isinstance(subject, Changes):
        return head | {"type": "changes"} | _changes_record(subject)
    if is_table(subject):
        return head | {"type": "tracks"} | tracks_record(subject)
    return head | {"type": "trees"} | _trees_record(*listed(subject))


def from_document(document: Any) -> Any:
    """Return the object in a file, after checking all of it."""
    kind = document.get("format") if isinstance(document, dict) else None
    if kind != FORMAT:
        hint = "pass it to pairwise as the checkpoint" if kind == CHECKPOINT else "use mtkit.save"
        raise InputError(f'it lacks "format": "{FORMAT}", so it is not a saved object; {hint}')
    js.require_version(document, VERSION)
    kind = js.field(document, "type", str)
    if kind not in _READERS:
        raise InputError(f"it holds a {kind!r:.40}, which needs a later mtkit; upgrade mtkit")
    return _READERS[kind](document)


def listed(trees: Any) -> tuple[list[MergeTree], list[str] | None]:
    """Return the trees of a list or a dict, and their names if it is a dict."""
    if isinstance(trees, str | bytes | set) or not isinstance(trees, Iterable):
        raise InputTypeError(
            f"cannot save a {type(trees).__name__}; call save(x, path) with a tree, a list or dict "
            "of trees, a coupling, a result, a matrix, a centre, changes or tracks"
        )
    items = list(trees.items() if hasattr(trees, "items") else enumerate(trees))
    for key, tree in items:
        require_tree(tree, f"item {key!r} of what is saved")
    names = [str(key) for key, _ in items]
    if len(set(names)) < len(names):
        raise InputError("two trees have the same name once it is text; rename one, or save a list")
    return [tree for _, tree in items], names if hasattr(trees, "items") else None


def tree_record(tree: MergeTree) -> Record:
    """Return the fields of a tree."""
    return {
        "parent": tree.parent.tolist(),
        "height": js.plain_floats(tree.height),
        "source": tree.source.tolist(),
        "labels": tree.labels,
        "superlevel": tree.superlevel,
        "shape": tree.shape,
        "unit": tree.unit,
    } | data_record(tree)


def _tree(record: Record) -> MergeTree:
    labels = js.field(record, "labels", list, _NULL, default=None)
    if labels is not None and not set(map(type, labels)) <= {str, _NULL}:
        raise js.damaged("labels", "made of strings and null")
    source, shape = (js.field(record, key, default=None) for key in ("source", "shape"))
    sizes = None if shape is None else js.integers(shape, "shape").tolist()
    parent = js.integers(js.field(record, "parent"), "parent")
    source = None if source is None else js.integers(source, "source")
    data = read_data_record(record, sizes, np.arange(len(parent)) if source is None else source)
    tree = MergeTree(
        parent,
        js.floats(js.field(record, "height"), "height"),
        labels,
        source=source,
        superlevel=js.field(record, "superlevel", bool, default=False),
        shape=sizes,
        unit=js.field(record, "unit", str, default="value"),
        **data,
    )
    if any(map(record.get, ("counts", "points", "cores"))):
        _require_numbered(tree, record)
    for name, column in tree.saved_cores.items():
        if len(column) != tree.n_leaves or not name.startswith(("core_sum", "centroid_")):
            raise js.damaged("cores", "sums and centroids, with a value for each leaf")
    return tree


def _numbered_tree(record: Record) -> MergeTree:
    """Read a tree whose vertices other fields refer to, so that it must not be renumbered."""
    return _require_numbered(_tree(record), record)


def _require_numbered(tree: MergeTree, record: Record) -> MergeTree:
    if tree.parent.tolist() != record["parent"]:
        raise js.damaged("parent", "numbered as mtkit numbers it, since other fields refer to it")
    return tree


def _trees_record(trees: Iterable[MergeTree], names: Iterable[str] | None) -> Record:
    return {"names": names, "trees": [tree_record(tree) for tree in trees]}


def _members(record: Record, read: Any) -> tuple[list[MergeTree], list[str] | None]:
    trees = []
    for index, member in enumerate(js.field(record, "trees", list)):
        with about(f"tree {index}"):
            trees.append(read(member))
    names = js.field(record, "names", list, _NULL, default=None)
    if names is not None and (len(names) != len(trees) or not set(map(type, names)) <= {str}):
        raise js.damaged("names", "one string for each tree")
    return trees, names


def _trees(record: Record) -> list[MergeTree] | Mapping[str, MergeTree]:
    trees, names = _members(record, _tree)
    if names is not None and len(set(names)) < len(names):
        raise js.damaged("names", "all different")
    return trees if names is None else dict(zip(names, trees, strict=True))


def _coupling_record(coupling: Coupling) -> Record:
    return {
        "pairs": coupling.pairs.tolist(),
        "first": tree_record(coupling.first),
        "second": tree_record(coupling.second),
    }


def _coupling(record: Record) -> Coupling:
    first, second = (_numbered_tree(js.field(record, key, dict)) for key in ("first", "second"))
    return Coupling(first, second, js.vertex_pairs(record))


def _result_record(result: Interval) -> Record:
    pairs, obstruction = result.certificate(), getattr(result, "obstruction", None)
    return {
        "lower": js.plain_floats(result.lower),
        "upper": js.plain_floats(result.upper),
        "method": result.method,
        "seconds": result.seconds,
        "obstruction": obstruction and [leaves.tolist() for leaves in obstruction],
        "pairs": [] if pairs is None else pairs.tolist(),
        "first": tree_record(result.first),
        "second": tree_record(result.second),
    }


def _result(record: Record, method: str = DEFAULT_METHOD) -> Interval:
    lower, upper, seconds = (js.number(record, key) for key in ("lower", "upper", "seconds"))
    if not 0 <= lower <= upper:
        raise js.damaged("lower", 'between 0 and "upper"')
    first, second = (_numbered_tree(js.field(record, key, dict)) for key in ("first", "second"))
    require_same_direction(first, second)
    found = Settings.checked(method, None).restored(
        first, second, lower, upper, js.vertex_pairs(record)
    )
    found.method, found.seconds = js.field(record, "method", str), seconds
    if isinstance(found, Result):
        given = js.field(record, "obstruction", list, _NULL, default=None)
        found.obstruction = _obstruction(given, (first, second))
    return found


def _interval(record: Record) -> Interval:
    return _result(record, js.field(record, "method", str))


def _obstruction(given: Any, trees: tuple[MergeTree, MergeTree]) -> tuple[Ints, Ints] | None:
    if given is None:
        return None
    sides = [js.integers(leaves, "obstruction") for leaves in given]
    if len(sides) != 2 or not all(map(_are_distinct_leaves, sides, trees)):
        raise js.damaged("obstruction", "two arrays, of different leaves of each tree")
    return sides[0], sides[1]


def _are_distinct_leaves(leaves: Ints, tree: MergeTree) -> bool:
    return len(np.unique(leaves[(leaves >= 0) & (leaves < tree.n_leaves)])) == len(leaves)


def _matrix_record(matrix: DistanceMatrix) -> Record:
    rows, columns = matrix.collections
    return settings_record(matrix.settings) | {
        "lower": js.plain_floats(matrix.lower),
        "upper": js.plain_floats(matrix.upper),
        "couplings": [
            {"row": i, "column": j, "pairs": pairs.tolist()}
            for (i, j), pairs in sorted(matrix.kept_couplings.items())
        ],
        "rows": _trees_record(*rows),
        "columns": columns and _trees_record(*columns),
    }


def _matrix(record: Record) -> DistanceMatrix:
    rows = _axis(js.field(record, "rows", dict))
    given = js.field(record, "columns", dict, _NULL)
    columns = None if given is None else _axis(given)
    require_same_direction(rows.trees[0], (columns or rows).trees[0])
    shape = (len(rows.trees), len((columns or rows).trees))
    lower, upper = (_grid(record, key, shape) for key in ("lower", "upper"))
    if ((lower < 0) | (lower > upper)).any():
        raise js.damaged("lower", 'between 0 and "upper" in every entry')
    if columns is None and ((lower != lower.T) | (upper != upper.T) | upper.diagonal().any()).any():
        raise js.damaged("upper", 'symmetric with a zero diagonal, like "lower"')
    settings = Settings.checked(
        js.field(record, "method", str),
        js.number(record, "time_limit"),
        js.number(record, "tolerance"),
        js.field(record, "max_leaves", int, _NULL),
    )
    couplings = {}
    for kept in js.field(record, "couplings", list, default=[]):
        i, j = js.field(kept, "row", int), js.field(kept, "column", int)
        if not (0 <= i < shape[0] and 0 <= j < shape[1]):
            raise js.damaged("couplings", "of entries of the matrix")
        entry = rows.trees[i], (columns or rows).trees[j], lower[i, j], upper[i, j]
        if (pairs := settings.restored(*entry, js.vertex_pairs(kept)).certificate()) is not None:
            couplings[i, j] = pairs
    return DistanceMatrix(rows, columns, lower, upper, settings, couplings)


def _axis(record: Record) -> Collection:
    trees, names = _members(record, _numbered_tree)
    collection = collect(trees, "trees")
    return collection if names is None else collection._replace(names=tuple(names))


def _grid(record: Record, key: str, shape: tuple[int, int]) -> Floats:
    rows = [js.floats(row, key) for row in js.field(record, key, list)]
    if len(rows) != shape[0] or any(len(row) != shape[1] for row in rows):
        raise js.damaged(key, f"{shape[0]} rows of {shape[1]} numbers")
    return np.array(rows)


def _centre_record(centre: Centre) -> Record:
    return {
        "lower": centre.lower,
        "upper": centre.upper,
        "labelled": centre.labelled,
        "witnesses": centre.witnesses,
        "tree": tree_record(centre.tree),
        "matchings": [{"pairs": pairs.tolist()} for pairs in centre.matchings],
    } | _trees_record(centre.trees, centre.names)


def _centre(record: Record) -> Centre:
    collection, tree = _axis(record), _numbered_tree(js.field(record, "tree", dict))
    trees = collection.trees
    require_same_direction(tree, trees[0])
    matchings = [js.vertex_pairs(one) for one in js.field(record, "matchings", list)]
    if len(matchings) != len(trees) or not all(
        len(pairs) and all(map(_are_distinct_leaves, pairs.T, (tree, other)))
        for pairs, other in zip(matchings, trees, strict=True)
    ):
        raise js.damaged("matchings", "one-to-one pairs of leaves, for each tree")
    found = Draft(tree, matchings).priced(trees, Clock(None))
    lower, upper = js.number(record, "lower"), js.number(record, "upper")
    if upper != found.radius or upper == np.inf:
        raise js.damaged("upper", f"finite, and the largest cost of a matching, {found.radius!r}")
    if not 0 <= lower <= upper:
        raise js.damaged("lower", 'between 0 and "upper"')
    witnesses = js.integers(js.field(record, "witnesses"), "witnesses").tolist()
    if not all(0 <= k < len(trees) for k in witnesses):
        raise js.damaged("witnesses", "positions among the trees")
    return Centre(collection, found, lower, tuple(witnesses), js.field(record, "labelled", bool))


def _changes_record(changes: Changes) -> Record:
    return {
        "total": changes.total,
        "near": None if changes.near is None else js.plain_floats(changes.near),
        "top": changes.top,
        "pairs": changes.pairs.tolist(),
        "hosts": [hosts.tolist() for hosts in changes.hosts],
        "first": tree_record(changes.first),
        "second": tree_record(changes.second),
    }


def _changes(record: Record) -> Changes:
    first, second = (_numbered_tree(js.field(record, key, dict)) for key in ("first", "second"))
    require_same_direction(first, second)
    trees, pairs, top = (first, second), js.vertex_pairs(record), js.number(record, "top")
    if not all(tree.membership.has_counts for tree in trees):
        raise js.damaged("counts", "given for both trees")
    if not all(map(_are_distinct_leaves, pairs.T, trees)):
        raise js.damaged("pairs", "one-to-one pairs of leaves")
    if not max(tree.height[tree.height < np.inf].max() for tree in trees) <= top < np.inf:
        raise js.damaged("top", "finite, and no lower than any merge")
    hosts = [js.integers(some, "hosts") for some in js.field(record, "hosts", list)]
    if list(map(len, hosts)) != [first.n_leaves, second.n_leaves] or not all(
        some.min() >= -1 and some.max() < len(others)
        for some, others in zip(hosts, hosts[::-1], strict=True)
    ):
        raise js.damaged("hosts", "for each leaf of each tree, a leaf of the other or -1")
    near = None if record.get("near") is None else js.number(record, "near")
    changes = Changes(trees, pairs, top, (hosts[0], hosts[1]), near)
    if not math.isclose(changes.total, js.number(record, "total")):
        raise js.damaged("total", f"the cost of the pairs, {changes.total!r}")
    return changes


_READERS: dict[str, Any] = {
    "tree": _tree,
    "trees": _trees,
    "coupling": _coupling,
    "result": _result,
    "interval": _interval,
    "matrix": _matrix,
    "centre": _centre,
    "changes": _changes,
    "tracks": read_tracks,
}
