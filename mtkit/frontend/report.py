"""Trees, results and matrices as text for a terminal, and as JSON for a script."""

from typing import Any

from .. import _wording
from .._files.strict_json import plain_floats
from .._text import printable
from ..differences import Changes
from ..io.column_records import column_record
from ..matches import Match
from ..methods import INTERLEAVING, METHODS
from ..pairwise import DistanceMatrix
from ..pruning import Pruning
from ..solvers.result import why_infinite
from ..tree import MergeTree

_MOST_ROWS = 12


def tree_text(tree: MergeTree, most_leaves: int) -> str:
    """Return a summary, and a drawing of the most persistent branches with the root first."""
    lines = [printable(tree.summary)]
    if tree.n_components > most_leaves:
        return lines[0]
    shown = Pruning(tree, leaves=most_leaves)
    if shown.pruned.n_leaves < tree.n_leaves:
        lines[0] += f"; its {shown.pruned.n_leaves} most persistent branches:"
    small = shown.pruned
    stack = [(small.root, "", "")]
    while stack:
        v, joint, indent = stack.pop()
        what = f"  {_wording.feature(tree, int(shown.vertices[v]))}" if v < small.n_leaves else ""
        lines.append(f"{joint}{small.values[v]:.6g}{what}")
        children = sorted(small.children(v).tolist(), key=lambda c: small.height[small.eldest[c]])
        for rank, child in enumerate(children):  # the eldest is pushed first, and so drawn last
            mark, below = ("├─ ", "│  ") if rank else ("└─ ", "   ")
            stack.append((child, indent + mark, indent + below))
    return "\n".join(lines)


def result_text(result: Any, reason: bool = False, near: Match | None = None) -> str:
    """Return a line with every digit of the distance, and one each for its reason and a match."""
    if cause := why_infinite(result.first, result.second):
        lines = [f"distance inf (exact): {cause}"]
    elif result.exact:
        lines = [f"distance {result.upper!r} (exact)"]
    else:
        lines = [f"distance in [{result.lower!r}, {result.upper!r}] (not exact)"]
    if (name := METHODS[result.method].distance) != INTERLEAVING:
        lines[0] = f"{name} {lines[0]}"
    if reason:
        lines.append(str(result.reason))
    if near is not None:
        which = "of equal names" if near.by_name else f"within {near.near:g} of each other"
        lines.append(f"the pairs {which} cost {near.cost!r}")
    return "\n".join(lines)


def result_json(
    result: Any, names: list[str], reason: bool = False, near: Match | None = None
) -> dict[str, Any]:
    """Return the fields that scripts can rely on."""
    fields = {
        "lower": plain_floats(result.lower),
        "upper": plain_floats(result.upper),
        "exact": result.exact,
        "method": result.method,
        "seconds": result.seconds,
        "names": names,
    }
    if reason:
        leaves = [some.tolist() for some in result.reason.leaves]
        fields["reason"] = {"text": str(result.reason), "leaves": leaves}
    if near is not None:
        fields["names_cost" if near.by_name else "near_cost"] = plain_floats(near.cost)
    return fields


def changes_json(changes: Changes) -> dict[str, Any]:
    """Return the fields that scripts can rely on."""
    table = changes.to_frame()
    columns = {name: column_record(table[name])["values"] for name in table}
    return {"total": changes.total, "text": str(changes), "columns": columns}


def matrix_json(matrix: DistanceMatrix) -> dict[str, Any]:
    """Return the fields that scripts can rely on."""
    return {
        "lower": plain_floats(matrix.lower),
        "upper": plain_floats(matrix.upper),
        "exact": matrix.exact.tolist(),
        "method": matrix.method,
        "names": matrix.row_names,
    }


def matrix_text(matrix: DistanceMatrix) -> str:
    """Return the top left corner of a square matrix as an aligned table."""
    size = min(len(matrix), _MOST_ROWS)
    names = [printable(name) for name in matrix.row_names[:size]]
    table = [["", *names]]
    for i, name in enumerate(names):
        entries = zip(matrix.upper[i, :size], matrix.exact[i], strict=False)
        table.append(
            [name, *(f"{x:.6g}" if exact else _wording.at_most(x, 6) for x, exact in entries)]
        )
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(c.rjust(w) for c, w in zip(row, widths, strict=True)) for row in table]
    if size < len(matrix):
        lines.append(f"(the first {size} of {len(matrix):,} rows and columns)")
    return "\n".join(lines)
