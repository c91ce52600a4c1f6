"""Roots of polynomials, held exactly."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cmp_to_key, lru_cache
from typing import Any

from flint import acb, arb, fmpz

from flintpm.algebra.domain import Domain
from flintpm.algebra.elementary import sqrt
from flintpm.algebra.matrix import as_matrix
from flintpm.algebra.scalar import RationalFunction, as_scalar, scalar, symbol
from flintpm.algebra.variables import bits_for, integer
from flintpm.errors import InputError, InputTypeError, import_extra
from flintpm.functions.isolation import IsolatedRoot, RootSet, are_one_root, compare_roots
from flintpm.quotients.euclidean import monic
from flintpm.quotients.quotient import Quotient
from flintpm.reading.values import read_scalars
from flintpm.rings.balls import certain, precision
from flintpm.rings.elements import Operand, Polynomial
from flintpm.rings.ring import Monomial, Ring
from flintpm.rings.symbols import as_symbol
from flintpm.typing import ScalarLike, SymbolLike


@dataclass(frozen=True, init=False, repr=False, eq=False)
class AlgebraicNumber:
    """Root number `index` of an irreducible polynomial, which is stored monic as `minimal_polynomial`.

    The real roots come first, ascending, and then the others by real and imaginary part. A rational
    one prints as, and equals, that number. If the polynomial has parameters, the roots are formal:
    they have no order and no enclosure.

    :raises InputError: if the polynomial is reducible or has no such root.

    >>> root = pm.AlgebraicNumber("s^2 - 2", 1)
    >>> root
    AlgebraicNumber('s**2 - 2', 1)
    >>> print(root.enclosure(10).str(10, radius=False))
    1.414213562
    """

    minimal_polynomial: RationalFunction
    index: int
    var: str

    def __init__(self, polynomial: ScalarLike, index: int = 0, *, var: SymbolLike | None = None) -> None:
        value = as_scalar(polynomial)
        domain = Domain(var, as_matrix(value))
        p, index = domain.polynomial(value), integer(index, "the index")
        if not p or [m for _, m in domain.factors(p)] != [1]:
            raise InputError(f"{value} is not irreducible over the field of its coefficients")
        if not 0 <= index < p.degree():
            raise InputError(f"the index must be from 0 to {p.degree() - 1}")
        vars(self).update(minimal_polynomial=domain.scalar(monic(p)), index=index, var=domain.var)

    @property
    def degree(self) -> int:
        """The degree of the minimal polynomial."""
        return self.minimal_polynomial.degree(self.var)

    @property
    def rational(self) -> RationalFunction | None:
        """The value if it is rational in the polynomial's parameters and other coefficients, and otherwise
        None.
        """
        return -self.minimal_polynomial(0, var=self.var) if self.degree == 1 else None

    @property
    def is_real(self) -> bool:
        """Whether the root is real. This is proved, not read from an approximation."""
        return isolated(self).is_real if (value := self.rational) is None else not value.imag

    def enclosure(self, digits: int = 15) -> arb | acb:
        """A ball that holds the root, with `digits` correct digits: an `arb` if real, else an `acb`."""
        root, wanted = isolated(self), bits_for(digits)
        ball = certain(root.ball, lambda z: z.rel_accuracy_bits() >= wanted, wanted + 10)
        return ball.real if root.is_real else ball

    def __complex__(self) -> complex:
        return complex(isolated(self))

    def __float__(self) -> float:
        if not self.is_real:
            raise InputError(f"{self} is not real")
        return complex(self).real

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AlgebraicNumber):
            if self.degree == 1:
                return self.rational == other
            if not (isinstance(other, RationalFunction | complex) and not as_scalar(other).symbols):
                return False
            other = AlgebraicNumber(symbol("s") - scalar(read_scalars([other], floats="binary")[0]))
        has_atoms = any(x.minimal_polynomial._value.ring.is_extended for x in (self, other))
        if has_atoms and not (depends_on_parameters(self) or depends_on_parameters(other)):
            return are_one_root(isolated(self), isolated(other))
        return bool(self._key() == other._key())

    def _key(self) -> Hashable:
        return (
            self.rational
            if self.degree == 1
            else (*self.minimal_polynomial.coefficients(self.var), self.index)
        )

    def __hash__(self) -> int:
        return hash(self._key() if self.degree == 1 or depends_on_parameters(self) else complex(self))

    def __str__(self) -> str:
        if self.degree == 1:
            return str(self.rational)
        if depends_on_parameters(self):
            return f"root {self.index} of {self.minimal_polynomial}"
        real, imaginary = (_six_digits(isolated(self).part(k, 40)) for k in (False, True))
        near = real if self.is_real else f"{real} + {imaginary}i".replace("+ -", "- ")
        return f"root of {self.minimal_polynomial} near {near}"

    def __repr__(self) -> str:
        var = f", var={str(self.var)!r}" if depends_on_parameters(self) else ""
        return f"AlgebraicNumber({str(self.minimal_polynomial)!r}, {self.index}{var})"

    def _as_scalar_(self) -> RationalFunction:
        if (value := self.rational) is not None:
            return value
        if self.degree > 2 or depends_on_parameters(self):
            raise InputTypeError(
                f"the {self} is neither rational nor a square root, so it cannot be an entry or a point"
            )
        constant, linear, _ = self.minimal_polynomial.coefficients(self.var)
        offset = sqrt(linear**2 / 4 - constant)
        return next(x for x in (offset - linear / 2, -offset - linear / 2) if self == x)

    def _sympy_(self) -> Any:
        sympy = import_extra("sympy", "sympy")
        if (value := self.rational) is not None:
            return value._sympy_()
        coefficients = self.minimal_polynomial.coefficients(self.var)
        if (
            self.degree == 2
            and self.minimal_polynomial._value.ring.is_extended
            and not depends_on_parameters(self)
        ):
            return self._as_scalar_()._sympy_()
        if depends_on_parameters(self) or self.minimal_polynomial._value.ring.is_extended:
            if self.degree > 2:
                raise InputError(f"SymPy has no form for one root of {self.minimal_polynomial}")
            centre = -coefficients[1] / 2
            offset = sympy.sqrt((centre**2 - coefficients[0])._sympy_())
            return centre._sympy_() + (offset if self.index else -offset)
        # The variable's assumptions are not the root's. SymPy orders complex roots differently.
        polynomial = sympy.Poly([c._sympy_() for c in reversed(coefficients)], sympy.Symbol(str(self.var)))
        roots, digits = polynomial.all_roots(), 15
        while not self.is_real:
            near = [root for root in roots if self._may_be(sympy.N(root, digits + 5), digits)]
            if len(near) == 1:
                return near[0]
            digits *= 2
        return roots[self.index]

    def _may_be(self, approximation: Any, digits: int) -> bool:
        ball = acb(self.enclosure(digits))
        with precision(bits_for(digits + 10)):
            other = acb(*map(str, approximation.as_real_imag()))
            return not abs(other - ball) > abs(ball) * arb(10) ** (1 - digits)


def depends_on_parameters(root: AlgebraicNumber) -> bool:
    return len(root.minimal_polynomial.symbols) > 1


def isolated(root: AlgebraicNumber) -> IsolatedRoot:
    if depends_on_parameters(root):
        raise InputError(f"the roots of {root.minimal_polynomial} depend on parameters: substitute values")
    return root_set(root.minimal_polynomial, root.var).ordered[root.index]


def _six_digits(part: arb) -> str:
    return "0" if part.is_zero() else part.str(6, radius=False)


@lru_cache(maxsize=256)
def _root_set(ring: Ring, *terms: tuple[tuple[Monomial, fmpz], ...]) -> RootSet:
    """Cached by the terms as they are written, since comparing values could be undecided."""
    return RootSet(Quotient(ring, *(ring.from_terms(dict(p)) for p in terms)))


def root_set(polynomial: RationalFunction, var: str) -> RootSet:
    """For a monic, irreducible polynomial without parameters."""
    is_in_s = polynomial._value.ring.symbols == (as_symbol("s"),)
    ring, *both = (polynomial if is_in_s else polynomial(symbol("s"), var=var))._value
    return _root_set(ring, *(tuple(ring.terms(p)) for p in both))


def roots_of(domain: Domain, irreducible: Polynomial) -> list[AlgebraicNumber]:
    polynomial, roots = domain.scalar(irreducible), []
    for index in range(irreducible.degree()):
        roots.append(object.__new__(AlgebraicNumber))
        vars(roots[-1]).update(minimal_polynomial=polynomial, index=index, var=domain.var)
    return roots


def root_order(root: AlgebraicNumber) -> tuple[Operand, ...]:
    """A sort key for different roots: numbers in their own order, then those that depend on parameters."""
    return (
        (1, root.degree, str(root))
        if depends_on_parameters(root)
        else (0, cmp_to_key(compare_roots)(isolated(root)))
    )
