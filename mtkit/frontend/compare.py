"""Comparing inputs as the options say."""

import argparse
from typing import Any

from .._files.disk import about, as_path
from .._remedies import option
from ..differences import Changes, changes
from ..errors import InputError
from ..inputs.interpreter import Input, by_name
from ..inputs.notes import Notes
from ..methods import DEFAULT_MAX_LEAVES, INTERLEAVING, METHODS, Settings, require_option
from ..pairwise import DistanceMatrix, pairwise
from ..pairwise.checkpoint import Checkpoint
from ..tree import require_same_direction, warn_of_units


def _check(inputs: list[Input], args: argparse.Namespace) -> Settings:
    if args.max_leaves != DEFAULT_MAX_LEAVES:
        require_option(args.method, "max_leaves")
    for other in inputs[1:]:
        with about(f"{inputs[0].name} and {other.name}"):
            require_same_direction(inputs[0].tree, other.tree)
    return Settings.checked(args.method, args.time_limit, args.tolerance, args.max_leaves)


def compare_pair(inputs: list[Input], args: argparse.Namespace, notes: Notes) -> Any:
    """Return the distance between two inputs, or its bounds."""
    settings = _check(inputs, args)
    notes.flush()
    with notes.catching():
        warn_of_units((one.tree for one in inputs), unstated=True)
        result = settings.compare(inputs[0].tree, inputs[1].tree, not args.quiet)
    if inputs[0].name != inputs[1].name:
        result.input_names = inputs[0].name, inputs[1].name
    return result


def compare_all(inputs: list[Input], args: argparse.Namespace, notes: Notes) -> DistanceMatrix:
    """Return the matrix of the inputs."""
    settings = _check(inputs, args)
    if args.checkpoint is not None:  # a refusal should be the only line, so it precedes the notes
        path = as_path(args.checkpoint, "--checkpoint")
        Checkpoint(path, [one.tree for one in inputs], None, settings).prepare()
    notes.flush()
    with notes.catching():
        warn_of_units((one.tree for one in inputs), unstated=True)
        return pairwise(
            by_name(inputs),
            n_jobs=args.n_jobs,
            method=args.method,
            time_limit=args.time_limit,
            tolerance=args.tolerance,
            max_leaves=args.max_leaves,
            checkpoint=args.checkpoint,
            progress=not args.quiet,
        )


def list_changes(inputs: list[Input], args: argparse.Namespace, notes: Notes) -> Changes:
    """Return what changed from the first of two inputs to the second."""
    notes.flush()
    with notes.catching():
        found = changes((inputs[0].tree, inputs[1].tree), args.near)
    if inputs[0].name != inputs[1].name:
        found.input_names = inputs[0].name, inputs[1].name
    return found


def require_interleaving(args: argparse.Namespace, *names: str) -> None:
    """Refuse options that explain the interleaving distance, where another is asked for."""
    for name in names:
        is_given = getattr(args, name) is not None and getattr(args, name) is not False
        if is_given and METHODS[args.method].distance != INTERLEAVING:
            raise InputError(
                f"--{name} goes with the interleaving distance; leave it out, or leave out "
                + option("method", args.method)
            )
