"""What changed between two inputs that share their space."""

from .changes import Changes, changes

__all__ = ["Changes", "changes"]
