"""The engine's steps on NumPy arrays."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from operator import mul
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from flintpm.modular import tasks, words
from flintpm.modular.arrays import fourier
from flintpm.modular.arrays.array_points import ArrayPoints
from flintpm.modular.arrays.field import Array, Fields, fourier_primes, prime_ceiling
from flintpm.modular.arrays.machine import tuned
from flintpm.modular.arrays.remainders import MAX_PRIMES, Reconstruction, reduce_limbs, to_limbs
from flintpm.modular.points import Kernel
from flintpm.modular.problem import Box, Outcome, Problem, Residues, measure_exactly
from flintpm.quotients.grids import entries
from flintpm.relations.number_fields import embeddings, splits
from flintpm.rings.elements import Element
from flintpm.rings.ring import DenseRing, Ring
from flintpm.settings import Progress, memory_cap

MAX_POINTS = 2**18
# Array sizes, in elements: for one task, and for one step of the reconstruction.
TASK_SIZE = 2**20
RECONSTRUCTION_SIZE = 2**17
THREADED_SIZE = 2**20
# The address space that BLAS maps on first use. It ends the process if it cannot.
BLAS_BYTES = 2**25

measure = measure_exactly
prepared = tuned


@dataclass(frozen=True)
class _Job:
    """All that a worker needs, in plain arrays. Calling it with some primes is one task."""

    kernel: Kernel
    shape: tuple[int, int]
    exponents: NDArray[np.int64]
    limbs: NDArray[Any]
    plan: tuple[int, ...]
    box: Box

    @tuned()
    def __call__(self, primes: list[int]) -> Outcome:
        """The lucky primes and the outputs' coefficients modulo each, or None for a refutation."""
        fields = Fields(primes)
        transform = fourier.Transform(fields, self.plan)
        points, dimension = self.box.points, self.box.dimension
        by_root = reduce_limbs(fields, self.limbs).reshape(len(primes), len(self.exponents), dimension, -1)
        coefficients = self._mixed(fields, 0, by_root).reshape(len(primes), len(self.exponents), -1)
        values = transform.evaluate(self.exponents, coefficients).reshape(len(primes), -1, *self.shape)
        pieces = np.array_split(values, min(max(values.size // TASK_SIZE, 1), transform.length), axis=1)
        outputs = [self._outputs(fields, piece) for piece in pieces]
        del values, pieces
        if (fields.refuting & ~fields.unlucky).any():
            return None
        result = outputs.pop() if len(outputs) == 1 else np.concatenate(outputs, axis=1)
        del outputs
        residues = np.empty((len(primes), result.shape[2], points * dimension), dtype=np.int32)
        step = max(TASK_SIZE // (len(primes) * transform.length), 1)
        for start in range(0, result.shape[2], step):
            block = result[:, :, start : start + step].reshape(len(primes), transform.length, dimension, -1)
            block = transform.interpolate(
                self._mixed(fields, 1, block).reshape(len(primes), transform.length, -1)
            )
            residues[:, start : start + step] = (
                block[:, :points].reshape(len(primes), points * dimension, -1).swapaxes(1, 2)
            )
        lucky = ~fields.unlucky
        return [p for p, keep in zip(primes, lucky) if keep], [residues if lucky.all() else residues[lucky]]

    def _mixed(self, fields: Fields, direction: int, values: Array) -> Array:
        """From the roots' monomials to their embeddings, or back, along the third axis."""
        if self.box.dimension == 1:
            return values
        tables = np.array([embeddings(self.box.roots, p)[direction] for p in fields.primes], dtype=np.float64)
        return fields.matmul(fields.reduce(tables)[:, None], values)

    def _outputs(self, fields: Fields, values: Array) -> Array:
        parts = [part.reshape(*values.shape[:2], -1) for part in self.kernel(ArrayPoints(fields), values)]
        return np.concatenate([np.empty((*values.shape[:2], 0)), *parts], axis=2)


def prime_count(bits: int) -> int:
    return bits // 23 + 1


def is_within_reach(box: Box, bits: int) -> bool:
    # About one in 17 of the candidates k·N + 1 is prime.
    return box.points <= MAX_POINTS and prime_count(bits) <= min(
        MAX_PRIMES, 2**24 // (12 * box.points * box.dimension)
    )


def working_bytes(problem: Problem) -> float:
    """The residues, the tasks' arrays and the remaindering table."""
    primes, box = prime_count(problem.bits), problem.box
    return (
        box.points
        * box.dimension
        * (4 * primes * problem.outputs + 32 * len(problem.grid) * len(problem.grid[0]))
        + 16 * primes**2
        + (BLAS_BYTES if memory_cap() else 0)
    )


def primes_for(box: Box, size: int) -> Iterator[int]:
    """In order, for a matrix whose larger dimension is `size`."""
    plan = fourier.radices(box.points)
    supply = fourier_primes(math.prod(plan), prime_ceiling(max(*plan, size, fourier.DIRECT_TERMS)))
    return islice((p for p in supply if splits(box.roots, p)), MAX_PRIMES)


def job_for(problem: Problem) -> _Job:
    """With the exponents that occur, and the limbs of their coefficient matrices."""
    ring, A, box = problem.ring, problem.grid, problem.box
    length = max(*map(len, entries(A)), 1)
    if isinstance(ring, DenseRing) and length <= 4 * fourier.DIRECT_TERMS:
        padded = (p.coeffs() + [fmpz()] * (length - len(p)) for p in entries(A))
        exponents, flat = list(range(length)), list(chain.from_iterable(zip(*padded)))
    else:
        strides, places = box.strides, range(box.dimension)
        terms = [{sum(map(mul, monomial, strides)): c for monomial, c in ring.terms(p)} for p in entries(A)]
        exponents = sorted({place // box.dimension for place in {0}.union(*terms)})
        flat = [
            entry.get(e * box.dimension + k, fmpz()) for e in exponents for k in places for entry in terms
        ]
    limbs = to_limbs(flat, max(map(ring.height_bits, entries(A))))
    return _Job(
        problem.kernel, (len(A), len(A[0])), np.array(exponents), limbs, fourier.radices(box.points), box
    )


def share(problem: Problem, primes: int) -> tuple[int, int]:
    """How many tasks and threads to spread so many primes over."""
    box = problem.box
    per_prime = box.points * box.dimension * len(problem.grid) * len(problem.grid[0])
    threads = tasks.default_threads() if per_prime * primes >= THREADED_SIZE else 1
    # The transform's table can be larger than the values of a small matrix.
    terms = (
        min(sum(map(len, entries(problem.grid))), fourier.DIRECT_TERMS) if per_prime < 64 * box.points else 0
    )
    size = primes * max(per_prime, max(fourier.radices(box.points)) ** 2, box.points * terms)
    return min(threads * math.ceil(size / TASK_SIZE / threads), primes), threads


def decode(
    problem: Problem, primes: list[int], residues: list[Residues], progress: Progress
) -> list[Element]:
    outputs, decoder, results = problem.outputs, _Decoder(problem.ring, problem.box, primes, residues), []
    sign = -1 if problem.quotient and decoder(outputs - 1, outputs)[0].leading_coefficient() < 0 else 1
    for start in range(0, outputs, decoder.step):
        results += decoder(start, start + decoder.step, sign)
        progress.advance(len(results) - start)
    return results


class _Decoder:
    """Builds any run of the outputs from their residues."""

    def __init__(self, ring: Ring, box: Box, primes: list[int], residues: list[Residues]) -> None:
        self._ring, self._primes, self._residues = ring, len(primes), residues
        self._reconstruct, self._shape = Reconstruction(primes), box.sides
        self.step = max(
            max(RECONSTRUCTION_SIZE // self._reconstruct.limbs, 1024) // (box.points * box.dimension), 1
        )

    def __call__(self, start: int, stop: int, sign: int = 1) -> list[Element]:
        parts = [part[:, start:stop] for part in self._residues]
        block = np.empty((self._primes + 1, *parts[0].shape[1:]))
        np.concatenate(parts, out=block[:-1])
        if sign < 0:
            np.negative(block[:-1], out=block[:-1])
        kept = np.logical_or.reduce(block[:-1])
        if isinstance(self._ring, DenseRing):
            kept = np.logical_or.accumulate(kept[:, ::-1], axis=1)[:, ::-1]
        flat, counts = block.reshape(len(block), -1), kept.sum(axis=1).tolist()
        if 2 * sum(counts) > kept.size and isinstance(self._ring, DenseRing):
            return words.to_polynomials(self._reconstruct(flat), [kept.shape[1]] * len(kept))
        data = self._reconstruct(flat[:, kept.ravel()])
        if isinstance(self._ring, DenseRing):
            return words.to_polynomials(data, counts)
        return words.to_sparse(self._ring, self._shape, kept, data)


def at_once(problem: Problem) -> list[Element] | None:
    """No problem is so brief here that the tasks would matter."""
    return None
