"""What is made from many trees: the centre of an ensemble, and tracks through a series."""

from .centre import Centre, centre
from .tracks import track

__all__ = ["Centre", "centre", "track"]
