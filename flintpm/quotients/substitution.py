"""Substitution of quotients for generators."""

from collections.abc import Mapping, Sequence

from flint import fmpq, fmpz_poly

from flintpm.quotients.quotient import Quotient
from flintpm.relations.extension import compose
from flintpm.relations.joining import join, ring_of
from flintpm.rings.elements import Element
from flintpm.rings.guarded import guarded_power
from flintpm.rings.ring import DenseRing, Ring, SparseRing
from flintpm.rings.sizes import WORKSPACE, Extent, coefficient_bytes
from flintpm.rings.symbols import Generator
from flintpm.settings import require_memory


def substitute(
    ring: Ring, elements: Sequence[Element], values: Mapping[Generator, Quotient]
) -> tuple[Ring, list[Element]]:
    """The elements at these values, all at once, each times one common nonzero factor.

    The factor clears the values' denominators, so ratios of the results are the true ratios.
    """
    values = {name: value for name, value in values.items() if name in ring.generators}
    if not values:
        return ring, list(elements)
    kept = [name for name in ring.generators if name not in values]
    target = join(ring_of(kept), *(value.ring for value in values.values()))
    images = [
        values[name].into(target)
        if name in values
        else Quotient(target, target.convert(ring.generator(name), ring), target.one)
        for name in ring.generators
    ]
    extent = Extent.of(ring, elements)
    if isinstance(ring, DenseRing) and isinstance(target, DenseRing):
        (_, num, den), (degree,) = images[0], extent.degrees
        if den.is_one() or not target.generators:
            norm = sum(map(abs, num.coeffs()), den[0] if not den.is_one() else 0)
            bits = extent.bits + degree * max(norm - 1, 0).bit_length()
            size = (degree * max(len(num) - 1, 0) + 1) * coefficient_bytes(bits)
            require_memory(size * (len(elements) + WORKSPACE), "this substitution")
            return target, _compose_dense(elements, images[0], degree)

    if (
        isinstance(ring, SparseRing)
        and isinstance(target, SparseRing)
        and all(x.den.is_one() for x in images)
    ):
        return target, [target.reduce(compose(ring, p, [x.num for x in images], target)) for p in elements]
    powers: dict[tuple[int, int], Element] = {}

    def factor(k: int, exponent: int) -> Element:
        if (k, exponent) not in powers:
            _, num, den = images[k]
            rest = guarded_power(target, den, extent.degrees[k] - exponent)
            powers[k, exponent] = guarded_power(target, num, exponent) * rest
        return powers[k, exponent]

    largest = Extent(1, (0,) * len(target.generators), extent.bits)
    for image, degree in zip(images, extent.degrees):
        largest = largest.times(Extent.of(target, image[1:]).power(degree))
    require_memory(WORKSPACE * largest.bytes, "this substitution")
    results = []
    for p in elements:
        terms = []
        for monomial, coefficient in ring.terms(p):
            term = target.constant(coefficient)
            for k, exponent in enumerate(monomial):
                term *= factor(k, exponent)
            terms.append(term)
        results.append(target.reduce(sum(terms, target.zero)))
    return target, results


def _compose_dense(elements: Sequence[Element], image: Quotient, degree: int) -> list[Element]:
    if image.den.is_one():
        return [p(image.num) for p in elements]
    point, factor = fmpq(image.num[0], image.den[0]), image.den[0] ** degree
    return [fmpz_poly([(p(point) * factor).p]) for p in elements]


def reflect(ring: Ring, p: Element, name: str) -> Element:
    """`p` with one symbol negated, which its atoms are free of."""
    if (k := ring.place(name)) is None:
        return p
    return ring.from_terms({monomial: -c if monomial[k] % 2 else c for monomial, c in ring.terms(p)})
