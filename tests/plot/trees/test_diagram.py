import pytest

import mtkit as mt
from tests.plot.pictures import new_axes


@pytest.mark.parametrize(("superlevel", "dot", "first"), [(False, [1, 4], 0), (True, [3, 1], 4)])
def test_dots_are_in_the_values_of_the_data(superlevel, dot, first):
    ax = mt.plot_diagram([3, 1, 4, 0], new_axes(), superlevel=superlevel)
    _, finite, endless = (line.get_xydata().tolist() for line in ax.lines)
    assert finite == [dot] and endless == [[first, ax.get_ylim()[not superlevel]]]
