"""Couplings and their costs, written out from the definitions with sets and loops."""

import itertools

from tests.oracle import lca, path_to_root


def is_under(tree, low, high):
    return high in path_to_root(tree, low)[1:]


def directly_below(tree, coupled, v):
    lower = [u for u in coupled if is_under(tree, u, v)]
    return sorted(u for u in lower if not any(is_under(tree, u, w) for w in lower))


def broken_rules(first, second, pairs):
    sides = [(first, [a for a, _ in pairs]), (second, [b for _, b in pairs])]
    if any(len(set(coupled)) < len(coupled) for _, coupled in sides):
        return {"C2"}
    broken = set()
    for tree, coupled in sides:
        if sum(not any(is_under(tree, u, w) for w in coupled) for u in coupled) != 1:
            broken.add("C1")
        if any(len(directly_below(tree, coupled, v)) == 1 for v in coupled):
            broken.add("C4")
    for (a, b), (c, d) in itertools.permutations(pairs, 2):
        if is_under(first, a, c) != is_under(second, b, d):
            broken.add("C3")
    return broken


def all_couplings(first, second):
    everything = list(itertools.product(range(first.n_vertices), range(second.n_vertices)))
    partial = [[]]
    for pair in everything:
        partial += [
            [*pairs, pair]
            for pairs in partial
            if not broken_rules(first, second, [*pairs, pair]) & {"C2", "C3"}
        ]
    return [pairs for pairs in partial if not broken_rules(first, second, pairs)]


def rise(high, low):
    return 0.0 if high == low else high - low


def describe(tree, other, partner, v):
    """Return the role, the cost, Λ, φ, δ, χ, and the height of η of a vertex."""
    f, g, path = tree.height, other.height, path_to_root(tree, v)
    below = directly_below(tree, partner, v)
    phi = next((u for u in path[1:] if u in partner or directly_below(tree, partner, u)), -1)
    delta = next((u for u in path if u in partner), -1)
    chi = partner[below[0]] if below else -1
    for u in below:
        chi = lca(other, chi, partner[u])
    eta = min((g[w] for u, w in partner.items() if phi in path_to_root(tree, u)), default=None)
    if v in partner:
        role, cost = "COUPLED", abs(rise(f[v], g[partner[v]]))
    elif len(below) == 1:
        role, cost = "UNUSED", 0.0
    elif below:
        role, cost = "DELETED_MERGE", abs(rise(f[v], g[chi]))
    else:
        role, cost = "DELETED_BRANCH", max(rise(f[phi], f[v]) / 2, rise(eta, f[v]))
    return role, cost, below, phi, delta, chi, eta
