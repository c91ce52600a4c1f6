"""Division and gcds over the field that the atoms generate, by way of conjugates."""

from collections.abc import Collection, Iterable

from flint import acb, acb_mat, fmpz, fmpz_mod_poly_ctx, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from flintpm.errors import UndecidedError
from flintpm.relations.extension import ExtendedRing, Relation
from flintpm.relations.number_fields import gcd_candidates, is_number_field
from flintpm.relations.residues import residue_point
from flintpm.rings.atoms import Scaled
from flintpm.rings.balls import precision
from flintpm.rings.elements import Element, sparse
from flintpm.rings.guarded import guarded_product
from flintpm.rings.symbols import Generator
from flintpm.settings import require_memory

_LARGEST_RESULTANT = 100
_FEW_TERMS = 40


def _power_sums(ring: ExtendedRing, relation: Relation) -> list[Element]:
    """The sum of each power of the relation's roots, below its order, by Newton's identities."""
    n, coefficients = relation.order, ring.coefficients(relation.polynomial, ring.generators[relation.place])
    used, sums = [i for i in range(1, n) if coefficients[n - i]], [ring.constant(n)]
    for k in range(1, n if used else 1):
        sums.append(-sum((coefficients[n - i] * sums[k - i] for i in used if i < k), coefficients[n - k] * k))
    return sums


def _cofactor(ring: ExtendedRing, p: Element, relation: Relation) -> Element:
    """The product of the other conjugates of `p` under one relation, up to a factor free of its atom."""
    x, sums = ring.context.gen(relation.place), _power_sums(ring, relation)

    def trace(q: Element) -> Element:
        return sum((q // x**k % x * total for k, total in enumerate(sums) if total), ring.zero)

    if relation.order == 2:
        return ring.reduce(trace(p) - p)
    if len(sums) == 1 and len(parts := ring.grouped(p, [relation.place])) == 1:
        return x ** (relation.order - next(iter(parts))[0])
    # Faddeev's recursion, for the matrix of multiplication by p.
    require_memory(relation.order**3 * len(p) * (1 + ring.height_bits(p)), "dividing by a root of this order")
    cofactor = ring.one
    for i in range(1, relation.order):
        product = guarded_product(ring, p, cofactor)
        cofactor = product - ring.reduce(trace(product)) / i
    return cofactor


def _norm_and_cofactor(
    ring: ExtendedRing, p: Element, relations: Iterable[Relation]
) -> tuple[Element, Element]:
    ring, factor = ring.formal, ring.one
    for relation in relations:
        if ring.degrees(p)[relation.place] > 0:
            cofactor = _cofactor(ring, p, relation)
            p, factor = guarded_product(ring, p, cofactor), guarded_product(ring, factor, cofactor)
    return p, factor


def rationalizer(ring: ExtendedRing, p: Element, relations: Iterable[Relation]) -> Element:
    """A nonzero factor that frees `p` of these relations' atoms, or 1 if an unknown identity bars it."""
    norm, factor = _norm_and_cofactor(ring, p, relations)
    return factor if ring.is_surely_nonzero(norm) else ring.one


def leading(ring: ExtendedRing, p: Element, name: Generator | str) -> tuple[Element, int]:
    """The coefficient of the highest power of one generator, and that power."""
    degree = ring.proved_degree(p, name)
    return (p // ring.generator(name) ** degree if degree > 0 else p), degree


def leading_number(ring: ExtendedRing, p: Element, roots: int) -> Element:
    """The leading coefficient in all generators but the last `roots`."""
    monomial = sparse(p).monomial(0)[: len(ring.generators) - roots]
    return p // ring.from_terms({(*map(int, monomial), *[0] * roots): 1})


def pseudo_divide(
    ring: ExtendedRing, a: Element, b: Element, name: Generator | str, steps: int
) -> tuple[Element, Element]:
    """q and r with lead(b)^steps · a = q·b + r. `steps` must exceed the difference of the degrees."""
    x, (lead, degree), quotient = ring.generator(name), leading(ring, b, name), ring.zero
    for k in reversed(range(steps)):
        term = a // x ** (degree + k) * x**k
        a, quotient = (
            guarded_product(ring, a, lead) - guarded_product(ring, term, b),
            ring.reduce(quotient * lead) + term,
        )
    return quotient, ring.reduce(a)


def _normalized(ring: ExtendedRing, p: Element, name: Generator | str) -> Element:
    """The multiple of `p` with the least leading coefficient that is free of algebraic atoms."""
    p = guarded_product(ring, p, rationalizer(ring, leading(ring, p, name)[0], ring.relations))
    lead = leading(ring, p, name)[0]
    if lead.is_constant():
        return sparse(p).primitive()[1]
    return p / ring.common_factor([lead, *ring.grouped(p, [ring.index(name)]).values()])


def _coefficients_outside(ring: ExtendedRing, p: Element, other: Element) -> list[Element]:
    """Those of `p` in the transcendental generators that `other` lacks. A common factor divides each."""
    used = {k for k, degree in enumerate(ring.degrees(other)) if degree > 0}
    for relation in ring.relations:
        members = {k for k, degree in enumerate(ring.degrees(relation.polynomial)) if degree > 0}
        if used & members or not isinstance(ring.generators[relation.place], Scaled):
            used |= members
    for k, name in enumerate(ring.generators):
        if isinstance(name, Scaled) and name.function == "cos" and k in used:
            used.add(k - 1)
    places = [k for k, degree in enumerate(ring.degrees(p)) if degree > 0 and k not in used]
    return sorted(ring.grouped(p, places).values(), key=len) if places else [p]


def _euclid(ring: ExtendedRing, a: Element, b: Element, name: Generator | str) -> Element:
    a, b = sorted((a, b), key=lambda p: (-ring.proved_degree(p, name), -len(p)))
    while b:
        if not ring.proved_degree(b, name):
            return ring.one
        b = _normalized(ring, b, name)
        a, b = (
            b,
            pseudo_divide(ring, a, b, name, ring.proved_degree(a, name) - ring.proved_degree(b, name) + 1)[1],
        )
    return a


def exact_quotients(ring: ExtendedRing, elements: list[Element], divisor: Element) -> list[Element] | None:
    """Over a number field, and all times one integer. None unless the divisor divides each."""
    norm, cofactor = _norm_and_cofactor(ring, divisor, ring.relations)
    norm = sparse(norm).primitive()[1]
    try:
        return [guarded_product(ring, p, cofactor) / norm for p in elements]
    except DomainError:
        return None


def field_gcd(ring: ExtendedRing, a: Element, b: Element) -> Element:
    """In all the free generators at once, where the only relations are those of roots of integers."""
    lead = leading_number(ring, a, len(ring.relations))
    a = guarded_product(ring, a, rationalizer(ring, lead, ring.relations))
    return next(g for g in gcd_candidates(ring, a, b) if exact_quotients(ring, [a, b], g))


def _have_nonzero_resultant(
    ring: ExtendedRing, a: Element, b: Element, name: Generator | str, bits: int = 256
) -> bool:
    """True proves that they are coprime, by Sylvester's determinant in balls at each sample point."""
    both = [ring.coefficients(p, name) for p in (a, b)]
    size, bits = sum(map(len, both)) - 2, bits + ring.height_bits(a) + ring.height_bits(b)
    if not 0 < size <= _LARGEST_RESULTANT or min(map(len, both)) < 2:
        return False
    for sample in ring.samples():
        first, second = (ring.balls(coefficients, bits, sample) for coefficients in both)
        rows = [
            ([acb()] * k + own + [acb()] * size)[:size]
            for own, other in ((first, second), (second, first))
            for k in range(len(other) - 1)
        ]
        with precision(bits):
            if acb_mat(rows).det().contains(0):
                return False
    return True


def _proved_gcd(ring: ExtendedRing, a: Element, b: Element, name: Generator | str) -> Element:
    """Where unknown identities may hold. Euclid's remainders would swell, only to end undecided."""
    if _have_nonzero_resultant(ring, a, b, name):
        return ring.one
    degrees = [ring.proved_degree(p, name) for p in (a, b)]
    if len(a) + len(b) <= _FEW_TERMS or sum(degrees) > _LARGEST_RESULTANT:
        return _euclid(ring, a, b, name)
    common = tower_gcd(ring, a, b, name, formal=True)
    shared = ring.proved_degree(common, name)
    a, b = (pseudo_divide(ring, p, common, name, d - shared + 1)[0] for p, d in zip((a, b), degrees))
    if shared == min(degrees) or _have_nonzero_resultant(ring, a, b, name, 2**13):
        return common
    raise UndecidedError(
        f"cannot decide whether two polynomials in {name} have a common factor: "
        "simplify the entries, or substitute values"
    )


def tower_gcd(
    ring: ExtendedRing, a: Element, b: Element, name: Generator | str, *, formal: bool = False
) -> Element:
    """A gcd as polynomials in one generator that no relation mentions.

    A `formal` one takes the generators as independent, and so may miss a factor.
    """
    if not (a and b):
        return _normalized(ring, a + b, name) if a + b else a
    if not (formal or ring.is_independent):
        return _proved_gcd(ring, a, b, name)
    a, b = sorted((a, b), key=len)
    if ring.degrees(a)[place := ring.index(name)] == 0 or are_coprime(ring, a, b, place):
        return ring.one
    if ring.relations and is_number_field(ring):
        common = field_gcd(ring, a, b)
        return _normalized(ring, common, name) if ring.degrees(common)[place] else ring.one
    for part in _coefficients_outside(ring, b, a):
        if (a := _euclid(ring, a, part, name)).is_one():
            break
    return a


def residue_images(
    ring: ExtendedRing, elements: Iterable[Element], kept: Collection[int]
) -> tuple[int, list[Element]] | None:
    """A prime, and the elements with values modulo it in place of all generators but those `kept`."""
    if (sample := residue_point(ring, 0)) is None:
        return None
    values: dict[str | int, int | fmpz] = {k: x for k, x in enumerate(sample[1]) if k not in kept}
    return sample[0], [sparse(p).subs(values) if values else p for p in elements]


def are_coprime(ring: ExtendedRing, a: Element, b: Element, place: int) -> bool:
    """True proves that no common factor in one generator follows from the known relations.

    It tests their images modulo a prime, with values in place of the other generators.
    """
    if (found := residue_images(ring, (a, b), [place])) is None:
        return False
    field, images = fmpz_mod_poly_ctx(found[0]), []
    for p in found[1]:
        coefficients = [fmpz()] * (ring.degrees(p)[place] + 1)
        for monomial, c in zip(sparse(p).monoms(), p.coeffs()):
            coefficients[monomial[place]] = c
        images.append(field(fmpz_poly(coefficients)))
    return bool(images[0].degree() == ring.degrees(a)[place] and images[0].gcd(images[1]).degree() == 0)
