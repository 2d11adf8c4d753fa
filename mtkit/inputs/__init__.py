"""The one set of rules for what a value or a file means, with `as_tree` as its public face."""

from .api import as_tree, as_trees

__all__ = ["as_tree", "as_trees"]
