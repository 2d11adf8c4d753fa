"""Following features through a series of frames."""

from .api import track

__all__ = ["track"]
