import csv
import json
import shlex

import numpy as np
import pytest
from PIL import Image

import mtkit as mt
from mtkit.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    np.savetxt("curves.csv", [[0.5, top, 1.5, 1.75] for top in (7, 8, 9)], delimiter=",")
    for k, name in enumerate(["=a", "b", "c"]):
        np.save(f"{name}.npy", np.roll(np.eye(1, 36).reshape(6, 6), k))
    (tmp_path / "trees.nwk").write_text("((a:1,b:1):4,c:5);\n((a:1,c:1):4,b:5);\n")

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        return capsys.readouterr()

    return run


def test_centre(run):
    lines = run("centre curves.csv --each row --save c.json --plot c.png").out.splitlines()
    assert lines[:2] == ["radius 1.0 (the least possible)", "centre: 2 leaves, value 0.5 to 8"]
    assert len(lines) == 4
    assert mt.load("c.json").farthest == (0, 2)
    assert Image.open("c.png").width > 500
    assert json.loads(run("centre trees.nwk --json").out)["upper"] == 0
    assert json.loads(run("centre trees.nwk --labelled --json").out)["distances"] == [2, 2]


def test_track(run):
    line = "track =a.npy b.npy c.npy --as grid --superlevel --near 1"
    rows = list(csv.DictReader(run(f"{line} --save t.json --plot t.png").out.splitlines()))
    assert [(row["track"], row["column"]) for row in rows] == [("0", "0"), ("0", "1"), ("0", "2")]
    assert rows[0]["frame_name"] == "'=a.npy"
    assert mt.load("t.json")["column"].tolist() == [0, 1, 2]
    assert Image.open("t.png").height > 1000


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("centre b.npy --as grid", "two trees or more"),
        ("centre curves.csv --each row --labelled", "--labels names needs"),
        ("track trees.nwk", "no position"),
        ("track b.npy c.npy --as grid --save t.nwk", ".json or .csv"),
    ],
)
def test_bad_input(run, line, message):
    assert message in run(line, 2).err


def test_pruning_many_frames_takes_one_line(tmp_path, capsys):
    np.save(tmp_path / "rows.npy", [[0, 9, 1, 9, 8], [0, 9, 1, 9, 7], [0, 9, 8.5, 9, 9]])
    assert main(["track", str(tmp_path / "rows.npy"), "--each", "row", "--prune", "3"]) == 0
    (note,) = (line for line in capsys.readouterr().err.splitlines() if "pruned" in line)
    assert note.endswith("pruned from 2-3 leaves to 1-2, which moves each tree by at most 1")
