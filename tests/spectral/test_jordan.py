"""Eigenvectors, Jordan forms and powers, of matrices whose structure was chosen first."""

import math

import numpy as np
import pytest
import sympy
from hypothesis import given

import flintpm as pm
from tests.families import Source, sources

a, n, t = pm.symbols("a n t")
CORES = [
    "[2]",
    "[0]",
    "[a]",
    "[1j]",
    "[0, 1; -1, 0]",
    "[0, 1; 1, 1]",
    "[0, 1; a, 0]",
    "[0, 1, 0; 0, 0, 1; 1, 1, 0]",
]
MATRICES = [
    "[cos(q), -sin(q); sin(q), cos(q)]",
    "[0, 1; -k, -c]",
    "[0, 1; sin(q) - 2, 0]",
    "[0, a; -a, 0]",
    "[a, 1j; 1, 0]",
    "[1, b; conjugate(b), 2]",
    "[0, sqrt(2); sqrt(2), 1]",
    "[0, 1, 0; 0, 0, 1; 1j, 1, 0]",
    "[-2, 1/a, 1; a, -2, 1; 1, 1, -2]",
    "[0, 1, 0, 0, 0; 0, 0, 1, 0, 0; 0, 0, 0, 1, 0; 0, 0, 0, 0, 1; 1, 0, 0, 0, 0]",
    "[1, 1, 1, 1; 1, 1j, -1, -1j; 1, -1, 1, -1; 1, -1j, -1, 1j]",
    "[exp(x), 1; 0, pi]",
    "zeros(0, 0)",
    "zeros(2, 2)",
]


@given(sources)
def test_planted_blocks_are_found(source):
    cores = [pm.matrix(text) for text in source.sample(CORES, 2)]
    chosen = [(source.choice(cores), source.randint(1, 3)) for _ in range(3)]
    while sum(C.shape[0] * k for C, k in chosen) > 9:
        chosen.pop()
    J = pm.diag([pm.kron(pm.eye(k), C) + pm.kron(pm.eye(k + 1)[1:, :k], C**0) for C, k in chosen])
    U = source.unimodular(J.shape[0], 0)
    A = U @ J @ pm.inv(U)
    form, transform = pm.jordan_form(A)
    starts = [j for j in range(A.shape[0]) if not j or not form[j - 1, j]]
    assert sorted(np.diff([*starts, A.shape[0]])) == sorted(k for C, k in chosen for _ in range(C.shape[0]))
    assert pm.check.jordan_form(A, form, transform) and pm.check.eigenvectors(A, spaces := pm.eigenvectors(A))
    assert sum(space.vectors.shape[1] for space in spaces) == len(starts)


@pytest.mark.parametrize("text", MATRICES)
def test_irrational_and_parametric_matrices(text):
    A, spaces = pm.matrix(text), pm.eigenvectors(text)
    assert pm.check.eigenvectors(A, spaces) and pm.check.jordan_form(A, pm.jordan_form(A))
    point = {x: k + 3 for k, x in enumerate(A.symbols)} | {"c": 7}
    M = pm.to_numpy(A.subs(point))
    for value, _, vectors in spaces:
        V = pm.to_numpy(vectors.subs(point))
        assert V.any() and M @ V == pytest.approx(complex(value.subs(point)) * V)
        assert pm.to_sympy(vectors).shape == V.shape


def test_a_large_matrix_names_its_polynomial_once():
    A = Source().dense(12, 12, 0)
    spaces = pm.eigenvectors(A)
    assert repr(spaces).count("z**12") == 1 and pm.check.eigenvectors(A, spaces)
    assert sum(space.value for space in spaces) == A.trace() and math.prod(
        space.value for space in spaces
    ) == pm.det(A)
    assert [space.value for space in spaces] == [root.value for root in pm.eigenvalues(A)]


def test_the_transform_diagonalizes():
    A = pm.matrix("[1, 2, 0; 0, 1, 3; 1, 0, 5]")
    J, T = pm.jordan_form(A)
    assert T @ J @ pm.inv(T) == A and pm.det(J) == pm.det(A)


@pytest.mark.parametrize("text", [*CORES, "[0, 1, 1; 0, 0, 1; 0, 0, k]", "[-1, 1; 0, -1]", "[1, 2; 3, 4]"])
def test_symbolic_powers(text):
    A = pm.matrix(text)
    powers, x = A**n, pm.eye(A.shape[0], 1) * pm.symbol("z")
    assert pm.check.power(A, powers)
    for k in range(4):
        assert powers.evaluate(k) == powers.subs({n: k}) == A**k and (powers @ x).evaluate(k) == A**k @ x
        written = pm.to_sympy(x.T @ powers).subs({"n": k, "a": 2, "k": 3, "z": 1}).doit()
        assert np.array(written.n(), complex) == pytest.approx(pm.to_numpy((A**k)[0, :].subs({a: 2, "k": 3})))


def test_powers_at_exceptional_values_and_bad_exponents():
    A, m = pm.matrix("[a, 1; 0, 2]"), sympy.Symbol("m", integer=True)
    assert str((A**n).subs({a: 2})[0, 1]) == "n*2**n/2" and m in pm.to_sympy(A**m).free_symbols
    assert pm.matrix(A**n).subs({n: 3}) == A**3
    for exponent, cause in [(a, "already occurs"), (n + 1, "integer or a symbol"), (0.5, "integer")]:
        with pytest.raises(pm.FlintpmError, match=cause):
            A**exponent


@pytest.mark.parametrize("text", [*CORES, "[a, 1; 0, a]", "[0, 1; -a, 0]"])
def test_an_exponential_is_a_matrix(text):
    A = pm.matrix(text)
    E, x = pm.expm(A * t), pm.matrix([["z"]] * A.shape[0])
    M = pm.matrix(E)
    assert M.diff(t) == A @ M and M.subs({t: 0}) == A**0
    assert pm.matrix(E @ x) == M @ x and pm.matrix(x.T @ E) == x.T @ M and E[0, -1] * 2 == 2 * M[0, -1]
    point = {t: 1, a: 2, "z": 3}
    assert complex((x.T @ E @ x).subs(point)[0, 0].evaluate()) == pytest.approx(
        complex((x.T @ M @ x).subs(point)[0, 0])
    )


def test_responses_act_as_matrices():
    response = pm.inverse_laplace("[1/(s + a), s/(s + 1); exp(-s)/s, 1/s^2]")
    assert response[0, 0] == pm.exp(-a * t) and str(response[0, 1]) == "DiracDelta(t) - exp(-t)"
    assert pm.matrix(pm.matrix("[0, s]") @ response[:, 1]) == pm.matrix("[s*t]")
    assert response[:1, :1] @ pm.matrix("[t]") == pm.matrix("[t*exp(-a*t)]")
    assert (np.ones((1, 2)) @ response).shape == (1, 2)
    for part, cause in [(response[0, :], "impulse"), (response[1, :], "step")]:
        with pytest.raises(pm.InputError, match=cause):
            pm.matrix(part)


def test_textbook_forms():
    rotation = pm.matrix("[cos(q), -sin(q); sin(q), cos(q)]")
    assert pm.dumps(rotation**n) == "[cos(q*n), -sin(q*n); sin(q*n), cos(q*n)]"
    assert str(pm.eigenvalues("[0, 1; -k, 0]")[1].value) == "1j*sqrt(k)"
    assert pm.expm("[0, t; -t, 0]") @ pm.expm("[0, t; -t, 0]").T == pm.eye(2)
