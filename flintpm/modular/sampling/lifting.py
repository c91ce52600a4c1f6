"""From images modulo primes to fractions over the integers, by remaindering and rational reconstruction."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import gmpy2

from flintpm.modular.problem import OutOfPrimes
from flintpm.modular.sampling.images import Image, Terms
from flintpm.modular.sampling.vectors import Unlucky, primes
from flintpm.rings.elements import Element
from flintpm.settings import require_memory

# A fraction is believed once it leaves so many bits of the modulus unused.
_SPARE_BITS = 20
# Unlucky primes are rare, so more of them than this mean that the method does not suit the system.
_MOST_UNLUCKY = 12

# For each denominator, the numerators of its outputs.
Fractions: TypeAlias = list[tuple[Element, dict[int, Element]]]


def _denominator(residue: int, modulus: int) -> int | None:
    """That of a short fraction with this residue. Its sign is a large quotient in Euclid's algorithm."""
    earlier, den = 0, 1
    while residue:
        quotient, rest = divmod(modulus, residue)
        if quotient >> _SPARE_BITS:
            return abs(den)
        modulus, residue, earlier, den = residue, rest, den, earlier - quotient * den
    return None if earlier else 1


def _integers(residues: list[int], modulus: int) -> list[int] | None:
    """The fractions with these residues, over their common denominator."""
    den, half, found = 1, modulus // 2, []
    for residue in residues:
        numerator = (residue * den + half) % modulus - half
        if abs(numerator) > half >> _SPARE_BITS:
            if (extra := _denominator(numerator % modulus, modulus)) is None:
                return None
            den, numerator = den * extra, (numerator * extra + half) % modulus - half
        found.append((numerator, den))
    return [numerator * (den // own) for numerator, own in found]


class _Remainders:
    """The coefficients of images that have the same terms."""

    def __init__(self, image: Image) -> None:
        self._image, self.modulus, self._tried_bits = image, gmpy2.mpz(1), 0
        self._residues = [[0] * sum(map(len, (den, *own.values()))) for den, own in image]

    def add(self, image: Image, prime: int) -> None:
        modulus, inverse = self.modulus, gmpy2.invert(self.modulus, prime)
        require_memory(sum(map(len, self._residues)) * (200 + modulus.bit_length() / 2), "this solution")
        for known, (den, own) in zip(self._residues, image):
            fresh = (p[monomial] for p in (den, *own.values()) for monomial in sorted(p))
            known[:] = [x + (y - x) * inverse % prime * modulus for x, y in zip(known, fresh)]
        self.modulus *= prime

    def fractions(self, polynomial: Callable[[Terms], Element]) -> Fractions | None:
        # A try takes quadratic time, so they get rarer as the modulus grows.
        if self.modulus.bit_length() < 1.06 * self._tried_bits:
            return None
        self._tried_bits, found = self.modulus.bit_length(), Fractions()
        for residues, (den, own) in zip(self._residues, self._image):
            if (integers := _integers(residues, self.modulus)) is None:
                return None
            supply = map(int, integers)
            first, *others = (polynomial(dict(zip(sorted(p), supply))) for p in (den, *own.values()))
            found.append((first, dict(zip(own, others))))
        return found


def candidates(
    image_at: Callable[[int], Image], polynomial: Callable[[Terms], Element]
) -> Iterator[Fractions]:
    """Ever better guesses, until one comes twice. An unlucky image has other terms, and so is kept apart."""
    by_terms, unlucky, last = dict[object, _Remainders](), 0, None
    for prime in primes():
        if unlucky + len(by_terms) > _MOST_UNLUCKY:
            break
        try:
            image = image_at(prime)
        except Unlucky:
            unlucky += 1
            continue
        shape = tuple((frozenset(den), *((k, frozenset(p)) for k, p in own.items())) for den, own in image)
        remainders = by_terms.setdefault(shape, _Remainders(image))
        remainders.add(image, prime)
        if (found := remainders.fractions(polynomial)) is not None:
            if found == last:
                return
            yield (last := found)
    raise OutOfPrimes
