"""Products of grids: on the engine where that is less work than entry by entry."""

from contextlib import suppress

from flintpm.modular import engine, kernels
from flintpm.modular.bounds import Minors
from flintpm.modular.problem import OutOfPrimes
from flintpm.modular.short_products import short_product
from flintpm.quotients import grids
from flintpm.quotients.grids import Grid, entries
from flintpm.rings.ring import DenseRing, Ring
from flintpm.routes.meter import Size, product_work


def multiply(ring: Ring, A: Grid, B: Grid) -> Grid:
    """All dimensions are positive."""
    height, inner, width = len(A), len(B), len(B[0])
    if ring.generators and min(height, inner, width) > 3 and height * inner * width > 400:
        if isinstance(ring, DenseRing) and (product := short_product(ring, A, B)) is not None:
            return product
        pairs = sum(sum(map(bool, column)) * sum(map(bool, row)) for column, row in zip(zip(*A), B))
        work = product_work(ring, Size.of(ring, entries(A)), Size.of(ring, entries(B)), pairs)
        both = A + grids.transpose(B)
        bounds = Minors(ring, both).product(height)
        if engine.work(ring, bounds, height * inner * width + 8 * len(both) * inner, height * width) < work:
            with suppress(OutOfPrimes):
                flat = engine.run(ring, both, kernels.Product(height), bounds, height * width)
                return grids.in_rows(flat, height, width)
    grids.require_product(ring, A, B, height * width)
    return grids.multiply(ring, A, B)
