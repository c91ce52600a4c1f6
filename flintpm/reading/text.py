"""Text to a matrix: recognize the notation, find the cells, evaluate them."""

import re
from collections.abc import Sequence

from flintpm.errors import ParseError
from flintpm.quotients.grids import in_rows
from flintpm.quotients.quotient import Quotient
from flintpm.quotients.table import Held, tabulate
from flintpm.reading.calls import split_definitions, unquote
from flintpm.reading.expression import Evaluator
from flintpm.reading.from_latex import LOOKS_LIKE_LATEX, read_latex
from flintpm.reading.json_reader import LOOKS_LIKE_DOCUMENT, load_json, read_document
from flintpm.reading.layouts import Cell, Layout
from flintpm.reading.lookalikes import refuse_displays, warn_of_names, with_singular_powers
from flintpm.reading.matrix_market import LOOKS_LIKE_MATRIX_MARKET, read_matrix_market
from flintpm.reading.octave import LOOKS_LIKE_OCTAVE, read_octave
from flintpm.reading.preamble import cleaned, read_preamble, require_rational_ring
from flintpm.reading.spreadsheet import read_table
from flintpm.reading.statements import WRAPPERS, read_statement
from flintpm.reading.tokens import abridged, error_at, tokenize, without_newlines
from flintpm.reading.vocabulary import NO_NAMES, Names

_BRACKETED = re.compile(rf"[\[{{<]|(?:{'|'.join(WRAPPERS)})\s*[(\[{{]")
_REPR = re.compile(r"""\s*(?:\w+\.)?matrix\((['"])(\[[^\n]*\] where [^\n]*\))\1(, symbols=\[[^]]*\])?\)\s*""")
_LATER_BRACKET = re.compile(r"\n[^\S\n]*[\[{]")


def read_text(
    text: str, names: Names = NO_NAMES, *, variable: str | None = None, header: bool | None = None
) -> Held:
    """A byte that could not be decoded is a surrogate here. It is an error only where it would be read."""
    text = cleaned(text)
    try:
        return _read(text, names, variable, header)
    except ParseError as error:
        line = text.split("\n", error.line)[: error.line][-1]
        if not (found := re.search("[\udc80-\udcff]", line)):
            raise
        cause = (
            f"byte 0x{ord(found[0]) - 0xDC00:02x} is not utf-8: save the file as UTF-8, "
            "or name its code page with encoding= in pm.load, or --encoding"
        )
        raise ParseError(cause, error.line, found.start() + 1) from None


def _read(text: str, names: Names, variable: str | None, header: bool | None) -> Held:
    if LOOKS_LIKE_DOCUMENT.match(text):
        return read_document(load_json(text))
    if LOOKS_LIKE_OCTAVE.search(text):
        return read_octave(text, variable)
    if LOOKS_LIKE_MATRIX_MARKET.search(text):
        return read_matrix_market(text)
    # The definitions of roots stand inside the quotes of a matrix's `repr`.
    if "root_of(" in text and (call := _REPR.fullmatch(text)):
        return _read(call[2], names.with_symbols(re.findall(r"'(\w+)'", call[3] or "")), variable, header)
    text, definitions = split_definitions(text)
    refuse_displays(text)
    text = text if names.symbols or header is not None else with_singular_powers(text)
    start, declared, real, shape = read_preamble(text)
    # In a display of Julia's, a lone dot is a zero.
    layout = _layout(
        text[:start] + re.sub(r"(?<!\S)⋅(?!\S)", "0", text[start:]) if shape else text, start, header
    )
    if shape and shape != (len(layout.rows), layout.width):
        raise error_at(
            text,
            start,
            f"the header says {shape[0]}×{shape[1]}, but {len(layout.rows)}×{layout.width} entries follow",
        )
    names = names.with_symbols(layout.declared | declared, real)
    names = names._replace(imaginary=names.imaginary or frozenset([layout.unit] if layout.unit else []))
    values = _evaluate(
        [_unquoted(cell) for row in layout.rows for cell in row], names, definitions, layout.mathematica
    )
    if layout.integers and not all(value.den.is_one() for value in values):
        raise layout.integers.error("this type would round the entries")
    values = [value.conjugate() for value in values] if layout.conjugated else values
    held = tabulate(in_rows(values, len(layout.rows), layout.width), layout.width)
    warn_of_names(text, held.ring, names.symbols)
    return held


def _layout(text: str, start: int, header: bool | None) -> Layout:
    if _BRACKETED.match(text, start) and "\\begin" not in text and "[\\,]" not in text:
        return read_statement(tokenize(text, start))
    require_rational_ring(text, start, text.find("\n", start))
    if LOOKS_LIKE_LATEX.search(text) and "Symbol(" not in text:
        return read_latex(text)
    if _LATER_BRACKET.search(text, start):
        line = text[start:].partition("\n")[0]
        raise error_at(
            text, start, f"{abridged(line)} stands before the matrix: remove it or put # before it"
        )
    # Leading blanks and tabs belong to the first row of a table.
    while start and text[start - 1] in " \t":
        start -= 1
    return read_table(text, start, header)


def _unquoted(cell: Cell) -> Cell:
    if len(cell) == 1 and cell[0].kind == "string":
        nodes = without_newlines(unquote(cell[0]))
        if not nodes:
            raise cell[0].error("this entry is empty")
        return nodes
    return cell


def _evaluate(
    cells: list[Cell], names: Names, definitions: Sequence[Cell] = (), mathematica: bool = False
) -> list[Quotient]:
    evaluator = Evaluator(cells, names, definitions, mathematica=mathematica)
    values = evaluator.values()
    ring = evaluator.ring.restricted_to(p for x in values if x.ring is evaluator.ring for p in x[1:])
    return [value.into(ring) if value.ring is evaluator.ring else value.restricted() for value in values]


def read_expressions(texts: Sequence[str], names: Names = NO_NAMES) -> list[Quotient]:
    """The values of strings that each hold one entry of the same matrix."""
    try:
        pairs = list(map(split_definitions, texts))
        if len(texts) > 1 and any(definitions for _, definitions in pairs):
            # Each entry has its own names for roots.
            return [read_expressions([text], names)[0] for text in texts]
        cells = [without_newlines(tokenize(text, comments=False)) for text, _ in pairs]
        if not all(cells):
            raise ParseError("an entry is empty")
        return _evaluate(cells, names, pairs[0][1] if pairs else ())
    except ParseError as error:
        if len(texts) > 1 and error.source is not None:
            error.cause += f" (in the entry {abridged(error.source)})"
        raise
