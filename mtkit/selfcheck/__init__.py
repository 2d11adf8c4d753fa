"""What the self-checks of an assignment are made of. They need neither nbgrader nor Jupyter.

The questions and their checks are in each assignment's ``exercises.py``, for instructors to edit.
"""

from .checks import (
    Attempt,
    CheckError,
    answered,
    attempt,
    close,
    compare,
    entries,
    numbers,
    part,
    require,
    step,
)
from .questions import random_tree, student_random

__all__ = [
    "Attempt",
    "CheckError",
    "answered",
    "attempt",
    "close",
    "compare",
    "entries",
    "numbers",
    "part",
    "random_tree",
    "require",
    "step",
    "student_random",
]
