"""Clearing denominators line by line, so that a route sees the smallest integer grid."""

from collections.abc import Sequence
from itertools import accumulate, chain, compress
from typing import NamedTuple

from flintpm.quotients import grids
from flintpm.quotients.grids import Grid
from flintpm.quotients.quotient import Quotient
from flintpm.quotients.table import Cells, Held, SparseRows, Table
from flintpm.relations.joining import join
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring


class Cleared(NamedTuple):
    """A = diag(left) · grid · diag(right). Each line keeps only its own denominators."""

    ring: Ring
    left: list[Quotient]
    grid: Grid
    right: list[Quotient]

    @classmethod
    def of(cls, table: Held, *, columns: bool = True) -> "Cleared":
        ring = table.ring
        if all(den.is_one() for den in table.denominators()):
            return cls(ring, [], table.common().rows, [])
        if isinstance(table, Cells):
            lines, dens = cleared_lines(ring, table.rows)
            grid = grids.spread(lines, table.width, ring.zero)
        else:
            grid, dens = table.rows, [table.den] * len(table.rows)
        grid, divisors = _without_row_factors(ring, grid)
        left, right = [Quotient.of(ring, divisor, den) for divisor, den in zip(divisors, dens)], []
        if columns:
            transposed, divisors = _without_row_factors(ring, grids.transpose(grid))
            grid, right = grids.transpose(transposed), [Quotient(ring, d, ring.one) for d in divisors]
        return cls(ring, left, grid, right)

    def inverse_from(self, X: Grid, den: Element) -> Table:
        """diag(right)⁻¹ · (X / den) · diag(left)⁻¹."""
        ring = self.ring
        if self.right:
            (factors,), common = grids.common_denominator(ring, [[q.inverse() for q in self.right]])
            X, den = [grids.scale([row], factor)[0] for row, factor in zip(X, factors)], den * common
        if self.left:
            (factors,), common = grids.common_denominator(ring, [[q.inverse() for q in self.left]])
            X, den = [[p * factor if p else p for p, factor in zip(row, factors)] for row in X], den * common
        return Table(ring, X, den, len(self.grid), reduced=False)


def cleared_lines(ring: Ring, lines: SparseRows) -> tuple[list[dict[int, Element]], list[Element]]:
    """Each row times its own denominator, and these."""
    cleared = [grids.common_denominator(ring, [[q.into(ring) for q in row.values()]]) for row in lines]
    return [dict(zip(row, flat)) for row, ((flat,), _) in zip(lines, cleared)], [den for _, den in cleared]


def polynomial_lines(parts: Sequence[Held]) -> tuple[Ring, list[dict[int, Element]]]:
    """The rows of these matrices side by side, each times a nonzero multiple of its denominators."""
    ring, starts = (
        join(*(part.ring for part in parts)),
        list(accumulate((p.shape[1] for p in parts), initial=0)),
    )
    if all(isinstance(part, Table) and part.den.is_one() for part in parts):
        full = (list(chain(*rows)) for rows in zip(*(part.common().in_ring(ring)[0] for part in parts)))
        return ring, [dict(compress(enumerate(row), row)) for row in full]
    rows = zip(*(part.lines() for part in parts))
    joined = [{k + j: q for k, line in zip(starts, lines) for j, q in line.items()} for lines in rows]
    return ring, [{j: p for j, p in line.items() if p} for line in cleared_lines(ring, joined)[0]]


def _without_row_factors(ring: Ring, A: Grid) -> tuple[Grid, list[Element]]:
    divisors = [ring.common_factor(row) for row in A]
    return [row if d.is_one() else [p / d if p else p for p in row] for row, d in zip(A, divisors)], divisors
