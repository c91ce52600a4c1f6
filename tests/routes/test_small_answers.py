"""Sparse elimination and reconstruction from points, each against the determinant and against SymPy."""

import os
import signal
from concurrent.futures import Executor, Future
from itertools import islice

import pytest
from distributed import Client, LocalCluster
from hypothesis import given
from hypothesis import strategies as st

import flintpm as pm
from flintpm import settings
from flintpm.modular.compiled import loading
from flintpm.modular.sampling import system
from flintpm.modular.sampling.vectors import primes
from flintpm.routes import small_answers
from tests import oracle
from tests.families import Source, s, sources
from tests.modular.test_tasks import Watched

a = pm.symbol("a")
WAYS = ["points", "points without C", "elimination"]


def force(patch, way):
    """Send every system one way. The list that is returned gets each answer that the route gives."""
    answers, echelon = [], small_answers.echelon

    def recorded(*arguments):
        answers.append(echelon(*arguments))
        return answers[-1]

    patch.setattr(small_answers, "echelon", recorded)
    patch.setattr(small_answers, "is_roomy", lambda *_: False)
    patch.setattr(small_answers, *(("MOST_NODES", -8) if way == "elimination" else ("_HORIZON", -1)))
    if way == "points without C":
        patch.setattr(loading, "vector_path", lambda: None)
    return answers


def planted(source, n, symbols=(s, a)):
    def linear():
        return source.choice(symbols) * source.randint(1, 3) + source.randint(1, 9)

    A = source.fill(n, n, lambda: linear() if source.random() < 4 / n else 0) + pm.eye(n) * linear()
    x = source.fill(n, 1, lambda: linear() / source.choice([1, symbols[0] + 1, symbols[-1] - 2]))
    return A, A @ x, x


def outcome(A, C):
    try:
        found = pm.solve(A, C)
    except pm.NoSolutionError as error:
        assert (error.certificate @ A).is_zero() and not (error.certificate @ C).is_zero()
        return error.certificate
    return found.particular, found.basis


@pytest.mark.parametrize("way", WAYS)
@given(
    sources,
    st.sampled_from(["sparse", "low_rank", "two_symbols_low_rank", "rational", "constant", "permuted"]),
)
def test_each_way_gives_the_released_answers(way, source, family):
    m, n = source.randint(4, 5), source.randint(4, 5)
    A = getattr(source, family)(m, n)
    C = A @ source.sparse(n, 2) if source.random() < 0.6 else source.dense(m, 1, 1)
    expected = outcome(A, C), pm.nullspace(A)
    reduced, pivots = oracle.over_field(A).rref()
    with pytest.MonkeyPatch.context() as patch:
        answers = force(patch, way)
        assert (outcome(A, C), pm.nullspace(A)) == expected
        assert pm.rref(A) == (oracle.back(reduced), tuple(pivots))
    assert answers and None not in answers


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("number", ["1j", "sqrt(2)", "exp(x)", "sin(x)", "2^(1/3) + 1j"])
def test_irrational_entries(way, number, monkeypatch):
    A, b, x = planted(Source(), 4, (s, pm.RationalFunction(number)))
    answers = force(monkeypatch, way)
    assert pm.solve(A, b).particular == x and answers[0] is not None


def test_unlucky_primes_cost_only_time(monkeypatch):
    p, q, r = islice(primes(), 3)
    A, _, x = planted(Source(), 6)
    A, x = pm.diag([p, q, 1, 1, 1, 1]) @ A, pm.diag([r, 1, p * s + 1, 1 / (q * a + r), 1, 1]) @ x
    answers = force(monkeypatch, "points")
    assert pm.solve(A, A @ x).particular == x and answers[0] is not None


def test_denominators_that_share_factors_with_fractions_in_them(monkeypatch):
    f, g, h = 3 * s + 7 * a + 1, 3 * s + 5 * a + 2, 11 * s - a
    A, x = (
        planted(Source(), 5)[0],
        pm.matrix([[1 / d] for d in (f * g, f * h, g * h**2, f**2 * g * h, f * g**3)]),
    )
    force(monkeypatch, "points")
    assert pm.solve(A, A @ x).particular == x


def test_a_wrong_guess_is_never_returned(monkeypatch):
    candidates = small_answers.candidates

    def first_wrong(*arguments):
        for found in candidates(*arguments):
            yield [(den + 1, numerators) for den, numerators in found]
            yield found

    A, b, x = planted(Source(), 6)
    force(monkeypatch, "points")
    monkeypatch.setattr(small_answers, "candidates", first_wrong)
    assert pm.solve(A, b).particular == x


def test_a_system_whose_determinant_would_not_fit():
    A, b, x = planted(Source(), 80, pm.symbols("p q r u"))
    with pm.options(max_bytes=10**8):
        assert pm.solve(A, b).particular == x


def test_long_numbers_with_a_short_answer():
    A, x = Source().dense(30, 30, 0, 2**20_000), Source().constant(30, 2)
    assert pm.solve(A, A @ x).particular == x


def test_a_huge_answer_is_refused():
    A, _, _ = planted(Source(), 40, pm.symbols("p q r u v w"))
    with pm.options(max_bytes=10**6), pytest.raises(pm.LimitError):
        pm.solve(A, pm.eye(40, 1))


def test_generalized_inverses_of_a_generator():
    p, q, r = pm.symbols("p q r")
    Q = pm.matrix(
        [[p * (j == i + 1) + q * (j == i - 1) + r * (j == 0 < i) for j in range(6)] for i in range(6)]
    )
    Q -= pm.diag([sum(row) for row in Q.tolist()])
    assert pm.check.drazin(Q, pm.drazin(Q)) and pm.check.pinv(Q, pm.pinv(Q))
    M = pm.diag(Q, "[0, p; 0, 0]", Q[1:, 1:]) + pm.eye(13, 1) @ pm.eye(13)[12, :]
    assert pm.check.drazin(M, pm.drazin(M))


class Forgetful(Executor):
    """A single worker that is replaced after two tasks."""

    _max_workers = 1

    def __init__(self):
        self.carried = []

    def submit(self, task):
        if len(self.carried) == 2:
            system._kept.clear()
        self.carried.append(task.args[0].system is not None)
        (future := Future()).set_result(task())
        return future


def test_the_system_travels_only_to_workers_that_lack_it(monkeypatch):
    A, b, x = planted(Source(), 12)
    force(monkeypatch, "points")
    with pm.options(executor=(worker := Forgetful())):
        assert pm.solve(A, b).particular == x
    assert worker.carried[:4] == [True, False, False, True] and not any(worker.carried[4:])


def test_a_killed_worker_changes_nothing(monkeypatch):
    A, b, x = planted(Source(), 12)
    force(monkeypatch, "points")
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        victim = min(client.run(os.getpid).values())
        watched = Watched(client.get_executor(pure=False), lambda: os.kill(victim, signal.SIGKILL), 3)
        with pm.options(executor=watched):
            assert pm.solve(A, b).particular == x
    assert watched.submitted > watched.before


def test_progress_and_interrupt(monkeypatch, capsys):
    A, b, x = planted(Source(), 12)
    force(monkeypatch, "points")
    monkeypatch.setattr(settings, "PROGRESS_DELAY", 0)
    watched = Watched(Forgetful(), lambda: signal.default_int_handler(signal.SIGINT, None), 3)
    with pm.options(executor=watched, progress=True), pytest.raises(KeyboardInterrupt):
        pm.solve(A, b)
    assert "steps" in capsys.readouterr().err and pm.solve(A, b).particular == x
