import csv
import importlib
import pickle
import subprocess
import sys
import threading
import warnings

import joblib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mtkit as mt
from tests import oracle
from tests.strategies import caterpillar, random_tree, trees

ignore_inexact = pytest.mark.filterwarnings("ignore::mtkit.InexactWarning")


def definition(rows, columns):
    return np.array([[oracle.distance(a, b) for b in columns] for a in rows])


def assert_certified(matrix):
    for i, j in np.ndindex(matrix.shape):
        result = matrix.result(i, j)
        assert result.first is matrix.trees[i]
        assert result.second is (matrix.others or matrix.trees)[j]
        assert (result.lower, result.upper) == (matrix.lower[i, j], matrix.upper[i, j])
        assert result.coupling.cost <= result.upper


@settings(max_examples=30)
@given(
    st.lists(trees(4), min_size=1, max_size=4),
    st.none() | st.lists(trees(4), min_size=1, max_size=2),
)
def test_entries_are_the_distances_of_the_definition(rows, columns):
    matrix = mt.pairwise(rows, columns)
    assert np.asarray(matrix) is matrix.upper
    assert matrix.exact.all()
    np.testing.assert_allclose(matrix.upper, definition(rows, columns or rows), rtol=1e-12)
    assert_certified(matrix)


@ignore_inexact
@settings(max_examples=20)
@given(st.lists(trees(5), min_size=2, max_size=3))
def test_bounds_hold_the_distances_and_refine_to_them(rows):
    matrix, exact = mt.pairwise(rows, method="bounds", max_leaves=3), mt.pairwise(rows).upper
    assert (matrix.lower <= exact).all() and (exact <= matrix.upper).all()
    assert matrix.upper[0, 1] == mt.bounds(rows[0], rows[1], 3).upper
    assert_certified(matrix)
    assert matrix.refine().upper.tolist() == exact.tolist()


def test_inexact_entries_get_one_warning_and_can_be_refined(solved_here):
    rng = np.random.default_rng(1)
    some = [random_tree(rng, 30) for _ in range(4)] + [random_tree(rng, 3, components=2)]
    with pytest.warns(mt.InexactWarning) as caught:
        rough = mt.pairwise(some, time_limit=0)
    inexact = int((~rough.exact).sum()) // 2
    assert len(caught) == 1 and caught[0].filename == __file__
    assert str(caught[0].message).startswith(f"{inexact} of 10 pairs")
    assert f"{inexact} of 10 pairs not exact" in repr(rough)
    assert_certified(rough)

    solved_here.clear()
    with warnings.catch_warnings(action="error"):
        fine = rough.refine()
    assert len(solved_here) == inexact
    assert fine.exact.all() and not rough.exact.all()
    assert (rough.lower <= fine.lower).all() and (fine.upper <= rough.upper).all()
    assert_certified(fine)


def test_names_indexing_and_pickling():
    named = {"short": caterpillar(2), "long": caterpillar(5)}
    for given_trees in (named, pd.Series(named)):
        matrix = pickle.loads(pickle.dumps(mt.pairwise(given_trees, iter([caterpillar(3)]))))
        assert (matrix.row_names, matrix.column_names) == (("short", "long"), ("0",))
        assert matrix.result("long", 0).upper == matrix[1, 0] == matrix.result(-1, "0").upper
        assert not matrix.upper.flags.writeable and np.array(matrix).flags.writeable
    for row, message in [("wide", "0 rows are named"), (2, "from 0 to 1"), (0.5, "a position")]:
        with pytest.raises(mt.MtkitError, match=message):
            matrix.result(row, 0)


def test_names_stay_text_in_a_csv(tmp_path):
    risky = ["=1+1", "+a", "-a", "@a", "\tx", " =a", "007", "1e5", "3/4", "MARCH1", "true", "'a"]
    safe = ["a,b;c", 'say "x"', "Köln", "two\nlines", "1.csv", "marble", "run 7"]
    matrix = mt.pairwise({name: caterpillar(k + 2) for k, name in enumerate(risky + safe)})
    matrix.to_csv(tmp_path / "m.csv")
    with open(tmp_path / "m.csv", encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header[1:] == [row[0] for row in rows] == ["'" + name for name in risky] + safe
    assert mt.read_data(tmp_path / "m.csv").values.tolist() == matrix.upper.tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"trees": []}, "trees is empty"),
        ({"trees": caterpillar(2)}, "in a list"),
        ({"others": [3]}, r"others\[0\]: it is of type int"),
        ({"trees": [caterpillar(2), mt.from_array([1], True)]}, r"trees\[1\].*superlevel"),
        ({"others": [mt.from_array([1], True)]}, "superlevel"),
        ({"method": "fast"}, "method must be"),
        ({"method": "bounds", "tolerance": 0.1}, "tolerance=...` applies only"),
        ({"n_jobs": 0}, "n_jobs"),
        ({"time_limit": -1}, "time_limit"),
        ({"checkpoint": True}, "checkpoint must be a file name"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(mt.MtkitError, match=message):
        mt.pairwise(**{"trees": [caterpillar(2)]} | arguments)


def test_a_small_job_does_not_even_import_joblib():
    code = """if True:
        import sys, mtkit as mt
        mt.pairwise([mt.from_array([0, k, 1]) for k in range(5)], n_jobs=2)
        print({"joblib", "tqdm"} & set(sys.modules))
    """
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_workers(backend, many_trees, eager_workers, solved_here):
    with joblib.parallel_config(backend=backend):
        matrix = mt.pairwise(many_trees, n_jobs=2)
    assert len(solved_here) == 1
    assert matrix.upper.tolist() == mt.pairwise(many_trees).upper.tolist()


def test_dask_cluster(many_trees, eager_workers, solved_here):
    from distributed import Client, LocalCluster

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        with joblib.parallel_config(backend="dask"):
            matrix = mt.pairwise(many_trees)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(solved_here) == 1 and sum(executed.values()) > 1
    assert matrix.upper.tolist() == mt.pairwise(many_trees).upper.tolist()


def test_chunks_that_come_back_unfinished_are_sent_again(
    many_trees, eager_workers, schedule, solved_here, monkeypatch
):
    solve_chunk, threads = schedule.solve_chunk, set()

    def one_entry(rows, columns, entries, options, *_):
        threads.add(threading.get_ident())
        return solve_chunk(rows, columns, entries, options, 0.0)

    expected = mt.pairwise(many_trees[:12]).upper
    solved_here.clear()
    for module in (schedule, importlib.import_module("mtkit.pairwise.worker_task")):
        monkeypatch.setattr(module, "solve_chunk", one_entry)
    with joblib.parallel_config(backend="threading"):
        assert mt.pairwise(many_trees[:12], n_jobs=2).upper.tolist() == expected.tolist()
    assert len(solved_here) == 66 and len(threads) > 1


def test_a_pair_that_outlasts_the_trial_still_gets_its_full_time(schedule, monkeypatch):
    monkeypatch.setattr(schedule, "TRIAL_PATIENCE", 0.0)
    some = [random_tree(np.random.default_rng(seed), 30) for seed in range(3)]
    with joblib.parallel_config(backend="threading"):
        assert mt.pairwise(some, n_jobs=2).exact.all()


@pytest.mark.parametrize("progress", [True, False])
def test_progress_goes_to_standard_error(progress, many_trees, monkeypatch, capsys):
    monkeypatch.setattr(importlib.import_module("mtkit.pairwise.progress"), "QUIET_SECONDS", 0)
    mt.pairwise(many_trees, progress=progress)
    out, err = capsys.readouterr()
    assert (out, "/780" in err) == ("", progress)
