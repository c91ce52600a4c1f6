"""Cancelling in a ring with relations, where a common factor need not show and lowest terms are not unique.

A denominator keeps its atoms unless it is simpler without: 1/(s + i) and 1/sin(q) stay as they are.
No factor in a symbol is left, so that poles and degrees are right.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import TypeAlias

from flint import fmpz_mod_poly_ctx

from flintpm.errors import PoleError, UndecidedError
from flintpm.relations.extension import ExtendedRing, Relation
from flintpm.relations.number_fields import is_number_field
from flintpm.relations.towers import (
    are_coprime,
    exact_quotients,
    field_gcd,
    leading_number,
    pseudo_divide,
    rationalizer,
    residue_images,
    tower_gcd,
)
from flintpm.rings.atoms import Atom, Cosine, IntegerRoot, Radical, Scaled
from flintpm.rings.cancelling import combination, formal_cancel
from flintpm.rings.elements import Element, sparse
from flintpm.rings.guarded import guarded_product
from flintpm.rings.ring import Monomial, Ring
from flintpm.rings.sizes import WORKSPACE, Extent
from flintpm.rings.symbols import Generator, Symbol
from flintpm.settings import charge, require_memory

Fractions: TypeAlias = tuple[list[Element], Element]

# Rationalizing doubles the terms for each root, so it is not done to a coefficient with more roots than this.
_MOST_ROOTS = 6
# Denominators of up to so many terms are rationalized on trial, and kept so if that is shorter. This is the
# only way in which a factor that a radical hides is found.
_LONGEST: dict[type, int] = {Scaled: 64, Radical: 4096}
# A larger matrix keeps an irrational leading coefficient in its denominator, to save multiplying each entry.
_FEW_ENTRIES = 16
# Python visits each exponent here, which takes as long as FLINT needs to fill so many bytes.
_TERM_COST = 32


def _times(ring: Ring, fractions: Fractions, factor: Element) -> Fractions:
    *numerators, den = (guarded_product(ring, p, factor) if p else p for p in (*fractions[0], fractions[1]))
    return formal_cancel(numerators, den)


def _roots(ring: ExtendedRing) -> list[Relation]:
    return [
        relation
        for relation in ring.relations
        if isinstance(ring.generators[relation.place], IntegerRoot | Cosine)
    ]


def with_integer_lead(ring: ExtendedRing, numerators: list[Element], den: Element) -> Fractions:
    """The same, times the algebraic number that makes the denominator's leading coefficient an integer."""
    roots = _roots(ring)
    lead = leading_number(ring, den, len(roots)) if roots else ring.one
    if lead.is_constant() or (len(lead) > 1 and sum(map(bool, ring.degrees(lead))) > _MOST_ROOTS):
        return numerators, den
    return _times(ring, (numerators, den), rationalizer(ring, lead, roots))


def _trigonometric_degree(monomials: Iterable[Monomial]) -> int:
    return max(map(sum, monomials), default=0)


def _shares_half_angle_factor(ring: ExtendedRing, a: Element, b: Element, place: int) -> bool:
    """Whether they have two common zeros in tan(q/2), which is enough for a factor in sin q and cos q."""
    if (found := residue_images(ring, (a, b), (place, place + 1))) is None:
        return False
    t, images, at_infinity = fmpz_mod_poly_ctx(found[0])([0, 1]), [], []
    for p in found[1]:
        terms = {monomial[place : place + 2]: c for monomial, c in ring.terms(p)}
        degree = _trigonometric_degree(terms)
        parts = (
            (2 * t) ** i * (1 - t * t) ** j * (1 + t * t) ** (degree - i - j) * c
            for (i, j), c in terms.items()
        )
        images.append(sum(parts, t * 0))
        at_infinity.append(2 * degree - images[-1].degree())
    return bool(images[0].gcd(images[1]).degree() + min(at_infinity) >= 2)


def _by_half_angles(ring: ExtendedRing, fractions: Fractions, places: list[int]) -> Fractions:
    """Cancel after writing sin q and cos q as homogeneous forms in sin(q/2) and cos(q/2).

    Such forms obey no relation, so FLINT's gcd sees every common factor. The half angles use the places of
    q's.
    """
    elements = [*fractions[0], fractions[1]]

    def rewritten(p: Element, place: int, term: Callable[[int, int], Element]) -> Element:
        parts = ring.grouped(p, (place, place + 1)).items()
        return sum((part * term(*powers) for powers, part in parts), ring.zero)

    def degree_in(place: int) -> int:
        return _trigonometric_degree(m[place : place + 2] for p in elements for m, _ in ring.terms(p))

    growth = math.prod(degree_in(place) + 1 for place in places)
    require_memory(
        WORKSPACE * growth * sum(Extent.of(ring, [p]).bytes for p in elements), "cancelling these sines"
    )
    for place in places:
        (s, c), degree = ring.context.gens()[place : place + 2], degree_in(place)

        def halved(i: int, j: int, s: Element = s, c: Element = c, degree: int = degree) -> Element:
            return (s * c * 2) ** i * (c * c - s * s) ** j * (c * c + s * s) ** (degree - i - j)

        elements = [rewritten(p, place, cache(halved)) for p in elements]
    numerators, den = formal_cancel(elements[:-1], elements[-1])
    elements = [*numerators, den]
    for place in places:
        s, c = ring.context.gens()[place : place + 2]

        def doubled(i: int, j: int, s: Element = s, c: Element = c) -> Element:
            """Twice sin², sin·cos and cos² of q/2, after a factor cos(q/2) has made the degree even."""
            return s ** (i % 2) * (ring.one - c) ** (i // 2) * (ring.one + c) ** ((j + 1 - i % 2) // 2)

        elements = [rewritten(p, place, cache(doubled)) for p in elements]
    return formal_cancel(elements[:-1], elements[-1])


def _size(*elements: Element) -> tuple[int, int]:
    return sum(map(len, elements)), sum(int(sparse(p).total_degree()) for p in elements)


def _without_atoms_if_simpler(ring: ExtendedRing, fractions: Fractions) -> Fractions:
    for relation in ring.relations:
        den = fractions[1]
        longest = _LONGEST.get(type(ring.generators[relation.place]), 0)
        if len(den) <= longest and ring.degrees(den)[relation.place] > 0 and relation.order <= 4:
            factor, num = rationalizer(ring, den, [relation]), combination(fractions[0])
            (top,), bottom = _times(ring, ([num], den), factor)
            if bottom.is_constant() or _size(top, bottom) < _size(num, den):
                fractions = _times(ring, fractions, factor)
    return fractions


def cancel_in(
    ring: ExtendedRing, fractions: Fractions, name: Generator | str, *, formal: bool = False
) -> Fractions:
    """Without any common factor in one generator that no relation mentions."""
    numerators, den = fractions
    divisor = tower_gcd(ring, den, combination(numerators), name, formal=formal)
    while (degree := ring.proved_degree(divisor, name)) > 0:
        steps = max(ring.proved_degree(p, name) for p in (*numerators, den)) - degree + 1
        *divided, (bottom, _) = (pseudo_divide(ring, p, divisor, name, steps) for p in (*numerators, den))
        remainder = next((r for _, r in divided if r), None)
        if remainder is None:
            return formal_cancel([q for q, _ in divided], bottom)
        divisor = tower_gcd(ring, divisor, remainder, name, formal=formal)
    return fractions


def _cancel_over_field(ring: ExtendedRing, fractions: Fractions) -> Fractions:
    numerators, den = fractions
    divisor, others = field_gcd(ring, den, combination(numerators) or den), filter(None, numerators)
    while not divisor.is_constant():
        if quotients := exact_quotients(ring, [*numerators, den], divisor):
            return formal_cancel(quotients[:-1], quotients[-1])
        divisor = field_gcd(ring, divisor, next(others))
    return fractions


def _without_hidden_factors(ring: ExtendedRing, fractions: Fractions) -> Fractions:
    sample, degrees = next(filter(None, fractions[0])), ring.degrees(fractions[1])
    angles = [r.place for r in ring.relations if isinstance(ring.generators[r.place], Scaled)]
    if angles := [
        k
        for k in angles
        if any(degrees[k : k + 2]) and _shares_half_angle_factor(ring, fractions[1], sample, k)
    ]:
        mixed = combination(fractions[0])
        if angles := [k for k in angles if _shares_half_angle_factor(ring, fractions[1], mixed, k)]:
            fractions = _by_half_angles(ring, fractions, angles)
    fractions = _without_atoms_if_simpler(ring, fractions)
    related = {k for relation in ring.relations for k, d in enumerate(ring.degrees(relation.polynomial)) if d}
    for place, name in enumerate(ring.generators):
        den = fractions[1]
        if place in related or ring.degrees(den)[place] <= 0 or len(den) == 1:
            continue
        if not are_coprime(ring, den, next(filter(None, fractions[0])), place):
            if is_number_field(ring):
                return _cancel_over_field(ring, fractions)
            with suppress(UndecidedError):
                fractions = cancel_in(ring, fractions, name, formal=True)
    return fractions


def lowest_terms(ring: Ring, numerators: list[Element], den: Element) -> Fractions:
    """Every fraction with atoms is made here, so this is where each denominator is proved to be nonzero."""
    if not isinstance(ring, ExtendedRing):
        return formal_cancel(numerators, den)
    charge(_TERM_COST * len(ring.generators) * sum(map(len, numerators), len(den)))
    if not ring.is_nonzero(den := ring.reduce(den)):
        raise PoleError("division by zero")
    fractions = formal_cancel([ring.reduce(p) for p in numerators], den)
    shorter = _shortened(ring, *fractions)
    # Shortening multiplies by conjugates and half angles, one of which could be zero by an unknown identity.
    return shorter if ring.is_surely_nonzero(shorter[1]) else fractions


def proved_coprime(ring: Ring, fractions: Fractions, symbols: Iterable[Symbol | str]) -> Fractions:
    """Without common factors in those of these symbols that occur in no root or function.

    One that an unknown identity may hide raises `UndecidedError`.
    """
    if not isinstance(ring, ExtendedRing) or (ring.is_independent and not ring.relations):
        return fractions
    degrees = (ring.degrees(p) for p in (*fractions[0], fractions[1]))
    atoms = [x for x, *own in zip(ring.generators, *degrees) if isinstance(x, Atom) and max(own) > 0]
    for x in symbols:
        if not any(atom.depends_on(x) for atom in atoms) and ring.degree(fractions[1], x):
            numerators, den = cancel_in(ring, ([*fractions[0], ring.zero], fractions[1]), x)
            fractions = numerators[:-1], den
    return fractions


def _shortened(ring: ExtendedRing, numerators: list[Element], den: Element) -> Fractions:
    if den.is_constant() or not ring.relations:
        return numerators, den
    numerators, den = _without_hidden_factors(ring, (numerators, den))
    is_number = not any(ring.degrees(den)[: len(ring.generators) - len(_roots(ring))])
    if is_number or len(numerators) <= _FEW_ENTRIES:
        return with_integer_lead(ring, numerators, den)
    return numerators, den
