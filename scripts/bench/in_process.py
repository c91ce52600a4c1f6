"""Measurements that are no contest of times: correct digits, and what a cluster's tasks cost."""

import pickle
import time
from concurrent.futures import Executor, Future

import numpy as np
import scipy.linalg

import flintpm as pm
from bench.models import Models


def timed(function, *arguments):
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def certified():
    """Each problem's name, our seconds for 30 digits, the most allowed, and SciPy's seconds and digits."""
    models = Models()

    def plant(n):
        return [models.dense(n, n, 0, 9), models.dense(n, n // 5, 0, 9), pm.eye(n), pm.eye(n // 5)]

    def reachable(size):
        return list(map(pm.matrix, ("[1, 0; 0, -2]", [[size], [0]], "[1, 1; 1, 1]", 1)))

    continuous, discrete = (
        (pm.care, scipy.linalg.solve_continuous_are),
        (pm.dare, scipy.linalg.solve_discrete_are),
    )
    for name, (ours, theirs), arguments, allowed in [
        ("care, 20 states", continuous, plant(20), 2),
        ("care, 50 states", continuous, plant(50), 20),
        ("dare, 20 states", discrete, plant(20), 2),
        ("care, Arnold and Laub, ε = 10⁻¹²", continuous, reachable(1e-12), 2),
    ]:
        X, seconds = timed(ours, *arguments, 30)
        numeric, other = min(
            (timed(theirs, *map(pm.to_numpy, arguments)) for _ in range(5)), key=lambda x: x[1]
        )
        yield (
            name,
            seconds,
            allowed,
            other,
            int(-np.log10(pm.compare(X, numeric).absolute_error / abs(numeric).max())),
        )
    F = models.dense(4, 4, 5, 9)
    yield (
        "spectral factor 4×4, degree 5",
        timed(pm.spectral_factor, F.paraconjugate() @ F, 30)[1],
        2,
        None,
        None,
    )


class Metered(Executor):
    """Runs each task at once, and counts its seconds and its bytes."""

    _max_workers = 2

    def __init__(self):
        self.seconds, self.sent, self.received = [], [], []

    def submit(self, task):
        result, seconds = timed(task)
        for counts, value in (
            (self.seconds, seconds),
            (self.sent, len(pickle.dumps(task))),
            (self.received, len(pickle.dumps(result))),
        ):
            counts.append(value)
        (future := Future()).set_result(result)
        return future


def cluster():
    """The serial share, the `Metered` tasks, and the seconds on one and on two Dask workers."""
    from distributed import Client

    A, b = Models().scaled(860, 6)
    with pm.options(executor=(tasks := Metered())):
        expected, total = timed(pm.solve, A, b)
    times = []
    for count in (1, 2):
        with Client(
            n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as client:
            client.run(pm.info)
            with pm.options(executor=client.get_executor(pure=False)):
                found, seconds = timed(pm.solve, A, b)
        if found != expected:
            raise SystemExit("the cluster's solution differs")
        times.append(seconds)
    return 1 - sum(tasks.seconds) / total, tasks, times
