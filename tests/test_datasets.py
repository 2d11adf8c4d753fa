import matplotlib
import numpy as np
import pytest

import mtkit as mt


@pytest.mark.parametrize(
    ("load", "shape", "extremes"),
    [
        (mt.datasets.terrain, (344, 403), (236, 1076)),
        (mt.datasets.eeg, (4, 800), (-5.187, 5.289)),
        (mt.datasets.membrane, (12000,), (-0.675, 0.038)),
        (mt.datasets.portrait, (600, 512), (0, 255)),
    ],
)
def test_samples_are_decoded(load, shape, extremes):
    data = load()
    assert (data.shape, data.dtype) == (shape, np.float64)
    assert (data.min(), data.max()) == pytest.approx(extremes, abs=1e-3)


def test_a_lower_quality_changes_the_portrait_more():
    errors = [abs(mt.datasets.portrait(q) - mt.datasets.portrait()).mean() for q in (100, 50, 5)]
    assert errors[0] < 0.5 < errors[1] < errors[2]
    for quality in (0, 101, 0.5, "high"):
        with pytest.raises(mt.MtkitError, match="quality"):
            mt.datasets.portrait(quality)


def test_a_missing_sample_is_explained(monkeypatch, tmp_path):
    monkeypatch.setattr(matplotlib, "get_data_path", lambda: str(tmp_path))
    with pytest.raises(mt.MissingDependencyError, match="reinstall"):
        mt.datasets.eeg()
