import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import flintpm as pm

read = pm.RationalFunction


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(sqrt(2) - 1)^7000", 0.0),
        ("1 + (sqrt(2) - 1)^7000", 1.0),
        ("10^3000*(exp(1/10^3000) - 1)", 1.0),
        ("10^4000*log(1 + 1/10^4000)", 1.0),
        ("1 + 2^(-53) + exp(-1000)", math.nextafter(1, 2)),
        ("1 + 2^(-53) - exp(-1000)", 1.0),
        ("2^(-1075)*(1 + exp(-50))", 5e-324),
        ("atan(1/2) + atan(1/3) - pi/4", 0.0),
    ],
)
def test_floats_are_correctly_rounded(text, value):
    assert float(read(text)) == value and pm.to_numpy([[text]]).tolist() == [[value]]


def test_cancellation_against_mpmath():
    with mpmath.workprec(200):
        assert float((pm.sqrt(2) - 1) ** 700) == float((mpmath.sqrt(2) - 1) ** 700)


def test_other_widths_are_rounded_once():
    assert pm.to_numpy("[1 + 2^(-24) + 10^(-30)]", np.float32)[0, 0] == np.nextafter(
        np.float32(1), np.float32(2)
    )
    third = pm.to_numpy("[1/3]", np.longdouble)[0, 0]
    assert abs(Fraction(*third.as_integer_ratio()) - Fraction(1, 3)) < float(np.finfo(np.longdouble).eps) / 4


def test_a_root_is_rounded_once():
    tie = 1 + Fraction(1, 2**53)
    assert float(pm.AlgebraicNumber(pm.symbol("s") ** 3 - tie**3 - Fraction(1, 10**60))) == math.nextafter(
        1, 2
    )


def test_a_hidden_tie_is_undecided_and_a_huge_number_overflows():
    with pytest.raises(pm.UndecidedError, match="halfway"):
        float(read("1 + 2^(-53) + atan(1/2) + atan(1/3) - pi/4"))
    with pytest.raises(OverflowError):
        float(read("exp(10^100)"))
