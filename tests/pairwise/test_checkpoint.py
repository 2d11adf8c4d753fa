import json
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import mtkit as mt
from tests.io.test_saved import V1
from tests.strategies import random_tree

# Each pair is slowed down, so that the job is still running when it is stopped.
SLOW_JOB = """
import signal, sys, time, mtkit as mt, mtkit.pairwise.chunk
signal.signal(signal.SIGINT, signal.default_int_handler)
api = sys.modules["mtkit.solvers.exact.api"]
solve, sys.modules["mtkit.pairwise.chunk"].FIRST_BATCH = api.solve, 10**9
api.solve = lambda *arguments, **more: time.sleep(0.05) or solve(*arguments, **more)
mt.pairwise(mt.load(sys.argv[1]), checkpoint=sys.argv[2], progress=False)
"""


def entries_on_file(path):
    lines = path.read_bytes().split(b"\n")[1:-1] if path.exists() else []
    return sum(len(json.loads(line)["rows"]) for line in lines)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_resuming_after_the_process_is_stopped(stop, many_trees, tmp_path, solved_here):
    path = tmp_path / "run.jsonl"
    mt.save(many_trees, tmp_path / "trees.json")
    command = [sys.executable, "-c", SLOW_JOB, tmp_path / "trees.json", path]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as job:
        while job.poll() is None and entries_on_file(path) < 15:
            time.sleep(0.05)
        job.send_signal(stop)
    finished = entries_on_file(path)
    assert job.returncode == -stop and 15 <= finished < 780

    matrix = mt.pairwise(many_trees, checkpoint=path)
    assert len(solved_here) == 780 - finished
    assert matrix.upper.tolist() == mt.pairwise(many_trees).upper.tolist()


def test_a_line_cut_anywhere_is_done_again(many_trees, tmp_path, schedule, monkeypatch):
    monkeypatch.setattr(schedule, "LARGEST_CHUNK", 2)
    path, some = tmp_path / "run.jsonl", many_trees[:4]
    expected = mt.pairwise(some, checkpoint=path).upper.tolist()
    content = path.read_bytes()
    for size in [0, *range(content.index(b"\n") + 1, len(content), 23)]:
        path.write_bytes(content[:size])
        assert mt.pairwise(some, checkpoint=path).upper.tolist() == expected
        assert entries_on_file(path) == 6


def test_workers_are_recorded_too(many_trees, tmp_path, eager_workers, solved_here):
    first = mt.pairwise(many_trees, many_trees[:5], 2, checkpoint=tmp_path / "run")
    solved_here.clear()
    again = mt.pairwise(many_trees, many_trees[:5], checkpoint=tmp_path / "run")
    assert not solved_here and again.upper.tolist() == first.upper.tolist()


@pytest.mark.filterwarnings("ignore::mtkit.InexactWarning")
def test_intervals_and_their_couplings_are_resumed(tmp_path, solved_here):
    some = [random_tree(np.random.default_rng(seed), 30) for seed in range(3)]
    rough = mt.pairwise(some, time_limit=0, checkpoint=tmp_path / "rough")
    fine = rough.refine(checkpoint=tmp_path / "fine")
    solved_here.clear()
    again = mt.pairwise(some, time_limit=0, checkpoint=tmp_path / "rough")
    assert again.lower.tolist() == rough.lower.tolist() != rough.upper.tolist()
    assert again.result(0, 1).coupling.cost <= again.upper[0, 1]
    assert again.refine(checkpoint=tmp_path / "fine").upper.tolist() == fine.upper.tolist()
    assert not solved_here


def test_another_job_is_refused_and_the_file_kept(many_trees, tmp_path):
    path, some = tmp_path / "run.jsonl", many_trees[:3]
    mt.pairwise(some, checkpoint=path)
    content = path.read_bytes()
    nudged = mt.MergeTree(some[0].parent, np.nextafter(some[0].height, 9))
    for change, message in [
        ({"trees": some[::-1]}, "other trees"),
        ({"trees": [nudged, *some[1:]]}, "other trees"),
        ({"others": some}, "other trees"),
        ({"method": "bounds"}, "method 'exact', not 'bounds'"),
        ({"time_limit": None}, "time_limit 10.0, not 'inf'"),
        ({"tolerance": 0.1}, "tolerance"),
    ]:
        with pytest.raises(mt.InputError, match=message):
            mt.pairwise(**{"trees": some, "checkpoint": path} | change)
    assert path.read_bytes() == content

    for damaged, message in [
        (b"my notes", "not a checkpoint"),
        (content.replace(b'"version":1', b'"version":2'), "later mtkit"),
        (content.replace(b'"rows":[0', b'"rows":[7'), "line 2 is damaged"),
    ]:
        path.write_bytes(damaged)
        with pytest.raises(mt.InputError, match=message):
            mt.pairwise(some, checkpoint=path)
        assert path.read_bytes() == damaged


def test_a_checkpoint_of_version_1_still_resumes(tmp_path, solved_here):
    path = shutil.copy(V1 / "checkpoint.jsonl", tmp_path)
    matrix = mt.pairwise(mt.load(V1 / "square.json").trees, checkpoint=path)
    assert matrix.upper[0].tolist() == [0, 1.5, np.inf] and not solved_here
    with pytest.raises(mt.InputError, match="pass it to pairwise"):
        mt.load(path)
