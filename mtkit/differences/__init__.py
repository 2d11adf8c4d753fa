"""What changed between two inputs: by place, or for the least total."""

from .changes import Changes, changes
from .total import TotalResult, solve_total

__all__ = ["Changes", "TotalResult", "changes", "solve_total"]
