"""SymPy's expressions, read by walking their trees."""

import math
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial, reduce
from typing import Any

from flint import fmpq

from flintpm.errors import InputError, LimitError
from flintpm.functions import calculus, catalogue
from flintpm.functions.evaluating import value_at
from flintpm.functions.primitives import generator
from flintpm.functions.roots import nearest_root
from flintpm.quotients.quotient import Quotient, total
from flintpm.reading.numbers import binary_float
from flintpm.reading.tokens import MAX_NESTING, abridged
from flintpm.reading.vocabulary import CONSTANTS, Names
from flintpm.relations.joining import ring_of
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import Symbol, as_symbol, declared_symbol
from flintpm.typing import Floats

# From here on a power goes through the guard on memory.
_HIGH_POWER = 10_000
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
    domains = {id(own): own for value in values if (own := _rational_domain(value))}
    expressions = [
        value.as_expr() if hasattr(value, "as_expr") and not _rational_domain(value) else value
        for value in values
    ]
    trees = [x for x in expressions if not _rational_domain(x)] + [
        x for own in domains.values() for x in own.symbols
    ]
    symbols: dict[Any, Symbol] = {}
    for leaf, is_conjugated in sorted(_leaves(trees), key=lambda item: item[1]):
        if not leaf.is_commutative or leaf.is_real is False:
            raise InputError(f"{leaf} is not a real, commuting symbol")
        x = leaf_symbol(leaf)
        given = [as_symbol(name).is_complex for name in names.settled if x.answers_to(name)]
        symbols[leaf] = replace(x, is_complex=not leaf.is_real and any(given or [is_conjugated]))
    ring = ring_of(symbols.values())
    reader = SympyReader(ring, symbols, floats)
    return [reader.element(x) if _rational_domain(x) else reader.read(x) for x in expressions]


def _rational_domain(value: Any) -> Any:
    """The ring or field of a sparse polynomial or fraction in plain real symbols over Z or Q, or None."""
    own = getattr(value, "field", None) if hasattr(value, "denom") else getattr(value, "ring", None)
    return own if own is not None and _is_rational(own) else None


@lru_cache(maxsize=64)
def _is_rational(domain: Any) -> bool:
    is_plain = all(x.is_Symbol and not x.is_zero for x in domain.symbols)
    return bool(
        is_plain and (domain.domain.is_ZZ or domain.domain.is_QQ) and len({*domain.symbols}) == domain.ngens
    )


class SympyReader:
    """Into a ring that has a generator for each leaf."""

    def __init__(self, ring: Ring, symbols: Mapping[Any, Symbol], floats: Floats = "decimal") -> None:
        self._ring, self._floats = ring, floats
        self._places = {leaf: ring.index(x) for leaf, x in symbols.items() if not leaf.is_zero}
        self._leaves = {
            leaf: Quotient(ring, ring.zero if leaf.is_zero else ring.generator(x), ring.one)
            for leaf, x in symbols.items()
        }
        # The entries of an inverse share their denominator.
        self._sums: dict[Any, Quotient] = {}

    def _polynomial(self, terms: Iterable[tuple[Iterable[tuple[Any, int]], int, int]]) -> Quotient:
        """From each term's leaves with their exponents, and the two parts of its coefficient."""
        ring, places, listed = self._ring, self._places, list(terms)
        den, sums = math.lcm(*(q for _, _, q in listed)), defaultdict[tuple[int, ...], int](int)
        for powers, p, q in listed:
            monomial = [0] * len(ring.generators)
            for leaf, k in powers:
                monomial[places[leaf]] += k
            sums[tuple(monomial)] += p * (den // q)
        return Quotient.of(ring, ring.from_terms(sums), ring.constant(den))

    def element(self, value: Any) -> Quotient:
        """A sparse polynomial or fraction."""
        if hasattr(value, "denom"):
            return self.element(value.numer).over(self.element(value.denom))
        leaves = value.ring.symbols
        return self._polynomial(
            (zip(leaves, m), int(c.numerator), int(c.denominator)) for m, c in value.items()
        )

    def _monomial(self, term: Any) -> tuple[list[tuple[Any, int]], int, int] | None:
        powers, p, q = [], 1, 1
        for factor in term.args if term.is_Mul else (term,):
            if factor.is_Rational:
                p, q = p * factor.p, q * factor.q
                continue
            base, k = (factor.base, factor.exp.p) if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            if not (0 < k < _HIGH_POWER and base in self._places):
                return None
            powers.append((base, k))
        return powers, p, q

    def _sum(self, node: Any, read: Callable[[Any], Quotient]) -> Quotient:
        monomials = list(map(self._monomial, node.args))
        others = (read(term) for term, monomial in zip(node.args, monomials) if monomial is None)
        return total([self._polynomial(filter(None, monomials)), *others])

    def read(self, node: Any, depth: int = 0) -> Quotient:
        if depth > 2 * MAX_NESTING:
            raise LimitError("the SymPy expression nests too deeply")
        if is_sympy_leaf(node):
            return self._leaves.get(node) or generator(leaf_symbol(node))
        if getattr(node, "is_Rational", False):
            return Quotient.number(fmpq(int(node.p), int(node.q)), self._ring)
        if getattr(node, "is_Float", False):
            return Quotient.number(binary_float(node._mpf_, node._prec, self._floats), self._ring)
        read = partial(self.read, depth=depth + 1)
        if getattr(node, "is_Add", False):
            if (known := self._sums.get(node)) is None:
                known = self._sums[node] = self._sum(node, read)
            return known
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
    if kind == "ComplexRootOf":
        coefficients = list(map(read, node.poly.all_coeffs()[::-1]))
        return nearest_root(coefficients, lambda digits: read(node.eval_approx(digits)))
    if kind == "Equality":
        raise InputError(f"{abridged(str(node))} is an equation: those go to linsolve")
    catalogue.refuse_piecewise(kind)
    if kind not in catalogue.FUNCTIONS:
        raise InputError(
            f"{abridged(str(node))} is not among the numbers and functions that entries may hold"
        )
    return catalogue.apply(kind, list(map(read, node.args)))
