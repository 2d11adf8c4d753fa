import csv
import errno
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.spatial.distance import pdist, squareform

import mtkit as mt
from mtkit.cli import commands, main

rng = np.random.default_rng(0)
SIGNALS, CLOUDS = rng.normal(size=(3, 150)), rng.normal(size=(2, 9, 2))
IMAGES = rng.integers(0, 255, (2, 6, 7), np.uint8)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for k, name in enumerate("ab"):
        np.savetxt(f"{name}.txt", SIGNALS[k])
        np.savetxt(f"{name}.csv", CLOUDS[k], delimiter=",", header="x,y", comments="")
        np.save(f"{name}.npy", squareform(pdist(CLOUDS[k])))
        Image.fromarray(IMAGES[k]).save(f"{name}.png")
    np.savetxt("curves.csv", SIGNALS, delimiter=",")

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("line", "data", "build", "note"),
    [
        ("a.txt b.txt", SIGNALS, mt.from_array, "taken as a signal (sublevel"),
        ("a.txt --superlevel b.txt", SIGNALS, lambda a: mt.from_array(a, True), "superlevel"),
        ("a.txt b.txt --prune 3", SIGNALS, lambda a: mt.prune(mt.from_array(a), 3), "at most"),
        ("?.txt --leaves 2", SIGNALS, lambda a: mt.prune(mt.from_array(a), leaves=2), "pruned"),
        ("a.csv b.csv", CLOUDS, mt.from_points, "taken as points in 2-D (Rips"),
        ("a.csv b.csv --cech", CLOUDS, lambda X: mt.from_points(X, "cech"), "radius"),
        (
            "a.csv b.csv --metric cosine",
            CLOUDS,
            lambda X: mt.from_points(X, metric="cosine"),
            "cos",
        ),
        ("a.csv b.csv --columns y", CLOUDS, lambda X: mt.from_array(X[:, 1]), "from 'y'"),
        ("a.npy b.npy --as distances", CLOUDS, lambda X: mt.from_distances(pdist(X)), "distances"),
        ("a.png b.png --as grid --diagonals", IMAGES, lambda a: mt.from_array(a, 0, 1), "grid"),
    ],
)
def test_distance_agrees_with_the_library(run, line, data, build, note):
    expected = mt.distance(build(data[0]), build(data[1])).upper
    out, err = run(f"distance {line}")
    assert out == f"distance {expected!r} (exact)\n"
    assert note in err
    out, err = run(f"distance {line} --json --quiet")
    fields = json.loads(out)
    assert (fields["lower"], fields["upper"], fields["exact"], err) == (
        expected,
        expected,
        True,
        "",
    )


def test_bounds_and_running_out_of_time(run):
    expected = mt.bounds(*map(mt.from_points, CLOUDS), 4)
    fields = json.loads(run("distance a.csv b.csv --method bounds --max-leaves 4 --json").out)
    assert (fields["lower"], fields["upper"]) == (expected.lower, expected.upper)
    out, err = run("distance a.txt b.txt --time-limit 0 -q")
    assert out.endswith("(not exact)\n")
    assert err.startswith("warning: ") and "--time-limit" in err and err.count("\n") == 1
    err = run("matrix curves.csv --each row --time-limit 0 -q").err
    assert "of 3 pairs" in err and "--time-limit" in err and err.count("\n") == 1


def test_infinity_is_strict_json(run):
    Path("gap.txt").write_text("1\nNaN\n2\n")
    out = run("distance gap.txt a.txt --missing mask --json").out
    assert json.loads(out, parse_constant=pytest.fail)["upper"] == "inf"
    assert "components differ (2 and 1)" in run("distance gap.txt a.txt --missing mask").out
    for command in ("distance --json", "matrix"):
        assert "gap in a mask" in run(f"{command} gap.txt a.txt --missing mask -q").err


def test_matrix(run):
    expected = mt.pairwise(map(mt.from_array, SIGNALS)).upper.tolist()
    out = run("matrix curves.csv --each row --jobs -1 --checkpoint c --save m.json --json").out
    assert json.loads(out)["upper"] == mt.load("m.json").upper.tolist() == expected
    assert Path("c").exists()
    Path("a.txt").rename("=cmd.txt")
    header, *rows = csv.reader(run("matrix =cmd.txt b.txt b.txt --save m.csv").out.splitlines())
    assert header == ["", "'=cmd.txt", "b.txt", "b.txt (2)"]
    assert [float(cell) for cell in rows[0][1:]] == [0, expected[0][1], expected[0][1]]
    assert list(csv.reader(Path("m.csv").read_text().splitlines())) == [header, *rows]
    assert json.loads(run("matrix a.csv --each column --json").out)["names"] == ["x", "y"]
    names = json.loads(run("matrix a.csv b.csv --each column --json").out)["names"]
    assert names == ["a.csv x", "a.csv y", "b.csv x", "b.csv y"]


def test_tree(run):
    Path("s.csv").write_text("Title\nday;level\nmo;0\ntu;3,5\nwe;1\n")
    out, err = run("tree s.csv")
    assert out.splitlines() == [
        "2 leaves, value 0 to 3.5",
        "3.5",
        "├─ 1  minimum at sample 2",
        "└─ 0  minimum at sample 0",
    ]
    assert all(word in err for word in ("semicolons", "decimal commas", "title", "'day'"))
    assert "title" in run("tree s.csv --quiet").err


@pytest.mark.parametrize("name", ["t.json", "t.nwk"])
def test_saved_trees_are_inputs_whatever_their_name(run, name):
    Path("printed.json").write_text(run(f"tree a.txt --save {name} --json").out)
    assert mt.load("printed.json") == mt.from_array(SIGNALS[0])
    Path(name).rename("saved")
    assert run("distance saved a.txt").out == "distance 0.0 (exact)\n"


@pytest.mark.parametrize("line", ["tree a.txt", "distance a.csv b.csv", "matrix a.csv b.csv"])
def test_plots(run, line):
    run(f"{line} --plot p.png")
    assert np.asarray(Image.open("p.png").convert("L")).std() > 5


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("distance a.txt", "takes 2 trees"),
        ("distance a.txt none.txt", "none.txt: no such file"),
        ("distance a.txt 'x\n\x1b[2J'", r"x\n\x1b[2J"),
        ("distance a.npy b.npy", "--kind grid"),
        ("distance a.csv b.csv --as signal", "--columns"),
        ("distance a.csv b.csv --columns z", "the columns are 'x', 'y'"),
        ("distance a.csv b.csv --superlevel", "--superlevel applies to"),
        ("distance a.txt b.txt --cech", "--cech applies to"),
        ("distance a.csv b.csv --metric nope", "nope"),
        ("distance a.txt b.txt --prune -1", "0 or more"),
        ("distance a.txt b.txt --prune 1 --leaves 2", "give one of them"),
        ("distance a.txt b.txt --max-leaves 4", "only to --method bounds"),
        ("distance a.txt b.txt --time-limit nan", "0 or more"),
        ("distance a.txt b.txt --super", "--super is not an option"),
        ("distance a.txt b.txt --plot p.doc", ".png, .pdf, .svg"),
        ("distance a.txt b.txt --plot no/p.png", "no folder"),
        ("distance a.txt b.txt --save r.nwk", "ends in .json"),
        ("distance a.png b.png --as grid --plot a.png", "would be overwritten"),
        ("matrix a.txt", "two trees or more"),
        ("matrix a.txt --each row", "cannot split"),
        ("matrix a.txt b.txt --checkpoint a.csv", "not a checkpoint"),
        ("tree pairs.csv", "pass --delimiter , for two, or --decimal , for one"),
        ("tree count.csv", "pass --index to leave it out, or --no-index to keep it"),
        ("tree a.txt --skip-lines 3-1", "such as 1-3,20"),
        ("tree .", "cannot read"),
        ("tree", "required"),
        ("trees", "invalid choice"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(run, line, message):
    Path("pairs.csv").write_text("1,5\n2,7\n")
    Path("count.csv").write_text("1,5.5\n2,7\n3,1\n")
    out, err = run(line, status=2)
    assert out == "" and err.startswith("mtkit: ") and err.count("\n") == 1
    assert message in err


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("tree --periodic a.png", {"periodic": True}),
        ("tree a.png --periodic --superlevel", {"periodic": True, "superlevel": True}),
        ("tree --periodic 1 a.png --channel 1", {"periodic": [1]}),
        ("tree a.png --periodic=-2,1", {"periodic": True}),
        ("tree a.png --nodata -3.4e38", {}),
        (
            f"tree a.png --nodata {IMAGES[0, 1, 1]} --missing mask",
            {"mask": IMAGES[0, 1, 1] == IMAGES[0]},
        ),
    ],
)
def test_options_of_grids(run, line, options):
    run(f"{line} --save t.json")
    assert mt.load("t.json") == mt.from_array(IMAGES[0], **options)


def test_doubts_are_told_even_when_quiet_and_name_the_option(run):
    Path("s.csv").write_text("x,y\n1,3.5\n2,1\n3,7\n4,2\n")
    assert "--kind signal or --kind points" in run("tree s.csv -q").err
    assert run("tree s.csv --as signal -q").err == ""
    assert "use --kind distances" in run("tree a.npy --as points -q").err
    mt.save(mt.from_points(CLOUDS[0]), "rips.json")
    assert run("distance rips.json b.csv --cech -q").err.count("distance, radius") == 1


def test_a_long_table(run):
    Path("s.csv").write_text("site,time,level\noak,0,1\nelm,0,4\noak,1,0.5\nelm,1,3.5\n")
    fields = json.loads(run("matrix s.csv --by site --json").out)
    assert (fields["names"], fields["upper"]) == (["oak", "elm"], [[0, 3], [3, 0]])


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_gives_one_line_and_loses_nothing(run):
    expected = run("matrix a.txt b.txt -q").out
    os.symlink("/dev/full", "full.json")
    out, err = run("matrix a.txt b.txt -q --save full.json", status=2)
    assert out == expected and err.count("\n") == 1 and "free some space" in err
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "mtkit", "matrix", "a.txt", "b.txt", "-q", "--save=m.csv"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1) and "no space" in done.stderr
    assert Path("m.csv").read_text() == expected


def test_a_checkpoint_that_cannot_grow_does_not_stop_the_matrix(run, monkeypatch):
    expected = run("matrix a.txt b.txt -q").out
    trees = [mt.from_array(signal) for signal in SIGNALS[:2]]
    mt.pairwise(trees, checkpoint="c")
    Path("c").write_text(Path("c").read_text().splitlines(True)[0])

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    out, err = run("matrix a.txt b.txt -q --checkpoint c")
    assert out == expected and err.count("\n") == 1 and "no space" in err


def test_help_has_examples_that_parse(run, capsys):
    assert "examples:" in run("").out
    for name, examples in commands._EXAMPLES.items():
        with pytest.raises(SystemExit, match="0"):
            main([name, "--help"])
        text = capsys.readouterr().out
        for example in examples:
            assert example in text
            commands._parser().parse_args(shlex.split(example.split(" > ")[0])[1:])


def test_as_a_process_with_a_pipe_and_an_ascii_terminal():
    def mtkit(*words, **options):
        command = [sys.executable, "-m", "mtkit", *words]
        environment = os.environ | {"PYTHONIOENCODING": "ascii"}
        return subprocess.run(command, capture_output=True, env=environment, **options)

    assert mtkit("--version").stdout.decode().strip() == f"mtkit {mt.__version__}"
    piped = mtkit("tree", "/dev/stdin", input="(é:1,b:2);".encode())
    assert piped.returncode == 0 and rb'|- 1  "\xe9"' in piped.stdout
    assert mtkit("tree", "/dev/stdin", input=b"").returncode == 2
