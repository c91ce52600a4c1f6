"""Fractions in one variable, and sparse polynomials in several, from their values modulo a prime.

Each fit needs one value more than it has unknowns, which shows with near certainty that there were enough.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count, repeat
from operator import mul
from typing import TypeAlias

import gmpy2
import numpy as np
from flint import nmod_poly

from flintpm.modular.problem import OutOfPrimes
from flintpm.modular.sampling.vectors import Unlucky, Vectors, matrix_product, powers, times
from flintpm.rings.folding import fold_in_pairs
from flintpm.rings.ring import Monomial
from flintpm.settings import require_memory

Ratio: TypeAlias = tuple[nmod_poly, nmod_poly]

# Interpolation is quadratic in their number.
MOST_NODES = 4096


def _ratio(f: nmod_poly, modulus: nmod_poly) -> Ratio | None:
    """N/D ≡ f, at the first step of Euclid's algorithm where their degrees leave a value to spare."""
    earlier, den = f * 0, f * 0 + 1
    while f and modulus.degree() - f.degree() < 2:
        quotient, rest = divmod(modulus, f)
        modulus, f, earlier, den = f, rest, den, earlier - quotient * den
    return (f, den) if f or not earlier else None


class Nodes:
    """Distinct values of one variable."""

    def __init__(self, nodes: Sequence[int], prime: int) -> None:
        if len(nodes) > MOST_NODES:
            raise OutOfPrimes
        require_memory(48 * len(nodes) ** 2, "interpolation at this degree")
        self._prime, self._modulus = prime, fold_in_pairs(mul, [nmod_poly([-t, 1], prime) for t in nodes])
        slope = self._modulus.derivative()
        if not all(slopes := [slope(t) for t in nodes]):
            raise Unlucky
        # Lagrange's polynomials, by synthetic division of the modulus by each node at once.
        x, quotients = np.array(nodes), [np.ones(len(nodes), np.int64)]
        for c in self._modulus.coeffs()[-2:0:-1]:
            quotients.append((times(quotients[-1], x, prime) + int(c)) % prime)
        self._basis = times(np.array(quotients[::-1]), np.array([int(1 / d) for d in slopes]), prime).T.copy()

    def polynomials(self, values: Vectors) -> Iterator[nmod_poly]:
        step = 2**24 // self._basis.size + 1
        for k in range(0, len(values), step):
            for row in matrix_product(values[k : k + step], self._basis, self._prime).tolist():
                yield nmod_poly(row, self._prime)

    def ratios(self, values: Vectors, *, shared: bool = False) -> Iterator[Ratio | None]:
        """One for each row, or None. They are in lowest terms, unless `shared` lets them keep the denominator
        of those before, which saves most of Euclid's steps.
        """
        den = nmod_poly([1], self._prime)
        for f in self.polynomials(values):
            if shared and den.degree() and (found := _ratio(f * den % self._modulus, self._modulus)):
                found = found[0], found[1] * den
            else:
                found = _ratio(f, self._modulus)
            den = found[1] if found else den
            yield found


class Monomials:
    """The method of Ben-Or and Tiwari (1988), with the early end of Kaltofen and Lee (2003).

    Point j is the start times a fixed point to the power j. So the values of a polynomial with T terms obey a
    recurrence of order T, whose roots are the monomials there. The fixed point is made of powers of a root of
    unity, so that a root's logarithm has the exponents as its digits.
    """

    _WINDOW = 8

    def __init__(self, sides: Sequence[int], start: Sequence[int], prime: int) -> None:
        self._bits = -(-max(math.prod(sides).bit_length(), 1) // self._WINDOW) * self._WINDOW
        self._bits = min(self._bits, gmpy2.bit_scan1(prime - 1))
        if math.prod(sides) > 2**self._bits:
            raise OutOfPrimes
        nonresidue = next(g for g in count(2) if gmpy2.jacobi(g, prime) < 0)
        self._root = pow(nonresidue, prime - 1 >> self._bits, prime)
        self._sides, self._start, self._prime = sides, start, prime
        self._strides = [math.prod(sides[k + 1 :]) for k in range(len(sides))]
        self._window = min(self._WINDOW, self._bits)
        small = pow(self._root, 1 << self._bits - self._window, prime)
        self._digits = {pow(small, k, prime): k for k in range(1 << self._window)}
        self._known: dict[int, tuple[Monomial, int]] = {}

    def points(self, which: range) -> Vectors:
        prime, steps = self._prime, np.array([pow(self._root, -k, self._prime) for k in self._strides])
        return times(powers(steps, np.array(which), prime), np.array(self._start), prime).T

    def _monomial(self, x: int) -> tuple[Monomial, int]:
        """That whose step is 1/x, by the method of Pohlig and Hellman, and its value at the start."""
        prime, code = self._prime, 0
        for done in range(0, self._bits, self._window):
            shift = self._bits - done - self._window
            rest = pow(x * pow(self._root, -code, prime), 1 << max(shift, 0), prime)
            if rest not in self._digits:
                raise Unlucky
            code += self._digits[rest] >> max(-shift, 0) << done
        exponents = tuple(code // stride % side for stride, side in zip(self._strides, self._sides))
        return exponents, math.prod(map(pow, self._start, exponents, repeat(prime))) % prime

    def polynomial(self, values: list[int]) -> dict[Monomial, int] | None:
        """The terms, or None if the values are too few."""
        series = nmod_poly(values, self._prime)
        if (found := _ratio(series, nmod_poly([1], self._prime).left_shift(len(values)))) is None:
            return None
        (num, den), terms = found, {}
        roots, slope = den.roots(), den.derivative()
        if len(roots) != den.degree() or num.degree() >= den.degree() or not den[0]:
            raise Unlucky
        for x, _ in roots:
            if int(x) not in self._known:
                self._known[int(x)] = self._monomial(int(x))
            monomial, scale = self._known[int(x)]
            terms[monomial] = int(-num(x) / (x * slope(x) * scale))
        return terms
