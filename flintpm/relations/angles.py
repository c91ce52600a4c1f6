"""Identities between the sines and cosines of numeric angles, which a ring keeps as separate generators.

A polynomial in them is a sum of waves exp(i·r)·ζᵏ, with rational r and a root of unity ζ. Waves of different
r are independent (Lindemann–Weierstrass), and powers of ζ obey only the sums over regular polygons. So
whether such a polynomial is an integer can be decided exactly. That is dear, and is done only where a ball
suggests it.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import combinations
from typing import TypeAlias

from flint import acb, fmpq

from flintpm.relations.numerics import generator_ball, polynomial_ball
from flintpm.rings.atoms import PI, Cosine, IntegerRoot, Scaled
from flintpm.rings.balls import precision
from flintpm.rings.cyclotomic import gauss_sum, prime_factors, square_root_turn
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import Generator

# The weight of exp(i·a/measure)·exp(2πi·b/turn) for each (a, b).
Waves: TypeAlias = dict[tuple[int, int], fmpq]

_MOST_WAVES = 200_000
_LARGEST_SQUARE_ROOT = 100


def is_numeric_angle(x: Generator) -> bool:
    """Whether this is the sine or cosine of a rational number, or of a rational multiple of π."""
    if not (isinstance(x, Scaled) and x.function != "exp"):
        return False
    ring, num, den = x.arguments[0]
    return not ring.generators or (ring.generators == (PI,) and (num, den) == (ring.generator(PI), ring.one))


def _turn_of(x: Generator) -> int | None:
    """The order of the roots of unity that an algebraic generator is a sum of."""
    if isinstance(x, IntegerRoot) and x.order == 2 and 0 < x.base < _LARGEST_SQUARE_ROOT:
        return square_root_turn(x.base)
    if isinstance(x, Scaled) and is_numeric_angle(x) and x.inner:
        return int((x.scale / 2).q)
    return x.turn if isinstance(x, Cosine) else None


def related_places(ring: Ring) -> list[int]:
    """Those of the generators that may obey an identity of this kind, beyond the ring's relations."""
    angles = [k for k, x in enumerate(ring.generators) if is_numeric_angle(x)]
    turns = [x.turn for x in ring.generators if isinstance(x, Cosine)]
    if any(_turn_of(ring.generators[k]) for k in angles) or any(
        math.gcd(*pair) > 4 for pair in combinations(turns, 2)
    ):
        return [k for k, x in enumerate(ring.generators) if k in angles or _turn_of(x)]
    return angles if len(angles) > 2 else []


def _waves_of(x: Generator, measure: int, turn: int) -> Waves:
    if isinstance(x, IntegerRoot):
        return {(0, b): fmpq(w) for b, w in gauss_sum(x.base, turn).items()}
    if isinstance(x, Cosine):
        return {(0, sign * turn // x.turn % turn): fmpq(1) for sign in (1, -1)}
    assert isinstance(x, Scaled)
    a, b = (0, int(x.scale * turn / 2)) if x.inner else (int(x.scale * measure), 0)
    b -= turn // 4 * (x.function == "sin")
    return {(sign * a, sign * b % turn): fmpq(1, 2) for sign in (1, -1)}


def _rational_value(ring: Ring, p: Element) -> fmpq | None:
    """None if the value is irrational, or has too many waves to tell."""
    used = {k: x for k, (x, degree) in enumerate(zip(ring.generators, ring.degrees(p))) if degree}
    turn = math.lcm(4, *(_turn_of(x) or 1 for x in used.values()))
    measure = math.lcm(*(int(x.scale.q) for x in used.values() if isinstance(x, Scaled)))
    factors, work = {k: _waves_of(x, measure, turn) for k, x in used.items()}, 0
    total: Waves = defaultdict(fmpq)
    for monomial, coefficient in ring.terms(p):
        term: Waves = {(0, 0): fmpq(coefficient)}
        for factor in (factors[k] for k in used for _ in range(monomial[k])):
            before, term = term, defaultdict(fmpq)
            if (work := work + len(before) * len(factor)) > _MOST_WAVES:
                return None
            for (a, b), w in before.items():
                for (c, d), v in factor.items():
                    term[a + c, (b + d) % turn] += w * v
        for wave, w in term.items():
            total[wave] += w
    if turn.bit_length() > 64:
        return None
    # Removing one corner of each polygon leaves a basis, which includes 1.
    for prime in prime_factors(turn) if any(total.values()) else ():
        power = math.gcd(turn, prime**64)
        for (a, b), w in [
            item for item in total.items() if item[1] and item[0][1] % power >= power - power // prime
        ]:
            if (work := work + prime) > _MOST_WAVES:
                return None
            for corner in range(prime):
                total[a, (b + corner * turn // prime) % turn] -= w
    return None if any(w for wave, w in total.items() if wave != (0, 0)) else total[0, 0]


def with_integers_found(
    ring: Ring,
    p: Element,
    places: list[int],
    value_of: Callable[[Ring, Element], fmpq | None] = _rational_value,
) -> Element:
    """`p`, where each coefficient in the generators at these places that equals an integer is written so."""
    if not any(degree > 0 for k, degree in enumerate(ring.degrees(p)) if k in places):
        return p
    others = [k for k in range(len(ring.generators)) if k not in places]
    with precision(ring.height_bits(p) + 128):
        balls = [generator_ball(x, {}) if k in places else acb() for k, x in enumerate(ring.generators)]
        suspects = {
            key: part
            for key, part in ring.grouped(p, others).items()
            if len(part) > 1 and polynomial_ball(ring, part, balls).contains_integer()
        }
    for key, part in suspects.items():
        if (value := value_of(ring, part)) is not None and value.q == 1:
            exponents = dict(zip(others, key))
            p += (ring.constant(value.p) - part) * ring.from_terms(
                {tuple(exponents.get(k, 0) for k in range(len(balls))): 1}
            )
    return p
