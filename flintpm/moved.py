"""Where the modules that saved pickles name have gone since. Importing flintpm makes the old names work."""

import importlib
import sys

_SPECTRAL = ("approximation", "closed_forms", "exponential", "modes", "response", "sequences", "spectrum")
_MOVED = {
    "rings.expressions": "printing.expressions",
    "rings.names": "rings.symbols",
    **{f"systems.{name}": f"spectral.{name}" for name in _SPECTRAL},
}


def register_old_names() -> None:
    for old, new in _MOVED.items():
        sys.modules[f"flintpm.{old}"] = importlib.import_module(f"flintpm.{new}")
