"""Numbers and vertices in the terms of the user's data, as plain text."""

import decimal
import math
import re
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ._arrays import Ints
from ._text import printable
from .errors import InputError
from .tree import MergeTree
from .tree.positions import axes, quantity

NAMES = ("first tree", "second tree")
_GRID_ITEMS = {1: "sample", 2: "pixel", 3: "voxel"}
_GRIDS = {1: "signal", 2: "image", 3: "volume"}
_LONGEST_NAME = 40
_SMALL_NUMBERS = "no one two three four five six seven eight nine ten".split()  # noqa: SIM905
_COMPASS = {"degrees_north": "NS", "degrees_east": "EW"}
_CLOUD_UNITS = ("distance", "radius")


def two_names(names: Sequence[str] | None, subject: object = None) -> tuple[str, str]:
    """Return the checked names of two trees; by default those that a result carries."""
    if names is None:
        names = getattr(subject, "input_names", None)
    if names is None:
        return NAMES
    if isinstance(names, str) or not np.iterable(names) or len(given := list(names)) != 2:
        raise InputError(f"names must be two names, one for each tree, not {names!r:.40}")
    return printable(given[0]), printable(given[1])


def counted(count: int, one: str, many: str | None = None) -> str:
    """Return a count with its noun: "1 leaf", "1,200 leaves"."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def spelled(count: int) -> str:
    """Return a count as running text has it: "three", "26"."""
    return _SMALL_NUMBERS[count] if count < len(_SMALL_NUMBERS) else f"{count:,}"


def listed(parts: Sequence[str], comma: str = ",") -> str:
    """Return "a", "a and b", or "a, b and c"."""
    return " and ".join(filter(None, [f"{comma} ".join(parts[:-1]), *parts[-1:]]))


def shortened(text: str, longest: int | None = None) -> str:
    """Return a name cut to a length that a plot has room for. Names often differ at their ends."""
    if longest is not None and len(text) > longest:
        return f"{text[: (longest - 1) // 2]}…{text[-(longest // 2) :]}"
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def told_apart(names: Sequence[str], longest: int | None = None) -> list[str]:
    """Return names `shortened`, without the start and the end that all share if that is needed."""
    if all(shortened(name, longest) == name for name in names) or len(set(names)) < 2:
        return [shortened(name, longest) for name in names]
    # Only whole words go, so that 10 and 11 do not become 0 and 1.
    start = len(re.sub(r"[^\W_]*$", "", _shared_start(names)))
    end = len(re.sub(r"[^\W_]*$", "", _shared_start([name[start:][::-1] for name in names])))
    texts = [
        shortened("…" * bool(start) + n[start : len(n) - end] + "…" * bool(end), longest)
        for n in names
    ]
    return (
        texts if len(set(texts)) == len(set(names)) else [f"{k}: {t}" for k, t in enumerate(texts)]
    )


def _shared_start(texts: Sequence[str]) -> str:
    first, last = min(texts), max(texts)
    differing = (k for k, (a, b) in enumerate(zip(first, last, strict=False)) if a != b)
    return first[: next(differing, len(first))]


def at_most(value: float, digits: int) -> str:
    """Write an upper bound with a few digits, rounded up so that it still is one."""
    rounded = decimal.Context(digits, decimal.ROUND_CEILING).create_decimal(repr(float(value)))
    return f"≤{float(rounded):.{digits}g}".replace("inf", "∞")


def tidied(values: Any, axis: Any) -> Any:
    """Return coordinates with 0 for those that only a file's rounding keeps from it."""
    if axis.values is None or axis.values.dtype.kind != "f" or len(axis.values) < 2:
        return values
    return np.where(np.abs(values) < 1e-3 * np.abs(np.diff(axis.values)).min(), 0.0, values)


def number(value: float, resolution: float = 0.0) -> str:
    """Write four digits, or as many more as show a difference of `resolution`."""
    digits = 4
    if 0 < resolution < abs(value) < math.inf:
        digits = min(max(3 + math.ceil(math.log10(abs(value)) - math.log10(resolution)), 4), 17)
    if 1e4 <= abs(value) < 1e7:
        digits = max(digits, len(f"{abs(value):.0f}"))
    return f"{value + 0.0:.{digits}g}".replace("inf", "∞")


def measure(tree: MergeTree, value: float, resolution: float = 0.0) -> str:
    """Write a value of a tree's data, with the data's own unit if it has one."""
    return _with_unit(number(value, resolution), quantity(tree).unit)


def _with_unit(text: str, unit: str) -> str:
    if unit in ("", "1"):  # "1" is how NetCDF says that there is none
        return text
    return f"{text} {printable(unit)}"


def kind_of_data(tree: MergeTree) -> str:
    """Return what a tree was built from: "signal", "image", "cloud"; or just "tree"."""
    if tree.shape is not None:
        dimension = sum(length > 1 for length in tree.shape)
        return (
            "field"
            if tree.description.has_coordinates and dimension > 1
            else _GRIDS.get(dimension, "array")
        )
    return {"points": "cloud", "mesh": "mesh"}.get(str(tree.description.kind), "tree")


def item_noun(tree: MergeTree) -> str:
    """Return what the tree's sources count: samples, pixels, points, or just vertices."""
    if tree.shape is not None:
        return _GRID_ITEMS.get(len(tree.shape), "entry")
    return "point" if tree.unit in _CLOUD_UNITS else "vertex"


def label(tree: MergeTree, v: int) -> str | None:
    """Return the label of a vertex, if it has one."""
    text = tree.labels[v] if tree.labels else None
    return None if text is None else printable(text)


def name(tree: MergeTree, v: int) -> str:
    """Return the label of a vertex, or else its id: what a `Coupling` is given."""
    return printable(tree.name(v))


def tag(tree: MergeTree, v: int) -> str:
    """Return the shortest name of a vertex: its label, its place in the data, or its id."""
    if (text := label(tree, v)) is not None:
        return text
    source = int(tree.source[v])
    if source < 0 or item_noun(tree) == "vertex":
        return str(v)
    if tree.shape and len(tree.shape) > 1 and source < math.prod(tree.shape):
        return str(list(map(int, np.unravel_index(source, tree.shape))))
    return str(source)


def place(tree: MergeTree, v: int) -> str:
    """Return a name that says what it counts: "pixel [3, 4]", "point 7", or a label."""
    if (text := label(tree, v)) is not None:
        return f"“{text}”"
    source, noun = int(tree.source[v]), item_noun(tree)
    if source < 0 or (noun == "point" and v >= tree.n_leaves):
        return f"vertex {v}"
    if tree.shape and tree.position is not None and tree.description.has_coordinates:
        at = zip(axes(tree), tree.position[v].tolist(), tree.shape, strict=True)
        text = ", ".join(_coordinate(*along) for along in at)
        return f"[{text}]" if len(tree.shape) > 1 else text
    if tree.description.kind == "mesh":
        if tree.position is None:
            return f"mesh vertex {source}"
        return point(tree, v)
    if noun == "vertex" and source != v:
        return f"vertex {v} (source {source})"
    return f"{noun} {tag(tree, v)}"


def point(tree: MergeTree, v: int) -> str:
    """Return the coordinates of a vertex of a cloud or a mesh, finely enough for their range."""
    position = np.asarray(tree.position)
    steps = (np.nanmax(position, axis=0) - np.nanmin(position, axis=0)).tolist()
    return f"[{', '.join(map(number, position[v].tolist(), steps))}]"


def _coordinate(axis: Any, index: int, length: int) -> str:
    value = axis.at(index)
    if isinstance(value, np.datetime64):
        text = str(np.datetime_as_string(value, unit="auto"))
    elif isinstance(value, np.timedelta64):
        text = str(value.astype("m8[us]").item())
    elif isinstance(value, float | np.floating):
        value, step = tidied(value, axis), float(np.ptp(axis.values)) / length
        if directions := _COMPASS.get(axis.unit):
            return f"{number(abs(float(value)), 10 * step)}°{directions[bool(value < 0)]}"
        text = number(float(value), 10 * step)
    else:
        text = printable(value)
    return f"{printable(axis.name)} {_with_unit(text, axis.unit)}"


def coordinate_names(values: NDArray[Any]) -> list[str]:
    """Return the coordinates along an axis as names. Dates all get the coarsest unit that fits."""
    if values.dtype.kind == "M":
        units = ("D", "m", "s", "ms", "us")
        fits = (u for u in units if np.array_equal(values.astype(f"M8[{u}]"), values, True))
        return np.datetime_as_string(values, cast(Any, next(fits, "ns"))).tolist()
    if values.dtype.kind == "m":
        return [str(value) for value in values.astype("m8[us]").tolist()]
    return [str(value).removesuffix(".0" * (values.dtype.kind == "f")) for value in values]


def items(tree: MergeTree, leaves: Ints) -> str:
    """Return the places of a few leaves, with their noun said once: "points 3, 7 and 9"."""
    names = [place(tree, v) for v in leaves.tolist()]
    for noun in (item_noun(tree), "mesh vertex"):
        if len(names) > 1 and all(text.startswith(f"{noun} ") for text in names):
            return f"{plural(noun)} {listed([text[len(noun) + 1 :] for text in names])}"
    return listed(names)


def plural(noun: str) -> str:
    """Return the plural of what `item_noun` returns."""
    return noun.replace("vertex", "vertice").replace("entry", "entrie") + "s"


def leaf_names(tree: MergeTree) -> list[str]:
    """Return for every leaf its label as it was given, or else its item: "pixel [3, 4]"."""
    noun, count = item_noun(tree), tree.n_leaves
    where = tree.source if tree.description.kind or noun != "vertex" else np.arange(count)
    pattern, columns = f"{noun} {{}}", [where[:count]]
    if tree.position is not None and tree.shape and len(tree.shape) > 1:
        pattern = f"{noun} [{', '.join(['{}'] * len(tree.shape))}]"
        columns = list(tree.position[:count].T)
    names = list(map(pattern.format, *(column.tolist() for column in columns)))
    if tree.labels is None:
        return names
    return [name if text is None else text for name, text in zip(names, tree.labels, strict=False)]


def feature(tree: MergeTree, v: int) -> str:
    """Return what a vertex is in the data: "minimum at sample 12", "merge of point 3 and …"."""
    on_grid = tree.shape is not None and tree.source[v] >= 0 and label(tree, v) is None
    if v < tree.n_leaves:
        extremum = "maximum" if tree.superlevel else "minimum"
        return f"{extremum} at {place(tree, v)}" if on_grid else place(tree, v)
    if tree.height[v] == np.inf:
        return "root of the forest"
    if on_grid:
        return f"merge at {place(tree, v)}"
    if label(tree, v) is not None or (item_noun(tree) == "vertex" and not tree.labels):
        return f"merge {place(tree, v)}"
    leaves = tree.eldest[tree.children(v)]
    a, b = leaves[np.argsort(-tree.persistence[leaves], kind="stable")[:2]].tolist()
    groups = "clusters" if item_noun(tree) == "point" else "branches"
    return f"merge of the {groups} of {place(tree, a)} and {place(tree, b)}"
