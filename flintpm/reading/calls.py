"""Names with arguments in brackets: functions, derivatives, and constructors of numbers and symbols."""

from collections.abc import Callable
from typing import TypeAlias

from flintpm.functions import calculus, normal_forms
from flintpm.quotients.quotient import Quotient
from flintpm.reading.tokens import Node, split, tokenize, without_newlines
from flintpm.rings.symbols import tagged, unquoted

Reader: TypeAlias = Callable[[list[Node], Node], Quotient]

CONSTRUCTORS = {"Rational": 2, "Fraction": 2, "Integer": 1, "S": 1, "sym": 1, "complex": 2, "Complex": 2}
DERIVATIVES = ("diff", "Derivative", "D")
MAX_DERIVATIVE = 1000


def unquote(string: Node) -> list[Node]:
    return tokenize(string.source, string.offset + 1, string.offset + 1 + len(string.text), comments=False)


def arguments_of(group: Node) -> list[list[Node]]:
    return split(without_newlines(group.children), ",")


def quoted_name(group: Node, constructor: str) -> str:
    if [node.kind for node in group.children] != ["string"]:
        raise group.error(f"{constructor} takes a name in quotes")
    return tagged(unquoted(group.children[0].text))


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
    return (
        normal_forms.complex_number(value, others[0]) if name.lower() == "complex" else value.over(others[0])
    )


def _variable(value: Quotient, place: Node) -> str:
    ring, num, den = value.restricted()
    if ring.is_extended or len(ring.names) != 1 or (num, den) != (ring.generator(ring.names[0]), ring.one):
        raise place.error("a symbol must stand here")
    return ring.names[0]


def differentiated(group: Node, read: Reader) -> Quotient:
    """`diff(f(x), x)`, with more variables, or with counts as in `x, 2`, `(x, 2)` and `{x, 2}`."""
    first, *others = arguments_of(group)
    flat = [
        part
        for nodes in others
        for part in (arguments_of(nodes[0]) if [n.kind for n in nodes] == ["group"] else [nodes])
    ]
    steps: list[tuple[str, int]] = []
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
    return calculus.value_at(value, {_variable(variable, group): point})
