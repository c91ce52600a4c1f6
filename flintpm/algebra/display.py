"""How a matrix shows itself: `str`, `repr`, and the abridged forms for notebooks."""

from flint import fmpq

from flintpm.printing.expressions import Power, Term
from flintpm.printing.latex import abridged_latex, latex_matrix
from flintpm.printing.presentation import atom_power, expression_of
from flintpm.printing.syntax import PYTHON, Syntax, aligned, atom_text
from flintpm.quotients.table import Held
from flintpm.reading.vocabulary import needs_declaring
from flintpm.rings.atoms import Atom
from flintpm.rings.sizes import Extent, text_bytes
from flintpm.settings import require_memory

_SHOWN = 10
_TERM_BYTES = 32
_CONSOLE_BYTES = 200_000


def cells(table: Held, syntax: Syntax = PYTHON, *, declared: bool = False) -> list[list[str]]:
    values = table.quotients()
    parts = (p for row in values for value in row for p in (value.num, value.den))
    require_memory(text_bytes(parts, _TERM_BYTES), "the text of this matrix")
    syntax = _syntax_for(table, syntax, declared)
    return [[syntax.write(expression_of(value)) for value in row] for row in values]


def _syntax_for(table: Held, syntax: Syntax, declared: bool) -> Syntax:
    generators = (atom_power(x) if isinstance(x, Atom) else Power(x) for x in table.ring.names)
    return syntax.within([[Term(fmpq(1), tuple(generators))]], declared=declared)


def as_line(table: Held, syntax: Syntax = PYTHON, *, declared: bool = False) -> str:
    if 0 in table.shape:
        return f"zeros{table.shape}"
    return "[" + "; ".join(", ".join(row) for row in cells(table, syntax, declared=declared)) + "]"


def as_rows(table: Held) -> str:
    return as_line(table) if 0 in table.shape else aligned(cells(table))


def as_call(table: Held) -> str:
    escaped = _syntax_for(table, PYTHON, True).escaped
    declared = [str(name) for name in table.ring.symbols if needs_declaring(name) and name not in escaped]
    return f"matrix({as_line(table, declared=True)!r}" + (f", symbols={declared!r})" if declared else ")")


def for_console(table: Held) -> str:
    ring, (height, width) = table.ring, table.shape
    if height * width * Extent.of(ring, table.elements()).bytes <= _CONSOLE_BYTES:
        return as_rows(table)
    return (
        f"<{height}×{width} matrix over "
        f"Q({', '.join(atom_text(x) if isinstance(x, Atom) else x for x in ring.names)}); print it "
        "to see the entries>"
    )


def for_notebook(table: Held) -> str:
    height, width = table.shape
    if not (height and width):
        return f"$[\\,]_{{{height} \\times {width}}}$"

    def shown(size: int) -> list[int | None]:
        return list(range(size)) if size <= _SHOWN else [0, 1, 2, 3, None, size - 2, size - 1]

    def cell(i: int | None, j: int | None) -> str:
        if i is None or j is None:
            return r"\cdots" if i is not None else r"\vdots" if j is not None else r"\ddots"
        return abridged_latex(table.entry(i, j))

    return f"$\\displaystyle {latex_matrix([[cell(i, j) for j in shown(width)] for i in shown(height)])}$"
