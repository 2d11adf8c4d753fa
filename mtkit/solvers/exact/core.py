"""A growing set of essential leaves, and the pairs that could cover it."""

import numpy as np

from ..._arrays import Ints
from ..clock import Clock
from .local_search import LocalSearch
from .outline import Outline, may_take


class Core:
    """The essential leaves that a SAT model is made to cover. A local search may advise on them."""

    def __init__(
        self, outlines: tuple[Outline, Outline], epsilon: float, search: LocalSearch | None
    ) -> None:
        self.outlines, self.epsilon, self.search = outlines, epsilon, search
        self._essential = [np.flatnonzero(outline.essential(epsilon)) for outline in outlines]
        lives = [(o.death - o.birth)[p] for o, p in zip(outlines, self._essential, strict=True)]
        self._life = np.concatenate(lives)
        self._chosen = np.zeros(len(self._life), bool)

    def grow(self, size: int) -> None:
        """Add the leaves that had to evict most often, and then the most persistent."""
        if size > 0.6 * len(self._chosen):
            size = len(self._chosen)
        if self.search is None:
            ranking = np.argsort(-self._life)
        else:
            ranking = np.lexsort((-self._life, -self.search.trouble[self.search.weight > 0]))
        self._chosen[ranking[~self._chosen[ranking]][: size - self._chosen.sum()]] = True

    def leaves(self) -> tuple[Ints, Ints]:
        """Return its leaves in the first tree and in the second."""
        first, second = (
            self.outlines[s].leaf[self._essential[s][self._members(s)]] for s in (0, 1)
        )
        return first, second

    def candidates(self, most: int, clock: Clock) -> Ints | None:
        """Return the candidate pairs that hold one of its leaves, or None if they are too many."""
        question = self.search.question if self.search and self.search.question.complete else None
        found, width = [], len(self.outlines[1].leaf)
        for s in (0, 1):
            mine, theirs = self.outlines[s], self.outlines[1 - s]
            for member in self._members(s):
                clock.tick()
                place = self._essential[s][member]
                if question is None:
                    partners = theirs.leaf[may_take(mine, place, theirs, self.epsilon)]
                else:
                    row = question.seen_from(s)[np.flatnonzero(question.essential[s])[member]]
                    partners = question.arena.outlines[1 - s].leaf[row]
                if (most := most - len(partners)) < 0:
                    return None
                a, b = (partners, mine.leaf[place]) if s else (mine.leaf[place], partners)
                found.append(a * width + b)
        return np.column_stack(np.divmod(np.unique(np.concatenate(found)), width))

    def _members(self, s: int) -> Ints:
        """Return which of the essential leaves of tree s it holds."""
        return np.flatnonzero(np.split(self._chosen, [len(self._essential[0])])[s])
