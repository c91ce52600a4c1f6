"""Exact sequences: inverse z-transforms of rational matrices."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from flintpm.algebra.domain import Domain
from flintpm.algebra.formulas import Formulas
from flintpm.algebra.matrix import RationalMatrix, as_matrix, ring_in
from flintpm.algebra.scalar import RationalFunction, symbol, unused_symbol
from flintpm.algebra.variables import bits_for, discrete_variable, integer
from flintpm.linalg.laurent import LaurentSeries
from flintpm.linalg.reduction import polynomial_part
from flintpm.printing.expressions import Sum, constant, multiplied
from flintpm.quotients.grids import entries
from flintpm.spectral.approximation import Approximation, decimal_terms
from flintpm.spectral.closed_forms import (
    called,
    power_terms,
    shared_polynomials,
    summed,
    weighted,
    written,
)
from flintpm.spectral.modes import Mode, in_discrete_time, modes_of
from flintpm.typing import MatrixLike, SymbolLike


@dataclass(frozen=True, repr=False)
class MatrixSequence(Formulas):
    """The matrices x[k] with `transform` = Σ x[k]·z⁻ᵏ, as made by `inverse_z`.

    The closed form holds for k ≥ 0, and for all k if the transform is improper. With parameters, it holds
    wherever its denominators are not zero.
    """

    transform: RationalMatrix
    var: str
    # Those of G/z, as they are written.
    _written: tuple[Mode, ...]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self.transform.shape

    @cached_property
    def _series(self) -> LaurentSeries:
        return LaurentSeries(self.transform, None, self.var)

    def evaluate(self, k: int) -> RationalMatrix:
        """The exact x[k], for any integer k, in about log k products."""
        return self._series.coefficient(-integer(k, "the index"))

    def approximate(self, digits: int = 6) -> Approximation:
        """The closed form with poles and residues as decimals of so many certified digits.

        :raises InputError: if they depend on parameters.
        """
        bits_for(digits)
        is_real, modes = (
            not ring_in(self.transform).is_complex,
            modes_of(self.transform / symbol(self.var), self.var),
        )
        sums = self._sums(
            modes, lambda mode, k: decimal_terms(mode, self.var, k, digits, discrete=True, real=is_real)
        )
        return Approximation(self.shape, sums, self._symbols_())

    def _sums(
        self, modes: Iterable[Mode], terms_of: Callable[[Mode, RationalFunction], Iterable[Sum]]
    ) -> list[Sum]:
        z, k = symbol(self.var), symbol(self._index_())
        early = polynomial_part(Domain(self.var, self.transform), self.transform / z).coefficients(self.var)
        pulses, lasting, count = {-1 - j: M for j, M in enumerate(early)}, [], math.prod(self.shape)
        for mode in modes:
            if mode.polynomial == z:
                pulses |= {j: weight * math.factorial(j) for j, weight in enumerate(mode.weights)}
            else:
                lasting.append(terms_of(in_discrete_time(mode, self.var), k))
        smooth, step = summed(lasting, count), called("Heaviside", written(k + fmpq(1, 2)))
        parts = [
            [
                weighted(w, called("KroneckerDelta", written(k), constant(j)))
                for w in entries(pulses[j].tolist())
            ]
            for j in sorted(pulses)
        ]
        return summed([*parts, [multiplied(own, step) for own in smooth] if early else smooth], count)

    def _expressions_(self) -> list[Sum]:
        return self._sums(self._written, lambda mode, k: power_terms(mode, self.var, k))

    def _index_(self) -> str:
        return unused_symbol("k", {self.var, *self.transform.symbols}).symbols[0]

    def _symbols_(self) -> tuple[str, ...]:
        return self.transform.symbols

    def _shared_(self) -> list[tuple[Sum, Sum]]:
        return shared_polynomials(self._written, self.var)


def written_sequence(x: MatrixSequence) -> tuple[Mode, ...]:
    """The modes from which x is printed."""
    return x._written


def inverse_z(G: MatrixLike, *, var: SymbolLike | None = None) -> MatrixSequence:
    """The sequence x[k] with G = Σ x[k]·z⁻ᵏ for large z, in closed form. Poles at zero give pulses.

    The main variable is `var`, or else z if that occurs, or else as for any other function.

    :raises NotPolynomialError: if it occurs in a root or a function.

    >>> x = pm.inverse_z("(z^2 + z + z/(z - 1))/(z^2 - 3*z/2 + 1/2)")
    >>> x, x.evaluate(10)
    ([2*k + (1/2)**k], matrix('[20481/1024]'))
    """
    G = as_matrix(G)
    var = discrete_variable(var, G)
    return MatrixSequence(G, var, modes_of(G / symbol(var), var, as_written=True))
