"""Generalized inverses through ordinary ones, of matrices built from independent rows and columns."""

from flint import fmpz_mat

from flintpm.quotients import grids
from flintpm.quotients.grids import Grid, GridQuotient
from flintpm.rings.elements import Element
from flintpm.rings.guarded import guarded_product
from flintpm.rings.ring import Ring
from flintpm.routes import probe, products, ranks, square
from flintpm.routes.probe import Pivots
from flintpm.routes.square import nonsingular
from flintpm.routes.toeplitz import null_vector


def _null_rows(ring: Ring, A: Grid) -> Grid:
    """The right null vectors, as rows."""
    echelon, width = ranks.echelon(ring, A), len(A[0])
    return [null_vector(ring, echelon, j, width) for j in range(width) if j not in echelon[2]]


def _terms(A: Grid) -> int:
    return sum(map(len, grids.entries(A)))


def _completed_inverse(ring: Ring, A: Grid, found: Pivots, border: Grid) -> tuple[Grid, Grid, Element]:
    """X and Z over one denominator with A X + K Z = I. The columns of K, the rows of `border`, span a
    complement of A's range, and X is zero outside the rows of A's pivots.
    """
    columns = found.columns[: found.rank]
    completed = grids.transpose([[row[j] for row in A] for j in columns] + border)
    inverse, den = grids.cancel(ring, *nonsingular(square.inverse(ring, completed)))
    rows = dict(zip(columns, inverse))
    return [rows.get(j, [ring.zero] * len(A)) for j in range(len(A[0]))], inverse[found.rank :], den


def _projected(ring: Ring, X: Grid, null: Grid, weights: GridQuotient) -> GridQuotient:
    """(I − N W) X, where the columns of N are the rows of `null`, and W N = I."""
    (W, den), N = grids.cancel(ring, *weights), grids.transpose(null)
    grids.require_product(ring, X, [[den]], len(X) * len(X[0]))
    along = products.multiply(ring, N, products.multiply(ring, grids.scale(W, -1), X))
    return grids.reduced(ring, grids.add(grids.scale(X, den), along)), den


def _pseudoinverse_by_border(ring: Ring, A: Grid, found: Pivots, right: Grid, left: Grid) -> GridQuotient:
    """With the null vectors of A and of Aᵀ. The smaller ones make the border."""
    if right and _terms(right) < _terms(left):
        mirrored = Pivots(found.rank, found.columns, found.rows)
        X, den = _pseudoinverse_by_border(ring, grids.transpose(A), mirrored, left, right)
        return grids.transpose(X), den
    X, _, den = _completed_inverse(ring, A, found, [list(map(ring.conjugate, row)) for row in left])
    N = grids.transpose(right)
    adjoint = grids.conjugate_transpose(ring, N)
    X, own = _projected(
        ring, X, right, nonsingular(square.solve(ring, products.multiply(ring, adjoint, N), adjoint))
    )
    return X, guarded_product(ring, den, own)


def _has_small_nullity(rank: int, size: int) -> bool:
    return 4 * (size - rank) <= size


def pseudoinverse(ring: Ring, A: Grid) -> GridQuotient:
    """A⁺ = R⁺ U C⁺, where independent rows R and columns C meet in U. A is not tall.

    With a small nullity, it is an ordinary inverse between two projections, which has half the degree.
    """

    def of_independent_rows(R: Grid) -> GridQuotient:
        X, den = nonsingular(
            square.solve(ring, products.multiply(ring, R, grids.conjugate_transpose(ring, R)), R)
        )
        return grids.conjugate_transpose(ring, X), ring.conjugate(den)

    rank, rows, columns = found = ranks.pivots(ring, A)
    if rank == len(A):
        return of_independent_rows(A)
    if _has_small_nullity(rank, len(A[0])):
        return _pseudoinverse_by_border(
            ring, A, found, _null_rows(ring, A), _null_rows(ring, grids.transpose(A))
        )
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


def _group_inverse(ring: Ring, A: Grid, found: Pivots, right: Grid, left: Grid) -> GridQuotient:
    """Of a matrix of index 1, whose null space is a complement of its range. The arguments are as above."""
    if _terms(left) < _terms(right):
        X, den = _group_inverse(
            ring, grids.transpose(A), Pivots(found.rank, found.columns, found.rows), left, right
        )
        return grids.transpose(X), den
    X, Z, den = _completed_inverse(ring, A, found, right)
    X, own = _projected(ring, X, right, (Z, den))
    return X, guarded_product(ring, den, own)


def drazin(ring: Ring, A: Grid) -> GridQuotient:
    """Aᴰ = C (R A C)⁻¹ R, with independent rows R and columns C of Aᵏ.

    With a small nullity, it is Aᵏ⁻¹ times the group inverse of Aᵏ.
    """
    n, (index, power, found) = len(A), core(ring, A)
    rank, rows, columns = found
    if not rank:
        return grids.zeros(ring, n, n), ring.one
    if index and _has_small_nullity(rank, n):
        X, den = _group_inverse(
            ring, power, found, _null_rows(ring, power), _null_rows(ring, grids.transpose(power))
        )
        for _ in range(index - 1):
            X = products.multiply(ring, A, X)
        return X, den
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
