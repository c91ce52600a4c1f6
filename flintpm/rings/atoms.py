"""Generators that are not symbols: roots, exponentials, sines and cosines, and other functions.

Each is real but √−1. An atom is a string that spells out its meaning, so that it takes the place of a
symbol's name in a ring, and can never equal one.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Self, TypeAlias

from flint import fmpq, fmpz

from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.rings.symbols import natural_key, ring_order

# A ring, a numerator and a denominator, over just the generators that occur.
Value: TypeAlias = tuple[Ring, Element, Element]


def spelled(value: Value) -> str:
    ring, num, den = value
    return "/".join(
        "+".join(
            "".join(f"{name}^{k}*" for name, k in zip(ring.names, monomial) if k) + str(c)
            for monomial, c in ring.terms(p)
        )
        for p in (num, den)
    )


class Atom(str):
    function: str
    arguments: tuple[Value, ...]
    symbols: tuple[str, ...]
    depth: int

    @classmethod
    def _named(cls, function: str, arguments: tuple[Value, ...], detail: object = "") -> Self:
        atom = str.__new__(cls, f"{function}({','.join(map(spelled, arguments))};{detail})")
        atom.function, atom.arguments = function, arguments
        atom.symbols = ring_order(name for ring, _, _ in arguments for name in ring.symbols)
        atom.depth = 1 + max(
            (getattr(x, "depth", 0) for ring, _, _ in arguments for x in ring.names), default=0
        )
        return atom


class IntegerRoot(Atom):
    """The positive root of an integer that is no perfect power, or √−1."""

    base: int
    order: int

    def __new__(cls, base: int, order: int) -> Self:
        atom = cls._named("root", (), f"{fmpz(base)},{order}")
        atom.base, atom.order = base, order
        return atom


class Radical(Atom):
    """d·(n/d)^(1/order) for a positive n/d. The factor d makes its relation monic."""

    order: int

    def __new__(cls, radicand: Value, order: int) -> Self:
        atom = cls._named("root", (radicand,), order)
        atom.order = order
        return atom


class Scaled(Atom):
    """exp, sin or cos of a positive rational multiple of its argument, a monomial where it can be."""

    scale: fmpq

    def __new__(cls, function: str, unit: Value, scale: fmpq) -> Self:
        atom = cls._named(function, (unit,), scale)
        atom.scale = scale
        return atom

    @cached_property
    def family(self) -> tuple[bool, str]:
        """Atoms of one family are polynomials in one with a smaller scale."""
        return self.function != "exp", spelled(self.arguments[0])


class Special(Atom):
    """π, or a known function without a relation."""

    def __new__(cls, function: str, arguments: tuple[Value, ...]) -> Self:
        return cls._named(function, arguments)


class Unknown(Atom):
    """An arbitrary real function, differentiated so many times in each argument."""

    orders: tuple[int, ...]

    def __new__(cls, function: str, arguments: tuple[Value, ...], orders: tuple[int, ...]) -> Self:
        atom = cls._named(function, arguments, orders)
        atom.orders = orders
        return atom


IMAGINARY_UNIT = IntegerRoot(-1, 2)
PI = Special("pi", ())


def generator_order(names: Iterable[str]) -> tuple[str, ...]:
    """In this lexicographic order, the leading term of each relation is the power of its own atom."""

    def key(atom: Atom) -> tuple[object, ...]:
        if isinstance(atom, IntegerRoot):
            return 3, -atom.base, atom.order
        if isinstance(atom, Scaled):
            return 2, atom.family[0], natural_key(atom.family[1]), atom.scale, atom.function == "cos"
        return (0, -atom.depth, natural_key(atom)) if isinstance(atom, Radical) else (1, natural_key(atom))

    names = list(names)
    atoms = sorted({name: None for name in names if isinstance(name, Atom)}, key=key)
    radicals = [atom for atom in atoms if isinstance(atom, Radical)]
    return *radicals, *ring_order(x for x in names if not isinstance(x, Atom)), *atoms[len(radicals) :]
