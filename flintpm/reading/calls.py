"""Names with arguments in brackets: functions, derivatives, and constructors of numbers and symbols."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from flintpm.functions import calculus, primitives
from flintpm.functions.evaluating import value_at
from flintpm.functions.primitives import as_generator
from flintpm.quotients.quotient import Quotient
from flintpm.reading.tokens import Node, split, tokenize, without_newlines
from flintpm.rings.symbols import Symbol, declared_symbol, unquoted

Reader: TypeAlias = Callable[[list[Node], Node], Quotient]

CONSTRUCTORS = {"Rational": 2, "Fraction": 2, "Integer": 1, "S": 1, "sym": 1, "complex": 2, "Complex": 2}
DERIVATIVES = ("diff", "Derivative", "D")
MAX_DERIVATIVE = 1000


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
