"""The immutable merge tree."""

from .._arrays import Ints
from .comparable import require_comparable, require_same_direction, require_tree, warn_of_units
from .merge_tree import MergeTree

Trees = tuple[MergeTree, MergeTree]
Leaves = tuple[Ints, Ints]  # some of each tree

__all__ = [
    "Leaves",
    "MergeTree",
    "Trees",
    "require_comparable",
    "require_same_direction",
    "require_tree",
    "warn_of_units",
]
