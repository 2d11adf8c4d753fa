"""`save` and `load`."""

import re
from typing import Any

from .._files import strict_json as js
from .._files.disk import MIB, PathLike, about, as_path, utf8, write_bytes
from .._files.spreadsheet import frame_csv, write_csv
from ..differences import Changes
from ..errors import InputError, InputTypeError
from ..matches import Match
from ..series.tracks.table import is_table, require_tracks
from ..tree import MergeTree
from .encoding import decode, is_binary, unicode_form
from .newick import read_trees, to_newick
from .nexus import read_nexus
from .records import from_document, listed, to_document
from .source import Source, opened

MAX_BYTES = 1024 * MIB
NEWICK_SUFFIXES = (".nwk", ".newick")
_OTHER_SUFFIXES = (".csv", ".tsv", ".npy", ".npz", ".png", ".pdf", ".svg", ".xlsx", ".gz", ".zip")
# mtkit's JSON, NEXUS, or Newick: a bracket that opens a subtree, and not a title or an amount.
_TREES = re.compile(
    r"\s*(\{|(?i:#nexus)|(\[[^\]]*\]\s*)*\([^\n]*(\n\s*[(']|[,(]\s*\n|:\s*-?[\d.])|[^\s,;]*\[&)"
)
_TOO_LARGE = "prune the trees, or split them among several files"


def save(subject: Any, path: PathLike) -> None:
    """Write trees, a coupling, a result, a matrix, a centre, changes or tracks to a file.

    The file is JSON that keeps every number to the last bit, and that every later mtkit opens.
    It replaces an older file in one step.

    Parameters
    ----------
    subject : object
        Any of those. Several trees come in a list or a dict, whose keys become text. A table of
        tracks keeps its columns, with any that were added, but not its index.
    path : path
        Where to. A name that ends in .nwk or .newick gets a tree or a list of trees as Newick.
        One that ends in .csv gets the table of a tree, of changes or of tracks for a spreadsheet,
        which `load` does not read.
    """
    if isinstance(subject, str):
        listed(subject)  # the arguments are probably swapped, which this explains
    if isinstance(subject, Match):
        raise InputTypeError(
            "cannot save a Match; write its table with m.to_csv(path), or save m.result and match "
            "that again once it is loaded"
        )
    target = as_path(path)
    suffix = target.suffix.lower()
    if suffix == ".csv" and is_table(subject):
        require_tracks(subject)
        write_csv(target, frame_csv(subject))
        return
    if suffix == ".csv" and isinstance(subject, MergeTree | Changes):
        write_csv(target, frame_csv(subject.to_frame()))
        return
    if suffix in _OTHER_SUFFIXES:
        raise InputError(
            f"mtkit saves JSON or Newick, not {suffix}; end the name in .json "
            "(a matrix also has to_csv)"
        )
    if suffix in NEWICK_SUFFIXES:
        trees = [subject] if isinstance(subject, MergeTree) else subject
        if not (isinstance(trees, list | tuple) and trees):
            raise InputError("Newick holds only a tree or a list of trees; end the name in .json")
        text = "\n".join(map(to_newick, trees))
    else:
        text = js.dumps(to_document(subject))
    content = utf8(text + "\n")
    if len(content) > MAX_BYTES:
        raise InputError(f"the file would pass the limit of {MAX_BYTES // MIB:,} MiB; {_TOO_LARGE}")
    write_bytes(target, content)


def load(path: PathLike, *, encoding: str | None = None) -> Any:
    """Read a file that `save` wrote, or a Newick or NEXUS file. No code in it is ever run.

    Parameters
    ----------
    path : path
        The file. Its content, and not its name, says which format it is in. It may be compressed.
    encoding : str, optional
        The code page of a Newick file that is not in Unicode.

    Returns
    -------
    object
        What was saved. A Newick or NEXUS file gives a tree; if it has several, a list, or for
        NEXUS a dict by their names.
    """
    name = as_path(path)
    with opened(name, MAX_BYTES) as source, about(name):
        return read_saved(source, encoding)


def holds_trees(source: Source) -> bool:
    """Return whether a file is for `load`, and not for `read_data`."""
    if source.suffix in (".json", ".tre", ".tree", *NEWICK_SUFFIXES):
        return True
    if source.suffix in (".csv", ".tsv") or is_binary(source.start):
        return False
    start = source.start.decode(unicode_form(source.start) or "utf-8", errors="replace")
    return _TREES.match(start.lstrip("\ufeff")) is not None


def read_saved(source: Source, encoding: str | None) -> Any:
    """Return the object in an open file."""
    content = source.content(MAX_BYTES, _TOO_LARGE)
    if content.startswith((b"\x93NUMPY", b"PK", b"\x89PNG", b"\x80")):
        raise InputError("it is neither mtkit's JSON nor Newick; for data, use read_data")
    text = decode(content, encoding)
    start = text.lstrip()[:1]
    if start == "{":
        first_line = re.match(r'\{"format":"mtkit-checkpoint".*', text)
        return from_document(js.loads(first_line[0] if first_line else text))
    if text.lstrip()[:6].upper() == "#NEXUS":
        return read_nexus(text)
    if start == "(" or (start != "#" and text.rstrip().endswith(";")) or text.startswith("[&"):
        trees = read_trees(text)
        return trees[0] if len(trees) == 1 else trees
    raise InputError("it is neither mtkit's JSON nor Newick; for data, use read_data")
