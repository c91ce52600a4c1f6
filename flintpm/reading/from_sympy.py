"""SymPy's expressions, read by walking their trees."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, reduce
from typing import Any

from flint import fmpq

from flintpm.errors import InputError, LimitError
from flintpm.functions import calculus, catalogue
from flintpm.functions.evaluating import value_at
from flintpm.functions.primitives import generator
from flintpm.quotients.quotient import Quotient, total
from flintpm.reading.numbers import binary_float
from flintpm.reading.tokens import MAX_NESTING, abridged
from flintpm.reading.vocabulary import CONSTANTS, Names
from flintpm.relations.joining import ring_of
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import Symbol, as_symbol, declared_symbol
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


@cache
def sympy_variable() -> Any:
    """What stands for a bare s in expressions that are built only to be read."""
    return sys.modules["sympy"].Dummy("s")


def leaf_symbol(leaf: Any) -> Symbol:
    if leaf is sympy_variable():
        return as_symbol("s")
    assumptions = {} if leaf.assumptions0.keys() <= {"commutative"} else leaf.assumptions0
    is_plain = type(leaf).__name__ == "Symbol"
    return declared_symbol(
        str(leaf.name if leaf.is_Symbol and not leaf.args else leaf),
        assumptions,
        source=None if is_plain else leaf,
    )


def _leaves(expressions: Iterable[Any]) -> Iterator[tuple[Any, bool]]:
    """Each symbol, and whether it stands inside conjugate, re or im."""
    pending, seen = [(node, False) for node in expressions], set()
    while pending:
        if (item := pending.pop()) in seen:
            continue
        seen.add(item)
        node, is_conjugated = item
        if is_sympy_leaf(node):
            yield item
            continue
        kind = type(node).__name__
        if is_conjugated and _is_unknown_function(node) and not node.is_real:
            raise InputError(f"{node} is conjugated, but arbitrary functions are real: give it real=True")
        is_conjugated = is_conjugated or (kind in catalogue.CONJUGATING and not _is_unknown_function(node))
        pending += (
            (x, is_conjugated)
            for x in (node.free_symbols if kind == "Subs" else node.args)
            if x.args or not x.is_Number
        )


def _is_unknown_function(node: Any) -> bool:
    return any(base.__name__ == "AppliedUndef" for base in type(node).__mro__)


def sympy_values(values: Sequence[Any], names: Names, floats: Floats) -> list[Quotient]:
    """Of expressions or polynomials."""
    for value in values:
        if getattr(value, "is_Poly", False) or hasattr(value, "ring") or hasattr(value, "field"):
            require_characteristic_zero(getattr(value, "ring", getattr(value, "field", value)).domain)
    expressions = [value.as_expr() if hasattr(value, "as_expr") else value for value in values]
    symbols: dict[Any, Symbol] = {}
    for leaf, is_conjugated in sorted(_leaves(expressions), key=lambda item: item[1]):
        if not leaf.is_commutative or leaf.is_real is False:
            raise InputError(f"{leaf} is not a real, commuting symbol")
        x = leaf_symbol(leaf)
        given = [as_symbol(name).is_complex for name in names.settled if x.answers_to(name)]
        symbols[leaf] = replace(x, is_complex=not leaf.is_real and any(given or [is_conjugated]))
    ring = ring_of(symbols.values())
    leaves = {
        leaf: Quotient(ring, ring.zero if leaf.is_zero else ring.generator(x), ring.one)
        for leaf, x in symbols.items()
    }
    return [_walk(expression, ring, leaves, floats, 0) for expression in expressions]


def _walk(node: Any, ring: Ring, leaves: Mapping[Any, Quotient], floats: Floats, depth: int) -> Quotient:
    if depth > 3 * MAX_NESTING:
        raise LimitError("the SymPy expression nests too deeply")
    if is_sympy_leaf(node):
        return leaves.get(node) or generator(leaf_symbol(node))
    if getattr(node, "is_Rational", False):
        return Quotient.number(fmpq(int(node.p), int(node.q)), ring)
    if getattr(node, "is_Float", False):
        return Quotient.number(binary_float(node._mpf_, node._prec, floats), ring)

    def read(part: Any) -> Quotient:
        return _walk(part, ring, leaves, floats, depth + 1)

    if getattr(node, "is_Add", False):
        return total([read(term) for term in node.args])
    if getattr(node, "is_Mul", False):
        return reduce(Quotient.times, map(read, node.args))
    if getattr(node, "is_Pow", False) and node.exp.is_Integer:
        return read(node.base).power(int(node.exp))
    return _irrational(node, lambda part: read(part).restricted())


def _irrational(node: Any, read: Callable[[Any], Quotient]) -> Quotient:
    kind = type(node).__name__
    if _is_unknown_function(node):
        if node.is_real is False:
            raise InputError(f"{node} is not a real function")
        return catalogue.unknown(declared_symbol(kind, node.func._kwargs).handle, list(map(read, node.args)))
    if kind in _SYMPY_CONSTANTS:
        return CONSTANTS[_SYMPY_CONSTANTS[kind]]()
    if kind == "Pow":
        return catalogue.raised(read(node.base), read(node.exp))
    if kind == "Derivative" and all(is_sympy_leaf(x) and k.is_Integer for x, k in node.variable_count):
        # An indexed object is read as one symbol, which would hide that it changes with its index.
        for leaf, _ in _leaves([node.expr]):
            if indices := (leaf.free_symbols - {leaf}) & {*node.variables}:
                raise InputError(
                    f"{leaf} cannot be differentiated in its index {indices.pop()}: use a Function"
                )
        return reduce(calculus.derivative, map(leaf_symbol, node.variables), read(node.expr))
    if kind == "Subs":
        bound = {x: sys.modules["sympy"].Dummy(x.name) for x in node.variables}
        points = {leaf_symbol(x): read(point) for x, point in zip(bound.values(), node.point)}
        return value_at(read(node.expr.xreplace(bound)), points)
    catalogue.refuse_piecewise(kind)
    if kind not in catalogue.FUNCTIONS:
        raise InputError(
            f"{abridged(str(node))} is not among the numbers and functions that entries may hold"
        )
    return catalogue.apply(kind, list(map(read, node.args)))
