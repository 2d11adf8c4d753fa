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
    ],
)
def test_samples_are_decoded(load, shape, extremes):
    data = load()
    assert (data.shape, data.dtype) == (shape, np.float64)
    assert (data.min(), data.max()) == pytest.approx(extremes, abs=1e-3)


def test_a_missing_sample_is_explained(monkeypatch, tmp_path):
    monkeypatch.setattr(matplotlib, "get_data_path", lambda: str(tmp_path))
    with pytest.raises(mt.MissingDependencyError, match="reinstall"):
        mt.datasets.eeg()
