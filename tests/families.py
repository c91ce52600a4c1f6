"""Seeded input families that all tests share. Hypothesis draws the seed and the sizes."""

import random
from itertools import islice

from flint import fmpz_poly
from hypothesis import strategies as st

import flintpm as pm
from flintpm.modular import engine
from flintpm.modular.problem import Bounds, Box
from flintpm.relations.joining import ring_of
from flintpm.routes.probe import sampling_place

s = pm.symbol("s")


def engine_primes(degree, size):
    """Those that the engine in use takes, in order, for outputs of this degree."""
    return engine.backend().primes_for(Box.of(ring_of(["s"]), Bounds((degree,), 0)), size)


class Source(random.Random):
    def __init__(self, seed=0):
        super().__init__(seed)
        self._seed = seed

    def __repr__(self):
        return f"Source({self._seed})"

    def fill(self, m, n, entry):
        return pm.matrix([[entry() for _ in range(n)] for _ in range(m)]) if m and n else pm.zeros(m, n)

    def polynomial(self, degree=2, bound=9):
        return pm.Poly(fmpz_poly([self.randint(-bound, bound) for _ in range(degree + 1)]))

    def dense(self, m, n, degree=2, bound=9):
        return self.fill(m, n, lambda: self.polynomial(degree, bound))

    def constant(self, m, n):
        return self.dense(m, n, 0) / self.randint(1, 6)

    def zero(self, m, n):
        return pm.zeros(m, n)

    def sparse(self, m, n):
        return self.fill(m, n, lambda: self.polynomial(self.randint(0, 3)) * (self.random() < 0.4))

    def permutation(self, n):
        return pm.eye(n)[self.sample(range(n), n), :]

    def permuted(self, m, n):
        triangle = [[self.polynomial() * (j >= i) for j in range(n)] for i in range(m)]
        return self.permutation(m) @ pm.matrix(triangle) @ self.permutation(n) if m and n else pm.zeros(m, n)

    def low_rank(self, m, n):
        rank = self.randint(min(1, m, n), max(min(m, n) - 1, min(1, m, n)))
        return self.dense(m, rank, 1) @ self.dense(rank, n, 1)

    def unimodular(self, n, degree=1):
        U = self.permutation(n) * self.choice([1, -2, 3])
        for _ in range(n + 1 if n > 1 else 0):
            i, j = self.sample(range(n), 2)
            U += pm.eye(n)[:, i] @ U[j, :] * self.polynomial(degree, 2)
        return U

    def nonsingular(self, n, degree=2):
        while pm.rank(A := self.dense(n, n, degree)) < n:
            pass
        return A

    def mixed(self, A):
        return self.unimodular(A.shape[0]) @ A @ self.unimodular(A.shape[1])

    def equivalent_to_identity(self, m, n):
        return self.mixed(pm.eye(m, n))

    def with_index(self, index, core):
        """A Drazin index of exactly `index`, with a nonsingular part of order `core`."""
        shift = pm.eye(index + 1)[1:, :index] * (s + self.randint(1, 5))
        U = self.unimodular(index + core, self.randint(0, 1))
        return U @ pm.diag(self.nonsingular(core, 1), shift) @ pm.inv(U)

    def nilpotent(self, m, n):
        return self.with_index(max(m, n), 0)[:m, :n]

    def singular_at_roots_of_unity(self, m, n):
        factors = [s - 1, s + 1, s**2 + 1, s**2 + s + 1, s**4 - 1, s**6 - 1, s, 1, 0]
        return self.fill(m, n, lambda: self.choice(factors) * self.randint(-2, 2))

    def multiples_of_engine_primes(self, m, n):
        """Rows that vanish modulo the probe's first prime, and the engine's first primes for this degree."""
        A = self.dense(m, n, 1) + s**2 * self.fill(m, n, lambda: self.randint(1, 9))
        if not (m and n):
            return A
        primes = [sampling_place(0, 1)[0]]
        for degree in (2 * min(m, n), 4 * min(m, n)):
            primes += islice(engine_primes(degree, max(m, n)), 2)
        return pm.diag([self.choice(primes) * self.choice(primes) for _ in range(m)]) @ A

    def long_coefficients(self, m, n):
        return self.dense(m, n, 1, 2**2000)

    def one_high_degree(self, m, n):
        return self.dense(m, n, 1) + pm.eye(m, 1) @ pm.eye(1, n) * s**150

    def rational(self, m, n):
        return self.fill(m, n, lambda: self.polynomial(1) / (s + self.randint(-2, 2)) ** self.randint(0, 1))

    def two_symbols(self, m, n):
        a = pm.symbol("a")
        return self.fill(m, n, lambda: self.polynomial(1, 3) + self.randint(-2, 2) * a)

    def two_symbols_low_rank(self, m, n):
        return self.two_symbols(m, 1) @ self.dense(1, n, 1) / (pm.symbol("a") + 1)


SMALL = [
    "dense",
    "constant",
    "zero",
    "sparse",
    "permuted",
    "low_rank",
    "nilpotent",
    "equivalent_to_identity",
    "singular_at_roots_of_unity",
]
POLYNOMIAL = [*SMALL, "two_symbols"]
RATIONAL = [*POLYNOMIAL, "rational", "two_symbols_low_rank"]
EVERY = [*RATIONAL, "multiples_of_engine_primes", "long_coefficients", "one_high_degree"]

sources = st.integers(0, 2**32).map(Source)


def sizes(largest=4):
    """Larger sizes come first, since Hypothesis favours the start of a list."""
    return st.sampled_from([*range(largest, -1, -1), *range(2, largest + 1)])


def draw(source, family, m, n):
    return getattr(source, family)(m, n)
