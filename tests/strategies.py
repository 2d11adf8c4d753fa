"""Small random trees, with ties, multiple merges, single leaves and forests."""

import numpy as np
from hypothesis import strategies as st

from mtkit import MergeTree

KINDS = ("generic", "ties", "dendrogram", "decimals")


def random_tree(rng, leaves, kind="generic", components=1):
    def step():
        if kind == "generic":
            return rng.exponential(0.7) + 1e-3
        return rng.integers(1, 9) / 10 if kind == "decimals" else float(rng.integers(1, 4))

    births = {
        "generic": rng.random(leaves) * 2,
        "ties": rng.integers(0, 4, leaves).astype(float),
        "dendrogram": np.zeros(leaves),
        "decimals": rng.integers(0, 10, leaves) / 10,
    }
    height, parent, roots = list(births[kind]), [-1] * leaves, list(range(leaves))
    while len(roots) > components:
        count = min(2 + (rng.random() < 0.2), len(roots) - components + 1)
        children = [roots.pop(rng.integers(len(roots))) for _ in range(count)]
        for child in children:
            parent[child] = len(parent)
        roots.append(len(parent))
        parent.append(-1)
        height.append(max(height[child] for child in children) + step())
    return MergeTree(parent, height)


def random_pair(rng, max_leaves=6):
    """Two trees of one kind and with equally many components; often one is a near copy."""
    kind = KINDS[rng.integers(len(KINDS))]
    components = min(1 if rng.random() < 0.85 else int(rng.integers(2, 4)), max_leaves)
    sizes = rng.integers(components, max_leaves + 1, 2)
    first, second = (random_tree(rng, size, kind, components) for size in sizes)
    if rng.random() < 0.25:
        height = first.height + rng.integers(-3, 4, first.n_vertices) / 8
        for v, up in enumerate(first.parent[:-1]):
            height[up] = max(height[up], height[v])
        second = shuffled(MergeTree(first.parent, height), rng)
    return first, second


def shuffled(tree, rng):
    """The same tree with its vertices renumbered."""
    old = rng.permutation(tree.n_vertices)
    new = np.append(np.argsort(old), -1)
    return MergeTree(new[tree.parent[old]], tree.height[old])


def caterpillar(leaves):
    """A tree as deep as it has leaves."""
    spine = leaves + np.arange(leaves - 1)
    parent = np.concatenate([[leaves], spine, spine[1:], [-1]])
    return MergeTree(
        parent, np.concatenate([np.arange(leaves) / leaves, 1.0 + np.arange(leaves - 1)])
    )


rngs = st.integers(0, 2**32 - 1).map(np.random.default_rng)


@st.composite
def trees(draw, max_leaves=8, forests=True):
    leaves = draw(st.integers(1, max_leaves))
    components = min(leaves, draw(st.sampled_from([1, 1, 1, 2, 3]))) if forests else 1
    return random_tree(draw(rngs), leaves, draw(st.sampled_from(KINDS)), components)


def tree_pairs(max_leaves=6):
    return rngs.map(lambda rng: random_pair(rng, max_leaves))
