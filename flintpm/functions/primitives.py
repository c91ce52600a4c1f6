"""Generators as values, and the parts and signs of values."""

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import fmpq, fmpz

from flintpm.errors import LimitError
from flintpm.quotients.quotient import Quotient
from flintpm.relations.joining import ring_of
from flintpm.relations.numerics import ball
from flintpm.relations.signs import definite_sign
from flintpm.rings.atoms import IMAGINARY_UNIT, Atom, Part, PolynomialRoot
from flintpm.rings.balls import certain
from flintpm.rings.elements import Element
from flintpm.rings.guarded import guarded_product
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import Generator

ZERO, ONE, HALF = (Quotient.number(fmpq(*x)) for x in ((0,), (1,), (1, 2)))
MAX_DEPTH = 30
# Each level of tan(tan(…)) doubles the text, since a tangent holds its argument twice.
MAX_NESTED_TERMS = 20_000


def generator(x: Generator | str) -> Quotient:
    if isinstance(x, Atom) and x.depth > 1:
        if x.depth > MAX_DEPTH:
            raise LimitError(f"functions nest deeper than the limit of {MAX_DEPTH}")
        if x.written_terms > MAX_NESTED_TERMS + 8 * sum(len(p) for _, *both in x.arguments for p in both):
            raise LimitError(
                f"these nested functions expand to more than the limit of {MAX_NESTED_TERMS} terms"
            )
    ring = ring_of([x])
    return Quotient(ring, ring.generator(x), ring.one)


def as_generator(x: Quotient) -> Generator | None:
    ring, num, den = x
    return next((y for y in ring.generators if den.is_one() and num == ring.generator(y)), None)


def idle_roots(ring: Ring, elements: Sequence[Element]) -> set[Generator]:
    """Those that do not occur, and are in the ring only as conjugates of others."""
    if not ring.has_complex_roots:
        return set()
    degrees = zip(ring.generators, *map(ring.degrees, elements))
    return {x for x, *own in degrees if isinstance(x, PolynomialRoot) and max(own) <= 0}


def product(factors: Iterable[Quotient]) -> Quotient:
    return reduce(Quotient.times, factors, ONE)


def complex_number(real: Quotient, imaginary: Quotient) -> Quotient:
    return real.plus(imaginary.times(generator(IMAGINARY_UNIT))) if imaginary.num else real


def parts(z: Quotient) -> tuple[Quotient, Quotient]:
    """The real and the imaginary part, in real generators."""
    if not z.ring.is_complex:
        return z, ZERO
    split = [Part("re", (), x) for x in z.ring.symbols if x.is_complex]
    ring, num, den = z = z.into(ring_of([*z.ring.generators, *split, IMAGINARY_UNIT]))
    if ring.has_complex_roots:
        mean = z.plus(z.conjugate()).times(HALF)
        return mean.restricted(), mean.minus(z).times(generator(IMAGINARY_UNIT)).restricted()
    if (conjugate := ring.conjugate(den)) != den:
        num, den = guarded_product(ring, num, conjugate), guarded_product(ring, den, conjugate)
    imaginary, real = num // ring.generator(IMAGINARY_UNIT), num % ring.generator(IMAGINARY_UNIT)
    return Quotient.of(ring, real, den).restricted(), Quotient.of(ring, imaginary, den).restricted()


def squared_modulus(z: Quotient) -> Quotient:
    return parts(z.times(z.conjugate()))[0].restricted()


def constant_sign(x: Quotient) -> int:
    """Of a real value without symbols."""
    if (number := x.as_number()) is not None or not x.is_nonzero():
        return 0 if not number else 1 if number > 0 else -1
    return 1 if certain(lambda _: ball(x, {}).real, lambda value: not value.contains(0)) > 0 else -1


def known_sign(x: Quotient) -> int:
    """1 or −1 if a real value is proved never to have the other sign, and otherwise 0."""
    ring, num, den = x
    return definite_sign(ring, num) * definite_sign(ring, den) if ring.leaves else constant_sign(x)


def content(p: Element) -> fmpz:
    """With the sign of the leading coefficient."""
    divisor = reduce(fmpz.gcd, p.coeffs(), fmpz())
    return -divisor if p.leading_coefficient() < 0 else divisor
