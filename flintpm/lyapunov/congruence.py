"""R₁(−s)ᵀ X₂ + X₁(−s)ᵀ R₂ = Z through one scalar inverse, for rational coefficients.

With Rₖ⁻¹ = Nₖ/dₖ, and a star for the paraconjugate, the equation is d₁* (X₂ N₂) + (X₁ N₁)* d₂ = N₁* Z N₂.
For a canonical X₂ the degree of X₂ N₂ is below that of d₂, so it is the right side divided by d₁* modulo
d₂.
"""

from typing import cast

from flint import fmpq_poly

from flintpm.algebra.domain import Domain
from flintpm.algebra.matrix import RationalMatrix
from flintpm.linalg.controller import ControllerForm
from flintpm.linalg.inverses import inv
from flintpm.quotients import grids
from flintpm.quotients.euclidean import rational_inverse


def has_few_rows(form: ControllerForm) -> bool:
    """Then X has fewer coefficients than are worth the n×n matrix equation in the states."""
    return 0 < 2 * form.size**2 <= len(form.states)


def suits_congruence(first: ControllerForm, second: ControllerForm) -> bool:
    return not first.domain.has_parameters and has_few_rows(first) and has_few_rows(second)


def solve_by_congruence(
    domain: Domain, R1: RationalMatrix, R2: RationalMatrix, Z: RationalMatrix
) -> RationalMatrix | None:
    """X₂, for a canonical Z. None if det R₁(−s) and det R₂(s) have a common zero."""
    second = inv(R2)
    first = (second if R1 is R2 else inv(R1)).paraconjugate(domain.var)
    mirrored, d = (cast(fmpq_poly, domain.denominator(G)) for G in (first, second))
    if (inverse := rational_inverse(mirrored, d)) is None:
        return None
    known = domain.rows(first.numerator @ Z @ second.numerator)
    rows = grids.multiply_entries(
        [[p * inverse % d for p in row] for row in known], domain.rows(R2), domain.zero
    )
    return domain.matrix([[p / d for p in row] for row in rows], R2.shape[1])
