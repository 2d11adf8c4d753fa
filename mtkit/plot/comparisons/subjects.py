"""The first two arguments of a plot of a comparison: a subject and axes, or two inputs."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...api.converting import refuse_options
from ...api.pairs import distance
from ...coupling import Coupling
from ...differences import Changes
from ...errors import InputTypeError
from ...interleaving import Interleaving
from ...matches import Match
from ...solvers.result import Result


def subject_and_axes(
    first: Any,
    second: Any,
    axes: Any,
    options: Mapping[str, Any],
    compare: Callable[..., Any] = distance,
) -> tuple[Any, Any]:
    """Return what to draw and where. Two inputs stand for what `compare` makes of them."""
    if isinstance(first, Result | Match | Coupling | Interleaving | Changes):
        refuse_options(options, first)
        return first, second if axes is None else axes
    if second is None or _are_axes(second):
        return first, second  # the plot says what it takes
    return compare(first, second, **options), axes


def two_axes(axes: Any) -> list[Axes] | None:
    """Return the checked axes for two inputs, if any are given."""
    if axes is None:
        return None
    given = list(np.ravel(np.array(axes, object)))
    if len(given) != 2 or not all(isinstance(ax, Axes) for ax in given):
        raise InputTypeError("axes must be two matplotlib Axes, as from plt.subplots(1, 2)")
    return given


def _are_axes(value: Any) -> bool:
    if isinstance(value, list | tuple | np.ndarray) and np.iterable(value) and len(value):
        return _are_axes(value[0])
    return isinstance(value, Axes)
