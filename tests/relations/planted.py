"""SymPy matrices whose rank drops only through a relation, and mpmath as the judge of the results."""

import mpmath
import sympy
from sympy import I, Rational, cos, exp, sin, sqrt

import flintpm as pm

s, a, b = sympy.symbols("s a b", real=True)
k = sympy.Symbol("k", positive=True)
POINT = {s: Rational(3, 7), a: Rational(5, 11), b: Rational(-13, 17), k: Rational(19, 23)}
DIGITS = 60

# Each determinant vanishes by the relation that names it.
SINGULAR = {
    "imaginary unit": [[I, -1], [1, I]],
    "isotropic row": [[1, I], [s, I * s]],
    "product of roots": [[sqrt(2), sqrt(6)], [1, sqrt(3)]],
    "cube root": [[sympy.cbrt(2), 2], [1, sympy.cbrt(4)]],
    "root of a parameter": [[sqrt(k), k], [1, sqrt(k)]],
    "root of a quotient": [[sqrt(k / (k + 1)), k], [1, (k + 1) * sqrt(k / (k + 1))]],
    "pythagoras": [[sin(a), 1 - cos(a)], [1 + cos(a), sin(a)]],
    "double angle": [[sin(2 * a), cos(a)], [2 * sin(a), 1]],
    "exponential of a sum": [[exp(a / 2), exp(a / 2 + b)], [1, exp(b)]],
    "euler": [[exp(I * a), 1], [1, cos(a) - I * sin(a)]],
}


def planted(source, relation, size, rank, degree=1):
    """Of this rank, which would be one more without the relation."""

    def line(low):
        return source.randint(low, 3) + sum(source.randint(-2, 2) * s**n for n in range(1, degree + 1))

    core = sympy.diag(
        sympy.Matrix(SINGULAR[relation]), *(line(1) for _ in range(rank - 1)), sympy.zeros(size - rank - 1)
    )
    left, right = (
        sympy.Matrix(size, size, lambda i, j: source.randint(-2, 2) * int(bool(i > j)) + int(i == j))
        for _ in "lr"
    )
    return left * core * right.T


def generic(source, relation, rows, columns, degree=1):
    atoms = [1, *(x for row in SINGULAR[relation] for x in row)]
    return sympy.Matrix(
        rows,
        columns,
        lambda i, j: source.choice(atoms) + source.randint(0, 3) * s**degree * int(i == j) + 4 * int(i == j),
    )


def at_point(value):
    M = sympy.Matrix([value]) if isinstance(value, sympy.Expr) else value
    M = M if isinstance(M, sympy.MatrixBase) else pm.to_sympy(pm.matrix(value))
    values = {x: POINT[y] for x in M.free_symbols for y in POINT if x.name == y.name}
    with mpmath.workdps(DIGITS):
        return mpmath.matrix(M.xreplace(values).evalf(DIGITS).tolist())


def assert_vanishes(residual):
    with mpmath.workdps(DIGITS):
        assert mpmath.norm(residual()) < 10 ** (20 - DIGITS)
