"""Derivatives, which see through atoms."""

from dataclasses import replace
from functools import partial
from operator import mul
from typing import TypeAlias, cast

from flint import fmpq

from flintpm.errors import InputError
from flintpm.functions.catalogue import slope, unknown
from flintpm.functions.primitives import HALF, ONE, ZERO, complex_number, generator, idle_roots
from flintpm.printing.syntax import atom_text
from flintpm.quotients import grids
from flintpm.quotients.quotient import Quotient, total
from flintpm.relations.joining import join
from flintpm.rings.atoms import Atom, Part, PolynomialRoot, Radical, Scaled, Special, Unknown
from flintpm.rings.elements import Element
from flintpm.rings.guarded import guarded_product
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import Generator, Symbol

Fractions: TypeAlias = tuple[Ring, list[Element], Element]


def depends_on(x: Generator, var: Generator | str) -> bool:
    """The variable may be an atom, such as f(t). It is then independent of its own arguments."""
    if isinstance(var, Symbol | str):
        return x.depends_on(var)
    return x is var or (isinstance(x, Atom) and any(depends_on(y, var) for y in x.inner))


def _root_slope(atom: PolynomialRoot, coefficients: list[Quotient], slopes: list[Quotient]) -> Quotient:
    """By differentiating p(λ) = 0."""
    if atom.is_mirrored:
        if any(x.is_complex for x in atom.symbols):
            raise InputError(f"{atom_text(atom)} has no derivative here, since its symbols are complex")
        coefficients, slopes = ([c.conjugate() for c in part] for part in (coefficients, slopes))
    root = generator(atom).over(coefficients[-1])
    change = total([c.times(root.power(k)) for k, c in enumerate(slopes)])
    steepness = total([c.scaled(k).times(root.power(k - 1)) for k, c in enumerate(coefficients) if k])
    return root.times(slopes[-1]).minus(change.over(steepness).times(coefficients[-1]))


def _generator_slope(atom: Generator, var: Generator | str, regular: bool) -> Quotient:
    if atom is var or not isinstance(atom, Atom):
        return ONE
    if isinstance(atom, Part):
        # Wirtinger's derivative, for which a symbol and its conjugate are independent.
        return {"re": HALF, "im": complex_number(ZERO, HALF.negated()), "conjugate": ZERO}[atom.function]
    arguments = [Quotient(*value) for value in atom.arguments]
    inner = [derivative(x, var, regular) for x in arguments]
    if isinstance(atom, Radical):
        factor = Quotient(*atom.multiplier)
        rate = inner[0].over(arguments[0]).scaled(fmpq(1, atom.order))
        return generator(atom).times(rate.plus(derivative(factor, var, regular).over(factor)))
    if isinstance(atom, PolynomialRoot):
        return _root_slope(atom, arguments, inner)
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
    ring: Ring, numerators: list[Element], den: Element, var: Generator | str, regular: bool = False
) -> Fractions:
    """The derivatives of quotients with one denominator, not yet cancelled. `regular` is as for `slope`."""
    var = (ring.own_symbol(var) or var) if isinstance(var, Symbol | str) else var
    idle = idle_roots(ring, [*numerators, den])
    slopes = {
        x: _generator_slope(x, var, regular) for x in ring.generators if depends_on(x, var) and x not in idle
    }
    target = join(ring, *(x.ring for x in slopes.values()))
    (factors,), common = grids.common_denominator(target, [[x.into(target) for x in slopes.values()]])
    times = partial(guarded_product, target) if target.is_extended else mul

    def with_slope(p: Element) -> tuple[Element, Element]:
        partials = (target.convert(ring.derivative(p, x), ring) for x in slopes)
        return target.convert(p, ring), sum(map(times, partials, factors), target.zero)

    bottom, change = with_slope(den)
    tops = [times(dp, bottom) - times(p, change) for p, dp in map(with_slope, numerators)]
    return target, tops, times(times(bottom, bottom), common)


def derivative(x: Quotient, var: Generator | str, regular: bool = False) -> Quotient:
    ring, (num,), den = differentiate(x.ring, [x.num], x.den, var, regular)
    return Quotient.of(ring, num, den).restricted()
