import numpy as np

from mtkit.coupling.matching import matching_cost
from mtkit.solvers.exact.start import small
from tests.solvers.exact.cases import solved_pairs


def test_branch_and_bound():
    for first, second, distance in solved_pairs():
        cost, pairs, finished = small.branch_and_bound(first, second, steps=10**7)
        assert finished
        assert cost == matching_cost(first, second, np.array(pairs)) == distance


def test_branch_and_bound_admits_that_it_was_cut_short():
    cut = [(small.branch_and_bound(a, b, steps=4), d) for a, b, d in solved_pairs()]
    assert all(cost == distance for (cost, _, finished), distance in cut if finished)
    assert any(cost > distance for (cost, _, _), distance in cut)
