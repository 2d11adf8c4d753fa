"""Which features of two inputs correspond."""

from .api import match
from .match import Match

__all__ = ["Match", "match"]
