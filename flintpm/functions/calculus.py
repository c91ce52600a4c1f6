"""Derivatives, which see through atoms."""

from dataclasses import replace
from functools import partial
from operator import mul
from typing import TypeAlias, cast

from flint import fmpq

from flintpm.functions.catalogue import slope, unknown
from flintpm.functions.primitives import HALF, ONE, ZERO, complex_number, generator
from flintpm.quotients import grids
from flintpm.quotients.quotient import Quotient, total
from flintpm.relations.joining import join
from flintpm.rings.atoms import Atom, Part, Radical, Scaled, Special, Unknown
from flintpm.rings.elements import Element
from flintpm.rings.guarded import guarded_product
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import Generator, Symbol

Fractions: TypeAlias = tuple[Ring, list[Element], Element]


def _generator_slope(atom: Generator, var: Symbol | str, regular: bool) -> Quotient:
    if not isinstance(atom, Atom):
        return ONE
    if isinstance(atom, Part):
        # Wirtinger's derivative, for which a symbol and its conjugate are independent.
        return {"re": HALF, "im": complex_number(ZERO, HALF.negated()), "conjugate": ZERO}[atom.function]
    arguments = [Quotient(*value) for value in atom.arguments]
    inner = [derivative(x, var, regular) for x in arguments]
    if isinstance(atom, Radical):
        ring, _, den = arguments[0]
        factor = Quotient(ring, den, ring.one)
        rate = inner[0].over(arguments[0]).scaled(fmpq(1, atom.order))
        return generator(atom).times(rate.plus(derivative(factor, var, regular).over(factor)))
    if isinstance(atom, Scaled):
        partner = replace(atom, function={"exp": "exp", "sin": "cos", "cos": "sin"}[atom.function])
        return (
            generator(partner).times(inner[0]).scaled(-atom.scale if atom.function == "cos" else atom.scale)
        )

    def outer(k: int) -> Quotient:
        if isinstance(atom, Unknown):
            return unknown(atom.name.handle, arguments, [n + (i == k) for i, n in enumerate(atom.orders)])
        return slope(cast(Special, atom), k, regular)

    return total([ZERO, *(outer(k).times(x) for k, x in enumerate(inner) if x.num)])


def differentiate(
    ring: Ring, numerators: list[Element], den: Element, var: Symbol | str, regular: bool = False
) -> Fractions:
    """The derivatives of quotients with one denominator, not yet cancelled. `regular` is as for `slope`."""
    var = ring.own_symbol(var) or var
    slopes = {x: _generator_slope(x, var, regular) for x in ring.generators if x.depends_on(var)}
    target = join(ring, *(x.ring for x in slopes.values()))
    (factors,), common = grids.common_denominator(target, [[x.into(target) for x in slopes.values()]])
    times = partial(guarded_product, target) if target.is_extended else mul

    def with_slope(p: Element) -> tuple[Element, Element]:
        partials = (target.convert(ring.derivative(p, x), ring) for x in slopes)
        return target.convert(p, ring), sum(map(times, partials, factors), target.zero)

    bottom, change = with_slope(den)
    tops = [times(dp, bottom) - times(p, change) for p, dp in map(with_slope, numerators)]
    return target, tops, times(times(bottom, bottom), common)


def derivative(x: Quotient, var: Symbol | str, regular: bool = False) -> Quotient:
    ring, (num,), den = differentiate(x.ring, [x.num], x.den, var, regular)
    return Quotient.of(ring, num, den).restricted()
