"""What is made from many trees: the centre of an ensemble, and tracks through a series."""

from .centre import Centre, centre

__all__ = ["Centre", "centre"]
