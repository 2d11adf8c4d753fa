"""The total cost of a leaf matching, straight from its definition."""

import itertools

import numpy as np


def meeting(tree, a, b):
    above = [a]
    while tree.parent[above[-1]] >= 0:
        above.append(tree.parent[above[-1]])
    while b not in above:
        b = tree.parent[b]
    return tree.height[b]


def _length(births, links, top):
    """Return the length of the single-linkage tree of some links, cut off at `top`."""
    cluster, merges = list(range(len(births))), []
    for height, i, j in sorted(links):
        if cluster[i] != cluster[j]:
            cluster = [cluster[i] if c == cluster[j] else c for c in cluster]
            merges.append(min(height, top))
    return sum(merges) + top - sum(births)


def total_cost(first, second, pairs):
    """Return L(T) + L(G) − 2 L(S), with branches that never end cut off above both trees."""
    top = max(tree.height[tree.height < np.inf].max() for tree in (first, second)) + 1000

    def whole(tree):
        ends = np.append(tree.height[tree.parent[:-1]], top).clip(max=top)
        return (ends - tree.height.clip(max=top)).sum()

    births = [max(first.height[a], second.height[b]) for a, b in pairs]
    links = [
        (min(meeting(first, a, c), meeting(second, b, d)), i, j)
        for (i, (a, b)), (j, (c, d)) in itertools.combinations(enumerate(pairs), 2)
    ]
    return whole(first) + whole(second) - 2 * _length(births, links, top)
