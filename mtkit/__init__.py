"""Exact interleaving distances between merge trees, with the couplings that explain them."""

from ._version import __version__
from .coupling import Coupling, CouplingSide, Role
from .errors import (
    CouplingError,
    InexactWarning,
    InputError,
    InputTypeError,
    InterleavingError,
    MissingDependencyError,
    MtkitError,
)
from .interleaving import Interleaving, Point, TreeMap
from .pruning import Pruning, prune
from .solvers.result import Result
from .tree import MergeTree

__all__ = [
    "Coupling",
    "CouplingError",
    "CouplingSide",
    "InexactWarning",
    "InputError",
    "InputTypeError",
    "Interleaving",
    "InterleavingError",
    "MergeTree",
    "MissingDependencyError",
    "MtkitError",
    "Point",
    "Pruning",
    "Result",
    "Role",
    "TreeMap",
    "__version__",
    "prune",
]
