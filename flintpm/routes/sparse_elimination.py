"""Exact sparse elimination. Each row is kept free of common factors, so it is no larger than what it says."""

from collections.abc import Collection, Generator, Sequence

from flintpm.quotients import grids
from flintpm.quotients.quotient import Quotient
from flintpm.rings.ring import Ring
from flintpm.routes.markowitz import Elimination, Line
from flintpm.routes.meter import Size, require_product_of
from flintpm.settings import require_memory


def _cleared(ring: Ring, row: Line, top: Line, j: int) -> Line:
    """The primitive combination of the two rows that has no entry in column j."""
    _, a, b = Quotient.of(ring, row[j], top[j])
    require_product_of(ring, max(row.values(), key=len), max(top.values(), key=len))
    combined = {c: p if b.is_one() else p * b for c, p in row.items() if c != j}
    for c, p in top.items():
        if c != j:
            combined[c] = combined.get(c, ring.zero) - p * a
    columns = sorted((c for c, p in combined.items() if p), key=lambda c: len(combined[c]))
    return dict(zip(columns, grids.primitive(ring, [combined[c] for c in columns]))) if columns else {}


def eliminate(
    ring: Ring, lines: Sequence[Line], unknowns: Collection[int]
) -> Generator[None, None, dict[int, Line]]:
    """For each of these columns, a row that holds none of the others. There are as many independent rows.

    It pauses after each step.
    """
    sizes: dict[int, float] = {}
    state = Elimination(dict(enumerate(lines)), unknowns, lambda row: sum(map(len, row.values())))
    held, pivots = 0.0, dict[int, tuple[int, Line]]()

    def weigh(i: int, row: Line) -> None:
        nonlocal held
        held -= sizes.get(i, 0)
        sizes[i] = Size.of(ring, row.values()).bytes(ring)
        require_memory(2 * (held := held + sizes[i]), "the next step of this elimination")

    for i, j in state.cheapest_pivots():
        top, others = state.take(i, j)
        pivots[j] = i, top
        for k in others:
            state.put(k, row := _cleared(ring, state.rows[k], top, j))
            weigh(k, row)
            yield
    solved: dict[int, Line] = {}
    for j, (i, row) in reversed(pivots.items()):
        for k in row.keys() & solved.keys():
            weigh(i, row := _cleared(ring, row, solved[k], k))
            yield
        solved[j] = row
    return solved
