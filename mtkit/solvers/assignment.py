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
    n_candidates: int = 0


def cheapest_pairs(
    pairs: Ints, costs: Floats, shape: tuple[int, int], start: Assignment | None = None
) -> Assignment:
    """Return disjoint pairs of a row and a column, of least total cost. Staying alone costs 0.

    `start` is the answer for some first candidates, to which more were added. With no pairs and
    infinite prices for the rows, it is a guess at those of the columns.
    """
    if start is None:
        # While all prices are 0, each column can go to one of the rows that like it best.
        chosen = np.argsort(costs, kind="stable")[: np.count_nonzero(costs < 0)]
        for side in (0, 1):
            chosen = chosen[np.unique(pairs[chosen, side], return_index=True)[1]]
        waiting = np.delete(np.arange(shape[0]), pairs[chosen, 0])
        known = Assignment(chosen, np.zeros(shape[0]), np.zeros(shape[1]))
        return _completed(pairs, costs, known, waiting)
    rows, columns = pairs.T
    new = np.arange(start.n_candidates, len(pairs))
    is_better = costs[new] < start.row_prices[rows[new]] + start.column_prices[columns[new]]
    unsettled = np.unique(rows[new[is_better]])
    kept = start._replace(chosen=start.chosen[~np.isin(rows[start.chosen], unsettled)])
    chosen, row_prices, prices, _ = _completed(pairs, costs, kept, unsettled)
    # A column that was given up still has its price, so it looks for a row in its turn.
    left = np.setdiff1d(np.flatnonzero(prices < 0), columns[chosen])
    turned = _completed(pairs[:, ::-1], costs, Assignment(chosen, prices, row_prices), left)
    return turned._replace(row_prices=turned.column_prices, column_prices=turned.row_prices)


def _completed(pairs: Ints, costs: Floats, known: Assignment, waiting: Ints) -> Assignment:
    """Return an assignment in which some rows that had no column are settled too."""
    rows, columns = len(known.row_prices), len(known.column_prices)
    order = np.flatnonzero(costs < 0)
    order = order[np.argsort(pairs[order, 0], kind="stable")]
    row, column, place = pairs[order, 0], pairs[order, 1], np.empty(len(pairs), np.int64)
    place[order] = np.arange(len(order))
    held, owner, prices = np.full(rows, -1), np.full(columns, -1), known.column_prices.copy()
    held[pairs[known.chosen, 0]] = place[known.chosen]
    owner[pairs[known.chosen, 1]] = pairs[known.chosen, 0]
    graph = row.searchsorted(np.arange(rows + 1)), row, column, costs[order].astype(float)
    by_column = np.full(columns, -1), np.full(columns, np.inf), np.empty(columns, np.int64)
    heap = np.empty(len(order)), np.empty(len(order), np.int64)
    _augment(waiting, *graph, held, prices, owner, *by_column, *heap)
    chosen, row_prices = order[held[held >= 0]], np.zeros(rows)
    row_prices[pairs[chosen, 0]] = (costs[chosen] - prices[pairs[chosen, 1]]).clip(max=0)
    return Assignment(chosen, row_prices, prices, len(pairs))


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
    waiting: Any,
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
    """Settle rows one by one. `held` is the edge of each, and `owner` the row of each column.

    Between rows, each settled one holds its cheapest edge at the present prices, or none if all
    cost more than 0. So no step is negative, and Dijkstra's search finds the best change.
    """
    for start in waiting:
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
