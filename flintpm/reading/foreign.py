"""Polynomials and numbers of FLINT, Sage and PARI."""

from collections.abc import Iterable
from functools import lru_cache, partial, reduce
from typing import Any

import flint
from flint import fmpq, fmpq_poly

from flintpm.errors import InputError, InputTypeError
from flintpm.functions.primitives import complex_number, generator, product
from flintpm.quotients.quotient import Quotient, total
from flintpm.reading.numbers import binary_float
from flintpm.reading.tokens import abridged
from flintpm.relations.joining import ring_of
from flintpm.rings.symbols import check_name, declared_symbol
from flintpm.typing import Floats

_RING_OF_S = ring_of(["s"])


@lru_cache(maxsize=256)
def _libraries(kind: type) -> frozenset[str]:
    return frozenset(str(base.__module__).partition(".")[0] for base in kind.__mro__)


def comes_from(value: object, library: str) -> bool:
    kind: type = type(value)
    return library in _libraries(kind)


def flint_polynomial(value: Any) -> Quotient | None:
    if isinstance(value, flint.fmpz_poly):
        return Quotient(_RING_OF_S, flint.fmpz_poly(value), _RING_OF_S.one)
    if isinstance(value, fmpq_poly):
        return Quotient(_RING_OF_S, value.numer(), _RING_OF_S.constant(value.denom()))
    if not isinstance(value, flint.fmpz_mpoly | flint.fmpq_mpoly):
        return None
    names = [check_name(name) for name in value.context().names()]
    if len(set(names)) < len(names):
        raise InputError(f"the polynomial's context repeats a name: {', '.join(names)}")
    ring = ring_of(names)
    order = [names.index(x.name) for x in ring.symbols]
    terms = {tuple(int(monomial[k]) for k in order): fmpq(c) for monomial, c in value.to_dict().items()}
    den = flint.fmpz(1)
    for c in terms.values():
        den = den.lcm(c.q)
    return Quotient(ring, ring.from_terms({m: (c * den).p for m, c in terms.items()}), ring.constant(den))


def _require_characteristic_zero(parent: Any) -> None:
    if parent.characteristic() or "adic" in type(parent).__name__.lower():
        raise InputError(f"entries must be real or complex, unlike those of {abridged(str(parent))}")


def sage_rows(M: Any) -> list[list[Any]]:
    _require_characteristic_zero(M.base_ring())
    return [list(row) for row in M.rows()] if hasattr(M, "nrows") else [list(M)]


def sage_value(value: Any, floats: Floats) -> Quotient | None:
    """None for what must go by way of SymPy."""
    parent = value.parent()
    _require_characteristic_zero(parent)
    kind = type(parent).__name__

    def read(part: Any) -> Quotient:
        if (found := sage_value(part, floats)) is None:
            raise InputTypeError(
                f"a coefficient in {abridged(str(part.parent()))} cannot be read: convert it to SR"
            )
        return found

    if kind.startswith(("IntegerRing", "RationalField")):
        return Quotient.number(fmpq(int(value.numerator()), int(value.denominator())))
    if kind.startswith(("RealField", "RealDoubleField")):
        if value.is_NaN() or value.is_infinity():
            raise InputError(f"{value} is not a finite number")
        sign, mantissa, exponent = map(int, value.sign_mantissa_exponent())
        return Quotient.number(binary_float((sign < 0, mantissa, exponent), int(parent.precision()), floats))
    if kind.startswith(("ComplexField", "ComplexDoubleField")):
        return complex_number(read(value.real()), read(value.imag()))
    if kind.startswith("FractionField"):
        return read(value.numerator()).over(read(value.denominator()))
    if kind.startswith(("PolynomialRing", "MPolynomialRing", "LaurentPolynomialRing")):
        symbols, terms = (
            [generator(declared_symbol(name)) for name in parent.variable_names()],
            [Quotient.number(fmpq())],
        )
        for powers, c in value.dict().items():
            powers = powers if isinstance(powers, Iterable) else [powers]
            terms.append(product([read(c), *(x.power(int(k)) for x, k in zip(symbols, powers))]))
        return total(terms)
    if not kind.startswith(("SymbolicRing", "NumberField", "Algebraic")):
        raise InputTypeError(f"an element of {abridged(str(parent))} cannot be an entry")
    return None


def pari_rows(M: Any) -> list[list[Any]] | None:
    """None for a scalar."""
    if M.type() == "t_MAT":
        return [[M[i, j] for j in range(M.ncols())] for i in range(M.nrows())]
    return [list(M)] if M.type() == "t_VEC" else [[x] for x in M] if M.type() == "t_COL" else None


def pari_value(value: Any, floats: Floats) -> Quotient:
    kind, read = value.type(), partial(pari_value, floats=floats)
    if kind in ("t_INT", "t_FRAC"):
        return Quotient.number(fmpq(int(value.numerator()), int(value.denominator())))
    if kind == "t_REAL":
        bits = max(int(value.bitprecision()), 1)
        shift = bits - int(value.exponent())
        mantissa = int(value.shift(shift - 1).truncate()) if value else 0
        # A double that PARI has widened is still known only to its own 53 bits.
        bits = 53 if mantissa % 2 ** max(bits - 53, 0) == 0 else bits
        zeros = max(mantissa.bit_length() - bits, 0)
        return Quotient.number(
            binary_float((mantissa < 0, abs(mantissa) >> zeros, 1 - shift + zeros), bits, floats)
        )
    if kind == "t_COMPLEX":
        return complex_number(read(value.real()), read(value.imag()))
    if kind == "t_RFRAC":
        return read(value.numerator()).over(read(value.denominator()))
    if kind != "t_POL":
        raise InputTypeError(f"a {kind} of PARI cannot be an entry")
    x = generator(declared_symbol(str(value.variable())))
    return reduce(lambda p, c: p.times(x).plus(read(c)), value.Vec(), Quotient.number(fmpq()))
