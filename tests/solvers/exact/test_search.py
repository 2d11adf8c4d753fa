"""The whole search, and each of its steps alone, against the definition."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from benchmarks import real_pairs, workloads
from mtkit.coupling.matching import elders, matching_cost
from mtkit.solvers import clock
from mtkit.solvers.exact.complete import cores, longest, packer, questions
from mtkit.solvers.exact.complete.backtracking import Backtracking
from mtkit.solvers.exact.complete.integer_program import IntegerProgram
from mtkit.solvers.exact.complete.sat import Model
from mtkit.solvers.exact.complete.variables import Variables
from mtkit.solvers.exact.counting import pigeonhole, table_filters
from mtkit.solvers.exact.local.decision import Decision
from mtkit.solvers.exact.probes import Prober
from mtkit.solvers.exact.start import initial_bounds, small
from mtkit.solvers.exact.state import bracket, index
from tests.solvers.exact.cases import (
    CLOCK,
    all_pairs,
    ask,
    essential_leaves,
    is_obstruction,
    remaining_places,
    solved_pairs,
)
from tests.strategies import KINDS, random_tree, rngs

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture
def search_alone(monkeypatch):
    monkeypatch.setattr(small, "MOST_LEAVES", 0)
    monkeypatch.setattr(initial_bounds, "narrow", lambda *_: None)


@pytest.mark.usefixtures("search_alone")
@pytest.mark.parametrize("forced", [False, True], ids=["plain", "fewest leaves, rounded up"])
def test_the_search_finds_the_distance_and_the_leaves_that_prove_it(monkeypatch, forced):
    if forced:
        monkeypatch.setattr(index, "SMALL_INDEX", 0)
        monkeypatch.setattr(bracket, "MOST_LEVELS", 1)
    kept = 0
    for first, second, distance in solved_pairs():
        result = mt.distance(first, second, None)
        assert result.lower == result.upper == distance
        if result.obstruction is not None:
            kept += 1
            assert is_obstruction(first, second, math.nextafter(distance, 0), result.obstruction)
    assert kept > 1700


@pytest.mark.usefixtures("search_alone")
def test_an_index_of_only_the_longest_branches_refutes_nothing(monkeypatch):
    def essential_only(trees, epsilon):
        return [t.ancestry.leaves[t.persistence[t.ancestry.leaves] / 2 > epsilon] for t in trees]

    monkeypatch.setattr(index, "_longest", essential_only)
    for first, second, distance in solved_pairs():
        result = mt.distance(first, second, None)
        assert result.lower == result.upper == distance


def test_large_trees_get_the_same_distance_from_their_longest_branches_first(monkeypatch):
    pair = workloads.trees("field", 1000, 0)
    distance = mt.distance(*pair, None).upper
    monkeypatch.setattr(index, "SPARE_LEAVES", 1)
    assert not index.Index(pair, 2 * distance, complete=False).complete
    assert mt.distance(*pair, None).upper == distance


@pytest.mark.parametrize("slow_size", [0, math.inf], ids=["in a thread", "in place"])
def test_the_search_with_its_initial_bounds(monkeypatch, slow_size):
    monkeypatch.setattr(initial_bounds, "FEW_ESSENTIAL", 0)
    monkeypatch.setattr(clock, "SLOW_SIZE", slow_size)
    monkeypatch.setattr(small, "MOST_LEAVES", 0)
    for first, second, distance in solved_pairs():
        result = mt.distance(first, second, None)
        assert result.lower == result.coupling.cost == result.upper == distance


def by_local_search(decision, _):
    return decision.search(500)


def by_neighbourhoods(decision, _):
    return all(decision.survivors(x, 64, 99) for x in decision.essential)


def by_pigeonholes(decision, _):
    assert decision.fill(decision.essential)
    return pigeonhole.has_distinct_partners(decision, decision.essential)


def by_tables(decision, _):
    assert table_filters.cells(decision, 10**6) is not None
    return table_filters.narrow(decision)


def by_cores(decision, trees):
    core = cores.Core(trees, decision, decision.essential[:0])
    while len(core.places) < len(decision.essential) and decision.culprits is None:
        core.solve(10**9)
    return decision.culprits is None


def by_integer_programs(decision, trees):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            Model, "solve_slice", lambda model: False if model.variables.hopeless else None
        )
        patch.setattr(cores, "SLICES_FIRST", 1)
        patch.setattr(cores, "FIRST_CORE", 99)
        patch.setattr(questions, "MOST_RELAXED_PAIRS", 0)
        core = cores.Core(trees, decision, decision.essential[:0])
        if len(decision.essential) and (matching := core.solve(10**9)) is not None:
            assert matching_cost(*trees, matching) <= decision.epsilon
    return decision.culprits is None


def by_relaxation(decision, trees):
    places = decision.essential
    pairs = np.array(sorted(remaining_places(decision)), int).reshape(-1, 2)
    if (
        not len(pairs)
        or (asked := questions.variables_for(trees, decision, pairs, places)).hopeless
    ):
        return None
    return decision.refute(places) if questions.refutes_relaxed(asked, decision) else None


def by_longest_branches(decision, trees):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Decision, "survivors", lambda self, x, *_: self.fill(np.array([x])))
        patch.setattr(longest, "FIRST_LONGEST", 1)
        patch.setattr(longest, "MOST_DISTINCT", 1)
        for branches in [longest.LongestBranches(trees, decision, side) for side in (0, 1)]:
            while branches.size < math.inf and decision.culprits is None:
                branches.grow()
    return None if decision.culprits is None else False


def by_packing(decision, trees):
    places = decision.essential
    pairs = sorted(remaining_places(decision))
    search = packer.Packer(
        decision.order, np.array(pairs, int).reshape(-1, 2), places, decision.epsilon, CLOCK
    )
    while (answer := search.solve(1)) is None:
        pass
    assert not answer or matching_cost(*trees, search.matching()) <= decision.epsilon
    return answer or decision.refute(search.culprits())


def by_backtracking(decision, trees):
    search = Backtracking(trees, decision)
    while (matching := search.solve(1)) is None and decision.culprits is None:
        pass
    assert matching is None or matching_cost(*trees, matching) <= decision.epsilon
    return matching is not None


@pytest.mark.parametrize(
    ("step", "least"),
    [
        (by_local_search, 1500),
        (by_neighbourhoods, 1500),
        (by_pigeonholes, 500),
        (by_tables, 1500),
        (by_cores, 1900),
        (by_integer_programs, 1900),
        (by_relaxation, 700),
        (by_longest_branches, 1500),
        (by_packing, 1900),
        (by_backtracking, 1900),
    ],
)
def test_a_refutation_is_true_and_rests_on_the_leaves_that_it_keeps(monkeypatch, step, least):
    monkeypatch.setattr(cores, "FIRST_CORE", 1)
    refuted = 0
    for first, second, distance in solved_pairs():
        assert step(ask(first, second, distance), (first, second)) is not False
        below = ask(first, second, math.nextafter(distance, 0))
        if distance > 0 and step(below, (first, second)) is False:
            refuted += 1
            assert is_obstruction(first, second, below.epsilon, below.obstruction())
    assert refuted > least


@pytest.mark.parametrize("engine", ["sat", "backtracking"])
def test_cores_alone_decide_on_both_sides_of_the_distance(monkeypatch, engine):
    monkeypatch.setattr("mtkit.solvers.exact.probes.LEAST_CORE_BUDGET", 10**9)
    monkeypatch.setattr(cores, "FIRST_CORE", 1)
    monkeypatch.setattr(Decision, "survivors", lambda self, x, *_: self.fill(np.array([x])))
    search = Decision.search
    monkeypatch.setattr(Decision, "search", lambda d, _: None if len(d.uncovered) else search(d, 0))
    if engine == "backtracking":
        monkeypatch.setattr(cores, "MOST_PAIRS", 0)
    for first, second, distance in solved_pairs()[engine == "sat" :: 2]:
        ends = bracket.Bracket((first, second), elders(first, second))
        prober = Prober(ends, CLOCK)
        assert prober._probe(distance, prober._cores) is True
        assert distance == 0 or prober._probe(math.nextafter(distance, 0), prober._cores) is False
        assert ends.lower == ends.upper == distance


def test_small_noise_is_closed_by_the_integer_program_and_not_by_one_refusal(monkeypatch):
    signals = np.random.default_rng([75, 3]).random((2, 75))
    assert (exact := mt.distance(*signals, None)).exact
    run = IntegerProgram._run
    monkeypatch.setattr("mtkit.solvers.exact.probes.PACKED_PAIRS", 0)
    monkeypatch.setattr(cores, "SLICES_FIRST", 1)
    monkeypatch.setattr(questions, "MOST_RELAXED_PAIRS", 0)
    monkeypatch.setattr(
        IntegerProgram, "_run", lambda p, t, presolve: not presolve and run(p, t, False)
    )
    assert mt.distance(*signals, None).lower == exact.upper


def test_an_undecided_model_is_taken_up_where_it_was_left(monkeypatch):
    first, second = workloads.trees("white", 100, 2)
    core = cores.Core((first, second), ask(first, second, 1.0), np.empty(0, int))
    with monkeypatch.context() as patch:
        patch.setattr(Model, "solve_slice", lambda *_: None)
        patch.setattr(cores, "SLICES_FIRST", 10**9)
        assert core.solve(100_000) is None
    monkeypatch.setattr(cores, "Model", None)
    assert len(core.solve(10**6)) >= cores.FIRST_CORE / 2


def plain_sat(trees, epsilon):
    leaves = essential_leaves(*trees, epsilon)
    model = Model(Variables(trees, all_pairs(trees, leaves, epsilon), leaves, epsilon, CLOCK))
    while (answer := model.solve_slice()) is None:
        pass
    return answer


@given(rngs, st.sampled_from(KINDS))
def test_the_search_agrees_with_plain_sat_on_larger_trees(rng, kind):
    pair = tuple(random_tree(rng, rng.integers(30, 80), kind) for _ in range(2))
    distance = mt.distance(*pair, None).upper
    assert plain_sat(pair, distance)
    assert not plain_sat(pair, math.nextafter(distance, 0))


@pytest.mark.parametrize("seed", range(12))
def test_the_packing_search_and_the_integer_program_agree_on_small_noise(seed):
    trees = tuple(map(mt.from_array, np.random.default_rng([60, seed]).random((2, 60))))
    distance = mt.distance(*trees, None).upper
    for epsilon, answer in (distance, True), (math.nextafter(distance, 0), False):
        assert by_packing(ask(*trees, epsilon), trees) is answer
        assert by_integer_programs(ask(*trees, epsilon), trees) is answer


def test_a_picture_of_like_clusters_is_closed_by_its_longest_branches():
    pair = real_pairs.trees("coins jpeg 75 peaks")
    prober = Prober.of(pair, CLOCK)
    branches = longest.LongestBranches(pair, (decision := ask(*pair, 37.5)), 1)
    while branches.size < math.inf:
        branches.grow()
    assert decision.culprits is not None and len(decision.culprits) < 50
    assert any(prober.improve(38.0) for _ in range(20))


def test_a_probe_ends_once_the_other_search_has_answered_it():
    first, second, distance = next(case for case in solved_pairs()[1500:] if case[2] > 0)
    ends, tried = bracket.Bracket((first, second), elders(first, second)), []
    prober = Prober(ends, CLOCK, exchange=lambda: ends.at_least(distance))
    assert prober._probe(distance / 2, tried.append, tried.append) is False
    assert len(tried) == 1


def test_a_screening_refutes_only_what_is_below_the_distance():
    refuted = 0
    for first, second, distance in solved_pairs():
        prober = Prober.of((first, second), CLOCK)
        assert prober.screen(distance) is not False
        refuted += distance > 0 and prober.screen(distance / 2) is False
        assert prober.bracket.lower <= distance
    assert refuted > 1500


def test_growth_refutes_a_cluster_that_is_one_leaf_too_large():
    def star(leaves):
        return mt.MergeTree([*[leaves] * leaves, -1], [*[0] * leaves, 10])

    decision = ask(star(200), star(199), 4.0)
    assert not decision.survivors(0, 1, 1)
    assert [len(leaves) for leaves in decision.obstruction()] == [200, 0]


def test_local_search_finds_only_valid_matchings():
    rng, found = np.random.default_rng(0), 0
    for first, second, distance in solved_pairs():
        decision = ask(first, second, distance)
        decision.adopt(rng.integers([first.n_leaves, second.n_leaves], size=(9, 2)))
        if decision.search(5000):
            found += 1
            assert matching_cost(first, second, decision.leaf_matching()) == distance
    assert found > 0.98 * len(solved_pairs())


@pytest.mark.parametrize("family", ["gauss", "field", "walk-noise", "white"])
def test_interpreted_loops_take_the_same_steps_as_compiled_ones(request, family):
    pair = workloads.trees(family, 100, 1)
    compiled = mt.distance(*pair, None)
    request.getfixturevalue("interpreted")
    assert np.array_equal(mt.distance(*pair, None).coupling.pairs, compiled.coupling.pairs)
