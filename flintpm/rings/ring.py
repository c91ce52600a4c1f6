"""The ring Z[symbols], on `fmpz_poly` for at most one symbol and on `fmpz_mpoly` for several.

Algorithms call directly what both types have, which `Element` lists. A `Ring` supplies what differs.
Elements are shared freely and never modified in place.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from flint import fmpz, fmpz_mpoly_ctx, fmpz_poly

from flintpm.errors import LimitError
from flintpm.rings.elements import Element, dense, sparse
from flintpm.rings.symbols import ring_order
from flintpm.settings import require_memory

Monomial: TypeAlias = tuple[int, ...]

MAX_SYMBOLS = 1000


class Ring(ABC):
    names: tuple[str, ...]
    zero: Element
    one: Element
    # Whether some generators are not symbols but irrational quantities, and whether one is √−1.
    is_extended = is_complex = False

    @property
    def symbols(self) -> tuple[str, ...]:
        return self.names

    def reduce(self, p: Element) -> Element:
        """The normal form under the generators' relations. Products need it; sums of normal forms do not."""
        return p

    def is_nonzero(self, *elements: Element) -> bool:
        """Whether any of these normal forms is not zero as a function of the symbols.

        Both answers are proved.
        """
        return any(elements)

    def conjugate(self, p: Element) -> Element:
        return p

    def _subring(self, names: list[str]) -> "Ring":
        return plain_ring(names)

    @abstractmethod
    def constant(self, value: int | fmpz) -> Element: ...

    @abstractmethod
    def generator(self, name: str) -> Element: ...

    @abstractmethod
    def terms(self, p: Element) -> list[tuple[Monomial, fmpz]]:
        """The nonzero terms, the leading one first."""

    @abstractmethod
    def from_terms(self, terms: Mapping[Monomial, int | fmpz]) -> Element: ...

    @abstractmethod
    def degrees(self, p: Element) -> Monomial:
        """The degree in each symbol, which is −1 for zero."""

    @abstractmethod
    def height_bits(self, p: Element) -> int: ...

    @abstractmethod
    def derivative(self, p: Element, name: str) -> Element: ...

    @abstractmethod
    def convert(self, p: Element, source: "Ring") -> Element:
        """The element `p` of another ring. All the symbols that occur in it must be in this one."""

    def degree(self, p: Element, name: str) -> int:
        if name not in self.names:
            return 0 if p else -1
        return self.degrees(p)[self.names.index(name)]

    def coefficients(self, p: Element, name: str) -> list[Element]:
        """The coefficients of the ascending powers of one symbol, as elements of this ring."""
        if name not in self.names:
            return [p] if p else []
        k = self.names.index(name)
        groups: list[dict[Monomial, fmpz]] = [{} for _ in range(self.degrees(p)[k] + 1)]
        for monomial, coefficient in self.terms(p):
            groups[monomial[k]][(*monomial[:k], 0, *monomial[k + 1 :])] = coefficient
        return [self.from_terms(group) if group else self.zero for group in groups]

    def from_coefficients(self, coefficients: Sequence[Element], name: str) -> Element:
        x = self.generator(name)
        return sum((c * x**k for k, c in enumerate(coefficients) if c), self.zero)

    def grouped(self, p: Element, places: Sequence[int]) -> dict[Monomial, Element]:
        """The coefficient of each monomial in the generators at these places."""
        groups: dict[Monomial, dict[Monomial, fmpz]] = {}
        for monomial, coefficient in self.terms(p):
            rest = tuple(0 if k in places else e for k, e in enumerate(monomial))
            groups.setdefault(tuple(monomial[k] for k in places), {})[rest] = coefficient
        return {key: self.from_terms(group) for key, group in groups.items()}

    def same_as(self, other: "Ring") -> bool:
        return self is other or (type(self) is type(other) and self.names == other.names)

    def restricted_to(self, elements: Iterable[Element]) -> "Ring":
        """The ring of just the generators that occur in these elements."""
        if isinstance(self, DenseRing):
            return self if any(len(p) > 1 for p in elements) else INTEGERS
        unseen = set(range(len(self.names)))
        for p in elements:
            if not unseen:
                break
            if len(p) > 10_000 and isinstance(self, SparseRing):
                # A few terms usually show every generator, and FLINT is slow to find the degrees.
                for term in range(0, len(p), len(p) // 97):
                    unseen -= {k for k, exponent in enumerate(sparse(p).monomial(term)) if exponent}
            if unseen and not p.is_constant():
                degrees = self.degrees(p)
                unseen = {k for k in unseen if not degrees[k]}
        if not unseen and (self.is_extended or isinstance(self, SparseRing) == (len(self.names) > 1)):
            return self
        return self._subring([name for k, name in enumerate(self.names) if k not in unseen])


class DenseRing(Ring):
    zero, one = fmpz_poly(), fmpz_poly([1])

    def __init__(self, names: tuple[str, ...]) -> None:
        self.names = names

    def constant(self, value: int | fmpz) -> Element:
        return fmpz_poly([value])

    def generator(self, name: str) -> Element:
        return fmpz_poly([0, 1])

    def terms(self, p: Element) -> list[tuple[Monomial, fmpz]]:
        return [((k,) * len(self.names), c) for k, c in enumerate(p.coeffs()) if c][::-1]

    def from_terms(self, terms: Mapping[Monomial, int | fmpz]) -> Element:
        length = max(map(sum, terms), default=-1) + 1
        require_memory(24 * length, "a polynomial of this degree")
        coefficients: list[int | fmpz] = [0] * length
        for monomial, coefficient in terms.items():
            coefficients[sum(monomial)] = coefficient
        return fmpz_poly(coefficients)

    def degrees(self, p: Element) -> Monomial:
        return (dense(p).degree(),) if self.names else ()

    def height_bits(self, p: Element) -> int:
        return int(dense(p).height_bits())

    def derivative(self, p: Element, name: str) -> Element:
        return dense(p).derivative() if name in self.names else self.zero

    def convert(self, p: Element, source: Ring) -> Element:
        return p if isinstance(source, DenseRing) else self.from_terms(dict(source.terms(p)))

    def coefficients(self, p: Element, name: str) -> list[Element]:
        if name in self.names:
            return [fmpz_poly([c]) for c in p.coeffs()]
        return super().coefficients(p, name)

    def from_coefficients(self, coefficients: Sequence[Element], name: str) -> Element:
        return fmpz_poly([c[0] for c in coefficients])


class SparseRing(Ring):
    def __init__(self, names: tuple[str, ...]) -> None:
        if len(names) > MAX_SYMBOLS:
            raise LimitError(f"{len(names)} symbols are more than the limit of {MAX_SYMBOLS}")
        self.names = names
        # FLINT wants ASCII names and keeps every context for ever, so contexts are anonymous.
        self.context = fmpz_mpoly_ctx.get(("x", len(names)), "lex")
        self.zero, self.one = self.context.constant(0), self.context.constant(1)

    def constant(self, value: int | fmpz) -> Element:
        return self.context.constant(value)

    def generator(self, name: str) -> Element:
        return self.context.gen(self.names.index(name))

    def terms(self, p: Element) -> list[tuple[Monomial, fmpz]]:
        return [(tuple(map(int, monomial)), c) for monomial, c in zip(sparse(p).monoms(), p.coeffs())]

    def from_terms(self, terms: Mapping[Monomial, int | fmpz]) -> Element:
        return self.context.from_dict(terms)

    def degrees(self, p: Element) -> Monomial:
        return tuple(map(int, sparse(p).degrees()))

    def height_bits(self, p: Element) -> int:
        return max(map(fmpz.bit_length, p.coeffs()), default=0)

    def derivative(self, p: Element, name: str) -> Element:
        return sparse(p).derivative(self.names.index(name)) if name in self.names else self.zero

    def convert(self, p: Element, source: Ring) -> Element:
        if self.same_as(source):
            return p
        if p.is_constant():
            return self.constant(p.leading_coefficient()) if p else self.zero
        places = {k: self.names.index(name) for k, name in enumerate(source.names) if name in self.names}
        if isinstance(source, SparseRing) and source.context is self.context:
            # python-flint ignores the mapping when it projects to the same context.
            return sparse(p).compose(*(self.context.gen(places.get(k, 0)) for k in range(len(self.names))))
        if isinstance(source, SparseRing):
            return sparse(p).project_to_context(self.context, mapping=dict(places.items()))
        before, after = (0,) * places[0], (0,) * (len(self.names) - places[0] - 1)
        return self.from_terms({(*before, k, *after): c for k, c in enumerate(p.coeffs()) if c})


INTEGERS = DenseRing(())


def plain_ring(symbols: Iterable[str]) -> Ring:
    ordered = ring_order(symbols)
    if len(ordered) > 1:
        return SparseRing(ordered)
    return DenseRing(ordered) if ordered else INTEGERS
