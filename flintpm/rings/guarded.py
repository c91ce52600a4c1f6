"""Products and powers that raise `LimitError` before FLINT would run out of memory."""

from collections.abc import Sequence
from functools import partial

from flintpm.errors import LimitError
from flintpm.rings.elements import Element, dense
from flintpm.rings.folding import fold_in_pairs
from flintpm.rings.ring import DenseRing, Ring
from flintpm.rings.sizes import WORKSPACE, Extent, power_bytes, product_bytes
from flintpm.settings import require_memory


def guarded_product(ring: Ring, a: Element, b: Element) -> Element:
    if a.is_one() or b.is_one():
        return b if a.is_one() else a
    if len(a) != 1 or not (-a).is_one():
        require_memory(WORKSPACE * product_bytes(ring, a, b), "this product")
    return ring.reduce(a * b)


def guarded_power(ring: Ring, p: Element, exponent: int) -> Element:
    if exponent and (not p or p.is_one() or (-p).is_one()):
        return p if exponent % 2 else p * p
    if ring.is_extended and exponent > 2:
        # The relations keep the terms few, but the coefficients of a sum grow with the exponent.
        require_memory(
            WORKSPACE * min(exponent, 2**100) * (len(p) - 1 + ring.height_bits(p) - 1) / 8, "this power"
        )
        if exponent > 2**100:
            raise LimitError("an exponent is past the limit of 2^100")
        square = guarded_product(ring, p, p)
        # The relations hide the growth, but once a squaring has doubled a long value, each further one will.
        if (size := Extent.of(ring, [square]).bytes) > max(2**12, 2 * Extent.of(ring, [p]).bytes):
            require_memory(WORKSPACE * size * (exponent // 2), "this power")
        half = guarded_power(ring, square, exponent // 2)
        return guarded_product(ring, half, p) if exponent % 2 else half
    require_memory(WORKSPACE * power_bytes(ring, p, exponent), "this power")
    if isinstance(ring, DenseRing) and len(p) > 1 and not p[0]:
        # FLINT expands (0 + x)ⁿ through all its binomial coefficients.
        shift = next(k for k, c in enumerate(p.coeffs()) if c)
        return (dense(p).right_shift(shift) ** exponent).left_shift(shift * exponent)
    return ring.reduce(p**exponent)


def product_of(ring: Ring, factors: Sequence[Element]) -> Element:
    return fold_in_pairs(partial(guarded_product, ring), factors) if factors else ring.one
