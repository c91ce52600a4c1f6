"""Any supported Python value to a scalar or a matrix."""

import sys
from collections.abc import Iterator, Sequence, Sized
from contextlib import contextmanager
from typing import Any

from flint import fmpq

from flintpm.errors import FlintpmError, InputError, InputTypeError, ShapeError
from flintpm.functions import primitives
from flintpm.functions.primitives import ZERO
from flintpm.quotients import grids
from flintpm.quotients.quotient import Quotient
from flintpm.quotients.table import Held, gather, tabulate
from flintpm.reading.foreign import comes_from, flint_polynomial, pari_rows, pari_value, sage_rows, sage_value
from flintpm.reading.from_sympy import is_sympy_leaf, require_characteristic_zero, sympy_values
from flintpm.reading.from_systems import is_system, sympy_transfer, system_entries
from flintpm.reading.json_reader import read_document
from flintpm.reading.numbers import as_number, is_complex_type
from flintpm.reading.records import from_stack
from flintpm.reading.text import read_expressions, read_text
from flintpm.reading.vocabulary import NO_NAMES, Names
from flintpm.typing import Floats


def is_matrix_like(value: Any) -> bool:
    if isinstance(value, list | tuple | range):
        return True
    if isinstance(value, int | float | str) or is_sympy_leaf(value):
        return False
    if _is_pari(value):
        return pari_rows(value) is not None
    shape = getattr(value, "shape", ())
    return (
        hasattr(value, "nrows")
        or (isinstance(shape, Sized) and len(shape) > 0)
        or (hasattr(value, "tolist") and hasattr(value, "cols"))
        or (comes_from(value, "sage") and hasattr(value, "dot_product"))
        or is_system(value)
    )


def _is_pari(value: object) -> bool:
    return comes_from(value, "cypari") or comes_from(value, "cypari2")


@contextmanager
def _reading(value: object) -> Iterator[None]:
    """An object that only resembles a known kind can fail in any way."""
    try:
        yield
    except (FlintpmError, MemoryError, Warning):
        raise
    except Exception as error:
        raise InputTypeError(f"a value of type {type(value).__name__} cannot be read: {error}") from error


def _through_sympy(value: Any, floats: Floats) -> Any:
    """The SymPy form of an object that offers one and has no reader of its own.

    Any other is left as it is.
    """
    if comes_from(value, "sympy"):
        if any(str(kind.__module__).startswith("sympy.physics.control") for kind in type(value).__mro__):
            return sympy_transfer(value, floats)
        return value.as_explicit() if getattr(value, "is_MatrixExpr", False) else value
    if comes_from(value, "sage") or comes_from(value, "flintpm"):
        return value
    if (offered := getattr(value, "_sympy_", None)) is None:
        offered = getattr(value, "sympy", value)
    return offered() if offered is not value and not comes_from(offered, "sympy") else offered


def _scalar(value: Any, floats: Floats) -> Any:
    """A `Quotient`, or else text or a SymPy expression, which are read together with the others."""
    value = value._as_scalar_() if hasattr(value, "_as_scalar_") else value
    if hasattr(value, "_as_quotient_"):
        return value._as_quotient_()
    if isinstance(value, str):
        return value
    if comes_from(value, "sage") and not is_matrix_like(value):
        if (found := sage_value(value, floats)) is not None:
            return found
        value = value.radical_expression() if hasattr(value, "radical_expression") else value
        return sys.modules["sage.symbolic.ring"].SR(value)._sympy_()
    if _is_pari(value):
        return pari_value(value, floats)
    if (polynomial := flint_polynomial(value)) is not None:
        return polynomial
    if is_complex_type(value):
        return primitives.complex_number(*read_scalars([value.real, value.imag], floats=floats))
    if (
        comes_from(value := _through_sympy(value, floats), "sympy")
        and hasattr(value, "args")
        and not is_matrix_like(value)
    ):
        return value
    if (number := as_number(value, floats)) is not None:
        return Quotient.number(number)
    if comes_from(value, "sympy") and hasattr(value, "as_expr"):
        return value
    raise InputTypeError(f"a value of type {type(value).__name__} cannot be an entry or a scalar")


def read_scalars(
    values: Sequence[Any], names: Names = NO_NAMES, floats: Floats = "decimal"
) -> list[Quotient]:
    """Entries of any mix of types. Strings are read together, and so are SymPy values."""
    results: dict[int, Quotient] = {}
    texts, expressions = {}, {}
    for k, value in enumerate(values):
        if type(value) is int:
            results[k] = Quotient.number(fmpq(value)) if value else ZERO
            continue
        with _reading(value):
            value = _scalar(value, floats)
        if isinstance(value, Quotient):
            results[k] = value
        elif isinstance(value, str):
            texts[k] = value
        else:
            expressions[k] = value
    if expressions:
        own = {x.handle for q in results.values() for x in q.ring.symbols if x.is_complex}
        names = names.with_symbols((), own)
        with _reading(next(iter(expressions.values()))):
            results.update(zip(expressions, sympy_values(list(expressions.values()), names, floats)))
    if texts:
        known = {
            x.handle
            for k, q in results.items()
            for x in q.ring.symbols
            if k not in expressions or x.is_complex
        }
        results.update(zip(texts, read_expressions(list(texts.values()), names.with_symbols(known, known))))
    return [results[k] for k in range(len(values))]


def read_matrix(
    data: Any, names: Names = NO_NAMES, floats: Floats = "decimal", header: bool | None = None
) -> Held:
    if floats not in ("decimal", "binary"):
        raise InputError(f"floats must be 'decimal' or 'binary', not {floats!r}")
    if isinstance(data, str):
        return read_text(data, names, header=header)
    if isinstance(data, dict) and not hasattr(data, "shape"):
        return read_document(data)
    with _reading(data):
        if is_system(data):
            entries = system_entries(data, floats)
            return tabulate(entries, len(entries[0]) if entries else 0)
        if getattr(data, "ndim", 0) == 3 and len(data):
            return from_stack([read_matrix(layer, names, floats).common() for layer in data])
        rows, width = _lines(_through_sympy(data, floats))
    values = iter(read_scalars([value for row in rows for value in row.values()], names, floats))
    return gather([dict(zip(row, values)) for row in rows], width)


def _lines(data: Any) -> tuple[list[dict[int, Any]], int]:
    """Each row's entries by their columns. The zeros that an object does not store are left out."""
    if comes_from(data, "sympy") and hasattr(data, "to_dok"):
        require_characteristic_zero(domain := data.domain)
        stored = {
            place: x if domain.is_Composite else domain.to_sympy(x) for place, x in data.to_dok().items()
        }
    elif comes_from(data, "sympy") and hasattr(data, "todok"):
        stored = data.todok()
    elif comes_from(data, "scipy") and hasattr(data, "tocoo") and data.ndim == 2:
        (listed := data.tocoo(copy=True)).sum_duplicates()
        stored = dict(zip(zip(listed.row.tolist(), listed.col.tolist()), listed.data))
    else:
        full, width = _rows(data)
        return [{j: x for j, x in enumerate(row) if type(x) is not int or x} for row in full], width
    height, width = map(int, data.shape)
    grids.require_room(max(height, width), 8)
    rows: list[dict[int, Any]] = [{} for _ in range(height)]
    for (i, j), x in stored.items():
        rows[i][j] = x
    return rows, width


def _rows(data: Any) -> tuple[Sequence[Sequence[Any]], int]:
    if not is_matrix_like(data):
        return [[data]], 1
    if comes_from(data, "sage") or _is_pari(data):
        listed = pari_rows(data) or [] if _is_pari(data) else sage_rows(data)
        return listed, len(listed[0]) if listed else int(data.ncols())
    if hasattr(data, "nrows") or comes_from(data, "mpmath"):
        return data.tolist(), data.ncols() if hasattr(data, "nrows") else data.cols
    if any(comes_from(data, library) for library in ("galois", "pint", "astropy", "unyt")):
        raise InputTypeError(f"a {type(data).__name__} is more than its numbers: pass a plain array")
    if comes_from(data, "pandas"):
        # Column by column, since a common type would round long integers.
        columns = (
            [list(column.array) for _, column in data.items()]
            if data.ndim == 2
            else [[x] for x in data.array]
        )
        return grids.transpose(columns) or [[]] * len(data), len(columns)
    if hasattr(data, "shape"):
        if len(data.shape) > 2:
            raise ShapeError("an array must be a matrix, or a nonempty stack of coefficient matrices")
        grids.require_room(data.shape[0], data.shape[-1] if len(data.shape) == 2 else 0)
        if hasattr(data, "toarray"):
            data = data.toarray()
        if len(data.shape) == 2:
            # Indexing keeps NumPy's float32, whose shortest decimal differs from that of a double.
            height, width = data.shape
            return [[data[i, j] for j in range(width)] for i in range(height)], width
    items = list(data)
    if not any(map(is_matrix_like, items)):
        return ([items] if items else []), len(items)
    rows = []
    for i, item in enumerate(items):
        if not (isinstance(item, list | tuple | range) or getattr(item, "ndim", 0) == 1):
            raise ShapeError(f"row {i + 1} is not a list of entries; block, hstack and vstack join matrices")
        rows.append(list(item))
        if len(rows[i]) != len(rows[0]):
            raise ShapeError(
                f"rows differ in length: row 1 has {len(rows[0])} entries, row {i + 1} has {len(item)}"
            )
    return rows, len(rows[0])
