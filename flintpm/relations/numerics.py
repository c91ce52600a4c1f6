"""Values in balls, at given values of the symbols and at the working precision."""

import math
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias

from flint import acb, arb

from flintpm.rings.atoms import Atom, IntegerRoot, Radical, Scaled, Unknown, Value
from flintpm.rings.balls import precision
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import assumed_sign

Point: TypeAlias = Mapping[str, arb]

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


def _unknown(atom: Unknown, arguments: list[acb]) -> acb:
    """One particular function for each name. What is not zero for it is not zero for every function."""
    generator, total = random.Random(atom.function), acb(0)
    for _ in range(_EXPONENTIALS):
        weight, *rates = (arb(generator.uniform(*span)) for span in [(0, 1 / 8), *[(-1, 1)] * len(arguments)])
        slope = math.prod((rate**k for rate, k in zip(rates, atom.orders)), start=weight)
        total += slope * sum((rate * x for rate, x in zip(rates, arguments)), acb(0)).exp()
    return total


def _special(name: str, arguments: list[acb]) -> acb:
    if name == "pi":
        return acb.pi()
    if name == "atan2":
        return acb(arb.atan2(arguments[0].real, arguments[1].real))
    method: Callable[..., acb] = getattr(arguments[-1], SPECIAL_FUNCTIONS[name][1])
    return method(*arguments[:-1])


def generator_ball(name: str, point: Point) -> acb:
    """On the principal branch. Outside an atom's real domain, the ball is not exactly real."""
    if not isinstance(name, Atom):
        return acb(point[name])
    if isinstance(name, IntegerRoot):
        return acb(0, 1) if name.base < 0 else acb(arb(name.base).root(name.order))
    arguments = [ball(value, point) for value in name.arguments]
    if isinstance(name, Radical):
        ring, _, den = name.arguments[0]
        return arguments[0].root(name.order) * ball((ring, den, ring.one), point)
    if isinstance(name, Scaled):
        return {"exp": acb.exp, "sin": acb.sin, "cos": acb.cos}[name.function](arguments[0] * name.scale)
    return _unknown(name, arguments) if isinstance(name, Unknown) else _special(name.function, arguments)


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
    ring, num, den = value
    generators = [generator_ball(name, point) for name in ring.names]
    return polynomial_ball(ring, num, generators) / polynomial_ball(ring, den, generators)


def is_in_domain(names: Iterable[str], point: Point) -> bool:
    """Whether every atom but √−1 is real and finite here, also inside other atoms."""
    return all(
        (value := generator_ball(atom, point)).is_finite()
        and value.imag.is_zero()
        and all(is_in_domain(ring.names, point) for ring, _, _ in atom.arguments)
        for atom in names
        if isinstance(atom, Atom) and not isinstance(atom, IntegerRoot)
    )


def sample_point(symbols: Iterable[str], attempt: int, *, assuming: bool = True) -> Point:
    """All positive, all negative, or of mixed signs, by turns. Later attempts range over more magnitudes."""
    point = {}
    for name in symbols:
        generator, facts = (
            random.Random(f"{attempt} {name}"),
            (assuming and getattr(name, "assumptions", None)) or {},
        )
        size = generator.uniform(0.3, 1) * 2.0 ** generator.randint(-(attempt // 4) // 2, attempt // 4)
        sign = (
            assumed_sign(name) * assuming or (1, -1, *(generator.choice((1, -1)) for _ in "ab"))[attempt % 4]
        )
        if facts.get("integer"):
            size = 2 * generator.randrange(1, 50) + facts.get("odd", attempt % 2)
        point[name] = arb(sign * size)
    return point


def nearest_complex(evaluate: Callable[[], acb]) -> complex:
    """Correctly rounded, unless a part is within 2⁻⁴⁰⁰⁰ of a tie. NaN if the value is not finite."""
    for bits in (128, 512, 2048, 8192):
        with precision(bits):
            z = evaluate()
            if not z.is_finite():
                continue
            if all(float(part.lower()) == float(part.upper()) for part in (z.real, z.imag)):
                break
    return complex(float(z.real) + 0.0, float(z.imag) + 0.0)


def value_hash(value: Value) -> int:
    """A hash that depends on the value and not on how it is written.

    That of a constant is its `complex`'s.
    """
    point = sample_point(value[0].symbols, 0, assuming=False)
    number = nearest_complex(lambda: ball(value, point))
    return hash(number) if number == number else 0
