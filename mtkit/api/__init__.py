"""The public functions that take trees, as a thin layer that also takes whatever `as_tree` does.

They hold the defaults and the manual's docstrings. The code below them sees only trees.
"""
