import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mtkit as mt
from mtkit.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, signal in {"a": [0, 5, 2, 6, 4], "b": [2, 5, 0, 6, 3], "short": [0, 1]}.items():
        np.savetxt(f"{name}.csv", signal)

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        return capsys.readouterr()

    return run


def test_the_reason_and_the_price_of_near_follow_the_distance(run):
    distance, reason, near = run("distance a.csv b.csv --reason --near 1").out.splitlines()
    assert distance == "distance 1.0 (exact)" and "of b.csv" in reason
    assert near == "the pairs within 1 of each other cost 2.0"
    fields = json.loads(run("distance a.csv b.csv --reason --near 1 --json").out)
    assert (fields["reason"]["text"], fields["near_cost"]) == (reason, 2)


@pytest.mark.parametrize(("option", "furthest"), [("", 2), ("--near 1", 0)])
def test_matches_are_written_as_csv(run, option, furthest):
    run(f"distance a.csv b.csv --matches m.csv --plot m.png {option}")
    assert pd.read_csv("m.csv")["separation"].max() == furthest


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a.csv b.csv --matches m.xlsx", "ends in .csv"),
        ("a.csv b.csv --matches a.csv", "would be overwritten"),
        ("a.csv short.csv --near 2", "--near needs both trees in one space"),
    ],
)
def test_bad_input(run, line, message):
    assert message in run(f"distance {line}", 2).err


def test_changes_are_printed_saved_and_drawn(run):
    text = run("changes a.csv b.csv --save c.csv --plot c.png").out
    assert text == f"{mt.changes([0, 5, 2, 6, 4], [2, 5, 0, 6, 3])}\n"
    assert pd.read_csv("c.csv")["amount"].tolist() == [2, 2, 1] and Path("c.png").exists()
    fields = json.loads(run("changes a.csv b.csv --json --save c.json").out)
    assert fields["total"] == mt.load("c.json").total == 5
    assert "not aligned" in run("changes a.csv short.csv", 2).err


def test_a_catalogue_is_written_as_csv(run):
    run("tree a.csv --superlevel --floor 3 --min-size 2 --save t.csv")
    assert pd.read_csv("t.csv")[["core_size", "core_sum"]].to_numpy().tolist() == [[2, 10]]


def test_dendrograms_are_paired_by_name(run):
    Path("t.nwk").write_text("((a:1,b:1):3,c:4);")
    Path("g.nwk").write_text("((a:1,c:1):3,b:4);")
    fields = json.loads(run("distance t.nwk g.nwk --labels names --json --matches m.csv").out)
    assert (fields["upper"], fields["names_cost"]) == (0, 3)
    assert pd.read_csv("m.csv")["disagreement"].tolist() == [3, 1.5, 1.5]
    assert "--labels names" in run("distance t.nwk g.nwk").err
