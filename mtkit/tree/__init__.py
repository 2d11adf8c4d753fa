"""The immutable merge tree."""

from .merge_tree import MergeTree, require_comparable, require_tree

__all__ = ["MergeTree", "require_comparable", "require_tree"]
