import numpy as np
import pytest

import mtkit as mt
from mtkit import _wording
from mtkit._text import printable
from mtkit.plot import captions

IMAGE = [[5, 1, 5], [5, 3, 5], [0, 4, 5]]


@pytest.mark.parametrize(
    ("tree", "vertex", "expected"),
    [
        (mt.from_array([3, 1, 4, 0]), 1, "minimum at sample 3"),
        (mt.from_array([3, 1, 4, 0], superlevel=True), 1, "maximum at sample 2"),
        (mt.from_array(IMAGE), 1, "minimum at pixel [2, 0]"),
        (mt.from_array(IMAGE), 2, "merge at pixel [2, 1]"),
        (mt.from_array([IMAGE]), 0, "minimum at voxel [0, 0, 1]"),
        (mt.prune(mt.from_points([[0], [1], [9]]), leaves=2), 1, "point 2"),
        (mt.from_points([[0], [1], [9]]), 4, "merge of the clusters of point 0 and point 2"),
        (mt.from_points([[0], [1]], labels=["a", "b"]), 1, "“b”"),
        (mt.MergeTree([-1, 0, 0], [2, 0, 1]), 0, "vertex 0 (source 1)"),
        (mt.MergeTree([-1, -1], [0, 1]), 2, "root of the forest"),
    ],
)
def test_a_vertex_is_named_by_its_place_in_the_data(tree, vertex, expected):
    assert _wording.feature(tree, vertex) == expected


def test_each_kind_of_cost_has_its_own_sentence():
    first = mt.MergeTree([4, 3, 3, 4, -1], [0, 1, 3, 4, 5])
    second = mt.MergeTree([2, 2, -1], [0, 4.5, 5])
    sparse = mt.Coupling(first, second, [(0, 0)])
    full = mt.Coupling(first, second, [(0, 0), (2, 1), (4, 2)])
    assert captions.explanation(sparse, 0, 1).endswith("ends at 5, costs half its length, 2.")
    assert captions.explanation(full, 0, 1).endswith(
        "is vertex 1 (second tree, value 4.5), 3.5 away."
    )
    assert "paired with vertex 1 (second tree, value 4.5), 1.5 away" in captions.explanation(
        full, 0, 2
    )
    assert "unused" in captions.explanation(full, 0, 3)
    flat = mt.MergeTree([3, 3, 3, -1], [0, 1, 3, 6])
    merged = mt.Coupling(first, flat, [(0, 0), (1, 1), (2, 2), (4, 3)])
    assert "partners meet 2 away, at merge vertex 3" in captions.explanation(merged, 0, 3)


def test_numbers_have_enough_digits_to_show_the_cost():
    assert _wording.number(1e9 + 0.25, 0.25) == "1000000000.25"
    assert [_wording.number(x) for x in (np.inf, -0.0, 12345.6, 1 / 3)] == [
        "∞",
        "0",
        "12346",
        "0.3333",
    ]


def test_control_characters_are_escaped_and_all_else_is_kept():
    assert printable("a\x00\n\ud800<é>山\\") == "a\\x00\\n\\ud800<é>山\\"
