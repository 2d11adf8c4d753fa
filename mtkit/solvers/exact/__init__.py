"""The exact interleaving distance. docs/algorithm.md explains the method, and maps the code.

Other parts of mtkit use only the names below.
"""

from .api import Solution, distance, solve, solve_exact, within
from .complete.batch import small_distances
from .fitting import Fitting
from .local.position import homes
from .probes import Prober
from .state.likeness import TRAITS, traits

__all__ = [
    "TRAITS",
    "Fitting",
    "Prober",
    "Solution",
    "distance",
    "homes",
    "small_distances",
    "solve",
    "solve_exact",
    "traits",
    "within",
]
