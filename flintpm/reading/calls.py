"""Names with arguments in brackets: functions, derivatives, and constructors of numbers and symbols."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from flintpm.functions import calculus, primitives
from flintpm.functions.evaluating import value_at
from flintpm.functions.primitives import as_generator
from flintpm.functions.roots import coefficients_in, root_of
from flintpm.printing.expressions import ROOT_FUNCTIONS
from flintpm.quotients.quotient import Quotient
from flintpm.reading.tokens import Node, split, tokenize, without_newlines
from flintpm.rings.symbols import Symbol, declared_symbol, unquoted

Reader: TypeAlias = Callable[[list[Node], Node], Quotient]

CONSTRUCTORS = {"Rational": 2, "Fraction": 2, "Integer": 1, "S": 1, "sym": 1, "complex": 2, "Complex": 2}
DERIVATIVES = ("diff", "Derivative", "D")
MAX_DERIVATIVE = 1000
_DEFINITION = re.compile(r"\bwhere [\w, ]{1,10000}= ?(?:conjugate_)?root_of\(")


def unquote(string: Node) -> list[Node]:
    return tokenize(string.source, string.offset + 1, string.offset + 1 + len(string.text), comments=False)


def arguments_of(group: Node) -> list[list[Node]]:
    return split(without_newlines(group.children), ",")


def quoted_name(group: Node, constructor: str) -> str:
    """`Symbol` may also say ``complex=True``."""
    name, *options = group.children or [group]
    is_complex = constructor == "Symbol" and [node.text for node in options] == [",", "complex", "=", "True"]
    if name.kind != "string" or (options and not is_complex):
        raise group.error(f"{constructor} takes a name in quotes")
    return replace(declared_symbol(unquoted(name.text)), is_complex=is_complex).handle


def construct(name: str, group: Node, read: Reader) -> Quotient:
    """`Rational(1, 2)`, `sym('1/3')` and their like."""
    arguments = arguments_of(group)
    if not arguments[0] or len(arguments) > CONSTRUCTORS[name]:
        raise group.error(f"these arguments of {name} cannot be read")
    if (first := arguments[0][0]).kind == "string" and len(arguments[0]) == 1:
        arguments[0] = unquote(first)
        if any(node.kind in ("name", "group") for node in arguments[0]):
            raise first.error(f"{name} can take only a number in quotes")
    value, *others = (read(argument, group) for argument in arguments)
    if not others:
        return value
    return primitives.complex_number(value, others[0]) if name.lower() == "complex" else value.over(others[0])


def _variable(value: Quotient, place: Node) -> Symbol:
    if not isinstance(found := as_generator(value.restricted()), Symbol):
        raise place.error("a symbol must stand here")
    return found


def differentiated(group: Node, read: Reader) -> Quotient:
    """`diff(f(x), x)`, with more variables, or with counts as in `x, 2`, `(x, 2)` and `{x, 2}`."""
    first, *others = arguments_of(group)
    flat = [
        part
        for nodes in others
        for part in (arguments_of(nodes[0]) if [n.kind for n in nodes] == ["group"] else [nodes])
    ]
    steps: list[tuple[Symbol, int]] = []
    for item in (read(nodes, group) for nodes in flat):
        if (number := item.as_number()) is None:
            steps.append((_variable(item, group), 1))
        elif steps and number.q == 1 and 0 <= number <= MAX_DERIVATIVE:
            steps[-1] = steps[-1][0], int(number.p)
        else:
            raise group.error(
                f"the order of a derivative must follow its variable, and be from 0 to {MAX_DERIVATIVE}"
            )
    if not steps:
        raise group.error("a derivative needs its variable")
    value = read(first, group).restricted()
    for name, times in steps:
        for _ in range(times):
            value = calculus.derivative(value, name)
    return value


def substituted(group: Node, read: Reader) -> Quotient:
    """SymPy's `Subs(expression, x, point)`."""
    if len(arguments := arguments_of(group)) != 3:
        raise group.error("Subs takes an expression, a symbol and its value")
    value, variable, point = (read(nodes, group).restricted() for nodes in arguments)
    return value_at(value, {_variable(variable, group): point})


def polynomial_roots(name: str, group: Node, read: Reader) -> list[Quotient]:
    """`root_of(polynomial, variable, number)`, where a list of numbers gives several."""
    if len(arguments := arguments_of(group)) != 3:
        raise group.error(f"{name} takes a polynomial, its variable and the number of the root, from 0")
    polynomial, variable, last = arguments
    listed = arguments_of(last[0]) if len(last) == 1 and last[0].is_group("[") else [last]
    coefficients, roots = (
        coefficients_in(read(polynomial, group), _variable(read(variable, group), group)),
        [],
    )
    for index in (read(nodes, group).as_number() for nodes in listed):
        if index is None or index.q != 1:
            raise group.error("the number of a root must be an integer")
        roots.append(root_of(coefficients, int(index)))
    return roots if name == "root_of" else [root.conjugate() for root in roots]


def split_definitions(text: str) -> tuple[str, list[list[Node]]]:
    """The text before its first ``where r0, r1 = root_of(...)``, and the nodes of each such definition."""
    found = _DEFINITION.search(text) if "root_of(" in text else None
    if found is None or re.search("[#%]", text[text.rfind("\n", 0, found.start()) + 1 : found.start()]):
        return text, []
    definitions: list[list[Node]] = []
    for node in without_newlines(tokenize(text, found.start())):
        if node.kind == "name" and node.text == "where":
            definitions.append([])
        definitions[-1].append(node)
    for where, *nodes in definitions:
        is_call = (
            len(nodes) > 3
            and nodes[-2].text in ROOT_FUNCTIONS
            and nodes[-1].is_group("(")
            and nodes[-3].kind == "="
        )
        if not (is_call and all([node.kind for node in name] == ["name"] for name in split(nodes[:-3], ","))):
            raise where.error("expected where names = root_of(polynomial, variable, numbers)")
    return text[: found.start()], [nodes[1:] for nodes in definitions]
