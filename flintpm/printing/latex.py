"""Expressions and matrices in LaTeX."""

import re
from collections.abc import Callable
from itertools import accumulate

from flint import fmpq

from flintpm.errors import InputError
from flintpm.printing.expressions import Call, Power, Sum, walk
from flintpm.printing.naming import with_named_roots
from flintpm.printing.syntax import PYTHON, Syntax
from flintpm.rings.atoms import Value
from flintpm.rings.elements import Element
from flintpm.rings.symbols import GREEK, is_plain_name

_GREEK_COMMANDS = {letter: f"\\{word}" for word, letter in GREEK.items()}


_TEMPLATES = {
    "conjugate": r"\overline{{{0}}}",
    "DiracDelta": r"\delta",
    "KroneckerDelta": r"\delta_{{{0}, {1}}}",
    "RootSum": r"\sum_{{{1} : {0} = 0}} {2}",
}


def latex_name(name: str) -> str:
    """Markup that renders well and reads back as the same name."""
    if not is_plain_name(name):
        return f"{{{name}}}"
    match = re.fullmatch(r"([A-Za-z]+)(?:([0-9]+)|_([A-Za-z][A-Za-z0-9]*))?", name)
    if match and (len(match[1]) == 1 or match[1] in GREEK) and name not in ("I", "i", "j", "pi", "Pi"):
        letter, subscript = match[1], match[2] or match[3]
        return ("\\" if len(letter) > 1 else "") + letter + (f"_{{{subscript}}}" if subscript else "")
    letters = (_GREEK_COMMANDS[c] + " " if c in _GREEK_COMMANDS else c.replace("_", r"\_") for c in name)
    return f"\\mathit{{{''.join(letters).rstrip()}}}"


class _Latex(Syntax):
    def _joined(self, factors: list[str]) -> str:
        """Two numbers side by side would read as one."""
        return " ".join(r"\cdot " * bool(k and x[0].isdigit()) + x for k, x in enumerate(factors))

    def _root(self, radicand: Sum, exponent: fmpq) -> str:
        root = f"\\sqrt{f'[{exponent.q}]' * (exponent.q > 2)}{{{self.write(radicand)}}}"
        return root if exponent.p == 1 else self.power.format(f"{{{root}}}", exponent.p)

    def _power(self, power: Power) -> str:
        base, exponent = power
        if isinstance(base, Call) and base.name in ("sin", "cos") and base.orders is None and exponent != 1:
            return self.call.format(
                self.power.format(f"\\{base.name}", exponent), self.write(base.arguments[0])
            )
        return super()._power(power)

    def _spelled(self, name: str) -> str:
        if name in ("asin", "acos", "atan"):
            return f"\\arc{name[1:]}"
        if name in _TEMPLATES:
            return _TEMPLATES[name]
        return (
            f"\\{name}"
            if name in ("sin", "cos", "sinh", "cosh", "exp", "log", "pi")
            else "\\operatorname{" + name.replace("_", r"\_") + "}"
        )

    def _call(self, call: Call) -> str:
        if call.name == "DiracDelta" and len(call.arguments) > 1:
            return self.call.format(
                f"\\delta^{{({self.write(call.arguments[1])})}}", self.write(call.arguments[0])
            )
        # A whole power of e is read as that of a symbol.
        if (
            call.name == "exp"
            and call.orders is None
            and "e" not in self.symbols
            and any(walk(call.arguments[0]))
        ):
            return self.power.format("e", self.write(call.arguments[0]))
        return super()._call(call)


LATEX = _Latex(
    "{}^{{{}}}",
    " ",
    r"\frac{{{}}}{{{}}}",
    r"\frac{{{}}}{{{}}}",
    brackets_fractions=False,
    name=latex_name,
    brackets=r"\left({}\right)",
    call=r"{}\left({}\right)",
    unit=r"\mathrm{i}",
    scientific=r"{} \cdot 10^{{{}}}",
    escape=None,
    system="LaTeX",
)


def latex_matrix(cells: list[list[str]]) -> str:
    body = " \\\\\n".join(" & ".join(row) for row in cells)
    # amsmath's bmatrix stops at ten columns.
    if len(cells[0]) <= 10:
        return f"\\begin{{bmatrix}}\n{body}\n\\end{{bmatrix}}"
    return f"\\left[\\begin{{array}}{{{'c' * len(cells[0])}}}\n{body}\n\\end{{array}}\\right]"


def abridged_sum(terms: Sum, limit: int = 1000) -> str:
    """For a notebook, with as many terms as fit in about so many characters."""
    try:
        texts = list(map((syntax := LATEX.within([terms])).write, ([term] for term in terms[:50])))
    except InputError:
        return f"\\verb|{PYTHON.write_alone(terms)[:limit]}|"
    count = sum(length <= limit for length in accumulate(map(len, texts)))
    if count == len(terms):
        return syntax.write(terms)
    return (
        syntax.write(terms[:count]) + r" + \cdots" if count else r"\langle \text{a long expression} \rangle"
    )


def abridged_latex(value: Value, max_bits: int = 1500) -> str:
    """The entry for a notebook, or a summary of it when it is too long to read."""
    ring, num, den = value
    if sum(len(p) * (8 + ring.height_bits(p)) for p in (num, den)) <= max_bits:
        try:
            return LATEX.expression(value)
        except InputError:
            return f"\\verb|{PYTHON.expression(value)}|"

    def summary(p: Element) -> str:
        return rf"\langle \text{{{sum(map(bool, p.coeffs()))} terms, {ring.height_bits(p)} bits}} \rangle"

    return summary(num) if den.is_one() else LATEX.fraction.format(summary(num), summary(den))


def displayed_latex(write: Callable[[], str]) -> str:
    """One formula for a notebook, with the roots of polynomials named as in text."""

    def define(family: list[tuple[str, Call]]) -> str:
        polynomial = LATEX.write_alone(family[0][1].arguments[0])
        kind = (
            "conjugates of roots" if family[0][1].name != "root_of" else "roots" if family[1:] else "a root"
        )
        names = (
            latex_name(name) + "".join(rf" \approx {LATEX.write(x)}" for x in root.arguments[3:])
            for name, root in family
        )
        shown = polynomial if len(polynomial) < 1500 else r"\text{a long polynomial}"
        listed = ",\\ ".join(names)
        return rf" \\ {listed}\text{{: {kind} of }} {shown}"

    text = with_named_roots(write, define, least=1)
    return (
        rf"$\displaystyle \begin{{gathered}}{text}\end{{gathered}}$"
        if r"\text{: " in text
        else rf"$\displaystyle {text}$"
    )
