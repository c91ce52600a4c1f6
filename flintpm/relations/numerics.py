"""Values in balls, at given values of the symbols and at the working precision."""

import math
import random
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cmp_to_key
from typing import TypeAlias

from flint import acb, acb_poly, arb, ctx, fmpq

from flintpm.errors import UndecidedError
from flintpm.rings.atoms import (
    Atom,
    Cosine,
    IntegerRoot,
    Part,
    PolynomialRoot,
    Radical,
    Scaled,
    Unknown,
    Value,
)
from flintpm.rings.balls import nearest_float
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import Generator, Symbol

Point: TypeAlias = Mapping[Symbol, acb]

# The functions that become `Special` atoms, with their numbers of arguments. Each is a method of its last.
SPECIAL_FUNCTIONS = {
    **{name: (1, name) for name in ("log", "asin", "acos", "atan", "asinh", "acosh", "atanh", "erf", "erfi")},
    **{name: (1, name.lower()) for name in ("gamma", "zeta", "LambertW", "Si", "Ci", "Ei")},
    **{f"bessel{kind}": (2, f"bessel_{kind}") for kind in "jyik"},
    "airyai": (1, "airy_ai"),
    "airybi": (1, "airy_bi"),
    "polygamma": (2, "polygamma"),
    "atan2": (2, "atan2"),
}
_EXPONENTIALS = 12
_HASH_BITS = 2**15


def _seed(x: Symbol, assuming: bool) -> str:
    return f"{x.sort_key}" if assuming and (x.facts or x.source) else x.name


def _unknown(atom: Unknown, arguments: list[acb], assuming: bool) -> acb:
    """One particular function for each name. What is not zero for it is not zero for every function."""
    generator, total = random.Random(_seed(atom.name, assuming)), acb(0)
    for _ in range(_EXPONENTIALS):
        weight, *rates = (arb(generator.uniform(*span)) for span in [(0, 1 / 8), *[(-1, 1)] * len(arguments)])
        slope = math.prod((rate**k for rate, k in zip(rates, atom.orders)), start=weight)
        total += slope * sum((rate * x for rate, x in zip(rates, arguments)), acb(0)).exp()
    return -total if assuming and atom.name.sign < 0 else total


def _special(name: str, arguments: list[acb]) -> acb:
    if name == "pi":
        return acb.pi()
    if name == "atan2":
        return acb(arb.atan2(arguments[0].real, arguments[1].real))
    method: Callable[..., acb] = getattr(arguments[-1], SPECIAL_FUNCTIONS[name][1])
    return method(*arguments[:-1])


def _ordered_roots(coefficients: list[acb]) -> list[acb]:
    """Real ones first, then by real and imaginary part. They are unbounded if they cannot be told apart."""

    def order(a: acb, b: acb) -> int:
        if a.imag.contains(0) != b.imag.contains(0):
            return -1 if a.imag.contains(0) else 1
        return -1 if (a.imag < b.imag if a.real.overlaps(b.real) else a.real < b.real) else 1

    try:
        found = acb_poly(coefficients).roots(tol=arb(2) ** -(ctx.prec // 2), maxprec=ctx.prec)
    except ValueError:
        return [acb("nan", "nan")] * len(coefficients)
    return sorted(found, key=cmp_to_key(order))


class _Balls(dict[Generator, acb]):
    """The generators at a point, on their principal branches. Each is computed once, on first use."""

    def __init__(self, point: Point, assuming: bool = True) -> None:
        super().__init__(point.items())
        self._assuming, self._families = assuming, dict[Hashable, list[acb]]()

    def of(self, value: Value) -> acb:
        ring, num, den = value
        generators = [self[x] for x in ring.generators]
        return polynomial_ball(ring, num, generators) / polynomial_ball(ring, den, generators)

    def __missing__(self, x: Generator) -> acb:
        assert isinstance(x, Atom)
        if isinstance(x, PolynomialRoot):
            root = self._roots(x)[x.index] * self.of(x.multiplier)
            return self.setdefault(x, root.conjugate() if x.is_mirrored else root)
        return self.setdefault(x, self._atom(x, list(map(self._real, x.arguments))))

    def _real(self, value: Value) -> acb:
        """Of a value that is real, though the roots in it need not be."""
        return acb(self.of(value).real) if value[0].has_complex_roots else self.of(value)

    def _roots(self, x: PolynomialRoot) -> list[acb]:
        if x.constants:
            return x.constants.ordered_balls(ctx.prec)
        if x.family not in self._families:
            self._families[x.family] = _ordered_roots(list(map(self.of, x.arguments)))
        return self._families[x.family]

    def _atom(self, x: Atom, arguments: list[acb]) -> acb:
        if isinstance(x, IntegerRoot):
            return acb(0, 1) if x.base < 0 else acb(arb(x.base).root(x.order))
        if isinstance(x, Cosine):
            return acb(2 * arb.cos_pi_fmpq(fmpq(2, x.turn)))
        if isinstance(x, Part):
            z = self[x.symbol]
            return {"re": acb(z.real), "im": acb(z.imag), "conjugate": z.conjugate()}[x.function]
        if isinstance(x, Radical):
            return arguments[0].root(x.order) * self.of(x.multiplier)
        if isinstance(x, Scaled):
            return {"exp": acb.exp, "sin": acb.sin, "cos": acb.cos}[x.function](arguments[0] * x.scale)
        return (
            _unknown(x, arguments, self._assuming)
            if isinstance(x, Unknown)
            else _special(x.function, arguments)
        )


def generator_ball(x: Generator, point: Point) -> acb:
    return _Balls(point)[x]


def generator_balls(generators: Iterable[Generator], point: Point) -> list[acb]:
    return list(map(_Balls(point).__getitem__, generators))


def polynomial_ball(ring: Ring, p: Element, generators: Sequence[acb]) -> acb:
    powers: dict[tuple[int, int], acb] = {}
    total = acb(0)
    for monomial, coefficient in ring.terms(p):
        term = acb(coefficient)
        for place in enumerate(monomial):
            if place[1]:
                if place not in powers:
                    powers[place] = generators[place[0]] ** place[1]
                term *= powers[place]
        total += term
    return total


def ball(value: Value, point: Point) -> acb:
    return _Balls(point).of(value)


def is_in_domain(generators: Iterable[Generator], point: Point) -> bool:
    """Whether each root and function of the symbols is real and finite here, also inside other atoms."""
    balls = _Balls(point)
    for x in generators:
        balls[x]
    return all(
        z.is_finite() and (z.imag.is_zero() or isinstance(x, PolynomialRoot))
        for x, z in balls.items()
        if isinstance(x, Atom) and x.arguments and x.symbols
    )


def sample_point(symbols: Iterable[Symbol], attempt: int, *, assuming: bool = True) -> Point:
    """All positive, all negative, or of mixed signs, by turns. Later attempts range over more magnitudes."""
    point = {}
    for x in symbols:
        generator = random.Random(f"{attempt} {_seed(x, assuming)}")
        size = generator.uniform(0.3, 1) * 2.0 ** generator.randint(-(attempt // 4) // 2, attempt // 4)
        sign = x.sign * assuming or (1, -1, *(generator.choice((1, -1)) for _ in "ab"))[attempt % 4]
        if assuming and x.assumes("integer"):
            size = 2 * generator.randrange(1, 50) + (
                x.assumes("odd") or (attempt % 2 and not x.assumes("even"))
            )
        point[x] = acb(sign * size, x.is_complex * generator.uniform(0.3, 1) * (-1) ** (attempt // 2))
    return point


def value_hash(value: Value) -> int:
    """A hash that depends on the value and not on how it is written.

    That of a constant is its `complex`'s.
    """
    point = sample_point(value[0].symbols, 0, assuming=False)

    def at(bits: int) -> acb:
        if bits > _HASH_BITS:
            raise OverflowError
        return _Balls(point, assuming=False).of(value)

    try:
        return hash(
            complex(nearest_float(lambda bits: at(bits).real), nearest_float(lambda bits: at(bits).imag))
        )
    except (OverflowError, UndecidedError):
        return 0
