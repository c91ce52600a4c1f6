"""Short names for the roots of polynomials, so that a text holds each polynomial once."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import count

from flintpm.printing.expressions import Call, single
from flintpm.printing.short_constants import identity_of


@dataclass
class RootNames:
    """`taken` are the symbols of the text. `uses` counts the roots that are written in it."""

    taken: set[str] = field(default_factory=set)
    is_naming: bool = True
    uses: int = 0
    named: dict[Hashable, tuple[str, Call]] = field(default_factory=dict)

    def name_of(self, root: Call) -> str:
        self.uses += 1
        if (key := identity_of(single(root))) not in self.named:
            used = self.taken.union(name for name, _ in self.named.values())
            self.named[key] = next(name for k in count() if (name := f"r{k}") not in used), root
        return self.named[key][0]

    def families(self) -> list[list[tuple[str, Call]]]:
        """The names and roots of each polynomial."""
        families = defaultdict[Hashable, list[tuple[str, Call]]](list)
        for name, root in self.named.values():
            families[root.name, identity_of(root.arguments[0])].append((name, root))
        return list(families.values())


current_names: ContextVar[RootNames | None] = ContextVar("flintpm root names", default=None)


def written_under(names: RootNames, write: Callable[[], str]) -> str:
    token = current_names.set(names)
    try:
        return write()
    finally:
        current_names.reset(token)


def with_named_roots(
    write: Callable[[], str], define: Callable[[list[tuple[str, Call]]], str], least: int = 2
) -> str:
    """The text, and after it a definition for each polynomial's roots, if roots occur at `least` so often.

    Within another text, that one defines them.
    """
    if current_names.get() is not None:
        return write()
    text = written_under(names := RootNames(), write)
    if not names.uses:
        return text
    # Only now is it known which names are free, and whether names save anything.
    text = written_under(names := RootNames(names.taken, names.uses >= least), write)
    return text + written_under(RootNames(is_naming=False), lambda: "".join(map(define, names.families())))
