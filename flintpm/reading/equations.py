"""Lists of equations and of unknowns, from text, SymPy's objects or our own."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from flintpm.errors import InputError, InputTypeError
from flintpm.quotients.quotient import Quotient
from flintpm.reading.from_sympy import is_sympy_leaf
from flintpm.reading.numbers import DecimalWatch
from flintpm.reading.tokens import Node, abridged, tokenize
from flintpm.reading.values import is_matrix_like, read_scalars
from flintpm.reading.vocabulary import Names
from flintpm.rings.symbols import Name, is_plain_name


def _cut(text: str, nodes: list[Node], end: int, *separators: str) -> list[str]:
    """The pieces of the text between those of its outermost nodes that are separators."""
    marks = [node for node in nodes if node.kind in separators]
    starts = [nodes[0].offset, *(node.offset + len(node.text) for node in marks)]
    return [text[start:stop].strip() for start, stop in zip(starts, [*(node.offset for node in marks), end])]


def _listed_text(text: str, by_blanks: bool) -> list[str]:
    """Commas, semicolons and line breaks separate the items, which may stand in brackets."""
    nodes = tokenize(text := text.strip(), comments=False)
    if len(nodes) == 1 and nodes[0].kind == "group" and nodes[0].text in "[{":
        return _listed_text(text[1:-1], by_blanks)
    if by_blanks:
        gaps = [node.like(",", "") for node in nodes[1:] if node.spaced and node.kind == "name"]
        nodes = sorted(gaps + nodes, key=lambda node: node.offset)
    pieces = [piece for piece in _cut(text, nodes, len(text), ",", ";", "newline") if piece] if nodes else []
    is_nested = len(pieces) > 1 and all(piece[0] in "[{" for piece in pieces)
    return [item for piece in pieces for item in _listed_text(piece, by_blanks)] if is_nested else pieces


def listed(items: Any, *, by_blanks: bool = False) -> list[Any]:
    """The items of a text, a collection or a matrix. Anything else is the only item."""
    if isinstance(items, str):
        return [items] if isinstance(items, Name) else _listed_text(items, by_blanks)
    if getattr(items, "is_Equality", False) and is_matrix_like(items.lhs):
        return listed((items.lhs - items.rhs).as_explicit())
    if hasattr(items, "tolist") and is_matrix_like(items):
        items = items.tolist()
    if isinstance(items, Mapping):
        raise InputTypeError("a list is expected here, not a dictionary")
    if not isinstance(items, Iterable) or is_sympy_leaf(items) or hasattr(items, "_as_scalar_"):
        return [items]
    return [x for item in items for x in ([item] if isinstance(item, str) else listed(item))]


def _sides(equation: Any) -> list[Any]:
    if isinstance(equation, bool):
        raise InputTypeError(
            f"an equation is {equation}, since Python's == compares at once: write left - right, or text"
        )
    if type(equation).__name__ in ("BooleanTrue", "BooleanFalse"):
        return [int(not equation), 0]
    if getattr(equation, "is_Equality", False):
        return [equation.lhs, equation.rhs]
    if not (isinstance(equation, str) and "=" in equation):
        return [equation, 0]
    if ":=" in equation or len(sides := re.split("==?", equation)) != 2 or not all(map(str.strip, sides)):
        raise InputError(f"{abridged(equation)} is not one equation with two sides")
    return sides


def read_equations(equations: Any, unknowns: Any, names: Names) -> tuple[list[Quotient], dict[str, Quotient]]:
    """Each equation's left side less its right, and the unknowns by their names."""
    given, pairs = listed(unknowns, by_blanks=True), list(map(_sides, listed(equations)))
    labels = [str(x).strip() for x in given]
    if repeated := [label for label, times in Counter(labels).items() if times > 1]:
        raise InputError(f"{repeated[0]} is listed twice")
    names = names.with_symbols(filter(is_plain_name, labels))
    # One by one, each has only its own few symbols. A symbol that is complex in one must be so in all.
    with DecimalWatch():
        groups = [*pairs, *([x] for x in given)]
        values = [read_scalars(group, names) for group in groups]
        if found := {x.handle for own in values for q in own for x in q.ring.symbols if x.is_complex}:
            values = [read_scalars(group, names.with_symbols(found, found)) for group in groups]
    differences = [left.minus(right).restricted() for left, right in values[: len(pairs)]]
    return differences, {label: x.restricted() for label, (x,) in zip(labels, values[len(pairs) :])}
