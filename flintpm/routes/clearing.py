"""Clearing denominators line by line, so that a route sees the smallest integer grid."""

from typing import NamedTuple

from flintpm.quotients import grids
from flintpm.quotients.grids import Grid
from flintpm.quotients.quotient import Quotient
from flintpm.quotients.table import Cells, Held, Table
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
        if isinstance(table, Cells):
            lines = [grids.common_denominator(ring, [row]) for row in table.values]
            grid, dens = [row for (row,), _ in lines], [den for _, den in lines]
        elif table.den.is_one():
            return cls(ring, [], table.rows, [])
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


def _without_row_factors(ring: Ring, A: Grid) -> tuple[Grid, list[Element]]:
    divisors = [ring.common_factor(row) for row in A]
    return [row if d.is_one() else [p / d if p else p for p in row] for row, d in zip(A, divisors)], divisors
