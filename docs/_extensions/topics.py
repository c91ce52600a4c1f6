"""Expands the reference. Each page lists its names once, and the overview's tables come from those lists."""

import inspect
import re
from pathlib import Path

import flintpm

MEMBERS = re.compile(r"```\{members\}\n(.*?)```", re.DOTALL)


def _entry(name):
    value = getattr(flintpm, name)
    if not inspect.isclass(value):
        return f".. autofunction:: flintpm.{name}"
    if issubclass(value, Exception):
        return f".. autoexception:: flintpm.{name}\n   :show-inheritance:"
    if issubclass(value, tuple):
        return f".. autoclass:: flintpm.{name}\n   :no-members:"
    return f".. autoclass:: flintpm.{name}" + "\n   :inherited-members:" * name.endswith("Operator")


def _as_rst(lines):
    return "\n".join(["```{eval-rst}", *lines, "```"])


def _expand(app, page, source):
    def table(match):
        names = MEMBERS.search(Path(app.srcdir, "reference", f"{match[1]}.md").read_text())[1].split()
        rows = (f"   ~flintpm.{name}" for name in names if inspect.isfunction(getattr(flintpm, name)))
        return _as_rst([".. autosummary::", "   :nosignatures:", "", *rows])

    text = MEMBERS.sub(lambda match: _as_rst(map(_entry, match[1].split())), source[0])
    source[0] = re.sub(r"```\{functions\} (\w+)\n```", table, text)


def _hide_private_fields(app, what, name, value, options, signature, returned):
    """A class with private fields is not built by users, so it shows no signature."""
    return ("", None) if what == "class" and re.search(r"[( ]_\w", signature or "") else None


def setup(app):
    app.connect("source-read", _expand)
    app.connect("autodoc-process-signature", _hide_private_fields)
