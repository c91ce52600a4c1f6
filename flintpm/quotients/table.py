"""A matrix as a grid of integer polynomials over one denominator, or as entries that keep their own.

One denominator suits an inverse, whose entries share it. For a process model or a modal Gramian it would be
far larger than all the entries together, and for a large sparse matrix so would the grid.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, compress
from typing import NamedTuple, TypeAlias

from flint import fmpq

from flintpm.quotients import grids
from flintpm.quotients.grids import Grid, GridQuotient, Lists, common_denominator
from flintpm.quotients.quotient import Quotient, are_equal_fractions
from flintpm.relations.extension import ExtendedRing
from flintpm.relations.joining import join
from flintpm.relations.lowest_terms import proved_coprime, with_integer_lead
from flintpm.rings.elements import Element
from flintpm.rings.ring import DenseRing, Ring
from flintpm.rings.sizes import coefficient_bytes
from flintpm.settings import require_memory

# A map of numerators over a denominator.
Change: TypeAlias = Callable[[Ring, list[Element], Element], tuple[Ring, list[Element], Element]]


# Rows, each with just its nonzero entries, by their columns.
SparseRows: TypeAlias = list[dict[int, Quotient]]


class Table(NamedTuple):
    """The matrix `rows / den`. `reduced` says that it is known to be in lowest terms."""

    ring: Ring
    rows: Grid
    den: Element
    width: int
    reduced: bool = True

    def quotients(self) -> list[list[Quotient]]:
        """The entries, each in its own lowest terms."""
        ring, den, zero = self.ring, self.den, Quotient(self.ring, self.ring.zero, self.ring.one)
        return [[Quotient.of(ring, p, den) if p else zero for p in row] for row in self.rows]

    def lines(self) -> SparseRows:
        ring, den, columns = self.ring, self.den, range(self.width)
        return [{j: Quotient.of(ring, row[j], den) for j in compress(columns, row)} for row in self.rows]

    def common(self) -> "Table":
        return self

    def elements(self) -> Iterator[Element]:
        return chain([self.den], grids.entries(self.rows))

    def denominators(self) -> list[Element]:
        return [self.den]

    def is_zero(self) -> bool:
        return not self.ring.is_nonzero(*filter(None, grids.entries(self.rows)))

    def entry(self, i: int, j: int) -> Quotient:
        return Quotient.of(self.ring, self.rows[i][j], self.den)

    def selected(self, rows: list[int], columns: list[int]) -> "Table":
        return Table(self.ring, grids.select(self.rows, rows, columns), self.den, len(columns), reduced=False)

    def negated(self) -> "Table":
        return self._replace(rows=grids.scale(self.rows, -1))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.width

    def transposed(self) -> "Table":
        return self._replace(
            rows=grids.transpose(self.rows) or [[] for _ in range(self.width)], width=len(self.rows)
        )

    def normalized(self) -> "Table":
        """The unique form: lowest terms, over just the symbols that occur."""
        ring, rows, den, width, reduced = self
        if not reduced or ring.is_extended:
            rows, den = grids.cancel(ring, rows, den)
        # A denominator in the only symbol shows that it occurs.
        is_whole = type(ring) is DenseRing and len(den) > 1
        smaller = ring if is_whole else ring.restricted_to(filter(None, chain([den], *rows)))
        if smaller is ring:
            return Table(ring, rows, den, width)
        return Table(smaller, *Table(ring, rows, den, width).in_ring(smaller), width)

    def in_ring(self, ring: Ring) -> GridQuotient:
        source, rows, den, *_ = self
        if ring.same_as(source) or (isinstance(ring, DenseRing) and isinstance(source, DenseRing)):
            return rows, den
        return [[ring.convert(p, source) if p else ring.zero for p in row] for row in rows], ring.convert(
            den, source
        )

    def mapped(self, change: Change) -> "Table":
        ring, flat, den = change(self.ring, list(grids.entries(self.rows)), self.den)
        return Table(ring, grids.shaped_like(self.rows, flat), den, self.width, reduced=False)

    def monic(self) -> "Table":
        """The same value, with an integer as the leading coefficient of its denominator."""
        if not isinstance(ring := self.ring, ExtendedRing):
            return self
        flat, den = with_integer_lead(ring, list(grids.entries(self.rows)), self.den)
        return self._replace(rows=grids.shaped_like(self.rows, flat), den=den)

    def equals(self, other: "Table") -> bool:
        """For normalized tables."""
        sides = ((A.ring, list(grids.entries(A.rows)), A.den) for A in (self, other))
        return self.shape == other.shape and are_equal_fractions(*sides)

    def proved(self, var: str | None = None) -> "Table":
        """The same value, where no unknown identity hides a common factor in this symbol, or in any."""
        if self.ring.is_independent:
            return self
        symbols = self.ring.symbols if var is None else [var]
        flat, den = proved_coprime(self.ring, (list(grids.entries(self.rows)), self.den), symbols)
        return self._replace(rows=grids.shaped_like(self.rows, flat), den=den)


class Cells(NamedTuple):
    """The nonzero entries, of one ring, each in its own lowest terms. Neither dimension is zero."""

    ring: Ring
    rows: SparseRows
    width: int

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.width

    @property
    def _zero(self) -> Quotient:
        return Quotient(self.ring, self.ring.zero, self.ring.one)

    def _filled(self) -> Iterator[Quotient]:
        return (q for row in self.rows for q in row.values())

    def _each(self, change: Callable[[Quotient], Quotient]) -> SparseRows:
        return [{j: change(q) for j, q in row.items()} for row in self.rows]

    def lines(self) -> SparseRows:
        return self.rows

    def quotients(self) -> Lists[Quotient]:
        return grids.spread(self.rows, self.width, self._zero)

    def common(self) -> Table:
        ring, den, filled = self.ring, self.ring.one, sum(map(len, self.rows))
        for row in self.rows:
            den = grids.lcm(ring, (q.den for q in row.values()), den)
            require_memory(filled * _bytes(ring, den), "one denominator for all these entries")
        return self._over(den).normalized()

    def _over(self, den: Element) -> Table:
        ring = self.ring
        (flat,), den = common_denominator(ring, [list(self._filled())], den)
        numerators = iter(flat)
        rows = [dict(zip(row, numerators)) for row in self.rows]
        return Table(ring, grids.spread(rows, self.width, ring.zero), den, self.width)

    def elements(self) -> Iterator[Element]:
        return (p for q in self._filled() for p in q[1:])

    def denominators(self) -> list[Element]:
        return [q.den for q in self._filled()]

    def is_zero(self) -> bool:
        return not self.ring.is_nonzero(*(q.num for q in self._filled()))

    def entry(self, i: int, j: int) -> Quotient:
        return self.rows[i].get(j, self._zero)

    def selected(self, rows: list[int], columns: list[int]) -> "Held":
        places = defaultdict(list)
        for k, j in enumerate(columns):
            places[j].append(k)
        return gather(
            [{k: q for j, q in self.rows[i].items() for k in places[j]} for i in rows], len(columns)
        )

    def negated(self) -> "Cells":
        return self._replace(rows=self._each(Quotient.negated))

    def transposed(self) -> "Cells":
        return Cells(self.ring, grids.transpose_lines(self.rows, self.width), len(self.rows))

    def normalized(self) -> "Cells":
        smaller = self.ring.restricted_to(self.elements())
        return (
            self
            if smaller is self.ring
            else Cells(smaller, self._each(lambda q: q.into(smaller)), self.width)
        )

    def mapped(self, change: Change) -> "Held":
        def changed(q: Quotient) -> Quotient:
            ring, (num,), den = change(q.ring, [q.num], q.den)
            return Quotient.of(ring, num, den)

        return gather(self._each(changed), self.width)


Held: TypeAlias = Table | Cells

# Entries keep their own denominators if a common one would take more bytes than this, and so many times
# theirs.
_MODEST_BYTES = 2**17
_GROWTH = 12
# So do those of a matrix with more places than this, and so many for each nonzero entry.
_MODEST_PLACES = 2**18
_SPARSITY = 40


def _bytes(ring: Ring, p: Element) -> float:
    return len(p) * coefficient_bytes(ring.height_bits(p))


def tabulate(rows: Sequence[Sequence[Quotient]], width: int) -> Held:
    return gather([dict(enumerate(row)) for row in rows], width)


def gather(lines: SparseRows, width: int) -> Held:
    """In the form that suits these entries, which may be of any rings, and zero."""
    ring = join(*{q.ring: None for row in lines for q in row.values()})
    rows = [{j: own for j, q in row.items() if q.num and (own := q.into(ring)).num} for row in lines]
    cells = Cells(ring, rows, width)
    filled, den, own_bytes = list(cells._filled()), ring.one, 0.0
    if len(rows) * width > max(_MODEST_PLACES, _SPARSITY * len(filled)):
        return cells
    for q in filled:
        if (multiple := grids.lcm(ring, [q.den], den)) is not den:
            den, size = multiple, len(filled) * _bytes(ring, multiple)
            if size > _MODEST_BYTES:
                own_bytes = own_bytes or sum(_bytes(ring, x.num) + _bytes(ring, x.den) for x in filled)
                if size > _GROWTH * own_bytes:
                    return cells
    return cells._over(den)


def are_equal(A: Held, B: Held) -> bool:
    if isinstance(A, Table) and isinstance(B, Table):
        return A.equals(B)
    return A.shape == B.shape and all(
        a.get(j, zero).restricted().equals(b.get(j, zero).restricted())
        for zero in [Quotient.number(fmpq())]
        for a, b in zip(A.lines(), B.lines())
        for j in a.keys() | b.keys()
    )
