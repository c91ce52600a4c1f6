"""From a value's normal form to the expression that a person would write.

Exponentials and roots of integers are merged, exponentials leave the denominator, and sines and cosines
are written in powers or in sums of angles, whichever is shorter.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import lru_cache
from itertools import count, product
from typing import TypeAlias, cast

from flint import arb, fmpq, fmpq_poly, fmpz

from flintpm.errors import LimitError
from flintpm.printing.expressions import (
    UNIT,
    Call,
    Power,
    Sum,
    Term,
    constant,
    decimal,
    divided,
    multiplied,
    negated,
    single,
)
from flintpm.printing.short_constants import cosine_factor, identity_of, short_form, with_merged_logarithms
from flintpm.rings.atoms import (
    IMAGINARY_UNIT,
    Atom,
    Cosine,
    IntegerRoot,
    Part,
    PolynomialRoot,
    Radical,
    Scaled,
    Special,
    Unknown,
    Value,
    logarithm_base,
    value_key,
    written_terms,
)
from flintpm.rings.balls import doubling, precision
from flintpm.rings.cancelling import formal_cancel
from flintpm.rings.elements import Element
from flintpm.rings.ring import Monomial, Ring
from flintpm.rings.symbols import Symbol

# Rewriting in sums of angles takes work that doubles with each factor.
_MOST_WORK = 2**15
# An atom's argument is written again wherever the atom occurs.
_MOST_NESTED_TERMS = 100_000
# Higher powers of a cosine are not tried in powers of the sine.
_HIGHEST_REWRITTEN_POWER = 64

Fourier: TypeAlias = dict[Monomial, tuple[fmpq, fmpq]]


def symbols_in_writing_order(ring: Ring) -> list[tuple[int, str]]:
    """The main variable s leads the order of the terms, but is written after its coefficient."""
    symbols = [(k, x.handle) for k, x in enumerate(ring.generators) if isinstance(x, Symbol)]
    return sorted(symbols, key=lambda item: item[1] == "s")


def expression_of(value: Value) -> Sum:
    ring, num, den = value
    if ring.is_extended:
        if written_terms(ring, num) + written_terms(ring, den) > _MOST_NESTED_TERMS + 50 * (
            len(num) + len(den)
        ):
            raise LimitError(
                f"written out, this is past the limit of {_MOST_NESTED_TERMS} terms: save it as JSON"
            )
        return _Presenter(ring).quotient(num, den) if num else []
    order = symbols_in_writing_order(ring)

    def terms(p: Element, divisor: fmpz | int = 1) -> Sum:
        return [
            Term(fmpq(c, divisor), tuple(Power(x, m[k]) for k, x in order if m[k])) for m, c in ring.terms(p)
        ]

    return terms(num, den.leading_coefficient()) if den.is_constant() else divided(terms(num), terms(den))


def with_bare_radicals(ring: Ring, p: Element) -> Element:
    """`p` in a ring whose generators stand for the roots alone, without their multipliers."""
    for place, atom in enumerate(ring.generators):
        if isinstance(atom, Atom) and (multiplier := atom.multiplier) and not multiplier[1].is_one():
            factor = ring.convert(multiplier[1], multiplier[0]) * ring.generator(atom)
            p = sum((part * factor**k for (k,), part in ring.grouped(p, [place]).items()), ring.zero)
    return p


def _linear(multiples: Iterable[tuple[Scaled, int]]) -> Sum:
    terms = (
        term._replace(coefficient=term.coefficient * atom.scale * k)
        for atom, k in multiples
        if k
        for term in expression_of(atom.arguments[0])
    )
    merged: dict[Hashable, Term] = {}
    for term in terms:
        known = merged.get(key := identity_of([term._replace(coefficient=fmpq(1))]))
        merged[key] = term._replace(coefficient=term.coefficient + known.coefficient) if known else term
    return _constant_last([term for term in merged.values() if term.coefficient])


def _constant_last(terms: Sum) -> Sum:
    return sorted(terms, key=lambda term: not (term.factors or term.divisors))


def _polynomial_of(root: PolynomialRoot) -> tuple[Sum, Sum]:
    """With its variable."""
    name = next(x for k in count() if (x := "z" + "_" * k) not in {leaf.name for leaf in root.leaves})
    terms = (
        multiplied(expression_of(c), single(name, k)) if k else expression_of(c)
        for k, c in enumerate(root.arguments)
    )
    return [term for part in reversed(list(terms)) for term in part], single(name)


def _decimal_of(root: PolynomialRoot) -> list[Sum]:
    """Six digits of a constant root, or more if it takes more to tell it from the others."""
    if root.constants is None:
        return []
    for bits in doubling(64):
        balls, digits = root.constants.ordered_balls(bits), bits // 10
        with precision(bits):
            z, size = balls[root.index], abs(balls[root.index]) * arb(10) ** -digits
            if sum(not abs(z - w) > 100 * size for w in balls) == 1:
                break
    real, imaginary = ([] if abs(x) < size else decimal(x, digits) for x in (z.real, z.imag))
    value = real + multiplied(negated(imaginary) if root.is_mirrored else imaginary, single(UNIT))
    return [value]


@lru_cache(maxsize=4096)
def atom_power(atom: Atom, exponent: int = 1) -> Power:
    arguments = tuple(map(expression_of, atom.arguments))
    if isinstance(atom, IntegerRoot):
        return Power(UNIT) if atom.base < 0 else Power(constant(atom.base), fmpq(exponent, atom.order))
    if isinstance(atom, Radical):
        return Power(arguments[0], fmpq(exponent, atom.order))
    if isinstance(atom, PolynomialRoot):
        return Power(
            Call(atom.function, (*_polynomial_of(atom), constant(atom.index), *_decimal_of(atom))), exponent
        )
    if isinstance(atom, Scaled):
        return Power(
            Call(
                atom.function,
                ([x._replace(coefficient=x.coefficient * atom.scale) for x in _constant_last(arguments[0])],),
            ),
            exponent,
        )
    if isinstance(atom, Cosine):
        return Power([Term(fmpq(2), (cosine_factor(1, atom.turn),))], exponent)
    if isinstance(atom, Unknown):
        return Power(Call(atom.name.handle, arguments, atom.orders), exponent)
    return Power(
        Call(atom.function, (single(atom.symbol.handle),) if isinstance(atom, Part) else arguments), exponent
    )


def _as_power(atom: Scaled, multiple: int) -> tuple[Value, Sum] | None:
    """The base and the exponent, if this exponential is exp(n·log x)."""
    ring, num, den = atom.arguments[0]
    logarithms = [x for x in ring.generators if isinstance(x, Special) and x.function == "log"]
    if len(logarithms) != 1 or len(num) > 1 or ring.degrees(num)[ring.index(logarithms[0])] != 1:
        return None
    # A symbol e in a base would read back as Euler's number.
    if ring.degrees(den)[ring.index(logarithms[0])] or {"e", "E"} & {x.name for x in logarithms[0].symbols}:
        return None
    exponent = expression_of((ring, num / ring.generator(logarithms[0]), den))
    return logarithms[0].arguments[0], [
        x._replace(coefficient=x.coefficient * atom.scale * multiple) for x in exponent
    ]


def _merged_powers(powers: list[tuple[Value, Sum]]) -> list[Power]:
    """xᵃ·xᵇ as xᵃ⁺ᵇ, and 2ⁿ·5ⁿ as 10ⁿ."""
    by_base: dict[Hashable, tuple[Value, Sum]] = {}
    for base, exponent in powers:
        by_base.setdefault(value_key(base), (base, []))[1].extend(exponent)
    integers: list[tuple[fmpz, Sum]] = []
    others = []
    for base, exponent in by_base.values():
        if base[0].generators:
            others.append((expression_of(base), exponent))
        else:
            same = next((n for n, known in integers if known == exponent), fmpz(1))
            integers = [pair for pair in integers if pair[1] != exponent] + [
                (same * base[1].leading_coefficient(), exponent)
            ]
    return [
        Power(Call("Pow", pair)) for pair in [*((constant(n), exponent) for n, exponent in integers), *others]
    ]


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
        scaled = [(k, x) for k, x in enumerate(ring.generators) if isinstance(x, Scaled)]
        self._exponentials = [(k, x) for k, x in scaled if x.function == "exp"]
        self._angles = [(k, x) for k, x in scaled if x.function != "exp"]
        # Atoms of one family that stayed apart would not read back as themselves from a merged argument.
        self._may_merge = len({(x.function, x.family) for _, x in scaled}) == len(scaled)
        self._symbols = symbols_in_writing_order(ring)
        self._roots = [(k, x) for k, x in enumerate(ring.generators) if isinstance(x, IntegerRoot)]
        self._others = [
            (k, x)
            for k, x in enumerate(ring.generators)
            if isinstance(x, Radical | PolynomialRoot | Special | Unknown | Part)
        ]
        # Once a `Cosine` is in its short form, its exponent is an index into the factors listed here.
        self._cosines: dict[int, list[Power | None]] = {
            k: [None] for k, x in enumerate(ring.generators) if isinstance(x, Cosine)
        }

    def quotient(self, num: Element, den: Element) -> Sum:
        ring = self._ring
        if any(isinstance(x, Radical | PolynomialRoot) for x in ring.generators):
            (num,), den = formal_cancel([with_bare_radicals(ring, num)], with_bare_radicals(ring, den))
        # A polynomial in the delay exp(−s) has only negative powers, and any other only positive ones.
        shift = {
            k: (max if [*map(str, atom.symbols)] == ["s"] else min)(m[k] for m, _ in ring.terms(den))
            for k, atom in self._exponentials
        }
        if IMAGINARY_UNIT in ring.generators and len(den) > 1:
            unit = ring.generator(IMAGINARY_UNIT)
            # An impedance reads best with a real constant term: R/(1 + i w R C), not −i R/(w R C − i).
            if 2 * (len(num // unit) + len(den // unit)) > len(num) + len(den) and len(num % unit) < len(num):
                num, den = ring.reduce(num * unit), ring.reduce(den * unit)
        top, bottom = self._sum(num, shift), self._sum(den, shift)
        if len(bottom) == 1 and not bottom[0].factors:
            return [term._replace(coefficient=term.coefficient / bottom[0].coefficient) for term in top]
        return divided(top, bottom)

    def _with_short_cosines(self, p: Element) -> dict[Monomial, fmpq]:
        terms = {monomial: fmpq(c) for monomial, c in self._ring.terms(p)}
        for place, factors in self._cosines.items():
            turn, polynomials = (
                cast(Cosine, self._ring.generators[place]).turn,
                defaultdict[Monomial, fmpq_poly](fmpq_poly),
            )
            for m, c in terms.items():
                polynomials[*m[:place], 0, *m[place + 1 :]][m[place]] = c
            terms = {}
            for m, polynomial in polynomials.items():
                for weight, factor in short_form(polynomial.numer(), turn):
                    factors += [factor] * (factor not in factors)
                    terms[*m[:place], factors.index(factor), *m[place + 1 :]] = weight / polynomial.denom()
        return terms

    def _sum(self, p: Element, shift: Mapping[int, int]) -> Sum:
        groups: dict[Monomial, dict[Monomial, fmpq]] = {}
        for monomial, c in self._with_short_cosines(p).items():
            rest = [e - shift.get(k, 0) for k, e in enumerate(monomial)]
            for k, _ in self._angles:
                rest[k] = 0
            groups.setdefault(tuple(rest), {})[tuple(monomial[k] for k, _ in self._angles)] = c
        ordered = sorted(
            groups,
            key=lambda m: ([-m[k] for k, _ in sorted(self._symbols)], [m[k] for k, _ in self._roots[::-1]]),
        )
        terms = [
            Term(c, (*before, *after, *waves))
            for m in ordered
            for before, after in [self._factors(m)]
            for c, waves, _ in self._trigonometric(groups[m])
        ]
        return with_merged_logarithms(terms) if any(logarithm_base(x) for _, x in self._others) else terms

    def _factors(self, m: Monomial) -> tuple[list[Power], list[Power]]:
        """Those before the symbols with these, and those after them."""
        bases: dict[fmpq, int] = {}
        for k, root in self._roots:
            if m[k] and root.base > 0:
                bases[fmpq(m[k], root.order)] = bases.get(fmpq(m[k], root.order), 1) * root.base
        before = [Power(UNIT) for k, root in self._roots if m[k] and root.base < 0]
        before += [Power(constant(base), exponent) for exponent, base in bases.items()]
        before += [factor for k, factors in self._cosines.items() if (factor := factors[m[k]])]
        before += [atom_power(x, m[k]) for k, x in self._others if m[k] and not x.symbols]
        before += [Power(x, m[k]) for k, x in self._symbols if m[k]]
        after = [atom_power(x, m[k]) for k, x in self._others if m[k] and x.symbols]
        powers = {(x, m[k]): _as_power(x, m[k]) for k, x in self._exponentials if m[k]}
        after += _merged_powers(list(filter(None, powers.values()))) if self._may_merge else []
        multiples = [pair for pair, power in powers.items() if not (power and self._may_merge)]
        for group in ([multiples] if self._may_merge else [[x] for x in multiples]) if multiples else ():
            after.append(Power(Call("exp", (_linear(group),))))
        return before, after

    def _trigonometric(self, terms: Mapping[Monomial, fmpq]) -> Sum:
        is_long = len(terms) > 1 and sum(2 ** min(sum(m), 20) for m in terms) > _MOST_WORK
        if (is_long and len(self._angles) > 2) or max(map(sum, terms)) > _HIGHEST_REWRITTEN_POWER * (
            1 + 3 * is_long
        ):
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
