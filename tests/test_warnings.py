import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray as xr

import mtkit as mt
from mtkit._warnings import diverted, silenced
from mtkit.errors import warn_of_input


def in_another_thread(work):
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()


@pytest.fixture
def issued():
    """The warnings of all threads."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield caught


def test_silence_holds_in_one_thread_and_leaves_no_filter(issued):
    before = list(warnings.filters)
    with silenced():
        warnings.warn("ours", stacklevel=1)
        in_another_thread(lambda: warnings.warn("theirs", stacklevel=1))
    warnings.warn("later", stacklevel=1)
    assert [str(one.message) for one in issued] == ["theirs", "later"]
    assert warnings.filters == before


def test_the_innermost_diversion_of_this_thread_takes_a_warning(issued):
    with diverted(mt.ReadingWarning) as outer, diverted(mt.InexactWarning) as inner:
        warn_of_input("ours")
        in_another_thread(lambda: warn_of_input("theirs"))
    assert (list(map(str, outer)), inner) == (["ours"], [])
    assert [str(one.message) for one in issued] == ["theirs"]


def test_files_are_read_in_threads_as_in_one(tmp_path):
    grids = np.random.default_rng(0).random((4, 9, 9))
    for k, grid in enumerate(grids):
        xr.DataArray(grid, dims=("y", "x"), name="v").to_netcdf(tmp_path / f"{k}.nc")
    mt.as_tree(tmp_path / "0.nc")  # imports add filters of their own
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        trees = list(pool.map(mt.as_tree, [tmp_path / f"{k % 4}.nc" for k in range(40)]))
    assert trees == list(map(mt.from_array, grids)) * 10
    assert warnings.filters == before
