"""Every filter, bound and shortcut against the definition, forced on for small trees."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from mtkit.coupling.matching import elders, matching_cost
from mtkit.solvers.clock import Clock
from mtkit.solvers.exact import (
    compiled_search,
    filters,
    fingerprint,
    openings,
    probes,
    questions,
    small,
)
from mtkit.solvers.exact.arena import Arena, Question
from mtkit.solvers.exact.bracket import Bracket
from mtkit.solvers.exact.engines import Cadical, Gluecard
from mtkit.solvers.exact.local_search import LocalSearch
from mtkit.solvers.exact.outline import Outline, count_within, may_take, needed
from tests.solvers.exact.cases import solved_pairs
from tests.strategies import KINDS, random_tree, rngs, shuffled, trees

CLOCK = Clock(None)


def ask(first, second, epsilon):
    return Question(Arena((Outline.of(first), Outline.of(second))), epsilon, complete=True)


def test_branch_and_bound():
    for first, second, distance in solved_pairs():
        cost, pairs, finished = small.branch_and_bound(first, second, steps=10**7)
        assert finished
        assert cost == matching_cost(first, second, np.array(pairs)) == distance


def test_branch_and_bound_admits_that_it_was_cut_short():
    cut = [(small.branch_and_bound(a, b, steps=4), d) for a, b, d in solved_pairs()]
    assert all(cost == distance for (cost, _, finished), distance in cut if finished)
    assert any(cost > distance for (cost, _, _), distance in cut)


@pytest.mark.parametrize("most_leaves", [0, 4, 5000], ids=["no arena", "cut arena", "whole arena"])
def test_the_search_with_arenas_of_any_size(monkeypatch, most_leaves):
    monkeypatch.setattr(small, "MOST_LEAVES", 0)
    monkeypatch.setattr(openings, "narrow", lambda *_: None)
    monkeypatch.setattr(questions, "ALL_LEAVES", 0)
    monkeypatch.setattr(questions, "MOST_LEAVES", most_leaves)
    for first, second, distance in solved_pairs()[:: 1 if most_leaves == 5000 else 3]:
        result = mt.distance(first, second, None)
        assert result.lower == result.upper == distance


@pytest.mark.parametrize("slow_leaves", [0, math.inf], ids=["in a thread", "in place"])
def test_the_search_with_its_openings(monkeypatch, slow_leaves):
    monkeypatch.setattr(openings, "FEW_LEAVES", 0)
    monkeypatch.setattr(openings, "SLOW_LEAVES", slow_leaves)
    monkeypatch.setattr(small, "MOST_LEAVES", 0)
    for first, second, distance in solved_pairs():
        result = mt.distance(first, second, None)
        assert result.lower == result.coupling.cost == result.upper == distance


@pytest.mark.parametrize(("filtered", "cadical"), [(False, False), (True, False), (False, True)])
def test_cores_decide_on_both_sides_of_the_distance(monkeypatch, filtered, cadical):
    monkeypatch.setattr(probes.Prober, "_is_last_word", lambda *_: cadical)
    monkeypatch.setattr(probes, "FIRST_CORE", 1)
    monkeypatch.setattr(compiled_search.CompiledSearch, "run", lambda *_: False)
    if not filtered:
        monkeypatch.setattr(probes, "narrow", lambda *_: True)
    for first, second, distance in solved_pairs()[filtered::2]:
        bracket = Bracket((first, second), elders(first, second))
        prober = probes.Prober(bracket, CLOCK)
        assert prober.decide(distance) is True
        assert distance == 0 or prober.decide(math.nextafter(distance, 0)) is False
        assert bracket.lower == bracket.upper == distance


def test_a_paused_model_is_taken_up_where_it_was_left(monkeypatch):
    monkeypatch.setattr(compiled_search.CompiledSearch, "run", lambda *_: False)
    monkeypatch.setattr(probes, "narrow", lambda *_: True)
    monkeypatch.setattr(probes, "FEW_PAIRS", 0)
    monkeypatch.setattr(probes, "FIRST_CORE", 1)
    for first, second, distance in solved_pairs()[::8]:
        for epsilon in {distance, math.nextafter(distance, 0)}:
            bracket = Bracket((first, second), elders(first, second), threshold=epsilon)
            if bracket.done:
                continue
            prober = probes.Prober(bracket, CLOCK)
            prober.effort = 2
            with monkeypatch.context() as patch:
                patch.setattr(probes, "SLICES", 0)
                prober.decide(epsilon)
            assert prober._paused is not None
            assert prober.decide(epsilon) is (epsilon == distance)


@pytest.mark.parametrize("engine", [Cadical, Gluecard])
@pytest.mark.parametrize("size", range(2, 10))
def test_at_most_one(engine, size):
    made, variables = engine(), list(range(1, size + 1))
    taken = made.at_most_one(list(variables), size + 1)
    assert made.solver.nof_vars() == size + taken
    for chosen in itertools.combinations_with_replacement(variables, 2):
        assert made.solver.solve(list(chosen)) == (chosen[0] == chosen[1])


def pairs_in_some_matching(question, first, second):
    """The candidates that occur in a matching of cost at most ε, by trying every matching."""
    leaves = [outline.leaf for outline in question.arena.outlines]
    here, there = (
        first.meeting_heights(leaves[0]).tolist(),
        second.meeting_heights(leaves[1]).tolist(),
    )

    def fit(p, q):
        f, g = here[p[0]][q[0]], there[p[1]][q[1]]
        return p[0] != q[0] and p[1] != q[1] and (f == g or abs(f - g) <= question.epsilon)

    matchings = [[]]
    for pair in map(tuple, np.argwhere(question.allowed).tolist()):
        matchings += [[*m, pair] for m in matchings if all(fit(pair, other) for other in m)]
    essential = [set(np.flatnonzero(flags)) for flags in question.essential]
    covering = (m for m in matchings if all(essential[s] <= {p[s] for p in m} for s in (0, 1)))
    return set(itertools.chain.from_iterable(covering))


@pytest.mark.parametrize("keep_fitting", [filters.by_counting, filters.by_support])
def test_a_filter_removes_pairs_but_none_that_a_matching_uses(keep_fitting):
    removed = 0
    for first, second, distance in solved_pairs()[:1500]:
        question = ask(first, second, distance)
        used, before = pairs_in_some_matching(question, first, second), question.allowed.sum()
        for s in (0, 1, 0, 1):
            if question.essential[s].sum() > 1:
                keep_fitting(question, s, CLOCK)
        assert used
        assert all(question.allowed[pair] for pair in used)
        removed += before - question.allowed.sum()
    assert removed > 500


def test_the_filters_refute_much_but_never_the_distance():
    refuted = 0
    for first, second, distance in solved_pairs():
        assert filters.narrow(ask(first, second, distance), CLOCK)
        if mt.bottleneck(first, second) < distance:
            refuted += not filters.narrow(ask(first, second, math.nextafter(distance, 0)), CLOCK)
    assert refuted > 20


@given(rngs, st.sampled_from(KINDS))
def test_filters_and_local_search_agree_with_plain_sat_on_larger_trees(rng, kind):
    pair = [random_tree(rng, rng.integers(15, 30), kind) for _ in range(2)]
    distance = mt.distance(*pair, None).upper
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(questions, "MOST_LEAVES", 0)
        patch.setattr(openings, "narrow", lambda *_: None)
        assert mt.distance(*pair, None).upper == distance


@pytest.mark.parametrize("kind", [LocalSearch, compiled_search.CompiledSearch])
def test_local_search_finds_only_valid_matchings(monkeypatch, kind):
    monkeypatch.setattr(compiled_search, "WORTH_IT_AFTER_SECONDS", 0)
    monkeypatch.setattr(compiled_search, "FIRST_EVICTIONS", 0)
    found = 0
    for first, second, distance in solved_pairs():
        question = ask(first, second, distance)
        search = kind(question, CLOCK, seed=0)
        search.start_from(np.argwhere(question.allowed)[::2])
        if search.run(200):
            found += 1
            assert (
                matching_cost(first, second, question.arena.leaves(search.matching())) == distance
            )
        if distance > 0:
            below = kind(ask(first, second, math.nextafter(distance, 0)), CLOCK, seed=0)
            assert not below.run(20)
    assert found > 0.95 * len(solved_pairs())


def test_the_needed_leaves_are_those_in_a_candidate_pair():
    for first, second, distance in solved_pairs():
        mine, theirs = Outline.of(first), Outline.of(second)
        for epsilon in (distance, distance / 2):
            taken = may_take(theirs, theirs.essential(epsilon), mine, epsilon).any(axis=0)
            assert (needed(mine, theirs, epsilon) == taken | mine.essential(epsilon)).all()


def test_opening_bounds_are_below_the_bottleneck_distance():
    for first, second, distance in solved_pairs():
        bottleneck = mt.bottleneck(first, second)
        assert openings.sorted_bound(first, second) <= bottleneck <= distance
        assert openings.diagram_bound(first, second, 99, CLOCK) == bottleneck
        for points in (1, 2, 4):
            assert openings.diagram_bound(first, second, points, CLOCK) <= bottleneck
        assert (fingerprint.of(first)[-1] == fingerprint.of(second)[-1]) == (distance == 0)


@given(trees(30), rngs)
def test_fingerprints_match_a_tree_with_its_shuffle(tree, rng):
    pair = tree, shuffled(tree, rng)
    orders = [fingerprint.leaf_order(one, fingerprint.of(one)) for one in pair]
    assert matching_cost(*pair, np.column_stack(orders)) == 0


def test_positions_induce_a_matching_within_the_sup_norm():
    rng = np.random.default_rng(0)
    for i in range(1000):
        values = rng.integers(0, 40, (12,) if i % 2 else (4, 4)) / 10
        moved = values + rng.integers(-6, 7, values.shape) / 10
        pair = mt.from_array(values), mt.from_array(moved)
        matching = openings.by_position(*pair, math.inf)
        assert all(len(set(leaves)) == len(leaves) for leaves in matching.T.tolist())
        assert matching_cost(*pair, matching) <= np.abs(values - moved).max()


magnitudes = st.sampled_from([0, 1e-20, 3e-20, 1e-16, 0.1, 0.2, 0.3, 0.7, 1, 1 + 2**-52, 1e17])
signed = st.builds(lambda x, sign: x * sign, magnitudes, st.sampled_from([1.0, -1.0]))


@given(st.lists(signed), st.lists(signed), magnitudes)
def test_levels_are_counted_by_differences_and_not_by_sums(levels, bases, reach):
    wanted = [sum(level - base <= reach for level in levels) for base in bases]
    assert count_within(np.sort(levels), np.array(bases), reach).tolist() == wanted
