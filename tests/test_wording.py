import numpy as np
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from mtkit import _wording


@given(st.floats(0, 1e300), st.integers(1, 8))
def test_an_upper_bound_is_still_one_when_written(value, digits):
    written = float(_wording.at_most(value, digits).removeprefix("≤"))
    assert value <= written <= value * (1 + 10.0 ** (1 - digits)) * (1 + 1e-12) + 1e-320


@given(st.lists(st.text("ab_1", max_size=30), min_size=1, unique=True), st.integers(8, 20))
def test_different_names_stay_different_when_shortened(names, longest):
    texts = _wording.told_apart([f"subject_{name}_rest.csv" for name in names], longest)
    assert len(set(texts)) == len(names)


def test_names_lose_only_the_whole_words_that_they_share():
    names = [f"subject_{k}_rest.csv" for k in (10, 11)]
    assert _wording.told_apart(names, 14) == ["…10…", "…11…"]


def test_a_rounded_equator_is_zero():
    latitudes = np.array([-1, 7.629e-06, 1], np.float32)
    field = xr.DataArray([3.0, 0, 3], {"lat": latitudes})
    assert "e-06" not in _wording.name(mt.as_tree(field), 0)
