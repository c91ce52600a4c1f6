"""Rounding to nearest, which exact arithmetic in doubles needs, and another library may have changed."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from flintpm.errors import InputError

_TO_NEAREST = 0


def _rounds_to_nearest(tiny: float = 2.0**-60) -> bool:
    return 1.0 + tiny == 1.0 == 1.0 - tiny


@contextmanager
def to_nearest() -> Iterator[None]:
    """For this thread. Its own mode is restored afterwards."""
    if _rounds_to_nearest():
        yield
        return
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    before = ctypes.create_string_buffer(256)
    library.fegetenv(before)
    try:
        if library.fesetround(_TO_NEAREST) or not _rounds_to_nearest():
            raise InputError("another library has changed the rounding of floats, and it cannot be set back")
        yield
    finally:
        library.fesetenv(before)
