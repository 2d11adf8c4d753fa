import numpy as np
import pytest

import mtkit as mt
from benchmarks import workloads
from mtkit._loops import signature
from mtkit.methods import Settings
from mtkit.solvers.exact import small_distances
from mtkit.solvers.exact.complete import batch
from tests.solvers.exact.cases import solved_pairs


@pytest.fixture(autouse=True)
def _machine_code():
    batch._solve_all.compile(signature((batch._Batch.of([], np.zeros((1, 2), int)), 0)))


def distances_of(pairs):
    trees = [tree for pair in pairs for tree in pair[:2]]
    return small_distances(trees, np.arange(len(trees)).reshape(-1, 2))


def test_a_batch_finds_the_distance_of_the_definition():
    found, wanted = distances_of(solved_pairs()), np.array([d for *_, d in solved_pairs()])
    is_solved = ~np.isnan(found)
    assert is_solved.mean() > 0.99
    assert np.array_equal(found[is_solved], wanted[is_solved])


def test_what_is_large_hard_or_infinite_is_left_to_the_general_search(monkeypatch):
    one, forest = mt.from_array([0, 2, 1]), mt.from_array(np.ma.masked_equal([0, 9, 1], 9))
    pairs = [workloads.trees("walk", 300, 0), (one, forest), (one, one), (forest, forest)]
    assert np.array_equal(distances_of(pairs), [np.nan, np.nan, 0, 0], equal_nan=True)
    monkeypatch.setattr(batch, "BATCH_WORK", 50)
    assert np.isnan(distances_of([workloads.trees("white", 30, 0)])).all()


def test_a_matrix_is_the_same_in_batches_and_pair_by_pair(monkeypatch):
    trees = [workloads.trees("walk", 10 + seed, seed)[0] for seed in range(30)]
    alone, solve = [], Settings.solve
    monkeypatch.setattr(Settings, "solve", lambda *args: alone.append(1) or solve(*args))
    matrix = mt.pairwise(trees, progress=False)
    assert len(alone) < 100
    assert np.array_equal(matrix.lower, matrix.upper)
    for i, j in zip(*np.triu_indices(len(trees), 1), strict=True):
        assert matrix.upper[i, j] == mt.distance(trees[i], trees[j], None).upper
