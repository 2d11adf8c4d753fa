"""The trees of a NEXUS file, which are Newick inside its TREES blocks."""

import re
from collections.abc import Iterator

from ..errors import InputError, warn_of_input
from ..tree import MergeTree
from .newick import read_trees, unquoted

_QUOTED, _COMMENT = r"'(?:[^']++|'')*+'", r"\[[^\]]*+\]"
_COMMAND = re.compile(rf"(?:[^;'\[]++|{_QUOTED}|{_COMMENT})*+;")
_WORD = re.compile(rf"{_QUOTED}|{_COMMENT}|[=;]|[^\s,;=\[']++")


def read_nexus(text: str) -> MergeTree | list[MergeTree] | dict[str, MergeTree]:
    """Return the only tree, or all of them: by name, if their names differ."""
    trees, names, unrooted = [], [], False
    block, taxa, at = "", {}, text.index("#") + len("#NEXUS")
    while command := _COMMAND.match(text, at):
        words, at = _words(text, *command.span()), command.end()
        keyword = next(words)[0].lower()
        if keyword in ("begin", "end", "endblock"):
            block = next(words)[0].lower() if keyword == "begin" else ""
        elif keyword == "taxlabels":
            labels = [unquoted(word[0]) for word in words][:-1]
            # A tree may call the taxa by their numbers.
            taxa = {str(k): label for k, label in enumerate(labels, 1)} | {a: a for a in labels}
        elif block == "trees" and keyword == "translate":
            listed = [unquoted(word[0]) for word in words][:-1]
            if len(listed) % 2:
                raise InputError("its TRANSLATE table is not in pairs; quote names with spaces")
            taxa = dict(zip(listed[::2], listed[1::2], strict=True))
        elif block == "trees" and keyword in ("tree", "utree"):
            name = ""
            while (word := next(words))[0] not in "=;":
                name = unquoted(word[0])
            unrooted |= (
                keyword == "utree"
                or text[word.end() : word.end() + 20].lstrip()[:4].upper() == "[&U]"
            )
            trees += read_trees(text, word.end(), at, taxa)
            names.append(name)
    if re.sub(_COMMENT, "", text[at:]).strip():
        raise InputError("its last command has no semicolon; the file may be cut short")
    if not trees:
        raise InputError("this NEXUS file has no TREES block with a tree; export the tree too")
    if unrooted:
        warn_of_input(
            "a tree is marked as unrooted, and was rooted as it is written; root it first"
        )
    if len(trees) == 1:
        return trees[0]
    return dict(zip(names, trees, strict=True)) if len(set(names)) == len(names) else trees


def _words(text: str, start: int, stop: int) -> Iterator[re.Match[str]]:
    return (word for word in _WORD.finditer(text, start, stop) if word[0][0] != "[")
