"""Titles, headers and row labels in a table of text."""

import re
from collections.abc import Iterable

from flintpm.errors import warn
from flintpm.reading.tokens import abridged
from flintpm.reading.vocabulary import ALWAYS_FUNCTIONS
from flintpm.rings.symbols import GREEK, NAME_PATTERN

_NAME = re.compile(NAME_PATTERN)
# Two words in a row, or a closing colon, make no expression.
_PROSE = re.compile(r"[^\W\d_]{2}[\udc80-\udcff]* +\(?[^\W_]|:$")
_SUMMARY = re.compile(
    r"(?:grand |sub)?totals?:?|sums?:?|summe|gesamt|totale?|mean|average|all|remarks?|notes?|comments?",
    re.IGNORECASE,
)
_LABEL = re.compile(r"(?!\w\s*[-/]\s*\w+$)[^-+*^0-9.(][^+*^]*")


def is_title(fields: list[str], width: int) -> bool:
    """Whether a line cannot be a row of this width: it has one cell, and that is prose."""
    first, *others = [field for field in fields if field] or [""]
    word = re.match(r"[^\W\d_]*", first)
    if others or not word or not word[0] or word[0] in ALWAYS_FUNCTIONS or re.match(r"Columns? \d", first):
        return False
    return bool(_PROSE.search(first)) or (
        width > 1 and first.isalpha() and first.istitle() and len(first) > 3 and first not in GREEK
    )


def looks_like_symbol(name: str) -> bool:
    """A letter, perhaps Greek or with a subscript, and not a word."""
    return bool(re.fullmatch(rf"(?:{'|'.join(GREEK)}|[^\W\d_])(?:[0-9]*|_\w+)", name))


def _is_count(cells: list[str], least: int) -> bool:
    return len(cells) >= least and cells == [str(k) for k in range(len(cells))]


def _are_labels(cells: list[str]) -> bool:
    counts = [[str(k + start) for k in range(len(cells))] for start in (0, 1)]
    return cells in counts or all(_LABEL.fullmatch(cell) for cell in cells)


def _stand_apart(cells: list[str], others: Iterable[str]) -> bool:
    """Whether these are distinct bare names that occur nowhere else, among cells that are not all bare
    names.
    """
    others = list(others)
    if (
        not all(map(_NAME.fullmatch, cells))
        or len({*cells}) < len(cells)
        or all(map(_NAME.fullmatch, others))
    ):
        return False
    return {*cells}.isdisjoint(name for cell in others for name in _NAME.findall(cell))


def label_counts(rows: list[list[str]], header: bool | None) -> tuple[int, int]:
    """How many leading rows and columns hold labels."""
    if header is False or len(rows) < 2 or not all(rows):
        return bool(header), 0
    top, left, body = rows[0], [row[0] for row in rows[1:]], [cell for row in rows[1:] for cell in row[1:]]
    # pandas writes the name of its index in the corner.
    is_named = not looks_like_symbol(top[0]) and _stand_apart(top[:1], body)
    if is_named and _is_count(top[1:], 2) and (_is_count(left, 1) or _stand_apart(left, body)):
        return 1, 1
    if header:
        are_words = len(left) > 1 and min(map(len, left)) > 1 and _stand_apart(left, body)
        return 1, not top[0] or len(top) < len(rows[1]) or are_words
    if not top[0] and top[1:] and all(top[1:]) and all(left):
        is_index = all(map(str.isdigit, left)) and not any(map(str.isdigit, top[1:])) and len(left) > 1
        if _are_labels(top[1:]) and (is_index or _are_labels(left)):
            return 1, 1
    return 0, 0


def warn_of_labels(rows: list[list[str]]) -> None:
    """For a table that was read whole."""
    if len(rows) < 2 or len(rows[0]) < 2:
        return
    top, below = rows[0], [cell for row in rows[1:] for cell in row]
    left, right = [row[0] for row in rows], [cell for row in rows for cell in row[1:]]
    has_no_names = not any(map(_NAME.fullmatch, below))
    # A square matrix that begins 0, 1 is more likely than a table of one row.
    is_count = _is_count(top, 2) and (len(top) > 2 or len(rows) > 2 or all("." in cell for cell in below))
    is_count = is_count or (_is_count(top[1:], 2) and _stand_apart(top[:1], below))
    if is_count or (_stand_apart(top, below) and (has_no_names or all(map(_NAME.fullmatch, left)))):
        warn(
            f"the first row, {abridged(', '.join(top))}, was read as entries, but may be a header: "
            "give pm.matrix or pm.load header=True or False (--header, --no-header)"
        )
    elif _stand_apart(left, right) and not any(map(_NAME.fullmatch, right)):
        warn(
            f"the first column, {abridged(', '.join(left))}, was read as entries, but may hold labels: "
            f"remove it, or give pm.matrix or pm.load header=False (--no-header)"
        )


def warn_of_margins(rows: list[list[str]], top: int, left: int) -> None:
    """Of totals and remarks at the end of a table, which has so many rows and columns of labels."""
    if len(rows) < 2 or len(rows[-1]) < 2:
        return
    last, others = [row[-1] for row in rows[top:]], [x for row in rows[top:] for x in row[left:-1]]
    are_words = all(_NAME.fullmatch(x) and len(x) > 1 and not looks_like_symbol(x) for x in last)
    if _SUMMARY.fullmatch(rows[-1][0]):
        warn(f"the last row, {abridged(rows[-1][0])}, was read as entries: remove it if it is a summary")
    elif (top and _SUMMARY.fullmatch(rows[0][-1])) or (
        top and are_words and not any(map(_NAME.search, others))
    ):
        warn(f"the last column, {abridged(rows[0][-1])}, was read as entries: remove it if it holds none")
