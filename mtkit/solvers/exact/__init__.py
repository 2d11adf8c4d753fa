"""The exact interleaving distance. docs/algorithm.md explains the method."""

from .api import distance, solve_exact, within
from .batch import small_distances
from .position import homes
from .search import solve

__all__ = ["distance", "homes", "small_distances", "solve", "solve_exact", "within"]
