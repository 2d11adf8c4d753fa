import importlib

import numpy as np
import pytest

from mtkit.solvers.exact import api
from tests.strategies import random_tree


@pytest.fixture
def many_trees():
    rng = np.random.default_rng(0)
    return [random_tree(rng, int(rng.integers(1, 7))) for _ in range(40)]


@pytest.fixture
def schedule():
    return importlib.import_module("mtkit.pairwise.schedule")


@pytest.fixture
def solved_here(monkeypatch):
    """The pairs that this process solves, now one by one. Other processes do not add to it."""
    pairs, solve = [], api.solve

    def counting(first, second, *options, **more):
        pairs.append((first, second))
        return solve(first, second, *options, **more)

    monkeypatch.setattr(api, "solve", counting)
    monkeypatch.setattr(importlib.import_module("mtkit.pairwise.chunk"), "FIRST_BATCH", 10**9)
    return pairs


@pytest.fixture
def eager_workers(monkeypatch, schedule):
    """Send even a small job to the workers, after one pair."""
    monkeypatch.setattr(schedule, "TRIAL_SECONDS", 0.0)
    monkeypatch.setattr(schedule, "WORKERS_PAY_SECONDS", 0.0)
