import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mtkit._arrays import stable_order


@given(st.lists(st.sampled_from([-np.inf, -0.0, 0.0, 1.0, 2.5]) | st.floats(allow_nan=False)))
def test_stable_order_keeps_ties_in_their_order(values):
    wanted = sorted(range(len(values) * 9), key=(values * 9).__getitem__)
    assert stable_order(np.array(values * 9)).tolist() == wanted
