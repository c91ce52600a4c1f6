"""Writing the JSON storage format, which docs/formats.md describes.

Pickles of values with atoms hold it too.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq

from flintpm.printing.presentation import with_bare_radicals
from flintpm.quotients.grids import Grid
from flintpm.quotients.quotient import Quotient
from flintpm.quotients.table import Cells, Held
from flintpm.reading.json_reader import FORMAT
from flintpm.rings.atoms import Atom, IntegerRoot, Radical, Scaled, Unknown
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.rings.sizes import text_bytes
from flintpm.settings import require_memory

_TERM_BYTES = 200


def _atoms_within(ring: Ring) -> Iterator[Atom]:
    """Each after those in its arguments."""
    for atom in ring.names:
        if isinstance(atom, Atom):
            for inner, _, _ in atom.arguments:
                yield from _atoms_within(inner)
            yield atom


def _symbol(name: str) -> dict[str, object]:
    tags = {key: getattr(name, key, None) for key in ("assumptions", "dt")}
    return {"name": str(name), **{key: value for key, value in tags.items() if value is not None}}


def _terms(ring: Ring, p: Element, names: Sequence[str]) -> list[list[object]]:
    if not ring.is_extended and ring.names == tuple(names):
        return [[str(c), *monomial] for monomial, c in ring.terms(p)]
    places = [ring.names.index(name) if name in ring.names else None for name in names]
    return [
        [str(c), *(0 if k is None else m[k] for k in places)]
        for m, c in ring.terms(with_bare_radicals(ring, p))
    ]


def _generator(atom: Atom, earlier: Sequence[str]) -> dict[str, object]:
    arguments, details = list(atom.arguments), dict[str, object]()
    if isinstance(atom, IntegerRoot):
        arguments = [Quotient.number(fmpq(atom.base))]
    elif isinstance(atom, Scaled):
        ring, num, den = arguments[0]
        arguments = [(ring, num * atom.scale.p, den * atom.scale.q)]
    if isinstance(atom, IntegerRoot | Radical):
        details = {"order": atom.order}
    elif isinstance(atom, Unknown):
        details = {"function": "unknown", **_symbol(atom.function), "derivatives": list(atom.orders)}
    written = [[_terms(ring, p, earlier) for p in (num, den)] for ring, num, den in arguments]
    return {"function": atom.function, **details, "arguments": written}


def write_document(table: Held) -> dict[str, object]:
    """In the lowest version that can hold the matrix."""
    ring = table.ring
    require_memory(text_bytes(table.elements(), _TERM_BYTES), "the JSON of this matrix")
    atoms = list(dict.fromkeys(_atoms_within(ring)))
    names = [*ring.symbols, *atoms]
    generators = [_generator(atom, names[: len(ring.symbols) + k]) for k, atom in enumerate(atoms)]

    def written(rows: Grid) -> list[list[object]]:
        return [[_terms(ring, p, names) for p in row] for row in rows]

    if isinstance(table, Cells):
        rows, own = (
            [[q.num for q in row] for row in table.values],
            [[q.den for q in row] for row in table.values],
        )
        body: dict[str, object] = {"denominators": written(own), "numerator": written(rows)}
    else:
        body = {"denominator": _terms(ring, table.den, names), "numerator": written(table.rows)}
    return {
        "format": FORMAT,
        "version": 2 if atoms or "denominators" in body else 1,
        "shape": list(table.shape),
        "symbols": [_symbol(name) for name in ring.symbols],
        **({"generators": generators} if atoms else {}),
        **body,
    }


def pickled_document(table: Held) -> dict[str, object]:
    """With the names themselves, whose tags may hold objects that JSON cannot."""
    return write_document(table) | {"symbols": [{"name": name} for name in table.ring.symbols]}
