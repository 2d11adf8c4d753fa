"""The paper's bounds by binary programs. docs/paper.md explains the method."""

from .api import bounds, estimate, solve_bounds
from .paper_form import bounds_model

__all__ = ["bounds", "bounds_model", "estimate", "solve_bounds"]
