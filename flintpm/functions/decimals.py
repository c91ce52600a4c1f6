"""Expressions with new coefficients over monic denominators: decimals, or simple fractions."""

import math
import re
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from flint import fmpq, fmpz

from flintpm.errors import InputError
from flintpm.functions.constants import enclosure, exact_midpoint
from flintpm.functions.primitives import ONE, ZERO, constant_sign, parts
from flintpm.functions.trees import tree_value
from flintpm.printing.expressions import (
    ROOT_FUNCTIONS,
    UNIT,
    Call,
    Power,
    Sum,
    Term,
    constant,
    divided,
    multiplied,
    single,
    walk,
)
from flintpm.printing.short_constants import identity_of
from flintpm.quotients.quotient import Quotient
from flintpm.rings.balls import doubling

_SPECIFICATION = re.compile(
    r"(?P<layout>(?:.?[<>^])?(?:[1-9][0-9]*)?)(?:\.(?P<places>[0-9]{1,6}))?(?P<kind>[efg])"
)
# A number that agrees with a tie to so many more bits is that tie, by an unknown identity.
_TIE_BITS = 2**13


class Rewriter(NamedTuple):
    """`write` takes each coefficient. With `folds`, that includes irrational factors such as √2."""

    write: Callable[[fmpq | Quotient], Sum]
    folds: bool

    def _is_number(self, power: Power) -> bool:
        base = power.base
        if isinstance(base, str) or not self.folds:
            return False
        if isinstance(base, Call) and base.name in ROOT_FUNCTIONS:
            return len(base.arguments) > 3
        if isinstance(base, Call) and base.name == "RootSum":
            return {x for x in walk([Term(fmpq(1), (power,))]) if isinstance(x, str)} == {
                *walk(base.arguments[1])
            }
        if isinstance(base, Call) and base.orders is not None:
            return False
        sums = base.arguments if isinstance(base, Call) else [base]
        return all(self._is_number(x) for terms in sums for _, top, bottom in terms for x in top + bottom)

    def _collected(self, terms: Sum) -> list[tuple[Quotient, Term]]:
        """Each coefficient, with what it multiplies."""
        found: dict[Hashable, tuple[Quotient, Term]] = {}
        for coefficient, *sides in terms:
            numbers, rest = (
                Term(c, *(tuple(x for x in side if self._is_number(x) == wanted) for side in sides))
                for c, wanted in ((coefficient, True), (fmpq(1), False))
            )
            before = found.get(key := identity_of([rest]), [ZERO])[0]
            found[key] = before.plus(tree_value([numbers])), rest
        return [pair for pair in found.values() if pair[0].num]

    def _power(self, power: Power) -> Power:
        base, exponent = power
        if isinstance(base, Call) and base.name not in ROOT_FUNCTIONS:
            # A whole number here is an order or an index.
            arguments = (
                x if not any(walk(x)) and tree_value(x).den.is_one() else self.sum(x) for x in base.arguments
            )
            return Power(replace(base, arguments=tuple(arguments)), exponent)
        return Power(self.sum(base) or [Term(fmpq())], exponent) if isinstance(base, list) else power

    def sum(self, terms: Sum, scale: Quotient = ONE) -> Sum:
        result: Sum = []
        is_plain = not any(bottom or not all(isinstance(x, str) for x, _ in top) for _, top, bottom in terms)
        if is_plain and (number := scale.as_number()) is not None:
            # A plain polynomial has nothing to collect.
            for c, powers, _ in terms:
                (own,) = constant(c * number) if powers and abs(c * number) == 1 else self.write(c * number)
                result.append(Term(own.coefficient, own.factors + powers))
            return result
        for value, (_, factors, divisors) in self._collected(terms):
            value, bottom = value.times(scale), []
            for base, k in divisors:
                if isinstance(base, list) and isinstance(k, int):
                    inverse = self._collected(base)[0][0].inverse()
                    value = value.times(inverse.power(k))
                    bottom.append(Power(self.sum(base, inverse), k))
                else:
                    bottom.append(self._power(Power(base, k)))
            if len(factors) == 1 and isinstance(base := factors[0].base, list) and factors[0].exponent == 1:
                top = self.sum(base, value)
            elif factors:
                number = value.as_number()
                weight = constant(number) if number is not None and abs(number) == 1 else self.write(value)
                top = multiplied(weight, [Term(fmpq(1), tuple(map(self._power, factors)))])
            else:
                top = self.write(value)
            result += divided(top, [Term(fmpq(1), tuple(bottom))]) if bottom else top
        return result


def nearest_integer(x: fmpq) -> int:
    return _divided(int(x.p), int(x.q))


def _divided(top: int, bottom: int, shift: int = 0) -> int:
    """The integer nearest top/bottom · 10^shift, with ties to even."""
    bottom *= 10 ** max(-shift, 0)
    whole, rest = divmod(top * 10 ** max(shift, 0), bottom)
    return int(whole + (2 * rest + whole % 2 > bottom))


def _rounded_text(x: fmpq, kind: str, places: int) -> str:
    """Of a positive number, as Python formats a float."""
    top, bottom = int(x.p), int(x.q)
    if kind == "f":
        exponent, digits = 0, _divided(top, bottom, places)
    else:
        places = max(places - (kind == "g"), 0)
        exponent = math.floor(math.log10(top) - math.log10(bottom) - 1e-6)
        while (digits := _divided(top, bottom, places - exponent)) >= 10 ** (places + 1):
            exponent += 1
    is_scientific = kind == "e" or not -4 <= exponent <= places
    places -= exponent * (not is_scientific)
    text = str(fmpz(digits)).zfill(places + 1)
    whole, fraction = text[: len(text) - places], text[len(text) - places :]
    fraction = fraction.rstrip("0") if kind == "g" else fraction
    return whole + f".{fraction}" * bool(fraction) + f"e{exponent}" * is_scientific


def _real_decimal(x: Quotient, kind: str, places: int) -> Sum:
    if not (sign := constant_sign(x)):
        return []
    size = x.scaled(sign)
    ends = {_rounded_text(number, kind, places)} if (number := size.as_number()) else set()
    for bits in () if ends else doubling(4 * places + 32):
        value = enclosure(size, bits).real
        middle, radius = exact_midpoint(value), exact_midpoint(value.rad())
        ends = {_rounded_text(middle + side * radius, kind, places) for side in (1, -1)}
        if len(ends) == 1 or bits > _TIE_BITS + 4 * places + middle.floor().bit_length():
            break
    return [Term(fmpq(sign), (Power(Call(min(ends))),))]


def in_decimals(terms: Sum, kind: str, places: int) -> Sum:
    """`kind` is e, f or g."""

    def write(value: fmpq | Quotient) -> Sum:
        if isinstance(value, fmpq):
            return [
                Term(fmpq(1 if value > 0 else -1), (Power(Call(_rounded_text(abs(value), kind, places))),))
            ]
        real, imaginary = (_real_decimal(part, kind, places) for part in parts(value.restricted()))
        return real + multiplied(imaginary, single(UNIT))

    return Rewriter(write, folds=True).sum(terms)


def formatted(
    specification: str, write: Callable[[Callable[[Sum], Sum]], str], exact: Callable[[], str]
) -> str:
    """What `format` gives. `write` makes the text from a function that it applies to each expression."""
    if match := _SPECIFICATION.fullmatch(specification):
        rewrite = partial(in_decimals, kind=match["kind"], places=int(match["places"] or 6))
        return format(write(rewrite), match["layout"])
    try:
        return format(exact(), specification)
    except ValueError as error:
        raise InputError(f"{specification!r} is no format here: use one such as .4g, .2f or .3e") from error
