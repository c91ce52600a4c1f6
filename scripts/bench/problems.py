"""The rows of the benchmark. Unless a name says otherwise, entries are dense and within [−99, 99]."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import flintpm as pm
from bench import SCRIPTS

ALL = ("sympy", "sage", "pari", "flint")
C = ("pari", "flint")


class Problem(NamedTuple):
    name: str
    operation: str
    build: Callable
    peers: tuple = ()
    # The least acceptable speed-up, and over whom: the fastest of these peers counts.
    target: tuple | None = None


def dense(operation, rows, columns, degree, peers=(), target=None):
    name = f"{operation.replace('_', ' ')} {rows}×{columns}, degree {degree}"
    return Problem(name, operation, lambda inputs: [inputs.dense(rows, columns, degree)], peers, target)


def _lyap(inputs):
    B = inputs.dense(40, 2, 0, 9)
    return [inputs.dense(40, 40, 0, 9), B @ B.T]


def polynomial_lyapunov(n, degree, peers=(), target=None):
    def build(inputs):
        return [inputs.dense(n, n, degree), inputs.dense(n, n, degree - 1)]

    return Problem(
        f"polynomial Lyapunov {n}×{n}, degree {degree}", "solve_polynomial_lyapunov", build, peers, target
    )


TABLE = [
    dense("inv", 5, 5, 5, ALL, (1, C)),
    dense("inv", 8, 8, 5, ALL, (6, C)),
    dense("inv", 16, 16, 5, ALL, (3000, ("sympy",))),
    dense("inv", 20, 20, 5, ALL, (40, C)),
    dense("inv", 30, 30, 5, C, (150, C)),
    dense("inv", 60, 60, 1, C, (130, C)),
    dense("inv", 8, 8, 60, ALL, (10, C)),
    dense("det", 40, 40, 5, ALL, (12, C)),
    dense("pinv", 12, 16, 4, ALL, (2000, ("sympy",))),
    dense("pinv", 24, 32, 4, C, (80, C)),
]
GENERALIZED = [
    dense("inv", 30, 30, 5, ("numpy",)),
    Problem(
        "pinv 20×24, rank 12, degree 4",
        "pinv",
        lambda inputs: [inputs.low_rank(20, 24, 12, 4)],
        ("faddeev",),
        (60, ("faddeev",)),
    ),
    Problem(
        "drazin 16×16, index 2, degree 3",
        "drazin",
        lambda inputs: [inputs.with_index(16, 2, 3)],
        ("faddeev",),
        (44, ("faddeev",)),
    ),
    Problem(
        "drazin 16×16, index 2, degree 3, coupled",
        "drazin",
        lambda inputs: [inputs.with_index(16, 2, 3, coupled=True)],
        ("faddeev",),
        (28, ("faddeev",)),
    ),
    Problem("lyap 40×40, entries in [−9, 9]", "lyap", _lyap, ("flint",), (15, ("flint",))),
    polynomial_lyapunov(3, 20, ("flint",), (1, ("flint",))),
    polynomial_lyapunov(10, 10, ("flint",), (3, ("flint",))),
    polynomial_lyapunov(20, 3, ("flint",), (3, ("flint",))),
]
FORMS = [
    dense("hermite_form", 10, 10, 3, ("sage",), (30, ("sage",))),
    dense("invariant_factors", 10, 10, 3, ("sage",), (100, ("sage",))),
    dense("kernel", 8, 12, 4, ("sage",), (2, ("sage",))),
    Problem(
        "invariant factors 10×10, U·diag·V",
        "invariant_factors",
        lambda inputs: [inputs.with_invariants(10)],
        ("sage",),
    ),
    dense("smith_form", 10, 10, 3, ("sage",)),
    Problem(
        "smith form 10×10, U·diag·V", "smith_form", lambda inputs: [inputs.with_invariants(10)], ("sage",)
    ),
    Problem("transfer 4×4, 50 states, decimals", "transfer", lambda inputs: inputs.system(50, 4)),
    Problem("inv 16×16 through a state space", "inv_statespace", lambda inputs: [inputs.dense(16, 16, 2)]),
    Problem(
        "inv 8×8, two symbols, degree 2", "inv", lambda inputs: [inputs.multivariate(8, 8, 2, 2)], ("sympy",)
    ),
    Problem("inv 6×6 circuit, 10 symbols", "inv", lambda inputs: [inputs.circuit(6, 10)], ("sympy",)),
    Problem("inv 8×8 circuit, 14 symbols", "inv", lambda inputs: [inputs.circuit(8, 14)], ("sympy",)),
]


def row(name, operation, build, peers=(), least=None):
    """`build` gives one matrix, or a list of them."""

    def listed(models):
        return built if isinstance(built := build(models), list) else [built]

    return Problem(name, operation, listed, peers, least and (least, peers))


def _gramian(system):
    return [system[0], system[1] @ system[1].T]


SYMPY = ("sympy",)
t = pm.symbol("t")
ENTRIES = [
    dense("inv", 12, 12, 3, SYMPY),
    row("inv 12×12, degree 3, over Q(i)", "field_inv", lambda m: m.over(12, 3, 1j), SYMPY, 300),
    row(
        "inv 12×12, degree 3, over Q(√2, √3)",
        "field_inv",
        lambda m: m.over(12, 3, pm.sqrt(2), pm.sqrt(3)),
        SYMPY,
        300,
    ),
    row("det of a six-joint Jacobian", "angle_det", lambda m: m.arm(), SYMPY, 20),
    row("inv of a six-joint Jacobian", "angle_inv", lambda m: m.arm(), SYMPY, 20),
    row("expm 4×4, two parameters", "expm", lambda m: m.parametric(4, 2) * t, SYMPY, 50),
    row("expm 12×12", "expm", lambda m: m.dense(12, 12, 0, 9) * t, SYMPY, 50),
    row(
        "nullspace 4×5, degree 2 in four symbols",
        "nullspace",
        lambda m: m.multivariate(4, 5, 4, 2),
        SYMPY,
        50,
    ),
    row("nullspace 12×12, rank 9, degree 2", "nullspace", lambda m: m.low_rank(12, 12, 9, 2), SYMPY, 50),
    row(
        "partial fractions 4×4, two parameters",
        "partial_fractions",
        lambda m: pm.inv(
            m.patterned(4, 0, operator.lt) + pm.diag(["s + a", "s + b", "s + a", "s^2 + a*s + b"])
        ),
        SYMPY,
        50,
    ),
    row(
        "partial fractions 12×12",
        "partial_fractions",
        lambda m: pm.inv(m.patterned(12, 1, operator.le)),
        SYMPY,
        50,
    ),
]
SPARSE = ("pari", "singular")
MODELS = [
    row("det, ladder of 1000 nodes", "det", lambda m: m.ladder(1000), SPARSE),
    row("det, mesh of 20×20 nodes", "pencil_det", lambda m: m.mesh(20), ("flint",)),
    row("det, network of 20 nodes, 15 symbols", "det", lambda m: m.network(20, 15), ("singular",)),
    row("det, chain of 50 states, 4 parameters", "det", lambda m: m.chain(50, 4), ("singular",)),
    row("det, chain of 100 states, 4 parameters", "det", lambda m: m.chain(100, 4), ("singular",)),
    Problem(
        "product 200×200, degree 2", "product", lambda m: [m.dense(200, 200, 2) for _ in "AB"], C, (0.8, C)
    ),
    row("Smith diagonal, 50 masses", "smith_diagonal", lambda m: m.masses(50), ("sage",)),
    row("transfer, 270 modal states, floats", "transfer", lambda m: m.modal(270, 3)),
    row(
        "is_hurwitz, 120 modal states",
        "is_hurwitz",
        lambda m: pm.symbol("s") * pm.eye(120) - m.modal(120, 2)[0],
    ),
    row("H2 norm, 120 modal states", "h2_norm_squared", lambda m: pm.transfer(*m.modal(120, 2))),
    row("lyap, 120 modal states", "lyap_trace", lambda m: _gramian(m.modal(120, 2))),
    row("realize, 120 modal states", "realize", lambda m: pm.transfer(*m.modal(120, 2))),
    row("realize, 30 dense states, floats", "realize", lambda m: pm.transfer(*m.plant(30, 3))),
    row("H∞ norm, 30 dense states, floats", "hinf_norm", lambda m: pm.transfer(*m.plant(30, 3))),
    row("lyap, 48 dense states, floats", "lyap_trace", lambda m: _gramian(m.plant(48, 2))),
    row("zeros, 8×8 process", "transmission_zeros", lambda m: m.process(8)),
]
EVERY = ("sympy", "sage", "pari", "singular")
SYSTEMS = [
    *(
        row(f"solve, one-loop integrals to order {n}", "sparse_solve", lambda m, n=n: m.integrals(n), EVERY)
        for n in (5, 9, 14)
    ),
    row("solve, planted 100×100, 4 parameters", "sparse_solve", lambda m: m.planted(100, 100, 4), EVERY),
    row("solve, planted 120×100, 3 parameters", "sparse_solve", lambda m: m.planted(120, 100, 3), EVERY),
    row("solve, hitting times of 200 states", "sparse_solve", lambda m: m.hitting(200), EVERY),
    row("solve, 40 terms of a series", "sparse_solve", lambda m: m.series(40), EVERY),
    row("solve, tree circuit of 127 nodes", "sparse_solve", lambda m: m.tree(127), EVERY),
    row("nullspace, telescoping of power 12", "sparse_nullspace", lambda m: m.telescoping(12), EVERY[:3]),
    *(
        row(f"drazin, queue of {n} states, 4 rates", "parametric_drazin", lambda m, n=n: m.queue(n))
        for n in (12, 20)
    ),
    row("pinv, queue of 15 states, 4 rates", "parametric_pinv", lambda m: m.queue(15), SYMPY),
    row("left fraction, 8×8 process", "left_fraction", lambda m: m.process(8)),
    row("singular lyap, mesh of 9×9 nodes", "singular_lyap", lambda m: m.mesh(9)(0)),
]


def _similar(m, *blocks):
    U = m.unimodular((J := pm.diag(*blocks)).shape[0], 0)
    return U @ J @ pm.inv(U)


def _symmetric(A):
    return A + A.T


def _rounded(m, n, degree):
    """Sevenths, to fifteen digits."""
    return pm.from_coefficients(
        [[[Fraction(f"{m.digit() / 7:.15g}") for _ in range(n)] for _ in range(n)] for _ in range(degree + 1)]
    )


EVERYDAY = [
    row(name, operation, build, SYMPY, 20)
    for name, operation, build in [
        ("eigenvectors 20×20", "eigenvectors", lambda m: m.dense(20, 20, 0)),
        ("eigenvectors 4×4, three parameters", "eigenvectors", lambda m: m.parametric(4, 3)),
        (
            "Jordan form 12×12",
            "jordan_form",
            lambda m: _similar(m, *["[2, 1; 0, 2]", "[0, 1; 3, 1]", "[1, 1; 0, 1]"] * 2),
        ),
        ("`A ** n`, 4×4", "power", lambda m: _similar(m, "[0, 1; 1, 1]", "[2, 1; 0, 2]")),
        ("linsolve, 8 unknowns, two symbols", "linsolve", lambda m: m.multivariate(8, 9, 2)),
        ("linear system, 25 unknowns", "linear_system", lambda m: m.multivariate(25, 26, 3, 3)),
        ("Jacobian, 4 symbols, degree 6", "jacobian", lambda m: m.multivariate(4, 1, 4, 6)),
        ("lu 12×12, degree 2", "lu", lambda m: m.dense(12, 12, 2)),
        ("ldl 4×4, degree 2", "ldl", lambda m: _symmetric(m.dense(4, 4, 2))),
        ("qr 4×4, one parameter", "qr", lambda m: m.parametric(4, 1)),
        ("definiteness 5×5, three parameters", "definiteness", lambda m: _symmetric(m.parametric(5, 3))),
        ("ctrb, 8 states, three parameters", "ctrb", lambda m: [m.parametric(8, 3), m.dense(8, 2, 0)]),
        (
            "factor 8×8, two symbols",
            "factor",
            lambda m: pm.kron(m.multivariate(4, 4, 2, 3), m.multivariate(2, 2, 2, 3)),
        ),
        ("rationalize 10×10, degree 8", "rationalize", lambda m: _rounded(m, 10, 8)),
        ("four digits, 12×12, degree 8", "decimals", lambda m: m.dense(12, 12, 8) / 7),
        ("Smith form over Z, 40×40", "integer_smith", lambda m: m.dense(40, 40, 0, 9)),
        ("Hermite form over Z, 34×34", "integer_hermite", lambda m: m.dense(34, 34, 0, 9)),
    ]
] + [
    row("qr 22×22", "qr", lambda m: m.dense(22, 22, 0, 9), SYMPY),
    row("cases 4×4, two parameters", "cases", lambda m: [m.parametric(4, 2), m.dense(4, 1, 0, 3)]),
]
PLUGIN = [
    row("`to_sympy` of a 12×12 adjugate", "to_sympy", lambda m: pm.adjugate(m.dense(12, 12, 5)), SYMPY, 5),
    *(row(name, f"script_{key}", lambda m: [], SYMPY, 0.8) for key, name in SCRIPTS.items()),
]
SCALE = [dense("inv", 100, 100, 3), dense("pinv", 50, 60, 4)]
GROWTH = {
    "inv, degree 3, by size": {n: dense("inv", n, n, 3) for n in (20, 28, 40, 56, 80)},
    "inv 16×16, by degree": {d: dense("inv", 16, 16, d) for d in (10, 20, 40, 80, 160)},
    "polynomial Lyapunov, degree 3, by order": {n: polynomial_lyapunov(n, 3) for n in (5, 10, 20, 30)},
    "polynomial Lyapunov 5×5, by degree": {d: polynomial_lyapunov(5, d) for d in (5, 10, 20, 40)},
    "planted, 3 parameters": {
        n: row("", "sparse_solve", lambda m, n=n: m.planted(n, n, 3)) for n in (100, 1000)
    },
    "hitting times": {n: row("", "sparse_solve", lambda m, n=n: m.hitting(n)) for n in (200, 2000)},
    "tree circuit": {n: row("", "sparse_solve", lambda m, n=n: m.tree(n)) for n in (100, 1000)},
}
PARALLEL = [dense("inv", 60, 60, 3), dense("det", 80, 80, 5)]
