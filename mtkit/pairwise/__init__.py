"""Distances within whole collections of trees."""

from .matrix import DistanceMatrix, pairwise

__all__ = ["DistanceMatrix", "pairwise"]
