"""Expressions as text, in the syntax of Python or of another system."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, islice
from typing import Self

from flint import fmpq, fmpz

from flintpm.errors import InputError
from flintpm.printing.expressions import (
    ROOT_FUNCTIONS,
    UNIT,
    Call,
    Power,
    Sum,
    Term,
    divided,
    has_root,
    single,
    walk,
)
from flintpm.printing.naming import current_names, with_named_roots
from flintpm.printing.presentation import atom_power, expression_of, symbols_in_writing_order
from flintpm.rings.atoms import Atom, Unknown, Value, written_terms
from flintpm.rings.elements import Element
from flintpm.rings.ring import INTEGERS, Ring
from flintpm.rings.symbols import GREEK, Generator, Symbol, as_symbol, distinct_labels, is_plain_name, quoted

PI_NAMES = ("pi", "Pi", "π")
SUBSCRIPT = re.compile(r"\[-?[0-9]+(?:, ?-?[0-9]+)*\]$")
_LONG_TERMS = 8
_PLAIN_FUNCTION = re.compile(
    rf"(?!(?:gamma|Gamma|zeta|delta|δ|Γ|[DEINOS])$)(?:{'|'.join(GREEK)}|[^\W\d_])(?:[0-9]*|_\w+)"
)


def reads_as_function(name: str) -> bool:
    """Whether name(t) can only be an unknown function: no system knows one by this name."""
    return bool(_PLAIN_FUNCTION.fullmatch(name))


def _is_word(terms: Sum) -> bool:
    """Whether this is a symbol or a whole number, which nobody would bracket as a factor."""
    if len(terms) != 1:
        return not terms
    coefficient, factors, divisors = terms[0]
    if not factors:
        return not divisors and coefficient.q == 1 and coefficient > 0
    return (
        not divisors
        and coefficient == 1
        and len(factors) == 1
        and isinstance(factors[0].base, str)
        and factors[0].exponent == 1
    )


def _signed(pieces: list[str]) -> str:
    """From signs and terms by turns."""
    return ("-" if pieces[0] == " - " else "") + "".join(pieces[1:]) if pieces else "0"


class _Written(str):
    """Finished text, in the place of a symbol."""


class _Powers(dict[int, str]):
    """The text of each power of one symbol, made on first use."""

    def __init__(self, template: str, base: str) -> None:
        super().__init__({1: base})
        self._template = template

    def __missing__(self, exponent: int) -> str:
        return self.setdefault(exponent, self._template.format(self[1], exponent))


@dataclass(frozen=True)
class Syntax:
    """Python's by default."""

    power: str = "{}**{}"
    times: str = "*"
    fraction: str = "{}/{}"
    number: str = "{}/{}"
    brackets_fractions: bool = True
    name: Callable[[str], str] = str
    brackets: str = "({})"
    call: str = "{}({})"
    # The imaginary unit. One that begins with 1 takes any integer in its place.
    unit: str = "1j"
    # A decimal with a power of ten.
    scientific: str = "{}e{}"
    # What differs from SymPy's names. None means that every function of SymPy's has its name.
    spellings: Mapping[str, str] | None = None
    # What differs again where the last argument has a symbol, unless this is J₀ or I₀.
    of_symbols: Mapping[str, str] = field(default_factory=dict)
    # Whether a[1] is a name.
    has_subscripts: bool = False
    # How to write a symbol whose name would be read as something else, if there is a way.
    escape: str | None = "Symbol('{}')"
    system: str = "text"
    # The names that must be escaped, and all the symbols, of the text that is being written.
    escaped: frozenset[str] = frozenset()
    symbols: frozenset[str] = frozenset()
    # What is written for a symbol that shares its name with another, or that must say that it is complex.
    labels: Mapping[Symbol, str] = field(default_factory=dict)
    declared_complex: frozenset[str] = frozenset()

    def within(self, expressions: Sequence[Sum], *, declared: bool = False) -> Self:
        """For one text that holds all these.

        Unless its symbols are `declared` beside it, pi is the constant.
        """
        parts = [part for terms in expressions for part in walk(terms)]
        symbols = frozenset(part for part in parts if isinstance(part, str))
        calls = {part.name for part in parts if isinstance(part, Call) and part.orders is None}
        if (names := current_names.get()) is not None:
            names.taken |= symbols | {part.name for part in parts if isinstance(part, Call)}
        if any(isinstance(part, Call) and part.orders for part in parts):
            calls |= {"diff", "Subs", "Function"}
        if any(map(has_root, expressions)):
            calls.add("sqrt")
        escaped = symbols & {*calls - {"I"}, *["j"] * ("I" in calls), *PI_NAMES * (not declared)}
        escaped |= {
            x for x in symbols if not is_plain_name(SUBSCRIPT.sub("", x) if self.has_subscripts else x)
        }
        if escaped and not self.escape and self.system != "LaTeX":
            raise InputError(
                f"{self.system} could read the symbol {min(escaped)} as something else: rename it with subs"
            )
        functions = (part.name for part in parts if isinstance(part, Call) and part.orders is not None)
        labels = distinct_labels(map(as_symbol, [*symbols, *functions]))
        return replace(self, symbols=symbols, escaped=escaped, labels=labels)

    def expression(self, value: Value) -> str:
        """As a text of its own."""
        if value[0].is_extended:
            return self.write_alone(expression_of(value))
        return self.for_ring(value[0]).write_all([value])[0]

    def for_ring(self, ring: Ring, *, declared: bool = False) -> Self:
        """For one text that holds values of this ring.

        One product of all its generators stands in for them.
        """
        generators = (
            atom_power(x) if isinstance(x, Atom) else Power(x.symbols[0].handle) for x in ring.generators
        )
        return self.within([[Term(fmpq(1), tuple(generators))]], declared=declared)

    def write_all(self, values: Iterable[Value]) -> list[str]:
        """Long polynomials without atoms skip the trees, and a repeated denominator is written once."""
        texts, last = [], (INTEGERS.constant(0), Sum())
        for ring, num, den in values:
            if ring.is_extended or len(num) + len(den) < _LONG_TERMS:
                texts.append(self.write(expression_of((ring, num, den))))
            elif den.is_constant():
                texts.append(self._polynomial(ring, num, den.leading_coefficient()))
            else:
                last = (
                    last
                    if type(den) is type(last[0]) and den == last[0]
                    else (den, self._as_factor(ring, den))
                )
                texts.append(self.write(divided(self._as_factor(ring, num), last[1])))
        return texts

    def _as_factor(self, ring: Ring, p: Element) -> Sum:
        if len(p) < _LONG_TERMS or sum(map(bool, p.coeffs())) == 1:
            return expression_of((ring, p, ring.one))
        sign = 1 if p.leading_coefficient() > 0 else -1
        return [Term(fmpq(sign), (Power(single(_Written(self._polynomial(ring, p * sign, fmpz(1))))),))]

    def _polynomial(self, ring: Ring, p: Element, divisor: fmpz) -> str:
        pieces: list[str] = []
        tables = [(k, _Powers(self.power, self._symbol(x))) for k, x in symbols_in_writing_order(ring)]
        for monomial, c in ring.terms(p):
            factors, size = [table[monomial[k]] for k, table in tables if monomial[k]], abs(c)
            if divisor != 1:
                text = self._term(Term(fmpq(size, divisor), tuple(Power(_Written(x)) for x in factors)))
            else:
                text = self.times.join(factors if size == 1 and factors else [str(size), *factors])
            pieces += " - " if c < 0 else " + ", text
        return _signed(pieces)

    def write_alone(self, terms: Sum) -> str:
        """As a text of its own."""
        return self.within([terms]).write(terms)

    def write(self, terms: Sum) -> str:
        pieces = [
            piece for term in terms for piece in (" - " if term.coefficient < 0 else " + ", self._term(term))
        ]
        return _signed(pieces)

    def _term(self, term: Term) -> str:
        size, factors, divisors = abs(term.coefficient), term.factors, term.divisors
        if not (factors or divisors):
            return str(size.p) if size.q == 1 else self.number.format(str(size.p), str(size.q))
        is_fraction = size.q != 1 or bool(divisors)
        top = self._product(size.p, factors, is_fraction)
        if not is_fraction:
            return self._joined(top)
        bottom = self._product(size.q, divisors, True)
        below = self._joined(bottom)
        is_bare = not self.brackets_fractions or len(bottom) == 1
        return self.fraction.format(self._joined(top), below if is_bare else f"({below})")

    def _joined(self, factors: list[str]) -> str:
        return self.times.join(factors)

    def _product(self, integer: fmpz, factors: tuple[Power, ...], in_fraction: bool) -> list[str]:
        if in_fraction and not self.brackets_fractions and integer == 1 and len(factors) == 1:
            base, exponent = factors[0]
            if isinstance(base, list) and exponent == 1:
                return [self.write(base)]
        if factors and factors[0].base == UNIT and self.unit[0] == "1":
            return [str(integer) + self.unit[1:], *map(self._power, factors[1:])]
        texts = [str(integer)] * (integer != 1 or not factors) + list(map(self._power, factors))
        if self.unit[0] == "1" and texts[1:2] == [self.unit] and re.fullmatch(r"[0-9][-0-9.e]*", texts[0]):
            texts[:2] = [texts[0] + self.unit[1:]]
        return texts

    def _power(self, power: Power) -> str:
        base, exponent = power
        if isinstance(base, str):
            text = self._symbol(base)
        elif isinstance(base, Call):
            text = self._call(base)
        elif fmpq(exponent).q > 1:
            return self._root(base, fmpq(exponent))
        else:
            text = self.brackets.format(self.write(base))
        return text if exponent == 1 else self.power.format(text, exponent)

    def _label(self, name: str) -> str:
        return self.labels.get(as_symbol(name), name) if self.labels else name

    def _symbol(self, name: str) -> str:
        if isinstance(name, _Written):
            return name
        if name in self.declared_complex:
            return f"Symbol('{quoted(self._label(name))}', complex=True)"
        is_escaped = name in self.escaped and self.escape
        return (
            self.escape.format(quoted(self._label(name)))
            if is_escaped and self.escape
            else self.name(self._label(name))
        )

    def _root(self, radicand: Sum, exponent: fmpq) -> str:
        if exponent == fmpq(1, 2):
            return self._call(Call("sqrt", (radicand,)))
        text = self.write(radicand)
        # Without brackets, a power of e is an exponential.
        text = text if _is_word(radicand) and text != "e" else self.brackets.format(text)
        return self.power.format(text, f"({self.number.format(exponent.p, exponent.q)})")

    def _spelled(self, name: str) -> str:
        if self.spellings is None:
            return name
        if name not in self.spellings:
            hint = ", or decimals from approximate or --digits" * ("root" in name.lower())
            raise InputError(
                f"{name} cannot be written in {self.system}: use the text, sympy or json format" + hint
            )
        return self.spellings[name]

    def _call(self, call: Call) -> str:
        if call.orders is not None:
            return self._unknown(call, call.orders)
        if call.is_decimal:
            digits, _, exponent = call.name.partition("e")
            return self.scientific.format(digits, int(exponent)) if exponent else digits
        if call.name in ROOT_FUNCTIONS:
            return self._polynomial_root(call)
        if call.name == "Pow":
            base, power = (
                self.write(x) if _is_word(x) else self.brackets.format(self.write(x)) for x in call.arguments
            )
            return self.power.format(base, power)
        if not call.arguments:
            return self.unit if call == UNIT else self._spelled(call.name)
        if call.name == "DiracDelta" and len(call.arguments) > 1 and self.spellings is not None:
            (time, (order,)), impulse = call.arguments, self._call(Call(call.name, call.arguments[:1]))
            variable = next(x for x in walk(time) if isinstance(x, str) and x.rstrip("_") == "t")
            for _ in range(int(order.coefficient)):
                impulse = self.call.format(self._spelled("diff"), f"{impulse}, {variable}")
            return impulse
        name, arguments = self._spelled(call.name), list(map(self.write, call.arguments))
        has_symbols = call.name in self.of_symbols and any(
            isinstance(x, str) for x in walk(call.arguments[-1])
        )
        if has_symbols and (call.arguments[0] or call.name[-1] in "yk"):
            name = self.of_symbols[call.name]
        if name == "RootSum":
            has_parameters = len({x for x in walk(call.arguments[0]) if isinstance(x, str)}) > 1
            name = "RootSum({0}, Lambda({1}, {2})" + ", {1}" * has_parameters + ")"
        return name.format(*arguments) if "{0}" in name else self.call.format(name, ", ".join(arguments))

    def _polynomial_root(self, call: Call) -> str:
        """Other systems number the roots in their own ways, so they get the one that is nearest a decimal."""
        if (names := current_names.get()) is not None and names.is_naming:
            return self.name(names.name_of(call))
        arguments = list(map(self.write, call.arguments))
        if self.system in ("text", "LaTeX"):
            return self.call.format(self._spelled(call.name), ", ".join(arguments[:3]))
        if len(arguments) < 4 or call.name != "root_of":
            raise InputError(
                f"{self.system} has no form for one root of {_abridged(arguments[0])}: "
                "use the text or json format"
            )
        in_sympy = "min(Poly({0}, {1}).all_roots(), key=lambda root: abs(root.n(30) - ({3})))"
        return (in_sympy if self.system == "SymPy" else self._spelled(call.name)).format(*arguments)

    def _unknown(self, call: Call, orders: tuple[int, ...]) -> str:
        arguments = list(map(self.write, call.arguments))
        places = [k for k, order in enumerate(orders) if order]
        plain = [x[0].factors[0].base for x in call.arguments if x and x[0].factors and _is_word(x)]
        if places and len(set(map(str, plain))) < len(arguments):
            # A derivative at a point needs variables of its own.
            fresh = (f"x{k}" for k in count() if f"x{k}" not in self.symbols and f"x{k}" != call.name)
            variables = [single(name) for name in islice(fresh, len(arguments))]
            inner = single(Call(call.name, tuple(variables), orders))
            for variable, argument in zip(variables, call.arguments):
                inner = single(Call("Subs", (inner, variable, argument)))
            return self.write(inner)
        is_clear = (
            reads_as_function(call.name)
            and str(call.name) not in self.symbols
            and self.system not in ("SymPy", "PARI")
        )
        if is_clear and (self.system == "Mathematica" or all(map(_is_word, call.arguments))):
            name = self.name(self._label(call.name))
        elif self.escape:
            name = f"Function('{self._label(call.name)}')"
        else:
            raise InputError(
                f"{self.system} has no clear form for {call.name}({', '.join(arguments)}): use the "
                "text, sympy or json format"
            )
        if places and self.system == "LaTeX" and len(orders) == 1:
            return self.call.format(name + "'" * orders[0], arguments[0])
        text = self.call.format(name, ", ".join(arguments))
        for k in places:
            for _ in range(orders[k]):
                text = self.call.format(self._spelled("diff"), f"{text}, {arguments[k]}")
        return text


PYTHON = Syntax()


def text_with_roots(write: Callable[[], str], separator: str = "\n") -> str:
    """Text in which roots of polynomials have names, if there are several. On lines of their own, the
    definitions also show the values.
    """

    def define(family: list[tuple[str, Call]]) -> str:
        names, roots = zip(*family)
        syntax, indices = (
            PYTHON.within([single(roots[0])]),
            [PYTHON.write(root.arguments[2]) for root in roots],
        )
        which = indices[0] if len(roots) == 1 else f"[{', '.join(indices)}]"
        polynomial = ", ".join(map(syntax.write, roots[0].arguments[:2]))
        values = ", ".join(PYTHON.write(x) for root in roots for x in root.arguments[3:])
        comment = f"  # {values}" if values and separator == "\n" else ""
        return f"{separator}where {', '.join(names)} = {roots[0].name}({polynomial}, {which}){comment}"

    return with_named_roots(write, define)


def aligned(cells: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("[" + ", ".join(map(str.rjust, row, widths)) + "]" for row in cells)


def abridged_text(value: Value, limit: int = 200) -> str:
    """For a message."""
    ring, num, den = value
    if written_terms(ring, num) + written_terms(ring, den) > 10 * limit:
        return f"an expression of {len(num)} terms in {', '.join(map(atom_text, ring.generators))}"
    return _abridged(text_with_roots(partial(PYTHON.expression, value), " "), limit)


def atom_text(x: Generator) -> str:
    """For a message."""
    if isinstance(x, Atom) and x.written_terms > 200:
        return f"{x.name if isinstance(x, Unknown) else x.function}(...)"
    return _abridged(PYTHON.write([Term(fmpq(1), (atom_power(x),))])) if isinstance(x, Atom) else str(x)


def _abridged(text: str, limit: int = 200) -> str:
    return text if len(text) <= limit else text[: limit - 3] + "..."
