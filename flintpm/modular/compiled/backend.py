"""The engine's steps, as calls into the C kernel."""

import math
from array import array
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, nullcontext
from functools import lru_cache, partial
from itertools import compress, count, islice, takewhile
from typing import NamedTuple

import gmpy2
import numpy as np

from flintpm.modular import tasks
from flintpm.modular.compiled import loading, polynomials
from flintpm.modular.compiled.loading import extension
from flintpm.modular.compiled.polynomials import packed
from flintpm.modular.compiled.program import Program, record
from flintpm.modular.points import Kernel
from flintpm.modular.problem import Box, Declined, Outcome, Problem, Residues, coset_shift
from flintpm.quotients.grids import entries
from flintpm.relations.number_fields import Roots, embeddings, splits
from flintpm.relations.residues import root_of_unity
from flintpm.rings.elements import Element
from flintpm.settings import Progress, current

LANES = 8
# c/fused.h needs primes above nine tenths of this.
PRIME_CEILING = 2**49
MAX_POINTS = 2**23
# Remaindering is quadratic in the number of primes, and so is its table.
MAX_PRIMES = 6000
# Work is counted in products of residues. This much is worth a second thread, and this much makes one task.
THREADED_WORK = 2**21
TASK_WORK = 2**26
# Outputs are built so many bytes at a time. Past the second size, residues are freed as they are used.
CHUNK_BYTES = 2**18
FREEING_BYTES = 2**26

measure = polynomials.measure
prepared = nullcontext


@lru_cache(maxsize=1024)
def transform_length(points: int) -> int:
    """The least number of whole vectors, with no prime factor above 5, that holds the points."""
    odd_parts = (threes * fives for threes in (1, 3, 9, 27) for fives in (1, 5, 25))
    return min(LANES * odd << (-(-points // (LANES * odd)) - 1).bit_length() for odd in odd_parts)


def _length(box: Box) -> int:
    return 1 if box.points * box.dimension == 1 else transform_length(box.points)


@lru_cache(maxsize=1024)
def _primes(length: int, roots: Roots, page: int) -> list[int]:
    step, size = math.lcm(length, 2, *(root.turn for root in roots)), 256
    top = (PRIME_CEILING - 2) // step - size * page
    # GMP's test has no false positives below 2⁶⁴.
    return [
        p
        for p in range(top * step + 1, (top - size) * step + 1, -step)
        if gmpy2.is_prime(p) and splits(roots, p)
    ]


def primes_for(box: Box, size: int) -> Iterator[int]:
    """Descending. Even with the most points and embeddings, enough of them lie above the floor."""
    length = _length(box)
    supply = (p for page in count() for p in _primes(length, box.roots, page))
    return takewhile((PRIME_CEILING * 9 // 10).__lt__, supply)


@lru_cache(maxsize=8192)
def _prime_record(prime: int, length: int, roots: Roots) -> bytes:
    """The record `Prime` of c/kernel.h. For a constant matrix it is the prime alone."""
    if length == 1:
        return packed([prime])
    tables = (x for table in embeddings(roots, prime) for row in table for x in row)
    return packed([prime, root_of_unity(prime, length), coset_shift(prime), *tables])


def prime_count(bits: int) -> int:
    return (bits + 2) // 49 + 1


def is_within_reach(box: Box, bits: int) -> bool:
    return box.points <= MAX_POINTS and prime_count(bits) <= MAX_PRIMES


def _blocks(outputs: int) -> int:
    return -(-outputs // LANES)


def working_bytes(problem: Problem) -> float:
    """The residues, which make way for a large result, each thread's buffers, and Garner's table."""
    box, primes, inputs = problem.box, prime_count(problem.bits), len(problem.grid) * len(problem.grid[0])
    residues = 8 * LANES * _blocks(problem.outputs) * _length(box) * box.dimension * primes
    long_entries = sum(len(p) > 24 for p in entries(problem.grid)) if inputs * box.points > 2**20 else 0
    buffers = 8 * (LANES * (3 * inputs + (box.dimension + 4) * _length(box)) + long_entries * _length(box))
    return (residues if residues < FREEING_BYTES else residues / 2) + 2 * buffers + 4 * primes**2


class _Job(NamedTuple):
    program: Program
    entries: bytes
    box: Box

    def __call__(self, primes: list[int]) -> Outcome:
        if (path := loading.vector_path()) is None:
            raise Declined
        box, length, lucky = self.box, _length(self.box), bytearray(len(primes))
        records = b"".join([_prime_record(p, length, box.roots) for p in primes])
        residues = np.empty(
            (len(primes), _blocks(len(self.program.outputs) // 8), length * box.dimension * LANES)
        )
        arguments = (
            self.program[:4],
            self.entries,
            length,
            box.points,
            box.dimension,
            records,
            residues,
            lucky,
        )
        if not extension.run(path, *arguments, tasks.check_abandoned):
            return None
        if 0 in lucky:
            return list(compress(primes, lucky)), [residues[np.frombuffer(lucky, bool)]] * any(lucky)
        return primes, [residues]


def job_for(problem: Problem) -> _Job:
    ring, A, kernel, box, *_ = problem
    return _Job(record(kernel, len(A), len(A[0])), polynomials.encode(ring, A, box), box)


def share(problem: Problem, primes: int) -> tuple[int, int]:
    """How many tasks and threads to spread so many primes over."""
    box, (height, width) = problem.box, (len(problem.grid), len(problem.grid[0]))
    length = _length(box)
    work = (
        primes * length * box.dimension * (record(problem.kernel, height, width).work + 16 * problem.outputs)
    )
    if work < THREADED_WORK and current().executor is None:
        return 1, 1
    threads, most = tasks.default_threads(), primes if length > 1 else _blocks(primes)
    # One prime to a task lets its residues shrink in place.
    is_large = 8 * problem.outputs * length * box.dimension * primes >= FREEING_BYTES
    return most if is_large else min(threads * math.ceil(work / TASK_WORK / threads), most), threads


@lru_cache(maxsize=16)
def _garner_table(primes: bytes) -> bytes:
    return extension.garner_table(primes)


def _limbs(reconstruct: Callable[[int, int, Callable[[], None]], bytes], blocks: range) -> bytes:
    return reconstruct(blocks.start, len(blocks), tasks.check_abandoned)


def _is_negative(limbs: bytes, count: int, coefficients: int, size: int) -> bool:
    """Whether the last of so many polynomials has a negative leading coefficient, which ends in a set bit."""
    own = limbs[8 * size * coefficients * (count - 1) : 8 * size * coefficients * count].rstrip(b"\0")
    return len(own) % (8 * size) == 0 and own[-1:] >= b"\x80"


def decode(
    problem: Problem, primes: list[int], residues: list[Residues], progress: Progress
) -> list[Element]:
    """From the last output back, so that the denominator's sign comes first and residues can be freed."""
    ring, box, size, outputs = problem.ring, problem.box, problem.bits // 64 + 1, problem.outputs
    coefficients, moduli = box.points * box.dimension, packed(primes)
    step, stop = max(CHUNK_BYTES // (8 * LANES * coefficients * size), 1), _blocks(outputs)
    is_freeing = len(residues) == len(primes) and residues[0].nbytes * len(primes) >= FREEING_BYTES
    threads = (
        tasks.default_threads()
        if outputs * coefficients * len(primes) * (8 + len(primes)) >= THREADED_WORK
        else 1
    )
    span, results, negate = max(stop // 8, step) if is_freeing else stop, deque[Element](), None
    table = (_garner_table if len(primes) < 200 else extension.garner_table)(moduli)
    while stop:
        reconstruct = partial(
            extension.remainders,
            loading.vector_path() or "",
            tuple([row.data for part in residues for row in part]),
            moduli,
            table,
            _length(box) * box.dimension,
            coefficients,
            size,
        )
        start = max(stop - span, 0)
        chunks = [range(max(end - step, start), end) for end in range(stop, start, -step)]
        with closing(tasks.run_all(partial(_limbs, reconstruct), chunks, threads)) as done:
            for chunk, limbs in zip(chunks, done):
                count = min(len(chunk) * LANES, outputs - chunk.start * LANES)
                if negate is None:
                    negate = problem.quotient and _is_negative(limbs, count, coefficients, size)
                results.extendleft(
                    reversed(polynomials.polynomials_from(ring, box, limbs, size, range(count), negate))
                )
                progress.advance(count)
        stop = start
        # Every task has ended, and with this go the last views of the residues.
        del reconstruct, done
        for part in residues if is_freeing else ():
            if part.flags.owndata:
                part.resize((1, stop, part.shape[2]), refcheck=False)
    return list(results)


class _BriefPlan(NamedTuple):
    """What a brief problem needs beside its entries."""

    program: tuple[bytes, bytes, int, int]
    records: bytes
    moduli: bytes
    table: bytes
    length: int
    words: int


@lru_cache(maxsize=256)
def _brief_plan(kernel: Kernel, shape: tuple[int, int], box: Box, bits: int) -> _BriefPlan | None:
    program, length, count = record(kernel, *shape), _length(box), prime_count(bits)
    outputs = len(program.outputs) // 8
    if count * length * box.dimension * (program.work + (16 + count) * outputs) >= THREADED_WORK // 2:
        return None
    primes = list(islice(primes_for(box, 0), count))
    if math.prod(primes).bit_length() <= bits + 2:
        return None
    records, moduli = b"".join(_prime_record(p, length, box.roots) for p in primes), packed(primes)
    words = _blocks(outputs) * length * box.dimension * LANES
    return _BriefPlan(program[:4], records, moduli, extension.garner_table(moduli), length, words)


def at_once(problem: Problem) -> list[Element] | None:
    """A brief problem in one task, since dealing out tasks would take longer than the work.

    None if it is not brief, or if anything unusual happens, such as an unlucky prime.
    """
    ring, A, kernel, box, bits, outputs, quotient = problem
    if len(A) > 32 or not outputs or (plan := _brief_plan(kernel, (len(A), len(A[0])), box, bits)) is None:
        return None
    program, records, moduli, table, length, words = plan
    path, count, size = loading.vector_path() or "", len(moduli) // 8, bits // 64 + 1
    residues, lucky, encoded = (
        array("d", bytes(8 * words * count)),
        bytearray(count),
        polynomials.encode(ring, A, box),
    )
    check, view = tasks.check_abandoned, memoryview(residues)
    if (
        not extension.run(
            path, program, encoded, length, box.points, box.dimension, records, residues, lucky, check
        )
        or 0 in lucky
    ):
        return None
    by_prime, stride = tuple([view[k * words :] for k in range(count)]), length * box.dimension
    limbs = extension.remainders(
        path, by_prime, moduli, table, stride, box.points * box.dimension, size, 0, _blocks(outputs), check
    )
    negate = quotient and _is_negative(limbs, outputs, box.points * box.dimension, size)
    return polynomials.polynomials_from(ring, box, limbs, size, range(outputs), negate)
