"""A linear system as a black box that gives its solution at points. Batches of points are the tasks.

A worker keeps the last systems that it has seen. A task carries just a name and its points, and the system
itself travels only after a worker has answered that it lacks it.
"""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Literal, NamedTuple

import numpy as np

from flintpm.modular import tasks
from flintpm.modular.sampling.schedule import Schedule
from flintpm.modular.sampling.vectors import LANES, Polynomials, Unlucky, Vectors
from flintpm.settings import current, require_memory

# A task takes about so many products, a tenth of a second, and holds at most so many residues.
TASK_PRODUCTS = 2**27
TASK_RESIDUES = 2**20
_THREADED_PRODUCTS = 2**22
_KEPT_SYSTEMS = 2

_kept: dict[bytes, tuple[Polynomials, Schedule]] = {}


class Batch(NamedTuple):
    name: bytes
    prime: int
    points: Vectors
    system: tuple[Polynomials, Schedule] | None


def solve_batch(batch: Batch) -> Vectors | Literal["unlucky", "unknown"]:
    if (system := batch.system or _kept.get(batch.name)) is None:
        return "unknown"
    if batch.name and batch.system:
        for name in list(_kept)[:-_KEPT_SYSTEMS]:
            _kept.pop(name, None)
        _kept[batch.name] = system
    values = system[1].replay(system[0].values(batch.points, batch.prime), batch.prime)
    return "unlucky" if values is None else values


class System:
    """`pause` is called after each batch. It may raise, to end the work."""

    def __init__(self, entries: Polynomials, schedule: Schedule, pause: Callable[[], None]) -> None:
        self._parts, self.pause, self.outputs = (entries, schedule), pause, schedule.outputs()
        self._executor, self._products = current().executor, entries.products + schedule.products
        self._workers = self._executor and tasks.workers_of(self._executor)
        is_local = self._executor is None or isinstance(self._executor, ThreadPoolExecutor)
        self._name, self._is_sent = b"" if is_local else os.urandom(16), False
        self._largest_batch = min(
            TASK_PRODUCTS // self._products, TASK_RESIDUES // (entries.size + len(self.outputs))
        )

    def values(self, points: Vectors, prime: int) -> Vectors:
        """A row for each output. `points` has one for each variable."""
        count = points.shape[1]
        require_memory(48 * count * len(self.outputs), "the samples of this solution")
        is_long = self._executor is not None or count * self._products > _THREADED_PRODUCTS
        threads = tasks.default_threads() if is_long else 1
        # Each worker gets as many batches as the others, so that none waits for the last.
        workers = self._workers or threads
        share = count / (workers * math.ceil(count / (workers * max(self._largest_batch, 1))))
        step = math.ceil(share / LANES) * LANES
        batches = [Batch(self._name, prime, points[:, k : k + step], None) for k in range(0, count, step)]
        found: dict[int, Vectors] = {}
        for is_carried in (not self._is_sent, True):
            waiting = [k for k in range(len(batches)) if k not in found]
            sent = [batches[k]._replace(system=self._parts if is_carried else None) for k in waiting]
            with closing(tasks.run_all(solve_batch, sent, threads, self._executor)) as replies:
                for k, reply in zip(waiting, replies):
                    if not isinstance(reply, str):
                        found[k] = reply
                    elif reply == "unlucky":
                        raise Unlucky
                    self.pause()
        self._is_sent = bool(self._name)
        return np.hstack([found[k] for k in range(len(batches))])
