"""The settings of the process that the NumPy back end depends on."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import RLock
from typing import Any

import numpy as np

from flintpm.modular.arrays.rounding import to_nearest

# Reentrant, since on Python 3.14 an interrupt at the start of a `with` block can leave it held.
_lock = RLock()
_restore = ExitStack()
_users = 0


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
    """Rounding to nearest, and one BLAS thread until the last user leaves: idle ones spin on the tasks'
    cores.
    """
    global _users
    with _lock:
        if not _users:
            _keep_freed_memory()
            _restore.enter_context(_blas().limit(limits=1))
        _users += 1
    try:
        with to_nearest():
            yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _restore.close()
