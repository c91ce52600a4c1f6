"""The ring for some generators, or for those of several rings."""

from collections.abc import Iterable

from flintpm.relations.extension import extended_ring
from flintpm.rings.atoms import Atom
from flintpm.rings.ring import Ring, plain_ring


def ring_of(names: Iterable[str]) -> Ring:
    names = list(names)
    if any(isinstance(name, Atom) for name in names):
        return extended_ring(names)
    return plain_ring(names)


def join(*rings: Ring) -> Ring:
    """A ring that holds the values of all these."""
    with_symbols = [ring for ring in rings if ring.names]
    if with_symbols and all(ring is with_symbols[0] for ring in with_symbols):
        return with_symbols[0]
    return ring_of(name for ring in with_symbols for name in ring.names)
