"""Values without symbols, as numbers."""

from flint import acb, arb, fmpq

from flintpm.errors import InputTypeError
from flintpm.functions import primitives
from flintpm.functions.primitives import parts
from flintpm.printing.syntax import abridged_text
from flintpm.quotients.quotient import Quotient
from flintpm.relations.numerics import ball
from flintpm.rings.balls import certain, nearest_float, precision
from flintpm.settings import require_memory


def require_real(x: Quotient) -> Quotient:
    real, imaginary = primitives.parts(x)
    if imaginary.is_nonzero():
        raise InputTypeError(f"{abridged_text(x)} is not real")
    return real


def _real_enclosure(x: Quotient, wanted: int) -> arb:
    if not x.is_nonzero():
        return arb(0)
    return certain(lambda _: ball(x, {}).real, lambda value: value.rel_accuracy_bits() >= wanted, wanted + 20)


def enclosure(x: Quotient, wanted: int) -> arb | acb:
    """A ball with this relative accuracy in each part."""
    real, imaginary = (_real_enclosure(part, wanted) for part in primitives.parts(x))
    with precision(wanted + 20):
        return real if imaginary.is_zero() else acb(real, imaginary)


def as_complex(x: Quotient) -> complex:
    """Correctly rounded."""

    def as_float(part: Quotient) -> float:
        if (number := part.as_number()) is not None:
            return int(number.p) / int(number.q)
        return nearest_float(lambda _: ball(part, {}).real)

    return complex(*map(as_float, parts(x)))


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
    beyond = primitives.constant_sign(x.minus(Quotient.number(fmpq(nearest))))
    return nearest + beyond * (nearest * beyond < 0)
