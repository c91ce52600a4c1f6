"""Puts flintpm's routines in the place of SymPy's, counts the calls, and can check each against SymPy."""

import functools
import importlib
import inspect
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from threading import RLock
from types import FunctionType
from typing import Any, Self

from flintpm.errors import FlintpmError, import_extra, warn
from flintpm.plugins import of_domain_matrices, of_matrices
from flintpm.plugins.bridge import is_candidate, require
from flintpm.settings import options

_TESTED_VERSIONS = ("1.14.",)
# Set while a call is computed or checked, so that the calls inside it are SymPy's own.
_is_busy = ContextVar("flintpm accelerator at work", default=False)
_lock = RLock()


class Accelerator:
    """The handle that `accelerate_sympy` returns.

    `taken` and `declined` are `collections.Counter` objects of the calls, by the name of the operation. A
    declined call may lead SymPy to make others, which count too. Leaving a ``with`` block restores what held
    before it.
    """

    def __init__(self, check: bool, outer: "Accelerator | None") -> None:
        self.check, self._outer = check, outer
        self.taken: Counter[str] = outer.taken if outer else Counter()
        self.declined: Counter[str] = outer.declined if outer else Counter()

    def undo(self) -> None:
        """Give SymPy its own routines back, however often the accelerator was turned on."""
        _switch_to(None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with _lock:
            if _current is self:
                _switch_to(self._outer)

    def __repr__(self) -> str:
        return f"Accelerator(taken={dict(self.taken)}, declined={dict(self.declined)})"


_current: Accelerator | None = None
_originals: dict[tuple[Any, str], Any] = {}


def _places() -> Iterator[tuple[Any, str, Callable[..., Any]]]:
    """Each class or module of SymPy, its attribute, and what stands in for that."""
    linear = importlib.import_module("sympy.polys.matrices.linsolve")
    owners = {
        of_matrices: sys.modules["sympy"].MatrixBase,
        of_domain_matrices: importlib.import_module("sympy.polys.matrices").DomainMatrix,
    }
    for module, owner in owners.items():
        for name, value in vars(module).items():
            if isinstance(value, FunctionType) and value.__module__ == module.__name__ and name[0] != "_":
                yield linear if name == "sdm_irref" else owner, name, value


def _switch_to(handle: Accelerator | None) -> None:
    global _current
    with _lock:
        if handle is None:
            for (owner, name), original in _originals.items():
                setattr(owner, name, original)
            _originals.clear()
        elif not _originals:
            for owner, name, ours in _places():
                _originals[owner, name] = original = vars(owner)[name]
                setattr(
                    owner, name, _accelerated("linsolve" if name == "sdm_irref" else name, original, ours)
                )
        _current = handle


def _accelerated(name: str, original: Callable[..., Any], ours: Callable[..., Any]) -> Callable[..., Any]:
    signature, arity = inspect.signature(original), len(inspect.signature(ours).parameters)
    defaults = {key: parameter.default for key, parameter in signature.parameters.items()}

    def operands(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> list[Any]:
        given = list(signature.bind(*arguments, **keywords).arguments.items())
        require(all(type(x) is type(defaults[key]) and x == defaults[key] for key, x in given[arity:]))
        return [x for _, x in given[:arity]]

    @functools.wraps(original)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if (handle := _current) is None or _is_busy.get():
            return original(*arguments, **keywords)
        if not (arguments and is_candidate(arguments[0])):
            with _lock:
                handle.declined[name] += 1
            return original(*arguments, **keywords)
        token, counter = _is_busy.set(True), handle.declined
        try:
            given = operands(arguments, keywords) if keywords or arguments[arity:] else arguments
            with options(progress=False):
                result = ours(*given)
        except Exception:
            # Whatever stopped us, SymPy has the answer or the exception that the caller expects.
            pass
        else:
            counter = handle.taken
            if handle.check and not _agree(result, expected := original(*arguments, **keywords)):
                raise FlintpmError(f"{name} of {arguments[0]} is {result} here, but {expected} in SymPy")
            return result
        finally:
            _is_busy.reset(token)
            with _lock:
                counter[name] += 1
        return original(*arguments, **keywords)

    return call


def _agree(ours: Any, theirs: Any) -> bool:
    """The same types and values. Expressions may differ in form, and SymPy compares them at a point."""
    sympy = sys.modules["sympy"]
    if isinstance(ours, sympy.Expr) and isinstance(theirs, sympy.Expr) and not ours.is_Matrix:
        draw, leaves = random.Random(0), sympy.ordered(ours.free_symbols | theirs.free_symbols)
        point = {x: sympy.Integer(draw.getrandbits(64)) for x in leaves}
        return bool(ours == theirs or ours.xreplace(point) == theirs.xreplace(point))
    if type(ours) is not type(theirs):
        return False
    if isinstance(ours, sympy.MatrixBase):
        return ours.shape == theirs.shape and _agree(list(ours), list(theirs))
    if isinstance(ours, list | tuple):
        return len(ours) == len(theirs) and all(map(_agree, ours, theirs))
    return bool(ours == theirs)


def _passes_trial() -> bool:
    """Whether every operation is taken on a small matrix, and agrees with this version of SymPy."""
    sympy = sys.modules["sympy"]
    x, unknowns, handle = sympy.Symbol("x", real=True), sympy.symbols("u:4"), Accelerator(True, None)
    M = sympy.Matrix([[0, x, 1, 2], [1, 0, 3, 0], [2, 1, 0, 1], [0, 1, 1, -x]])
    try:
        _switch_to(handle)
        polynomial, rational = M.to_DM(), M.to_DM().to_field()
        for name in ("inv", "det", "adjugate", "rank", "rref", "pinv"):
            getattr(M, name)()
        for name in ("det", "adj_det", "charpoly", "rank", "rref", "rref_den", "inv_den"):
            getattr(polynomial, name)()
        (
            M.solve(M[:, 0]),
            M[:3, :].nullspace(),
            sympy.linsolve(list(M * sympy.Matrix(unknowns) - M[:, 0]), unknowns),
        )
        (
            rational.inv(),
            rational.lu_solve(rational),
            polynomial.solve_den(polynomial),
            polynomial[:3, :].nullspace(),
        )
    except Exception:
        return False
    finally:
        _switch_to(None)
    return not handle.declined


def accelerate_sympy(check: bool = False) -> Accelerator:
    """Route SymPy's exact linear algebra through flintpm, in all threads, until the handle's `undo`.

    Results keep SymPy's types, normalizations and exceptions, and their entries come in lowest terms. Only
    matrices of rational functions with exact coefficients are taken, in calls without options. Calling
    this twice is harmless. A version of SymPy that was not tested must first pass a trial, with a warning.

    :param check: SymPy computes each result too, and a difference raises `FlintpmError`.
    :raises MissingExtraError: without SymPy.

    >>> import sympy
    >>> x = sympy.Symbol("x")
    >>> with pm.accelerate_sympy() as handle:
    ...     sympy.Matrix([[x, 1, 0], [1, x, 1], [0, 1, x]]).inv()[1, 1]
    x/(x**2 - 2)
    >>> handle.taken["inv"]
    1
    """
    version = import_extra("sympy", "sympy").__version__
    with _lock:
        handle = Accelerator(bool(check), _current)
        if _current is None and not version.startswith(_TESTED_VERSIONS):
            is_on = _passes_trial()
            outcome = (
                "passed a trial, and check=True tests every call" if is_on else "failed a trial, and is off"
            )
            warn(f"the accelerator was not tested with SymPy {version}: it {outcome}", RuntimeWarning)
            if not is_on:
                return handle
        _switch_to(handle)
    return handle


def load_ipython_extension(shell: object) -> None:
    """For ``%load_ext flintpm``."""
    accelerate_sympy()


def unload_ipython_extension(shell: object) -> None:
    """For ``%unload_ext flintpm``."""
    _switch_to(None)
