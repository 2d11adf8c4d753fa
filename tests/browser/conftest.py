import os

import pytest

from tests.browser.lab import find_chromium, open_lab

SET_UP = """\
import numpy as np, mtkit as mt
%load_ext mtkit
A, B = np.array([0, 9, 2, 7, 4, 8, 6.5, 10, 1]), np.array([0, 9, 3, 10, 1])
T, G = mt.from_array(A), mt.from_array(B)"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    chromium = find_chromium()
    if chromium is None:
        reason = "no Chromium: put chromium on PATH, or set MTKIT_CHROMIUM to a browser's path"
        is_ci = os.environ.get("CI", "").lower() in ("true", "1")
        (pytest.fail if is_ci else pytest.skip)(reason)
    with open_lab(tmp_path_factory.mktemp("lab"), chromium) as lab:
        assert lab.run(SET_UP).inner_text() == ""
        yield lab
