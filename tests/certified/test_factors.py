"""Known factors are multiplied out, and must be found again."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flintpm as pm
from tests.certified.test_riccati import assert_encloses
from tests.families import s, sources

z = pm.symbol("z")


def normalized(F, var):
    """Times the orthogonal matrix that makes F(0) upper triangular with a positive diagonal."""
    return pm.qr(F(0, var=var)).Q.T @ F


def assert_found(F, discrete, digits=30):
    var = "z" if discrete else "s"
    Z = F.T(1 / z if discrete else -s, var=var) @ F
    found, layers = pm.spectral_factor(Z, digits, discrete), normalized(F, var).coefficients(var)
    assert len(found.coefficients) == len(layers) and pm.check.spectral_factor(Z, found, discrete)
    assert_encloses(
        type(found.coefficients[0])([row for M in found.coefficients for row in M.tolist()]),
        pm.vstack(layers),
        digits,
    )
    return found


@given(sources, st.integers(1, 3), st.booleans())
def test_random_factors(source, n, discrete):
    def stable():
        a, b = source.randint(1, 5), source.randint(1, 5)
        return source.choice(
            [1, z + a + 1, z**2 - a * z + a + b, (z - 2) ** 2]
            if discrete
            else [1, s + a, s**2 + a * s + b, (s + 1) ** 2]
        )

    left, right = (source.unimodular(n, source.randint(0, 1))(z if discrete else s, var="s") for _ in "ab")
    assert_found(left @ pm.diag([stable() for _ in range(n)]) @ right, discrete)


@pytest.mark.parametrize(
    "text, discrete",
    [
        ("s^2 + 1e-40*s + 1", False),
        ("(s + 1e-30)*(s + 1e30)", False),
        ("(s + 1)^12", False),
        ("[s + sqrt(2), pi; 0, s + 1]", False),
        ("[1, s^3; 0, 1]", False),
        ("[2, 1; 0, 3]", False),
        ("z + 1 + 1e-40", True),
        ("(z - 1 - 1e-20)^2", True),
        ("[1, z^2; 0, 1e-20]", True),
    ],
)
def test_hard_factors(text, discrete):
    assert_found(pm.matrix(text), discrete, 50)


def test_a_factor_is_read_and_compared():
    F = pm.spectral_factor("s^4 + 1", 20)
    assert "1.4142135623730950488*s" in str(F) and float(pm.to_sympy(F)[0].subs("s", 1)) == pytest.approx(
        2 + 2**0.5
    )
    assert (
        pm.compare(F, [1, 1.4142, 1]).correct_digits == 5 == pm.compare(F, "s^2 + 1.4142s + 1").correct_digits
    )
    assert not pm.check.spectral_factor("s^4 + 2", F)


@pytest.mark.parametrize(
    "text, discrete, cause",
    [
        ("s + 1", False, "para-Hermitian"),
        ("z + 3", True, "para-Hermitian"),
        ("(s^2 + 1)^2", False, "zero on the imaginary axis"),
        ("-s^2", False, "zero on the imaginary axis"),
        ("s^2 - 1", False, "not positive definite"),
        ("[1, 2; 2, 1]", False, "not positive definite"),
        ("[1, s; -s, -s^2]", False, "singular"),
        ("z + 2 + 1/z", True, "zero on the unit circle"),
        ("z + 1 + 1/z", True, "zero on the unit circle"),
        ("a - s^2", False, "depends on a"),
        ("z + 3 + 1/z", False, "discrete=True"),
        ("1/(z + 3 + 1/z)", True, "polynomial in z and 1/z"),
        ("[2, 1j; -1j, 2]", False, "real"),
    ],
)
def test_refusals(text, discrete, cause):
    with pytest.raises(pm.InputError, match=cause):
        pm.spectral_factor(text, discrete=discrete)
