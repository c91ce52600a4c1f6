"""Bounds for a square grid. Those of a determinant's degrees can be far below the sums over its rows."""

import math

from flintpm.modular.bounds import Minors
from flintpm.modular.problem import Bounds
from flintpm.quotients import grids
from flintpm.quotients.grids import Grid, Lists
from flintpm.rings.ring import Ring

# Each further symbol multiplies the points, so from so many on a tight bound repays its n³ steps.
_MANY_POINTS = 20_000
_LARGEST_ORDER = 40


def heaviest_matching(weights: Lists[int]) -> int:
    """The largest sum with one weight from each row and column, by the Hungarian method.

    It is given as the sum of potentials of rows and columns that cover every weight, which proves it a bound.
    """
    n = len(weights)
    rows, columns, row_of = list(map(max, weights)), [0] * n, dict[int, int]()
    for start in range(n):
        # For each column outside the tree: its least slack, and the column through which that row was
        # reached.
        slack = {j: (rows[start] + columns[j] - weights[start][j], -1) for j in range(n)}
        before: dict[int, int] = {}
        while True:
            j = min(slack, key=slack.__getitem__)
            gap = slack[j][0]
            rows[start] -= gap
            for k in before:
                rows[row_of[k]], columns[k] = rows[row_of[k]] - gap, columns[k] + gap
            before[j] = slack.pop(j)[1]
            if (i := row_of.get(j)) is None:
                break
            slack = {
                k: min((x - gap, via), (rows[i] + columns[k] - weights[i][k], j))
                for k, (x, via) in slack.items()
            }
        while j >= 0:
            row_of[j], j = row_of.get(before[j], start), before[j]
    return sum(rows) + sum(columns)


def quotient_bounds(ring: Ring, A: Grid, B: Grid | None) -> Bounds:
    """For det A and adj(A) B, where B may have no columns, and None is the identity. They cover A too."""
    n = len(A)
    bounds = Minors(ring, grids.beside(A, B) if B and B[0] else A, n).minor(n)
    if B is None or B[0] or n > _LARGEST_ORDER or math.prod(d + 1 for d in bounds.degrees) < _MANY_POINTS:
        return bounds
    degrees, tight = [[ring.degrees(p) for p in row] for row in A], []
    for k, loose in enumerate(bounds.degrees):
        weights = [[d[k] if d[k] >= 0 else -loose for d in row] for row in degrees]
        tight.append(max(heaviest_matching(weights), *map(max, weights), 0))
    return Bounds(tuple(tight), bounds.bits)
