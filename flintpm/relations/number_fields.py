"""Roots of integers, modulo primes at which they all exist: their embeddings, and gcds over their field."""

import math
from collections.abc import Iterator
from functools import lru_cache
from operator import mul
from typing import TypeAlias

import gmpy2
import numpy as np
from flint import fmpz, nmod_mat, nmod_mpoly_ctx

from flintpm.relations.extension import ExtendedRing
from flintpm.relations.residues import modular_root
from flintpm.rings.atoms import IntegerRoot
from flintpm.rings.elements import Element, sparse
from flintpm.rings.ring import Monomial, Ring

Roots: TypeAlias = tuple[tuple[int, int], ...]
MOST_EMBEDDINGS = 64


def roots_in(ring: Ring) -> Roots:
    """The base and order of each root of an integer. They are the ring's last generators."""
    return (
        tuple((x.base, x.order) for x in ring.names if isinstance(x, IntegerRoot)) if ring.is_extended else ()
    )


def root_of_unity(prime: int, order: int) -> int:
    divisors = [int(q) for q, _ in fmpz(order).factor()]
    roots = (pow(base, (prime - 1) // order, prime) for base in range(2, prime))
    return next(w for w in roots if all(pow(w, order // q, prime) != 1 for q in divisors))


def splits(roots: Roots, prime: int) -> bool:
    return all(
        (prime - 1) % order == 0 and pow(base, (prime - 1) // order, prime) == 1 for base, order in roots
    )


@lru_cache(maxsize=4096)
def embeddings(roots: Roots, prime: int) -> tuple[list[list[int]], list[list[int]]]:
    """The value of each monomial in the roots under each embedding, and the inverse of that matrix."""
    table = [[1]]
    for base, order in roots:
        root, turn = modular_root(base % prime, order, prime) or 0, root_of_unity(prime, order)
        powers = [[pow(root * pow(turn, j, prime), k, prime) for k in range(order)] for j in range(order)]
        table = [[a * b % prime for a in row for b in own] for row in table for own in powers]
    return table, [list(map(int, row)) for row in nmod_mat(table, prime).inv().tolist()]


def is_number_field(ring: ExtendedRing) -> bool:
    """Whether every relation is that of a root of an integer, and primes that split them all are easy to
    find.
    """
    roots = roots_in(ring)
    return len(ring.relations) == len(roots) and math.prod(n for _, n in roots) <= MOST_EMBEDDINGS


def _gcd_residues(ring: ExtendedRing, a: Element, b: Element, prime: int) -> dict[Monomial, int]:
    """The monic gcd modulo a prime, or nothing if the embeddings disagree on its leading monomial."""
    roots, free = roots_in(ring), len(ring.names) - len(roots_in(ring))
    context, (table, inverse) = (
        nmod_mpoly_ctx.get(("x", free), modulus=prime, ordering="lex"),
        embeddings(roots, prime),
    )
    basis = list(np.ndindex(*(order for _, order in roots)))
    parts = [[dict[Monomial, int]() for _ in basis] for _ in "ab"]
    for p, by_basis in zip((a, b), parts):
        for monomial, c in ring.terms(p):
            by_basis[basis.index(monomial[free:])][monomial[:free]] = int(c % prime)
    first, second = ([context.from_dict(terms) for terms in by_basis] for by_basis in parts)
    images = [
        sum(map(mul, first, row), first[0] * 0).gcd(sum(map(mul, second, row), first[0] * 0)) for row in table
    ]
    if not all(images) or len({g.monomial(0) for g in images}) > 1:
        return {}
    components = (sum(map(mul, images, row), first[0] * 0) for row in inverse)
    return {(*map(int, m), *own): int(c) for own, g in zip(basis, components) for m, c in g.terms()}


def gcd_candidates(ring: ExtendedRing, a: Element, b: Element) -> Iterator[Element]:
    """Guesses whose leading monomial is at least that of the gcd, so that one which divides both is the gcd.

    The leading coefficient of `a` is an integer. Times that and a multiple of the field's discriminant, the
    monic gcd has integer coefficients.
    """
    roots = roots_in(ring)
    scale = int(a.leading_coefficient()) * math.prod((order * base) ** order for base, order in roots) ** len(
        roots
    )
    step, known, modulus = math.lcm(2, *(order for _, order in roots)), dict[Monomial, int](), 1
    for prime in range(2**62 // step * step + 1, 0, -step):
        if not (gmpy2.is_prime(prime) and scale % prime and splits(roots, prime)):
            continue
        if not (found := _gcd_residues(ring, a, b, prime)) or (known and max(found) > max(known)):
            continue
        if known and max(found) < max(known):
            known, modulus = {}, 1
        factor = pow(modulus, -1, prime)
        digits = {
            m: ((found.get(m, 0) * scale - known.get(m, 0)) * factor + prime // 2) % prime - prime // 2
            for m in {*known, *found}
        }
        known = {m: known.get(m, 0) + digit * modulus for m, digit in digits.items()}
        modulus *= prime
        if not any(digits.values()):
            yield sparse(ring.from_terms(known)).primitive()[1]
