import pytest

import mtkit as mt
from tests.notebook.visitor import marks, shown, table
from tests.plot.comparisons.test_changes import PAIRS


def test_the_least_amount_sets_the_rows_and_the_outlines():
    widget = mt.ChangesWidget(PAIRS["image"](), min_amount=1)
    assert [row["change"] for row in table(widget).values()] == ["gone", "new", "changed"]
    widget.min_amount = 4.5
    assert len(table(widget)) == 2 and "2+" in shown(widget) and "3~" not in shown(widget)
    widget.min_amount = 100
    assert table(widget) == {}
    with pytest.raises(mt.InputError, match="min_amount"):
        widget.min_amount = -1


@pytest.mark.parametrize("kind", PAIRS)
def test_a_row_and_its_place_share_a_key(kind):
    widget = mt.ChangesWidget(PAIRS[kind]())
    widget.selected = 0, int(widget.changes.to_frame()["leaf_1"].iloc[0])
    assert "vanished" in marks(widget)["items"][next(iter(table(widget)))]["title"]
    assert "1: the" in widget._detail.value
