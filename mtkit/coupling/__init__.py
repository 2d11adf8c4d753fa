"""Couplings: the paper's matchings of vertices, their rules and their costs."""

from .coupling import Coupling
from .side import CouplingSide, Role

__all__ = ["Coupling", "CouplingSide", "Role"]
