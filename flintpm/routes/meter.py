"""Budgets of work, memory guards and progress for the routes that compute on the polynomials themselves.

Their cost cannot be told beforehand, since bounds from degrees are far off on sparse input. So each
step is weighed by the sizes that were really reached. Work is counted as the engine counts it.
"""

import math
from collections.abc import Iterable
from contextvars import ContextVar
from typing import NamedTuple

from flintpm.modular.bounds import Minors
from flintpm.quotients.grids import Grid, entries
from flintpm.rings.elements import Element, dense, sparse
from flintpm.rings.ring import DenseRing, Ring
from flintpm.rings.sizes import Extent, coefficient_bytes, product_bytes
from flintpm.settings import Progress, current, require_memory

# A call into FLINT, and a product of two terms, take as long as so many of the engine's products.
CALL_WORK = 2000
TERM_WORK = 90
_SURELY_SMALL = 2**20

# The work that the route now running may take.
allowance = ContextVar("flintpm allowance", default=math.inf)


class OverBudget(Exception):
    """A route has used up the work that it was allowed."""


class Size(NamedTuple):
    """How many nonzero polynomials there are, their terms in all, and about the bits of a coefficient."""

    polynomials: int
    terms: int
    bits: float

    @classmethod
    def of(cls, ring: Ring, elements: Iterable[Element]) -> "Size":
        if not (nonzero := list(filter(None, elements))):
            return cls(0, 0, 0)
        terms = sum(map(len, nonzero))
        if isinstance(ring, DenseRing):
            return cls(len(nonzero), terms, sum(len(p) * dense(p).height_bits() for p in nonzero) / terms)
        longest = sparse(max(nonzero, key=len))
        return cls(len(nonzero), terms, longest.coefficient(len(longest) // 2).bit_length())

    def bytes(self, ring: Ring) -> float:
        return self.terms * (
            coefficient_bytes(self.bits) + (len(ring.generators) > 1) * (8 + len(ring.generators))
        )


def product_work(ring: Ring, a: Size, b: Size, count: float) -> float:
    """For so many products of a typical polynomial of each kind.

    Dense ones are multiplied as long integers.
    """
    if not (a.terms and b.terms):
        return 0
    m, n = a.terms / a.polynomials, b.terms / b.polynomials
    limbs = a.bits / 64 + 1, b.bits / 64 + 1
    each: float = m * n * (TERM_WORK + 3 * max(limbs) * min(limbs) ** 0.6) * (1 + (a.bits + b.bits > 120))
    if isinstance(ring, DenseRing):
        each = min(each, 40 * ((m + n) * sum(limbs)) ** 1.25)
    return count * (CALL_WORK + each)


class Meter(Progress):
    def __init__(self, ring: Ring, description: str, steps: int) -> None:
        super().__init__(description, steps)
        self._ring, self._left, self._terms = ring, allowance.get(), 0

    def charge(self, a: Size, b: Size, count: float) -> None:
        self._left -= product_work(self._ring, a, b, count)
        if self._left < 0:
            raise OverBudget

    def hold(self, state: Size, kept: float = 0) -> None:
        """Guard the next state, which is taken to grow as this one did, beside the bytes that are `kept`."""
        growth = min(max(state.terms / (self._terms or state.terms or 1), 1), 16)
        self._terms = state.terms
        require_memory(kept + (1 + growth) * state.bytes(self._ring), "the next step of this computation")


def require_product_of(ring: Ring, a: Element, b: Element) -> None:
    """For a product that is then divided, and so never shows in a state."""
    if len(a) * len(b) > 2**12 or a.leading_coefficient().bit_length() > 2**16:
        require_memory(3 * product_bytes(ring, a, b), "the next step of this computation")


def require_minors(ring: Ring, A: Grid, order: int, count: int) -> None:
    """Refuse at the start if so many minors would not fit.

    Only with one symbol are their bounds a fair guide.
    """
    if not isinstance(ring, DenseRing):
        return
    rough = Extent.of(ring, entries(A))
    rough = rough._replace(terms=rough.box, bits=rough.bits + len(A).bit_length()).power(order)
    if count * rough.bytes > min(_SURELY_SMALL, current().max_bytes or _SURELY_SMALL):
        degrees, bits = Minors(ring, A).minor(order)
        require_memory(count * (sum(degrees) + 1) * coefficient_bytes(bits), "this computation")
