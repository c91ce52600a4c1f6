import pickle
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given

import flintpm as pm
from flintpm.rings.atoms import PI
from flintpm.rings.symbols import Symbol
from tests.families import sources

read = pm.RationalFunction
b, c = pm.symbols("b c", complex=True)
ALIKE = [
    sympy.Symbol("x"),
    sympy.Symbol("x", positive=True),
    sympy.Symbol("x", negative=True),
    sympy.Dummy("x"),
    sympy.Dummy("x"),
    sympy.Wild("x"),
]


def test_generators_are_immutable_and_equal_by_meaning():
    assert Symbol("x") == Symbol("x") != Symbol("x", is_complex=True) and Symbol("x") != "x"
    for generator in (Symbol("x"), PI):
        with pytest.raises(AttributeError):
            generator.name = "y"


def test_symbols_that_are_spelled_alike_stay_apart():
    M = sympy.Matrix([[x**2 + sympy.sin(x) for x in ALIKE]])
    for A in (pm.matrix(M), pm.hstack([[[x]] for x in M]), pickle.loads(pickle.dumps(pm.matrix(M)))):
        assert pm.to_sympy(A) == M and len(set(A.symbols)) == len(ALIKE)
        assert len(pm.matrix(str(A)).symbols) == len(pm.matrix(pm.dumps(A, "json")).symbols) == len(ALIKE)
        assert pm.to_sympy(A.diff(ALIKE[3]).subs({ALIKE[3]: 0})) == sympy.Matrix([[0, 0, 0, 1, 0, 0]])
    with pytest.raises(pm.InputError, match="several different symbols are named x"):
        pm.matrix(M).subs({"x": 1})


def test_a_bare_name_stands_for_the_symbol_that_it_meets():
    k = sympy.Symbol("k", positive=True)
    assert pm.to_sympy(read(sympy.exp(k)) * read("k*exp(k)")) == k * sympy.exp(2 * k)
    assert read(k) == read("k") and hash(read(k)) == hash(read("k")) and pm.matrix([[k]]).symbols == ("k",)
    assert pm.to_sympy(read("exp(k)")).free_symbols == {sympy.Symbol("k")}
    assert pm.to_sympy(pm.charpoly([[1]], k)) == k - 1


def test_assumptions_of_functions_stay_with_their_input():
    t = sympy.Symbol("t")
    values = [read(sympy.Function("f", **facts)(t)) for facts in ({"positive": True}, {})]
    assert [pm.to_sympy(x).is_positive for x in values] == [True, None] and values[0] != values[1]
    with pytest.raises(pm.InputError, match="piecewise"):
        pm.sqrt(read(sympy.Function("exp")(t)) ** 2)


def test_what_sympy_knows_of_a_symbol():
    assert pm.rank([[sympy.Symbol("z", zero=True)]]) == 0
    with pytest.raises(pm.InputError, match="index"):
        read(sympy.Derivative(sympy.IndexedBase("a")[ALIKE[0]], ALIKE[0]))


@pytest.mark.parametrize(
    "data",
    [
        "[b, conjugate(b); 1, 1]",
        "{{b, Conjugate[b]}, {1, 1}}",
        "[b, conj(b); 1, 1]",
        "[b, re(b); 1, 1]",
        "[b, b - 1j*im(b); 1, 1]",
        r"\begin{bmatrix} b & \overline{b} \\ 1 & 1 \end{bmatrix}",
        [[sympy.Symbol("b"), sympy.re(sympy.Symbol("b"))], [1, 1]],
        [[b, "conj(b)"], [1, 1]],
    ],
    ids=str,
)
def test_conjugating_makes_a_symbol_complex(data):
    A = pm.matrix(data)
    assert pm.rank(A) == 2 and A[0, 0] == b != pm.symbol("b") and pm.rank(A.subs({"b": 3})) == 1
    assert pm.solve(data, "[b; 1]").particular == pm.matrix("[1; 0]")


def test_a_declared_real_symbol_stays_real():
    assert (
        pm.rank(pm.matrix("[b, conj(b); 1, 1]", symbols="b"))
        == pm.rank("syms b real\n[b, conj(b); 1, 1]")
        == 1
    )
    with pytest.raises(pm.InputError, match="real in one value and complex in another"):
        b + pm.symbol("b")


@given(source=sources)
def test_complex_symbols_agree_with_numpy(source):
    entries = [0, 1, 2j, b, b**2, c, b.conjugate(), b * c.conjugate(), pm.symbol("x")]
    A = source.fill(source.randint(1, 3), source.randint(1, 3), lambda: source.choice(entries))
    point = {"b": 0.5 + 2j, "c": -1.5 + 0.25j, "x": 0.75}
    N = pm.to_numpy(A.subs(point), complex)
    for ours, theirs in (
        (A.H, N.conj().T),
        (A.real, N.real),
        (A.imag, N.imag),
        (pm.pinv(A), np.linalg.pinv(N, 1e-10)),
    ):
        assert np.allclose(pm.to_numpy(ours.subs(point), complex), theirs)
    assert pm.pinv(A, "dft") == pm.pinv(A, "faddeev")
    assert A == pm.matrix(repr(A)) == pm.matrix(pm.dumps(A)) == pm.matrix(pm.dumps(A, "json"))


def test_functions_and_stability_of_complex_symbols():
    assert (
        b.real + 1j * b.imag == b
        and hash(b.real + 1j * b.imag) == hash(b)
        and (b * b.conjugate()).diff(b) == b.conjugate()
    )
    assert complex(pm.exp(b).conjugate().subs({b: 1 + 2j})) == pytest.approx(np.exp(1 - 2j))
    for value in (1 + 5j, -1 + 5j):
        holds = all(x.subs({b: value}) > 0 for x in pm.hurwitz_conditions(pm.symbol("s") + b))
        assert holds == (value.real > 0)
    assert pm.is_hurwitz(b + 1 + 3j) and pm.lyap([[b]], [[1]])[0, 0] == -1 / (2 * b.real)
    with pytest.raises(pm.InputError, match="conjugate cannot be written"):
        pm.dumps([[b.conjugate()]], "pari")


def test_saved_sample_of_version_three():
    saved = pm.load(Path(__file__).parents[1] / "formats" / "saved" / "version-3.json")
    assert saved == pm.matrix([[b, b.conjugate() * pm.cos(pm.pi / 7)], [pm.exp(c), "x"]])
    roots = pm.load(Path(__file__).parents[1] / "formats" / "saved" / "version-3-roots.json")
    assert roots == pm.matrix("[root_of(z^3 - z - 1, z, 1), root_of(z^3 - z - a, z, 0)]")
