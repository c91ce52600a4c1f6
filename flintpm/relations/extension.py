"""Z[symbols, atoms], with the atoms' relations.

One rule keeps it exact. A formal zero is a true zero. A nonzero is proved: by the normal form if the
generators are known to be independent, and otherwise by balls that exclude zero.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from flint import acb

from flintpm.errors import NotPolynomialError, UndecidedError
from flintpm.printing.syntax import abridged_text, atom_text
from flintpm.relations.numerics import Point, generator_ball, is_in_domain, polynomial_ball, sample_point
from flintpm.relations.refinement import image, refined
from flintpm.rings.atoms import IMAGINARY_UNIT, PI, Atom, IntegerRoot, Radical, Scaled
from flintpm.rings.balls import precision
from flintpm.rings.elements import Element, sparse
from flintpm.rings.ring import Ring, SparseRing, plain_ring
from flintpm.rings.sizes import WORKSPACE, Extent, power_bytes
from flintpm.rings.symbols import TaggedName, ring_order
from flintpm.settings import require_memory

# A quantity such as atan(x) + atan(1/x) − π/2 vanishes on a part of its domain, so one point is too few.
_POINTS = 4
_ATTEMPTS = 200
_PROOF_BITS = 4096


class Relation(NamedTuple):
    """The generator at `place`, to the power `order`, equals `power`."""

    place: int
    order: int
    power: Element
    polynomial: Element


class ExtendedRing(SparseRing):
    is_extended = True

    def __init__(self, names: tuple[str, ...]) -> None:
        super().__init__(names)
        self.atoms = [name for name in names if isinstance(name, Atom)]
        self.is_complex = IMAGINARY_UNIT in names
        self._symbols = ring_order(x for name in names for x in getattr(name, "symbols", [name]))
        self._images: dict[tuple[str, ...], list[Element] | None] = {}
        self._balls: dict[tuple[int, int], list[acb]] = {}
        self.relations: list[Relation] = []
        self.relations = [relation for k in range(len(names)) if (relation := self._relation(k))]

    def _relation(self, place: int) -> Relation | None:
        atom = self.names[place]
        if isinstance(atom, IntegerRoot):
            order, power = atom.order, self.constant(atom.base)
        elif isinstance(atom, Radical):
            source, num, den = atom.arguments[0]
            order = atom.order
            require_memory(WORKSPACE * power_bytes(source, den, order), "this root")
            power = self.convert(num * den ** (order - 1), source)
        elif isinstance(atom, Scaled) and atom.function == "sin":
            order, power = 2, self.one - self.context.gen(place + 1) ** 2
        else:
            return None
        return Relation(place, order, power, self.context.gen(place) ** order - sparse(power))

    @property
    def symbols(self) -> tuple[str, ...]:
        return self._symbols

    @cached_property
    def is_independent(self) -> bool:
        """Whether the relations are known to be all that there are.

        That holds for roots of coprime integers (Mordell's theorem), for exponentials and angles of distinct
        monomials in the symbols (the Ax–Schanuel theorem), and for one of π, eʳ and sin r besides.
        """
        families, constants = Counter[tuple[bool, str]](), 0
        for atom in self.atoms:
            if isinstance(atom, Scaled):
                ring, num, den = atom.arguments[0]
                is_discrete = any((getattr(x, "assumptions", None) or {}).get("integer") for x in ring.names)
                if ring.is_extended or is_discrete or not all(len(ring.terms(p)) == 1 for p in (num, den)):
                    return False
                families[atom.family] += atom.function != "sin"
                constants += not ring.names and atom.function != "sin"
            elif atom == PI:
                constants += 1
            elif not isinstance(atom, IntegerRoot):
                return False
        return constants <= 1 and max(families.values(), default=0) <= 1

    def _subring(self, names: list[str]) -> Ring:
        return extended_ring(names) if any(isinstance(name, Atom) for name in names) else plain_ring(names)

    def convert(self, p: Element, source: Ring) -> Element:
        if self.same_as(source) or not source.is_extended or p.is_constant():
            return super().convert(p, source)
        if source.names not in self._images:
            found = [image(name, self) for name in source.names]
            is_plain = all(x is None or name in self.names for name, x in zip(source.names, found))
            self._images[source.names] = None if is_plain else [x or self.zero for x in found]
        if (images := self._images[source.names]) is None:
            return super().convert(p, source)
        return self.reduce(compose(source, p, images, self))

    def reduce(self, p: Element) -> Element:
        degrees = sparse(p).degrees()
        for place, order, _, polynomial in self.relations:
            if degrees[place] >= order:
                if degrees[place] > 2 * order:
                    growth = Extent.of(self, [polynomial]).power(int(degrees[place]) // order)
                    require_memory(WORKSPACE * growth.bytes, "this power")
                p %= polynomial
                degrees = sparse(p).degrees()
        return p

    def conjugate(self, p: Element) -> Element:
        return p - (p - p % self.generator(IMAGINARY_UNIT)) * 2 if self.is_complex else p

    @cached_property
    def _points(self) -> list[Point]:
        """Points at which every radicand is positive, and every other atom is real."""
        attempts = (sample_point(self.symbols, k) for k in range(_ATTEMPTS if self.symbols else 1))
        with precision(512 if self.symbols else _PROOF_BITS):
            return list(islice((point for point in attempts if is_in_domain(self.names, point)), _POINTS))

    def balls(self, elements: Iterable[Element], bits: int, sample: int = 0) -> list[acb]:
        """The values at one of the sample points."""
        if not self._points:
            atoms = ", ".join(atom_text(atom) for atom in self.atoms if not isinstance(atom, IntegerRoot))
            raise UndecidedError(f"no point was found at which all of these are real: {atoms}")
        with precision(bits):
            if (place := (sample % len(self._points), bits)) not in self._balls:
                self._balls[place] = [generator_ball(name, self._points[place[0]]) for name in self.names]
            return [polynomial_ball(self, p, self._balls[place]) for p in elements]

    def is_surely_nonzero(self, p: Element) -> bool:
        if self.is_independent or p.is_constant():
            return bool(p)
        smaller = self.restricted_to([p])
        if not isinstance(smaller, ExtendedRing) or smaller.is_independent:
            return True
        precisions = (128, 1024, _PROOF_BITS << (self.height_bits(p) // 1024).bit_length())
        return all(
            any(not self.balls([p], bits, sample)[0].contains(0) for bits in precisions)
            for sample in range(max(len(self._points), 1))
        )

    def is_nonzero(self, *elements: Element) -> bool:
        candidates = sorted(filter(None, elements), key=len)
        if candidates and not any(map(self.is_surely_nonzero, candidates)):
            quantity = abridged_text((self, candidates[0], self.one))
            raise UndecidedError(
                f"cannot decide whether {quantity} is zero: simplify it, or substitute values"
            )
        return bool(candidates)

    def atom_depending_on(self, p: Element, name: str) -> Atom | None:
        occurring = (x for x, degree in zip(self.names, self.degrees(p)) if degree > 0)
        return next((x for x in occurring if isinstance(x, Atom) and name in x.symbols), None)

    @cached_property
    def _inner_symbols(self) -> set[str]:
        return {name for atom in self.atoms for name in atom.symbols}

    def degree(self, p: Element, name: str) -> int:
        if name in self._inner_symbols and (atom := self.atom_depending_on(p, name)):
            raise NotPolynomialError(
                f"{atom_text(atom)} is not a rational function of the main variable {name}"
            )
        return self.proved_degree(p, name)

    def proved_degree(self, p: Element, name: str) -> int:
        """In one generator, with the others held fixed. The leading coefficient is proved nonzero."""
        degree = super().degree(p, name)
        if not self.is_independent:
            self.is_nonzero(p // self.generator(name) ** degree if degree > 0 else p)
        return degree


def compose(source: Ring, p: Element, images: Sequence[Element], target: SparseRing) -> Element:
    """An element of a sparse ring, with polynomials in place of its generators."""
    size = Extent.of(source, [p])._replace(degrees=(0,) * len(target.names))
    terms = size.terms
    for x, degree in zip(images, source.degrees(p)):
        if degree > 0 and x:
            power = Extent.of(target, [x]).power(degree)
            size, terms = size.times(power), terms * power.terms
    require_memory(WORKSPACE * size._replace(terms=min(terms, size.box)).bytes, "this substitution")
    return sparse(p).compose(*map(sparse, images), ctx=target.context)


def extended_ring(names: Iterable[str]) -> Ring:
    listed = tuple(names)
    symbols = (x for name in listed for x in getattr(name, "symbols", [name]))
    return _cached_ring(listed, repr([(x, vars(x)) for x in symbols if type(x) is TaggedName]))


@lru_cache(maxsize=1024)
def _cached_ring(names: tuple[str, ...], tags: str) -> Ring:
    """`tags` is part of the key, since the equality of names ignores them."""
    generators = refined(names)
    if generators != names:
        return (
            extended_ring(generators)
            if any(isinstance(x, Atom) for x in generators)
            else plain_ring(generators)
        )
    return ExtendedRing(generators)
