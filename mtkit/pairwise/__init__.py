"""Distances within whole collections of trees."""

from .matrix import DistanceMatrix, pairwise
from .neighbours import Neighbours, nearest

__all__ = ["DistanceMatrix", "Neighbours", "nearest", "pairwise"]
