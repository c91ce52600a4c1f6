"""Text to a tree of tokens, in which each pair of brackets is one node."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from flintpm.errors import LimitError, ParseError
from flintpm.rings.symbols import NAME_PATTERN

MAX_NESTING = 100
CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}


@dataclass(slots=True)
class Node:
    """A token or a bracketed group.

    `kind` is "number", "imaginary", "name", "symbol" (a name that can be nothing else), "string",
    "newline", "group", or an operator's usual spelling.
    `spaced` says that blanks precede it, which decides where a blank-separated entry ends.
    """

    kind: str
    text: str
    source: str = field(repr=False)
    offset: int
    spaced: bool = False
    children: list["Node"] = field(default_factory=list)

    def is_group(self, opener: str) -> bool:
        return self.kind == "group" and self.text == opener

    def like(self, kind: str, text: str, children: Iterable["Node"] = ()) -> "Node":
        """Another node at the same place."""
        return Node(kind, text, self.source, self.offset, self.spaced, list(children))

    def error(self, cause: str) -> ParseError:
        return error_at(self.source, self.offset, cause)


def error_at(source: str, offset: int, cause: str) -> ParseError:
    line, column = source.count("\n", 0, offset) + 1, offset - source.rfind("\n", 0, offset)
    return ParseError(cause, line, column, source)


def abridged(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


_PERCENT_NAME = r"%(?:s|z|i|e|pi|phi|gamma|inf|nan|eps)\b"
# Such as #DIV/0!, #N/A and their translations, or the #### of a column that is too narrow.
_FAILED_CELL = re.compile(r"\#(?:[^\s,;a-z]{1,20}[!?]|N/?[A-Z]\b|\#{2,40}(?=[,;\t]))")
# An entry may begin with either sign, and must not take the rest of its row with it.
COMMENT = rf"(?!{_FAILED_CELL.pattern}|{_PERCENT_NAME})[\#%][^\n]*"
# Maple and Mathematica break long numbers with a backslash.
_DIGITS = r"[0-9]+(?:\\\n[ \t]*[0-9]+)*"
# Mathematica spells a Greek letter by its name, also inside a longer one.
_NAMED = r"\\\[[A-Za-z]+\]"
# NumPy 2 writes its scalars with their types.
NUMPY_SCALAR = r"(?:np|numpy)\.(?:u?int|float|complex|u?longlong|longdouble)[0-9]*(?=\()"
TWO_DIMENSIONAL = (
    "two-dimensional printing cannot be read: print the matrix in its one-line form, with print in SymPy or "
    "display2d: false in Maxima"
)
_TOKEN = re.compile(
    rf"""(?P<blank>[^\S\n]+|[\u200b\ufeff]|\\\n|(?<=[^\n])\.\.\.[^\S\n]*(?:%[^\n]*)?\n)
    |(?P<newline>\n)
    |(?P<number>(?:{_DIGITS}(?:\.(?!\.\.)(?:{_DIGITS})?)?|\.{_DIGITS})(?:`+[0-9.]*)?
        (?:(?:[eE]|\*\^)[-+−]?[0-9]+)?)
    |(?P<scalar>{NUMPY_SCALAR})
    |(?P<name>(?:{NAME_PATTERN}|{_NAMED})(?:{_NAMED}|[0-9]|{NAME_PATTERN})*+|{_PERCENT_NAME}|∞)
    |(?P<comment>(?!(?<=[0-9])%|%[0-9]){COMMENT})
    |(?P<block>\(\*|/\*)
    |(?P<superscript>⁻?[⁰¹²³⁴-⁹]+)
    |(?P<operator>\*\*|//|\.[*/^']|\.fraction_field\(\)|:=|[-+*/^,;|=:~$'"()\[\]{{}}<>−–×·⋅∗÷⁄√])""",
    re.VERBOSE,
)
# PARI prints 1.0 E-5, and Scilab 1.D-05.
_OTHER_EXPONENT = re.compile(r"(?: E|D)([-+]?[0-9]+)")
_HEXADECIMAL = re.compile(r"(?<=\b0)[xX][0-9a-fA-F]+\b")
_IMAGINARY = re.compile(r"(?:[ij]|im)\b")
_FLOAT_MARK = re.compile(r"[bdf][-+]?[0-9]")
_DIVISOR = re.compile(r" *(?:[-0-9(][-+*/^()0-9a-z.]*|[^\W_]) *(?:[;\n\]]|$)")
_SPELLINGS = {"//": "/", ".*": "*", "./": "/", ".^": "^", ".'": "'", ":=": "="}
_SPELLINGS |= dict(zip("−–×·⋅∗÷⁄", "--****//", strict=True))
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def tokenize(source: str, start: int = 0, end: int | None = None, *, comments: bool = True) -> list[Node]:
    return nest(_scan(source, start, len(source) if end is None else end, comments))


def _scan(source: str, position: int, end: int, comments: bool) -> Iterator[Node]:
    spaced, previous, has_braces = False, "newline", False
    while position < end:
        match = _TOKEN.match(source, position, end)
        kind = match.lastgroup if match else None
        if match is None or kind is None or (kind == "comment" and not comments):
            raise error_at(source, position, _unexpected(source, position))
        text, start, position = match[0], position, match.end()
        if kind == "block":
            position = _find(source, "*)" if text == "(*" else "*/", position, end, "comment") + 2
        elif text == "//" and comments and _starts_comment(source, position, previous, has_braces):
            line_end = source.find("\n", position, end)
            kind, position = "comment", end if line_end < 0 else line_end
        if kind in ("blank", "comment", "block"):
            spaced = True
            continue
        node = Node(kind, text, source, start, spaced)
        if kind == "number":
            position = _finish_number(node, position, end)
            if unit := _IMAGINARY.match(source, position, end):
                node.kind, node.text, position = "imaginary", node.text + unit[0][0], unit.end()
        elif text == '"' or (text == "'" and (spaced or previous not in ("]", ")", "'", "name", "number"))):
            position = _find(source, text, position, end, "quotation") + 1
            node.kind, node.text = "string", source[start + 1 : position - 1]
        elif text == "⋅" and source.endswith("  ", 0, start):
            raise node.error("this dot may be a product, or a zero of Julia's: paste the header line too")
        elif kind == "scalar":
            node.kind, node.text = "name", "Rational"
        elif kind == "operator":
            node.kind = _SPELLINGS.get(text, text)
        elif kind == "superscript":
            yield node.like("^", "^")
            node = node.like("number", text.translate(_SUPERSCRIPTS))
        yield node
        spaced, previous, has_braces = False, node.kind, has_braces or node.kind == "}"


def _starts_comment(source: str, position: int, previous: str, has_braces: bool) -> bool:
    """Whether this // is Scilab's. It is also Mathematica's postfix, and Julia's division."""
    if has_braces or previous not in ("newline", ";", ",", "]"):
        return False
    return previous != "]" or not _DIVISOR.match(source, position)


def _find(source: str, closer: str, position: int, end: int, what: str) -> int:
    found = source.find(closer, position, end)
    if found < 0:
        raise error_at(source, position - 1, f"this {what} is never closed")
    return found


def _finish_number(node: Node, position: int, end: int) -> int:
    """Rewrite the number as a plain decimal, and return where it ends."""
    source = node.source
    if tail := _HEXADECIMAL.match(source, position, end):
        raise node.error(f"{abridged(node.text + tail[0])} is hexadecimal: write it in decimal")
    if node.text.isdigit():
        return position
    node.text = re.sub(r"\\\n[ \t]*|`+[0-9.]*", "", node.text).replace("*^", "e").replace("−", "-")
    if "." in node.text and "e" not in node.text.lower():
        if exponent := _OTHER_EXPONENT.match(source, position, end):
            node.text += f"e{exponent[1]}"
            return exponent.end()
        if _FLOAT_MARK.match(source, position, end):
            raise node.error(f"the {source[position]!r} may mark an exponent or a symbol: write 'e' or '*'")
    return position


def _unexpected(source: str, position: int) -> str:
    if failed := _FAILED_CELL.match(source, position):
        return f"{failed[0]} is a spreadsheet's error value: correct the cell"
    character = source[position]
    if character in "⎡⎢⎣─│┌":
        return TWO_DIMENSIONAL
    if character == ".":
        return "unexpected '.': an abridged matrix, or a number with two points, cannot be read"
    return f"unexpected character {character!r}"


def nest(tokens: Iterable[Node]) -> list[Node]:
    """Gather what stands between brackets into groups."""
    top: list[Node] = []
    open_groups: list[Node] = []
    for node in tokens:
        siblings = open_groups[-1].children if open_groups else top
        if node.kind in CLOSERS:
            if len(open_groups) == MAX_NESTING:
                raise LimitError(str(node.error(f"brackets nest deeper than the limit of {MAX_NESTING}")))
            node.kind, node.text = "group", node.kind
            siblings.append(node)
            open_groups.append(node)
        elif node.kind in (")", "]", "}", ">"):
            if not open_groups:
                raise node.error(f"{node.text!r} closes nothing")
            group = open_groups.pop()
            if CLOSERS[group.text] != node.kind:
                raise group.error(f"this {group.text!r} is not closed before {node.text!r}")
        else:
            siblings.append(node)
    if open_groups:
        raise open_groups[-1].error(f"this {open_groups[-1].text!r} is never closed")
    return top


def split(nodes: list[Node], *separators: str) -> list[list[Node]]:
    parts: list[list[Node]] = [[]]
    for node in nodes:
        if node.kind in separators:
            parts.append([])
        else:
            parts[-1].append(node)
    return parts


def without_newlines(nodes: list[Node]) -> list[Node]:
    kept, after_break = [], False
    for node in nodes:
        if node.kind != "newline":
            node.spaced |= after_break
            kept.append(node)
        after_break = node.kind == "newline"
    return kept
