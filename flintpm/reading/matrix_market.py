"""The Matrix Market exchange format, in all its layouts, fields and symmetries."""

import re
from collections.abc import Callable, Iterator

from flintpm.functions.primitives import complex_number
from flintpm.quotients.grids import require_room
from flintpm.quotients.quotient import Quotient
from flintpm.quotients.table import Held
from flintpm.reading.records import Line, lines_of, require_count, scattered
from flintpm.reading.tokens import abridged

LOOKS_LIKE_MATRIX_MARKET = re.compile(r"^[^\S\n]*%%?MatrixMarket\b", re.IGNORECASE | re.MULTILINE)
_NUMBERS = {"real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2, "pattern": 0}
_MIRRORS: dict[str, Callable[[Quotient], Quotient] | None] = {
    "general": None,
    "symmetric": lambda x: x,
    "skew-symmetric": Quotient.negated,
    "hermitian": Quotient.conjugate,
}


def _banner(line: Line) -> tuple[str, str, str]:
    words = line.text.lower().split()
    if not LOOKS_LIKE_MATRIX_MARKET.match(line.text) or len(words) != 5:
        raise line.error("the first line must be '%%MatrixMarket matrix', a layout, a field and a symmetry")
    for word, known in zip(words[1:], (["matrix"], ["array", "coordinate"], [*_NUMBERS], [*_MIRRORS])):
        if word not in known:
            raise line.error(f"{abridged(word)} is not one of {', '.join(known)}")
    if words[3] == "pattern" and (words[2] == "array" or words[4] == "skew-symmetric"):
        raise line.error("a pattern must be in coordinates, and general or symmetric")
    return words[2], words[3], words[4]


def read_matrix_market(text: str) -> Held:
    banner, *rest = lines_of(text)
    (layout, field, symmetry), lines = _banner(banner), [line for line in rest if line.text[0] != "%"]
    if not lines:
        raise banner.error("the line of sizes is missing")
    (sizes, *data), mirror, is_array = lines, _MIRRORS[symmetry], layout == "array"
    height, width, *stated = map(sizes.size, sizes.words(2 if is_array else 3))
    require_room(max(height, width), 8)
    if mirror and height != width:
        raise sizes.error(f"a {symmetry} matrix must be square")
    # An array goes down each column, and with a symmetry starts on the diagonal or just below it.
    starts = [j + (symmetry == "skew-symmetric") if mirror else 0 for j in range(width)]
    places = ((i, j) for j, start in enumerate(starts) for i in range(start, height))
    require_count(data, sum(height - start for start in starts) if is_array else stated[0], sizes)

    def entries() -> Iterator[tuple[Line, tuple[int, int], Quotient]]:
        given = set[tuple[int, int]]()
        for line in data:
            words = line.words(_NUMBERS[field] + 2 * (not is_array))
            i, j = next(places) if is_array else line.place(words, (height, width))
            parts = list(map(line.decimal, words[2 * (not is_array) :] or ["1"]))
            value = complex_number(*parts) if field == "complex" else parts[0]
            if field.endswith("integer") and not value.den.is_one():
                raise line.error("the header calls for an integer")
            if mirror and i != j and (j, i) in given:
                raise line.error(f"({i + 1}, {j + 1}) is given twice: a {symmetry} file lists one triangle")
            given.add((i, j))
            yield line, (i, j), value
            if mirror and i != j:
                yield line, (j, i), mirror(value)
            elif mirror and not mirror(value).equals(value):
                raise line.error(f"a {symmetry} matrix cannot have this on its diagonal")

    return scattered((height, width), entries(), adding=True)
