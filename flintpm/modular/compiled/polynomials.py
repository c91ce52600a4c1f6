"""FLINT's polynomials to the kernel's words and back: directly where that is known to be safe, or by their
methods.

The direct way depends on where python-flint keeps FLINT's structures. It is used only for the tested
versions, and after a self-test.
"""

import ctypes
import sys
from array import array
from collections.abc import Iterable
from functools import cache
from itertools import repeat, starmap
from operator import mul

import flint
import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from flintpm.modular import words
from flintpm.modular.compiled.loading import extension
from flintpm.modular.problem import Box, Lines, generator_sizes, measure_exactly
from flintpm.quotients.grids import Grid, entries
from flintpm.relations.joining import ring_of
from flintpm.rings.elements import Element
from flintpm.rings.ring import DenseRing, Ring, SparseRing
from flintpm.rings.symbols import Symbol

TESTED_VERSIONS = {("0.9.0", "3.6")}
# In the order of the structure Flint in c/flint.h.
FUNCTIONS = (
    "fmpz_bits fmpz_get_d_2exp fmpz_get_signed_ui_array fmpz_set_signed_ui_array fmpz_neg "
    "fmpz_poly_fit_length "
    "fmpz_mpoly_ctx_init fmpz_mpoly_fit_length fmpz_mpoly_push_term_si_ui fmpz_mpoly_get_term_exp_ui"
)
# An object has two words for Python and one for Cython before its structure.
_OFFSET = 24


def packed(integers: Iterable[int]) -> bytes:
    return array("q", integers).tobytes()


def _has_known_layout() -> bool:
    """Looks at words within the objects alone, and follows no pointer until the lengths are where they
    belong.
    """
    x, y = SparseRing((Symbol("x"), Symbol("y"))).context.gens()
    for p, size, length_at in ((fmpz_poly([7, 0, 0, 0, -5]), 48, 2), (7 * x**4 + x**3 + x + y - 5, 80, 3)):
        if type(p).__basicsize__ != size:
            return False
        fields = (ctypes.c_int64 * (length_at + 1)).from_address(id(p) + _OFFSET)
        if not fields[length_at] == 5 <= fields[length_at - 1] < 64:
            return False
        if list((ctypes.c_int64 * 5).from_address(fields[0]))[::4] != [7, -5]:
            return False
    wide = x**2**63
    return ctypes.c_int64.from_address(id(wide) + _OFFSET + 32).value == 128


def _survives_a_round_trip(functions: bytes) -> bool:
    coefficients = [-(3**100), 0, 2**62, -(2**62), 2**63, 5]
    limbs = b"".join(c.to_bytes(24, "little", signed=True) for c in coefficients)
    for ring, sides in ((ring_of("x"), (6,)), (ring_of("xy"), (2, 3))):
        box, expected = Box(sides, (), 6, 1), ring.from_terms(dict(zip(np.ndindex(*sides), coefficients)))
        if _filled(functions, ring, box, limbs, 3, range(1), negate=True) != [-expected]:
            return False
        if extension.encode(_described(functions, ring, [expected]), packed(box.strides)) != _encoded(
            ring, [expected], box
        ):
            return False
    return True


@cache
def direct_access() -> bytes | None:
    """The addresses of FLINT's functions, as python-flint's own module finds them.

    Nothing links against FLINT.
    """
    versions = flint.__version__, flint.__FLINT_VERSION__.rpartition(".")[0]
    if (
        extension is None
        or versions not in TESTED_VERSIONS
        or sys.implementation.name != "cpython"
        or not _has_known_layout()
    ):
        return None
    try:
        library = ctypes.CDLL(sys.modules[fmpz_poly.__module__].__file__)
        functions = array(
            "Q", (ctypes.cast(library[name], ctypes.c_void_p).value or 0 for name in FUNCTIONS.split())
        ).tobytes()
    except (OSError, AttributeError):
        return None
    return functions if _survives_a_round_trip(functions) else None


def _described(
    functions: bytes, ring: Ring, items: list[Element]
) -> tuple[bytes, int, type, int, list[Element]]:
    return functions, _OFFSET, type(ring.zero), len(ring.generators) * isinstance(ring, SparseRing), items


def measure(ring: Ring, A: Grid, width: int) -> Lines:
    if (functions := direct_access()) is None:
        return measure_exactly(ring, A, width)
    lines, count = len(A) + len(A[0]), len(ring.generators)
    lengths, degrees = array("d", bytes(8 * lines + 8)), array("q", bytes(8 * lines * (count or 1)))
    sizes = array("d", generator_sizes(ring)).tobytes() if ring.is_extended else bytes(8 * count + 8)
    try:
        extension.measure(
            _described(functions, ring, list(entries(A))), width, len(A[0]), sizes, lengths, degrees
        )
    except OverflowError:
        return measure_exactly(ring, A, width)
    energy = lengths.pop()
    return Lines(lengths, [degrees] if count == 1 else [degrees[k::count] for k in range(count)], energy)


def _encoded(ring: Ring, items: list[Element], box: Box) -> bytes:
    parts, strides = [], box.strides
    for slot, p in enumerate(items):
        if p:
            terms, limbs = (
                ring.terms(p)[:: -1 if isinstance(ring, DenseRing) else 1],
                ring.height_bits(p) // 64 + 1,
            )
            parts.append(packed([slot, len(terms), limbs, *(sum(map(mul, m, strides)) for m, _ in terms)]))
            parts += (int(c).to_bytes(8 * limbs, "little", signed=True) for _, c in terms)
    return b"".join(parts)


def encode(ring: Ring, A: Grid, box: Box) -> bytes:
    """The records `Entry` of c/kernel.h."""
    if (functions := direct_access()) is not None:
        try:
            return extension.encode(_described(functions, ring, list(entries(A))), packed(box.strides))
        except OverflowError:
            pass  # The exponents are small, but FLINT has kept the wide fields of earlier ones.
    return _encoded(ring, list(entries(A)), box)


def spread(ring: Ring, A: Grid, length: int) -> NDArray[np.float64]:
    """[power][row][column], for polynomials in one symbol whose coefficients fit in doubles."""
    if (functions := direct_access()) is None:
        return np.array([[[int(p[k]) for p in row] for row in A] for k in range(length)], dtype=np.float64)
    coefficients = np.empty((length, len(A), len(A[0])))
    extension.spread(_described(functions, ring, list(entries(A))), coefficients.data)
    return coefficients


def _filled(
    functions: bytes, ring: Ring, box: Box, limbs: bytes, size: int, which: range, negate: bool
) -> list[Element]:
    items: list[Element] = (
        list(starmap(fmpz_poly, repeat((), len(which))))
        if isinstance(ring, DenseRing)
        else [ring.constant(0) for _ in which]
    )
    extension.fill(
        _described(functions, ring, items),
        packed(box.sides),
        limbs,
        which.start,
        box.points * box.dimension,
        size,
        negate,
    )
    return items


def polynomials_from(
    ring: Ring, box: Box, limbs: bytes, size: int, which: range, negate: bool
) -> list[Element]:
    """Some of the polynomials whose coefficients lie one after another, in `size` limbs each."""
    if (functions := direct_access()) is not None:
        return _filled(functions, ring, box, limbs, size, which, negate)
    count = box.points * box.dimension
    data = np.frombuffer(limbs, np.uint8).reshape(-1, 8 * size)[which.start * count : which.stop * count]
    if isinstance(ring, DenseRing):
        items = words.to_polynomials(data, [count] * len(which))
    else:
        kept = data.any(axis=1)
        items = words.to_sparse(ring, box.sides, kept.reshape(-1, count), data[kept])
    return [-p for p in items] if negate else items
