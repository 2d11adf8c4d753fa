"""The first two arguments of a plot of a comparison: a subject and axes, or two inputs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...api.converting import refuse_options
from ...api.pairs import distance
from ...coupling import Coupling
from ...interleaving import Interleaving
from ...matches import Match
from ...solvers.result import Result


def subject_and_axes(
    first: Any, second: Any, axes: Any, options: Mapping[str, Any]
) -> tuple[Any, Any]:
    """Return what to draw and where. Two inputs stand for the result of their `distance`."""
    if isinstance(first, Result | Match | Coupling | Interleaving):
        refuse_options(options, first)
        return first, second if axes is None else axes
    if second is None or _are_axes(second):
        return first, second  # the plot says what it takes
    return distance(first, second, **options), axes


def _are_axes(value: Any) -> bool:
    if isinstance(value, list | tuple | np.ndarray) and np.iterable(value) and len(value):
        return _are_axes(value[0])
    return isinstance(value, Axes)
