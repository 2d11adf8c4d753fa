import numpy as np
import pytest

from notebooks.study import simulate

SAVED = np.genfromtxt(simulate.RESULTS, delimiter=",", names=True)
HEURISTIC = ["d_lab", "d_lab_default"]


def test_the_saved_study_is_whole_and_ordered():
    wanted = [(0, leaves, pair) for leaves in simulate.SIZES for pair in range(100)]
    assert SAVED[["seed", "leaves", "pair"]].tolist() == wanted
    assert (SAVED["d_l"] <= SAVED["d"]).all()
    for above in ("d_u", "d_opt", *HEURISTIC):
        assert (SAVED["d"] <= SAVED[above]).all()


def test_a_sample_comes_out_as_saved():
    sample = SAVED[np.r_[0:1400:50, 1400:1700:100]]
    rows = [simulate.row(*map(int, saved[["seed", "leaves", "pair"]])) for saved in sample]
    for name, column in zip(SAVED.dtype.names, np.transpose(rows), strict=True):
        same = np.isclose(column, sample[name], rtol=1e-7, atol=0, equal_nan=True)
        # Gromov–Wasserstein has ties, which another machine's rounding may break the other way.
        assert same.mean() >= (0.7 if name in HEURISTIC else 1), name


def run(path, *options):
    simulate.main(["--output", str(path), "--leaves", "3", "4", "--pairs", "3", *options])
    return path.read_text()


def test_an_interrupted_run_resumes_without_redoing_rows(tmp_path, monkeypatch):
    path = tmp_path / "results.csv"
    whole = run(path)
    path.write_text("".join(whole.splitlines(keepends=True)[:6])[:-9])
    computed, row = [], simulate.row
    monkeypatch.setattr(simulate, "row", lambda *key: computed.append(key) or row(*key))
    assert run(path) == whole
    assert computed == [(0, 4, 1), (0, 4, 2)]


def test_another_seed_or_file_is_left_alone(tmp_path):
    study, notes = tmp_path / "results.csv", tmp_path / "notes.txt"
    whole = run(study)
    notes.write_text("keep me")
    for path in (study, notes):
        with pytest.raises(SystemExit, match="another --output"):
            run(path, "--seed", "1")
    assert (study.read_text(), notes.read_text()) == (whole, "keep me")
