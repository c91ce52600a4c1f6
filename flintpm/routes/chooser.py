"""Which route ``"auto"`` takes, for one irreducible block.

The engine's work is known beforehand, from its bounds. That of the routes on polynomials is not, since it
depends on how many terms appear. Where no rule is safe, such a route gets a third of the engine's work as a
budget.
"""

import math

from flintpm.modular import engine
from flintpm.quotients.grids import Grid, entries
from flintpm.relations.number_fields import roots_in
from flintpm.rings.elements import largest_height
from flintpm.rings.ring import DenseRing, Ring
from flintpm.routes import blocks, orders, pencils
from flintpm.routes.degrees import quotient_bounds
from flintpm.routes.plans import Plan

ANY = math.inf
LONG_BITS = 8000
# About a millisecond, which is not worth an attempt to save.
BRIEF_WORK = 4_000_000
ENGINE = {"dft": ANY, "bareiss": ANY}


def _free_generators(ring: Ring) -> int:
    return len(ring.generators) - len(roots_in(ring))


def _is_even(ring: Ring, A: Grid, order: int, least_order: int) -> bool:
    """Hundreds of primes are slow to recombine.

    That pays only if the matrix is not small, and has no outlier.
    """
    if isinstance(ring, DenseRing) and order * largest_height(filter(None, entries(A))) <= LONG_BITS:
        return True
    nonzero, is_dense = filter(None, entries(A)), isinstance(ring, DenseRing)
    heights = [ring.height_bits(p) if is_dense else p.leading_coefficient().bit_length() for p in nonzero]
    return order * max(heights, default=0) <= LONG_BITS or (
        order >= least_order and max(heights) * len(heights) <= 8 * sum(heights)
    )


def square(ring: Ring, A: Grid, B: Grid | None) -> Plan:
    """For the determinant if B has no columns, for the inverse if it is None, and otherwise for A⁻¹B."""
    n, width = len(A), len(A) if B is None else len(B[0])
    # Setting anything up costs more than the few products of a tiny matrix.
    if n <= 3:
        return {"cofactors": ANY}
    # FLINT's p-adic lifting takes one elimination for a determinant or a few columns, where the engine
    # takes one for each prime.
    if not ring.generators:
        is_large = engine.is_compiled() and n >= 12 and width > (0 if n <= 200 else 3)
        return {"dft": ANY, "integers": ANY} if is_large and _is_even(ring, A, 1, 1) else {"integers": ANY}
    # In one symbol minors are dense, so the engine wastes no points.
    is_single = engine.can_represent(ring) and _free_generators(ring) <= 1 and (n > 8 or engine.is_compiled())
    is_even = is_single and _is_even(ring, A, n, 16)
    if is_even and n < 24:
        return ENGINE
    # With many symbols, nearly all of the engine's points would go to terms that are zero.
    if n <= 8 and _free_generators(ring) > 6:
        return {"cofactors": ANY}
    pattern = [2**n - 1] * n if blocks.is_full(A) else list(map(blocks.support, A))
    band = orders.bandwidth(pattern)
    # A characteristic polynomial takes n³ steps for each prime, and the engine n times n·band².
    is_thin = B is not None and 8 * width <= n and all(p.is_constant() for p in entries(B))
    if is_thin and n >= 24 and band**2 > 3 * n and pencils.is_pencil(ring, A):
        return {"pencils": ANY}
    if is_even and (band > 2 or n < 64):
        return ENGINE
    # Expansion multiplies minors by mere entries, and elimination by other minors, which is worse with each
    # symbol.
    products = orders.expansion(tuple(pattern)).products * (1 + min(width, n / 3) * n / 4)
    steps = n * (band + 1 + width) * (band + 1)
    route = "cofactors" if products <= min(steps * 4 ** _free_generators(ring), 2**24) else "bareiss"
    # Along a narrow band, expansion is a short recurrence.
    if route == "cofactors" and band <= 2 and _free_generators(ring) <= 1:
        return {route: ANY}
    bounds = quotient_bounds(ring, A, B)
    work = engine.work(ring, bounds, min(steps, n * n * (n + 2 * width) / 3) + 40 * n * band, n * width + 1)
    if work < BRIEF_WORK:
        return ENGINE
    return {route: ANY} if math.isinf(work) else {route: work / 3, "dft": ANY}


def suits_engine(ring: Ring, A: Grid) -> bool:
    """Whether a rank or a generalized inverse goes to the engine in one piece, and not through `square`.

    Those kernels know nothing of sparsity or outliers, and with more symbols most of their points are wasted.
    """
    order, filled = min(len(A), len(A[0])), sum(map(bool, entries(A)))
    is_dense = order <= 24 or 4 * filled >= len(A) * len(A[0])
    return (
        engine.can_represent(ring)
        and _free_generators(ring) <= 2
        and is_dense
        and _is_even(ring, A, 2 * order, 1)
    )
