"""Running a solver that takes Ctrl-C for itself."""

import signal
import threading
import time
from collections.abc import Callable
from typing import Any

from ..._machine import in_background
from ..clock import Clock

_solving = threading.Lock()  # an interrupted solver runs on to the end of its slice


def interruptibly(solve: Callable[[], Any], clock: Clock) -> Any:
    """Run a solver in another thread, while this one waits for Ctrl-C.

    CBC puts in a signal handler of its own for each linear program. Linux gives the signal to a
    main thread that waits for it, and then runs no handler. Elsewhere the solver is just called.
    """
    handler = signal.getsignal(signal.SIGINT)
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and callable(handler) and hasattr(signal, "sigtimedwait")):
        return solve()

    def alone() -> Any:
        with _solving:
            return solve()

    before = signal.pthread_sigmask(signal.SIG_BLOCK, [])
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        # Not a daemon: ending the program in the middle of a solver can crash it.
        started, outcome = time.perf_counter(), in_background(alone, daemon=False)
        while not outcome.done():
            clock.tick()
            pause = min(1e-4 + (time.perf_counter() - started) / 20, 0.02)
            if signal.sigtimedwait([signal.SIGINT], pause):
                handler(signal.SIGINT, None)
        return outcome.result()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
