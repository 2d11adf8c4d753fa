"""One table or stack as several inputs: by its rows, its columns, or the values of a column."""

import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import InputError, warn_of_input
from ..io.data import Data


def each(data: Data, what: str) -> Iterator[tuple[str, Data]]:
    """Yield each "row" or "column", with its name, which may be empty."""
    values = data.values[:, None] if data.values.ndim == 1 and what == "column" else data.values
    if data._kind == "mesh" or values.ndim < 2 or (what == "column" and values.ndim > 2):
        raise InputError(f"it has shape {data.values.shape}, so `each={what!r}` cannot split it")
    if data._rounded:
        raise InputError(data._rounded)
    names, axes = data.row_names if what == "row" else data.column_names, data._dimensions
    if axes:
        axes = axes[1:] if what == "row" else axes[:1]
    kind = "grid" if data._kind == "grid" else None
    for k, part in enumerate(values if what == "row" else values.T):
        one = Data(part, _kind=kind, _dimensions=axes, _scales=data._scales)
        yield names[k] if names else "", replace(one, _quantity=data._quantity)


def groups(data: Data) -> Iterator[tuple[str, Data]]:
    """Yield the rows that have each name, in the order in which the names first appear."""
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(data.row_names or ()):
        rows.setdefault(name, []).append(row)
    if "" in rows:
        raise InputError(f"row {rows[''][0] + 1} has no value to split `by=...`; fill it in")
    spellings: dict[str, str] = {}
    for name in rows:
        folded = unicodedata.normalize("NFKC", name).casefold().strip(" .")
        if (other := spellings.setdefault(folded, name)) != name and len(folded) > 1:
            warn_of_input(
                f"{other!r} and {name!r} were kept apart; if they are one, spell them alike"
            )
            break
    unnamed = replace(data, row_names=None, notes=(), _doubts=())
    for name, members in rows.items():
        yield name, unnamed._rows(np.array(members))
