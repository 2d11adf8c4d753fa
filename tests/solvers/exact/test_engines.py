import itertools

import pytest

from mtkit.solvers.exact.engines import Cadical, Minicard


@pytest.mark.parametrize("engine", [Cadical, Minicard])
@pytest.mark.parametrize("size", range(2, 10))
def test_at_most_one(engine, size):
    made, variables = engine(), list(range(1, size + 1))
    taken = made.at_most_one(list(variables), size + 1)
    assert made.solver.nof_vars() == size + taken
    for chosen in itertools.combinations_with_replacement(variables, 2):
        assert made.solver.solve(list(chosen)) == (chosen[0] == chosen[1])
