import io

import pytest
from Bio import Phylo

import mtkit as mt

NEWICK = "((a:1,'b; c':1):2,d:3);"


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "a.nex").write_text(text)
        return mt.load(tmp_path / "a.nex")

    return load


def test_what_biopython_writes(tmp_path):
    texts = ["((a:1,b:1):2,d:3);", "((a:1,d:2):2,b:3);"]
    Phylo.write(
        [Phylo.read(io.StringIO(text), "newick") for text in texts], tmp_path / "a", "nexus"
    )
    assert list(mt.as_trees(tmp_path / "a").values()) == list(map(mt.from_newick, texts))


@pytest.mark.parametrize(
    "text",
    [
        f"#NEXUS\nbegin trees;\ntree one = [&R] {NEWICK}\nend;\n",
        "#nexus [a; comment]\nBEGIN DATA; MATRIX tree ACGT; END;\nBEGIN TREES;\n"
        "TRANSLATE 1 a,\n2 'b; c', 3 d;\nTREE * 't=1' [&lnP=-1]=((1[&rate=2]:1,2:1):2,3:3);END;",
        "#NEXUS\nbegin taxa; taxlabels a 'b; c' d; end; begin trees; tree t=((1:1,2:1):2,3:3);",
    ],
)
def test_translations_comments_and_other_blocks(load, text):
    assert load(text) == mt.from_newick(NEWICK)


def test_faults(load):
    with pytest.raises(mt.InputError, match="no TREES block"):
        load("#NEXUS\nbegin data; end;")
    with pytest.raises(mt.InputError, match="cut short"):
        load(f"#NEXUS\nbegin trees; tree a = {NEWICK} tree b = (a:1,")
    with pytest.raises(mt.InputError, match=r"line 3.*no length"):
        load("#NEXUS\nbegin trees;\ntree a = (a,b); end;")
    with pytest.warns(mt.ReadingWarning, match="unrooted"):
        load(f"#NEXUS\nbegin trees; tree a = [&U] {NEWICK} end;")
