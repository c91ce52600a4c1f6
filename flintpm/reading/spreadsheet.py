"""Matrices without brackets: spreadsheets, CSV files and numeric displays."""

import re
from itertools import chain
from typing import TypeAlias

from flintpm.reading.labels import is_title, label_counts, looks_like_symbol, warn_of_labels, warn_of_margins
from flintpm.reading.layouts import Cell, Layout, split_row
from flintpm.reading.tokens import COMMENT, Node, abridged, error_at, tokenize

Span: TypeAlias = tuple[int, int]

_MONTH = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
_DATE = re.compile(
    rf"\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d\d(\d\d)?|\d\d?[- ]({_MONTH})\b.*|({_MONTH})-\d+",
    re.IGNORECASE,
)
_SKIPPED_LINE = re.compile(rf'[\s,;"]*|\s*{COMMENT}')
_TITLE = re.compile(r"[^\W\d_]\w*:?(?: +\w+)+.*")
_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\n')
_SCALE_LINE = re.compile(r"\s*(1\.0e[-+]\d+) \*[ \t]*\n")


def read_table(source: str, start: int, header: bool | None = None) -> Layout:
    delimiter = scale = None
    if declared := _SEPARATOR_LINE.match(source, start):
        delimiter, start = declared[1], declared.end()
    elif factor := _SCALE_LINE.match(source, start):
        # MATLAB takes a common power of ten out of a numeric display.
        scale, start = tokenize(source, *factor.span(1)), factor.end()
    spans = [m.span() for m in re.compile(r"[^\n]+").finditer(source, start)]
    spans = [span for span in spans if not _SKIPPED_LINE.fullmatch(source, *span)]
    if not spans:
        raise error_at(source, 0, "the text is empty")
    spans = _without_titles(source, spans, delimiter)
    delimiter = delimiter or _delimiter(source, spans)
    if delimiter:
        lines = _fields(source, spans, delimiter)
    else:
        lines = [[word.span() for word in re.compile(r"\S+").finditer(source, *span)] for span in spans]
    texts = [[source[a:b].strip() for a, b in fields] for fields in lines]
    if delimiter is None and len(texts) > 1 and len(texts[0]) + 1 == len(texts[1]) and header is None:
        texts[0].insert(0, "")  # The display of a table of pandas or R.
    top, left = label_counts(texts, header)
    if len(spans) == top:
        raise error_at(source, spans[0][0], "there is nothing below the header")
    if delimiter:
        rows = _delimited_rows(source, [fields[left:] for fields in lines[top:]], spans[top][0], header)
    else:
        rows = [
            _blank_row(source, fields[0][1] if left else a, b)
            for fields, (a, b) in zip(lines[top:], spans[top:])
        ]
    if len(rows) > 1 and len(rows[0]) != len(rows[1]) and all(len(row) == len(rows[1]) for row in rows[2:]):
        raise rows[0][0][0].error(
            f"this line has {len(rows[0])} entries and the next has {len(rows[1])}; "
            "if it is a title, remove it or put # before it"
        )
    may_have_labels = header is None and not top
    if (
        may_have_labels
        and len(rows) > 1
        and all(_is_word(c) for c in rows[0])
        and (len(rows) > len(rows[0]) or not all(map(looks_like_symbol, texts[0])))
        and not any(_has_name(c) for r in rows[1:] for c in r)
    ):
        raise rows[0][0][0].error(
            "this line may be a header or a row of symbols: give pm.matrix or pm.load "
            "header=True or False (--header, --no-header)"
        )
    if len(rows) > 1 or len(rows[0]) > 1:
        for cell in chain.from_iterable(rows):
            _refuse_two_meanings(cell)
    if scale:
        rows = [[[*scale, c[0].like("*", "*"), c[0].like("group", "(", c)] for c in row] for row in rows]
    layout = Layout.of(rows, Node("newline", "", source, start))
    if may_have_labels:
        warn_of_labels(texts)
    if header is not False:
        warn_of_margins(texts, top, left)
    return layout


def _without_titles(source: str, spans: list[Span], delimiter: str | None) -> list[Span]:
    """Between blanks alone, words could be symbols, so a title must hold more than those."""
    delimiter = delimiter or next((d for d in "\t;," if d in source[slice(*spans[-1])]), None)
    for k, (start, end) in enumerate(spans[:-1]):
        line = source[start:end].strip()
        if delimiter:
            fields = [
                field.strip().strip('"')
                for field in re.split(
                    rf'{re.escape(delimiter)}(?![^"]*"{re.escape(delimiter)}*$)', line[:1000]
                )
            ]
            if not is_title(fields, 2):
                return spans[k:]
        elif not (is_title([line], 1) and re.search(r":$|[\udc80-\udcff]|[a-z]{2} \([a-z]+ ", line)):
            return spans[k:]
    return spans[-1:]


def _refuse_two_meanings(cell: Cell) -> None:
    """These are valid expressions, but a spreadsheet means something else by them."""
    if len(cell) == 1 and cell[0].is_group("(") and [node.kind for node in cell[0].children] == ["number"]:
        raise cell[0].error("a number in parentheses may be negative, as in accounts: write it with its sign")
    if [node.text.lower() for node in cell] == ["n", "/", "a"]:
        raise cell[0].error("n/a may mark a missing value: put a quotient in parentheses")


def _is_word(cell: Cell) -> bool:
    return len(cell) == 1 and cell[0].kind == "name" and len(cell[0].text) > 1


def _has_name(cell: Cell) -> bool:
    return any(node.kind == "name" or _has_name(node.children) for node in cell)


def _delimiter(source: str, spans: list[Span]) -> str | None:
    lines = [re.sub(r'"[^"]*"|\([^()]*\)|\[[0-9,]*\]', "x", source[a:b]).strip() for a, b in spans]
    for delimiter in "\t;,":
        if any(delimiter in line for line in lines):
            if delimiter == ";" and (len(lines) == 1 or any("," in x and ";" not in x[:-1] for x in lines)):
                cause = (
                    "';' may separate rows or columns here: put the matrix in [ ], or 'sep=;' on a first line"
                )
                raise error_at(source, source.index(";", spans[0][0]), cause)
            return delimiter
    return "," if any('"' in source[a:b] for a, b in spans) else None


def _blank_row(source: str, start: int, end: int) -> list[Cell]:
    line = source[start:end].strip()
    if re.match(r"Columns? \d+", line):
        raise error_at(source, start, "this display is wrapped into blocks of columns: print it with mat2str")
    nodes = tokenize(source, start, end, comments=False)
    if not nodes:
        raise error_at(source, start, "this line has no entries")
    if len(nodes) > 1 and all(x.kind == "name" and not looks_like_symbol(x.text) for x in nodes[:2]):
        raise nodes[0].error(f"{abridged(line)} looks like a title: remove it or put # before it")
    _refuse_date(source, start, line)
    return split_row(nodes, nodes[0])


def _refuse_date(source: str, offset: int, text: str) -> None:
    if len(text) > 4 and _DATE.fullmatch(text):
        raise error_at(source, offset, f"{abridged(text)} looks like a date: format the cell as text")


def _fields(source: str, spans: list[Span], delimiter: str) -> list[list[Span]]:
    # The csv module does not tell where a field stands, which error messages need.
    d = re.escape(delimiter)
    field = re.compile(rf' *"([^"]*)" *(?={d}|$)|((?:\([^()]*\)|\[[0-9,]*\]|[^{d}])*)')
    lines = []
    for position, end in spans:
        fields = []
        while position <= end and (match := field.match(source, position, end)):
            fields.append(match.span(1 if match[1] is not None else 2))
            position = match.end() + 1
        lines.append(fields)
    filled = [[j for j, (a, b) in enumerate(fields) if source[a:b].strip()] for fields in lines]
    # Spreadsheets pad a range with empty columns on either side.
    first = min((columns[0] for columns in filled if columns), default=0)
    last = max((columns[-1] for columns in filled if columns), default=0)
    return [fields[first : last + 1] for fields in lines]


def _delimited_rows(
    source: str, lines: list[list[Span]], start: int, header: bool | None
) -> list[list[Cell]]:
    source = _with_decimal_points(source, [span for fields in lines for span in fields])
    rows = []
    for i, fields in enumerate(lines):
        row = []
        for j, (a, b) in enumerate(fields):
            text = source[a:b].strip()
            if _TITLE.fullmatch(text):
                hint = "remove it" if header or i else "give pm.load header=True, or put # before its line"
                raise error_at(source, a, f"{abridged(text)} looks like a title or a label: {hint}")
            _refuse_date(source, a, text)
            row.append(tokenize(source, a, b, comments=False))
            if not row[-1]:
                hint = (
                    "give pm.matrix or pm.load header=True (--header) if the row holds labels or a title"
                    if i == 0 and header is None
                    else "write 0 for a zero"
                )
                raise error_at(source, a, f"the cell in row {i + 1}, column {j + 1} is empty: {hint}")
        if not row:
            raise error_at(source, start, f"row {i + 1} has no entries")
        rows.append(row)
    return rows


def _with_decimal_points(source: str, fields: list[Span]) -> str:
    """The text with decimal commas replaced, unless they may group thousands."""
    fields = [(a, b) for a, b in fields if source.find("[", a, b) < 0]
    commas = [m.start() for a, b in fields for m in _DECIMAL_COMMA.finditer(source, a, b)]
    if not commas:
        return source
    if any("." in source[a:b] for a, b in fields):
        raise error_at(source, commas[0], "numbers have both commas and points: use a decimal point alone")
    grouped = [m for a, b in fields for m in _GROUPED.finditer(source, a, b)]
    if len(grouped) == len(commas):
        cause = (
            f"the comma in {grouped[0][0]} may mark decimals or thousands: use a decimal point, or no comma"
        )
        raise error_at(source, grouped[0].start(), cause)
    characters = list(source)
    for position in commas:
        characters[position] = "."
    return "".join(characters)
