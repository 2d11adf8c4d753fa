"""The exact interleaving distance. docs/algorithm.md explains the method."""

from .api import distance, solve_exact, within
from .search import solve

__all__ = ["distance", "solve", "solve_exact", "within"]
