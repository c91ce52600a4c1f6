"""Text that has a valid reading, but that the program which wrote it may have meant otherwise."""

import re
from itertools import pairwise

from flintpm.errors import warn
from flintpm.reading.from_latex import LOOKS_LIKE_LATEX
from flintpm.reading.tokens import TWO_DIMENSIONAL, error_at
from flintpm.rings.ring import Ring

_BRACKETED_LINE = re.compile(r"^(?:\(%o\d+\))? *\[[^][\n]*\] *$", re.MULTILINE)
_SINGULAR_LISTING = re.compile(r"\A\s*\w+\[1,1\]=")
# Singular's print ends each row but the last with a comma.
_SINGULAR_ROWS = re.compile(r"\s*+(?:[-+/,0-9A-Za-z ]*, *+\n)++[-+/,0-9A-Za-z ]*[0-9A-Za-z]\s*")
_SHORT_TERM = re.compile(r"(?<![\w/])([0-9]+(?:/[0-9]+)?)?((?:[A-Za-z][0-9]*)+)")
_SYMPY_CONSTANTS = {"E": "exp(1)", "GoldenRatio": "%phi", "EulerGamma": "a decimal", "Catalan": "a decimal"}
_BESSEL_OR_LAMBERT = re.compile(r"W|[JYIK](?:[0-9]+|_\w+)")


def refuse_displays(text: str) -> None:
    """In a two-dimensional display, exponents and blank lines share no column with the next line."""
    for upper, lower in pairwise(_BRACKETED_LINE.finditer(text)):
        a, b = (re.sub(r"\(%o\d+\)|[][]", lambda m: " " * len(m[0]), x[0].rstrip()) for x in (upper, lower))
        if upper.end() + 1 == lower.start() and len(a) == len(b) and (a + b).strip():
            is_bar = "-" in b and "-" in b.replace("--", "-").split() and not re.search(r"\S \-+ \S|,", b)
            if is_bar or not any(x != " " != y for x, y in zip(a, b)):
                raise error_at(text, upper.start(), TWO_DIMENSIONAL)
    if _SINGULAR_LISTING.match(text):
        raise error_at(text, 0, "this is Singular's listing of entries: set short = 0, and use print(m)")


def with_singular_powers(text: str) -> str:
    """Singular writes 2·s²·t as 2s2t. Its layout and a coefficient without a sign after it settle that."""
    if re.search(r"[][*^(){}.]", text):
        return text
    terms = _SHORT_TERM.findall(text)
    is_singular = bool(_SINGULAR_ROWS.fullmatch(text))
    has_coefficient = any(number and not re.match(r"[eE][0-9]", x) for number, x in terms)
    if is_singular and has_coefficient and not re.search(r"[A-Za-z][01](?![0-9])", text):
        return _SHORT_TERM.sub(_spelled_out, text)
    names = {x for _, x in terms}
    for name in sorted(filter(re.compile(r"[A-Za-z][2-9]").fullmatch, names)):
        if (is_singular or name[0] in {*names, "s"}) and not {name[0] + "0", name[0] + "1"} & names:
            warn(
                f"{name} was read as a symbol, but Singular writes {name[0]}^{name[1]} so: set short = 0 "
                "there, or put the matrix in [ ]"
            )
            break
    return text


def _spelled_out(term: re.Match[str]) -> str:
    powers = (x + f"^{k}" * bool(k) for x, k in re.findall(r"([A-Za-z])([0-9]*)", term[2]))
    return "*".join(filter(None, [term[1], *powers]))


def warn_of_names(text: str, ring: Ring, declared: frozenset[str]) -> None:
    """Of constants and functions that were read as arbitrary ones."""
    for x in ring.leaves:
        if x.name in declared or f"Symbol('{x.name}')" in text:
            continue
        if x.name in _SYMPY_CONSTANTS and not x.is_function and re.search(r"Matrix\(|\*\*", text):
            warn(
                f"{x.name} was read as a symbol, but SymPy prints a constant so: write "
                f"{_SYMPY_CONSTANTS[x.name]} for that, or give pm.matrix symbols=[{x.name!r}]"
            )
        elif x.is_function and _BESSEL_OR_LAMBERT.fullmatch(x.name) and LOOKS_LIKE_LATEX.search(text):
            warn(
                f"{x.name} was read as an arbitrary function, but may be Bessel's or Lambert's: write "
                r"\operatorname{besselj}(0, x) or \operatorname{LambertW}(x) for those"
            )
