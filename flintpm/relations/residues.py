"""Values of the generators modulo a prime that satisfy the ring's relations.

An element whose value there is not zero cannot reduce to zero by those relations.
"""

import math
import random
from collections import Counter
from collections.abc import Hashable
from functools import lru_cache
from itertools import count, islice

import gmpy2
from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly

from flintpm.relations.extension import ExtendedRing
from flintpm.rings.atoms import Cosine, IntegerRoot, PolynomialRoot, Scaled
from flintpm.rings.cyclotomic import prime_factors
from flintpm.rings.elements import residue, sparse
from flintpm.settings import require_memory

_TRIES = 3000
# Few primes give a polynomial more roots than this.
_MOST_ROOTS = 4


def modular_root(value: int, order: int, prime: int) -> int | None:
    if not value or pow(value, (prime - 1) // math.gcd(order, prime - 1), prime) != 1:
        return None
    if math.gcd(order, prime - 1) == 1:
        return pow(value, pow(order, -1, prime - 1), prime)
    if order == 2:
        return int(fmpz(value).sqrtmod(prime))
    require_memory(1024 * order, "a root of this order")
    return int(fmpz_mod_poly_ctx(prime)([-value, *[0] * (order - 1), 1]).roots()[0][0])


def root_of_unity(prime: int, order: int) -> int:
    divisors = prime_factors(order)
    roots = (pow(base, (prime - 1) // order, prime) for base in range(2, prime))
    return next(w for w in roots if all(pow(w, order // q, prime) != 1 for q in divisors))


def _point(ring: ExtendedRing, prime: int, generator: random.Random) -> list[int] | None:
    """Inner relations come last, so going backwards finds each radicand's value ready."""
    point = [generator.randrange(prime) for _ in ring.generators]
    taken = Counter[Hashable]()
    for place, order, polynomial in reversed(ring.relations):
        power = ring.context.gen(place) ** order - sparse(polynomial)
        if isinstance(atom := ring.generators[place], Cosine):
            w = root_of_unity(prime, atom.turn)
            point[place] = (w + pow(w, -1, prime)) % prime
        elif isinstance(atom, PolynomialRoot):
            values = fmpz_poly([residue(c, point, prime) for c in ring.coefficients(polynomial, atom)])
            if not (
                roots := sorted(int(x) for x, _ in fmpz_mod_poly_ctx(prime)(values).roots())[
                    taken[atom.family] :
                ]
            ):
                return None
            point[place] = roots[0]
            taken[atom.family] += 1
        elif isinstance(atom, Scaled):
            t = point[place]
            if not (size := (1 + t * t) % prime):
                return None
            point[place], point[place + 1] = (x * pow(size, -1, prime) % prime for x in (2 * t, 1 - t * t))
        elif (root := modular_root(residue(power, point, prime), order, prime)) is not None:
            point[place] = root
        else:
            return None
    return point


@lru_cache(maxsize=256)
def residue_point(ring: ExtendedRing, attempt: int, bits: int | None = None) -> tuple[int, list[int]] | None:
    """A prime, of these bits if they are given, and values of the generators that satisfy the relations."""
    generator = random.Random(attempt)
    if sum(isinstance(atom, PolynomialRoot) for atom in ring.atoms) > _MOST_ROOTS:
        return None
    # By quadratic reciprocity, each base has a square root modulo a prime that is 1 modulo this step.
    step = 8 * math.prod(abs(atom.base) for atom in ring.atoms if isinstance(atom, IntegerRoot))
    if step.bit_length() > (bits - 16 if bits else 2000):
        step = 8
    step = math.lcm(step, *(atom.turn for atom in ring.atoms if isinstance(atom, Cosine)))
    if bits and step.bit_length() > bits - 6:
        return None
    top = 2**bits // step if bits else max(2**62 // step, 2**24)
    candidates = (generator.randrange(top // 2, top) * step + 1 for _ in count())
    for prime in islice(filter(gmpy2.is_prime, candidates), _TRIES):
        if (point := _point(ring, prime, generator)) is not None:
            return prime, point
    return None
