"""A process that answers requests, so that one can be stopped inside FLINT, or die, without ending the
service.
"""

import multiprocessing
import os
import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, NamedTuple

from flintpm.cli.requests import refusal, reply_to
from flintpm.errors import WorkerError
from flintpm.settings import options


class Resources(NamedTuple):
    jobs: int | None = None
    progress: bool | None = None
    max_bytes: int | None = None

    @contextmanager
    def applied(self) -> Iterator[None]:
        with (
            ThreadPoolExecutor(self.jobs) if self.jobs else nullcontext() as pool,
            options(executor=pool, progress=self.progress, max_bytes=self.max_bytes),
        ):
            yield


def _work(connection: Connection, resources: Resources) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # FLINT prints its last words on standard output, where the replies go.
    os.dup2(2, 1)
    with resources.applied(), suppress(EOFError, OSError):
        connection.send(None)
        while True:
            connection.send(reply_to(connection.recv()))


class Worker:
    """It starts on first use, and again after it has ended."""

    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._running: tuple[BaseProcess, Connection] | None = None

    def _start(self) -> tuple[BaseProcess, Connection]:
        context = multiprocessing.get_context("spawn")
        mine, theirs = context.Pipe()
        process = context.Process(target=_work, args=(theirs, self._resources), daemon=True)
        process.start()
        theirs.close()
        self._running = process, mine
        mine.recv()
        return self._running

    def ask(self, text: str, timeout: float | None) -> dict[str, Any]:
        try:
            _, connection = self._running if self._running and self._running[0].is_alive() else self._start()
            connection.send(text)
            if connection.poll(timeout):
                return dict(connection.recv())
            error: Exception = TimeoutError(f"the request was stopped after {timeout:g} seconds")
        except (EOFError, OSError):
            error = WorkerError("the process that worked on the request died, perhaps for lack of memory")
        self.close()
        return refusal(error)

    def interrupt(self) -> None:
        """End the request in hand, which then has an error as its reply."""
        if self._running:
            self._running[0].kill()

    def close(self) -> None:
        if self._running:
            process, connection = self._running
            process.kill()
            process.join()
            connection.close()
        self._running = None
