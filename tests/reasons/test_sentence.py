import numpy as np
import pytest
import xarray as xr

import mtkit as mt


def said(first, second, names=None):
    return mt.distance(first, second).reason.sentence(names)


def cloud(*clusters, **options):
    places = np.concatenate([start + np.arange(size) / 64 for start, size in clusters])
    return mt.from_points(places[:, None], **options)


@pytest.mark.parametrize(
    ("first", "second", "superlevel", "expected"),
    [
        (
            [3, 9, 4],
            [3, 7, 4],
            True,
            "The highest peak of the first signal, at sample 1, reaches 9. That of the second "
            "signal, at sample 1, reaches only 7.",
        ),
        (
            [0, 20, 10, 11, 30],
            [0, 20, 20, 20, 30],
            False,
            "A valley of the first signal (at sample 2, over 2 samples) starts at 10 and merges "
            "at 20. No valley of the second signal starts less than 5 from there and lasts to 15.",
        ),
        (
            [0, 9, 1],
            [0, 9, 8],
            False,
            "Two valleys of the first signal (at samples 0 and 2) are too deep to delete. There "
            "is only one valley in the second signal that could stand in for them.",
        ),
        (
            [0, 20, 1, 20, 0],
            [0, 10, 1, 20, 0],
            False,
            "Three valleys of the first signal (at samples 0, 4 and 2) stay apart up to 20. Those"
            " of the second signal that could stand in for them have merged into two by 10.5.",
        ),
        (
            [20, 3, 19],
            [20, 0, 19],
            True,
            "Two peaks of the first signal (at samples 0 and 2) are joined at 3. No two peaks of "
            "the second signal that could stand in for them are joined above 0.",
        ),
    ],
)
def test_each_kind_of_reason_has_its_sentence(first, second, superlevel, expected):
    pair = (mt.from_array(x, superlevel) for x in (first, second))
    text = said(*pair)
    assert text == expected


def test_a_cluster_more_is_said_with_sizes_and_in_the_users_names():
    text = said(cloud((0, 9), (10, 5)), cloud((0, 9), (10, 5), (20, 3)), ("before", "after"))
    assert text == (
        "after has a cluster more: three of its clusters (of 9, 5 and 3 points) stay apart up to "
        "distance 9.875. By 4.938, before has only two clusters left."
    )


def test_lone_points_are_named():
    labels = [*"abcd", "<$x$>"]
    text = said(cloud((0, 4), (9, 1), labels=labels), cloud((0, 4)))
    assert "(one of 4 points, and the lone point “<$x$>”)" in text


def test_a_reason_in_both_trees():
    first, second = mt.from_array([0, 9, 1, 20, 2]), mt.from_array([0, 9, 1])
    assert mt.Reason(first, second, ([0, 1, 2], [1]), 3).sentence() == (
        "Three valleys of the first signal (at samples 0, 2 and 4) join between 9 and 20, and one "
        "of the second signal (at sample 2) merges at 9. All are too deep to delete, and any "
        "choice of partners for them moves a valley or a saddle by 3 or more."
    )


def test_an_xarray_is_described_in_its_own_coordinates_and_units():
    coords = {
        "lat": ("lat", [-10.0, 5.0], {"units": "degrees_north"}),
        "depth": ("depth", [0, 50], {"units": "m"}),
    }
    first, second = (
        mt.from_array(
            xr.DataArray([[280, top], [281, 282]], coords, ("lat", "depth"), attrs={"units": "K"}),
            True,
        )
        for top in (300, 296)
    )
    assert said(first, second).startswith(
        "The highest peak of the first field, at [10°S, depth 50 m], reaches 300 K."
    )


def test_a_forecasts_step_is_written_as_a_time():
    steps = {"step": np.array([0, 14], "m8[h]").astype("m8[ns]")}
    pair = (mt.from_array(xr.DataArray([5, low], steps)) for low in (1, 3))
    assert "at step 14:00:00, reaches 1." in said(*pair)


def test_nothing_to_explain():
    tree = mt.from_array([0, 2, 1])
    assert said(tree, tree) == "The trees are the same."
    assert str(mt.Reason(tree, tree, ([], []), 0)) == "No distance above 0 is proven."
