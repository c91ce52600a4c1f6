"""From a value's normal form to the expression that a person would write.

Exponentials and roots of integers are merged, exponentials leave the denominator, and sines and cosines
are written in powers or in sums of angles, whichever is shorter.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import product
from typing import TypeAlias

from flint import fmpq, fmpz

from flintpm.printing.expressions import UNIT, Call, Power, Sum, Term, constant, divided
from flintpm.rings.atoms import IMAGINARY_UNIT, Atom, IntegerRoot, Radical, Scaled, Special, Unknown, Value
from flintpm.rings.cancelling import formal_cancel
from flintpm.rings.elements import Element
from flintpm.rings.ring import Monomial, Ring

# Rewriting in sums of angles takes work that doubles with each factor.
_MOST_WORK = 2**15

Fourier: TypeAlias = dict[Monomial, tuple[fmpq, fmpq]]


def expression_of(value: Value) -> Sum:
    ring, num, den = value
    if ring.is_extended:
        return _Presenter(ring).quotient(num, den) if num else []
    # The main variable s leads the order of the terms, but is written after its coefficient.
    order = sorted(enumerate(ring.names), key=lambda item: item[1] == "s")

    def terms(p: Element, divisor: fmpz | int = 1) -> Sum:
        return [
            Term(fmpq(c, divisor), tuple(Power(x, m[k]) for k, x in order if m[k])) for m, c in ring.terms(p)
        ]

    return terms(num, den.leading_coefficient()) if den.is_constant() else divided(terms(num), terms(den))


def with_bare_radicals(ring: Ring, p: Element) -> Element:
    """`p` in a ring whose radicals stand for the roots alone, without their radicands' denominators."""
    for place, atom in enumerate(ring.names):
        if isinstance(atom, Radical) and not (radicand := atom.arguments[0])[2].is_one():
            factor = ring.convert(radicand[2], radicand[0]) * ring.generator(atom)
            p = sum((part * factor**k for (k,), part in ring.grouped(p, [place]).items()), ring.zero)
    return p


def _linear(multiples: Iterable[tuple[Scaled, int]]) -> Sum:
    terms = (
        term._replace(coefficient=term.coefficient * atom.scale * k)
        for atom, k in multiples
        if k
        for term in expression_of(atom.arguments[0])
    )
    return sorted(terms, key=lambda term: not (term.factors or term.divisors))


def atom_power(atom: Atom, exponent: int = 1) -> Power:
    arguments = tuple(map(expression_of, atom.arguments))
    if isinstance(atom, IntegerRoot):
        return Power(UNIT) if atom.base < 0 else Power(constant(atom.base), fmpq(exponent, atom.order))
    if isinstance(atom, Radical):
        return Power(arguments[0], fmpq(exponent, atom.order))
    if isinstance(atom, Scaled):
        return Power(Call(atom.function, (_linear([(atom, 1)]),)), exponent)
    return Power(Call(atom.function, arguments, atom.orders if isinstance(atom, Unknown) else None), exponent)


def _fourier(terms: Mapping[Monomial, fmpq]) -> Fourier:
    """Monomials in (sin, cos) of each angle, as weights of the cosine and sine of each combination."""
    spectrum: Fourier = {}
    for monomial, coefficient in terms.items():
        waves = {(0,) * (len(monomial) // 2): (coefficient, fmpq())}
        for place in (k for k, exponent in enumerate(monomial) for _ in range(exponent)):
            angle, before, waves = place // 2, waves, {}
            for (key, (a, b)), step in product(before.items(), (1, -1)):
                shifted = (*key[:angle], key[angle] + step, *key[angle + 1 :])
                x, y = waves.get(shifted, (fmpq(), fmpq()))
                waves[shifted] = (x + a / 2, y + b / 2) if place % 2 else (x - step * b / 2, y + step * a / 2)
        for key, (a, b) in waves.items():
            sign = -1 if key < (0,) * len(key) else 1
            key = tuple(sign * k for k in key)
            x, y = spectrum.get(key, (fmpq(), fmpq()))
            spectrum[key] = x + a, y + sign * b * any(key)
    return spectrum


def _in_squared_sines(terms: Mapping[Monomial, fmpq], place: int) -> dict[Monomial, fmpq]:
    rewritten: dict[Monomial, fmpq] = defaultdict(fmpq)
    for m, c in terms.items():
        half, odd = divmod(m[place + 1], 2)
        for k in range(half + 1):
            rewritten[*m[:place], m[place] + 2 * k, odd, *m[place + 2 :]] += (
                c * math.comb(half, k) * (-1) ** k
            )
    return {m: c for m, c in rewritten.items() if c}


class _Presenter:
    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        scaled = [(k, x) for k, x in enumerate(ring.names) if isinstance(x, Scaled)]
        self._exponentials = [(k, x) for k, x in scaled if x.function == "exp"]
        self._angles = [(k, x) for k, x in scaled if x.function != "exp"]
        # Atoms of one family that stayed apart would not read back as themselves from a merged argument.
        self._may_merge = len({(x.function, x.family) for _, x in scaled}) == len(scaled)
        self._symbols = [(k, x) for k, x in enumerate(ring.names) if not isinstance(x, Atom)]
        self._roots = [(k, x) for k, x in enumerate(ring.names) if isinstance(x, IntegerRoot)]
        self._others = [
            (k, x) for k, x in enumerate(ring.names) if isinstance(x, Radical | Special | Unknown)
        ]

    def quotient(self, num: Element, den: Element) -> Sum:
        ring = self._ring
        if any(isinstance(x, Radical) for x in ring.names):
            (num,), den = formal_cancel([with_bare_radicals(ring, num)], with_bare_radicals(ring, den))
        # A polynomial in the delay exp(−s) has only negative powers, and any other only positive ones.
        shift = {
            k: (max if atom.symbols == ("s",) else min)(m[k] for m, _ in ring.terms(den))
            for k, atom in self._exponentials
        }
        if ring.is_complex and len(den) > 1:
            unit = ring.generator(IMAGINARY_UNIT)
            # An impedance reads best with a real constant term: R/(1 + i w R C), not −i R/(w R C − i).
            if 2 * (len(num // unit) + len(den // unit)) > len(num) + len(den) and len(num % unit) < len(num):
                num, den = ring.reduce(num * unit), ring.reduce(den * unit)
        top, bottom = self._sum(num, shift), self._sum(den, shift)
        if len(bottom) == 1 and not bottom[0].factors:
            return [term._replace(coefficient=term.coefficient / bottom[0].coefficient) for term in top]
        return divided(top, bottom)

    def _sum(self, p: Element, shift: Mapping[int, int]) -> Sum:
        groups: dict[Monomial, dict[Monomial, fmpq]] = {}
        for monomial, c in self._ring.terms(p):
            rest = [e - shift.get(k, 0) for k, e in enumerate(monomial)]
            for k, _ in self._angles:
                rest[k] = 0
            groups.setdefault(tuple(rest), {})[tuple(monomial[k] for k, _ in self._angles)] = fmpq(c)
        ordered = sorted(
            groups, key=lambda m: ([-m[k] for k, _ in self._symbols], [m[k] for k, _ in self._roots[::-1]])
        )
        return [
            Term(c, (*before, *after, *waves))
            for m in ordered
            for before, after in [self._factors(m)]
            for c, waves, _ in self._trigonometric(groups[m])
        ]

    def _factors(self, m: Monomial) -> tuple[list[Power], list[Power]]:
        """Those before the symbols with these, and those after them."""
        bases: dict[fmpq, int] = {}
        for k, root in self._roots:
            if m[k] and root.base > 0:
                bases[fmpq(m[k], root.order)] = bases.get(fmpq(m[k], root.order), 1) * root.base
        before = [Power(UNIT) for k, root in self._roots if m[k] and root.base < 0]
        before += [Power(constant(base), exponent) for exponent, base in bases.items()]
        before += [atom_power(x, m[k]) for k, x in self._others if m[k] and not x.symbols]
        before += [Power(x, m[k]) for k, x in sorted(self._symbols, key=lambda item: item[1] == "s") if m[k]]
        after = [atom_power(x, m[k]) for k, x in self._others if m[k] and x.symbols]
        multiples = [(x, m[k]) for k, x in self._exponentials if m[k]]
        for group in ([multiples] if self._may_merge else [[x] for x in multiples]) if multiples else ():
            after.append(Power(Call("exp", (_linear(group),))))
        return before, after

    def _trigonometric(self, terms: Mapping[Monomial, fmpq]) -> Sum:
        if len(terms) > 1 and sum(2 ** min(sum(m), 20) for m in terms) > _MOST_WORK and len(self._angles) > 2:
            return self._powers(terms)
        waves = self._waves(terms) if len(terms) > 1 and self._may_merge else None
        for place in range(0, len(self._angles), 2):
            terms = min(terms, _in_squared_sines(terms, place), key=len)
        # Nobody turns a product into a sum of halves.
        if waves is None or (len(waves) > 1 and any(wave.coefficient.q > 1 for wave in waves)):
            return self._powers(terms)
        return waves if (len(waves), 2) < (len(terms), max(map(sum, terms))) else self._powers(terms)

    def _powers(self, terms: Mapping[Monomial, fmpq]) -> Sum:
        return [
            Term(c, tuple(atom_power(x, e) for (_, x), e in zip(self._angles, m) if e))
            for m, c in terms.items()
        ]

    def _waves(self, terms: Mapping[Monomial, fmpq]) -> Sum:
        angles = [atom for _, atom in self._angles[::2]]
        return [
            Term(weight, (Power(Call(name, (_linear(zip(angles, key)),))),) * any(key))
            for key, weights in sorted(_fourier(terms).items(), reverse=True)
            for name, weight in zip(("cos", "sin"), weights)
            if weight
        ]
