"""The settings of the process that the NumPy back end depends on."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from threading import Lock
from typing import Any

import numpy as np

from flintpm.modular.arrays.rounding import to_nearest

_limiting = Lock()


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@cache
def _keep_freed_memory() -> None:
    # Once glibc has freed a block this large, it reuses smaller ones in place of mapping fresh pages.
    np.empty(2**25 - 2**16, dtype=np.uint8)


@contextmanager
def tuned() -> Iterator[None]:
    """Rounding to nearest, and one BLAS thread: idle ones spin on the tasks' cores.

    The first caller limits BLAS for all. Only the thread that set the limit can lift it.
    """
    _keep_freed_memory()
    is_first = _limiting.acquire(blocking=False)
    try:
        with _blas().limit(limits=1) if is_first else nullcontext(), to_nearest():
            yield
    finally:
        if is_first:
            _limiting.release()
