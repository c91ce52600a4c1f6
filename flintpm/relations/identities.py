"""Identities that roots of polynomials obey beyond their own relations.

As relations of the ring they would make each root a long polynomial in the others. So they are applied only
to a value in which several roots meet, and only if that shortens it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from operator import mul

from flint import acb, arb, fmpq

from flintpm.relations.angles import with_integers_found
from flintpm.relations.numerics import generator_ball, polynomial_ball
from flintpm.rings.atoms import PolynomialRoot
from flintpm.rings.balls import precision
from flintpm.rings.elements import Element, sparse
from flintpm.rings.ring import Ring, SparseRing

_MOST_TERMS = 5000
_MOST_BITS = 2**17


def _complete_sums(ring: Ring, variables: list[Element], top: int) -> list[Element]:
    """For each degree up to `top`, the sum of all monomials."""
    sums = [ring.one] + [ring.zero] * top
    for x in variables:
        for degree in range(1, top + 1):
            sums[degree] += x * sums[degree - 1]
    return sums


class RootIdentities:
    """`relations` has the monic relation of each algebraic generator by its place, the outer ones first."""

    def __init__(self, ring: SparseRing, relations: dict[int, Element]) -> None:
        self._ring, self._relations = ring, relations
        self._roots = {k: x for k, x in enumerate(ring.generators) if isinstance(x, PolynomialRoot)}
        self._within = {k: set(self._used(relation)) for k, relation in relations.items()}
        self._differences: dict[tuple[int, ...], Element] = {}
        # For each algebraic integer among the generators, the bits of a bound on all its conjugates.
        self._sizes: dict[int, float] = {}
        for k, relation in reversed(relations.items()):
            if self._within[k] <= {k, *self._sizes}:
                lower = ring.coefficients(relation, ring.generators[k])[-2::-1]
                self._sizes[k] = 1 + max(self._size(c) / j for j, c in enumerate(lower, 1) if c)

    def _used(self, p: Element) -> list[int]:
        return [k for k, degree in enumerate(sparse(p).degrees()) if degree > 0]

    def _size(self, p: Element) -> float:
        terms = (
            c.bit_length() + sum(e * self._sizes[k] for k, e in enumerate(m) if e)
            for m, c in self._ring.terms(p)
        )
        return max(terms) + len(p).bit_length()

    def _families(self, places: Iterable[int]) -> list[list[int]]:
        families = defaultdict[Hashable, list[int]](list)
        for k in places:
            families[self._roots[k].family if k in self._roots else k].append(k)
        return list(families.values())

    def _difference(self, places: tuple[int, ...]) -> Element:
        """The polynomial's divided difference at these roots. It is zero, and monic in the first."""
        if places not in self._differences:
            ring = self._ring
            weights = ring.coefficients(self._relations[places[0]], ring.generators[places[0]])[
                len(places) - 1 :
            ]
            sums = _complete_sums(ring, list(map(ring.context.gen, places)), len(weights) - 1)
            self._differences[places] = sum(map(mul, weights, sums), ring.zero)
        return self._differences[places]

    def _symmetrized(self, p: Element, family: list[int]) -> Element:
        """The remainder by the divided differences. A symmetric function of all the roots loses them."""
        order = self._ring.degrees(self._relations[family[0]])[family[0]]
        if len(family) == order:
            # The product of them all would take the longest differences.
            ring, x = self._ring, self._ring.generators[family[0]]
            lowest = ring.coefficients(self._relations[family[0]], x)[0]
            p %= math.prod(map(ring.context.gen, family), start=ring.one) - lowest * (-1) ** order
        for k, place in enumerate(family):
            if sparse(p).degrees()[place] > order - len(places := tuple(family[k:])):
                if max(len(p), math.comb(order + 1, len(places))) > _MOST_TERMS:
                    break
                p %= self._difference(places)
        return p

    def _integer_value(self, ring: Ring, p: Element) -> fmpq | None:
        """A nonzero algebraic integer has a norm of at least 1, so its conjugates bound it from below."""
        places = set(self._used(p))
        for k, within in self._within.items():
            places |= within if k in places else set()
        degree = math.prod(
            math.perm(ring.degrees(self._relations[own[0]])[own[0]], len(own))
            for own in self._families(places)
        )
        gap = min(degree, _MOST_BITS) * (size := math.ceil(self._size(p)) + 2)
        for bits in (2 * size + 128, gap + 2 * size + 128)[: 1 + (gap < _MOST_BITS)]:
            with precision(bits):
                balls = [
                    generator_ball(x, {}) if k in places else acb() for k, x in enumerate(ring.generators)
                ]
                if (nearest := (value := polynomial_ball(ring, p, balls)).unique_fmpz()) is None:
                    return None
                if gap < _MOST_BITS and abs(value - nearest) < arb(2) ** -gap:
                    return fmpq(nearest)
        return None

    def shortened(self, p: Element, reduce: Callable[[Element], Element]) -> Element:
        """For a `p` that is reduced by the ring's own relations, as `reduce` does."""
        used = [k for k in self._used(p) if k in self._relations]
        if not (roots := [k for k in used if k in self._roots]) or self._within[roots[0]] >= {*used}:
            return p
        for family in self._families(roots):
            if len(family) > 1:
                p = min(
                    p, reduce(self._symmetrized(p, family)), key=lambda q: (len(q), sparse(q).total_degree())
                )
        numbers = [k for k in used if k in self._sizes]
        return with_integers_found(self._ring, p, numbers, self._integer_value) if len(numbers) > 1 else p
