"""Gaussian elimination with fixed pivots, written down once and replayed at many points."""

from collections.abc import Collection, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from flintpm.modular.compiled import loading
from flintpm.modular.compiled.loading import extension
from flintpm.modular.sampling.vectors import IndexLists, Vectors, padded, times
from flintpm.settings import require_memory


class Schedule(NamedTuple):
    """For r independent rows whose pivots are the columns 0, 1, …, r − 1.

    `columns` has the pattern of 3r rows: the given ones, those of the unit upper triangular factor, and those
    of the solution from the last up. Pivots are left out of the last 2r. For each of these, `used` has the
    row that it starts from, and then the rows whose pivots are cleared from it. `products` counts the work.
    """

    columns: IndexLists
    used: IndexLists
    width: int
    products: int

    @classmethod
    def of(cls, rows: Sequence[Collection[int]], width: int) -> "Schedule":
        rank, patterns, used, size = len(rows), list(rows), list[list[int]](), 0
        for k, row in enumerate(rows):
            filled, waiting, cleared = set(row), sorted(j for j in row if j < k), [k]
            while waiting:
                cleared.append(other := rank + heappop(waiting))
                for j in (fresh := set(patterns[other]) - filled):
                    if j < k:
                        heappush(waiting, j)
                filled |= fresh
            patterns.append([j for j in filled if j > k])
            used.append(cleared)
            require_memory(128 * (size := size + len(filled)), "the pattern of this elimination")
        for k in reversed(range(rank)):
            later = [3 * rank - 1 - j for j in patterns[rank + k] if j < rank]
            patterns.append({j for j in patterns[rank + k] if j >= rank}.union(*(patterns[i] for i in later)))
            used.append([rank + k, *later])
            require_memory(128 * (size := size + len(patterns[-1])), "the pattern of this solution")
        products = sum(len(patterns[i]) + 4 for cleared in used for i in cleared) + 100 * rank
        return cls(IndexLists.of(patterns), IndexLists.of(used), width, products)

    def outputs(self) -> list[tuple[int, int]]:
        """The pivot and the column of each entry of the solution that the pattern allows."""
        starts, columns = (part.tolist() for part in self.columns.parts())
        rank = len(starts) // 3
        return [
            (3 * rank - 1 - i, j)
            for i in range(2 * rank, 3 * rank)
            for j in columns[starts[i] : starts[i + 1]]
        ]

    def replay(self, entries: Vectors, prime: int) -> Vectors | None:
        """The outputs, from the entries of the given rows. None if a pivot is zero at some point."""
        if not loading.vector_path():
            return self._replay_on_arrays(entries, prime)
        starts, values = self.columns.parts()[0], padded(entries)
        outputs = np.empty((starts[-1] - starts[len(starts) // 3 * 2], values.shape[1]), np.int64)
        lists = self.columns.words, self.used.words
        is_lucky = extension.sparse_solve(
            prime, *lists, self.width, values.tobytes(), values.shape[1], outputs.data
        )
        return outputs[:, : entries.shape[1]] if is_lucky else None

    def _replay_on_arrays(self, entries: Vectors, prime: int) -> Vectors | None:
        (starts, items), (ends, used) = self.columns.parts(), self.used.parts()
        columns, rank = np.split(items, starts[1:-1]), len(starts) // 3
        rows, line = np.split(entries, starts[1:rank]), np.zeros((self.width, entries.shape[1]), np.int64)
        for step, (source, *others) in enumerate(np.split(used, ends[1:-1])):
            line[columns[source]] = rows[source]
            for other in others:
                pivot, own = other - rank if other < 2 * rank else 3 * rank - 1 - other, columns[other]
                line[own], line[pivot] = (line[own] - times(rows[other], line[pivot], prime)) % prime, 0
            rows.append(line[own := columns[rank + step]])
            line[own] = 0
            if step < rank:
                if not line[step].all():
                    return None
                inverses = np.array([pow(x, -1, prime) for x in line[step].tolist()])
                rows[-1], line[step] = times(rows[-1], inverses, prime), 0
        return np.concatenate(rows[2 * rank :])
