"""What the engine is asked, in the terms that both back ends share."""

import math
import random
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from flintpm.modular.points import Kernel
from flintpm.quotients.grids import Grid
from flintpm.relations.number_fields import Roots, roots_in
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring

Residues: TypeAlias = NDArray[np.generic]
# The lucky primes of a task and their residues, in its back end's layout. None is a refutation.
Outcome: TypeAlias = tuple[list[int], list[Residues]] | None


class Refuted(Exception):
    """A rank that was guessed from residues is too low."""


class Stalled(Exception):
    """A leading minor vanished under every prime, so the order of the pivots that was hoped for is wrong."""


class Declined(Exception):
    """A worker does not have the back end that a task is for."""


class OutOfPrimes(Exception):
    """The engine cannot do this: there are too few lucky primes, or a relation that they cannot represent."""

    def __init__(self, too_many_points: bool = False) -> None:
        self.too_many_points = too_many_points


class Bounds(NamedTuple):
    """The outputs have at most these degrees in the generators, and coefficients below 2^bits in size."""

    degrees: tuple[int, ...]
    bits: int


class Lines(NamedTuple):
    """For each row and then each column of a grid: log₂ of its squared length, and its degree in each
    generator.

    The length is that of the vector of the entries' 1-norms, or 1 for a zero line. It may be off by rounding.
    `energy` is log₂ of a bound on the sum of the squared moduli of all entries on the unit circle.
    """

    lengths: Sequence[float]
    degrees: list[Sequence[int]]
    energy: float = math.inf


def generator_sizes(ring: Ring) -> list[float]:
    """log₂ of each generator's modulus, where a symbol is on the unit circle."""
    bits = [root.bits for root in roots_in(ring)]
    return [0.0] * (len(ring.generators) - len(bits)) + bits


class Box(NamedTuple):
    """Kronecker's substitution: a monomial is a place, with the last generator as its lowest digit.

    The roots' digits make up the `dimension`, which is the number of embeddings, and the others the `points`.
    """

    sides: tuple[int, ...]
    roots: Roots
    points: int
    dimension: int

    @classmethod
    def of(cls, ring: Ring, bounds: Bounds) -> "Box":
        if not ring.is_extended:
            sides = tuple([d + 1 for d in bounds.degrees])
            return cls(sides, (), math.prod(sides), 1)
        roots = roots_in(ring)
        free, orders = (
            [d + 1 for d in bounds.degrees[: len(ring.generators) - len(roots)]],
            [root.order for root in roots],
        )
        return cls((*free, *orders), roots, math.prod(free), math.prod(orders))

    @property
    def strides(self) -> list[int]:
        return [math.prod(self.sides[k + 1 :]) for k in range(len(self.sides))]


class Problem(NamedTuple):
    """If the outputs are a `quotient`, all are negated when that makes the last one's leading coefficient
    positive.
    """

    ring: Ring
    grid: Grid
    kernel: Kernel
    box: Box
    bits: int
    outputs: int
    quotient: bool


def coset_shift(prime: int) -> int:
    """Entries such as s − 1 vanish at roots of unity, but hardly ever on a random coset of them."""
    return random.Random(prime).randrange(2, prime - 1)


def measure_exactly(ring: Ring, A: Grid, width: int) -> Lines:
    """Of the entries past `width`, only the largest counts towards the length of its row."""
    sizes = [root.size for root in roots_in(ring)]
    sizes = [1] * (len(ring.generators) - len(sizes)) + sizes

    def norm(p: Element) -> int:
        if not ring.is_extended:
            return sum(map(abs, map(int, p.coeffs())))
        return sum(
            abs(int(c)) * math.prod(size**k for size, k in zip(sizes, m) if size > 1)
            for m, c in ring.terms(p)
        )

    squares = [[norm(p) ** 2 if p else 0 for p in row] for row in A]
    sums = [sum(row[:width]) + max(row[width:], default=0) for row in squares] + list(map(sum, zip(*squares)))
    degrees = [list(map(ring.degrees, row)) for row in A]
    by_line = [[max(0, *own) for own in zip(*line)] for line in (*degrees, *zip(*degrees))]
    return Lines([math.log2(x or 1) for x in sums], list(zip(*by_line)))
