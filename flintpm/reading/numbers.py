"""Numbers of Python, NumPy, gmpy2, mpmath and FLINT as exact rationals."""

import math
import operator
import sys
from bisect import bisect_left
from collections.abc import Sequence
from contextvars import ContextVar
from decimal import Decimal
from typing import Any

from flint import fmpq, fmpz

from flintpm.errors import InputError, InputTypeError, LimitError, warn
from flintpm.typing import Floats

MAX_DECIMAL_EXPONENT = 10**6
# A decimal of so many digits is no accident if it fits a fraction whose two parts have at most this product.
_TELLING_DIGITS, _SHORT_FRACTION = 12, 10**4
_rounded_fractions: ContextVar[list[fmpq] | None] = ContextVar("flintpm decimals", default=None)


class DecimalWatch:
    """A block that warns of the first decimal in it that looks like a rounded fraction. The outermost
    decides.
    """

    def __init__(self, *, warns: bool = True) -> None:
        self._warns, self._found = warns, [] if warns else [fmpq()]

    def __enter__(self) -> None:
        self._token = _rounded_fractions.set(self._found) if _rounded_fractions.get() is None else None

    def __exit__(self, error: object, *_: object) -> None:
        if self._token:
            _rounded_fractions.reset(self._token)
        if self._found and self._warns and error is None:
            warn(
                f"a decimal that looks like {self._found[0]} is read as it is written: "
                "pm.rationalize or --rationalize gives the fraction"
            )


def _note_decimal(value: fmpq, size: float, digits: int) -> None:
    if digits < _TELLING_DIGITS or (found := _rounded_fractions.get()) is None or found:
        return
    if not 1 / _SHORT_FRACTION < size < _SHORT_FRACTION:
        return
    rest, (p, q), (earlier_p, earlier_q) = size, (1, 0), (0, 1)
    while rest < _SHORT_FRACTION:
        whole = int(rest)
        p, q, earlier_p, earlier_q = whole * p + earlier_p, whole * q + earlier_q, p, q
        if p * q > _SHORT_FRACTION:
            return
        rest = 1 / (rest - whole) if rest > whole else math.inf
    # Doubles print up to 17 digits, of which the last two are noise. A fraction that ends would be written
    # out.
    if 10**14 % q and abs(abs(value) - fmpq(p, q)) * 10 ** (min(digits, 16) - 1) <= abs(value):
        found.append(fmpq(p, q) * (1 if value > 0 else -1))


def decimal_number(text: str) -> fmpq:
    """The value of a well-formed decimal such as ``-7.3e-6``, of any length."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("+").partition(".")
    power = fmpz(exponent.lstrip("+") or "0")
    if abs(power) > MAX_DECIMAL_EXPONENT:
        raise LimitError(f"a decimal exponent is past the limit of {MAX_DECIMAL_EXPONENT}")
    value = fmpq(fmpz(whole + fraction)) * fmpq(10) ** int(power - len(fraction))
    if len(fraction) > 8:
        _note_decimal(value, abs(float(text)), len((whole + fraction).lstrip("-0")))
    return value


def as_number(value: Any, floats: Floats = "decimal") -> fmpq | None:
    """The rational that a number stands for, or None if the value is not a number."""
    if isinstance(value, int | fmpz | fmpq):
        return fmpq(value)
    if (
        isinstance(value, str | list | tuple)
        or hasattr(value, "free_symbols")
        or getattr(value, "ndim", 0) > 0
    ):
        return None
    numpy = sys.modules.get("numpy")
    if type(value).__name__ == "MaskedConstant":
        raise InputTypeError("a masked cell has no value: fill it first")
    if numpy and isinstance(value, numpy.timedelta64):
        return None
    if numpy and isinstance(value, numpy.ndarray):
        return as_number(value[()], floats)
    if numpy and isinstance(value, numpy.bool_):
        return fmpq(int(value))
    if not is_finite(value):
        raise InputError(f"{value} is not a finite number")
    if isinstance(value, Decimal):
        return decimal_number(str(value))
    if hasattr(value, "_mpf_") and hasattr(value, "context"):
        return binary_float(value._mpf_, value.context.prec, floats)
    if hasattr(value, "numerator") and hasattr(value.numerator, "__index__"):
        return fmpq(operator.index(value.numerator), operator.index(value.denominator))
    if hasattr(value, "as_integer_ratio"):
        if floats == "binary":
            return fmpq(*map(int, value.as_integer_ratio()))
        if type(value).__name__ == "mpfr":
            # Unlike Python and NumPy, gmpy2 prints more digits than it takes to identify the number.
            return binary_float(value._mpf_, value.precision, floats)
        return decimal_number(str(value))
    if is_complex_type(value):
        if value.imag:
            raise InputError(f"{value} is not real")
        return as_number(value.real, floats)
    return None


def is_complex_type(value: object) -> bool:
    return isinstance(value, complex) or type(value).__name__ in ("mpc", "complex64", "clongdouble")


def is_finite(value: Any) -> bool:
    """False for a real NaN or infinity of any library."""
    if isinstance(value, Decimal):
        return value.is_finite()
    is_float = hasattr(value, "as_integer_ratio") or hasattr(value, "_mpf_")
    return not is_float or bool(value == value and abs(value) != math.inf)


def binary_float(parts: Sequence[int], precision: int, floats: Floats) -> fmpq:
    """mpmath's (sign, mantissa, exponent, _): exactly, or as the shortest decimal that rounds to it."""
    sign, mantissa, exponent = map(int, parts[:3])
    if abs(exponent) > 4 * MAX_DECIMAL_EXPONENT:
        raise LimitError(f"a decimal exponent is past the limit of {MAX_DECIMAL_EXPONENT}")
    value = fmpq(mantissa) * fmpq(2) ** exponent
    if floats == "decimal" and value:
        top = exponent + mantissa.bit_length()
        above = fmpq(2) ** (top - max(precision, mantissa.bit_length()) - 1)
        below = above / 2 if mantissa.bit_count() == 1 else above

        def rounded(digits: int) -> fmpq:
            unit = fmpq(10) ** (math.ceil(top * math.log10(2)) - digits)
            return unit * (value / unit + fmpq(1, 2)).floor()

        def is_enough(digits: int) -> bool:
            return -below < rounded(digits) - value < above

        digits = bisect_left(range(max(precision, mantissa.bit_length()) + 3), True, key=is_enough)
        value = rounded(digits)
        _note_decimal(value, float(value) if abs(top) < 100 else 0, digits - 1)
    return -value if sign else value
