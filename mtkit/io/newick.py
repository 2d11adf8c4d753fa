"""Trees as Newick text, and back."""

import decimal
import math
import re
import urllib.parse
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from .._arrays import Floats
from ..errors import (
    InputError,
    InputTypeError,
    warn_of_input,
)
from ..tree import MergeTree, require_tree
from ..tree.linkage import ROUNDING

MAX_VERTICES = 5_000_000

_TOKEN = re.compile(r"[(),;:]|'(?:[^']++|'')*+'|\[[^\]]*+\]|[^\s()\[\]',;:]++|\S")
_PLAIN_LABEL = re.compile(r"""[^\s()\[\]',;:_"={}]+""")
_LENGTH = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_ANNOTATION = re.compile(r"[&,](height|superlevel|unit)=([^,\]]*)")
# Lengths are added in decimal, so that 0.1 + 0.2 and 0.3 put two leaves at the same height.
_EXACT = decimal.Context(prec=60)


def to_newick(tree: MergeTree) -> str:
    """Return a tree as one line of Newick."""
    require_tree(tree)
    _require_size(tree.n_vertices)
    height, parent = tree.height.tolist(), tree.parent.tolist()
    labels = tree.labels or (None,) * tree.n_vertices
    order, fence = (array.tolist() for array in tree.ancestry.by_parent)
    options = ",superlevel=true" if tree.superlevel else ""
    if tree.unit != "value":
        options += ",unit=" + urllib.parse.quote(tree.unit, safe="", errors="replace")

    def ending(v: int) -> str:
        label = labels[v]
        if label is not None and not _PLAIN_LABEL.fullmatch(label):
            label = "'" + label.replace("'", "''") + "'"
        if v == tree.root:
            return f"{label or ''}[&height={height[v]!r}{options}]"
        # Newick has no infinite length, so the trees of a forest get none.
        length = height[parent[v]] - height[v]
        return f"{label or ''}{f':{length!r}' if length < math.inf else ''}[&height={height[v]!r}]"

    parts = []
    stack: list[int | str] = [";", tree.root]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            parts.append(item)
        elif item < tree.n_leaves:
            parts.append(ending(item))
        else:
            parts.append("(")
            stack.append(")" + ending(item))
            for child in reversed(order[fence[item] : fence[item + 1]]):
                stack += child, ","
            stack.pop()
    return "".join(parts)


def from_newick(text: str) -> MergeTree:
    """Return the merge tree of a Newick string. For a file, use `load`.

    Every branch needs a length, and one that is negative by no more than rounding counts as 0.
    The lowest leaf is put at height 0, unless each vertex has a
    comment ``[&height=...]`` that agrees with the lengths. Other comments are skipped, and
    underscores in labels stay as they are. Leaves are numbered from left to right.

    Examples
    --------
    >>> T = from_newick("((a:1,'b c':2)[a comment]:1,d:3);")
    >>> T.labels[:3], T.height.tolist()
    (('a', 'b c', 'd'), [1.0, 0.0, 0.0, 2.0, 3.0])
    """
    if not isinstance(text, str):
        raise InputTypeError(f"expected Newick text, not {type(text).__name__}; load reads files")
    if text.lstrip("\ufeff \t\r\n")[:6].upper() == "#NEXUS":
        raise InputError("the text is NEXUS, and not Newick; read its file with load")
    trees = read_trees(text.lstrip("\ufeff"))
    if len(trees) > 1:
        raise InputError(f"the text has {len(trees)} trees; pass one, or read a file with load")
    return trees[0]


@dataclass(slots=True)
class _Node:
    parent: "_Node | None"
    label: str | None = None
    length: Decimal | None = None
    annotations: dict[str, str] = field(default_factory=dict)
    end: int = 0  # where in the text
    number: int = -1
    depth: Decimal = Decimal(0)


def read_trees(
    text: str, start: int = 0, stop: int | None = None, taxa: Mapping[str, str] | None = None
) -> list[MergeTree]:
    """Return all the trees in Newick text, or in a part of it. `taxa` renames leaves."""
    stop = len(text) if stop is None else stop
    _require_size(text.count("(", start, stop) + text.count(",", start, stop) + 1)
    trees: list[MergeTree] = []
    finished: list[_Node] = []  # children before parents
    node, fresh, wants_length = _Node(None), True, False
    for match in _TOKEN.finditer(text, start, stop):
        token, at = match[0], match.start()
        if token in ("'", "["):
            raise _fault(text, at, f"this {token} is never closed; the text may be cut short")
        if token[0] == "[":
            node.annotations.update(_ANNOTATION.findall(token))
            continue
        if wants_length:
            if not _LENGTH.fullmatch(token):
                raise _fault(text, at, f"{token!r:.30} is not a branch length; write a number")
            node.length, node.end, wants_length = Decimal(token), at, False
        elif token == "(" and fresh:
            node = _Node(node)
            continue
        elif token == ";" and node.parent is None:
            if fresh and not node.annotations:  # a lone leaf has only its height
                raise _fault(text, at, "there is no tree before this semicolon; remove it")
            trees.append(_tree(text, [*finished, node]))
            finished, node, fresh = [], _Node(None), True
            continue
        elif token in ",)" and node.parent is not None:
            node.end = node.end or at
            finished.append(node)
            node, fresh = (_Node(node.parent), True) if token == "," else (node.parent, False)
            continue
        elif token == ":" and node.length is None:
            wants_length = True
        elif token not in "(),;:]" and node.label is None and node.length is None:
            node.label = unquoted(token)
            if taxa and fresh:
                node.label = taxa.get(node.label, node.label)
        else:
            remedy = "check the brackets, and quote labels that have spaces or punctuation"
            raise _fault(text, at, f"{token!r:.30} cannot come here; {remedy}")
        fresh = False
    if not fresh or node.parent is not None:
        raise InputError("the Newick text ends before its closing semicolon; it may be cut short")
    if not trees:
        raise InputError("the text has no tree; Newick looks like (a:1,b:2);")
    return trees


def unquoted(token: str) -> str:
    """Return a label without the quotes that it may be written in."""
    return token[1:-1].replace("''", "'") if token[0] == "'" else token


def _require_size(vertices: int) -> None:
    if vertices > MAX_VERTICES:
        raise InputError(
            f"Newick has a limit of {MAX_VERTICES:,} vertices here; prune, or use JSON"
        )


def _fault(text: str, at: int, message: str) -> InputError:
    line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
    return InputError(f"Newick line {line}, column {column}: {message}")


def _tree(text: str, nodes: list[_Node]) -> MergeTree:
    for number, node in enumerate(nodes):
        node.number = number
    parent = np.array([node.parent.number if node.parent else -1 for node in nodes])
    annotations = [node.annotations for node in nodes]
    options = annotations[-1]
    forest = options.get("height") == "inf"
    for node in reversed(nodes):
        if node.parent is None or (forest and node.parent is nodes[-1]):
            continue
        if node.length is None:
            raise _fault(text, node.end, "a branch ends here with no length; add one, as in a:1.5")
        node.depth = _EXACT.add(node.parent.depth, max(node.length, Decimal(0)))
    deepest = max(node.depth for node in nodes)
    for node in nodes[:-1]:
        if (
            node.length is not None
            and node.length < 0
            and -float(node.length) > ROUNDING * float(deepest)
        ):
            raise _fault(text, node.end, "a merge tree has no negative lengths; make this one 0")
    height = np.array([float(_EXACT.subtract(deepest, node.depth)) for node in nodes])

    if any("height" in annotation for annotation in annotations):
        stated = np.array([_float(annotation.get("height", "")) for annotation in annotations])
        if _agrees(stated, parent, nodes, forest):
            height = stated
        elif forest:
            raise InputError("the heights in this forest's comments contradict its branch lengths")
        else:
            warn_of_input(
                "the heights in the Newick comments are incomplete or contradict the branch "
                "lengths; the lengths were used, with the lowest leaf at 0"
            )
    return MergeTree(
        parent,
        height,
        [node.label for node in nodes],
        source=np.full(len(nodes), -1),
        superlevel=options.get("superlevel") == "true",
        unit=urllib.parse.unquote(options.get("unit", "value")),
    )


def _float(text: str) -> float:
    return float(text) if text == "inf" or _LENGTH.fullmatch(text) else math.nan


def _agrees(height: Floats, parent: np.ndarray, nodes: list[_Node], forest: bool) -> bool:
    """Return whether the heights give the lengths, to the last digit that each is written with."""
    if not np.isfinite(height[: -1 if forest else None]).all():
        return False
    for node, low, high in zip(nodes[:-1], height.tolist(), height[parent].tolist(), strict=False):
        if node.length is not None and high < math.inf:
            length = float(node.length)
            last_digit = float(Decimal(1).scaleb(int(node.length.as_tuple().exponent)))
            # "2.0" may be rounded, but is more likely the exact result of an edit.
            slack = min(last_digit, 1e-5 * max(length, 1)) + 4 * math.ulp(abs(high) + abs(low))
            if high < low or abs(high - low - length) > slack:
                return False
    return True
