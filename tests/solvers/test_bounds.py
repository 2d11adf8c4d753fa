import functools
import itertools
import math
import signal
import subprocess
import sys
import time
from fractions import Fraction

import mip
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mtkit as mt
from benchmarks import workloads
from mtkit.solvers.bounds import solve_bounds
from mtkit.solvers.bounds.table import Table
from mtkit.solvers.clock import Clock, OutOfTimeError
from notebooks.study import simulate
from tests import oracle
from tests.strategies import caterpillar, random_pair, random_tree, rngs, tree_pairs

VARIANTS = ("lower", "upper", "estimate")


def minus(a, b):
    return 0.0 if a == b else a - b


class Side:
    def __init__(self, tree):
        self.f, self.parent, self.n_leaves = tree.height.tolist(), tree.parent, tree.n_leaves
        self.vertices = range(tree.n_vertices)
        self.up = [oracle.path_to_root(tree, v) for v in self.vertices]
        self.under = [[v for v in self.vertices if x in self.up[v][1:]] for x in self.vertices]
        self.low = [min(self.f[v] for v in [x, *self.under[x]]) for x in self.vertices]

    def related(self, u, v):
        return u in self.up[v] or v in self.up[u]


def by_enumeration(first, second, variant):
    """The paper's value, by trying every antichain of every program."""
    T, G = Side(first), Side(second)

    def antichains(pairs):
        for i, (x, y) in enumerate(pairs):
            yield [(x, y)]
            free = [(v, w) for v, w in pairs[i + 1 :] if not (T.related(x, v) or G.related(y, w))]
            yield from ([(x, y), *rest] for rest in antichains(free))

    def terms(A, B, r, s, pairs):
        if variant != "lower" and all(A.low[v] > A.low[r] for v, _ in pairs):
            yield math.inf
        for x in A.under[r]:
            father = A.parent[x]
            if not any(A.related(x, v) for v, _ in pairs):
                yield (A.f[father] - A.low[x]) / 2
                if variant != "lower":
                    yield from (B.low[y] - A.low[x] for v, y in pairs if v in A.under[father])
            if variant != "lower" and sum(x in A.up[v] for v, _ in pairs) > 1:
                yield minus(B.f[s] if variant == "upper" else A.f[father], A.f[x])

    @functools.cache
    def W(r, s):
        roots = abs(minus(T.f[r], G.f[s]))
        if r < T.n_leaves or s < G.n_leaves:
            return roots if r < T.n_leaves and s < G.n_leaves else math.inf
        usable = [p for p in itertools.product(T.under[r], G.under[s]) if W(*p) < math.inf]
        return min(
            max(
                roots,
                *(W(*pair) for pair in pairs),
                *terms(T, G, r, s, pairs),
                *terms(G, T, s, r, [pair[::-1] for pair in pairs]),
            )
            for pairs in antichains(usable)
        )

    def outside(A, B, r, s):
        for v in A.vertices:
            if r not in A.up[v]:
                join = next(w for w in A.up[v] if w in A.up[r])
                yield max(minus(A.f[join], A.f[v]) / 2, B.low[s] - A.f[v])

    return min(
        max([W(r, s), *outside(T, G, r, s), *outside(G, T, s, r)])
        for r, s in itertools.product(T.vertices, G.vertices)
    )


def three_values(first, second, **options):
    result = mt.bounds(first, second, None, **options)
    return [result.lower, result.upper, mt.estimate(first, second, None, **options)]


@given(tree_pairs(5))
@settings(max_examples=200)
def test_values_are_those_of_the_definition(pair):
    assert three_values(*pair) == [by_enumeration(*pair, variant) for variant in VARIANTS]


def test_values_are_the_same_when_every_program_goes_to_cbc(monkeypatch, capfd):
    rng = np.random.default_rng(0)
    pairs = [random_pair(rng, 8) for _ in range(40)]
    expected = [three_values(*pair) for pair in pairs]
    statuses, optimize = [], mip.Model.optimize

    def recording(model, **options):
        statuses.append(optimize(model, **options))
        return statuses[-1]

    monkeypatch.setattr("mtkit.solvers.bounds.table.solve", None)  # the greedy pass
    monkeypatch.setattr(mip.Model, "optimize", recording)
    monkeypatch.setenv("SOLVER_NAME", "GUROBI")
    assert [three_values(*pair, mip_only=True) for pair in pairs] == expected
    assert {status.name for status in statuses} >= {"OPTIMAL", "INFEASIBLE"}
    assert capfd.readouterr().out == ""


def test_interchangeable_leaves_do_not_stall_the_solver():
    # With binary variables for pairs of leaves, CBC searched this one for over ten minutes.
    pair = [mt.prune(tree, leaves=15) for tree in simulate.sample(0, 100, 2)]
    result, finished = solve_bounds(*pair, None, Clock(120))
    assert finished
    assert result.lower <= mt.distance(*pair).upper <= result.upper


@given(tree_pairs(8), st.sampled_from([None, 1, 2, 3, 5]))
@settings(max_examples=400)
def test_interval_and_coupling_hold_for_the_unpruned_trees(pair, max_leaves):
    result = mt.bounds(*pair, max_leaves)
    assert result.lower <= oracle.distance(*pair) <= result.coupling.cost <= result.upper
    assert (result.coupling.first, result.coupling.second) == pair
    assert result.method == "bounds"


@given(tree_pairs(9))
def test_bounds_are_symmetric(pair):
    assert three_values(*pair) == three_values(*pair[::-1])


def test_pruned_interval_is_the_pruned_trees_widened():
    first, second = workloads.trees("walk", 200, 1)
    a, b = mt.Pruning(first, leaves=8), mt.Pruning(second, leaves=8)
    small, result = mt.bounds(a.pruned, b.pruned), mt.bounds(first, second, 8)
    assert result.upper == max(small.upper, a.error_bound, b.error_bound)
    assert result.lower == pytest.approx(small.lower - a.error_bound - b.error_bound)
    assert 0 < result.lower < mt.distance(first, second).upper <= result.upper


def test_rounding_never_lifts_the_pruned_lower_bound():
    rng, plain_formula_too_high = np.random.default_rng(0), 0
    for _ in range(100):
        birth, life, offset = rng.integers(1, 30, 3) / 10
        first = mt.MergeTree([2, 2, -1], [0.1, 0.1 + birth, 0.1 + birth + life])
        second = mt.MergeTree([-1], [0.1 + life + offset])
        (f0, f1, f2), g = map(Fraction, first.height), Fraction(second.height[0])
        proven = float(g - f0 - (f2 - f1) / 2)
        assert proven - 1e-14 < mt.bounds(first, second, 1).lower <= proven
        plain_formula_too_high += float(g - f0) - float(f2 - f1) / 2 > proven
    assert plain_formula_too_high


@pytest.mark.parametrize("scale", [2.0**-60, 2.0**60])
def test_scale_changes_no_digit(scale):
    pair = workloads.trees("uniform", 12, 0)
    scaled = [mt.MergeTree(tree.parent, tree.height * scale) for tree in pair]
    assert three_values(*scaled) == [value * scale for value in three_values(*pair)]


def test_forests():
    two, three = mt.MergeTree([-1, -1], [0, 4]), mt.MergeTree([-1, -1, -1], [0, 1, 2])
    result = mt.bounds(two, three)
    assert result.lower == result.upper == result.coupling.cost == mt.estimate(two, three) == np.inf
    assert mt.bounds(two, mt.MergeTree([-1, -1], [5, 0]), max_leaves=1).upper == 1


def test_a_deep_tree_needs_no_recursion():
    result = mt.bounds(caterpillar(100_000), caterpillar(100_000), 20)
    assert result.lower == 0
    assert result.coupling.cost <= result.upper


class Countdown(Clock):
    """A clock that runs out after some ticks, so that every stage can be cut short."""

    def __init__(self, ticks):
        super().__init__(None)
        self.ticks = ticks

    def tick(self):
        self.ticks -= 1
        if self.ticks < 0:
            raise OutOfTimeError


@given(tree_pairs(7), st.integers(0, 150), st.sampled_from([None, 4]))
@settings(max_examples=200)
def test_an_interrupted_run_still_holds(pair, ticks, max_leaves):
    result, _ = solve_bounds(*pair, max_leaves, Countdown(ticks))
    assert result.lower <= oracle.distance(*pair) <= result.coupling.cost <= result.upper < np.inf


def test_running_out_of_time_warns():
    pair = workloads.trees("gauss", 15, 0)
    with pytest.warns(mt.InexactWarning, match="time ran out"):
        result = mt.bounds(*pair, time_limit=0)
    assert 0 < result.lower <= mt.distance(*pair).upper <= result.upper
    with pytest.warns(mt.InexactWarning, match="time ran out"):
        assert mt.estimate(*pair, time_limit=0) >= mt.estimate(*pair)


@pytest.mark.parametrize("progress", [True, False])
def test_progress_goes_to_standard_error(progress, monkeypatch, capfd):
    monkeypatch.setattr("mtkit.solvers.clock.QUIET_SECONDS", 0.0)
    mt.bounds(*workloads.trees("uniform", 15, 0), progress=progress)
    out, err = capfd.readouterr()
    assert not out
    assert "upper bound in [" in err if progress else not err


def test_a_solver_that_fails_is_not_believed(monkeypatch):
    monkeypatch.setattr(mip.Model, "optimize", lambda *_, **__: mip.OptimizationStatus.ERROR)
    with pytest.raises(mt.MtkitError, match="no usable answer"):
        mt.bounds(*workloads.trees("gauss", 5, 0), mip_only=True)


# CBC gives the first status after a Ctrl-C that it swallows, and either when its time seems up.
@pytest.mark.parametrize(
    ("status", "jump"),
    [("NO_SOLUTION_FOUND", 0), ("NO_SOLUTION_FOUND", 3600), ("INFEASIBLE", 3600)],
)
def test_a_solver_that_is_disturbed_is_asked_again(status, jump, monkeypatch):
    pair = workloads.trees("gauss", 5, 0)
    expected, calls, optimize = three_values(*pair), [], mip.Model.optimize

    def disturbed(model, **options):
        calls.append(model)
        return mip.OptimizationStatus[status] if len(calls) % 2 else optimize(model, **options)

    monkeypatch.setattr(mip.Model, "optimize", disturbed)
    monkeypatch.setattr(time, "time", lambda: jump * ((len(calls) + 1) // 2))
    assert three_values(*pair, mip_only=True) == expected and len(calls) > 4


@given(rngs, st.sampled_from(["generic", "ties", "dendrogram"]), st.sampled_from(VARIANTS))
@settings(max_examples=45)
def test_paper_form_agrees_with_the_fast_form(rng, kind, variant):
    first, second = (random_tree(rng, rng.integers(2, 6), kind) for _ in range(2))
    table = Table(first, second, variant, "CBC", Clock(None))
    inner = tuple(int(rng.integers(t.n_leaves, t.n_vertices)) for t in (first, second))
    for pair in {inner, (first.root, second.root)}:
        model = mt.bounds_model(first, second, *pair, variant=variant)
        assert model.optimize(max_seconds=60).name == "OPTIMAL"
        assert model.objective_value == pytest.approx(table.value(pair), abs=1e-4)


def test_paper_form_can_be_read_and_written(tmp_path):
    first, second = workloads.trees("gauss", 3, 0)
    model = mt.bounds_model(first, second)
    assert {row.name[:2] for row in model.constrs} == {f"c{i}" for i in range(1, 7)}
    assert {"z", "a_0_0", "a_3_3", "u_T3", "u_G0"} <= {variable.name for variable in model.vars}
    model.write(str(tmp_path / "model.lp"))
    assert "c4_T" in (tmp_path / "model.lp").read_text()
    lower = mt.bounds_model(first, second, variant="lower")
    assert {row.name[:2] for row in lower.constrs} == {"c1", "c2", "c3", "c5"}


FORK, FOREST = mt.MergeTree([2, 2, -1], [0, 1, 2]), mt.MergeTree([-1, -1], [0, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mt.bounds(FORK, 2), "second input: it is of type int"),
        (lambda: mt.bounds(FORK, mt.from_array([0, 1], superlevel=True)), "superlevel"),
        (lambda: mt.bounds(FORK, FORK, 0), "max_leaves must be 1 or more"),
        (lambda: mt.bounds(FORK, FORK, 2.5), "whole number"),
        (lambda: mt.bounds(FORK, FORK, time_limit=-1), "time_limit"),
        (lambda: mt.bounds(FORK, FORK, mip_only="yes"), "mip_only"),
        (lambda: mt.bounds(FORK, FORK, solver="cplex"), "solver must be 'CBC'"),
        (lambda: mt.estimate(FORK, caterpillar(5000), None), "limited to .* mtkit.distance"),
        (lambda: mt.bounds_model(FORK, FORK, 0, 2), "x is the leaf 0"),
        (lambda: mt.bounds_model(FORK, FOREST), "y is the root of a forest"),
        (lambda: mt.bounds_model(FORK, caterpillar(99)), "prune the tree"),
        (lambda: mt.bounds_model(FORK, FORK, variant="both"), "variant must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(mt.MtkitError, match=message):
        call()


def test_another_solver_is_asked_for_by_name(monkeypatch):
    asked = []

    def missing(name, solver_name):
        asked.append(solver_name)
        raise FileNotFoundError

    monkeypatch.setattr(mip, "Model", missing)
    with pytest.raises(mt.MissingDependencyError, match=r"HIGHS.*pip install highsbox"):
        mt.bounds(FORK, FORK, solver="HiGHS")
    assert asked == ["HIGHS"]


@pytest.mark.skipif(not hasattr(signal, "sigtimedwait"), reason="no thread can wait for a signal")
def test_ctrl_c_is_not_lost_to_a_handler_that_the_solver_puts_in():
    program = """
import ctypes, os, signal, threading, time
from mtkit.solvers.bounds.interrupts import interruptibly
from mtkit.solvers.clock import Clock

signal.signal(signal.SIGINT, signal.default_int_handler)
libc, wait = ctypes.CDLL(None), signal.sigtimedwait
waiting, done = threading.Event(), threading.Event()
signal.sigtimedwait = lambda which, _: (waiting.set(), wait(which, 30))[1]

def solve():
    libc.signal(signal.SIGINT, libc.getpid)  # swallows it, as CBC's does
    waiting.wait()
    time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGINT)
    done.wait(20)

try:
    interruptibly(solve, Clock(None))
except KeyboardInterrupt:
    print("stopped", signal.pthread_sigmask(signal.SIG_BLOCK, []))
done.set()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "stopped set()\n", done.stderr
