"""The one definition of how a file or a Python value is taken to be trees."""

import argparse
import dataclasses
import glob
import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Floats
from .._files.disk import about, as_path, read_bytes, system_errors
from .._text import printable
from ..build import from_array, from_distances, from_points, from_simplex_tree
from ..errors import InputError, InputTypeError
from ..io import saved
from ..io.data import Data, Options
from ..io.encoding import unicode_form
from ..io.reading import MAX_TEXT_BYTES, narrowed, read
from ..io.tables.columns import select
from ..pruning import Pruning
from ..tree import MergeTree
from .notes import Notes
from .options import reading_options

# mtkit's JSON, or Newick: a bracket that opens a subtree, and not a title or an amount.
_SAVED = re.compile(r"\s*(\{|(\[[^\]]*\]\s*)*\([^\n]*(\n\s*[(']|[,(]\s*\n|:\s*[\d.])|[^\s,;]*\[&)")
_APPLIES_TO = {
    "superlevel": ("signal", "grid"),
    "diagonals": ("signal", "grid"),
    "cech": ("points",),
    "metric": ("points",),
}


class Input(NamedTuple):
    """A named tree, and the signal that it came from, if it came from one."""

    name: str
    tree: MergeTree
    signal: Floats | None = None
    table: str | None = None  # the table in which the name is that of a row or a column


class Interpreter:
    """Turns what the user named into trees, and notes all that it assumes."""

    def __init__(self, args: argparse.Namespace, notes: Notes) -> None:
        if args.prune is not None and args.leaves is not None:
            raise InputError("--prune and --leaves both prune; give one of them")
        self.args, self.notes, self.reading = args, notes, reading_options(args)
        self.paths: list[Path] = []
        self._kinds: set[str] = set()

    def trees(self, given: Iterable[tuple[str, Any]]) -> list[Input]:
        """Return the trees of some named values. Text is a path or a pattern of paths."""
        inputs = [found for name, value in given for found in self._value(name, value, True)]
        for option, kinds in _APPLIES_TO.items():
            # A saved superlevel tree beside fresh data is no mistake, so look at all inputs.
            if getattr(self.args, option) and not self._kinds & {*kinds, option}:
                raise InputError(
                    f"--{option} applies to {' and '.join(kinds)} input, and there is none here; "
                    "leave it out, or say what the data is with --as"
                )
        if len({one.table for one in inputs if one.table}) > 1:
            inputs = [i._replace(name=f"{i.table} {i.name}") if i.table else i for i in inputs]
        return [self._pruned(one) for one in inputs]

    def _value(self, name: str, value: Any, top: bool) -> Iterator[Input]:
        if isinstance(value, str | os.PathLike):
            for path in _matches(value):
                yield from self._file(path)
        elif isinstance(value, MergeTree):
            self._kinds.add("superlevel" if value.superlevel else "tree")
            self.notes.add(name, "a merge tree, used as it is")
            yield Input(name, value)
        elif hasattr(value, "get_skeleton"):
            self.notes.add(name, "a simplex tree, with its own filtration values")
            with about(name):
                tree = from_simplex_tree(value)
            yield Input(name, tree)
        elif top and _is_collection(value):
            keyed = hasattr(value, "items")
            for key, member in value.items() if keyed else enumerate(value):
                yield from self._value(str(key) if keyed else f"{name}[{key}]", member, False)
        else:
            with about(name):
                data = _in_memory(value, self.reading)
            yield from self._data(name, data)

    def _file(self, path: Path) -> Iterator[Input]:
        name = printable(path)
        self.paths.append(path)
        content = None if path.is_file() else read_bytes(path, MAX_TEXT_BYTES, "use a file")
        with self.notes.catching(name):
            if not _holds_trees(path, content):
                found: Any = read(path, self.reading, content)
            elif content is None:
                found = saved.load(path, encoding=self.reading.encoding)
            else:
                with about(name):
                    found = saved.parse(content, self.reading.encoding)
        if isinstance(found, Data):
            yield from self._data(name, found)
        elif isinstance(found, MergeTree | list | dict):
            yield from self._value(name, found, True)
        else:
            raise InputError(
                f"{name} holds a {type(found).__name__}, and not trees; open it with mtkit.load"
            )

    def _data(self, name: str, data: Data) -> Iterator[Input]:
        for note in data.notes:
            self.notes.add(name, note, important=note in data._doubts)
        each, values = self.args.each, data.values
        if each is None:
            yield self._built(name, name, data)
            return
        if values.ndim == 1 and each == "column":
            values = values[:, None]
        if values.ndim < 2 or (each == "column" and values.ndim > 2):
            raise InputError(f"{name} has shape {values.shape}, so --each {each} cannot split it")
        names = data.row_names if each == "row" else data.column_names
        for k, part in enumerate(values if each == "row" else values.T):
            own = names[k] if names else ""
            one = self._built(own or f"{name} {each} {k + 1}", f"each {each} of {name}", Data(part))
            yield one._replace(table=name) if own else one

    def _built(self, name: str, subject: str, data: Data) -> Input:
        with about(name):
            kind = self.args.kind or _assumed_kind(data.values, self.args)
            tree, description = _build(kind, data, self.args)
        self._kinds.add(kind)
        if data.column_names and len(data.column_names) <= 6 and kind in ("signal", "points"):
            description += f", from {', '.join(map(repr, data.column_names))}"
        self.notes.add(subject, ("" if self.args.kind else "taken as ") + description)
        return Input(name, tree, data.values.ravel() if kind == "signal" else None)

    def _pruned(self, one: Input) -> Input:
        if self.args.prune is None and self.args.leaves is None:
            return one
        with about(one.name):
            pruning = Pruning(one.tree, self.args.prune, leaves=self.args.leaves)
        self.notes.add(
            one.name,
            f"pruned from {one.tree.n_leaves:,} leaves to {pruning.pruned.n_leaves:,}, which "
            f"moves its distances by at most {pruning.error_bound:.6g}",
        )
        return one._replace(tree=pruning.pruned)


def _matches(pattern: Any) -> list[Path]:
    """Expand wildcards, which neither IPython nor the shells of Windows do."""
    path = as_path(pattern)
    found = [] if os.path.lexists(path) else sorted(glob.glob(str(path)))
    return [Path(match) for match in found] or [path]


def _holds_trees(path: Path, content: bytes | None) -> bool:
    if path.suffix.lower() in (".json", ".tre", ".tree", *saved.NEWICK_SUFFIXES):
        return True
    if path.suffix.lower() in (".csv", ".tsv"):
        return False
    if content is None:
        with system_errors("read", path), path.open("rb") as file:
            content = file.read(4096)
    start = content[:4096].decode(unicode_form(content) or "utf-8", errors="replace")
    return _SAVED.match(start.lstrip("\ufeff")) is not None


def _is_collection(value: Any) -> bool:
    """Return whether a value is several inputs. A list of equal rows of numbers is one."""
    if isinstance(value, Mapping | Iterator):
        return True
    if not (isinstance(value, list | tuple) or getattr(value, "dtype", None) == np.dtype(object)):
        return False
    members = list(value) if np.iterable(value) else []
    if all(member is None or isinstance(member, numbers.Number | np.bool_) for member in members):
        return False
    rows = all(isinstance(member, list | tuple) for member in members)
    if rows and len({len(member) for member in members}) == 1:
        return not all(isinstance(cell, numbers.Number) for cell in members[0])
    return True


def _in_memory(value: Any, options: Options) -> Data:
    if isinstance(value, Data):
        return narrowed(value, options)
    if not (np.iterable(value) or hasattr(value, "__array__")) or isinstance(value, set | Mapping):
        raise InputTypeError(
            f"it is of type {type(value).__name__}; pass a tree, a simplex tree, an array, a "
            "pandas object or a path"
        )
    if np.ma.is_masked(value):
        options = dataclasses.replace(options, missing="mask")
    if not hasattr(value, "dtypes") or not hasattr(value, "iloc") or value.ndim == 1:
        return narrowed(Data(value), options)

    names = tuple(map(str, value.columns))
    text = [k for k, dtype in enumerate(value.dtypes) if dtype.kind not in "biuf"]
    chosen = [k for k in range(len(names)) if k not in text and (k or not options.index)]
    notes = tuple(f"column {names[k]!r} is not numeric, and was left out" for k in text)
    if options.columns is not None:
        chosen, notes = select(options.columns, names, len(names)), ()
    unnamed = type(value.index).__name__ == "RangeIndex"
    labels = (value.iloc[:, text[0]] if text else None) if unnamed else value.index
    data = Data(
        value.iloc[:, chosen].to_numpy(),
        tuple(names[k] for k in chosen),
        None if labels is None else tuple(map(str, labels)),
        notes,
        notes,
    )
    return narrowed(data, dataclasses.replace(options, columns=None, index=None))


def _assumed_kind(values: Floats, args: argparse.Namespace) -> str:
    if values.ndim == 2 and (args.cech or args.metric):
        return "points"
    if values.size == max(values.shape) and values.shape not in ((1, 2), (1, 3)):
        return "signal"
    if values.ndim == 2 and values.shape[1] in (2, 3):
        return "points"
    if values.ndim > 2 and values.shape[-1] > 4:
        return "grid"
    if values.ndim > 2:
        choices = "--as grid for a volume, or --each row for a stack (make a colour image grey)"
    else:
        square = ", --as distances" if values.shape[0] == values.shape[1] else ""
        choices = f"--as grid, --as points{square}, or --each row or --each column for many signals"
    raise InputError(f"an array of shape {values.shape} can mean several things; pass {choices}")


def _build(kind: str, data: Data, args: argparse.Namespace) -> tuple[MergeTree, str]:
    """Return the tree of an array, and the words for how it was made."""
    values, gaps = data.values, np.isnan(data.values)
    if kind in ("signal", "grid"):
        if kind == "signal" and values.size != max(values.shape):
            raise InputError(
                f"it has shape {values.shape}, and a signal is one column; choose it with "
                "--columns, or pass --each row or --each column"
            )
        shape = (-1,) if kind == "signal" else values.shape
        mask = gaps.reshape(shape) if gaps.any() else None
        tree = from_array(values.reshape(shape), args.superlevel, args.diagonals, mask)
        sets = "superlevel" if args.superlevel else "sublevel"
        what = "a signal" if kind == "signal" else f"a grid in {values.ndim}-D"
        return tree, f"{what} ({sets} sets)"
    if gaps.any():
        raise InputError(f"{kind} cannot be masked; fill the cells in, or pass --missing skip")
    if kind == "distances":
        labels = (data.row_names or data.column_names) if values.ndim == 2 else None
        return from_distances(values, labels=labels), "distances (Rips)"
    points = values[:, None] if values.ndim == 1 else values
    metric = args.metric or "euclidean"
    tree = from_points(points, "cech" if args.cech else "rips", metric, labels=data.row_names)
    filtration = "Čech" if args.cech else "Rips"
    return tree, f"points in {points.shape[1]}-D ({filtration}, {metric} {tree.unit})"
