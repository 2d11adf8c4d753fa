"""The cheapest set of disjoint pairs among some candidates, by shortest augmenting paths.

SciPy's sparse solver takes quadratic time, can loop for ever on floats, and gives no prices.
"""

from typing import Any, NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from .._loops import Loop, inlined


class Assignment(NamedTuple):
    """The chosen candidates, and prices that prove them best.

    All prices are at most 0, and no candidate costs less than those of its row and its column.
    """

    chosen: Ints
    row_prices: Floats
    column_prices: Floats


def cheapest_pairs(pairs: Ints, costs: Floats, shape: tuple[int, int]) -> Assignment:
    """Return disjoint pairs of a row and a column, of least total cost. Staying alone costs 0."""
    order = np.flatnonzero(costs < 0)
    order = order[np.argsort(pairs[order, 0], kind="stable")]
    fence = pairs[order, 0].searchsorted(np.arange(shape[0] + 1))
    held, prices = np.full(shape[0], -1), np.zeros(shape[1])
    graph = fence, pairs[order, 0], pairs[order, 1], costs[order].astype(float)
    by_column = np.full(shape[1], -1), np.full(shape[1], -1), np.full(shape[1], np.inf)
    scratch = np.empty(shape[1], np.int64), np.empty(len(order)), np.empty(len(order), np.int64)
    _augment(*graph, held, prices, *by_column, *scratch)
    chosen, row_prices = order[held[held >= 0]], np.zeros(shape[0])
    row_prices[pairs[chosen, 0]] = costs[chosen] - prices[pairs[chosen, 1]]
    return Assignment(chosen, row_prices, prices)


@inlined
def _push(keys: Any, items: Any, size: int, key: float, item: int) -> None:
    while size and keys[(size - 1) // 2] > key:
        keys[size], items[size] = keys[(size - 1) // 2], items[(size - 1) // 2]
        size = (size - 1) // 2
    keys[size], items[size] = key, item


@inlined
def _drop_top(keys: Any, items: Any, last: int) -> None:
    at, key = 0, keys[last]
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += child + 1 < last and keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[at], items[at], at = keys[child], items[child], child
    keys[at], items[at] = key, items[last]


@Loop
def _augment(
    fence: Any,
    row: Any,
    column: Any,
    cost: Any,
    held: Any,
    price: Any,
    owner: Any,
    via: Any,
    distance: Any,
    seen: Any,
    keys: Any,
    items: Any,
) -> None:
    """Add the rows one by one. `held` is the edge of each, and `owner` the row of each column.

    Between rows, each row holds its cheapest edge at the present prices, or none if all cost more
    than 0; and a column with no owner has the price 0. So Dijkstra's search finds the best change.
    """
    for start in range(len(held)):
        # The best way out so far: a row goes alone, or else an edge to a free column is taken.
        best, alone, edge = 0.0, start, -1
        i, base, level, size, count = start, 0.0, -np.inf, 0, 0
        while i >= 0:
            if base < best:
                best, alone, edge = base, i, -1
            for e in range(fence[i], fence[i + 1]):
                j = column[e]
                d = max(base + cost[e] - price[j], level)  # rounding must not reopen a column
                if d >= best or d >= distance[j]:
                    continue
                if owner[j] < 0:
                    best, edge = d, e
                    continue
                if distance[j] == np.inf:
                    seen[count], count = j, count + 1
                distance[j], via[j] = d, e
                _push(keys, items, size, d, j)
                size += 1
            i = -1
            while i < 0 and size and keys[0] < best:
                level, j, size = keys[0], items[0], size - 1
                _drop_top(keys, items, size)
                if level == distance[j]:
                    i = owner[j]
                    base = level - cost[held[i]] + price[j]
        for k in range(count):
            price[seen[k]] += min(distance[seen[k]] - best, 0.0)
            distance[seen[k]] = np.inf
        i = alone if edge < 0 else row[edge]
        while True:
            given_up, held[i] = held[i], edge
            if edge >= 0:
                owner[column[edge]] = i
            if i == start:
                break
            edge = via[column[given_up]]
            i = row[edge]
