"""Filters against a list of all matchings: they may remove only pairs that are in none."""

import math

import pytest

import mtkit as mt
from mtkit.solvers.exact.counting import table_filters
from tests.solvers.exact.cases import ask, covering_matchings, remaining_pairs, solved_pairs

pytestmark = pytest.mark.usefixtures("compiled")


def by_neighbourhoods(decision):
    return all(decision.survivors(x, 8, 99) for x in [*decision.essential] * 2)


def by_tables(decision):
    return decision.fill(decision.essential) and table_filters.narrow(decision)


@pytest.mark.parametrize("narrow", [by_neighbourhoods, by_tables])
def test_a_filter_removes_pairs_but_none_that_a_matching_uses(narrow):
    removed = 0
    for first, second, distance in solved_pairs()[:1500]:
        decision = ask(first, second, distance)
        before = remaining_pairs(decision)
        used = {pair for m in covering_matchings(first, second, distance) for pair in m}
        assert narrow(decision)
        assert used
        assert used <= remaining_pairs(decision)
        removed += len(before) - len(remaining_pairs(decision))
    assert removed > 500


@pytest.mark.parametrize("narrow", [by_neighbourhoods, by_tables])
def test_a_filter_refutes_much_but_never_the_distance(narrow):
    refuted = 0
    for first, second, distance in solved_pairs():
        assert narrow(ask(first, second, distance))
        if mt.bottleneck(first, second) < distance:
            refuted += not narrow(ask(first, second, math.nextafter(distance, 0)))
    assert refuted > 20
