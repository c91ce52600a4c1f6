"""Values without symbols, as numbers."""

import math

from flint import acb, arb, fmpq

from flintpm.errors import InputTypeError
from flintpm.functions import normal_forms
from flintpm.printing.syntax import abridged_text
from flintpm.quotients.quotient import Quotient
from flintpm.relations.numerics import ball, nearest_complex
from flintpm.rings.balls import doubling, precision
from flintpm.settings import require_memory


def require_real(x: Quotient) -> Quotient:
    real, imaginary = normal_forms.parts(x)
    if imaginary.is_nonzero():
        raise InputTypeError(f"{abridged_text(x)} is not real")
    return real


def _real_enclosure(x: Quotient, wanted: int) -> arb:
    if not x.is_nonzero():
        return arb(0)
    for bits in doubling(wanted + 20):
        with precision(bits):
            if (value := ball(x, {}).real).rel_accuracy_bits() >= wanted:
                break
    return value


def enclosure(x: Quotient, wanted: int) -> arb | acb:
    """A ball with this relative accuracy in each part."""
    real, imaginary = (_real_enclosure(part, wanted) for part in normal_forms.parts(x))
    with precision(wanted + 20):
        return real if imaginary.is_zero() else acb(real, imaginary)


def as_complex(x: Quotient) -> complex:
    """Correctly rounded."""

    def rounded(part: Quotient) -> float:
        if (number := part.as_number()) is not None:
            return int(number.p) / int(number.q)
        if math.isinf(value := nearest_complex(lambda: ball(part, {})).real):
            raise OverflowError("this number is too large for a float")
        return value

    real, imaginary = normal_forms.parts(x)
    return complex(rounded(real), rounded(imaginary))


def exact_midpoint(x: arb) -> fmpq:
    mantissa, exponent = x.mid().man_exp()
    require_memory(abs(int(exponent)), "this number")
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def truncated(x: Quotient) -> int:
    """Rounded towards zero."""
    if (number := (x := require_real(x)).as_number()) is not None:
        return int(number.floor() if number > 0 else number.ceil())
    size = exact_midpoint(_real_enclosure(x, 8)).ceil().bit_length()
    nearest = int((exact_midpoint(_real_enclosure(x, size + 16)) + fmpq(1, 2)).floor())
    beyond = normal_forms.constant_sign(x.minus(Quotient.number(fmpq(nearest))))
    return nearest + beyond * (nearest * beyond < 0)
