"""Polynomials and rational functions as products of irreducible factors."""

import math
from collections import Counter
from typing import Any, NamedTuple

from flintpm.algebra.matrix import as_matrix
from flintpm.algebra.scalar import Poly, RationalFunction, as_scalar, scalar
from flintpm.algebra.shapes import require_shape
from flintpm.errors import import_extra
from flintpm.printing.expressions import Sum, divided, multiplied, single
from flintpm.printing.presentation import expression_of
from flintpm.printing.syntax import PYTHON
from flintpm.quotients.euclidean import EuclideanRing
from flintpm.quotients.quotient import Quotient
from flintpm.relations.extension import ExtendedRing
from flintpm.relations.factoring import irreducible_factors, tower_factors
from flintpm.rings.atoms import Atom
from flintpm.rings.symbols import natural_key
from flintpm.typing import ScalarLike


class Factorization(NamedTuple):
    """The `content` times each factor to its multiplicity, which is negative for those of a denominator."""

    content: RationalFunction
    factors: tuple[tuple[RationalFunction, int], ...]

    @property
    def symbols(self) -> tuple[str, ...]:
        """The names of the symbols that occur, sorted."""
        return tuple(sorted({x for f, _ in self.factors for x in f.symbols}, key=natural_key))

    def _as_scalar_(self) -> RationalFunction:
        return math.prod((f**k for f, k in self.factors), start=self.content)

    def _expression_(self) -> Sum:
        if self.content == 1 and [k for _, k in self.factors] == [1]:
            return expression_of(self.factors[0][0]._value)
        result = expression_of(self.content._value)
        for f, k in self.factors:
            terms = expression_of(f._value)
            terms = single(terms, abs(k)) if len(terms) > 1 else expression_of((f ** abs(k))._value)
            result = multiplied(result, terms) if k > 0 else divided(result, terms)
        return result

    def __repr__(self) -> str:
        return PYTHON.write_alone(self._expression_())

    def _sympy_(self) -> Any:
        sympy = import_extra("sympy", "sympy")
        parts = [self.content._sympy_()] * (self.content != 1) + [f._sympy_() ** k for f, k in self.factors]
        return sympy.Mul(*parts, evaluate=False)


def _free_symbols(f: RationalFunction) -> list[str]:
    """Those that occur in no root or function."""
    ring, *both = f._value
    used = (x for p in both for x, degree in zip(ring.generators, ring.degrees(p)) if degree > 0)
    atoms = [x for x in used if isinstance(x, Atom)]
    return [x for x in f.symbols if not any(atom.depends_on(x) for atom in atoms)]


def _split_over_atoms(f: RationalFunction) -> list[tuple[RationalFunction, int]]:
    """Of a polynomial that shows no factor while its roots are taken as symbols."""
    ring = f._value.ring
    if not (
        isinstance(ring, ExtendedRing)
        and (ring.relations or not ring.is_independent)
        and (free := _free_symbols(f))
    ):
        return [(f, 1)]
    found = [
        (scalar(Quotient(ring, p, ring.one)), k) for p, k in tower_factors(ring, f._value.num, free[0], False)
    ]
    if len(found) == 1 and found[0][1] == 1 and len(free) == 1:
        return [(f, 1)]
    rest = f / math.prod((p**k for p, k in found), start=as_scalar(1))
    return found + list(factor(rest).factors)


def factor(p: ScalarLike) -> Factorization:
    """The content and the irreducible factors of a polynomial or a rational function, in all its symbols.

    Factors have coprime integer coefficients and a positive leading one, and come in order of size. They are
    irreducible over the field of the coefficients, so ``s^2 + 1`` is. Zero has the content 0 and no factors.

    :raises ShapeError: for a matrix of more than one entry.

    >>> pm.factor("(2s^3 - 2s)/(a*s + a)^2")
    2*s*(s - 1)/(a**2*(s + 1))
    """
    require_shape(A := as_matrix(p), "the value to factor", 1, 1)
    value, (ring, ((num,),), den, *_) = A[0, 0], A._table.proved()
    if not ring.is_nonzero(num):
        return Factorization(as_scalar(0), ())
    powers = Counter[RationalFunction]()
    for part, sign in ((num, 1), (den, -1)):
        for visible, multiplicity in irreducible_factors(part)[1]:
            for f, k in _split_over_atoms(scalar(Quotient(ring, visible, ring.one))):
                powers[f] += sign * int(multiplicity) * k * bool(f.symbols)
    factors = sorted(((f, k) for f, k in powers.items() if k), key=lambda x: (len(str(x[0])), str(x[0])))
    for x in () if ring.is_independent else _free_symbols(value):
        domain = EuclideanRing(x, ring, *(f._value.ring for f, _ in factors))
        domain.require_coprime([domain.element(f._value.into(domain.ring).num) for f, _ in factors])
    return Factorization(value / math.prod((f**k for f, k in factors), start=as_scalar(1)), tuple(factors))


class FactoredPoly(Poly):
    """A polynomial that prints as a product."""

    __slots__ = ()

    def _expression_(self) -> Sum:
        found = factor(self)
        return found._expression_() if sum(k for _, k in found.factors) > 1 else super()._expression_()

    def __str__(self) -> str:
        return PYTHON.write_alone(self._expression_())
