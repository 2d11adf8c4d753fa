"""Loops that NumPy cannot express: interpreted on small input, compiled on large input."""

from collections.abc import Callable
from typing import Any

import numpy as np

# Near this many iterations, interpreting a loop costs as much as loading numba.
COMPILE_ABOVE = 300_000


class Loop:
    """Decorate a function of scalars and contiguous 1-D arrays that allocates nothing.

    Calls go to the interpreter, through memoryviews, until one brings an array of more than
    `COMPILE_ABOVE` entries. That call compiles the function, and later calls use the result.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.compiled: Callable[..., Any] | None = None
        self.__doc__ = function.__doc__

    @property
    def is_compiled(self) -> bool:
        """Whether a compiled version is loaded."""
        return bool(getattr(self.compiled, "signatures", None))

    def compile(self) -> Callable[..., Any]:
        """Return the function as numba's dispatcher, which compiles it at its first call."""
        if self.compiled is None:
            import numba

            try:
                self.compiled = numba.njit(cache=True, nogil=True)(self.function)
            except RuntimeError:  # no folder can hold the cache
                self.compiled = numba.njit(nogil=True)(self.function)
        return self.compiled

    def __call__(self, *args: Any) -> Any:
        """Run the loop."""
        if self.compiled or any(isinstance(a, np.ndarray) and a.size > COMPILE_ABOVE for a in args):
            return self.compile()(*args)
        return self.function(*(a.data if isinstance(a, np.ndarray) else a for a in args))
