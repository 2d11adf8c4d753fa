import itertools
import math
import os
import pickle
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from benchmarks import workloads
from mtkit.solvers import clock
from mtkit.solvers.exact.complete import cores
from mtkit.solvers.exact.start import small
from mtkit.solvers.exact.state import candidates
from tests.solvers.exact.cases import solved_pairs
from tests.strategies import caterpillar, rngs, shuffled, tree_pairs, trees

T = mt.MergeTree([2, 2, -1], [0, 1, 4])


@pytest.fixture
def ticking_time(monkeypatch, compiled):
    """Time that moves by a millisecond whenever it is read, so that limits cut in repeatably."""
    ticks = itertools.count()
    fake = type("Time", (), {"perf_counter": staticmethod(lambda: next(ticks) / 1000)})
    monkeypatch.setattr(clock, "time", fake)


@given(trees(25, forests=False), trees(25, forests=False), trees(25, forests=False), rngs)
def test_it_is_a_metric_that_ignores_numbering(a, b, c, rng):
    ab, bc, ac = (mt.distance(*pair).upper for pair in ((a, b), (b, c), (a, c)))
    assert mt.distance(shuffled(b, rng), shuffled(a, rng)).upper == ab
    assert mt.distance(a, shuffled(a, rng)).upper == 0
    assert ac <= (ab + bc) * (1 + 1e-15)


@given(rngs, st.sampled_from([(5,), (90,), (9, 9)]), st.sampled_from([0.05, 0.5, 3]))
def test_it_lies_between_the_bottleneck_distance_and_the_sup_norm(rng, shape, noise):
    values = rng.normal(size=shape)
    moved = values + rng.normal(0, noise, shape)
    pair = mt.from_array(values), mt.from_array(moved)
    result = mt.distance(*pair)
    assert result.exact
    assert mt.bottleneck(*pair) <= result.upper <= np.abs(values - moved).max()


@given(tree_pairs(25), st.sampled_from([2.0**-900, 2.0**900]))
def test_it_scales_with_the_heights(pair, scale):
    scaled = [mt.MergeTree(tree.parent, tree.height * scale) for tree in pair]
    assert mt.distance(*scaled).upper == mt.distance(*pair).upper * scale


@pytest.mark.parametrize(
    ("family", "seed", "distance"),
    [
        ("gauss", 2, 0.5451274709722673),
        ("walk", 0, 7.398590019684116),
        ("field", 1, 0.7502534792732907),
        ("jitter", 0, 0.08502150726674862),
        ("walk-noise", 1, 0.6160355518099312),
        ("field-step", 2, 0.1995608091744443),
        ("uniform", 1, 0.030967120779833254),
        ("white", 2, 0.9376304841894085),
    ],
)
def test_workloads_whose_distance_other_solvers_found(compiled, family, seed, distance):
    result = mt.distance(*workloads.trees(family, 100, seed), None)
    assert result.lower == result.upper == pytest.approx(distance, rel=1e-9)
    assert result.coupling.interleaving(result.upper).verify()


@pytest.mark.usefixtures("ticking_time")
@pytest.mark.parametrize("time_limit", [0, 0.003, 0.02, 0.1, 0.5])
def test_when_time_runs_out_the_interval_holds(time_limit):
    pair = workloads.trees("white", 100, 2)
    with pytest.warns(mt.InexactWarning, match="raise `time_limit"):
        result = mt.distance(*pair, time_limit, progress=False)
    assert 0 < result.lower <= 0.9376304841894085 <= result.upper
    assert result.coupling.cost <= result.upper == float(result)
    assert not result.exact
    assert "not exact" in repr(result)


@pytest.mark.usefixtures("ticking_time")
def test_trees_with_one_diagram_are_told_apart_at_once():
    signal = np.random.default_rng(0).integers(0, 50, 3000)
    first, second = (
        mt.from_array([*signal, 99, 0, 70, *tail]) for tail in ([5, 60, 9], [9, 60, 5])
    )
    other = mt.from_array([*signal, 99, 9, 60, 0, 70, 5])
    assert mt.distance(first, second, 0).upper == 0
    assert mt.bottleneck(first, other) == 0
    with pytest.warns(mt.InexactWarning):
        assert mt.distance(first, other, 0).lower > 0


@pytest.mark.filterwarnings("ignore::mtkit.InexactWarning")
@pytest.mark.parametrize("tolerance", [1e-17, 0.1, 2, math.inf])
def test_a_tolerance_stops_at_that_gap(monkeypatch, tolerance):
    monkeypatch.setattr(small, "MOST_LEAVES", 0)
    for first, second, distance in solved_pairs()[::8]:
        result = mt.distance(first, second, None, tolerance=tolerance)
        assert result.lower <= distance <= result.upper
        assert result.exact or result.upper <= result.lower * (1 + tolerance)


def test_within_answers_on_both_sides_of_the_distance(monkeypatch):
    monkeypatch.setattr(small, "MOST_LEAVES", 0)
    for first, second, distance in solved_pairs()[::4]:
        for epsilon in (
            0,
            distance / 2,
            math.nextafter(distance, 0),
            distance,
            2 * distance,
            math.inf,
        ):
            assert mt.within(first, second, epsilon, None) is (distance <= epsilon)


@pytest.mark.usefixtures("ticking_time")
def test_within_says_when_it_could_not_decide():
    with pytest.warns(mt.InexactWarning, match="could not decide"):
        assert mt.within(*workloads.trees("white", 100, 2), 0.937, time_limit=0) is None


@pytest.mark.parametrize("family", ["field", "walk-noise", "jitter"])
def test_it_is_exact_with_room_for_only_a_few_rows(monkeypatch, compiled, family):
    pair = workloads.trees(family, 100, 1)
    distance = mt.distance(*pair, None).upper
    monkeypatch.setattr(candidates, "MOST_WORDS", 40)
    monkeypatch.setattr(cores, "MOST_PAIRS", 50)
    result = mt.distance(*pair, None)
    assert result.lower == result.upper == distance


def test_a_turned_and_disturbed_image_is_solved_with_no_help_from_position(compiled):
    _, image, disturbed = workloads.make("field-step", 1000, 0)
    in_place = mt.distance(mt.from_array(image), mt.from_array(disturbed), None)
    turned = mt.distance(mt.from_array(image), mt.from_array(np.rot90(disturbed)), None)
    assert turned.lower == turned.upper == in_place.upper


@pytest.mark.filterwarnings("ignore::mtkit.InexactWarning")
@pytest.mark.parametrize("seed", range(3))
def test_the_lower_end_is_never_below_the_bottleneck_distance(compiled, seed):
    pair = workloads.trees("white", 2100, seed)
    assert mt.distance(*pair, None, tolerance=0.6).lower >= mt.bottleneck(*pair)


@pytest.mark.usefixtures("ticking_time")
def test_progress_needs_no_standard_error(monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    with pytest.warns(mt.InexactWarning):
        assert mt.distance(*workloads.trees("white", 100, 49), 2).lower > 0


@pytest.mark.usefixtures("ticking_time")
@pytest.mark.filterwarnings("ignore::mtkit.InexactWarning")
@pytest.mark.parametrize(
    ("limit", "progress", "shown"), [(2, True, True), (2, False, False), (0.9, True, False)]
)
def test_progress_shows_after_a_second(capsys, limit, progress, shown):
    mt.distance(*workloads.trees("white", 100, 49), limit, progress=progress)
    captured = capsys.readouterr()
    assert ("distance in [" in captured.err) == shown
    assert not captured.out


@pytest.mark.parametrize("ticks", [5, 50, 500])
def test_an_interrupt_leaves_nothing_running(monkeypatch, compiled, ticks):
    pair = workloads.trees("white", 100, 49)
    before, count = set(threading.enumerate()), itertools.count()

    def interrupt(_):
        if next(count) == ticks:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(clock.Clock, "tick", interrupt)
        patch.setattr(clock, "SLOW_SIZE", 0)
        with pytest.raises(KeyboardInterrupt):
            mt.distance(*pair, None, progress=False)
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()
    assert mt.distance(*workloads.trees("uniform", 100, 1)).exact


def test_very_deep_trees():
    tree = caterpillar(100_000)
    result = mt.distance(tree, mt.MergeTree(tree.parent, tree.height + 0.25), None)
    assert result.exact
    assert result.coupling.cost == result.upper == pytest.approx(0.25)


def test_forests_with_different_numbers_of_components():
    result = mt.distance(T, mt.MergeTree([-1, -1], [0, 1]))
    assert result.exact
    assert result.upper == result.coupling.cost == math.inf


def test_a_result_formats_and_pickles():
    result = pickle.loads(pickle.dumps(mt.distance(T, mt.MergeTree([-1], [0]))))
    assert (f"{result:.2f}", result.coupling.cost, result.method) == ("1.50", 1.5, "exact")
    assert repr(result).startswith("<Result: distance 1.5, exact")


def test_small_trees_load_nothing_heavy():
    heavy = "mip pysat gudhi matplotlib ipywidgets numba joblib sklearn tqdm"
    code = (
        "import sys, mtkit as mt; mt.distance(mt.from_array([0, 2, 1]), mt.from_array([0, 3, 1]));"
        f"print([name for name in {heavy.split()} if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mt.distance(T, 1), "second input: it is of type int"),
        (lambda: mt.distance(T, mt.from_array([0, 1], superlevel=True)), "superlevel"),
        (lambda: mt.distance(T, T, -1), "time_limit must be 0 or more"),
        (lambda: mt.distance(T, T, "1"), "time_limit must be a number"),
        (lambda: mt.distance(T, T, tolerance=math.nan), "tolerance"),
        (lambda: mt.distance(T, T, progress="no"), "True or False"),
        (lambda: mt.within(T, T, -1), "epsilon"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(mt.MtkitError, match=message):
        call()


def test_a_distance_says_that_it_ignores_shared_names():
    points, names = [[0], [1], [4]], ["a", "b", "c"]
    named, turned = (mt.from_points(points, labels=order) for order in (names, names[::-1]))
    assert "ignores the names" in repr(mt.distance(named, turned))
    assert "ignores the names" in repr(mt.pairwise([named, turned]))
    assert "names" not in repr(mt.distance(named, mt.from_points(points, labels=list("xyz"))))


def test_a_program_that_ends_during_an_integer_program_ends_cleanly():
    code = """
import threading, numpy as np, scipy.optimize, mtkit as mt
from mtkit.solvers.exact import probes
from mtkit.solvers.exact.complete import cores

probes.PACKED_PAIRS, cores.SLICES_FIRST, milp = 0, 1, scipy.optimize.milp
cores.Model.solve_slice = lambda _: None

def interrupted(*args, **options):
    if not asked.is_set():
        asked.set()
        threading.main_thread().join()
        print(milp(*args, **options).status in (0, 1, 2))

def tick(_):
    if asked.is_set():
        raise KeyboardInterrupt

asked, scipy.optimize.milp, mt.solvers.clock.Clock.tick = threading.Event(), interrupted, tick
try:
    mt.distance(*np.random.default_rng([75, 23]).random((2, 75)), None)
except KeyboardInterrupt:
    pass
"""
    variables = os.environ | {"OMP_NUM_THREADS": "1"}
    done = subprocess.run([sys.executable, "-c", code], env=variables, capture_output=True)
    assert (done.returncode, done.stdout.strip()) == (0, b"True"), done.stderr
