"""The exceptions. Each is a `FlintpmError` and also the built-in one that fits."""

import importlib
import sys
import traceback
import warnings
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from typing import Any, get_args


class FlintpmError(Exception):
    """The base of every error that flintpm raises."""


class InputError(FlintpmError, ValueError):
    """An argument has the right type, but a value for which the operation has no meaning."""


class InputTypeError(FlintpmError, TypeError):
    """An argument has a type that cannot be read or combined."""


class ParseError(InputError):
    """The text `source` could not be read. `cause` says why; `line` and `column` count from 1."""

    def __init__(self, cause: str, line: int = 1, column: int = 1, source: str | None = None) -> None:
        super().__init__(cause, line, column)
        self.cause, self.line, self.column, self.source = cause, line, column, source

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}: {self.cause}"


class ShapeError(InputError):
    """The shapes of the matrices do not fit the operation."""


class NotPolynomialError(InputError):
    """The main variable occurs in a denominator, a root or a function, where the operation forbids it."""


class SingularMatrixError(InputError, ZeroDivisionError):
    """A matrix or operator that must be invertible is not."""


class PoleError(InputError, ZeroDivisionError):
    """A value was asked for where a denominator vanishes."""


class NoSolutionError(InputError, ArithmeticError):
    """An equation has no solution.

    `certificate` is a matrix that proves it, and `side` (``"left"`` or ``"right"``) is the side from
    which it multiplies the equation. The function that raises the error says what to check.
    """

    def __init__(self, message: str, certificate: Any = None, side: str = "left") -> None:
        super().__init__(message)
        self.certificate, self.side = certificate, side


class UndecidedError(FlintpmError, ArithmeticError):
    """A quantity that the result relies on is not formally zero, and cannot be proved nonzero.

    It is most likely zero by an identity that the normal form does not know. The message names it.
    """


class LimitError(FlintpmError, ValueError, MemoryError):
    """The input or the estimated result is past a size limit. Nothing was allocated for it."""


class WorkerError(FlintpmError, RuntimeError):
    """The executor given to `options` lost or failed a task."""


class MissingExtraError(FlintpmError, ImportError):
    """An optional dependency is not installed."""


def import_extra(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(f"this needs {package}: install it, or flintpm's '{extra}' extra") from error


def require_choice(value: object, choices: object, what: str) -> None:
    """At run time, hold an argument to its `Literal` type."""
    if not isinstance(value, str) or value not in vars(choices)["__args__"]:
        raise InputError(f"unknown {what} {value!r}: choose from {', '.join(get_args(choices))}")


class InputWarning(UserWarning):
    """The input was read, but has a second likely meaning.

    The message names it, and the option that settles it.
    """


def warn(cause: str, category: type[Warning] = InputWarning) -> None:
    """A warning that points at the user's own line."""
    package = str(Path(__file__).parent)
    frames = traceback.walk_stack(sys._getframe())
    inside = takewhile(lambda found: found[0].f_code.co_filename.startswith(package), frames)
    warnings.warn(cause, category, stacklevel=1 + sum(1 for _ in inside))
