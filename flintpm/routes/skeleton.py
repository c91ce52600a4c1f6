"""Generalized inverses through ordinary ones, of matrices built from independent rows and columns."""

from flint import fmpz_mat

from flintpm.quotients import grids
from flintpm.quotients.grids import Grid, GridQuotient
from flintpm.rings.ring import Ring
from flintpm.routes import probe, products, ranks, square
from flintpm.routes.probe import Pivots
from flintpm.routes.square import nonsingular


def pseudoinverse(ring: Ring, A: Grid) -> GridQuotient:
    """A⁺ = R⁺ U C⁺, where independent rows R and columns C meet in U."""

    def of_independent_rows(R: Grid) -> GridQuotient:
        X, den = nonsingular(
            square.solve(ring, products.multiply(ring, R, grids.conjugate_transpose(ring, R)), R)
        )
        return grids.conjugate_transpose(ring, X), ring.conjugate(den)

    rank, rows, columns = ranks.pivots(ring, A)
    if rank == len(A):
        return of_independent_rows(A)
    C = grids.select(A, range(len(A)), columns[:rank])
    left, a = grids.cancel(ring, *of_independent_rows([A[i] for i in rows[:rank]]))
    right, b = grids.cancel(ring, *of_independent_rows(grids.transpose(C)))
    middle = products.multiply(ring, [C[i] for i in rows[:rank]], grids.transpose(right))
    return products.multiply(ring, left, middle), a * b


def core(ring: Ring, A: Grid) -> tuple[int, Grid, Pivots]:
    """The Drazin index k, the power Aᵏ and its pivots."""
    n = len(A)
    index, power, found = 0, grids.identity(ring, n), Pivots(n, list(range(n)), list(range(n)))
    following = A
    # The rank of a power is at most that of the one before, so a guess that reaches it is proved.
    while next(probe.guesses(ring, following)).rank < found.rank:
        after = ranks.pivots(ring, following)
        if after.rank == found.rank:
            break
        index, power, found, following = index + 1, following, after, products.multiply(ring, A, following)
    return index, power, found


def drazin(ring: Ring, A: Grid) -> GridQuotient:
    """Aᴰ = C (R A C)⁻¹ R, with independent rows R and columns C of Aᵏ."""
    n, (_, power, (rank, rows, columns)) = len(A), core(ring, A)
    if not rank:
        return grids.zeros(ring, n, n), ring.one
    R, C = [power[i] for i in rows[:rank]], grids.select(power, range(n), columns[:rank])
    X, den = nonsingular(square.solve(ring, products.multiply(ring, R, products.multiply(ring, A, C)), R))
    return products.multiply(ring, C, X), den


def bordered_system(ring: Ring, A: Grid, index: int, rank: int) -> tuple[Grid, Grid] | None:
    """[A, K; L, 0] and [I; 0], whose solution begins with Aᴰ. K and L span the null spaces of Aᵏ.

    This is for one symbol, and gives None unless both have constant bases. It is known
    that rank Aᵏ⁺¹ ≥ `rank`, so n − `rank` independent null vectors prove the index and the rank.
    """
    n, power, borders = len(A), A, []
    for _ in range(index - 1):
        power = products.multiply(ring, A, power)
    for M in (power, grids.transpose(power)):
        length = max(1, *map(len, grids.entries(M)))
        stacked = fmpz_mat([[p[k] for p in row] for row in M for k in range(length)])
        basis, nullity = (stacked.transpose() * stacked).nullspace()
        borders.append(
            [grids.primitive(ring, row) for row in grids.from_integers(basis.transpose())[:nullity]]
        )
        if len(borders[-1]) != n - rank:
            return None
    right, left = borders
    bordered = grids.beside(A, grids.transpose(right)) + [row + [ring.zero] * len(left) for row in left]
    return bordered, [row[:n] for row in grids.identity(ring, len(bordered))]
