"""SymPy's expressions, read by walking their trees."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

from flint import fmpq

from flintpm.errors import InputError, LimitError
from flintpm.functions import calculus, catalogue
from flintpm.functions.normal_forms import generator
from flintpm.quotients.quotient import Quotient, total
from flintpm.reading.numbers import binary_float
from flintpm.reading.tokens import MAX_NESTING, abridged
from flintpm.reading.vocabulary import CONSTANTS
from flintpm.relations.joining import ring_of
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import tagged
from flintpm.typing import Floats

_SYMPY_CONSTANTS = {"ImaginaryUnit": "%i", "Pi": "%pi", "Exp1": "%e", "GoldenRatio": "%phi"}


def require_characteristic_zero(domain: Any) -> None:
    if domain.is_FiniteField:
        raise InputError(f"entries must have characteristic zero, unlike those of {domain}")
    if domain.is_Composite:
        require_characteristic_zero(domain.domain)


def is_sympy_leaf(value: object) -> bool:
    """A symbol, or what is taken as one."""
    return getattr(value, "is_Symbol", False) is True or type(value).__name__ in ("Indexed", "MatrixElement")


def leaf_name(leaf: Any) -> str:
    return str(leaf.name if leaf.is_Symbol else leaf)


def _leaves(node: Any) -> Iterator[Any]:
    pending, seen = [node], set()
    while pending:
        if is_sympy_leaf(node := pending.pop()):
            yield node
        elif node not in seen:
            seen.add(node)
            pending += node.free_symbols if type(node).__name__ == "Subs" else node.args


def sympy_values(values: Sequence[Any], floats: Floats) -> list[Quotient]:
    """Of expressions or polynomials."""
    for value in values:
        if getattr(value, "is_Poly", False) or hasattr(value, "ring") or hasattr(value, "field"):
            require_characteristic_zero(getattr(value, "ring", getattr(value, "field", value)).domain)
    expressions = [value.as_expr() if hasattr(value, "as_expr") else value for value in values]
    leaves: dict[str, Any] = {}
    for leaf in {leaf for value in expressions for leaf in _leaves(value)}:
        if not leaf.is_commutative or leaf.is_real is False:
            raise InputError(f"{leaf} is not a real, commuting symbol")
        if leaves.setdefault(leaf_name(leaf), leaf) != leaf:
            raise InputError(f"two different SymPy symbols are named {leaf_name(leaf)}")
    ring = ring_of(
        tagged(name, _assumptions(x), source=None if x.is_Symbol else x) for name, x in leaves.items()
    )
    return [_walk(expression, ring, floats, 0) for expression in expressions]


def _assumptions(symbol: Any) -> dict[str, bool]:
    return {} if symbol.assumptions0.keys() <= {"commutative"} else dict(symbol.assumptions0)


def _walk(node: Any, ring: Ring, floats: Floats, depth: int) -> Quotient:
    if depth > 3 * MAX_NESTING:
        raise LimitError("the SymPy expression nests too deeply")
    if is_sympy_leaf(node):
        name = leaf_name(node)
        return Quotient(ring, ring.generator(name), ring.one) if name in ring.names else generator(name)
    if getattr(node, "is_Rational", False):
        return Quotient.number(fmpq(int(node.p), int(node.q)), ring)
    if getattr(node, "is_Float", False):
        return Quotient.number(binary_float(node._mpf_, node._prec, floats), ring)

    def read(part: Any) -> Quotient:
        return _walk(part, ring, floats, depth + 1)

    if getattr(node, "is_Add", False):
        return total([read(term) for term in node.args])
    if getattr(node, "is_Mul", False):
        return reduce(Quotient.times, map(read, node.args))
    if getattr(node, "is_Pow", False) and node.exp.is_Integer:
        return read(node.base).power(int(node.exp))
    return _irrational(node, lambda part: read(part).restricted())


def _irrational(node: Any, read: Callable[[Any], Quotient]) -> Quotient:
    kind = type(node).__name__
    if any(base.__name__ == "AppliedUndef" for base in type(node).__mro__):
        if node.is_real is False:
            raise InputError(f"{node} is not a real function")
        return catalogue.unknown(tagged(kind, dict(node.func._kwargs)), list(map(read, node.args)))
    if kind in _SYMPY_CONSTANTS:
        return CONSTANTS[_SYMPY_CONSTANTS[kind]]()
    if kind == "Pow":
        return catalogue.raised(read(node.base), read(node.exp))
    if kind == "Derivative" and all(is_sympy_leaf(x) and k.is_Integer for x, k in node.variable_count):
        return reduce(calculus.derivative, map(leaf_name, node.variables), read(node.expr))
    if kind == "Subs":
        # The bound symbols get names that nothing else can have.
        bound = {x: type(x)(f"bound{id(node)}_{k}") for k, x in enumerate(node.variables)}
        return calculus.value_at(
            read(node.expr.xreplace(bound)),
            {x.name: read(point) for x, point in zip(bound.values(), node.point)},
        )
    catalogue.refuse_piecewise(kind)
    if kind not in catalogue.FUNCTIONS:
        raise InputError(
            f"{abridged(str(node))} is not among the numbers and functions that entries may hold"
        )
    return catalogue.apply(kind, list(map(read, node.args)))
