"""The immutable merge tree."""

from .comparable import require_comparable, require_same_direction, require_tree, warn_of_units
from .merge_tree import MergeTree

__all__ = [
    "MergeTree",
    "require_comparable",
    "require_same_direction",
    "require_tree",
    "warn_of_units",
]
