import os
import re

import pytest

from tests.browser.lab import find_browser, open_lab

SET_UP = """\
import numpy as np, mtkit as mt
%load_ext mtkit
A, B = np.array([0, 9, 2, 7, 4, 8, 6.5, 10, 1]), np.array([0, 9, 3, 10, 1])
T, G = mt.from_array(A), mt.from_array(B)
def hills(*peaks):
    rows, columns = np.indices((40, 60))
    return sum(h * np.exp(-((rows - i) ** 2 + (columns - j) ** 2) / 40) for i, j, h in peaks)
X, Y = hills((10, 12, 9), (28, 45, 6), (30, 12, 3)), hills((11, 13, 9.5), (27, 46, 6))
hilly = mt.distance(mt.from_array(X, True), mt.from_array(Y, True))"""

# Two trees whose distance takes the solver far longer than any test waits.
HARD = """\
import functools, warnings
quiet = functools.partial(warnings.catch_warnings, action="ignore", category=mt.InexactWarning)
hard = [mt.from_array(noise) for noise in np.random.default_rng(0).random((2, 6000))]"""


@pytest.fixture(scope="package")
def lab(tmp_path_factory):
    program = find_browser()
    if program is None:
        reason = "no browser: put chromium on PATH, or set MTKIT_BROWSER to a browser's path"
        is_ci = os.environ.get("CI", "").lower() in ("true", "1")
        (pytest.fail if is_ci else pytest.skip)(reason)
    with open_lab(tmp_path_factory.mktemp("lab"), program) as lab:
        assert lab.run(SET_UP).inner_text() == ""
        yield lab


@pytest.fixture(scope="package")
def notebook7(lab):
    with lab.reopen("seven.ipynb", "notebook") as notebook:
        assert notebook.run(SET_UP).inner_text() == ""
        yield notebook


@pytest.fixture(params=["lab", "notebook7"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(autouse=True)
def no_script_fails(lab):
    """Start each test on a clear page, and fail it on an error that a script does not catch."""
    errors = []

    def note(error):
        errors.append(error)

    lab.command("notebook:clear-all-cell-outputs")
    lab.page.on("pageerror", note)
    yield
    lab.page.remove_listener("pageerror", note)
    assert not [error for error in errors if re.search("blob:|anywidget", f"{error} {error.stack}")]
