"""Quotients of integer polynomials, in lowest terms."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from flintpm.errors import PoleError
from flintpm.relations.joining import join
from flintpm.relations.lowest_terms import lowest_terms
from flintpm.rings.cancelling import formal_gcd
from flintpm.rings.elements import Element
from flintpm.rings.folding import fold_in_pairs
from flintpm.rings.guarded import guarded_power, guarded_product
from flintpm.rings.ring import INTEGERS, Ring, SparseRing
from flintpm.rings.sizes import quotient_bytes
from flintpm.rings.symbols import SymbolClash
from flintpm.settings import require_memory


class Quotient(NamedTuple):
    """`num / den`, coprime over the integers, where `den` is nonzero with a positive leading coefficient."""

    ring: Ring
    num: Element
    den: Element

    @classmethod
    def of(cls, ring: Ring, num: Element, den: Element) -> "Quotient":
        if den.is_one():
            return cls(ring, ring.reduce(num), den)
        if not den:
            raise PoleError("division by zero")
        if isinstance(ring, SparseRing) and len(den) > 1 and len(num) > 1:
            require_memory(quotient_bytes(ring, num) + quotient_bytes(ring, den), "this quotient")
        if ring.is_extended:
            (num,), den = lowest_terms(ring, [num], den)
            return cls(ring, num, den)
        divisor = formal_gcd(num, den)
        if den.leading_coefficient() < 0:
            divisor = -divisor
        return cls(ring, num, den) if divisor.is_one() else cls(ring, num / divisor, den / divisor)

    @classmethod
    def number(cls, value: fmpq, ring: Ring = INTEGERS) -> "Quotient":
        return cls(ring, ring.constant(value.p), ring.constant(value.q))

    def as_number(self) -> fmpq | None:
        if not (self.num.is_constant() and self.den.is_constant()):
            return None
        return fmpq(self.num.leading_coefficient(), self.den.leading_coefficient()) if self.num else fmpq()

    def into(self, ring: Ring) -> "Quotient":
        if ring is self.ring:
            return self
        num, den = ring.convert(self.num, self.ring), ring.convert(self.den, self.ring)
        is_refined = ring.is_extended and not {*self.ring.generators} <= {*ring.generators}
        return Quotient.of(ring, num, den) if is_refined else Quotient(ring, num, den)

    def restricted(self) -> "Quotient":
        """Over just the generators that occur."""
        return self.into(self.ring.restricted_to(self[1:]))

    def is_nonzero(self) -> bool:
        return self.ring.is_nonzero(self.num)

    def equals(self, other: "Quotient") -> bool:
        """For values over just their own generators."""
        return are_equal_fractions((self.ring, [self.num], self.den), (other.ring, [other.num], other.den))

    def conjugate(self) -> "Quotient":
        ring = self.ring
        return (
            Quotient.of(ring, ring.conjugate(self.num), ring.conjugate(self.den)) if ring.is_complex else self
        )

    def negated(self) -> "Quotient":
        return Quotient(self.ring, -self.num, self.den)

    def inverse(self) -> "Quotient":
        if not self.is_nonzero():
            raise PoleError("division by zero")
        if self.ring.is_extended:
            return Quotient.of(self.ring, self.den, self.num)
        if self.num.leading_coefficient() < 0:
            return Quotient(self.ring, -self.den, -self.num)
        return Quotient(self.ring, self.den, self.num)

    def plus(self, other: "Quotient") -> "Quotient":
        ring = self.ring
        if not ring.same_as(other.ring):
            return self.into(ring := join(ring, other.ring)).plus(other.into(ring))
        if self.den == other.den:
            return Quotient.of(ring, self.num + other.num, self.den)
        _, mine, theirs = Quotient.of(ring, other.den, self.den)
        num = guarded_product(ring, self.num, mine) + guarded_product(ring, other.num, theirs)
        return Quotient.of(ring, num, guarded_product(ring, self.den, mine))

    def minus(self, other: "Quotient") -> "Quotient":
        return self.plus(other.negated())

    def over(self, other: "Quotient") -> "Quotient":
        return self.times(other.inverse())

    def scaled(self, factor: fmpq | int) -> "Quotient":
        return self.times(Quotient.number(fmpq(factor), self.ring))

    def times(self, other: "Quotient") -> "Quotient":
        ring = self.ring
        if not ring.same_as(other.ring):
            return self.into(ring := join(ring, other.ring)).times(other.into(ring))
        if ring.is_extended:
            return Quotient.of(
                ring, guarded_product(ring, self.num, other.num), guarded_product(ring, self.den, other.den)
            )
        _, a, b = Quotient.of(ring, self.num, other.den)
        _, c, d = Quotient.of(ring, other.num, self.den)
        return Quotient(ring, guarded_product(ring, a, c), guarded_product(ring, b, d))

    def power(self, exponent: int) -> "Quotient":
        ring, num, den = self.inverse() if exponent < 0 else self
        num, den = (guarded_power(ring, p, abs(exponent)) for p in (num, den))
        return Quotient.of(ring, num, den) if ring.is_extended else Quotient(ring, num, den)


def total(terms: Sequence[Quotient]) -> Quotient:
    """The sum of at least one term."""
    return fold_in_pairs(Quotient.plus, terms)


def are_equal_fractions(*sides: tuple[Ring, list[Element], Element]) -> bool:
    """For two lists of numerators with their denominators, in lowest terms and over their own generators."""
    (first, *own), (second, *others) = sides
    if first.same_as(second) and (own == others or not first.is_extended):
        return own == others
    try:
        ring = join(first, second)
    except SymbolClash:
        return False
    (a, *A), (b, *B) = ([ring.convert(p, source) for p in (den, *flat)] for source, flat, den in sides)
    if not ring.is_extended:
        return (a, A) == (b, B)
    # With relations, lowest terms are not unique.
    return not ring.is_nonzero(
        *(guarded_product(ring, p, b) - guarded_product(ring, q, a) for p, q in zip(A, B))
    )
