"""Loops that NumPy cannot express. Each is written once, to be interpreted or compiled by numba.

A loop takes scalars, contiguous 1-D arrays and named tuples of those, and allocates nothing.
"""

import contextlib
import functools
import hashlib
import marshal
import sys
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import FunctionType
from typing import Any, TypeVar

import numpy as np

# Near this many iterations, interpreting a loop costs as much as loading numba.
COMPILE_ABOVE = 300_000
COUNT_ABOVE = 2_000
BEATS_NUMPY_ABOVE = 2_000_000
LOOK_UP_ABOVE = 200  # and near this many, as much as finding the types of its arguments

_Function = TypeVar("_Function", bound=Callable[..., Any])
_inline: dict[Callable[..., Any], bool] = {}
_compiling = threading.Lock()
_on_poll: ContextVar[Callable[[], None]] = ContextVar("on_poll", default=lambda: None)


def subroutine(function: _Function) -> _Function:
    """Mark a function that loops may call."""
    _inline[function] = False
    return function


def inlined(function: _Function) -> _Function:
    """Mark a function that loops may call, and that the compiler should copy into them."""
    _inline[function] = True
    return function


def lowest_bit(word: int) -> int:
    """Return the index of the lowest bit that is set in a 64-bit word."""
    return (word & -word).bit_length() - 1


def highest_bit(word: int) -> int:
    """Return the index of the highest bit that is set in a 64-bit word."""
    return 63 if word < 0 else word.bit_length() - 1


def poll() -> None:
    """Let the caller of an interpreted loop stop it. In compiled code this does nothing."""
    _on_poll.get()()


class NotCachedError(Exception):
    """No machine code for a loop can be read from disk."""


class Loop:
    """Decorate a loop.

    Calls go to the interpreter until their longest arrays add up to over `COMPILE_ABOVE` entries.
    That call compiles the function, and later calls with the same types use the result. Short
    arrays do not count, so that small inputs never wait for the compiler.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.compiled: Callable[..., Any] | None = None
        self._types: tuple[Any, ...] = ()
        self._work = 0
        self.__doc__ = function.__doc__

    def __call__(self, *args: Any) -> Any:
        """Run the loop."""
        size = max(a.size for a in args if isinstance(a, np.ndarray))
        if size > min(COUNT_ABOVE, COMPILE_ABOVE):
            self._work += size
            if self._work > COMPILE_ABOVE:
                return self.quickly(*args)
        if size > LOOK_UP_ABOVE and self.compiled and signature(args) == self._types:
            return self.compiled(*args)
        return self.interpret(args)

    def quickly(self, *args: Any) -> Any:
        """Run the loop as machine code, compiling it if need be. Threads may do so at once."""
        with _compiling:
            self.compile(signature(args))
            compiled = self.compiled
        return compiled(*args) if compiled else self.interpret(args)

    def interpret(self, args: tuple[Any, ...], on_poll: Callable[[], None] = lambda: None) -> Any:
        """Run the loop in Python, where `poll` calls `on_poll`."""
        token = _on_poll.set(on_poll)
        try:
            return self.function(*map(_with_memoryviews, args))
        finally:
            _on_poll.reset(token)

    def load(self, types: tuple[Any, ...]) -> None:
        """Take the machine code from disk, or raise `NotCachedError`."""
        try:
            dispatcher = self._dispatcher(cache=True)
            with _refusing_to_compile(dispatcher):
                self._adopt(dispatcher, types)
        except Exception as error:  # a damaged file can make the unpickler raise anything
            raise NotCachedError from error

    def compile(self, types: tuple[Any, ...]) -> None:
        """Load or compile the machine code, and keep it on disk if that can be done."""
        if self._types == types or not jit_is_enabled():
            return
        for damaged in (False, True):
            with contextlib.suppress(Exception):
                dispatcher = self._dispatcher(cache=True)
                if damaged:
                    dispatcher.recompile()  # empties the index on disk
                return self._adopt(dispatcher, types)
        self._adopt(self._dispatcher(cache=False), types)

    def _adopt(self, dispatcher: Any, types: tuple[Any, ...]) -> None:
        try:
            dispatcher.compile(types)
        except OSError:
            if not dispatcher.signatures:  # otherwise only saving it failed
                raise
        self._types, self.compiled = types, dispatcher

    def _dispatcher(self, cache: bool) -> Any:
        import numba

        _register_primitives()
        called = _subroutines_of(self.function)
        for function in called:
            _register(function)
        # numba notices a change only in the loop's own file, so the name tells it of the others.
        copy = FunctionType(self.function.__code__, self.function.__globals__)
        copy.__qualname__ = f"{copy.__name__}_{_digest([self.function, *called])}"
        return numba.njit(cache=cache, nogil=True, **_options())(copy)


def repays_compiling(size: int) -> bool:
    """Return whether an input is so large that loops beat passes of NumPy, loading included."""
    return size > BEATS_NUMPY_ABOVE and jit_is_enabled()


def jit_is_enabled() -> bool:
    """Return whether numba may compile."""
    import numba

    return not getattr(getattr(numba, "config", None), "DISABLE_JIT", False)


def signature(args: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return numba's types of some arguments."""
    import numba

    return tuple(map(numba.typeof, args))


def _with_memoryviews(value: Any) -> Any:
    """Return an argument in the form that Python indexes fastest."""
    if isinstance(value, tuple):
        return type(value)(*map(_with_memoryviews, value))
    return value.data if isinstance(value, np.ndarray) else value


def _globals_used(function: Callable[..., Any]) -> list[Any]:
    return [function.__globals__.get(name) for name in function.__code__.co_names]


def _subroutines_of(function: Callable[..., Any]) -> list[Callable[..., Any]]:
    found = [function]
    for caller in found:
        for value in _globals_used(caller):
            if isinstance(value, FunctionType) and value in _inline and value not in found:
                found.append(value)
    return found[1:]


def _digest(functions: list[Callable[..., Any]]) -> str:
    """Return a hash of the code of some functions, and of the constants that they read."""
    parts = [
        (f.__code__.co_code, f.__code__.co_consts, f.__code__.co_names, f.__code__.co_varnames)
        for f in functions
    ]
    constants = [v for f in functions for v in _globals_used(f) if isinstance(v, int | float)]
    return hashlib.sha256(marshal.dumps((parts, constants), 2)).hexdigest()[:12]


@functools.cache
def _options() -> dict[str, Any]:
    """Return numba's options. The undocumented ones only add speed, and are left out if they go."""
    # Without numba's runtime, passing an array costs no reference counting.
    quicker = {"_nrt": False, "no_cfunc_wrapper": True}
    known = getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None)
    return {"error_model": "numpy"} | {k: v for k, v in quicker.items() if hasattr(known, k)}


@functools.cache
def _register(function: Callable[..., Any]) -> None:
    from numba.extending import register_jitable

    register_jitable(forceinline=_inline[function], **_options())(function)


@functools.cache
def _register_primitives() -> None:
    from numba import boolean
    from numba.extending import intrinsic, overload

    def counting_zeros(instruction: str) -> Any:
        def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
            return getattr(builder, instruction)(args[0], context.get_constant(boolean, False))

        return intrinsic(lambda _, word: (word(word), generate))

    leading_zeros, trailing_zeros = counting_zeros("ctlz"), counting_zeros("cttz")
    options: dict[str, Any] = {"strict": False, "jit_options": _options()}
    overload(lowest_bit, **options)(lambda word: lambda word: trailing_zeros(word))
    overload(highest_bit, **options)(lambda word: lambda word: 63 - leading_zeros(word))
    overload(poll, **options)(lambda: lambda: None)


@contextlib.contextmanager
def _refusing_to_compile(dispatcher: Any) -> Iterator[None]:
    from numba.core import event

    class Refusal(event.Listener):
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] is dispatcher:
                raise NotCachedError

        def on_end(self, ended: Any) -> None:
            pass

    with event.install_listener("numba:compile", Refusal()):
        yield
