"""The real field of c = 2·cos(2π/turn), for a multiple `turn` of 4.

It holds the cosine and sine of each multiple of that angle, and by Gauss's sums the square root of each odd
prime that divides `turn`, and of 2 if 8 does. It holds no other real root of an integer but their products.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import combinations

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from flintpm.rings.balls import precision

# A larger field would make each entry a long polynomial.
LARGEST_DEGREE = 32
_MOST_LATTICE_BITS = 4000


def field_degree(turn: int) -> int:
    return int(fmpz(turn).euler_phi()) // 2


def is_small_turn(turn: int) -> bool:
    return turn <= 12 * LARGEST_DEGREE and field_degree(turn) <= LARGEST_DEGREE


def prime_factors(n: int) -> list[int]:
    return [int(p) for p, _ in fmpz(n).factor()]


@cache
def double_cosine(k: int, turn: int) -> fmpz_poly:
    """2·cos(2πk/turn), as a polynomial in c."""
    chebyshev = fmpz_poly.chebyshev_t(k % turn).coeffs()
    return fmpz_poly([2 * t // 2**j for j, t in enumerate(chebyshev)]) % fmpz_poly.cos_minpoly(turn)


def square_root_turn(base: int) -> int:
    """The least turn whose field holds the square root of a prime."""
    return 8 if base == 2 else 4 * base


def gauss_sum(prime: int, turn: int) -> dict[int, int]:
    """√prime, as the weight of each power of exp(2πi/turn)."""
    if prime == 2:
        return {turn // 8: 1, turn - turn // 8: 1}
    shift = -(turn // 4) * (prime % 4 == 3)
    return {(a * turn // prime + shift) % turn: int(fmpz(a).jacobi(prime)) for a in range(1, prime)}


@cache
def square_root(prime: int, turn: int) -> fmpz_poly:
    return sum((double_cosine(k, turn) * w for k, w in gauss_sum(prime, turn).items()), fmpz_poly()) // 2


def field_square_root(square: fmpz_poly, turn: int) -> fmpz_poly | None:
    """The positive square root of a polynomial in c, if lattice reduction finds one in the field."""
    modulus = fmpz_poly.cos_minpoly(turn)
    n = modulus.degree()
    if (bits := (n + 1) * (square.height_bits() + 2 * n + 16)) > _MOST_LATTICE_BITS:
        return None
    with precision(2 * bits):
        c = 2 * arb.cos_pi_fmpq(fmpq(2, turn))
        values = [*(c**k for k in range(n)), -arb_poly(square)(c).sqrt()]
        if not values[-1].is_finite():
            return None
        rows = [
            [*(int(j == k) for j in range(n + 1)), (x * 2**bits).mid().floor().unique_fmpz()]
            for k, x in enumerate(values)
        ]
        *coefficients, sign, _ = fmpz_mat(rows).lll().tolist()[0]
        root = fmpz_poly(coefficients) * sign
        return root if not (root * root - square) % modulus and arb_poly(root)(c) > 0 else None


def _balanced(polynomial: fmpz_poly, turn: int) -> list[fmpq]:
    """Weights of the roots of unity that sum to this polynomial in c.

    The corners of a regular polygon sum to zero, which leaves a choice. These weights are the unique ones
    that sum to zero on each polygon, so they are linear in the value.
    """
    weights = [fmpq()] * turn
    for coefficient in reversed(polynomial.coeffs()):
        weights = [weights[k - 1] + weights[k + 1 - turn] for k in range(turn)]
        weights[0] += coefficient
    for p in prime_factors(turn):
        means = [sum(weights[k :: turn // p], fmpq()) / p for k in range(turn // p)]
        weights = [w - mean for w, mean in zip(weights, means * p)]
    return weights


@cache
def _square_roots(turn: int) -> dict[int, tuple[fmpz_poly, list[fmpq]]]:
    primes = [p for p in prime_factors(turn) if not turn % square_root_turn(p)]
    subsets = (chosen for k in range(len(primes) + 1) for chosen in combinations(primes, k))
    one, modulus = fmpz_poly([1]), fmpz_poly.cos_minpoly(turn)
    roots = {
        math.prod(ps): math.prod((square_root(p, turn) for p in ps), start=one) % modulus for ps in subsets
    }
    return {radicand: (root, _balanced(root, turn)) for radicand, root in roots.items()}


def in_square_roots(polynomial: fmpz_poly, turn: int) -> dict[int, fmpq] | None:
    """The weight of √d for each d, if the value is such a sum. Different square roots are orthogonal."""

    def inner(a: Sequence[fmpq], b: Sequence[fmpq]) -> fmpq:
        return sum((x * y for x, y in zip(a, b) if y), fmpq())

    own, roots = _balanced(polynomial, turn), _square_roots(turn)
    weights = {d: inner(own, root) / inner(root, root) for d, (_, root) in roots.items()}
    is_sum = sum((fmpq_poly(roots[d][0]) * w for d, w in weights.items()), fmpq_poly()) == fmpq_poly(
        polynomial
    )
    return {d: w for d, w in weights.items() if w} if is_sum else None


def in_cosines(polynomial: fmpz_poly, turn: int) -> dict[int, fmpq]:
    """The weight of cos(2πk/turn) for each k in the first quadrant, with few that are not zero.

    The commonest weight on each polygon is subtracted from all its corners.
    """
    weights = _balanced(polynomial, turn)
    for p in prime_factors(turn)[:0:-1]:
        counts = (Counter(weights[k :: turn // p]) for k in range(turn // p))
        common = [max(count, key=lambda w, count=count: (count[w], -abs(w))) for count in counts]  # type: ignore[misc]
        weights = [w - shared for w, shared in zip(weights, common * p)]
    half = turn // 2
    folded = {
        k: weights[k] - weights[half + k] + (weights[-k] - weights[half - k]) * bool(k)
        for k in range(turn // 4)
    }
    # The first cosines are a basis, and the plain expansion in them is sometimes the shorter one.
    plain = {}
    while polynomial:
        k, weight = polynomial.degree(), polynomial.leading_coefficient()
        plain[k], polynomial = (
            fmpq(weight * (2 if k else 1)),
            polynomial - (double_cosine(k, turn) if k else 1) * weight,
        )
    return min({k: w for k, w in folded.items() if w}, dict(sorted(plain.items())), key=len)
