"""From the values and files that a user names to trees, with notes on all that is assumed."""

import glob
import itertools
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._files.disk import about, as_path
from .._remedies import advice, message_of, option
from .._text import naturally, printable
from ..build.masks import aligned
from ..errors import InputError
from ..io.data import Data
from ..io.saved import holds_trees, read_saved
from ..io.source import opened
from ..pruning import Pruning
from ..tree import MergeTree
from ..trimming import trimmed
from . import splitting
from .doubts import in_true_order, warn_of_doubts
from .kinds import built, classified, masked
from .notes import Notes
from .reading import read
from .settings import Settings
from .tables.axes import curves_of
from .values import is_collection, numbers_in, own_tree

_APPLIES_TO = {
    "superlevel": ("signal", "grid", "mesh"),
    "diagonals": ("signal", "grid"),
    "periodic": ("signal", "grid"),
    "mask": ("signal", "grid", "mesh"),
    "cech": ("points",),
    "metric": ("points",),
}


class Input(NamedTuple):
    """A named tree, with the kind of data and the numbers that it was built from."""

    name: str
    tree: MergeTree
    kind: str = "tree"
    data: Data | None = None
    table: str | None = None  # the table in which the name is that of a row, a column or a group
    is_named: bool = False  # whether the name is a key, a path or a coordinate, and not made up


class Interpreter:
    """Turns what the user named into trees.

    Unless `keep_data` is set, only signals are kept as floats beside their trees, which hold the
    rest in less memory.
    """

    def __init__(self, settings: Settings, notes: Notes, keep_data: bool = False) -> None:
        self.settings, self.notes, self.keep_data = settings, notes, keep_data
        self.paths: list[Path] = []

    def trees(self, given: Iterable[tuple[str, Any]]) -> list[Input]:
        """Return the trees of some named values, each of which may hold several."""
        given = list(given)
        return self.finished(
            [one for name, value in given for one in self._value(name, value, True, not given[1:])]
        )

    def one(self, name: str, value: Any) -> Input:
        """Return the one input that a value is, not yet `finished`. A list of arrays is one."""
        inputs = list(self._value(name, value, isinstance(value, Mapping), False))
        if len(inputs) != 1:
            raise InputError(
                f"{name} gives {len(inputs):,} trees, and not one; use as_trees for several"
            )
        return inputs[0]

    def several(self, name: str, value: Any, is_listed: bool) -> list[Input]:
        """Return the inputs in a value, not yet `finished`. If `is_listed`, each item is one."""
        return list(
            self._members(name, value) if is_listed else self._value(name, value, True, True)
        )

    def finished(self, inputs: list[Input]) -> list[Input]:
        """Check that each option applied to some input, and name and prune them all."""
        kinds = {one.kind for one in inputs}
        # A saved superlevel tree beside fresh data is no mistake.
        kinds |= {"superlevel" for one in inputs if one.tree.superlevel}
        for name, takers in _APPLIES_TO.items():
            value = getattr(self.settings, name)
            if value is not None and value is not False and not kinds & {*takers, name}:
                raise InputError(
                    option(name, True if value is True else ...)
                    + f" applies to {' and '.join(takers)} input, and there is none here; "
                    + advice("leave it out, or say what the data is with `kind=...`")
                )
        if len({one.table for one in inputs if one.table}) > 1:
            inputs = [i._replace(name=f"{i.table} {i.name}") if i.table else i for i in inputs]
        return self._pruned(list(map(self._trimmed, inputs)))

    def _value(self, name: str, value: Any, lists: bool, alone: bool) -> Iterator[Input]:
        """Yield the inputs in a value. Text is a path or a pattern of paths.

        A list of arrays is several inputs if `lists` is set. An array that stands `alone` where
        several trees are wanted is split if it is plainly a stack.
        """
        options = self.settings.reading
        if isinstance(value, str | os.PathLike):
            paths = _matches(value)
            for path in paths:
                yield from self._file(path, alone and not paths[1:])
            return
        with about(name), self.notes.catching(name):
            own, several = own_tree(value), False
            if not own and not (several := lists and is_collection(value, options)):
                data, mask = numbers_in(value, options), aligned(self.settings.mask, value)
        if own:
            self.notes.add(name, own[1])
            yield Input(name, own[0])
        elif several:
            yield from self._members(name, value)
        else:
            yield from self._data(name, data, mask, alone)

    def _members(self, name: str, value: Any) -> Iterator[Input]:
        keyed = hasattr(value, "items")
        for key, member in value.items() if keyed else enumerate(value):
            found = list(self._value(str(key) if keyed else f"{name}[{key}]", member, False, False))
            yield from (one._replace(is_named=one.is_named or keyed) for one in found)

    def _file(self, path: Path, alone: bool) -> Iterator[Input]:
        name, options = printable(path), self.settings.reading
        self.paths.append(path)
        with opened(path) as source, about(name), self.notes.catching(name):
            found = (
                read_saved(source, options.encoding)
                if holds_trees(source)
                else read(source, options)
            )
        if isinstance(found, Data):
            inputs = self._data(name, found, self.settings.mask, alone)
        elif isinstance(found, MergeTree | list | dict):
            inputs = self._value(name, found, True, False)
        else:
            raise InputError(
                f"{name} holds a {type(found).__name__}, and not trees; open it with mtkit.load"
            )
        yield from (one._replace(is_named=True) for one in inputs)

    def _data(self, name: str, data: Data, mask: Any, alone: bool) -> Iterator[Input]:
        options = self.settings.reading
        each = options.each
        if each is None and options.by is None:
            each = splitting.stack_axis(data, self.settings) if alone else None
            if each is None:
                yield self._built(name, name, data, mask)
                return
        with about(name), self.notes.catching(name):
            if mask is not None and np.shape(mask) == data.values.shape:
                data, mask = masked(data, mask), None
            if each is None:
                parts = list(splitting.groups(data, options.by))
            else:
                axis = splitting.split_axis(data, each)
                data = curves_of(data, self.settings, by_rows=axis == 0)
                if [one.role for one in data.description.axes[axis : axis + 1]] == ["time"]:
                    data = in_true_order(data, options, only=axis)
                parts = list(splitting.each(data, axis))
        self._note(name, data)
        what, first = "group" if each is None else each if isinstance(each, str) else "slice", None
        for k, (own, part) in enumerate(parts, 1):
            one = self._built(own or f"{name} {what} {k}", f"each {what} of {name}", part, mask)
            first = first or one
            if one.kind != first.kind:
                raise InputError(
                    f"{name}: {first.name} looks like {first.kind} input and {one.name} like "
                    f"{one.kind} input; " + advice("say which they are with `kind=...`")
                )
            yield one._replace(table=name, is_named=True) if own else one

    def _built(self, name: str, subject: str, data: Data, mask: Any) -> Input:
        with about(name), self.notes.catching(subject):
            data, kind = classified(data, self.settings)
            if mask is not None and kind in _APPLIES_TO["mask"]:
                data = masked(data, mask)
            if kind in ("signal", "grid"):
                data = in_true_order(data, self.settings.reading)
            warn_of_doubts(data, kind, self.settings)
            tree, description = built(data, kind, self.settings)
        self._note(subject, data)
        if data.column_names and len(data.column_names) <= 6 and kind in ("signal", "points"):
            description += f", from {', '.join(map(repr, data.column_names))}"
        self.notes.add(subject, ("" if self.settings.reading.kind else "taken as ") + description)
        return Input(name, tree, kind, data if self.keep_data or kind == "signal" else None)

    def _note(self, subject: str, data: Data) -> None:
        for note in data.notes:
            # Readers are not told of the mask, so they may advise one that is given.
            asks_for_mask = any(one.name == "mask" for one in message_of(note).remedies)
            if not (asks_for_mask and self.settings.mask is not None):
                self.notes.add(subject, note, important=note in data.doubts)

    def _trimmed(self, one: Input) -> Input:
        if self.settings.min_size is None and self.settings.floor is None:
            return one
        with about(one.name), self.notes.catching(one.name):
            tree = trimmed(one.tree, self.settings.min_size, self.settings.floor)
        self.notes.add(one.name, "pruned by size or floor, which has no error bound")
        return one._replace(tree=tree)

    def _pruned(self, inputs: list[Input]) -> list[Input]:
        if self.settings.prune is None and self.settings.leaves is None:
            return inputs
        pruned, bounds = [], []
        for one in inputs:
            with about(one.name):
                pruning = Pruning(one.tree, self.settings.prune, leaves=self.settings.leaves)
            pruned.append(one._replace(tree=pruning.pruned))
            bounds.append(pruning.error_bound)
        for k, one in enumerate(inputs):
            # More than a pair share one note, which `Notes` then writes once.
            if k == 0 or len(inputs) <= 2:
                part = slice(k, k + 1) if len(inputs) <= 2 else slice(None)
                note = _pruning_note(inputs[part], pruned[part], max(bounds[part]))
            self.notes.add(one.name, note)
        return pruned


def _pruning_note(before: list[Input], after: list[Input], bound: float) -> str:
    def leaves(inputs: list[Input]) -> str:
        counts = [one.tree.n_leaves for one in inputs]
        return "-".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))

    moved = "its distances" if len(before) == 1 else "each tree"
    return (
        f"pruned from {leaves(before)} leaves to {leaves(after)}, which moves {moved} by at most "
        f"{bound:.6g}"
    )


def by_name(inputs: Iterable[Input]) -> dict[str, MergeTree]:
    """Return the trees by their names. A name that repeats gets a number."""
    trees: dict[str, MergeTree] = {}
    for one in inputs:
        names = itertools.chain([one.name], (f"{one.name} ({k})" for k in itertools.count(2)))
        trees[next(name for name in names if name not in trees)] = one.tree
    return trees


def _matches(pattern: Any) -> list[Path]:
    """Expand wildcards, which neither IPython nor the shells of Windows do."""
    path = as_path(pattern)
    found = [] if os.path.lexists(path) else sorted(glob.glob(str(path)), key=naturally)
    return [Path(match) for match in found] or [path]
