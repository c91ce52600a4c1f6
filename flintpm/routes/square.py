"""Determinants, inverses and solutions of square grids: split into blocks, then choose a route."""

import math
from collections.abc import Callable

from flintpm.quotients import grids
from flintpm.quotients.grids import Grid, GridQuotient
from flintpm.rings.elements import Element
from flintpm.rings.guarded import guarded_product, product_of
from flintpm.rings.ring import Ring
from flintpm.routes import blocks, chooser, dft, products
from flintpm.routes.blocks import Block
from flintpm.routes.plans import SQUARE, take
from flintpm.routes.probe import permutation_sign
from flintpm.settings import Progress

# Substituting block by block costs a cancellation for each, which is not worth it for small matrices.
_LEAST_ORDER_TO_SUBSTITUTE = 12


def _block_determinant(ring: Ring, A: Grid) -> Element:
    return take(chooser.square(ring, A, [[]] * len(A)), SQUARE, lambda route: route.determinant(ring, A))


def _block_solution(ring: Ring, A: Grid, B: Grid | None) -> GridQuotient | None:
    return take(
        chooser.square(ring, A, B),
        SQUARE,
        lambda route: route.inverse(ring, A) if B is None else route.solve(ring, A, B),
    )


def determinant(ring: Ring, A: Grid) -> Element:
    """The product of those of the irreducible blocks, and a sign."""
    if found_briefly := dft.brief(ring, A, is_inverse=False):
        return found_briefly[1]
    A = grids.reduced(ring, A)
    if len(A) <= 3 or blocks.is_full(A):
        return _block_determinant(ring, A)
    if (found := blocks.triangular_blocks(A)) is None:
        return ring.zero
    sign = math.prod(permutation_sign([k for block in found for k in block[side]]) for side in (0, 1))
    parts = (grids.select(A, *block) for block in found)
    factors = [_block_determinant(ring, B) if B[1:] else B[0][0] for B in parts]
    return product_of(ring, [ring.constant(sign), *factors])


def _substituted(ring: Ring, A: Grid, B: Grid, found: list[Block]) -> GridQuotient | None:
    """Forward substitution. Each block of unknowns has its own denominator until the end."""
    solved = dict[int, tuple[list[Element], Element]]()
    with Progress("blocks", len(found)) as progress:
        for rows, columns in found:
            known = [j for j in solved if any(A[i][j] for i in rows) and any(solved[j][0])]
            right, den = [B[i] for i in rows], ring.one
            if known:
                X, den = grids.rows_over_one_denominator(ring, [solved[j] for j in known])
                used = products.multiply(ring, grids.scale(grids.select(A, rows, known), -1), X)
                right = grids.reduced(ring, grids.add(grids.scale(right, den), used))
            if (part := _block_solution(ring, grids.select(A, rows, columns), right)) is None:
                return None
            X, den = grids.cancel(ring, part[0], guarded_product(ring, part[1], den))
            solved |= {j: (row, den) for j, row in zip(columns, X)}
            progress.advance()
    return grids.rows_over_one_denominator(ring, [solved[j] for j in range(len(A))])


def _solution(ring: Ring, A: Grid, B: Grid | None) -> GridQuotient | None:
    n = len(A)
    if n <= 3 or blocks.is_full(A):
        return _block_solution(ring, A, B)
    if (found := blocks.triangular_blocks(A)) is None:
        return None
    if len(found) > 1 and n >= _LEAST_ORDER_TO_SUBSTITUTE and B is not None and 4 * len(B[0]) <= n:
        return _substituted(ring, A, B, found)
    rows, columns = ([k for block in found for k in block[side]] for side in (0, 1))
    if (part := _block_solution(ring, grids.select(A, rows, columns), B and [B[i] for i in rows])) is None:
        return None
    down, across = (sorted(range(n), key=order.__getitem__) for order in (columns, rows))
    return [part[0][k] for k in down] if B else grids.select(part[0], down, across), part[1]


def solve(ring: Ring, A: Grid, B: Grid) -> GridQuotient | None:
    return _solution(ring, grids.reduced(ring, A), grids.reduced(ring, B))


def by_summands(
    ring: Ring,
    A: Grid,
    split: Callable[[Grid], list[Block]],
    invert: Callable[[Ring, Grid], GridQuotient | None],
) -> GridQuotient | None:
    """Each kind of inverse of a direct sum is the direct sum of the inverses."""
    if blocks.is_full(A):
        return invert(ring, A)
    summands, parts = split(A), []
    if summands == [(list(range(len(A))), list(range(len(A[0]))))]:
        return invert(ring, A)
    for rows, columns in summands:
        if (part := invert(ring, grids.select(A, rows, columns))) is None:
            return None
        parts.append((rows, columns, *grids.cancel(ring, *part)))
    den = grids.lcm(ring, (part[-1] for part in parts))
    X = grids.zeros(ring, len(A[0]), len(A))
    for rows, columns, numerator, own in parts:
        grids.require_product(ring, numerator, [[den / own]], len(rows) * len(columns))
        for j, row in zip(columns, grids.scale(numerator, den / own)):
            for i, p in zip(rows, row):
                X[j][i] = p
    return X, den


def inverse(ring: Ring, A: Grid) -> GridQuotient | None:
    return dft.brief(ring, A, is_inverse=True) or _solution(ring, A, None)


def nonsingular(quotient: GridQuotient | None) -> GridQuotient:
    """The result for a matrix that is known to be nonsingular."""
    assert quotient is not None
    return quotient
