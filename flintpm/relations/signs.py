"""What can be proved about the signs of polynomials whose symbols take any real values."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from operator import mul

from flint import arb, fmpq, fmpz_poly

from flintpm.relations.extension import ExtendedRing
from flintpm.relations.factoring import irreducible_factors
from flintpm.rings.atoms import (
    IMAGINARY_UNIT,
    PI,
    Cosine,
    IntegerRoot,
    Radical,
    Scaled,
    Unknown,
    logarithm_base,
)
from flintpm.rings.balls import precision, root_balls
from flintpm.rings.elements import Element, dense
from flintpm.rings.ring import DenseRing, Ring
from flintpm.rings.symbols import Generator, Symbol

# Factoring a polynomial of a higher degree, only to learn its sign, could take minutes.
FACTORED_DEGREE = 100


def _generator_sign(x: Generator) -> int:
    if isinstance(x, Radical):
        return definite_sign(x.arguments[0][0], x.arguments[0][2])
    if isinstance(x, Unknown):
        return 0 if any(x.orders) else x.name.sign
    if isinstance(x, Symbol):
        return x.sign
    return int(is_positive_atom(x))


def is_positive_atom(x: Generator) -> bool:
    if isinstance(x, Scaled):
        return x.function == "exp"
    return x != IMAGINARY_UNIT and (isinstance(x, IntegerRoot | Cosine) or x == PI or bool(logarithm_base(x)))


def _sign_of_terms(ring: Ring, p: Element) -> int:
    """The sign that all terms share, or 0."""
    signs = {
        math.prod(
            (_generator_sign(x) for x, k in zip(ring.generators, monomial) if k % 2), start=1 if c > 0 else -1
        )
        for monomial, c in ring.terms(p)
    }
    return signs.pop() if len(signs) == 1 else 0


def _irreducible_sign(ring: Ring, p: Element) -> int:
    smaller = ring.restricted_to([p])
    if smaller.is_complex:
        return 0
    if isinstance(smaller, ExtendedRing) and not smaller.leaves:
        return smaller.constant_sign(smaller.convert(p, ring))
    if sign := _sign_of_terms(ring, p):
        return sign
    if (single := _univariate(ring, p)) is not None:
        return 0 if real_roots_of(single) else 1 if single.leading_coefficient() > 0 else -1
    for name, degree in zip(ring.generators, ring.degrees(p)):
        if degree == 2:
            c, b, a = ring.coefficients(p, name)
            if definite_sign(ring, b * b - a * c * 4) < 0:
                return definite_sign(ring, a)
    return 0


def _univariate(ring: Ring, p: Element) -> fmpz_poly | None:
    smaller = ring.restricted_to([p])
    return dense(smaller.convert(p, ring)) if isinstance(smaller, DenseRing) else None


def real_roots_of(p: fmpz_poly) -> list[arb]:
    with precision(64):
        return sorted((z.real for z in root_balls(p) if z.imag.is_zero()), key=arb.mid)


def sign_factors(ring: Ring, p: Element) -> tuple[int, list[Element]]:
    """A sign and irreducible factors whose product has the sign of `p` wherever that is nonzero."""
    content, factors = irreducible_factors(p)
    # The square of a complex factor can be negative.
    signs = [
        (_irreducible_sign(ring, f), f)
        for f, k in factors
        if k % 2 or ring.restricted_to([f]).has_complex_roots
    ]
    sign = math.prod((sign for sign, _ in signs if sign), start=(content > 0) - (content < 0))
    return sign, [f for sign, f in signs if not sign]


def definite_sign(ring: Ring, p: Element) -> int:
    """1 if `p` is proved never to be negative, −1 if never positive, and otherwise 0."""
    if max(ring.degrees(p), default=0) > FACTORED_DEGREE or len(p) > FACTORED_DEGREE**2:
        return 0 if ring.restricted_to([p]).is_complex else _sign_of_terms(ring, p)
    sign, open_factors = sign_factors(ring, p)
    return 0 if open_factors else sign


def _exclude_each_other(conditions: list[tuple[int, list[Element]]]) -> bool:
    """Whether a product of some is minus a square. Each is a vector modulo 2, with the sign in bit 0."""
    known: list[Element] = []
    basis: dict[int, int] = {}
    for sign, factors in conditions:
        known += [f for f in factors if f not in known]
        vector = (sign < 0) + sum(2 << known.index(f) for f in factors)
        while vector and vector.bit_length() in basis:
            vector ^= basis[vector.bit_length()]
        basis[vector.bit_length()] = vector
    return 1 in basis


def _hold_somewhere(polynomials: list[fmpz_poly]) -> bool:
    """Whether all are positive at one point. It is enough to try one between each two real roots."""
    roots = real_roots_of(reduce(mul, polynomials))
    with precision(2 * max((int(x.rel_accuracy_bits()) for x in roots if not x.is_exact()), default=0) + 128):
        ends = [roots[0] - abs(roots[0]) - 1, roots[-1] + abs(roots[-1]) + 1] if roots else [arb(0)]
        points = [*ends, *((a.upper() + b.lower()) / 2 for a, b in pairwise(roots))]
    exact = (fmpq(m) * fmpq(2) ** int(e) for m, e in (x.mid().man_exp() for x in points))
    return any(all(p(x) > 0 for p in polynomials) for x in exact)


def never_all_positive(ring: Ring, conditions: Sequence[Element]) -> bool:
    """True proves that no point makes all of these positive.

    False proves that one does only if each condition has a single symbol, without assumptions.
    """
    reduced = [sign_factors(ring, p) for p in conditions]
    if not all(conditions) or _exclude_each_other(reduced):
        return True
    by_symbol = defaultdict(list)
    for sign, factors in reduced:
        product = reduce(mul, factors, ring.constant(sign))
        if factors and (single := _univariate(ring, product)) is not None:
            by_symbol[ring.restricted_to([product]).generators].append(single)
    return not all(map(_hold_somewhere, by_symbol.values()))
