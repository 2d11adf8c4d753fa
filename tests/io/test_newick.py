import io

import numpy as np
import pytest
from Bio import Phylo
from hypothesis import given
from hypothesis import strategies as st

import mtkit as mt
from mtkit.io import newick
from tests.strategies import caterpillar, trees

AWKWARD = ["a b", "it's", "x_y", "(1,2):3;", "[c]", "Ünï 木", "12", "<b>$"]


def with_labels(tree, labels, **options):
    return mt.MergeTree(tree.parent, tree.height, labels, **options)


def heights_by_label(tree, labels):
    return tree.meeting_heights([tree.vertex(label) for label in labels]).tolist()


@given(trees(), st.lists(st.text(max_size=4), min_size=15, max_size=15), st.booleans(), st.text())
def test_round_trip_is_exact(tree, words, superlevel, unit):
    labels = [f"{word}{v}" for v, word in enumerate(words[: tree.n_vertices])]
    tree = with_labels(tree, labels, superlevel=superlevel, unit=unit)
    back = mt.from_newick(mt.to_newick(tree))
    assert heights_by_label(back, labels) == heights_by_label(tree, labels)
    assert (back.n_vertices, back.superlevel, back.unit) == (tree.n_vertices, superlevel, unit)


@given(trees())
def test_biopython_reads_what_we_write(tree):
    labels = AWKWARD[: tree.n_leaves]
    theirs = Phylo.read(io.StringIO(mt.to_newick(with_labels(tree, labels))), "newick")
    leaves = {leaf.name: leaf for leaf in theirs.get_terminals()}
    assert sorted(leaves) == sorted(labels)
    meet = tree.meeting_heights()
    for a, b in np.argwhere(np.isfinite(meet)):
        path = 2 * meet[a, b] - meet[a, a] - meet[b, b]
        assert theirs.distance(leaves[labels[a]], leaves[labels[b]]) == pytest.approx(path)


@given(trees(forests=False))
def test_we_read_what_biopython_writes_back(tree):
    labels, text = AWKWARD[: tree.n_leaves], io.StringIO()
    tree = with_labels(tree, labels)
    Phylo.write(Phylo.read(io.StringIO(mt.to_newick(tree)), "newick"), text, "newick")
    assert heights_by_label(mt.from_newick(text.getvalue()), labels) == heights_by_label(
        tree, labels
    )


def test_foreign_text():
    tree = mt.from_newick("[&R] (\n (a_1:0.1,'b [''x'']' [it's; (odd)] : 1e-1)95:.2,\r\n c:0.3):7;")
    assert tree.labels == ("a_1", "b ['x']", "c", "95", None)
    assert tree.height.tolist() == [0, 0, 0, 0.1, 0.3]
    assert tree.to_linkage().shape == (2, 4)


def test_edited_lengths_win_over_stale_comments():
    text = mt.to_newick(mt.MergeTree([2, 2, -1], [10, 11, 14])).replace(":3.0", ":2.0")
    with pytest.warns(mt.ReadingWarning, match="lengths were used"):
        assert mt.from_newick(text).height.tolist() == [0, 2, 4]


def test_lengths_that_are_off_by_rounding():
    assert mt.from_newick("((a:2,b:2):-1.1e-13,c:2);") == mt.from_newick("(a:2,b:2,c:2);")
    Z = mt.from_newick("(((a:0.333333,b:0.333333):0.333333,c:0.666667):0.333333,d:1);").to_linkage()
    np.testing.assert_allclose(Z[:, 2], [1 / 3, 2 / 3, 1], rtol=1e-5)
    with pytest.warns(mt.ReadingWarning, match="rounding"):
        mt.from_newick("((a:0.333,b:0.333):0.666,d:1);").to_linkage()
    with pytest.raises(mt.InputError, match="leaves at 0"):
        mt.from_newick("(a:0.99,d:1);").to_linkage()


def test_any_depth():
    tree = caterpillar(20_000)
    back = mt.from_newick(mt.to_newick(tree))
    assert sorted(back.diagram().tolist()) == sorted(tree.diagram().tolist())


def test_files(tmp_path):
    pair = [mt.MergeTree([2, 2, -1], [0, 1, top], ["é", "b"]) for top in (4, 5)]
    mt.save(pair, tmp_path / "two.nwk")
    mt.save(pair[0], tmp_path / "one.newick")
    assert [tree.height[-1] for tree in mt.load(tmp_path / "two.nwk")] == [4, 5]
    assert mt.load(tmp_path / "one.newick").labels == pair[0].labels
    with pytest.raises(mt.InputError, match="only a tree or a list"):
        mt.save(mt.distance(*pair), tmp_path / "result.nwk")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no tree"),
        (";", "no tree"),
        ("(a:1,b:2)", "cut short"),
        ("(a:1,'b:2);", "column 6: this ' is never closed"),
        ("(a:1,b:2[);", "never closed"),
        ("(a:1,\nb);", "line 2.* no length"),
        ("(a:1,b:-2);", "negative"),
        ("(a:1,b:nan);", "'nan' is not a branch length"),
        ("(a:1,b:1e999);", "height"),
        ("(a b:1,c:2);", "quote labels"),
        ("(a:1,b:2));", "cannot come here"),
        ("((a:1,b:2);", "cannot come here"),
        ("(a:1:2,b:2);", "cannot come here"),
        ("(a:1,b:2);(a:1,b:2);", "2 trees"),
    ],
)
def test_malformed_text(text, message):
    with pytest.raises(mt.InputError, match=message):
        mt.from_newick(text)


def test_the_limit_on_size(monkeypatch):
    monkeypatch.setattr(newick, "MAX_VERTICES", 5)
    with pytest.raises(mt.InputError, match="limit of 5 vertices"):
        mt.from_newick("(" * 9)
