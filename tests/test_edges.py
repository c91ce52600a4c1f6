"""Inputs on which a symbol, a sign or a float once gave a wrong answer."""

import math
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy

import flintpm as pm
from tests.families import Source, s


@pytest.mark.parametrize(
    "call",
    [
        lambda: pm.compare("[s+1]", "[z+1]"),
        lambda: pm.check.charpoly("[z,1;0,2]", 0),
        lambda: pm.pinv_at("[s,a]", pm.AlgebraicNumber("z^2-s", var="z")),
        lambda: pm.drazin_at("[s]", pm.AlgebraicNumber("z-s", var="z")),
        lambda: pm.TwoVariableMatrix("[s*zeta]").to_one_variable(),
        lambda: pm.TwoVariableMatrix.product("[s]", "[s]", "[s]"),
    ],
)
def test_no_symbol_is_taken_for_another(call):
    with pytest.raises(pm.InputError, match=r"already occurs|but the exact one is in s"):
        call()


@pytest.mark.parametrize(
    "G",
    [
        "[1/(s-a), 1/(s+a)]",
        "1/(s-a^2)",
        "1/(s^2-a^2)",
        "1/(s - a^2 + a*b - b^2)",
        "1/(s - a^4 + a - 1)",
        "[1/(s + a - 1), 1/(s - a)]",
        "[1/(s + a), 1/(s + b), 1/(s - a*b)]",
        "1/(s^3 + a*s^2 + s + a + 1)",
    ],
)
def test_no_norm_for_a_system_that_is_never_stable(G):
    with pytest.raises(pm.InputError, match="unstable"):
        pm.h2_norm_squared(G)
    assert pm.is_hurwitz(pm.matrix(G).denominator) is False


def test_a_system_that_is_stable_somewhere_keeps_its_formula():
    assert pm.h2_norm_squared("1/(s-a)") == pm.RationalFunction("-1/(2a)")
    narrow = pm.h2_norm_squared("[1/(s + a - 1), 1/(s - a + 1 + 1/10^40)]")
    assert narrow.subs({"a": "1 + 1/(2*10^40)"}) == 2 * 10**40


def test_complex_roots_are_ordered_by_proof():
    assert pm.AlgebraicNumber("s^2+1/10^700", 0).enclosure().imag < 0
    for gap, heights in (("1/10^14", [-2, 2, -1, 1]), ("1/10^400", [-2, 2, -1, 1]), ("0", [-2, -1, 1, 2])):
        assert [complex(z).imag for z, _ in pm.poles(f"1/((s-1)^2+4)/((s-1-{gap})^2+1)")] == heights
    # The roots ±√2 ± 2i and ±√2 ± i have equal real parts that are not rational.
    found = pm.poles("1/((s^2 + 6)^2 - 8s^2)/((s^2 + 3)^2 - 8s^2)")
    assert [(complex(z).real > 0, complex(z).imag) for z, _ in found] == [
        (x, y) for x in (0, 1) for y in (-2, -1, 1, 2)
    ]


def test_a_small_real_part_is_printed_and_a_zero_one_is_proved():
    assert str(pm.AlgebraicNumber("(s - 1e-17)^4 + 3(s - 1e-17)^2 + 1", 3)).endswith(
        "near 1.00000e-17 + 1.61803i"
    )
    assert complex(pm.AlgebraicNumber("(s - 1e-40)^2 + 1", 1)) == 1e-40 + 1j
    assert str(pm.AlgebraicNumber("s^4 + 3s^2 + 1", 0)).endswith("near 0 - 1.61803i")


def test_roots_do_not_inherit_the_assumptions_of_their_variable():
    x, k = sympy.Symbol("s", real=True), sympy.Symbol("k", positive=True)
    assert [pm.to_sympy(z) for z, _ in pm.poles(1 / (x**2 + k))] == [
        -sympy.I * sympy.sqrt(k),
        sympy.I * sympy.sqrt(k),
    ]
    assert pm.to_sympy(pm.AlgebraicNumber(x**2 + 4, 1)) == 2 * sympy.I


def test_far_laurent_coefficients_cost_what_they_hold():
    assert pm.laurent("[s]", at=0).coefficient(10**6).is_zero()
    assert pm.laurent("[1/(1 - s)^2, k/(1 + s)]", at=0).coefficient(10**30) == pm.matrix([[10**30 + 1, "k"]])
    assert pm.laurent("1/(s - 2)").coefficient(-(10**5))[0, 0] == 2 ** (10**5 - 1)
    with pytest.raises(pm.LimitError):
        pm.laurent("1/(s - 2)").coefficient(-(10**15))


def test_a_rational_pole_is_a_point():
    G = pm.matrix("[1/(2s - 1)]")
    (pole,) = pm.poles(G)
    assert pm.laurent(G, at=pole) == pm.laurent(G, at=pole.value) == pm.laurent(G, at="1/2")
    assert (s - pole.value) * G == pm.matrix("[1/2]") and pm.matrix("[s]")(pole.value) == pm.matrix("[1/2]")


@pytest.mark.parametrize("outlier", ["s^150", "k*s^40"])
def test_state_space_method_with_many_states(outlier):
    A = Source().dense(4, 4, 1) + pm.diag(outlier, pm.zeros(3))
    assert pm.inv(A, "statespace") == pm.inv(A, "bareiss") and pm.det(A, "statespace") == pm.det(A)


def test_compare_takes_every_kind_of_number():
    assert str(pm.compare("[1/2, 1/4]", [[mpmath.mpf(0.5), mpmath.mpc(0.25)]])) == "exact"
    with mpmath.workdps(50):
        assert pm.compare("[1/3]", mpmath.matrix([[mpmath.mpf(1) / 3]])).correct_digits >= 49
    for bad in (
        Decimal("NaN"),
        Decimal("sNaN"),
        Decimal("-Infinity"),
        mpmath.nan,
        mpmath.mpc(0, mpmath.inf),
        gmpy2.nan(),
    ):
        assert pm.compare("[1]", [[bad]]).absolute_error == math.inf
    for exact, ragged in (
        ("[1, 2; 3, 4]", [[1, 2], [3]]),
        ("[s]", [[[1]], [[1, 2]]]),
        ("[1; 2]", [np.eye(2), np.eye(2, 3)]),
    ):
        with pytest.raises(pm.ShapeError, match="differ in length"):
            pm.compare(exact, ragged)


def test_values_keep_their_digits_under_cancellation():
    for digits in (15, 40):
        value = pm.inverse_laplace("1/(s+1) - 1/(s+2)").evaluate("1e-12", digits)[0, 0]
        assert value.rel_accuracy_bits() >= digits * math.log2(10)
        with mpmath.workdps(80):
            t = mpmath.mpf("1e-12")
            assert (
                abs(
                    mpmath.mpf(value.str(70, radius=False, more=True)) / (mpmath.exp(-t) - mpmath.exp(-2 * t))
                    - 1
                )
                < 10**-digits
            )


def test_a_simple_common_factor_of_two_sampled_minors_need_not_divide_all():
    assert pm.invariant_factors("[3-2s, 1-s, 2s+1]") == [1]


@pytest.mark.parametrize("exact", [Fraction(k, 3 * k + 1) for k in range(1, 12)])
def test_reported_errors_are_rounded_up(exact):
    reported = pm.compare([[exact]], [[0.0]]).absolute_error
    assert Fraction(math.nextafter(reported, 0)) < exact <= Fraction(reported)
