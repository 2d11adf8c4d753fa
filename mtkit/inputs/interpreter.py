"""From the values and files that a user names to trees, with notes on all that is assumed."""

import glob
import itertools
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from .._files.disk import about, as_path
from .._text import printable
from ..errors import InputError
from ..io.data import Data
from ..io.reading import read
from ..io.saved import holds_trees, read_saved
from ..io.source import opened
from ..pruning import Pruning
from ..tree import MergeTree
from . import splitting
from .axes import curves_of
from .kinds import built, classified
from .notes import Notes
from .settings import Settings
from .values import is_collection, numbers_in, own_tree

_APPLIES_TO = {
    "superlevel": ("signal", "grid", "mesh"),
    "diagonals": ("signal", "grid"),
    "periodic": ("signal", "grid"),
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


class Interpreter:
    """Turns what the user named into trees.

    Unless `keep_data` is set, only signals are kept as floats beside their trees, which hold the
    rest in less memory.
    """

    def __init__(self, settings: Settings, notes: Notes, keep_data: bool = False) -> None:
        self.settings, self.notes, self.keep_data = settings, notes, keep_data
        self.paths: list[Path] = []

    def trees(self, given: Iterable[tuple[str, Any]], lists: bool = True) -> list[Input]:
        """Return the trees of some named values. Text is a path or a pattern of paths.

        A list of arrays is several inputs if `lists` is set, and otherwise one array.
        """
        inputs = [found for name, value in given for found in self._value(name, value, lists)]
        kinds = {one.kind for one in inputs}
        # A saved superlevel tree beside fresh data is no mistake.
        kinds |= {"superlevel" for one in inputs if one.tree.superlevel}
        for option, takers in _APPLIES_TO.items():
            value = getattr(self.settings, option)
            if value is not None and value is not False and not kinds & {*takers, option}:
                raise InputError(
                    f"`{option}={'...' if option == 'metric' else True}` applies to "
                    f"{' and '.join(takers)} input, and there is none here; leave it out, or say "
                    "what the data is with `kind=...`"
                )
        if len({one.table for one in inputs if one.table}) > 1:
            inputs = [i._replace(name=f"{i.table} {i.name}") if i.table else i for i in inputs]
        return self._pruned(inputs)

    def _value(self, name: str, value: Any, lists: bool) -> Iterator[Input]:
        options = self.settings.reading
        if isinstance(value, str | os.PathLike):
            for path in _matches(value):
                yield from self._file(path)
            return
        with about(name), self.notes.catching(name):
            own, several = own_tree(value), False
            if not own and not (several := lists and is_collection(value, options)):
                data = numbers_in(value, options)
        if own:
            self.notes.add(name, own[1])
            yield Input(name, own[0])
        elif several:
            keyed = hasattr(value, "items")
            for key, member in value.items() if keyed else enumerate(value):
                yield from self._value(str(key) if keyed else f"{name}[{key}]", member, False)
        else:
            yield from self._data(name, data)

    def _file(self, path: Path) -> Iterator[Input]:
        name, options = printable(path), self.settings.reading
        self.paths.append(path)
        with opened(path) as source, about(name), self.notes.catching(name):
            found = (
                read_saved(source, options.encoding)
                if holds_trees(source)
                else read(source, options)
            )
        if isinstance(found, Data):
            yield from self._data(name, found)
        elif isinstance(found, MergeTree | list | dict):
            yield from self._value(name, found, True)
        else:
            raise InputError(
                f"{name} holds a {type(found).__name__}, and not trees; open it with mtkit.load"
            )

    def _data(self, name: str, data: Data) -> Iterator[Input]:
        options = self.settings.reading
        if options.each is None and options.by is None:
            yield self._built(name, name, data)
            return
        with about(name), self.notes.catching(name):
            data = curves_of(data, self.settings) if options.each else data
            parts = list(
                splitting.each(data, options.each) if options.each else splitting.groups(data)
            )
        self._note(name, data)
        what, first = options.each or "group", None
        for k, (own, part) in enumerate(parts, 1):
            one = self._built(own or f"{name} {what} {k}", f"each {what} of {name}", part)
            first = first or one
            if one.kind != first.kind:
                raise InputError(
                    f"{name}: {first.name} looks like {first.kind} input and {one.name} like "
                    f"{one.kind} input; say which they are with `kind=...`"
                )
            yield one._replace(table=name) if own else one

    def _built(self, name: str, subject: str, data: Data) -> Input:
        with about(name), self.notes.catching(subject):
            data, kind = classified(data, self.settings)
            tree, description = built(data, kind, self.settings)
        self._note(subject, data)
        if data.column_names and len(data.column_names) <= 6 and kind in ("signal", "points"):
            description += f", from {', '.join(map(repr, data.column_names))}"
        self.notes.add(subject, ("" if self.settings.reading.kind else "taken as ") + description)
        return Input(name, tree, kind, data if self.keep_data or kind == "signal" else None)

    def _note(self, subject: str, data: Data) -> None:
        for note in data.notes:
            self.notes.add(subject, note, important=note in data._doubts)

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
    found = [] if os.path.lexists(path) else sorted(glob.glob(str(path)))
    return [Path(match) for match in found] or [path]
