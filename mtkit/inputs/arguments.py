"""The arguments of a public function as trees: some are one input each, and some are many."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .._remedies import advice
from ..errors import InputTypeError, warn_of_input
from ..tree import MergeTree
from .interpreter import Input, Interpreter, by_name
from .notes import Notes
from .settings import checked_settings


def interpreted(
    singles: Mapping[str, Any], groups: Mapping[str, Any], options: Mapping[str, Any]
) -> list[Any]:
    """Return a tree for each single input, and then a list or a dict of trees for each group.

    An option must apply to some input, and not to all, so a saved tree may stand beside data.
    """
    settings, notes = checked_settings(**options), Notes(warn_of_input, quiet=True)
    unsplit = replace(settings, reading=replace(settings.reading, each=None, by=None))
    interpreter = Interpreter(unsplit if groups else settings, notes)
    found = [[interpreter.one(name, value)] for name, value in singles.items()]
    interpreter = Interpreter(settings, notes)
    found += [_members(interpreter, name, value) for name, value in groups.items()]
    finished = iter(interpreter.finished([one for part in found for one in part]))
    notes.flush()
    parts = [[next(finished) for _ in part] for part in found]
    return [part[0].tree for part in parts[: len(singles)]] + [
        _collection(part) for part in parts[len(singles) :]
    ]


def _members(interpreter: Interpreter, name: str, value: Any) -> list[Input]:
    """Return the inputs in a collection. Unlike in `as_trees`, a list of lists is several."""
    options = interpreter.settings.reading
    is_split = options.each is not None or options.by is not None
    is_series = hasattr(value, "iloc") and value.ndim == 1 and value.dtype == object
    is_listed = is_series or (isinstance(value, list | tuple) and not is_split)
    inputs = interpreter.several(name, value, is_listed)
    if len(inputs) == 1 and inputs[0].name == name:
        remedy = "; put even a single tree in a list"
        if not isinstance(value, MergeTree | str | os.PathLike):
            remedy = advice(
                "; pass a list of inputs, or split this one with `each=...` or `by=...`"
            )
        raise InputTypeError(f"{name} is one input, and not a list or a dict of them" + remedy)
    return inputs


def _collection(inputs: list[Input]) -> list[MergeTree] | dict[str, MergeTree]:
    """Return trees by their names if the user gave them some, and else by their positions."""
    return by_name(inputs) if any(one.is_named for one in inputs) else [one.tree for one in inputs]
