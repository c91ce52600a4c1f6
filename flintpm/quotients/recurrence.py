"""Terms of the power series of 1/d, by a power of the shift modulo the recurrence."""

from collections.abc import Sequence

from flintpm.quotients.euclidean import EuclideanRing, monic
from flintpm.rings.elements import Operand, Polynomial
from flintpm.rings.sizes import WORKSPACE
from flintpm.settings import require_memory

# From this exponent on, the growth of one squaring predicts that of the next.
_SETTLED = 1024


class Reciprocal:
    def __init__(self, domain: EuclideanRing, coefficients: Sequence[Operand]) -> None:
        """`coefficients` are those of d, from a nonzero one at the power 0 to the last nonzero one."""
        self._domain, self._first, self._order = domain, coefficients[0], len(coefficients) - 1
        self._modulus = monic(domain.from_coefficients(coefficients[::-1]))
        self._last = 0, domain.one % self._modulus

    def terms(self, start: int, stop: int) -> list[Operand]:
        """Term k is the highest coefficient of s^(k + order − 1) modulo d reversed."""
        zero = self._domain.zero[0]
        if not self._order:
            return [(zero + (k == 0)) / self._first for k in range(start, stop)]
        state, terms = self._power(start + self._order - 1), []
        for _ in range(start, stop):
            terms.append(state[self._order - 1] / self._first)
            state = state.left_shift(1) % self._modulus
        return terms

    def _power(self, exponent: int) -> Polynomial:
        known, power = self._last
        if 0 <= exponent - known <= self._order + 1:
            power = power.left_shift(exponent - known) % self._modulus
        else:
            power, before = self._domain.one, 1.0
            for remaining in reversed(range(exponent.bit_length())):
                ring, num, den = self._domain.quotient(power)
                size = sum(len(p) * (8 + ring.height_bits(p) / 8) for p in (num, den))
                is_settled = exponent >> remaining > _SETTLED * self._order and size > 1.5 * before
                growth = (size / before) ** min(remaining + 1, 60) if is_settled else 4
                require_memory(WORKSPACE * size * growth, "this coefficient")
                power, before = (power * power).left_shift(exponent >> remaining & 1) % self._modulus, size
        self._last = exponent, power
        return power
