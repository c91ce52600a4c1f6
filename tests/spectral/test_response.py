import pickle

import mpmath
import numpy as np
import pytest
import scipy.linalg
import sympy
from hypothesis import given

import flintpm as pm
from tests import examples
from tests.families import s, sizes, sources

t = sympy.Symbol("t")
FACTORS = [s, s + 1, 2 * s - 1, s**2 + 2 * s + 5, s**2 - 2, s**2 + s + 1, s**3 + s + 1, s**5 - s + 1]


def closed_form(G):
    return pm.to_sympy(pm.inverse_laplace(G))


@given(source=sources, count=sizes(2))
def test_values_against_the_matrix_exponential(source, count):
    den = source.choice(FACTORS)
    for _ in range(count):
        den *= source.choice(FACTORS) ** source.randint(1, 2)
    G = source.dense(1, 2, den.degree() - 1) / den
    A, B, C, _ = map(pm.to_numpy, pm.realize(G))
    values = [[float(x) for x in pm.inverse_laplace(G).evaluate(time).entries()] for time in (0, "3/2")]
    assert np.allclose(values, [(C @ scipy.linalg.expm(A * time) @ B)[0] for time in (0, 1.5)])


@pytest.mark.parametrize("factor", FACTORS, ids=str)
def test_closed_form_and_text_agree_with_the_values(factor):
    response = pm.inverse_laplace((s - 3) / (factor**2 * (s + 7)))
    value, form = float(response.evaluate(2)[0, 0]), pm.to_sympy(response)[0]
    assert form.has(sympy.RootSum) == (factor.degree() > 2) and not form.has(sympy.I)
    for expression in (form, sympy.sympify(str(response))[0]):
        assert complex(expression.subs(t, 2).evalf(20)) == pytest.approx(value)


def test_repeated_complex_poles():
    expected = sympy.exp(-3 * t) * (6 * sympy.sin(4 * t) - 24 * t * sympy.cos(4 * t))
    assert (closed_form("768/(s^2 + 6s + 25)^2")[0] - expected).expand() == 0


def test_quintic_to_thirty_digits():
    G = (
        "(80s^5 + 200s^4 + 160000s^3 + 300000s^2 + 80000000s + 100000000)"
        "/(8s^6 + 22s^5 + 16025s^4 + 33050s^3 + 8015000s^2 + 11000000s)"
    )
    assert (
        pm.inverse_laplace(G).evaluate(1, 32)[0, 0].str(30, radius=False) == "9.30358671088202515139599071051"
    )


def test_digits_are_certified_under_heavy_cancellation():
    value = pm.inverse_laplace("1/((s + 1)(s + 1 + 1e-200))").evaluate(1, 40)[0, 0]
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(value.str(50, radius=False)) * mpmath.e - 1) < 1e-40
    assert pm.inverse_laplace("[1/s^2 - 1/s]").evaluate(1)[0, 0].is_zero()


def test_impulses_and_parameters():
    assert str(pm.inverse_laplace("[s^3/(s + 1), 0]")) == (
        "[DiracDelta(t, 2) - DiracDelta(t, 1) + DiracDelta(t) - exp(-t), 0]"
    )
    response = pm.inverse_laplace("1/(s^2 + w^2)")
    assert str(response) == "[sin(w*t)/w]" and pickle.loads(pickle.dumps(response)) == response
    with pytest.raises(pm.InputError, match="depends on w"):
        response.evaluate(1)


def test_ar_example_with_an_impulse():
    found = pm.solve_ar(examples.SINGULAR, [[0, 0, 0], [0, 1, 0], [0, 0, 0], [0, 0, 0]])
    assert found.rhs == pm.matrix("[s^2; s; 0]")
    assert found.laplace.particular == pm.matrix("[s; 0; s^2 + s]") / (s**2 + 2 * s + 2)
    assert found.laplace.basis == (pm.matrix("[-s - 1; 0; 1]"),)
    decay, sin, cos = sympy.exp(-t), sympy.sin(t), sympy.cos(t)
    expected = sympy.Matrix([(cos - sin) * decay, 0, sympy.DiracDelta(t) - (sin + cos) * decay])
    assert (pm.to_sympy(found.response) - expected).expand().is_zero_matrix


def test_ar_example_without_a_solution():
    with pytest.raises(pm.NoSolutionError) as caught:
        pm.solve_ar(examples.SINGULAR, [[1, 0, 1], [0, 0, 0], [0, 0, 0], [0, 0, 0]])
    y = caught.value.certificate
    assert (y @ examples.SINGULAR).is_zero() and not (y @ pm.matrix("[s + 2; 1; 0]")).is_zero()


def test_ar_traps():
    assert pm.solve_ar("[s^2 + 2]", [[0], [1]]).rhs == pm.eye(1)
    assert pm.solve_ar("[1, 1]", []).laplace.basis == (pm.matrix("[-1; 1]"),)
    with pytest.raises(pm.ShapeError, match="needs 2 rows"):
        pm.solve_ar("[s^2]", [[1]])


@given(source=sources)
def test_ar_response_starts_from_the_initial_values(source):
    A, initial = s**2 * pm.eye(2) + source.dense(2, 2, 1), source.constant(2, 2)
    series = pm.laurent(pm.solve_ar(A, initial).laplace.particular)
    assert pm.hstack(series.coefficient(-1), series.coefficient(-2)).T == initial


def test_plots_show_the_exact_values():
    (line,) = pm.plot_response("[1/(s + 1)]", 2, points=5).lines
    assert np.allclose(line.get_ydata(), np.exp(-np.linspace(0, 2, 5)))
    marks = {line.get_label(): line.get_xydata() for line in pm.plot_poles_zeros("[(s - 1)/(s^2 + 4)]").lines}
    assert np.allclose(marks["poles"], [[0, -2], [0, 2]]) and np.allclose(marks["zeros"], [[1, 0]])
