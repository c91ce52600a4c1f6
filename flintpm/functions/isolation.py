"""The roots of an irreducible polynomial with constant coefficients, isolated and ordered by proof."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, cmp_to_key, lru_cache, reduce
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_poly, fmpq, fmpz, fmpz_mpoly_ctx, fmpz_poly

from flintpm.errors import UndecidedError
from flintpm.functions.constants import as_complex, enclosure
from flintpm.functions.primitives import ZERO, generator, parts
from flintpm.printing.syntax import abridged_text
from flintpm.quotients.euclidean import EuclideanRing
from flintpm.quotients.quotient import Quotient
from flintpm.relations.extension import ExtendedRing
from flintpm.relations.factoring import norm
from flintpm.relations.numerics import ball
from flintpm.rings.balls import certain, doubling, nearest_float, precision, root_balls
from flintpm.rings.elements import dense
from flintpm.rings.ring import Monomial, Ring

_BASE_BITS = 64
# Real parts that agree this far are worth an exact test of equality, which squares the degree.
_SUSPICIOUS_BITS = 512
# Where no exact test applies, this is the precision at which to give up.
_HOPELESS_BITS = 2**13


class IsolatedRoot(NamedTuple):
    """One root, as its place in the unsorted list of its polynomial's roots."""

    roots: "RootSet"
    place: int

    def ball(self, bits: int = _BASE_BITS) -> acb:
        return self.roots.balls(bits)[self.place]

    @property
    def is_real(self) -> bool:
        return bool(self.ball().imag.is_zero())

    def image(self, reflection: Callable[[acb], acb]) -> "IsolatedRoot":
        """Where a map that is known to permute the roots takes this one."""
        for bits in doubling(_BASE_BITS):
            balls = self.roots.balls(bits)
            with precision(bits):
                image = reflection(balls[self.place])
            if len(near := [k for k, z in enumerate(balls) if z.overlaps(image)]) == 1:
                break
        return IsolatedRoot(self.roots, near[0])

    def exact_real_part(self) -> Quotient | None:
        """The real part, if it lies in the field of the coefficients.

        Then the reflection in its vertical line permutes the roots, so it is the mean of their real parts.
        """
        if (centre := self.roots.centre) is None:
            return None
        return centre if self.image(lambda z: 2 * ball(centre, {}) - z.conjugate()) == self else None

    def part(self, imaginary: bool, bits: int) -> arb:
        """The real or the imaginary part to this relative accuracy. A part that is zero is exactly so."""
        if not imaginary and (exact := self.exact_real_part()) is not None:
            return enclosure(exact, bits).real
        return certain(
            lambda more: self.ball(more).imag if imaginary else self.ball(more).real,
            lambda x: x.is_zero() or x.rel_accuracy_bits() >= bits,
            bits + 10,
        )

    def __complex__(self) -> complex:
        """Correctly rounded."""
        exact = self.exact_real_part()
        real = as_complex(exact).real if exact else nearest_float(lambda bits: self.ball(bits).real)
        return complex(real, nearest_float(lambda bits: self.ball(bits).imag))


class RootSet:
    def __init__(self, polynomial: Quotient) -> None:
        """`polynomial` is monic, and in s alone."""
        self.polynomial, (ring, num, den) = polynomial, polynomial
        self._coefficients = [Quotient.of(ring, c, den).restricted() for c in ring.coefficients(num, "s")]
        self.is_real = not ring.is_complex or all(c.equals(c.conjugate()) for c in self._coefficients)
        self._isolating = self._find(_BASE_BITS)
        self._finest = _BASE_BITS, self._isolating

    def __str__(self) -> str:
        return abridged_text(self.polynomial)

    def _find(self, bits: int) -> list[acb]:
        if not self.polynomial.ring.is_extended:
            with precision(bits):
                return root_balls(dense(self.polynomial.num))
        if len(self._coefficients) == 2:
            with precision(bits + 20):
                return [acb(enclosure(self._coefficients[0].negated(), bits))]
        for more in doubling(2 * bits):
            with precision(more), suppress(ValueError):
                values = [ball(c, {}) for c in self._coefficients]
                if found := self._with_reals(
                    acb_poly(values).roots(tol=arb(2) ** -(more // 2), maxprec=more)
                ):
                    return found
            if more > max(_HOPELESS_BITS, 4 * bits):
                break
        raise UndecidedError(f"cannot separate the roots of {self}, or decide which are real")

    def _with_reals(self, found: list[acb]) -> list[acb]:
        """The balls, with real roots made exactly real. None at all if that takes more precision."""
        near_axis = [z for z in found if z.imag.contains(0)]
        if near_axis and not self.is_real:
            return []
        if any(sum(z.conjugate().overlaps(w) for w in found) > 1 for z in near_axis):
            return []
        return [acb(z.real) if z.imag.contains(0) else z for z in found]

    def balls(self, bits: int) -> list[acb]:
        """Disjoint balls of at least this accuracy, always in the same order."""
        if bits > self._finest[0]:
            for more in doubling(bits):
                found = self._find(more)
                matches = [[z for z in found if z.overlaps(ball)] for ball in self._isolating]
                if all(len(match) == 1 for match in matches):
                    self._finest = more, [z for (z,) in matches]
                    return [z for (z,) in matches]
        return self._finest[1]

    @cached_property
    def centre(self) -> Quotient | None:
        """The real part of a vertical line about which the roots are symmetric, if there is one."""
        n = len(self._coefficients) - 1
        mean = parts(self._coefficients[-2])[0].scaled(fmpq(-1, n)).restricted()
        point = mean.scaled(2).minus(generator("s"))
        mirrored = reduce(
            lambda value, c: value.times(point).plus(c.conjugate()), self._coefficients[::-1], ZERO
        )
        return None if mirrored.minus(self.polynomial.scaled((-1) ** n)).is_nonzero() else mean

    @cached_property
    def pair_sums(self) -> fmpz_poly | None:
        """A polynomial that has each sum of two roots, and so twice each real part, as a root."""
        ring, p, _ = self.polynomial
        if isinstance(ring, ExtendedRing):
            smaller, p, _ = Quotient(ring, norm(ring, p), ring.one).restricted()
            if smaller.is_extended:
                return None
        y, x = fmpz_mpoly_ctx.get(("x", 2), "lex").gens()
        first, second = (sum((z**k * c for k, c in enumerate(p.coeffs())), x * 0) for z in (y, x - y))
        terms = {int(k): c for (_, k), c in first.resultant(second, 0).terms()}
        return fmpz_poly([terms.get(k, 0) for k in range(max(terms) + 1)])

    @cached_property
    def ordered(self) -> list[IsolatedRoot]:
        return sorted(
            (IsolatedRoot(self, k) for k in range(len(self._isolating))), key=cmp_to_key(compare_roots)
        )

    def ordered_balls(self, bits: int) -> list[acb]:
        balls = self.balls(bits)
        return [balls[root.place] for root in self.ordered]

    @cached_property
    def conjugates(self) -> list[int] | None:
        if not self.is_real:
            return None
        return [self.ordered.index(root.image(acb.conjugate)) for root in self.ordered]


@lru_cache(maxsize=256)
def _root_set(ring: Ring, *terms: tuple[tuple[Monomial, fmpz], ...]) -> RootSet:
    """Cached by the terms as they are written, since comparing values could be undecided."""
    return RootSet(Quotient(ring, *(ring.from_terms(dict(p)) for p in terms)))


def isolated_roots(polynomial: Quotient) -> RootSet:
    """For a monic, irreducible polynomial in s alone."""
    ring, *both = polynomial.restricted()
    return _root_set(ring, *(tuple(ring.terms(p)) for p in both))


def _have_one_real_part(a: IsolatedRoot, b: IsolatedRoot, bits: int) -> bool:
    """True is a proof, and False asks for more bits.

    Twice each real part is a root of `pair_sums`. If that is monotonic on a ball around both, they are equal.
    """
    if a.roots is b.roots and a.roots.is_real and a.image(acb.conjugate) == b:
        return True
    if (exact := a.exact_real_part()) and (other := b.exact_real_part()):
        return exact.equals(other)
    if bits < _SUSPICIOUS_BITS:
        return False
    if a.roots.pair_sums is None or b.roots.pair_sums is None:
        if bits < _HOPELESS_BITS:
            return False
        raise UndecidedError(f"cannot decide whether roots of {a.roots} and {b.roots} have one real part")
    sums = a.roots.pair_sums * b.roots.pair_sums
    slope, x, y = (sums / sums.gcd(sums.derivative())).derivative(), a.ball(bits).real, b.ball(bits).real
    with precision(bits):
        return not arb_poly(slope)(2 * x.union(y)).contains(0)


def compare_roots(a: IsolatedRoot, b: IsolatedRoot) -> int:
    """For different roots: real ones first, and then by real part and by imaginary part."""
    if a.is_real != b.is_real:
        return -1 if a.is_real else 1
    is_level = False
    for bits in doubling(_BASE_BITS):
        x, y = a.ball(bits), b.ball(bits)
        if not x.real.overlaps(y.real):
            return -1 if x.real < y.real else 1
        is_level = is_level or (not a.is_real and _have_one_real_part(a, b, bits))
        if is_level and not x.imag.overlaps(y.imag):
            break
    return -1 if x.imag < y.imag else 1


def are_one_root(a: IsolatedRoot, b: IsolatedRoot) -> bool:
    """They are if the least common multiple of their polynomials is one-to-one on a ball around both."""
    if a.roots is b.roots or not a.ball().overlaps(b.ball()):
        return a == b
    domain = EuclideanRing("s", a.roots.polynomial.ring, b.roots.polynomial.ring)
    p, q = (domain.element(*x.roots.polynomial.into(domain.ring)[1:]) for x in (a, b))
    slope = (p * q / p.gcd(q)).derivative()
    for bits in doubling(_BASE_BITS):
        x, y = a.ball(bits), b.ball(bits)
        with precision(bits):
            if not x.overlaps(y) or not domain.ball_polynomial(slope)(x.union(y)).contains(0):
                break
    return bool(x.overlaps(y))
