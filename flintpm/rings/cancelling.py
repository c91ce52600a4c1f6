"""Cancelling with each generator taken as an independent variable.

That is sound for a fraction whose denominator is known to be nonzero, since its factors then are too.
"""

from collections.abc import Sequence

from flint.utils.flint_exceptions import DomainError

from flintpm.rings.elements import Element


def formal_gcd(a: Element, b: Element) -> Element:
    return a.gcd(b)  # type: ignore[attr-defined, no-any-return]


def formal_cancel(numerators: list[Element], den: Element) -> tuple[list[Element], Element]:
    """Lowest terms over the integers, with a positive leading coefficient in the denominator."""
    if den.is_one():
        return numerators, den
    divisor = formal_gcd(den, next(filter(None, numerators), den))
    if not divisor.is_constant() and len(numerators) > 1:
        # A combination of the entries nearly always has their gcd, and the divisions below prove it.
        divisor = formal_gcd(divisor, combination(numerators))
    quotients: list[Element] = []
    while True:
        signed = -divisor if den.leading_coefficient() < 0 else divisor
        if signed.is_one():
            return numerators, den
        # FLINT divides by an integer much faster than by a constant polynomial.
        by = signed.leading_coefficient() if signed.is_constant() else signed
        try:
            quotients.extend(p / by if p else p for p in numerators)
        except DomainError:
            for p in numerators[len(quotients) : len(quotients) + 16]:
                divisor = formal_gcd(divisor, p)
            quotients.clear()
        else:
            return quotients, den / by


def combination(elements: Sequence[Element]) -> Element:
    """A sum with varied small weights, which nearly always shares only what all the elements share."""
    return sum((p * (k * k % 251 + 1) for k, p in enumerate(elements) if k and p), elements[0])
