import pickle

import numpy as np
import pytest

import mtkit as mt
from mtkit.cli import main
from tests.reading import watched


def advised(problem):
    return [(remedy.name, remedy.value) for remedy in problem.remedies]


def test_errors_and_warnings_carry_their_options_through_pickling():
    with pytest.raises(mt.InputError) as error:
        mt.as_tree([0, np.nan, 1])
    wanted = [("missing", "skip"), ("missing", "mask")]
    assert advised(error.value) == advised(pickle.loads(pickle.dumps(error.value))) == wanted
    assert watched(mt.as_tree, [0, np.nan, 1], **dict(wanted[1:]))[0].n_components == 2
    with pytest.warns(mt.ReadingWarning) as caught:
        mt.as_tree(np.column_stack([np.arange(5), [3, 1, 4, 1, 5]]))
    assert advised(caught[0].message) == [("kind", "signal"), ("kind", "points")]
    assert mt.InputError("plain").remedies == ()


def test_users_text_is_never_taken_for_an_option(tmp_path, capsys, remedies_stay_data):
    path = tmp_path / "`key=1` raise time_limit.npz"
    np.savez(path, **{"`grey=True`": [1, 2], "it's": [3, 4]})
    assert main(["tree", str(path)]) == 2
    said = capsys.readouterr().err
    assert path.name in said and said.endswith("choose one, as in --key '`grey=True`'\n")
    remedies_stay_data.clear()
