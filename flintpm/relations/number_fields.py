"""Algebraic generators modulo primes at which all their conjugates exist, and gcds over their field."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from operator import mul
from typing import NamedTuple, TypeAlias

import gmpy2
import numpy as np
from flint import arb, arb_mat, fmpq, nmod_mat, nmod_mpoly_ctx

from flintpm.relations.extension import ExtendedRing
from flintpm.relations.residues import modular_root, root_of_unity
from flintpm.rings.atoms import Cosine, IntegerRoot
from flintpm.rings.balls import precision
from flintpm.rings.cyclotomic import field_degree
from flintpm.rings.elements import Element, sparse
from flintpm.rings.ring import Monomial, Ring

MOST_EMBEDDINGS = 64


class Conjugates(NamedTuple):
    """The `order` roots of x^order − base, or without a base the numbers 2·cos(2πk/turn) for k prime to turn.

    Either kind needs the roots of unity of order `turn`.
    """

    base: int | None
    order: int
    turn: int

    @property
    def size(self) -> int:
        """A bound on their moduli."""
        return 2 if self.base is None else int(gmpy2.iroot(abs(self.base) - 1, self.order)[0]) + 1

    @property
    def bits(self) -> float:
        return 1 if self.base is None else math.log2(abs(self.base)) / self.order

    def exponents(self) -> list[int]:
        return [k for k in range(self.turn // 2) if math.gcd(k, self.turn) == 1]

    def modulo(self, prime: int) -> list[int]:
        w = root_of_unity(prime, self.turn)
        if self.base is None:
            return [pow(w, k, prime) + pow(w, -k, prime) for k in self.exponents()]
        root = modular_root(self.base % prime, self.order, prime) or 0
        return [root * pow(w, k, prime) for k in range(self.order)]


Roots: TypeAlias = tuple[Conjugates, ...]


def roots_in(ring: Ring) -> Roots:
    """The conjugates of each algebraic number among the generators. These come last in the ring."""
    return tuple(
        Conjugates(None, field_degree(x.turn), x.turn)
        if isinstance(x, Cosine)
        else Conjugates(x.base, x.order, x.order)
        for x in ring.generators
        if isinstance(x, IntegerRoot | Cosine)
    )


@lru_cache(maxsize=256)
def coefficient_excess(roots: Roots) -> int:
    """By how many bits a number's coefficients can exceed the largest modulus of its conjugates.

    For the root of an integer they cannot, as its powers are orthogonal. For a cosine, the norm of the
    inverse of Vandermonde's matrix bounds it.
    """
    excess = 0
    for own in (root for root in roots if root.base is None):
        with precision(1024):
            values = [2 * arb.cos_pi_fmpq(fmpq(2 * k, own.turn)) for k in own.exponents()]
            inverse = arb_mat([[x**j for j in range(own.order)] for x in values]).inv()
            excess += max(
                math.ceil(float(sum(map(abs, row), arb(1)))).bit_length() for row in inverse.tolist()
            )
    return excess


def splits(roots: Roots, prime: int) -> bool:
    return all(
        (prime - 1) % turn == 0 and (base is None or pow(base, (prime - 1) // order, prime) == 1)
        for base, order, turn in roots
    )


@lru_cache(maxsize=4096)
def embeddings(roots: Roots, prime: int) -> tuple[list[list[int]], list[list[int]]]:
    """The value of each monomial in the roots under each embedding, and the inverse of that matrix."""
    table = [[1]]
    for root in roots:
        powers = [[pow(x, k, prime) for k in range(root.order)] for x in root.modulo(prime)]
        table = [[a * b % prime for a in row for b in own] for row in table for own in powers]
    return table, [list(map(int, row)) for row in nmod_mat(table, prime).inv().tolist()]


def is_number_field(ring: ExtendedRing) -> bool:
    """Whether the relations just say that some generators are independent algebraic numbers of low degree."""
    orders = [root.order for root in roots_in(ring)]
    turns = [root.turn for root in roots_in(ring) if root.base is None]
    return (
        [relation.order for relation in ring.relations] == orders
        and math.prod(orders) <= MOST_EMBEDDINGS
        and all(math.gcd(*pair) == 4 for pair in combinations(turns, 2))
    )


def _gcd_residues(ring: ExtendedRing, a: Element, b: Element, prime: int) -> dict[Monomial, int]:
    """The monic gcd modulo a prime, or nothing if the embeddings disagree on its leading monomial."""
    roots, free = roots_in(ring), len(ring.generators) - len(roots_in(ring))
    context, (table, inverse) = (
        nmod_mpoly_ctx.get(("x", free), modulus=prime, ordering="lex"),
        embeddings(roots, prime),
    )
    basis = list(np.ndindex(*(root.order for root in roots)))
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
    scale = int(a.leading_coefficient()) * math.prod(
        (turn * (base or 1)) ** order for base, order, turn in roots
    ) ** len(roots)
    step, known, modulus = math.lcm(2, *(root.turn for root in roots)), dict[Monomial, int](), 1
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
