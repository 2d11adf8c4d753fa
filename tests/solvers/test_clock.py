import threading

import pytest

from mtkit.solvers.clock import Clock, OutOfTimeError


def test_waits_within_a_wait_share_its_thread():
    clock = Clock(None)
    outer, inner = clock.wait_for(
        lambda: (threading.current_thread(), clock.wait_for(threading.current_thread))
    )
    assert outer is inner is not threading.current_thread()


def test_work_that_ctrl_c_abandons_ends_at_its_next_tick():
    ended, caller = threading.Event(), threading.current_thread()

    class Interrupted(Clock):
        def tick(self):
            if threading.current_thread() is caller:
                raise KeyboardInterrupt
            super().tick()

    def endless():
        with pytest.raises(OutOfTimeError):
            while not ended.wait(0.001):
                clock.tick()
        ended.set()

    clock = Interrupted(None)
    with pytest.raises(KeyboardInterrupt):
        clock.wait_for(endless)
    assert ended.wait(60)
