"""The rank and the reduced echelon form of a grid."""

from contextlib import suppress

from flintpm.modular.problem import OutOfPrimes
from flintpm.quotients import grids
from flintpm.quotients.grids import Grid, GridQuotient
from flintpm.rings.ring import Ring
from flintpm.routes import chooser, dft, integers, probe, products, square
from flintpm.routes.probe import Pivots
from flintpm.routes.square import nonsingular
from flintpm.routes.toeplitz import Echelon


def _solved(ring: Ring, A: Grid, found: Pivots) -> GridQuotient:
    """The other columns as combinations of the pivot columns, in the pivot rows."""
    rank, rows, columns = found
    if not 0 < rank < len(columns):
        return [[] for _ in range(rank)], ring.one
    leading, free = (grids.select(A, rows[:rank], part) for part in (columns[:rank], columns[rank:]))
    return nonsingular(square.solve(ring, leading, free))


def _pivots_by_solving(ring: Ring, A: Grid) -> Pivots:
    """A guess is right if the other rows obey the same combinations, which the normal form shows."""
    guesses = probe.guesses(ring, A)
    while True:
        rank, rows, columns = guess = next(guesses)
        if rank == min(len(A), len(A[0])):
            # Without independence, the one sample could lie in the only region where the minor is not zero.
            if (
                probe.has_samples(ring)
                or all(next(guesses).rank == rank for _ in range(3))
                or ring.is_nonzero(square.determinant(ring, grids.select(A, rows[:rank], columns[:rank])))
            ):
                return guess
            continue
        X, den = _solved(ring, A, guess)
        residual = grids.scale(grids.select(A, rows[rank:], columns[rank:]), -den)
        if rank:
            residual = grids.add(
                residual, products.multiply(ring, grids.select(A, rows[rank:], columns[:rank]), X)
            )
        if not ring.is_nonzero(*map(ring.reduce, grids.entries(residual))):
            return guess


def pivots(ring: Ring, A: Grid) -> Pivots:
    """Pivots whose number is proved to be the rank."""
    if ring.is_extended:
        return _pivots_by_solving(ring, A)
    guess = next(probe.guesses(ring, A))
    if guess.rank == min(len(A), len(A[0])) or (not ring.generators and integers.is_rank(A, guess)):
        return guess
    if chooser.suits_engine(ring, A):
        with suppress(OutOfPrimes):
            return dft.pivots(ring, A)
    return _pivots_by_solving(ring, A)


def echelon(ring: Ring, A: Grid) -> Echelon:
    if not ring.generators:
        return integers.echelon(A)
    found, width = pivots(ring, A), len(A[0])
    others = (guess for guess in probe.guesses(ring, A) if guess.rank == found.rank)
    while True:
        leading, free, (X, den) = (
            found.columns[: found.rank],
            found.columns[found.rank :],
            _solved(ring, A, found),
        )
        if not ring.is_nonzero(
            *(p for pivot, row in zip(leading, X) for j, p in zip(free, row) if j < pivot)
        ):
            break
        # The sample made an independent column look dependent.
        found = next(others)
    by_column = [{pivot: den, **dict(zip(free, row))} for pivot, row in zip(leading, X)]
    return [[row.get(j, ring.zero) for j in range(width)] for row in by_column], den, leading
