"""The warning for a data frame that is given to a builder whole, with its ids or its axis."""

from typing import Any

from .._vocabulary import is_index, is_label, is_time
from ..errors import warn_of_input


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
