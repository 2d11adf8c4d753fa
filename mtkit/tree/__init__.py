"""The immutable merge tree."""

from .merge_tree import (
    MergeTree,
    require_comparable,
    require_same_direction,
    require_tree,
    warn_of_units,
)

__all__ = [
    "MergeTree",
    "require_comparable",
    "require_same_direction",
    "require_tree",
    "warn_of_units",
]
