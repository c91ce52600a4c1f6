"""Proved bounds on the degrees and coefficients of minors, and of what is built from them.

A coefficient of a polynomial is at most its largest value on the unit circle (or torus), under any
embedding of its roots. There an entry is at most the sum of the sizes of its terms, and a minor is at
most the product of the lengths of its rows, or of its columns (Hadamard). By the inequality of the means,
that product is in turn at most a power of the mean squared length.
"""

import math
from collections.abc import Sequence

from flintpm.modular import engine
from flintpm.modular.problem import Bounds
from flintpm.quotients.grids import Grid
from flintpm.rings.ring import Ring

# Lengths are logarithms in doubles. Summing 2³⁰ terms is off by less than this, and so is a logarithm of 2³⁰
# bits.
ROUNDING_BITS = 2.0**-20


def _highest(values: Sequence[float], count: int) -> float:
    return sum(values if count >= len(values) else sorted(values)[len(values) - count :])


def _sides(values: Sequence[float], height: int, width: int) -> tuple[Sequence[float], Sequence[float]]:
    """The rows' values and the columns', where only the largest of the right sides counts."""
    if len(values) == height + width:
        return values[:height], values[height:]
    return values[:height], [*values[height : height + width], max(values[height + width :])]


class Minors:
    """Bounds for a nonempty grid, whose columns past `width` are right sides that count one at a time.

    Each bound for an order holds for all lower orders too.
    """

    def __init__(self, ring: Ring, A: Grid, width: int | None = None) -> None:
        height, width = len(A), width or len(A[0])
        lengths, degrees, self._energy = engine.backend().measure(ring, A, width)
        self._lengths = _sides(lengths, height, width)
        self._degrees = [_sides(own, height, width) for own in degrees]
        self.shape = height, len(self._lengths[1])

    def degrees(self, order: int) -> tuple[int, ...]:
        return tuple(
            [int(min(_highest(rows, order), _highest(columns, order))) for rows, columns in self._degrees]
        )

    def squared_bits(self, order: int, summed: bool = False) -> int:
        """Bits for the squared size of one minor, or for the sum of those of all minors of one order.

        By the Cauchy–Binet formula, that sum has one Hadamard product for each choice of rows.
        """
        # The power of the mean grows with the order, and so covers lower ones, if the mean exceeds e.
        mean = self._energy - math.log2(order or 1)
        least, by_mean = math.inf, order * mean if mean > 1.5 else math.inf
        for lengths in self._lengths:
            bits = min(_highest(lengths, order), by_mean)
            if summed:
                bits += math.log2(max(math.comb(len(lengths), k) for k in (order, max(order - 1, 0))))
            least = min(least, bits)
        return int(least + (order + 1) * ROUNDING_BITS) + 1

    def minor(self, order: int) -> Bounds:
        """For any minor, and hence for the determinant, the adjugate and Cramer's rule."""
        return Bounds(self.degrees(order), (self.squared_bits(order) + 1) // 2)

    def pseudoinverse(self, rank: int) -> Bounds:
        """For aᵣ = Σ |minor|², for aᵣ·A⁺, and for the minors of order r + 1 that must vanish.

        An entry of aᵣ·A⁺ sums products of minors of orders r and r − 1, so Cauchy–Schwarz bounds it.
        """
        bounds = Bounds(tuple(2 * d for d in self.degrees(rank)), self.squared_bits(rank, summed=True))
        return covering(bounds, self.minor(rank + 1)) if rank < min(self.shape) else bounds

    def faddeev(self, steps: int) -> Bounds:
        """For the aᵢ and Bᵢ up to this step, whose entries each sum fewer than 2ⁿ minors of order i."""
        degrees, bits = self.minor(steps)
        return Bounds(degrees, bits + self.shape[0])

    def factor(self) -> Bounds:
        """The most that multiplying by this matrix from the left adds: a row's sum, by Cauchy–Schwarz."""
        return Bounds(
            self.degrees(1), int((max(self._lengths[0]) + math.log2(self.shape[1])) / 2 + ROUNDING_BITS) + 1
        )

    def product(self, height: int) -> Bounds:
        """For the products of the first `height` rows with the others, by Cauchy–Schwarz."""
        lengths = self._lengths[0]
        degrees = (int(max(rows[:height]) + max(rows[height:])) for rows, _ in self._degrees)
        return Bounds(
            tuple(degrees), int((max(lengths[:height]) + max(lengths[height:])) / 2 + ROUNDING_BITS) + 1
        )


def drazin_numerator_bounds(A: Bounds, B: Bounds, index: int) -> Bounds:
    """For Aᵏ Bᵏ⁺¹, from the bounds of A and B as factors."""
    degrees = tuple(index * a + (index + 1) * b for a, b in zip(A.degrees, B.degrees))
    return Bounds(degrees, index * A.bits + (index + 1) * B.bits)


def covering(*bounds: Bounds) -> Bounds:
    return Bounds(tuple(map(max, zip(*(b.degrees for b in bounds)))), max(b.bits for b in bounds))
