"""Derivatives and substitutions, which see through atoms."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from operator import mul
from typing import TypeAlias, cast

from flint import fmpq

from flintpm.errors import PoleError
from flintpm.functions.catalogue import apply, slope, unknown
from flintpm.functions.normal_forms import ONE, ZERO, generator, power
from flintpm.printing.syntax import abridged_text
from flintpm.quotients import grids
from flintpm.quotients.quotient import Quotient, total
from flintpm.quotients.substitution import substitute
from flintpm.relations.joining import join
from flintpm.rings.atoms import Atom, Radical, Scaled, Special, Unknown
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring

Fractions: TypeAlias = tuple[Ring, list[Element], Element]


def _atom_at(atom: Atom, arguments: Sequence[Quotient]) -> Quotient:
    """The atom's function of other arguments. That of a `Radical` leaves out the radicand's denominator."""
    if isinstance(atom, Radical):
        return power(arguments[0], fmpq(1, atom.order))
    if isinstance(atom, Scaled):
        return apply(atom.function, [arguments[0].scaled(atom.scale)])
    if isinstance(atom, Unknown):
        return unknown(atom.function, arguments, atom.orders)
    return apply(atom.function, arguments)


def _generator_slope(name: str, var: str) -> Quotient:
    if not isinstance(name, Atom):
        return ONE
    arguments = [Quotient(*value) for value in name.arguments]
    inner = [derivative(x, var) for x in arguments]
    if isinstance(name, Radical):
        ring, _, den = arguments[0]
        factor = Quotient(ring, den, ring.one)
        rate = (
            inner[0].over(arguments[0]).scaled(fmpq(1, name.order)).plus(derivative(factor, var).over(factor))
        )
        return generator(name).times(rate)
    if isinstance(name, Scaled):
        partner = {"exp": "exp", "sin": "cos", "cos": "sin"}[name.function]
        sign = -1 if name.function == "cos" else 1
        return generator(Scaled(partner, arguments[0], name.scale)).times(inner[0]).scaled(sign * name.scale)

    def outer(k: int) -> Quotient:
        if isinstance(name, Unknown):
            return unknown(name.function, arguments, [n + (i == k) for i, n in enumerate(name.orders)])
        return slope(cast(Special, name), k)

    return total([ZERO, *(outer(k).times(x) for k, x in enumerate(inner) if x.num)])


def _depends_on(name: str, symbols: Collection[str]) -> bool:
    return any(x in symbols for x in getattr(name, "symbols", [name]))


def differentiate(ring: Ring, numerators: list[Element], den: Element, var: str) -> Fractions:
    """The derivatives of quotients with one denominator, not yet cancelled."""
    slopes = {name: _generator_slope(name, var) for name in ring.names if _depends_on(name, [var])}
    target = join(ring, *(x.ring for x in slopes.values()))
    (factors,), common = grids.common_denominator(target, [[x.into(target) for x in slopes.values()]])

    def with_slope(p: Element) -> tuple[Element, Element]:
        partials = (target.convert(ring.derivative(p, name), ring) for name in slopes)
        return target.convert(p, ring), sum(map(mul, partials, factors), target.zero)

    bottom, change = with_slope(den)
    return (
        target,
        [dp * bottom - p * change for p, dp in map(with_slope, numerators)],
        bottom * bottom * common,
    )


def derivative(x: Quotient, var: str) -> Quotient:
    ring, (num,), den = differentiate(x.ring, [x.num], x.den, var)
    return Quotient.of(ring, num, den).restricted()


def _generator_at(name: str, values: Mapping[str, Quotient]) -> Quotient:
    if not isinstance(name, Atom):
        return values[name]
    value = _atom_at(name, [value_at(Quotient(*x), values) for x in name.arguments])
    if isinstance(name, Radical):
        ring, _, den = name.arguments[0]
        return value.times(value_at(Quotient(ring, den, ring.one), values))
    return value


def evaluate(
    ring: Ring, numerators: list[Element], den: Element, values: Mapping[str, Quotient]
) -> Fractions:
    """Quotients with one denominator at these values of the symbols, not yet cancelled."""
    with suppress(PoleError):
        images = {name: _generator_at(name, values) for name in ring.names if _depends_on(name, values)}
        target, results = substitute(ring, [*numerators, den], images)
        if target.is_nonzero(results[-1]):
            return target, results[:-1], results[-1]
    place = ", ".join(f"{name} = {abridged_text(x)}" for name, x in values.items() if name in ring.symbols)
    raise PoleError(f"there is a pole at {place}")


def value_at(x: Quotient, values: Mapping[str, Quotient]) -> Quotient:
    ring, (num,), den = evaluate(x.ring, [x.num], x.den, values)
    return Quotient.of(ring, num, den).restricted()
