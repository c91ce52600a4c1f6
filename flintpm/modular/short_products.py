"""Products of polynomial matrices so short that doubles hold every partial sum: BLAS, and no primes."""

import numpy as np

from flintpm.modular.compiled import polynomials
from flintpm.modular.problem import Box
from flintpm.quotients.grids import Grid, entries, in_rows
from flintpm.rings.elements import largest_height
from flintpm.rings.ring import Ring
from flintpm.settings import memory_cap, require_memory

# Each pair of coefficient matrices takes one product. Past so many, the engine's transforms take fewer.
_MOST_PAIRS = 64
_EXACT_BITS = 53


def short_product(ring: Ring, A: Grid, B: Grid) -> Grid | None:
    """For a ring with one symbol. None if the entries are too long, or too few of them are nonzero."""
    height, inner, width = len(A), len(B), len(B[0])
    lengths = [list(map(len, entries(M))) for M in (A, B)]
    m, n = map(max, lengths)
    is_dense = all(4 * own.count(0) < 3 * len(own) for own in lengths)
    # BLAS ends the process if it cannot map its buffers.
    if not (is_dense and m * n <= _MOST_PAIRS) or memory_cap():
        return None
    if (
        largest_height(entries(A)) + largest_height(entries(B)) + (inner * min(m, n)).bit_length()
        > _EXACT_BITS
    ):
        return None
    length = m + n - 1
    require_memory(
        8 * (m * height * inner + n * inner * width) + (32 * length + 100) * height * width, "this product"
    )
    left, right = polynomials.spread(ring, A, m), polynomials.spread(ring, B, n)
    total = np.zeros((length, height, width))
    for k, coefficient in enumerate(left):
        total[k : k + n] += coefficient @ right
    words, box = total.transpose(1, 2, 0).astype("<i8").tobytes(), Box((length,), (), length, 1)
    return in_rows(
        polynomials.polynomials_from(ring, box, words, 1, range(height * width), False), height, width
    )
