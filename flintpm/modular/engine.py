"""From a grid of integer polynomials, through a kernel at many points and primes, to exact outputs.

If the outputs' degrees and coefficients are within the `Bounds`, then their values at more points
than the degree, modulo primes whose product exceeds four times the coefficient bound, determine them.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing
from typing import Protocol

from flintpm.modular import tasks
from flintpm.modular.arrays import backend as arrays
from flintpm.modular.compiled import backend as compiled
from flintpm.modular.compiled import loading
from flintpm.modular.points import Kernel
from flintpm.modular.problem import (
    Bounds,
    Box,
    Declined,
    Lines,
    Outcome,
    OutOfPrimes,
    Problem,
    Refuted,
    Residues,
    Stalled,
)
from flintpm.quotients.grids import Grid, reduced
from flintpm.relations.extension import ExtendedRing
from flintpm.relations.number_fields import coefficient_excess, is_number_field
from flintpm.rings.elements import Element
from flintpm.rings.ring import Ring
from flintpm.rings.sizes import coefficient_bytes
from flintpm.settings import Progress, current, fits_in_memory, require_memory

# Setting up a run takes as long as so many products, and NumPy takes so many times longer for everything.
START_WORK = 400_000
ARRAY_SLOWDOWN = 6
# So many products take NumPy a few tenths of a second.
NOTICEABLE_WORK = 2 * 10**7
# Kronecker's substitution can make a pivot vanish at every point, and then no prime is lucky.
MOST_UNLUCKY_IN_A_ROW = 40


class Backend(Protocol):
    """The seam. A job is plain data, and calling it with some primes is one task, here or on a worker."""

    MAX_POINTS: int

    def measure(self, ring: Ring, A: Grid, width: int, /) -> Lines: ...
    def at_once(self, problem: Problem, /) -> list[Element] | None: ...
    def prepared(self) -> AbstractContextManager[None]: ...
    def prime_count(self, bits: int, /) -> int: ...
    def is_within_reach(self, box: Box, bits: int, /) -> bool: ...
    def working_bytes(self, problem: Problem, /) -> float: ...
    def primes_for(self, box: Box, size: int, /) -> Iterator[int]: ...
    def job_for(self, problem: Problem, /) -> Callable[[list[int]], Outcome]: ...
    def share(self, problem: Problem, primes: int, /) -> tuple[int, int]: ...
    def decode(
        self, problem: Problem, primes: list[int], residues: list[Residues], progress: Progress, /
    ) -> list[Element]: ...


def backend() -> Backend:
    return compiled if loading.vector_path() else arrays


def is_compiled() -> bool:
    return loading.vector_path() is not None


def can_represent(ring: Ring) -> bool:
    return not isinstance(ring, ExtendedRing) or (ring.is_independent and is_number_field(ring))


def work(ring: Ring, bounds: Bounds, products: float, outputs: int) -> float:
    """The time of a run with so many products at a point, counted in the compiled back end's products.

    It is infinite if the run is out of reach, or would not fit in memory.
    """
    if not (can_represent(ring) and backend().is_within_reach(box := Box.of(ring, bounds), bounds.bits)):
        return math.inf
    primes = compiled.prime_count(bounds.bits)
    residues = box.points * box.dimension * primes
    if not fits_in_memory(residues * (16 * outputs + 64)):
        return math.inf
    each = products + (outputs + 8) * (60 + 2 * primes)
    return (START_WORK + residues * each) * (1 if is_compiled() else ARRAY_SLOWDOWN)


def at_once(
    ring: Ring, A: Grid, kernel: Kernel, bounds: Bounds, outputs: int, quotient: bool
) -> list[Element] | None:
    """`run` in one symbol, if that is brief and every prime is lucky. Otherwise None."""
    if any(current()) or not is_compiled() or (points := bounds.degrees[0] + 1) > compiled.MAX_POINTS:
        return None
    return compiled.at_once(
        Problem(ring, A, kernel, Box((points,), (), points, 1), bounds.bits, outputs, quotient)
    )


def run(
    ring: Ring,
    A: Grid,
    kernel: Kernel,
    bounds: Bounds,
    outputs: int,
    *,
    quotient: bool = False,
    hopeful: bool = False,
) -> list[Element]:
    """The kernel's outputs, in the ring. The degree bounds must cover A itself too.

    If the order of the pivots is just `hopeful`, a round without one lucky prime raises `Stalled`.
    """
    box = Box.of(ring, bounds)
    problem = Problem(
        ring, reduced(ring, A), kernel, box, bounds.bits + coefficient_excess(box.roots), outputs, quotient
    )
    try:
        return _run(backend(), problem, hopeful)
    except Declined:
        return _run(arrays, problem, hopeful)


def _run(steps: Backend, problem: Problem, hopeful: bool) -> list[Element]:
    box, bits = problem.box, problem.bits
    if not (can_represent(problem.ring) and steps.is_within_reach(box, bits)):
        raise OutOfPrimes(box.points > steps.MAX_POINTS and can_represent(problem.ring))
    if not any(current()) and (found := steps.at_once(problem)) is not None:
        return found
    result_bytes = (
        box.points * box.dimension * problem.outputs * (coefficient_bytes(bits) + 8 * (len(box.sides) > 1))
    )
    require_memory(result_bytes + steps.working_bytes(problem), "this computation")
    if (
        steps is arrays
        and box.points * box.dimension * bits / 49 * (len(problem.grid) * len(problem.grid[0])) ** 1.5
        > NOTICEABLE_WORK
    ):
        loading.warn_if_missing()
    with steps.prepared():
        with Progress("primes", steps.prime_count(bits)) as progress:
            primes, residues = _gather(steps, problem, hopeful, progress)
        with Progress("entries", problem.outputs) as progress:
            return steps.decode(problem, primes, residues, progress) if problem.outputs else []


def _gather(
    steps: Backend, problem: Problem, hopeful: bool, progress: Progress
) -> tuple[list[int], list[Residues]]:
    """Residues modulo enough lucky primes. An unlucky one is replaced by the next in line."""
    supply, job = (
        steps.primes_for(problem.box, max(len(problem.grid), len(problem.grid[0]))),
        steps.job_for(problem),
    )
    used: list[int] = []
    residues, modulus, unlucky = [], 1, 0
    while modulus.bit_length() <= problem.bits + 2:
        wanted, hoped = [], modulus
        while hoped.bit_length() <= problem.bits + 2:
            wanted.append(next(supply, 0))
            if not wanted[-1]:
                raise OutOfPrimes
            hoped *= wanted[-1]
        count, threads = steps.share(problem, len(wanted))
        shares = [wanted[len(wanted) * k // count : len(wanted) * (k + 1) // count] for k in range(count)]
        with closing(tasks.run_all(job, shares, threads, current().executor)) as results:
            for share, result in zip(shares, results):
                if result is None:
                    raise Refuted
                if hopeful and not (used or result[0]):
                    raise Stalled
                if (unlucky := 0 if result[0] else unlucky + len(share)) >= MOST_UNLUCKY_IN_A_ROW:
                    raise OutOfPrimes
                used += result[0]
                residues += result[1]
                modulus *= math.prod(result[0])
                progress.advance(len(result[0]))
    return used, residues
