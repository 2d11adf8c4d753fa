"""Warnings for what a container says of its numbers, and a builder does not act on."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._remedies import advice, option
from .._vocabulary import is_index, is_label, is_time
from ..errors import warn_of_input
from ..tree.description import Axis
from .ordering import is_whole_circle, true_order


def warn_of_columns(data: Any, what: str) -> None:
    """Warn if one column of a data frame is named like ids, classes or a time."""
    if not (hasattr(type(data), "columns") and hasattr(type(data), "dtypes")):
        return
    names = [name for name in data.columns if isinstance(name, str)]
    odd = [name for name in names if is_index(name) or is_label(name) or is_time(name)]
    if odd and len(odd) < len(names):
        warn_of_input(
            f"column {odd[0]!r:.40} is named like ids, classes or an axis, but was read as {what}; "
            "use as_tree, or pass .to_numpy() to keep it"
        )


def warn_of_xarray(array: Any, axes: Sequence[Axis], periodic: Any) -> None:
    """Warn if the stored numbers of an xarray, in their stored order, are not its grid."""
    if not hasattr(type(array), "dims"):
        return
    stated, remedy = getattr(array, "attrs", {}), "; use as_tree, or pass .values"
    if np.any(stated.get("scale_factor", 1) != 1) or np.any(stated.get("add_offset", 0) != 0):
        warn_of_input("its scale_factor and add_offset were not applied" + remedy)
    for axis in axes:
        if axis.role == "list" or true_order(axis) is not None:
            warn_of_input(f"its cells are not stored as they lie along {axis.name!r}" + remedy)
    if periodic is None:
        warn_of_open_circle(axes)


def warn_of_open_circle(axes: Sequence[Axis]) -> None:
    """Warn of longitudes that go round the globe, where nobody has said what is periodic."""
    for axis in filter(is_whole_circle, axes):
        warn_of_input(
            f"{axis.name!r} goes round the globe, but its ends were not joined; settle it with "
            + option("periodic", axis.name)
            + advice(" or `periodic=False`")
        )
