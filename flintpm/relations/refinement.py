"""Generators in which those of several rings are all polynomials: exp(x/6) for exp(x/2) and exp(x/3)."""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, reduce
from itertools import combinations, count

import gmpy2
from flint import fmpq, fmpz_poly

from flintpm.relations.angles import is_numeric_angle
from flintpm.rings.atoms import (
    IMAGINARY_UNIT,
    Atom,
    Cosine,
    IntegerRoot,
    Part,
    PolynomialRoot,
    Radical,
    Scaled,
    Special,
    generator_order,
    integer_root,
    logarithm_base,
    value_key,
)
from flintpm.rings.cyclotomic import (
    double_cosine,
    field_square_root,
    is_small_turn,
    prime_factors,
    square_root,
    square_root_turn,
)
from flintpm.rings.elements import Element
from flintpm.rings.ring import INTEGERS, Ring
from flintpm.rings.sizes import WORKSPACE
from flintpm.rings.symbols import Generator, Symbol
from flintpm.settings import require_memory

# Exponentials, and angles, stay separate generators past these multiples of their common measure. That loses
# their relation, which can cost an answer but not falsify one.
LARGEST_MULTIPLE = {False: 10**4, True: 128}
_SMALL_PRIMES = gmpy2.primorial(2**16)


def _without_powers(n: int) -> int:
    while gmpy2.is_power(n):
        n = next(int(root) for k in count(2) for root, is_exact in [gmpy2.iroot(n, k)] if is_exact)
    return n


def _small_factors(n: int) -> list[int]:
    """The small prime factors, and what remains.

    FLINT's own search would go on to test that for primality.
    """
    primes = prime_factors(int(gmpy2.gcd(n, _SMALL_PRIMES)))
    return [*primes, int(reduce(lambda rest, p: gmpy2.remove(rest, p)[0], primes, n))]


def coprime_basis(numbers: Iterable[int]) -> list[int]:
    """Coprime integers, none a perfect power, whose products give these. Large ones are not factored."""
    basis: list[int] = []
    pending = [factor for n in numbers for factor in _small_factors(n)]
    while pending:
        if (n := pending.pop()) == 1:
            continue
        other = next((b for b in basis if math.gcd(b, n) > 1), None)
        if other is None:
            basis.append(_without_powers(n))
        else:
            basis.remove(other)
            pending += [common := math.gcd(other, n), other // common, n // common]
    return basis


def multiplicity(base: int, n: int) -> int:
    return int(gmpy2.remove(n, base)[1])


def _coprime(numbers: set[int]) -> Iterable[int]:
    return numbers if math.lcm(*numbers) == math.prod(numbers) else coprime_basis(numbers)


def _integer_roots(roots: list[IntegerRoot], turns: list[int]) -> Iterator[Atom]:
    """Without the square roots that the cosines of these turns hold."""
    for base in _coprime({root.base for root in roots}):
        order = math.lcm(*(fmpq(multiplicity(base, root.base), root.order).q for root in roots))
        if order > 1 + any(not turn % square_root_turn(base) for turn in turns):
            yield integer_root(base, order)


def _merged_turns(turns: Iterable[int]) -> list[int]:
    merged: list[int] = []
    for turn in sorted(set(turns), reverse=True):
        partner = next((other for other in merged if is_small_turn(math.lcm(other, turn))), 1)
        merged = [other for other in merged if other != partner] + [math.lcm(partner, turn)]
    return merged


def logarithm_of(base: int) -> Special:
    return Special("log", ((INTEGERS, INTEGERS.constant(base), INTEGERS.one),))


def _scaled(family: list[Scaled]) -> Iterator[Atom]:
    is_angle, scales = family[0].family[0], sorted({atom.scale for atom in family})
    # Numeric angles are related only when a test for zero needs it: see angles.py.
    while not is_numeric_angle(family[0]) and (
        merges := [
            (a, b, common)
            for a, b in combinations(scales, 2)
            if b / (common := fmpq(a.p.gcd(b.p), a.q.lcm(b.q))) <= LARGEST_MULTIPLE[is_angle]
        ]
    ):
        a, b, common = max(merges, key=lambda merge: merge[1])
        scales = sorted({*scales} - {a, b} | {common})
    for function in ("sin", "cos") if is_angle else ("exp",):
        yield from (Scaled(function, family[0].arguments, scale) for scale in scales)


def _with_radicands(generators: Iterable[Generator]) -> list[Generator]:
    """A radicand's ring has been refined, so it already lists the generators of deeper radicands."""

    def mentioned(x: Generator) -> list[Generator]:
        if isinstance(x, PolynomialRoot):
            return [x, x.conjugate(), *x.inner]
        return [x, *x.inner] if isinstance(x, Radical) else [x]

    return [*dict.fromkeys(y for x in generators for y in mentioned(x))]


def _complex_coordinates(x: Generator, is_split: bool) -> list[Generator]:
    """A complex symbol and its conjugate are generators, unless its real and imaginary parts are."""
    (symbol,) = x.symbols
    if not is_split:
        return [symbol, Part("conjugate", (), symbol)]
    if isinstance(x, Part) and x.function != "conjugate":
        return [x]
    return [Part("re", (), symbol), Part("im", (), symbol), IMAGINARY_UNIT]


def _in_cosine(x: Generator, turn: int) -> fmpz_poly | None:
    """A generator as a polynomial in the `Cosine` of this turn, if it is found to be one."""
    if isinstance(x, Cosine) and not turn % x.turn:
        return double_cosine(turn // x.turn, turn)
    if isinstance(x, IntegerRoot) and x.order == 2 and x.base > 0 and not turn % square_root_turn(x.base):
        return square_root(x.base, turn)
    return _denested(x, turn) if isinstance(x, Radical) else None


@lru_cache(maxsize=256)
def _denested(x: Radical, turn: int) -> fmpz_poly | None:
    ring, num, den = x.arguments[0]
    images = [p for y in ring.generators if (p := _in_cosine(y, turn))]
    if x.order != 2 or len(images) < len(ring.generators) or not den.is_one():
        return None
    terms = (math.prod(map(pow, images, monomial), start=fmpz_poly([c])) for monomial, c in ring.terms(num))
    return field_square_root(sum(terms, fmpz_poly()) % fmpz_poly.cos_minpoly(turn), turn)


def refined(generators: Iterable[Generator]) -> tuple[Generator, ...]:
    """Generators for these and for all that their relations mention, in a ring's order."""
    given, kept, roots = _with_radicands(generators), list[Generator](), list[IntegerRoot]()
    families: dict[Hashable, list[Scaled]] = {}
    radicals: dict[Hashable, list[Radical]] = {}
    split = {x.symbol for x in given if isinstance(x, Part) and x.function != "conjugate"}
    for x in given:
        if isinstance(x, IntegerRoot) and x.base > 0:
            roots.append(x)
        elif isinstance(x, Scaled):
            families.setdefault(x.family, []).append(x)
        elif isinstance(x, Radical) and x.arguments[0][2].is_one():
            radicals.setdefault(value_key(x.arguments[0]), []).append(x)
        elif isinstance(x, Part) or (isinstance(x, Symbol) and x.is_complex):
            kept += _complex_coordinates(x, x.symbols[0] in split)
        elif not (isinstance(x, Cosine) or logarithm_base(x)):
            kept.append(x)
    turns = _merged_turns(x.turn for x in given if isinstance(x, Cosine))
    # A nested square root, as SymPy writes for sin(π/5), gives way to a cosine whose field holds it.
    for key, same in [*radicals.items()] if turns else ():
        larger = (
            own
            for turn in turns
            for own in (turn, math.lcm(turn, 8), 2 * math.gcd(turn, 60))
            if is_small_turn(own)
        )
        if found := next((turn for turn in larger if all(_denested(x, turn) for x in same)), None):
            turns = _merged_turns([*turns, found])
            del radicals[key]
    kept += [*(Cosine("cos", (), turn) for turn in turns), *_integer_roots(roots, turns)]
    kept += map(logarithm_of, _coprime({base for x in given if (base := logarithm_base(x))}))
    kept += (atom for family in families.values() for atom in _scaled(family))
    kept += (replace(same[0], order=math.lcm(*(r.order for r in same))) for same in radicals.values())
    return generator_order(kept)


def in_generator(ring: Ring, p: fmpz_poly, x: Generator) -> Element:
    return ring.from_coefficients([ring.constant(c) for c in p.coeffs()], x)


def square_root_in_cosine(base: int, ring: Ring) -> Element | None:
    for x in ring.generators:
        if isinstance(x, Cosine) and not x.turn % square_root_turn(base):
            return in_generator(ring, square_root(base, x.turn), x)
    return None


def _root_image(x: IntegerRoot, ring: Ring) -> Element | None:
    product, rest = ring.one, x.base
    for root in ring.generators:
        if isinstance(root, IntegerRoot) and root.base > 0 and (k := multiplicity(root.base, rest)):
            if k * root.order % x.order:
                return None
            product *= ring.generator(root) ** (k * root.order // x.order)
            rest //= root.base**k
    whole, is_exact = gmpy2.iroot(rest, x.order)
    if is_exact:
        return product * int(whole)
    return square_root_in_cosine(x.base, ring) if x.order == 2 else None


def image(x: Generator, ring: Ring) -> Element | None:
    """A generator of another ring as a polynomial in those of this one, not yet reduced.

    None if it is not one.
    """
    if ring.place(x) is not None:
        return ring.generator(x)
    if isinstance(x, IntegerRoot) and x.base > 0:
        return _root_image(x, ring)
    if n := logarithm_base(x):
        bases = ((y, base) for y in ring.generators if (base := logarithm_base(y)))
        return sum((ring.generator(y) * multiplicity(base, n) for y, base in bases), ring.zero)
    if isinstance(x, Symbol) or (isinstance(x, Part) and x.function == "conjugate"):
        if None in map(ring.place, parts := _complex_coordinates(x, True)):
            return None
        real, imaginary, unit = map(ring.generator, parts)
        return real + imaginary * unit * (1 if isinstance(x, Symbol) else -1)
    for other in reversed(ring.generators):
        if isinstance(x, Radical) and isinstance(other, Radical) and not other.order % x.order:
            if replace(other, order=x.order) == x and x.arguments[0][2].is_one():
                return ring.generator(other) ** (other.order // x.order)
        elif isinstance(other, Cosine) and (p := _in_cosine(x, other.turn)):
            return in_generator(ring, p, other)
        elif isinstance(x, Scaled) and isinstance(other, Scaled) and not is_numeric_angle(x):
            multiple = x.scale / other.scale
            if other.family == x.family and multiple.q == 1:
                return _multiple(x.function, other, int(multiple.p), ring)
    return None


def _multiple(function: str, base: Scaled, k: int, ring: Ring) -> Element:
    if function == "exp":
        return ring.generator(base) ** k
    require_memory(WORKSPACE * k * k, "this multiple of an angle")
    sine, cosine = (replace(base, function=name) for name in ("sin", "cos"))
    chebyshev = fmpz_poly.chebyshev_t(k) if function == "cos" else fmpz_poly.chebyshev_u(k - 1)
    value = in_generator(ring, chebyshev, cosine)
    return value if function == "cos" else value * ring.generator(sine)
