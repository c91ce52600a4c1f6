"""Factors over the integers, and over the field of the atoms."""

import math
from collections.abc import Iterator
from itertools import count

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly

from flintpm.errors import UndecidedError
from flintpm.printing.syntax import abridged_text
from flintpm.relations.extension import ExtendedRing, compose
from flintpm.relations.towers import pseudo_divide, rationalizer, tower_gcd
from flintpm.rings.elements import Element
from flintpm.rings.guarded import guarded_product
from flintpm.rings.sizes import WORKSPACE, Extent
from flintpm.rings.symbols import Generator
from flintpm.settings import require_memory

_SHIFTS = 12


def irreducible_factors(p: Element) -> tuple[fmpz, list[tuple[Element, int]]]:
    """The signed content, and the factors with their multiplicities."""
    if not isinstance(p, fmpz_mpoly):
        return p.factor()
    # python-flint 0.9 overflows when it sorts the factors of an fmpz_mpoly that has long coefficients.
    context = p.context()
    content, factors = fmpq_mpoly(p, fmpq_mpoly_ctx.get(context.names(), "lex")).factor()
    return content.p, [(context.from_dict({m: c.p for m, c in f.terms()}), int(k)) for f, k in factors]


def _exact_quotient(ring: ExtendedRing, a: Element, b: Element, name: Generator | str) -> Element:
    """Up to a factor that is free of the variable."""
    quotient = pseudo_divide(ring, a, b, name, ring.degree(a, name) - ring.degree(b, name) + 1)[0]
    return tower_gcd(ring, quotient, ring.zero, name)


def _squarefree_parts(ring: ExtendedRing, p: Element, name: Generator | str) -> Iterator[tuple[Element, int]]:
    repeated = tower_gcd(ring, p, ring.derivative(p, name), name)
    distinct = _exact_quotient(ring, p, repeated, name)
    for multiplicity in count(1):
        if not ring.degree(distinct, name):
            return
        further = tower_gcd(ring, distinct, repeated, name)
        if ring.degree(further, name) < ring.degree(distinct, name):
            yield _exact_quotient(ring, distinct, further, name), multiplicity
        distinct, repeated = further, _exact_quotient(ring, repeated, further, name)


def norm(ring: ExtendedRing, p: Element) -> Element:
    """The product of all conjugates, which is free of the algebraic atoms."""
    for relation in ring.relations:
        p = guarded_product(ring.formal, p, rationalizer(ring, p, [relation]))
    return p


def _split(ring: ExtendedRing, p: Element, name: Generator | str) -> list[Element]:
    """The irreducible factors of a squarefree polynomial, from those of a shifted norm: Trager's method."""
    if ring.degree(p, name) == 1 or not ring.relations:
        return [p]
    dimension, x = math.prod(relation.order for relation in ring.relations), ring.generator(name)
    require_memory(WORKSPACE * Extent.of(ring, [p]).bytes * dimension**3, "factoring over these roots")
    for k in range(1, _SHIFTS):
        shift = sum((ring.context.gen(r.place) * k**i for i, r in enumerate(ring.relations, 1)), ring.zero)

        def shifted(q: Element, by: Element) -> Element:
            images = [x + by if y == x else y for y in map(ring.generator, ring.generators)]
            return ring.formal.reduce(compose(ring, q, images, ring))

        factors = [
            (f, m) for f, m in irreducible_factors(norm(ring, shifted(p, shift)))[1] if ring.degree(f, name)
        ]
        if all(m == 1 for _, m in factors):
            pieces = (
                [p]
                if len(factors) == 1
                else [tower_gcd(ring, p, shifted(f, -shift), name) for f, _ in factors]
            )
            if sum(ring.degree(piece, name) for piece in pieces) == ring.degree(p, name):
                return [piece for piece in pieces if ring.degree(piece, name)]
    raise UndecidedError(
        f"cannot factor {abridged_text((ring, p, ring.one))}: its roots or angles have an unknown relation"
    )


def tower_factors(
    ring: ExtendedRing, p: Element, name: Generator | str, squarefree: bool
) -> list[tuple[Element, int]]:
    """Coprime factors in one symbol, over the field of all else.

    They are irreducible unless just `squarefree`.
    """
    parts = list(_squarefree_parts(ring, p, name))
    if squarefree:
        return parts
    return [
        (piece, multiplicity)
        for part, multiplicity in parts
        for visible, _ in irreducible_factors(part)[1]
        if ring.degree(visible, name)
        for piece in _split(ring, visible, name)
    ]
