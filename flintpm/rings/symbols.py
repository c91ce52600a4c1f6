"""Names of symbols: which are valid, their order, and what they remember of their origin."""

import re
from collections.abc import Iterable
from functools import lru_cache

from flintpm.errors import InputError, InputTypeError

# Superscript digits count as word characters, but they are exponents.
NAME_PATTERN = r"[^\W\d_⁰¹²³⁴-⁹¼-¾⅐-⅞][^\W⁰¹²³⁴-⁹¼-¾⅐-⅞]*"

_GREEK_WORDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_WORDS.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))


class TaggedName(str):
    """A name that carries facts from another library, so that a round trip restores them.

    `assumptions` are those of a SymPy symbol, and `dt` is the sampling time of a discrete system.
    `source` is the indexed symbol or matrix element of SymPy that it stands for. Tags take no part in
    equality.
    """

    assumptions: dict[str, bool] | None = None
    dt: float | bool | None = None
    source: object = None


def is_plain_name(name: str) -> bool:
    return bool(re.fullmatch(NAME_PATTERN, name))


def tagged(
    name: str,
    assumptions: dict[str, bool] | None = None,
    dt: float | bool | None = None,
    source: object = None,
) -> str:
    """Any printable name may come from another library. A semicolon is left to the names of atoms."""
    if is_plain_name(name) and not assumptions and dt is None and source is None:
        return name
    if not (name and name.isprintable()) or ";" in name or "\\\\" in name or name[0] == "~":
        raise InputError(f"{name!r} cannot be the name of a symbol: rename it")
    result = TaggedName(name)
    result.assumptions, result.dt = assumptions or None, dt
    if source is not None:
        result.source = source
    return result


def quoted(name: str) -> str:
    """For the inside of a string in Python."""
    return name.replace("\\", "\\\\").replace("'", r"\x27").replace('"', r"\x22")


def unquoted(text: str) -> str:
    """The inverse of `quoted`, however often the backslashes were doubled since."""
    return re.sub(r"\\+(?:x(2[27]))?", lambda match: chr(int(match[1], 16)) if match[1] else "\\", text)


def check_name(name: object) -> str:
    if not isinstance(name, str):
        raise InputTypeError(f"a symbol's name must be a string, not {type(name).__name__}")
    if not (isinstance(name, TaggedName) or is_plain_name(name)):
        raise InputError(f"{name!r} is not a symbol name: use a letter, then letters, digits or underscores")
    return name


@lru_cache(maxsize=4096)
def natural_key(name: str) -> tuple[str, ...]:
    """A sort key under which p2 comes before p10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), str(name)


def ring_order(names: Iterable[str]) -> tuple[str, ...]:
    """The distinct names, `s` first so that its highest power leads. A tagged name beats a plain one."""
    distinct: dict[str, str] = {}
    for name in names:
        known = distinct.setdefault(name, name)
        if type(name) is not TaggedName or name is known:
            continue
        if type(known) is not TaggedName:
            distinct[name] = name
        elif len({dt for dt in (known.dt, name.dt) if isinstance(dt, float | int) and dt is not True}) > 1:
            raise InputError(f"{name} belongs to systems with the sampling times {known.dt} and {name.dt}")
    return tuple(sorted(distinct.values(), key=lambda name: (name != "s", natural_key(name))))


def require_continuous_time(name: str, operation: str) -> None:
    if getattr(name, "dt", None) is not None:
        raise InputError(f"{operation} is for continuous time, but {name} belongs to a discrete-time system")


def assumed_sign(name: str) -> int:
    assumptions = getattr(name, "assumptions", None) or {}
    return 1 if assumptions.get("nonnegative") else -1 if assumptions.get("nonpositive") else 0
