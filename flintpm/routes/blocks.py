"""Block structure that shows in the pattern of zeros. Sets of rows or columns are bit masks."""

from collections.abc import Iterable, Iterator
from itertools import chain, compress, count
from operator import getitem

from flintpm.quotients.grids import Grid, entries
from flintpm.rings.elements import Element
from flintpm.routes import orders

Block = tuple[list[int], list[int]]


def support(line: Iterable[Element]) -> int:
    return sum(1 << j for j in compress(count(), line))


def _classes(edges: list[int]) -> list[list[int]]:
    """The strongly connected components of a directed graph. Each comes after those that it reaches."""

    def closure(start: int, graph: list[int], unseen: int) -> tuple[list[int], int]:
        """The nodes that are reached, in the order in which a depth-first search leaves them."""
        path, left, unseen = [start], [], unseen ^ 1 << start
        while path:
            if onward := graph[path[-1]] & unseen:
                path.append((onward & -onward).bit_length() - 1)
                unseen ^= 1 << path[-1]
            else:
                left.append(path.pop())
        return left, unseen

    def search(graph: list[int], starts: Iterable[int]) -> Iterator[list[int]]:
        unseen = 2 ** len(graph) - 1
        for start in starts:
            if unseen >> start & 1:
                tree, unseen = closure(start, graph, unseen)
                yield tree

    backward = search(orders.transposed(edges, len(edges)), range(len(edges)))
    return [sorted(tree) for tree in search(edges, [*chain.from_iterable(backward)][::-1])]


def direct_summands(A: Grid) -> list[Block]:
    """Rows and columns of the blocks that share neither. Zero rows and columns belong to none."""
    rows_by_columns: dict[int, list[int]] = {}
    for i, columns in enumerate(map(support, A)):
        if columns:
            touched = [other for other in rows_by_columns if other & columns]
            rows = [k for other in touched for k in rows_by_columns.pop(other)]
            rows_by_columns[columns | sum(touched)] = [*rows, i]
    return [
        (sorted(rows), [j for j in range(len(A[0])) if columns >> j & 1])
        for columns, rows in rows_by_columns.items()
    ]


def invariant_summands(A: Grid) -> list[Block]:
    """The same for a square matrix whose rows and columns must be permuted alike."""
    edges = [support(row) | support(column) for row, column in zip(A, zip(*A))]
    return [(rows, rows) for rows in _classes(edges) if edges[rows[0]]]


def invariant_classes(A: Grid) -> list[list[int]]:
    """The indices of those blocks, and each other index alone."""
    found = [rows for rows, _ in invariant_summands(A)]
    return found + [[i] for i in sorted(set(range(len(A))).difference(*found))]


def triangular_blocks(A: Grid) -> list[Block] | None:
    """The diagonal blocks of the finest lower block-triangular form, or None if the pattern forces det A = 0.

    Each block has no zero on its diagonal, and a narrow band if one is found.
    """
    neighbours = [list(compress(count(), row)) for row in A]
    matched = range(len(A)) if all(map(getitem, A, count())) else _perfect_matching(neighbours)
    if matched is None:
        return None
    row_of, found = {j: i for i, j in enumerate(matched)}, []
    for rows in _classes([sum(1 << row_of[j] for j in columns) for columns in neighbours]):
        bit_of = {matched[i]: 1 << k for k, i in enumerate(rows)}
        pattern = [sum(bit_of.get(j, 0) for j in neighbours[i]) for i in rows]
        if not orders.is_mostly_full(pattern):
            rows = [rows[k] for k in orders.banded_order(pattern)]
        found.append((rows, [matched[i] for i in rows]))
    return found


def is_full(A: Grid) -> bool:
    """Whether zeros are too few to be worth a search for structure. A block of them takes at least a line."""
    zeros = len(A) * len(A[0]) - sum(map(bool, entries(A)))
    return zeros < max(min(len(A), len(A[0])) - 1, 1)


def _perfect_matching(neighbours: list[list[int]]) -> list[int] | None:
    """A column for each row, by breadth-first augmenting paths."""
    column_of: dict[int, int] = {}
    row_of: dict[int, int] = {}
    for start in range(len(neighbours)):
        reached_from: dict[int, int] = {}
        queue, free = [start], None
        for i in queue:
            fresh = [j for j in neighbours[i] if j not in reached_from]
            reached_from.update(dict.fromkeys(fresh, i))
            free = next((j for j in fresh if j not in row_of), None)
            if free is not None:
                break
            queue += [row_of[j] for j in fresh]
        if free is None:
            return None
        while free is not None:
            i = reached_from[free]
            row_of[free], column_of[i], free = i, free, column_of.get(i)
    return [column_of[i] for i in range(len(neighbours))]
