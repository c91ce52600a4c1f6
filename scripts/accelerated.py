"""A pytest plugin that turns the accelerator on, and reports the calls that it took."""

import os

import flintpm

handle = flintpm.accelerate_sympy(check=bool(os.environ.get("CHECK")))


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"{handle.taken.total()} calls taken: {dict(handle.taken)}")
    terminalreporter.write_line(f"{handle.declined.total()} calls declined")
