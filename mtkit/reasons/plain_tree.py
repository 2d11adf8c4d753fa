"""A tree as the checker sees it, worked out from its parents and heights alone."""

from collections.abc import Callable

import numpy as np

from .._arrays import FINITE_TOP, Floats, Ints

Tick = Callable[[], None]  # raises when the time is up


class PlainTree:
    """Births, deaths and meeting heights, worked out anew. Leaves are numbered depth first."""

    def __init__(self, parent: Ints, height: Floats, tick: Tick) -> None:
        up, level = parent.tolist(), height.clip(max=FINITE_TOP).tolist()
        children: list[list[int]] = [[] for _ in up]
        eldest, death = list(range(len(up))), [np.inf] * len(up)
        for v, below in enumerate(children):
            tick()
            if below:
                leaves = [eldest[child] for child in below]
                eldest[v] = min(leaves, key=lambda leaf: (level[leaf], leaf))
                for leaf in leaves:
                    death[leaf] = np.inf if leaf == eldest[v] else height[v]
            if up[v] >= 0:
                children[up[v]].append(v)
        order, gaps, stack = [], [], [(len(up) - 1, np.inf)]
        while stack:
            tick()
            v, gap = stack.pop()
            if children[v]:
                stack += [(child, level[v]) for child in children[v][1:]] + [(children[v][0], gap)]
            else:
                order.append(v)
                gaps.append(gap)
        self.number = np.argsort(order)
        self.birth, self.death = height[order], np.array(death)[order]
        self.gap = np.array(gaps)  # where each leaf meets the one before it

    def keep(self, leaves: Ints) -> None:
        """Forget all but some leaves, given in increasing order, and number those anew."""
        self.birth, self.death = self.birth[leaves], self.death[leaves]
        self.gap = np.append(np.inf, self.between(leaves))

    def between(self, leaves: Ints) -> Floats:
        """Return the height at which each of some increasing leaves meets the next."""
        return np.maximum.reduceat(self.gap[: leaves[-1] + 1], leaves[:-1] + 1)

    def meetings(self, leaf: int) -> Floats:
        """Return the height at which a leaf meets each leaf."""
        before = np.maximum.accumulate(self.gap[leaf:0:-1])[::-1]
        after = np.maximum.accumulate(self.gap[leaf + 1 :])
        return np.concatenate([before, self.birth[leaf : leaf + 1], after])
