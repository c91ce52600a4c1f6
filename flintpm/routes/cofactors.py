"""Laplace's expansion, row by row, with each minor computed once. It never divides.

A full matrix takes n·2ⁿ⁻¹ products. A sparse one takes far fewer, since a minor is dropped as soon as it
has left out a column that no later row can supply.
"""

import operator
from collections.abc import Iterable
from itertools import accumulate
from operator import mul

from flintpm.quotients import grids
from flintpm.quotients.grids import Grid, GridQuotient
from flintpm.rings.elements import Element
from flintpm.rings.ring import DenseRing, Ring
from flintpm.routes import blocks, orders, products
from flintpm.routes.meter import Meter, Size, require_minors, require_product_of
from flintpm.routes.probe import permutation_sign

# The minors of some rows, by the bit mask of their columns. Those left out are zero, or of no use.
ByColumns = dict[int, Element]
# Up to this order, neither the order of the rows nor the guards are worth their time.
_TINY = 3
# Nor is it worth weighing a step from so few terms, if the entries are short.
_FEW_TERMS = 300


class _Expansion:
    """Of the rows of A, in their order. In the end, `spare` of the columns may be left out."""

    def __init__(self, ring: Ring, A: Grid, meter: Meter, spare: int) -> None:
        self._ring, self._meter, self._spare = ring, meter, spare
        pattern = list(map(blocks.support, A))
        self._rows = [[(j, row[j]) for j in orders.members(mask)] for row, mask in zip(A, pattern)]
        self._is_long = any(
            len(p) > 16 or p.leading_coefficient().bit_length() > 256 for row in self._rows for _, p in row
        )
        # For each row, the columns that no later one has.
        later = accumulate(pattern[:0:-1], operator.or_, initial=0)
        self._closed = [2 ** len(A[0]) - 1 - mask for mask in later][::-1]

    def _useful(self, minors: ByColumns, j: int, closed: int) -> list[int]:
        bit, spare = 1 << j, self._spare
        return [c for c in minors if not c & bit and (closed & ~(c | bit)).bit_count() <= spare]

    def _weigh(self, minors: ByColumns, i: int, kept: float) -> None:
        state, row = Size.of(self._ring, minors.values()), [p for _, p in self._rows[i]]
        count = sum(len(self._useful(minors, j, self._closed[i])) for j, _ in self._rows[i])
        self._meter.hold(state, kept)
        self._meter.charge(state, Size.of(self._ring, row), count)
        if count:
            require_product_of(self._ring, max(minors.values(), key=len), max(row, key=len))

    def extended(self, minors: ByColumns, rows: Iterable[int], kept: float = 0) -> ByColumns:
        ring, meter = self._ring, self._meter
        for i in rows:
            if sum(map(len, minors.values())) > _FEW_TERMS or self._is_long:
                self._weigh(minors, i, kept)
            closed, larger = self._closed[i], ByColumns()
            for j, p in self._rows[i]:
                signed, bit = (p, -p), 1 << j
                for columns in self._useful(minors, j, closed):
                    term = minors[columns] * signed[(columns >> j).bit_count() & 1]
                    known = larger.get(columns | bit)
                    larger[columns | bit] = term if known is None else known + term
            minors = (
                {c: q for c, p in larger.items() if (q := ring.reduce(p))} if ring.is_extended else larger
            )
            meter.advance()
        return minors


def _order(A: Grid) -> list[int]:
    return orders.expansion(tuple(map(blocks.support, A))).rows


def _is_tiny(ring: Ring, A: Grid) -> bool:
    return len(A) <= _TINY and (isinstance(ring, DenseRing) or sum(map(len, grids.entries(A))) < 200)


def _tiny_cofactors(ring: Ring, A: Grid, i: int) -> list[Element]:
    """Those of one row. At order 3, a cyclic order takes care of the signs."""
    if len(A) < 3:
        return [ring.one] if len(A) == 1 else [-A[0][1], A[0][0]] if i else [A[1][1], -A[1][0]]
    return [A[i - 2][j - 2] * A[i - 1][j - 1] - A[i - 2][j - 1] * A[i - 1][j - 2] for j in range(3)]


def determinant(ring: Ring, A: Grid) -> Element:
    n = len(A)
    require_minors(ring, A, n, 4)
    if _is_tiny(ring, A):
        return ring.reduce(sum(map(mul, A[0], _tiny_cofactors(ring, A, 0)), ring.zero))
    order = _order(A)
    with Meter(ring, "expansion", n) as meter:
        minors = _Expansion(ring, [A[i] for i in order], meter, 0).extended({0: ring.one}, range(n))
    return minors.get(2**n - 1, ring.zero) * permutation_sign(order)


def _signed(ring: Ring, minors: ByColumns, width: int, sign: int) -> list[Element]:
    """The minors that leave out each column in turn, with alternating signs."""
    found = (minors.get(2**width - 1 - 2**j, ring.zero) for j in range(width))
    return [p if (-1) ** j == sign else -p for j, p in enumerate(found)]


def _cofactors(ring: Ring, A: Grid) -> Grid:
    n, order, above, kept = len(A), _order(A), {0: ring.one}, 0.0
    rows, sign = {}, permutation_sign(order)
    with Meter(ring, "expansion", n * (n + 1) // 2) as meter:
        expansion = _Expansion(ring, [A[i] for i in order], meter, 1)
        for k, i in enumerate(order):
            minors = expansion.extended(above, range(k + 1, n), kept)
            rows[i] = _signed(ring, minors, n, sign * (-1) ** k)
            kept += Size.of(ring, rows[i]).bytes(ring)
            above = expansion.extended(above, [k], kept) if k < n - 1 else above
    return [rows[i] for i in range(n)]


def inverse(ring: Ring, A: Grid) -> GridQuotient | None:
    n = len(A)
    require_minors(ring, A, n, n * n + 4)
    C = [_tiny_cofactors(ring, A, i) for i in range(n)] if _is_tiny(ring, A) else _cofactors(ring, A)
    return grids.unless_singular(ring, grids.transpose(C), sum(map(mul, A[0], C[0]), ring.zero))


def solve(ring: Ring, A: Grid, B: Grid) -> GridQuotient | None:
    """By Cramer's rule for each of a few columns, and through the adjugate for many."""
    n, width = len(A), len(B[0])
    if n <= _TINY or 3 * width > n:
        if (quotient := inverse(ring, A)) is None:
            return None
        return products.multiply(ring, quotient[0], B), quotient[1]
    require_minors(ring, grids.beside(A, B), n, n * width + 4)
    order, columns = _order(A), []
    with Meter(ring, "expansion", n * width) as meter:
        for b in zip(*B):
            expansion = _Expansion(ring, [[*A[i], -b[i]] for i in order], meter, 1)
            minors = expansion.extended({0: ring.one}, range(n))
            columns.append(_signed(ring, minors, n + 1, permutation_sign(order) * (-1) ** n))
    *X, (det, *_) = grids.transpose(columns)
    return grids.unless_singular(ring, X, det)
