"""One table or stack as several inputs: along one of its axes, or by the values of a column."""

import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .._remedies import advice, option
from .._vocabulary import is_time
from .._wording import coordinate_names
from ..build.describing import time_axis
from ..build.ordering import true_order
from ..errors import InputError, warn_of_input
from ..io.data import Data
from ..tree.description import Axis
from .settings import MOST_COLOURS, Settings


def stack_axis(data: Data, settings: Settings) -> str | int | None:
    """Return the `each` that splits an array which is plainly a stack of images or of volumes."""
    shape, axes = data.values.shape, data.description.axes
    times = [axis for axis, n in zip(axes, shape, strict=False) if axis.role == "time" and n > 1]
    long = sum(length > 1 for length in shape)
    if settings.n_axes is None:
        return "time" if len(times) == 1 and long > 2 and not settings.reading.kind else None
    if long != settings.n_axes + 1 or shape[-1] <= MOST_COLOURS:
        return None
    return "time" if len(times) == 1 else next(k for k, length in enumerate(shape) if length > 1)


def split_axis(data: Data, each: str | int) -> int:
    """Return the axis that `each` means: "row", "column", its name, "time" or its number."""
    axes, ndim = data.description.axes, data.values.ndim
    if isinstance(each, int):
        found = [each % ndim] * (-ndim <= each < ndim)
    elif each == "row":
        found = [0]
    elif each == "column":
        found = [1] * (ndim <= 2)
    else:
        found = [k for k, axis in enumerate(axes) if axis.name == each]
        found = found or [k for k, axis in enumerate(axes) if axis.role == each != "space"]
    if data.mesh is not None or (ndim < 2 and found != [1]) or (each == "column" and not found):
        raise InputError(
            f"it has shape {data.values.shape}, so " + option("each", each) + " cannot split it"
        )
    if len(found) != 1:
        names = ", ".join(repr(name) for name in data.description.names if name)
        raise InputError(
            f"it has no one axis {each!r:.40} to split along; "
            + advice("give `each=...` ")
            + f"one of {names}, or " * bool(names)
            + f"'row', 'column' or a number from 0 to {ndim - 1}"
        )
    return found[0]


def each(data: Data, axis: int) -> Iterator[tuple[str, Data]]:
    """Yield each slice along an axis, with its name or its coordinate, which may be empty."""
    if data.rounded:
        raise InputError(data.rounded)
    if data.values.ndim == 1:  # a table of one column
        yield (
            data.column_names[0] if data.column_names else "",
            Data(data.values, description=data.description),
        )
        return
    names = (data.row_names, data.column_names, None)[min(axis, 2)]
    along = data.description.axes[axis] if data.description.axes else Axis()
    if not names and along.values is not None:
        names = tuple(coordinate_names(along.values))
    kind: Any = "grid" if data.description.kind == "grid" else None
    for k, part in enumerate(np.moveaxis(data.values, axis, 0)):
        description = replace(data.description.sliced(axis, k), kind=kind)
        yield names[k] if names else "", Data(part, description=description)


def groups(data: Data, by: Any) -> Iterator[tuple[str, Data]]:
    """Yield the rows that have each name: in the order of time, or else as they first appear."""
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(data.row_names or ()):
        rows.setdefault(name, []).append(row)
    if "" in rows:
        raise InputError(
            f"row {rows[''][0] + 1} " + advice("has no value to split `by=...`; fill it in")
        )
    spellings: dict[str, str] = {}
    for name in rows:
        folded = unicodedata.normalize("NFKC", name).casefold().strip(" .")
        if (other := spellings.setdefault(folded, name)) != name and len(folded) > 1:
            warn_of_input(
                f"{other!r} and {name!r} were kept apart; if they are one, spell them alike"
            )
            break
    unnamed = replace(data, row_names=None, notes=(), doubts=())
    names = list(rows)
    times = time_axis(by, names) if isinstance(by, str) and is_time(by) else None
    order = None if times is None else true_order(times)
    for k in range(len(names)) if order is None else order.tolist():
        part = unnamed.take_rows(np.array(rows[names[k]]))
        yield names[k], part.described(frame=(times.take([k]),)) if times else part
