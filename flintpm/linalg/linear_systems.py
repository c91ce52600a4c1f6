"""Linear systems over the field of all the symbols, as building blocks for the layers above."""

from flintpm.algebra.arithmetic import common_ring
from flintpm.algebra.builders import eye, hstack, zeros
from flintpm.algebra.matrix import RationalMatrix, build, from_table, held_in, table_of
from flintpm.quotients import grids
from flintpm.quotients.grids import Grid
from flintpm.quotients.table import tabulate
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.routes import ranks, square
from flintpm.routes.clearing import Cleared
from flintpm.routes.toeplitz import null_vector


def left_divide(A: RationalMatrix, B: RationalMatrix) -> RationalMatrix | None:
    """A⁻¹ B without forming the inverse, or None if the square matrix A is singular."""
    n, width = B.shape
    if not n:
        return B
    if not width:
        return None if left_divide(A, zeros(n, 1)) is None else B
    ring, left, grid, _ = Cleared.of(held_in(A), columns=False)
    if left:
        A, B = (
            build(ring, grid, ring.one, n),
            from_table(
                tabulate([[x.over(q) for x in row] for q, row in zip(left, held_in(B).quotients())], width)
            ),
        )
    ring, ((left_side, a), (right_side, b)) = common_ring(table_of(A), table_of(B))
    quotient = square.solve(ring, left_side, right_side)
    return None if quotient is None else build(ring, grids.scale(quotient[0], a), quotient[1] * b, width)


def null_basis(ring: Ring, A: Grid) -> dict[int, list[Element]]:
    """For each column that depends on those before it, the primitive null vector that ends there."""
    echelon, width = ranks.echelon(ring, A), len(A[0])
    return {j: null_vector(ring, echelon, j, width) for j in sorted(set(range(width)) - set(echelon[2]))}


def null_vectors(A: RationalMatrix) -> RationalMatrix:
    """Columns with coprime polynomial entries that form a basis of the right null space."""
    if 0 in A.shape:
        return eye(A.shape[1])
    ring, _, grid, _ = Cleared.of(held_in(A), columns=False)
    return build(ring, list(null_basis(ring, grid).values()), ring.one, A.shape[1]).T


def some_solution(A: RationalMatrix, b: RationalMatrix) -> tuple[RationalMatrix | None, RationalMatrix]:
    """A solution of A x = b for one column b, or None, and the null vectors of A."""
    vectors = null_vectors(hstack(A, -b))
    if vectors.shape[1] and vectors[-1, -1]:
        return vectors[:-1, -1] / vectors[-1, -1], vectors[:-1, :-1]
    return None, vectors[:-1, :]


def inconsistency(A: RationalMatrix, C: RationalMatrix) -> RationalMatrix | None:
    """A row y with y A = 0 and y C ≠ 0, if there is one."""
    rows = null_vectors(A.T).T
    return next((rows[i, :] for i in range(rows.shape[0]) if not (rows[i, :] @ C).is_zero()), None)
