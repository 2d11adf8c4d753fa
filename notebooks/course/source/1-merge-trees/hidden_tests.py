"""What assignment 1 is graded by. This file is not handed out."""

from exercises import Exercises


class HiddenTests(Exercises):
    """The self-checks, with other inputs for code."""

    inputs = "hidden"
