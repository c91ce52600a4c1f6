"""Expressions as trees: what is written out, as text or for SymPy, in the form that a person would choose."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq, fmpz


@dataclass(frozen=True, slots=True)
class Call:
    """A function by its name in SymPy, or a constant: ``I``, ``pi`` or a positive decimal.

    `orders` marks an unknown function.
    """

    name: str
    arguments: tuple["Sum", ...] = ()
    orders: tuple[int, ...] | None = None

    @property
    def is_decimal(self) -> bool:
        return self.name[0].isdigit()


class Power(NamedTuple):
    """A string is the name of a symbol."""

    base: "str | Call | Sum"
    exponent: int | fmpq = 1


class Term(NamedTuple):
    coefficient: fmpq
    factors: tuple[Power, ...] = ()
    divisors: tuple[Power, ...] = ()


Sum: TypeAlias = list[Term]
UNIT = Call("I")
# Their arguments are a polynomial, its variable, the root's number, and a decimal value if it is a constant.
ROOT_FUNCTIONS = ("root_of", "conjugate_root_of")


def single(base: str | Call | Sum, exponent: int | fmpq = 1) -> Sum:
    return [Term(fmpq(1), (Power(base, exponent),))]


def constant(number: int | fmpz | fmpq) -> Sum:
    return [Term(fmpq(number))] if number else []


def decimal(x: arb, digits: int) -> Sum:
    """Of a ball that is narrow enough for so many digits, or exactly zero."""
    if x.is_exact() and (whole := x.unique_fmpz()) is not None and abs(whole) < 10**digits:
        return constant(whole)
    mantissa, mark, exponent = x.str(digits, radius=False).lstrip("-").partition("e")
    before, _, after = mantissa.partition(".")
    text = single(Call(f"{before}.{after.rstrip('0') or '0'}{mark}{exponent}"))
    return negated(text) if x < 0 else text


def negated(terms: Sum) -> Sum:
    return [term._replace(coefficient=-term.coefficient) for term in terms]


def as_term(terms: Sum) -> Term:
    """A nonzero sum as one product, with the sign of its first term outside."""
    if len(terms) == 1:
        return terms[0]
    is_negative = terms[0].coefficient < 0
    return Term(fmpq(-1 if is_negative else 1), (Power(negated(terms) if is_negative else terms),))


def multiplied(*factors: Sum) -> Sum:
    if not all(factors):
        return []
    terms = list(map(as_term, factors))
    return [
        Term(
            math.prod((term.coefficient for term in terms), start=fmpq(1)),
            tuple(power for term in terms for power in term.factors),
            tuple(power for term in terms for power in term.divisors),
        )
    ]


def divided(top: Sum, bottom: Sum) -> Sum:
    coefficient, factors, divisors = as_term(bottom)
    return multiplied(top, [Term(1 / coefficient, divisors, factors)])


def walk(terms: Sum) -> Iterator[str | Call]:
    """Every symbol and call."""
    for term in terms:
        for base, _ in term.factors + term.divisors:
            if isinstance(base, list):
                yield from walk(base)
            else:
                yield base
                for argument in base.arguments if isinstance(base, Call) else ():
                    yield from walk(argument)


def has_root(terms: Sum) -> bool:
    return any(
        fmpq(exponent).q > 1
        or (
            not isinstance(base, str)
            and any(map(has_root, base.arguments if isinstance(base, Call) else [base]))
        )
        for term in terms
        for base, exponent in term.factors + term.divisors
    )


def replaced(terms: Sum, names: Sequence[tuple[Sum, str]]) -> Sum:
    """With a name in place of each of these sums."""
    if (name := next((name for known, name in names if known == terms), None)) is not None:
        return single(name)

    def renamed(power: Power) -> Power:
        base, exponent = power
        if isinstance(base, Call):
            return Power(
                Call(base.name, tuple(replaced(x, names) for x in base.arguments), base.orders), exponent
            )
        if isinstance(base, list):
            return Power(
                next((name for known, name in names if known == base), None) or replaced(base, names),
                exponent,
            )
        return power

    return [Term(c, tuple(map(renamed, top)), tuple(map(renamed, bottom))) for c, top, bottom in terms]
