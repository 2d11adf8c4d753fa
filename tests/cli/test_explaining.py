import json
import shlex

import numpy as np
import pandas as pd
import pytest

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
