"""Whole SymPy scripts, which are timed with and without the accelerator. Each returns one expression."""

import random

import sympy
from sympy.core.cache import clear_cache
from sympy.physics.control import StateSpace, TransferFunction

from bench import leading_digits, real_point

s, p, q = sympy.symbols("s p q")


def inverse():
    draw = random.Random(0).randint
    return sympy.Matrix(10, 10, lambda *_: sum(draw(-99, 99) * s**k for k in range(4))).inv()[0, 0]


def transfer():
    draw = random.Random(0).randint
    A, B, C = (sympy.Matrix(m, n, lambda *_: draw(-9, 9)) for m, n in ((12, 12), (12, 2), (2, 12)))
    return StateSpace(A, B, C).rewrite(TransferFunction)[0][0].to_expr()


def markov():
    chances = {1: p, -1: q, 2: 1 - p - q}
    P = sympy.Matrix(10, 10, lambda i, j: chances.get(j - i, 0))
    return sympy.cancel(sum((sympy.eye(10) - P).inv()[0, :]))


def circuit():
    (g, c), v = sympy.symbols("g c"), sympy.symbols("v:12")
    currents = [
        sum(g * (v[k] - v[j]) for j in (k - 3, k - 1, k + 1, k + 3) if 0 <= j < 12)
        + (s * c + k) * v[k]
        - int(k == 0)
        for k in range(12)
    ]
    return next(iter(sympy.linsolve(currents, v)))[-1]


def calculus():
    f = sympy.integrate(s**3 * sympy.exp(-s) * sympy.sin(s), s)
    return sympy.Matrix([[f, sympy.cos(s)], [sympy.series(f, s, 0, 6).removeO(), 1]]).det()


def contest(script):
    def call():
        clear_cache()
        return script()

    return call, lambda f: leading_digits(
        [f.subs({x: sympy.Rational(v) for x, v in real_point(f.free_symbols).items()}).n(30)]
    )
