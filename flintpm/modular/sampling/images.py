"""The outputs of a black box as rational functions modulo one prime.

On a random line they are fractions in one variable, which gives their degrees and shows which denominators
share factors. Further lines through the same origin give the values of each new factor, scaled to be 1 there
(Kaltofen and Trager, 1990). Once the denominators are known, each numerator is a sparse polynomial, of which
every point gives a value.
"""

import random
from collections.abc import Iterable
from itertools import takewhile
from typing import TypeAlias, cast

import numpy as np
from flint import nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from flintpm.modular.sampling.fitting import Monomials, Nodes, Ratio
from flintpm.modular.sampling.system import System
from flintpm.modular.sampling.vectors import LANES, Polynomials, Unlucky, Vectors, times
from flintpm.rings.ring import Monomial
from flintpm.settings import require_memory

Terms: TypeAlias = dict[Monomial, int]
# Monic denominators, each with the numerators of its outputs, by their numbers.
Image: TypeAlias = list[tuple[Terms, dict[int, Terms]]]


def _more(count: int) -> int:
    return count + LANES * (count // (4 * LANES) + 1)


def _key(p: nmod_poly) -> tuple[int, ...]:
    return tuple(map(int, p.coeffs()))


class Reconstruction:
    """`degree` is the number of points on a line so far. It ends just above the degrees of a numerator and
    its denominator together, and the next prime starts from there.
    """

    def __init__(self, system: System, variables: int) -> None:
        self._system, self._variables = system, variables
        self.degree, self.is_degree_known = LANES, not variables
        self._prime, self._random = 0, random.Random()

    def image(self, prime: int) -> Image:
        self._prime, self._random = prime, random.Random(prime)
        if not self._variables:
            values = self._system.values(np.zeros((0, 1), np.int64), prime)[:, 0].tolist()
            return [({(): 1}, {k: {(): c} for k, c in enumerate(values) if c})]
        return self._in_one_variable() if self._variables == 1 else self._in_several()

    def _draw(self, count: int) -> list[int]:
        return [self._random.randrange(1, self._prime) for _ in range(count)]

    def _on_line(self, origin: Vectors, direction: Vectors, nodes: list[int]) -> Vectors:
        return (origin[:, None] + times(direction[:, None], np.array(nodes), self._prime)) % self._prime

    def _ratios(self, origin: Vectors, direction: Vectors, *, shared: bool = False) -> list[Ratio]:
        """Of all outputs on a line. The one that failed last is tried first, since it usually fails again."""
        nodes, values, hardest = list[int](), np.zeros((len(self._system.outputs), 0), np.int64), 0
        while True:
            nodes += (fresh := self._draw(self.degree - len(nodes)))
            values = np.hstack(
                [values, self._system.values(self._on_line(origin, direction, fresh), self._prime)]
            )
            fit = Nodes(nodes, self._prime)
            if all(fit.ratios(values[hardest : hardest + 1])):
                found = cast(list[Ratio], list(takewhile(bool, fit.ratios(values, shared=shared))))
                if (hardest := len(found)) == len(values):
                    return found
            self.degree = _more(self.degree)

    def _set_degree(self, ratios: list[Ratio]) -> None:
        self.degree = max((num.degree() + den.degree() for num, den in ratios if num), default=0) + 2
        self.is_degree_known = True

    def _in_one_variable(self) -> Image:
        ratios, image = self._ratios(np.array([0]), np.array([1]), shared=True), Image()
        self._set_degree(ratios)
        groups: dict[tuple[int, ...], dict[int, Terms]] = {}
        for k, (num, den) in enumerate(ratios):
            if num:
                scale = 1 / den[den.degree()]
                groups.setdefault(_key(den * scale), {})[k] = {
                    (e,): c for e, c in enumerate(_key(num * scale))
                }
        image += [({(e,): c for e, c in enumerate(den)}, own) for den, own in groups.items()]
        return image

    def _sides(self, origin: Vectors, ratios: list[Ratio]) -> list[int]:
        """Strict bounds on the degree in each variable. The total degree serves where its box is small."""

        def side(found: list[Ratio]) -> int:
            return max(p.degree() for ratio in found for p in ratio) + 1

        if (self._prime - 1) % 2 ** (side(ratios) ** self._variables).bit_length() == 0:
            return [side(ratios)] * self._variables
        return [side(self._ratios(origin, axis)) for axis in np.eye(self._variables, dtype=np.int64)]

    def _in_several(self) -> Image:
        origin, direction = np.array(self._draw(self._variables)), np.array(self._draw(self._variables))
        self._set_degree(ratios := self._ratios(origin, direction))
        monomials = Monomials(self._sides(origin, ratios), self._draw(self._variables), self._prime)
        groups: dict[tuple[int, ...], list[int]] = {}
        for k, (num, den) in sorted(enumerate(ratios), key=lambda x: (x[1][1].degree(), x[1][0].degree())):
            if not den[0]:
                raise Unlucky
            if num:
                groups.setdefault(_key(den * (1 / den[0])), []).append(k)
        leaders = {own[0]: ratios[own[0]] for own in groups.values()}
        dens = self._denominators(origin, direction, leaders, monomials)
        numerators = self._numerators(list(groups.values()), dens, monomials)
        return [(den, {k: numerators[k] for k in own}) for den, own in zip(dens, groups.values())]

    def _evaluated(self, polynomials: Iterable[Terms], points: Vectors) -> Vectors:
        return Polynomials([list(p.items()) for p in polynomials], self._variables).values(
            points, self._prime
        )

    def _denominators(
        self, origin: Vectors, direction: Vectors, ratios: dict[int, Ratio], monomials: Monomials
    ) -> list[Terms]:
        """Of these outputs, which come by rising degree. Only factors that are new are interpolated."""
        prime, context = self._prime, nmod_mpoly_ctx.get(("x", self._variables), modulus=self._prime)
        nodes = self._draw(max((num.degree() + den.degree() for num, den in ratios.values()), default=0) + 2)
        fit, along = Nodes(nodes, prime), self._on_line(origin, direction, nodes)
        factors, lines, found = list[tuple[nmod_mpoly, nmod_poly]](), list[Vectors](), list[Terms]()

        def terms(p: nmod_mpoly) -> Terms:
            return {tuple(map(int, monomial)): int(c) for monomial, c in p.to_dict().items()}

        def new_part(row: int, known: nmod_mpoly) -> nmod_mpoly:
            """Its value at each point of `monomials` comes from the line that gets there at t = 1."""
            values: list[int] = []
            while True:
                which = range(len(values), _more(len(values)) | 1)
                if (
                    ends := list(monomials.points(range(len(lines), which.stop)).T)
                    if which.stop > len(lines)
                    else []
                ):
                    points = np.hstack([self._on_line(origin, (end - origin) % prime, nodes) for end in ends])
                    lines.extend(np.hsplit(self._system.values(points, prime)[list(ratios)], len(ends)))
                divisors = self._evaluated([terms(known)], monomials.points(which))[0].tolist()
                for ratio, divisor in zip(fit.ratios(np.array([lines[j][row] for j in which])), divisors):
                    if ratio is None or not ratio[1][0] * divisor:
                        raise Unlucky
                    values.append(int(ratio[1](1) / (ratio[1][0] * divisor)))
                if (part := monomials.polynomial(values)) is not None:
                    return context.from_dict(part)

        for row, (_, rest) in enumerate(ratios.values()):
            den = context.constant(1)
            for factor, restricted in factors:
                while not rest % restricted:
                    den, rest = den * factor, rest // restricted
            # python-flint 0.9 overflows when it sorts irreducible factors, so gcds do the splitting.
            for part, power in new_part(row, den).factor_squarefree()[1] if rest.degree() else ():
                den, pieces = den * part**power, list[nmod_mpoly]()
                for known, _ in factors:
                    if not (common := known.gcd(part)).is_constant():
                        pieces, part = [*pieces, common, known / common], part / common
                for factor in (f for f in (*pieces, part) if not f.is_constant()):
                    (restricted,) = fit.polynomials(self._evaluated([terms(factor)], along))
                    if restricted.degree() < 1:
                        raise Unlucky
                    factors.append((factor, restricted))
            found.append(terms(den))
        return found

    def _numerators(
        self, groups: list[list[int]], dens: list[Terms], monomials: Monomials
    ) -> dict[int, Terms]:
        waiting = [(k, place) for place, own in enumerate(groups) for k in own]
        values, found = np.zeros((len(waiting), 0), np.int64), dict[int, Terms]()
        while waiting:
            points = monomials.points(range(values.shape[1], _more(max(values.shape[1], LANES))))
            outputs, places = map(list, zip(*waiting))
            fresh = self._system.values(points, self._prime)[outputs]
            values = np.hstack([values, times(fresh, self._evaluated(dens, points)[places], self._prime)])
            require_memory(64 * values.size, "the samples of this solution")
            for k, row in zip(outputs, values):
                if (numerator := monomials.polynomial(row.tolist())) is not None:
                    found[k] = numerator
                self._system.pause()
            kept = [i for i, k in enumerate(outputs) if k not in found]
            waiting, values = [waiting[i] for i in kept], values[kept]
        return found
