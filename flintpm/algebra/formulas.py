"""Matrices of expressions that are only written out, such as closed forms in a time."""

from abc import ABC, abstractmethod
from itertools import count
from typing import Any

from flintpm.algebra.symbolic import SympyWriter
from flintpm.errors import import_extra
from flintpm.printing.expressions import Call, Sum, replaced, walk
from flintpm.printing.syntax import PYTHON, Syntax, aligned
from flintpm.quotients.grids import in_rows


class Formulas(ABC):
    """`str` names each long polynomial that several entries share.

    `dumps` and `to_sympy` write it in full.
    """

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""

    @abstractmethod
    def _expressions_(self) -> list[Sum]:
        """Row by row."""

    @abstractmethod
    def _symbols_(self) -> tuple[str, ...]:
        """With their tags."""

    def _index_(self) -> str | None:
        """The name of the time or the index, if it is not among the symbols."""
        return None

    def _shared_(self) -> list[tuple[Sum, Sum]]:
        """Polynomials that may deserve a name, each with its derivative."""
        return []

    def _with_names(self) -> tuple[list[Sum], list[tuple[Sum, str]]]:
        sums, names = self._expressions_(), list[tuple[Sum, str]]()
        summed = [
            x.arguments[0]
            for terms in sums
            for x in walk(terms)
            if isinstance(x, Call) and x.name == "RootSum"
        ]
        fresh = (f"p{k}" for k in count(1) if not {f"p{k}", f"dp{k}"} & {*self._symbols_()})
        for p, slope in self._shared_():
            if summed.count(p) > 1 and p not in (known for known, _ in names):
                names += [(p, name := next(fresh)), (slope, f"d{name}")]
        sums = [replaced(terms, names) for terms in sums]
        used = {x for terms in sums for x in walk(terms) if isinstance(x, str)}
        return sums, [pair for pair in names if pair[1] in used]

    def __str__(self) -> str:
        if 0 in self.shape:
            return f"zeros{self.shape}"
        sums, names = self._with_names()
        lines = (f"where {name} = {PYTHON.write_alone(p)}" for p, name in names)
        return "\n".join([aligned(cells_of(sums, self.shape, PYTHON)), *lines])

    def __repr__(self) -> str:
        return str(self)

    def _sympy_(self) -> Any:
        cells = map(SympyWriter(self._symbols_()).write, self._expressions_())
        return import_extra("sympy", "sympy").ImmutableMatrix(*self.shape, list(cells))


def cells_of(sums: list[Sum], shape: tuple[int, int], syntax: Syntax) -> list[list[str]]:
    return in_rows(list(map(syntax.within(sums).write, sums)), *shape)
