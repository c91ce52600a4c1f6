"""Generators in which those of several rings are all polynomials: exp(x/6) for exp(x/2) and exp(x/3)."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations, count

import gmpy2
from flint import fmpq, fmpz, fmpz_poly

from flintpm.rings.atoms import Atom, IntegerRoot, Radical, Scaled, generator_order, spelled
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.rings.sizes import WORKSPACE
from flintpm.rings.symbols import TaggedName
from flintpm.settings import require_memory

# Past these multiples, atoms stay apart. That loses their relation, which can cost an answer but not falsify
# one.
LARGEST_MULTIPLE = {False: 10**4, True: 128}
_TRIAL_DIVISION_BITS = 16


def _without_powers(n: int) -> int:
    while gmpy2.is_power(n):
        n = next(int(root) for k in count(2) for root, is_exact in [gmpy2.iroot(n, k)] if is_exact)
    return n


def coprime_basis(numbers: Iterable[int]) -> list[int]:
    """Coprime integers, none a perfect power, whose products give these. Large ones are not factored."""
    basis: list[int] = []
    pending = [int(f) for n in numbers for f, _ in fmpz(n).factor_smooth(_TRIAL_DIVISION_BITS, 0)]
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


def _integer_roots(roots: list[IntegerRoot]) -> Iterator[Atom]:
    bases = {root.base for root in roots}
    is_coprime = math.lcm(*bases) == math.prod(bases)
    for base in bases if is_coprime else coprime_basis(bases):
        order = math.lcm(*(fmpq(multiplicity(base, root.base), root.order).q for root in roots))
        if order > 1:
            yield IntegerRoot(base, order)


def _scaled(family: list[Scaled]) -> Iterator[Atom]:
    is_angle, scales = family[0].family[0], sorted({atom.scale for atom in family})
    while merges := [
        (a, b, common)
        for a, b in combinations(scales, 2)
        if b / (common := fmpq(a.p.gcd(b.p), a.q.lcm(b.q))) <= LARGEST_MULTIPLE[is_angle]
    ]:
        a, b, common = max(merges, key=lambda merge: merge[1])
        scales = sorted({*scales} - {a, b} | {common})
    for function in ("sin", "cos") if is_angle else ("exp",):
        yield from (Scaled(function, family[0].arguments[0], scale) for scale in scales)


def _with_radicands(names: Iterable[str]) -> Iterator[str]:
    for name in names:
        yield name
        if isinstance(name, Radical):
            yield from _with_radicands(name.arguments[0][0].names)


def refined(names: Iterable[str]) -> tuple[str, ...]:
    """Generators for these and for all that their relations mention, in a ring's order."""
    kept: list[str] = []
    roots: list[IntegerRoot] = []
    families: dict[tuple[bool, str], list[Scaled]] = {}
    radicals: dict[str, list[Radical]] = {}
    # Of atoms that are spelled alike the first is kept, so those whose symbols carry tags come first.
    for name in sorted(
        _with_radicands(names), key=lambda x: -sum(type(y) is TaggedName for y in getattr(x, "symbols", ()))
    ):
        if isinstance(name, IntegerRoot) and name.base > 0:
            roots.append(name)
        elif isinstance(name, Scaled):
            families.setdefault(name.family, []).append(name)
        elif isinstance(name, Radical) and name.arguments[0][2].is_one():
            radicals.setdefault(spelled(name.arguments[0]), []).append(name)
        else:
            kept.append(name)
    kept += _integer_roots(roots)
    kept += (atom for family in families.values() for atom in _scaled(family))
    kept += (Radical(same[0].arguments[0], math.lcm(*(r.order for r in same))) for same in radicals.values())
    return generator_order(kept)


def image(name: str, ring: Ring) -> Element | None:
    """A generator of another ring as a polynomial in those of this one, not yet reduced.

    None if it is not one.
    """
    if name in ring.names:
        return ring.generator(name)
    if isinstance(name, IntegerRoot) and name.base > 0:
        product, rest = ring.one, name.base
        for root in ring.names:
            if isinstance(root, IntegerRoot) and root.base > 0 and (k := multiplicity(root.base, rest)):
                if k * root.order % name.order:
                    return None
                product, rest = (
                    product * ring.generator(root) ** (k * root.order // name.order),
                    rest // root.base**k,
                )
        whole, is_exact = gmpy2.iroot(rest, name.order)
        return product * int(whole) if is_exact else None
    for other in reversed(ring.names):
        if isinstance(name, Radical) and isinstance(other, Radical) and not other.order % name.order:
            if spelled(other.arguments[0]) == spelled(name.arguments[0]) and name.arguments[0][2].is_one():
                return ring.generator(other) ** (other.order // name.order)
        elif isinstance(name, Scaled) and isinstance(other, Scaled):
            multiple = name.scale / other.scale
            if other.family == name.family and multiple.q == 1:
                return _multiple(name.function, other, int(multiple.p), ring)
    return None


def _multiple(function: str, base: Scaled, k: int, ring: Ring) -> Element:
    if function == "exp":
        return ring.generator(base) ** k
    require_memory(WORKSPACE * k * k, "this multiple of an angle")
    sine, cosine = (Scaled(name, base.arguments[0], base.scale) for name in ("sin", "cos"))
    chebyshev = fmpz_poly.chebyshev_t(k) if function == "cos" else fmpz_poly.chebyshev_u(k - 1)
    value = ring.from_coefficients([ring.constant(c) for c in chebyshev.coeffs()], cosine)
    return value if function == "cos" else value * ring.generator(sine)
