"""The arguments of `matrix(...)` and its like, in each system."""

import re
from collections.abc import Callable
from typing import TypeAlias

from flintpm.quotients.grids import in_rows, require_room
from flintpm.reading.calls import unquote
from flintpm.reading.layouts import Cell, Layout, comma_cells
from flintpm.reading.preamble import SAGE_FIELDS, require_rational_ring
from flintpm.reading.tokens import Node, split, tokenize, without_newlines

Reader: TypeAlias = Callable[[list[Node]], Layout]


def _is_flat_list(nodes: list[Node]) -> bool:
    return nodes[0].is_group("[") and not any(n.is_group("[") or n.kind == ";" for n in nodes[0].children)


def _strings(nodes: list[Node]) -> set[str]:
    found = {name.strip() for node in nodes if node.kind == "string" for name in node.text.split(",")}
    return found.union(*(_strings(node.children) for node in nodes))


def _sized(sizes: list[int], arguments: list[Cell], place: Node, read: Reader) -> Layout:
    """A constructor that states the shape, and then a list, Maple's table of entries, or nothing."""
    height, width = sizes[0], sizes[-1]
    require_room(height, width, 4)
    if len(arguments) > 1 or (arguments and (len(arguments[0]) > 1 or arguments[0][0].kind != "group")):
        raise arguments[-1][0].error("a list of entries must follow the shape")
    zero = tokenize("0")
    rows = [[zero] * width for _ in range(height)]
    if arguments and arguments[0][0].is_group("{"):
        table = arguments[0][0]
        for item in comma_cells(without_newlines(table.children), table):
            index = [node.text for node in item[0].children if node.kind != ","]
            is_valid = len(item) > 2 and item[1].kind == "=" and len(index) == 2
            if not (is_valid and all(k.isascii() and k.isdigit() and len(k) < 16 for k in index)):
                raise item[0].error("expected (row, column) = entry")
            i, j = map(int, index)
            if not (0 < i <= height and 0 < j <= width):
                raise item[0].error(f"({i}, {j}) is outside the {height}×{width} matrix")
            if rows[i - 1][j - 1] is not zero:
                raise item[0].error(f"({i}, {j}) is given twice")
            rows[i - 1][j - 1] = item[2:]
    elif arguments:
        listing = arguments[0][0]
        if _is_flat_list(arguments[0]):
            cells = comma_cells(without_newlines(listing.children), listing)
        else:
            nested = read(arguments[0])
            cells = [cell for row in nested.rows for cell in row] if nested.width == width else []
        if len(cells) != height * width:
            raise listing.error(f"these entries do not fill a {height}×{width} matrix")
        rows = in_rows(cells, height, width)
    return Layout(rows, width)


def _is_known_ring(nodes: list[Node]) -> bool:
    """One of Sage's fields of characteristic zero, or polynomials or fractions over one."""
    if nodes[-1].kind == ".fraction_field()" or (len(nodes) > 1 and nodes[-1].is_group("[")):
        return _is_known_ring(nodes[:-1])
    if len(nodes) == 2 and nodes[0].text in ("PolynomialRing", "FractionField", "Frac") and nodes[1].children:
        return _is_known_ring(split(nodes[1].children, ",")[0] or nodes[:1])
    return len(nodes) == 1 and nodes[0].text in SAGE_FIELDS


def _ring_symbols(nodes: list[Node], has_entries: bool) -> set[str]:
    """A ring that is just a name was declared elsewhere, and is taken on trust if entries follow."""
    first = nodes[0]
    require_rational_ring(first.source, first.offset, nodes[-1].offset + 1)
    if first.text == "c":
        raise first.error("R fills a matrix column by column: write the rows out, or save it with write.csv")
    is_named = len(nodes) == 1 and has_entries and not re.fullmatch(r"(?:G?F|Z)_?\d+", first.text)
    if not (is_named or _is_known_ring(nodes)):
        raise first.error("this is not known to be a ring of characteristic zero: write QQ, or leave it out")
    return _strings(nodes)


def _keywords(arguments: list[list[Node]]) -> tuple[set[str], Node | None]:
    """The symbols that they declare, and one that calls for integers.

    One that could change the entries is refused.
    """
    declared, integers = set[str](), None
    for key, _, *value in arguments:
        words = " ".join(node.text for node in value)
        if key.text == "symbols":
            declared |= _strings(value)
        elif key.text in ("dtype", "datatype") and re.match("u?int", words):
            integers = key
        elif not (
            (
                key.text in ("dtype", "datatype")
                and re.match("object|anything|s?float|complex|double|rational|<U", words)
            )
            or (key.text == "shape" and value[0].kind == "group" and not value[0].children)
            or (key.text == "storage" and words in ("rectangular", "sparse"))
            or key.text in ("order", "sparse")
        ):
            raise key.error(f"the option {key.text} = {words} cannot be read")
    return declared, integers


def read_constructor(name: Node, group: Node, read: Reader) -> Layout:
    if group.is_group("{"):
        group = group.like("group", "(", [group])
    given = [argument for argument in split(without_newlines(group.children), ",") if argument]
    declared, integers = _keywords([x for x in given if len(x) > 2 and x[1].kind == "="])
    arguments = [x for x in given if not (len(x) > 2 and x[1].kind == "=")]
    if (
        name.text in ("matrix", "Matrix")
        and arguments
        and arguments[0][0].kind == "name"
        and (len(arguments) > 1 or arguments[0][0].text == "c")
    ):
        declared |= _ring_symbols(arguments[0], arguments[-1][0].kind == "group")
        del arguments[0]
    sizes: list[int] = []
    takes_sizes = name.text == "zeros" or "matrix" in name.text.lower()
    while arguments and len(sizes) < 2 and len(arguments[0]) == 1 and arguments[0][0].text.isdigit():
        if not takes_sizes or arguments[0][0].kind != "number" or len(arguments[0][0].text) > 15:
            break
        sizes.append(int(arguments.pop(0)[0].text))
    if sizes:
        layout = _sized(sizes, arguments, group, read)
    elif len(arguments) == 1 and len(arguments[0]) == 1 and arguments[0][0].kind == "string":
        string = arguments[0][0]
        if not (nodes := without_newlines(unquote(string))):
            raise string.error("the text is empty")
        layout = read(nodes)
    elif len(arguments) == 1 and not name.text.startswith("zero"):
        layout = read(arguments[0])
        if (
            name.text.endswith("Matrix")
            and len(given) == 1
            and _is_flat_list(arguments[0])
            and layout.width > 1
        ):
            raise group.error("Matrix([a, b]) is a column in SymPy and a row in Maple: nest the list")
    elif all(len(row) == 1 and row[0].is_group("[") for row in arguments):
        layout = Layout.of([comma_cells(without_newlines(row.children), row) for (row,) in arguments], group)
    else:
        raise group.error(f"these arguments of {name.text} cannot be read")
    layout.declared, layout.integers = layout.declared | declared, layout.integers or integers
    # Maxima's matrix takes its rows one by one, and there I is an ordinary symbol.
    is_maxima = name.text == "matrix" and all(_is_flat_list(row) for row in arguments) and not sizes
    if name.text == "matrix" and layout.mathematica:
        layout.mathematica, layout.unit = False, "ii"  # Macaulay2
    elif (
        "mat" in name.text.lower()
        and not is_maxima
        and not group.source.startswith(("'", '"'), group.offset + 1)
    ):
        layout.unit = "I"
    return layout
