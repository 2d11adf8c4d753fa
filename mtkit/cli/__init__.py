"""The command line, and the options and inputs that it shares with the %mtdist magic."""

from .commands import main

__all__ = ["main"]
