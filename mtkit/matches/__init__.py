"""Which features of two inputs correspond."""

from .api import match, match_names
from .match import Match

__all__ = ["Match", "match", "match_names"]
