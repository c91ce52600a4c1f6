"""The order of the pivots in a sparse elimination, and the pivots that one value of a matrix suggests."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from typing import Generic, TypeAlias, TypeVar

import numpy as np

from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.routes import probe
from flintpm.settings import Progress, require_memory

Item = TypeVar("Item")
# The nonzero entries of a row, by their columns.
Line: TypeAlias = dict[int, Element]


class Elimination(Generic[Item]):
    """The rows that have no pivot yet. The next is that with the fewest unknowns, then the lightest, and its
    pivot is in the column that the fewest other rows hold (after Markowitz, 1957).
    """

    def __init__(
        self,
        rows: Mapping[int, dict[int, Item]],
        unknowns: Collection[int],
        weight: Callable[[dict[int, Item]], float],
    ) -> None:
        self.rows, self._weight = dict[int, dict[int, Item]](), weight
        self.holders: dict[int, set[int]] = {j: set() for j in unknowns}
        self._costs, self._queue = dict[int, tuple[int, float, int]](), list[tuple[int, float, int]]()
        for i, row in rows.items():
            self.put(i, row)

    def put(self, i: int, row: dict[int, Item]) -> None:
        """An empty row leaves."""
        holders, before = self.holders, self.rows.pop(i, {})
        for j in (before.keys() - row.keys()) & holders.keys():
            holders[j].discard(i)
        for j in (row.keys() - before.keys()) & holders.keys():
            holders[j].add(i)
        self._costs.pop(i, None)
        if row:
            self.rows[i] = row
        if count := len(row.keys() & holders.keys()):
            self._costs[i] = count, self._weight(row), i
            heappush(self._queue, self._costs[i])

    def cheapest_pivots(self) -> Iterator[tuple[int, int]]:
        while self._queue:
            if self._costs.get(i := (cost := heappop(self._queue))[-1]) is cost:
                yield (
                    i,
                    min(self.rows[i].keys() & self.holders.keys(), key=lambda j: (len(self.holders[j]), j)),
                )

    def leftmost_pivots(self) -> Iterator[tuple[int, int]]:
        for j in sorted(self.holders):
            if self.holders[j]:
                yield min(self._costs[i] for i in self.holders[j])[-1], j

    def take(self, i: int, j: int) -> tuple[dict[int, Item], list[int]]:
        """The pivot's row, which leaves, and the others that hold its column."""
        row = self.rows[i]
        self.put(i, {})
        return row, sorted(self.holders[j])


class SampledRows:
    """The rows at a point, modulo a prime. Rows and columns that are independent there are truly so."""

    # A step in Python is as slow as NumPy's on so many times more entries.
    _SLOWDOWN = 30

    def __init__(self, ring: Ring, lines: Sequence[Line], attempt: int) -> None:
        self._prime, point = probe.sampling_place(attempt, max(len(ring.generators), 1))
        residue = probe.evaluator(ring, point, self._prime)
        self._rows = {i: {j: x for j, p in row.items() if (x := residue(p))} for i, row in enumerate(lines)}

    def _pivots(
        self, unknowns: Collection[int], *, leftmost: bool = False
    ) -> tuple[list[tuple[int, int]], bool]:
        """As many as there are among these columns, and whether these span all the others."""
        state, prime, found = Elimination(self._rows, unknowns, len), self._prime, list[tuple[int, int]]()
        with Progress("pivots", min(len(self._rows), len(unknowns))) as progress:
            for i, j in state.leftmost_pivots() if leftmost else state.cheapest_pivots():
                cost = len(state.rows[i]) * len(state.holders[j])
                if cost > 1000 and self._SLOWDOWN * cost > len(state.rows) * (len(unknowns) - len(found)):
                    rest, is_spanning = self._dense_pivots(state)
                    return found + rest, is_spanning
                top, others = state.take(i, j)
                inverse = pow(top[j], -1, prime)
                for k in others:
                    row = state.rows[k]
                    factor = row[j] * inverse % prime
                    changed = row | {c: (row.get(c, 0) - factor * x) % prime for c, x in top.items()}
                    state.put(k, {c: x for c, x in changed.items() if x})
                found.append((i, j))
                progress.advance()
        return found, not state.rows

    def _dense_pivots(self, state: Elimination[int]) -> tuple[list[tuple[int, int]], bool]:
        """Of the rows that are left, once elimination has filled them."""
        rows = sorted(state.rows, key=lambda i: len(state.rows[i]))
        columns = sorted(set().union(*state.rows.values()), key=lambda j: (j not in state.holders, j))
        require_memory(32 * len(rows) * len(columns), "the filled part of this elimination")
        values = np.array([[state.rows[i].get(j, 0) for j in columns] for i in rows], np.int64)
        rank, down, across = probe.Sample(values, self._prime).pivots()
        found = [(rows[i], columns[j]) for i, j in zip(down[:rank], across) if columns[j] in state.holders]
        return found, len(found) == rank

    def pivots(self, unknowns: int) -> tuple[list[tuple[int, int]], bool]:
        """In a cheap order, in the columns of the echelon form.

        Also whether the unknowns' columns span the rest.
        """
        found, is_spanning = self._pivots(range(unknowns))
        if any(j >= len(found) for _, j in found):
            # Usually the first columns are the independent ones, and it takes far less fill to confirm that.
            if len(first := self._pivots(range(len(found)))[0]) < len(found):
                first = self._pivots({j for _, j in self._pivots(range(unknowns), leftmost=True)[0]})[0]
            found = first
        return found, is_spanning
