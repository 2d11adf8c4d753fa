import math
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import mtkit as mt
from benchmarks import workloads
from mtkit.coupling.matching import elders
from mtkit.solvers.exact import search, second_core
from mtkit.solvers.exact.state.bracket import Bracket
from tests.solvers.exact.cases import CLOCK, is_obstruction, solved_pairs

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture
def seconds(monkeypatch):
    """The threads of the searches from below, which start at once."""
    mt.distance(*workloads.trees("white", 100, 1), None)
    threads, run = [], search.Search.run_from_below
    monkeypatch.setattr(second_core, "SECOND_AFTER_SECONDS", 0)
    monkeypatch.setattr(second_core, "threads", lambda: 2)
    monkeypatch.setattr(
        search.Search,
        "run_from_below",
        lambda s: (threads.append(threading.current_thread()), run(s)),
    )
    return threads


def test_the_search_from_below_alone_finds_the_distance():
    for first, second, distance in solved_pairs()[::2]:
        ends = Bracket((first, second), elders(first, second))
        search.Search(ends, CLOCK, lambda: False).run_from_below()
        assert ends.lower == ends.upper == distance
        if ends.obstruction is not None:
            assert is_obstruction(first, second, math.nextafter(distance, 0), ends.obstruction)


@pytest.mark.parametrize("shares", [False, True])
def test_two_searches_find_what_one_does_and_leave_no_thread(request, monkeypatch, shares):
    pairs = [workloads.trees(family, 150, 1) for family in ("field", "walk-noise", "jitter")]
    monkeypatch.setattr(second_core, "SECOND_AFTER_SECONDS", math.inf)
    alone = [mt.distance(*pair, None) for pair in pairs]
    seconds = request.getfixturevalue("seconds")
    monkeypatch.setattr(second_core, "SHARE_AFTER_SECONDS", 0 if shares else math.inf)
    for pair, one in zip(pairs, alone, strict=True):
        two = mt.distance(*pair, None)
        assert two.lower == two.coupling.cost == one.upper
        assert shares or two.coupling.pairs.tolist() == one.coupling.pairs.tolist()
    assert seconds
    for thread in seconds:
        thread.join(60)
        assert not thread.is_alive()


def test_a_worker_keeps_to_one_core(monkeypatch, seconds):
    pair = workloads.trees("field", 150, 1)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(mt.distance, *pair, None).result().exact
    with monkeypatch.context() as patch:
        patch.setattr(second_core, "threads", lambda: 1)
        assert mt.distance(*pair, None).exact
    assert not seconds
    mt.distance(*pair, None)
    assert seconds
