"""One binary program as the paper writes it, for reading. `bounds` solves an equivalent form."""

import math
from typing import Any, Literal

from ..._checks import one_of
from ...errors import InputError
from ...tree import MergeTree, require_comparable
from ..clock import Clock
from .program import new_model, solver_name
from .table import Table
from .terms import Terms, Variant

# The coefficients are all the values of W below the pair, and each is a search of its own.
MOST_LEAVES = 30


def bounds_model(
    first: MergeTree,
    second: MergeTree,
    x: int | str | None,
    y: int | str | None,
    variant: Literal["upper", "lower", "estimate"],
    solver: str,
) -> Any:
    """Return the paper's program for W(x, y): minimise z subject to constraints (1)–(6)."""
    require_comparable(first, second)
    one_of(variant, "variant", ("upper", "lower", "estimate"))
    solver = solver_name(solver)
    (T, ids_T), (G, ids_G) = _subtree(first, x, "x"), _subtree(second, y, "y")
    table = Table(T, G, variant, solver, Clock(None))
    model = new_model(solver, f"W_{variant}_{ids_T[-1]}_{ids_G[-1]}")
    import mip

    z = model.add_var("z")
    model.objective = mip.minimize(z)
    cost = {(v, w): table.value((v, w)) for v in range(T.root) for w in range(G.root)}
    a = {
        (v, w): model.add_var(f"a_{ids_T[v]}_{ids_G[w]}", var_type=mip.BINARY)
        for (v, w), value in cost.items()
        if value < math.inf
    }
    rows = [{w: a[v, w] for w in range(G.root) if (v, w) in a} for v in range(T.root)]
    columns = [{v: a[v, w] for v in range(T.root) if (v, w) in a} for w in range(G.root)]

    model.add_constr(mip.xsum(a.values()) >= 1, "c1_some_pair")
    model.add_constr(z >= abs(T.height[-1] - G.height[-1]), "c5_roots")
    for v, row in enumerate(rows):
        matched = mip.xsum(cost[v, w] * pair for w, pair in row.items())
        model.add_constr(z >= matched, f"c5_W_T{ids_T[v]}")
    here, there = table.sides
    _add_side(model, "T", ids_T, here, there, rows, variant)
    _add_side(model, "G", ids_G, there, here, columns, variant)
    return model


def _subtree(tree: MergeTree, vertex: int | str | None, name: str) -> tuple[MergeTree, list[int]]:
    top = tree.root if vertex is None else tree.vertex(vertex)
    leaves = tree.leaves_below(top)
    if len(leaves) == 1:
        raise InputError(
            f"{name} is the leaf {top}, and only two inner vertices have a program; W is the "
            "difference of heights for two leaves, and inf for a leaf and an inner vertex"
        )
    if tree.height[top] == math.inf:
        raise InputError(f"{name} is the root of a forest, at inf; choose a vertex below it")
    if len(leaves) > MOST_LEAVES:
        raise InputError(
            f"{name} has {len(leaves):,} leaves below it, and this form is limited to "
            f"{MOST_LEAVES}; prune the tree, or choose a lower vertex"
        )
    subtree, ids = tree.spanned_by(leaves)
    return subtree, ids.tolist()


def _add_side(
    model: Any,
    letter: str,
    ids: list[int],
    mine: Terms,
    theirs: Terms,
    a: list[dict[int, Any]],
    variant: Variant,
) -> None:
    """Add the variables and constraints that the paper states once for each tree."""
    import mip

    z, root = model.var_by_name("z"), len(a)
    names = [f"{letter}{v}" for v in ids]
    above = [mine.tree.ancestors(v)[:-1].tolist() for v in range(root)]

    def chosen(vertices: Any) -> Any:
        return mip.xsum(pair for v in vertices for pair in a[v].values())

    for leaf in range(mine.n_leaves):
        model.add_constr(chosen([leaf, *above[leaf]]) <= 1, f"c1_{names[leaf]}")
    if variant != "lower":
        lowest = [v for v in range(root) if mine.floor[v] == mine.floor[root]]
        model.add_constr(chosen(lowest) >= 1, f"c4_{letter}")

    m = 1 / (mine.n_leaves + 1)
    big = 1 + max(abs(f - g) for f in mine.height for g in theirs.height)  # the paper's K
    for v in range(root):
        u = model.add_var(f"u_{names[v]}", var_type=mip.BINARY)
        below, d = chosen([v, *mine.inside[v]]), chosen([v, *mine.inside[v], *above[v]])
        model.add_constr(u <= 0.5 * below, f"c2_{names[v]}")
        model.add_constr(u >= m * below - 1.5 * m, f"c3_{names[v]}")
        model.add_constr(z >= mine.deletion[v] * (1 - d), f"c5_A_{names[v]}")
        if variant == "lower":
            continue
        model.add_constr(
            z >= mine.merge_cost(v, theirs.height[-1], variant) * u, f"c5_u_{names[v]}"
        )
        for w in mine.inside[mine.parent[v]]:
            onto = mip.xsum((theirs.floor[y] - mine.floor[v]) * pair for y, pair in a[w].items())
            model.add_constr(z >= onto - big * d, f"c6_{names[v]}_{ids[w]}")
