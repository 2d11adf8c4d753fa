"""Loops that run against a clock. They are interpreted until their machine code is ready."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from .._loops import Loop, NotCachedError, jit_is_enabled, signature
from .clock import Clock

# Loading numba takes about half a second, so it must be earned, by one call or by many.
LOAD_AFTER_SECONDS = 0.15
LOAD_AFTER_SECONDS_IN_ALL = 0.5
LOAD_NEEDS_SECONDS = 0.8
# Where no cache can be written, only a long call waits for the compiler, for later calls' sake.
COMPILE_AFTER_SECONDS = 2.0
COMPILE_NEEDS_SECONDS = 8.0

_COMPILE = """
import contextlib, importlib, pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
module, name, types = pickle.load(sys.stdin.buffer)
module = importlib.import_module(module)
with contextlib.suppress(ImportError, OSError):  # one worker compiles, and the others wait
    import fcntl
    fcntl.flock(source := open(module.__file__), fcntl.LOCK_EX)
getattr(module, name).compile(types)
"""


class TimedLoop(Loop):
    """Decorate a loop that calls `poll` often, and that gives the same results however it is run.

    On a new machine, another process compiles it into numba's cache. A thread would not do: it
    would fight the interpreted loop for the interpreter, and be lost when the program ends.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._interpreted = 0.0
        self._compiler: threading.Thread | None = None
        self._own_compiler: threading.Thread | None = None
        self._cache_failed = False

    def run(self, clock: Clock, *args: Any, large: bool = False) -> Any:
        """Run the loop. If its input is `large`, one call may take too long to wait for."""
        if self.compiled is None:
            self._try_for_machine_code(clock, args, large)
        if self.compiled is not None:
            return clock.wait_for(partial(self.compiled, *args)) if large else self.compiled(*args)
        started = time.perf_counter()
        try:
            return self.interpret(args, clock.tick)
        finally:
            self._interpreted += time.perf_counter() - started

    def is_ready(self, clock: Clock, args: Callable[[], tuple[Any, ...]]) -> bool:
        """Ask for the machine code of a loop that is of no use without, and say if it is here.

        That waits for the disk, but not for a compiler.
        """
        has_time = "numba" in sys.modules or clock.remaining >= LOAD_NEEDS_SECONDS
        if has_time and not (self.compiled or self._cache_failed or self._is_compiling):
            clock.wait_for(partial(self._load, args()))
        return self.compiled is not None

    @property
    def _is_compiling(self) -> bool:
        return self._compiler is not None and self._compiler.is_alive()

    def _try_for_machine_code(self, clock: Clock, args: tuple[Any, ...], large: bool) -> None:
        has_time = clock.remaining >= LOAD_NEEDS_SECONDS
        long_call = has_time and (large or clock.elapsed >= LOAD_AFTER_SECONDS)
        # Even calls with short limits load it in the end, for the sake of those that follow.
        many_calls = self._interpreted >= LOAD_AFTER_SECONDS_IN_ALL * (1 if has_time else 2)
        if self._is_compiling or not (long_call or many_calls):
            return
        if not self._cache_failed:
            clock.wait_for(partial(self._load, args))
        elif clock.elapsed >= COMPILE_AFTER_SECONDS and clock.limit >= COMPILE_NEEDS_SECONDS:
            if self._own_compiler is None:
                # Not a daemon: ending the program in the middle of LLVM can crash it.
                self._own_compiler = threading.Thread(target=self.compile, args=[signature(args)])
                self._own_compiler.start()
            if self._own_compiler.is_alive():
                clock.wait_for(self._own_compiler.join)

    def _load(self, args: tuple[Any, ...]) -> None:
        if not jit_is_enabled():
            self._cache_failed = True
            return
        types = signature(args)
        try:
            self.load(types)
        except NotCachedError:
            if self._compiler is None:
                self._compiler = threading.Thread(
                    target=self._fill_cache, args=[types], daemon=True
                )
                self._compiler.start()
            elif not self._compiler.is_alive():
                self._cache_failed = True

    def _fill_cache(self, types: tuple[Any, ...]) -> None:
        # In a frozen or embedding program, sys.executable is that program.
        if not Path(sys.executable or "").name.lower().startswith("python"):
            return
        task = self.function.__module__, self.function.__name__, types
        try:
            subprocess.run(
                [sys.executable, "-P", "-c", _COMPILE],
                input=pickle.dumps(sys.path) + pickle.dumps(task),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=os.name == "posix",  # Ctrl-C is meant for the solver
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError:
            return
