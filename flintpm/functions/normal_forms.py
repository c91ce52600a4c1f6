"""Roots and functions of quotients, in normal form."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import cast

from flint import arb, fmpq, fmpz

from flintpm.errors import InputError, LimitError, PoleError
from flintpm.printing.syntax import abridged_text, atom_text
from flintpm.quotients.quotient import Quotient, total
from flintpm.relations.joining import ring_of
from flintpm.relations.numerics import ball, generator_ball, is_in_domain
from flintpm.relations.refinement import coprime_basis, multiplicity
from flintpm.relations.signs import definite_sign
from flintpm.rings.atoms import IMAGINARY_UNIT, PI, IntegerRoot, Radical, Scaled, Special
from flintpm.rings.balls import doubling, precision
from flintpm.rings.elements import Element
from flintpm.rings.guarded import guarded_product
from flintpm.rings.sizes import WORKSPACE
from flintpm.settings import require_memory

ZERO, ONE, HALF = (Quotient.number(fmpq(*x)) for x in ((0,), (1,), (1, 2)))
MAX_ROOT_ORDER = 10**4
MAX_DEPTH = 30


def generator(name: str) -> Quotient:
    if getattr(name, "depth", 0) > MAX_DEPTH:
        raise LimitError(f"functions nest deeper than the limit of {MAX_DEPTH}")
    ring = ring_of([name])
    return Quotient(ring, ring.generator(name), ring.one)


def product(factors: Iterable[Quotient]) -> Quotient:
    return reduce(Quotient.times, factors, ONE)


def complex_number(real: Quotient, imaginary: Quotient) -> Quotient:
    return real.plus(imaginary.times(generator(IMAGINARY_UNIT))) if imaginary.num else real


def parts(z: Quotient) -> tuple[Quotient, Quotient]:
    """The real and the imaginary part."""
    ring, num, den = z
    if not ring.is_complex:
        return z, ZERO
    if (conjugate := ring.conjugate(den)) != den:
        num, den = guarded_product(ring, num, conjugate), guarded_product(ring, den, conjugate)
    imaginary, real = num // ring.generator(IMAGINARY_UNIT), num % ring.generator(IMAGINARY_UNIT)
    return Quotient.of(ring, real, den).restricted(), Quotient.of(ring, imaginary, den).restricted()


def constant_sign(x: Quotient) -> int:
    """Of a real value without symbols."""
    if (number := x.as_number()) is not None or not x.is_nonzero():
        return 0 if not number else 1 if number > 0 else -1
    for bits in doubling(128):
        with precision(bits):
            if not (value := ball(x, {}).real).contains(0):
                break
    return 1 if value > 0 else -1


def _multiples(x: Quotient) -> list[tuple[fmpq, Quotient]]:
    """A real x as a sum of rational multiples of units: its terms, if the denominator is one term."""
    ring, num, den = x
    if len(ring.terms(den)) == 1:
        pieces = [Quotient.of(ring, ring.from_terms({monomial: c}), den) for monomial, c in ring.terms(num)]
    else:
        pieces = [x] if num else []
    scales = (fmpq(content(top), content(bottom)) for _, top, bottom in pieces)
    return [(scale, piece.scaled(1 / scale).restricted()) for scale, piece in zip(scales, pieces)]


def content(p: Element) -> fmpz:
    """With the sign of the leading coefficient."""
    divisor = reduce(fmpz.gcd, p.coeffs(), fmpz())
    return -divisor if p.leading_coefficient() < 0 else divisor


def _as_atom(x: Quotient) -> str | None:
    ring, num, den = x
    return next((name for name in ring.names if den.is_one() and num == ring.generator(name)), None)


def _real_exponential(x: Quotient) -> Quotient:
    factors = []
    for scale, unit in _multiples(x):
        if (
            isinstance(atom := _as_atom(unit), Special)
            and atom.function == "log"
            and scale.q <= MAX_ROOT_ORDER
        ):
            factors.append(power(Quotient(*atom.arguments[0]), scale))
        else:
            factors.append(generator(Scaled("exp", unit, abs(scale))).power(1 if scale > 0 else -1))
    return product(factors)


def _twelfth_turns(k: int) -> Quotient:
    """exp(iπk/12), since 1/12 = 1/3 − 1/4."""
    sixth = complex_number(HALF, power(Quotient.number(fmpq(3, 4)), fmpq(1, 2)))
    eighth = complex_number(ONE, ONE).times(power(HALF, fmpq(1, 2)))
    return sixth.power(k % 6).times(eighth.power(-k % 8)).restricted()


def _rotation(x: Quotient) -> Quotient:
    """exp(ix) for a real x."""
    multiples, factors = _multiples(x), []
    require_memory(
        WORKSPACE * 2.0 ** min(len(multiples), 100) * (16 + 2 * len(multiples)), "the sine of this sum"
    )
    for scale, unit in multiples:
        if _as_atom(unit) == PI:
            whole = (12 * scale).p if (12 * scale).q == 1 else 6 * (2 * scale).floor()
            factors.append(_twelfth_turns(int(whole % 24)))
            scale -= fmpq(whole, 12)
        if scale:
            cosine, sine = (generator(Scaled(name, unit, abs(scale))) for name in ("cos", "sin"))
            factors.append(complex_number(cosine, sine if scale > 0 else sine.negated()))
    return product(factors)


def exp(z: Quotient) -> Quotient:
    real, imaginary = parts(z)
    return _real_exponential(real).times(_rotation(imaginary)).restricted()


def cos_sin(z: Quotient) -> tuple[Quotient, Quotient]:
    if not z.restricted().ring.is_complex:
        return parts(_rotation(z))
    forward, backward = (exp(complex_number(ZERO, w)) for w in (z, z.negated()))
    return forward.plus(backward).times(HALF), complex_number(ZERO, backward.minus(forward).times(HALF))


def _rational_power(x: fmpq, exponent: fmpq) -> Quotient:
    factors = []
    for n, sign in ((int(x.p), 1), (int(x.q), -1)):
        for base in coprime_basis([n]):
            share = exponent * sign * multiplicity(base, n)
            factors.append(Quotient.number(fmpq(base)).power(int(share.floor())))
            if share.q > 1:
                factors.append(generator(IntegerRoot(base, int(share.q))).power(int(share.p % share.q)))
    return product(factors)


def is_negative(x: Quotient) -> bool:
    """Whether a real value is so for all values of its symbols."""
    ring, num, den = x
    return (definite_sign(ring, num) * definite_sign(ring, den) if ring.symbols else constant_sign(x)) < 0


def _split_root(x: Quotient, p: Element, order: int) -> tuple[Element, Element]:
    """f and r with p = f^order · r, where f is known not to be negative."""
    ring, outside = x.ring, x.ring.one
    for factor, repeats in p.factor_squarefree()[1]:
        if repeats >= order:
            whole = factor ** (repeats // order)
            sign = definite_sign(ring, ring.reduce(whole))
            if not sign and order == 2 and ring.symbols:
                raise InputError(
                    f"the square root of {abridged_text(x)} is piecewise, since it holds "
                    f"abs({abridged_text((ring, whole, ring.one))})"
                )
            outside *= whole * sign if sign else 1
    return outside, p / outside**order


def _real_root(x: Quotient, order: int) -> Quotient:
    """Of a value that is taken as positive."""
    ring, num, den = x
    (top, num), (bottom, den) = (_split_root(x, p, order) for p in (num, den))
    scale = abs(fmpq(content(num), content(den)))
    rest = Quotient.of(ring, num, den).scaled(1 / scale).restricted()
    outside = Quotient.of(ring, top, bottom).times(_rational_power(scale, fmpq(1, order)))
    if rest.as_number() == 1:
        return outside
    if len(rest.num) == len(rest.den) == 1 and all(_has_plain_root(name) for name in rest.ring.names):
        powers = zip(rest.ring.names, rest.ring.degrees(rest.num), rest.ring.degrees(rest.den))
        return product([outside, *(_atom_power(name, fmpq(a - b, order)) for name, a, b in powers)])
    return outside.times(generator(Radical(rest, order))).times(
        Quotient.of(rest.ring, rest.ring.one, rest.den)
    )


def _has_plain_root(name: str) -> bool:
    return isinstance(name, IntegerRoot) or (isinstance(name, Scaled) and name.function == "exp")


def _atom_power(atom: str, exponent: fmpq) -> Quotient:
    if isinstance(atom, IntegerRoot):
        return _rational_power(fmpq(atom.base), exponent / atom.order)
    assert isinstance(atom, Scaled)
    return exp(Quotient(*atom.arguments[0]).scaled(atom.scale * exponent))


def squared_modulus(z: Quotient) -> Quotient:
    return z.times(z.conjugate()).restricted()


def power(z: Quotient, exponent: fmpq) -> Quotient:
    """The principal value. A real radicand is taken as positive, unless it is negative throughout."""
    if exponent.q == 1 or not z.is_nonzero():
        return z.power(int(exponent.p))
    if exponent.q > MAX_ROOT_ORDER:
        raise LimitError(f"the order of a root is past the limit of {MAX_ROOT_ORDER}")
    real, imaginary = parts(z.restricted())
    if imaginary.num and exponent.q == 2:
        x = sqrt(sqrt(squared_modulus(z)).plus(real).times(HALF))
        return complex_number(x, imaginary.over(x).times(HALF)).power(int(exponent.p))
    if imaginary.num:
        return power(squared_modulus(z), exponent / 2).times(
            _rotation(atan2(imaginary, real).scaled(exponent))
        )
    if is_negative(real):
        return power(real.negated(), exponent).times(_rotation(generator(PI).scaled(exponent)))
    if (number := real.as_number()) is not None:
        return _rational_power(number, exponent)
    return _real_root(real, int(exponent.q)).power(int(exponent.p))


def sqrt(z: Quotient) -> Quotient:
    return power(z, fmpq(1, 2))


def log(z: Quotient) -> Quotient:
    if not z.is_nonzero():
        raise PoleError("the logarithm of zero is not finite")
    real, imaginary = parts(z.restricted())
    if imaginary.num:
        return complex_number(log(squared_modulus(z)).times(HALF), atan2(imaginary, real))
    if is_negative(real):
        return complex_number(log(real.negated()), generator(PI))
    ring, num, den = real
    if all(isinstance(x, Scaled) and x.function == "exp" for x in ring.names) and all(
        p.coeffs() == [1] for p in (num, den)
    ):
        powers = zip(cast(tuple[Scaled, ...], ring.names), ring.degrees(num), ring.degrees(den))
        return total([ZERO, *(Quotient(*x.arguments[0]).scaled(x.scale * (a - b)) for x, a, b in powers)])
    return special("log", real)


def special(name: str, *arguments: Quotient) -> Quotient:
    """The atom itself, for real arguments."""
    atom = Special(name, real_arguments(name, arguments))
    with precision(4096):
        if not atom.symbols and not is_in_domain([atom], {}):
            raise InputError(f"{atom_text(atom)} is not a finite real number, or cannot be proved to be one")
    return generator(atom)


def real_arguments(name: str, arguments: Sequence[Quotient]) -> tuple[Quotient, ...]:
    for x in arguments:
        if parts(x)[1].num:
            raise InputError(f"{name} takes real arguments here, and {abridged_text(x)} is not real")
    return tuple(parts(x)[0].restricted() for x in arguments)


def atan2(y: Quotient, x: Quotient) -> Quotient:
    y, x = real_arguments("atan2", (y, x))
    if not (x.ring.symbols or y.ring.symbols):
        if not (x.is_nonzero() or y.is_nonzero()):
            raise InputError("atan2(0, 0) has no value")
        if (angle := exact_angle("atan2", (y, x), lambda c, s: x.times(s).minus(y.times(c)))) is not None:
            return angle
    return special("atan2", y, x)


def exact_angle(
    name: str, arguments: Sequence[Quotient], residual: Callable[[Quotient, Quotient], Quotient]
) -> Quotient | None:
    """An inverse function's value, if it is a multiple of π/12 whose cosine and sine leave no residual."""
    atom = Special(name, real_arguments(name, arguments))
    if atom.symbols:
        return None
    with precision(128):
        k = (generator_ball(atom, {}).real * 12 / arb.pi()).unique_fmpz()
    if k is None or residual(*parts(_twelfth_turns(int(k) % 24))).num:
        return None
    return generator(PI).scaled(fmpq(k, 12))
