"""The exact interleaving distance. docs/algorithm.md explains the method."""

from .api import distance, within
from .search import solve

__all__ = ["distance", "solve", "within"]
