"""Fraction-free Gaussian elimination, or Bareiss's method. Every intermediate entry is a minor.

Atoms are taken as free here, since the divisions would not be exact on normal forms.
"""

from collections.abc import Callable, Iterator
from operator import mul

from flintpm.quotients import grids
from flintpm.quotients.grids import Grid, GridQuotient
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.routes.meter import Meter, Size, require_minors, require_product_of


def _combine(row: list[Element], top: list[Element], j: int, divisor: Element) -> list[Element]:
    """The row with its entry j eliminated by `top`, in which that entry is the pivot."""
    pivot, factor = top[j], row[j]
    combined = [(a * pivot - b * factor if b else a * pivot) if a or b else a for a, b in zip(row, top)]
    return combined if divisor.is_one() else [p / divisor if p else p for p in combined]


def _weigh(ring: Ring, meter: Meter, top: list[Element], rows: Grid, kept: float) -> None:
    """For combining each of the rows with `top`: two products and a division for each entry."""
    state, pivots = Size.of(ring, grids.entries(rows)), Size.of(ring, top)
    if state.terms:
        meter.charge(state, pivots, 3 * max(state.polynomials, len(rows) * pivots.polynomials))
        meter.hold(state, kept)
        require_product_of(ring, max(top, key=len), max(grids.entries(rows), key=len))


def _triangularize(ring: Ring, A: Grid, meter: Meter) -> tuple[Grid, int] | None:
    """An upper triangular form of the leading square, whose pivot k is a minor of order k, and the sign of
    its row swaps. None if that square is singular.
    """
    n, U, sign, kept = len(A), list(A), 1, 0.0
    # A row with nothing to eliminate is only rescaled, which can wait until the row is needed.
    divisors, previous = [ring.one] * n, ring.one
    for k in range(n):
        if not (candidates := [i for i in range(k, n) if U[i][k]]):
            return None
        best = min(candidates, key=lambda i: _row_bytes(ring, U[i][k:n]))
        if best != k:
            U[k], U[best], divisors[k], divisors[best] = U[best], U[k], divisors[best], divisors[k]
            sign = -sign
        if divisors[k] is not previous:
            _weigh(ring, meter, [previous], [U[k]], kept)
            U[k] = [p * previous / divisors[k] if p else p for p in U[k]]
        previous, top, below = U[k][k], U[k][k:], [i for i in range(k + 1, n) if U[i][k]]
        kept += _row_bytes(ring, top)
        _weigh(ring, meter, top, [U[i][k:] for i in below], kept)
        for i in below:
            U[i], divisors[i] = U[i][:k] + _combine(U[i][k:], top, 0, divisors[i]), previous
        meter.advance()
    return U, sign


def _row_bytes(ring: Ring, row: list[Element]) -> float:
    return Size.of(ring, row).bytes(ring)


def determinant(ring: Ring, A: Grid) -> Element:
    require_minors(ring, A, len(A), 4)
    with Meter(ring, "elimination", len(A)) as meter:
        found = _triangularize(ring, A, meter)
    return ring.reduce(found[0][-1][-1]) * found[1] if found else ring.zero


def solve(ring: Ring, A: Grid, B: Grid) -> GridQuotient | None:
    """adj(A) B and det A, or None if A is singular."""
    n, augmented = len(A), grids.beside(A, B)
    require_minors(ring, augmented, n, n * len(B[0]) + 4)
    with Meter(ring, "elimination", 2 * n - 1) as meter:
        if (found := _triangularize(ring, augmented, meter)) is None:
            return None
        U, sign = found
        det, X, kept = U[-1][n - 1], {n - 1: U[-1][n:]}, 0.0
        for i in reversed(range(n - 1)):
            support = [k for k in range(i + 1, n) if U[i][k]]
            factors, last = [U[i][k] for k in support], Size.of(ring, [det, *X[i + 1]])
            meter.charge(Size.of(ring, U[i]), last, (len(support) + 2) * len(B[0]))
            meter.hold(last, kept := kept + last.bytes(ring))
            require_product_of(ring, max(U[i], key=len), det)
            columns = zip(U[i][n:], *(X[k] for k in support))
            X[i] = [(det * b - sum(map(mul, factors, x), ring.zero)) / U[i][i] for b, *x in columns]
            meter.advance()
    return grids.unless_singular(ring, grids.scale([X[i] for i in range(n)], sign), det * sign)


def inverse(ring: Ring, A: Grid) -> GridQuotient | None:
    return solve(ring, A, grids.identity(ring, len(A)))


def steps(
    ring: Ring, A: Grid, choose: Callable[[Grid], tuple[int, int] | None]
) -> Iterator[tuple[int, int, Grid]]:
    """Each pivot's row and column in what is left of the grid, and that rest, whose entries are minors.

    `choose` gives the place of a nonzero one, or None to stop.
    """
    previous = ring.one
    with Meter(ring, "elimination", min(len(A), len(A[0]))) as meter:
        while A and (place := choose(minors := grids.reduced(ring, A))) is not None:
            yield (i := place[0]), (j := place[1]), minors
            top, others = A[i], A[:i] + A[i + 1 :]
            _weigh(ring, meter, top, others, 0)
            rows = [_combine(row, top, j, previous) for row in others]
            A, previous = [row[:j] + row[j + 1 :] for row in rows], top[j]
            meter.advance()


def greedy_minors(ring: Ring, A: Grid, choose: Callable[[list[Element]], Element]) -> Iterator[Element]:
    """Nested minors of each order up to the rank, where `choose` picks each among the nonzero candidates.

    If it always takes one of least valuation, each has the least valuation among all minors of its order.
    """

    def place(minors: Grid) -> tuple[int, int] | None:
        if not ring.is_nonzero(*grids.entries(minors)):
            return None
        chosen = choose([p for p in grids.entries(minors) if p])
        return next((i, j) for i, row in enumerate(minors) for j, p in enumerate(row) if p is chosen)

    return (minors[i][j] for i, j, minors in steps(ring, A, place))
