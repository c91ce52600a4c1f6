"""Sets of real points, each given by polynomials that are zero there and others that are not.

A polynomial is known to vanish on a region if it does so at all its complex points, which Gröbner bases
decide.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, cast

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec

from flintpm.errors import LimitError
from flintpm.quotients.quotient import Quotient
from flintpm.relations.extension import ExtendedRing
from flintpm.relations.factoring import irreducible_factors
from flintpm.relations.signs import definite_sign, is_positive_atom, real_roots_of
from flintpm.rings.atoms import IMAGINARY_UNIT
from flintpm.rings.elements import Element, dense
from flintpm.rings.ring import DenseRing, SparseRing

# The number of polynomials in a basis, their terms, and the bits of their coefficients.
_BASIS_LIMITS = (300, 20_000, 20_000)


def _groebner(ring: SparseRing, polynomials: list[fmpz_mpoly]) -> list[fmpz_mpoly]:
    if not polynomials:
        return []
    basis, is_done = fmpz_mpoly_vec(polynomials, polynomials[0].context()).buchberger_naive(_BASIS_LIMITS)
    if not is_done:
        raise LimitError(
            f"the conditions on {', '.join(map(str, ring.symbols))} are past the limit of a Gröbner basis"
        )
    return list(cast(Any, basis).autoreduction())


@dataclass(frozen=True)
class Region:
    """The conditions are irreducible."""

    ring: SparseRing
    zero: tuple[Element, ...] = ()
    nonzero: tuple[Element, ...] = ()

    @cached_property
    def _context(self) -> fmpz_mpoly_ctx:
        """With one more variable. Bases are far smaller in an order by degree."""
        return fmpz_mpoly_ctx.get(("x", len(self.ring.generators) + 1), "degrevlex")

    def _lifted(self, p: Element) -> fmpz_mpoly:
        return self._context.from_dict({(*m, 0): c for m, c in self.ring.terms(p)})

    @cached_property
    def _basis(self) -> list[fmpz_mpoly]:
        relations = [r.polynomial for r in self.ring.relations] if isinstance(self.ring, ExtendedRing) else []
        return _groebner(self.ring, list(map(self._lifted, [*self.zero, *relations])))

    def simplified(self, p: Element) -> Quotient:
        """A short polynomial with the same values here."""
        if not self.zero:
            return Quotient.of(self.ring, p, self.ring.one)
        context = fmpq_mpoly_ctx.get(self._context.names(), "degrevlex")
        rest, before = fmpq_mpoly(self._lifted(p), context), None
        while rest != before:
            before, rest = rest, reduce(lambda a, b: a % fmpq_mpoly(b, context), self._basis, rest)
        den = math.lcm(*(int(c.q) for c in rest.coeffs()))
        return Quotient.of(
            self.ring,
            self.ring.from_terms({m[:-1]: (c * den).p for m, c in rest.terms()}),
            self.ring.constant(den),
        )

    def vanishes(self, p: Element) -> bool:
        """True is a proof: no point of the region gives the product of p and the nonzero conditions an
        inverse.
        """
        if not (self.zero and p):
            return not self.ring.is_nonzero(p)
        factors = (self._lifted(self.simplified(f).num) for f in (p, *self.nonzero))
        inverse = math.prod(factors, start=self._context.gens()[-1]) - 1
        return any(g.is_constant() for g in _groebner(self.ring, [*self._basis, inverse]))

    def factors(self, p: Element) -> list[Element]:
        """Those that are not yet known to be nonzero, for a p that does not vanish."""
        found = [f for f, _ in irreducible_factors(self.simplified(p).num)[1] if f not in self.nonzero]
        return sorted(
            (f for f in found if self.ring.restricted_to([f]).leaves or not self.ring.is_nonzero(f)), key=len
        )

    def without(self, factors: Iterable[Element]) -> "Region":
        return replace(self, nonzero=(*self.nonzero, *factors))

    def _real_conditions(self, f: Element) -> list[Element] | None:
        """Simpler polynomials that are all zero at just the real zeros of an irreducible f."""
        ring, own = self.ring, self.ring.restricted_to([f])
        if (
            IMAGINARY_UNIT in own.generators
            and ring.conjugate(f) == f % (unit := ring.generator(IMAGINARY_UNIT)) * 2 - f
        ):
            return [f % unit, f // unit]
        if isinstance(own, DenseRing):
            return None if real_roots_of(dense(own.convert(f, ring))) else [ring.one]
        terms = [ring.from_terms({m: c}) for m, c in ring.terms(f)]
        if any(is_positive_atom(x) and f == ring.generator(x) for x in own.generators):
            return [ring.one]
        if len(terms) > 1 and {definite_sign(ring, term) for term in terms} in ({1}, {-1}):
            return terms
        return None

    def where_zero(self, polynomials: Sequence[Element]) -> Iterator["Region"]:
        """Disjoint regions that make up the part where these vanish. Those that are seen to be empty are left
        out.
        """
        if not polynomials:
            yield self
        elif self.vanishes(polynomials[0]):
            yield from self.where_zero(polynomials[1:])
        else:
            for k, f in enumerate(factors := self.factors(polynomials[0])):
                part = self.without(factors[:k])
                if (simpler := self._real_conditions(f)) is not None:
                    yield from part.where_zero([*simpler, *polynomials[1:]])
                elif not (part := replace(part, zero=(*part.zero, f))).vanishes(self.ring.one):
                    yield from part.where_zero(polynomials[1:])
