"""Short forms of irrational constants: cosines of parts of a turn, and logarithms of rationals."""

import math
from collections.abc import Hashable
from functools import reduce

from flint import fmpq, fmpz, fmpz_poly

from flintpm.printing.expressions import Call, Power, Sum, Term, constant, walk
from flintpm.rings.cyclotomic import in_cosines, in_square_roots
from flintpm.rings.symbols import as_symbol


def cosine_factor(k: int, turn: int) -> Power:
    """cos(2πk/turn), or the sine of its complement if that is the simpler fraction of π."""
    angle = fmpq(2 * k, turn)
    name, angle = min(("cos", angle), ("sin", fmpq(1, 2) - angle), key=lambda form: form[1].q)
    return Power(Call(name, ([Term(angle, (Power(Call("pi")),))],)))


def short_form(polynomial: fmpz_poly, turn: int) -> list[tuple[fmpq, Power | None]]:
    """A polynomial in a `Cosine`, as multiples of 1 and of square roots or else of cosines."""
    if (roots := in_square_roots(polynomial, turn)) is not None:
        return [(w, Power(constant(d), fmpq(1, 2)) if d > 1 else None) for d, w in roots.items()]
    return [(w, cosine_factor(k, turn) if k else None) for k, w in in_cosines(polynomial, turn).items()]


def _numeric_logarithm(factor: Power) -> fmpq | None:
    base, exponent = factor
    if not (isinstance(base, Call) and (base.name, base.orders, exponent) == ("log", None, 1)):
        return None
    return None if any(walk(base.arguments[0])) else base.arguments[0][0].coefficient


def with_merged_logarithms(terms: Sum) -> Sum:
    """log 2 + log 5 as log 10, and log 7 − 2 log 2 as log(7/4), unless that takes a long number."""
    groups: dict[object, list[tuple[Term, int]]] = {}
    for number, term in enumerate(terms):
        places = [k for k, factor in enumerate(term.factors) if _numeric_logarithm(factor)]
        is_linear = len(places) == 1
        key = (
            identity_of([Term(fmpq(1), term.factors[: places[0]] + term.factors[places[0] + 1 :])])
            if is_linear
            else number
        )
        groups.setdefault(key, []).append((term, places[0] if is_linear else 0))
    merged: Sum = []
    for group in groups.values():
        weights = [term.coefficient for term, _ in group]
        unit = fmpq(reduce(fmpz.gcd, (w.p for w in weights)), reduce(fmpz.lcm, (w.q for w in weights)))
        if len(group) == 1:
            merged.append(group[0][0])
            continue
        powers = [(_numeric_logarithm(x.factors[k]) or fmpq(1), int(x.coefficient / unit)) for x, k in group]
        if sum(n.height_bits() * (abs(k) - 1) for n, k in powers) > 16:
            merged += (term for term, _ in group)
            continue
        value, ((_, factors, _), k) = math.prod((n**k for n, k in powers), start=fmpq(1)), group[0]
        value, unit = (1 / value, -unit) if value.p == 1 else (value, unit)
        merged.append(Term(unit, (*factors[:k], Power(Call("log", (constant(value),))), *factors[k + 1 :])))
    return merged


def identity_of(terms: Sum) -> Hashable:
    """Equal just for equal expressions, even if different symbols in them share a name."""
    return repr(terms), *(as_symbol(x) for x in walk(terms) if isinstance(x, str))
