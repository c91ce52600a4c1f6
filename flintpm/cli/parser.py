"""The argument parser, built from the table of operations."""

import argparse
import inspect
import re
from typing import Any, NoReturn

from flintpm.cli.batch import seconds
from flintpm.cli.clients import CLIENTS
from flintpm.cli.native import HOSTS
from flintpm.cli.operations import FLAG_OPTIONS, INTEGER_OPTIONS, OPERATIONS, OPTIONS, Operation
from flintpm.errors import InputError
from flintpm.formats.writers import WRITERS
from flintpm.information import info

_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_EPILOG = """\
A matrix is text in the notation of any common system, a file, or - for standard input.
'flintpm OPERATION --help' gives an operation's arguments.

examples:
  flintpm pinv "[1, s, 0; 0, 1, s]"
  flintpm inv plant.csv --to latex --check
  flintpm compare "[1/(s + 2)]" "[0.3333]" --at 1"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        message = re.sub(r" \(choose from .{200,}", "", message)
        raise InputError(f"{message}; see '{self.prog} --help'")

    def _parse_optional(self, arg_string: str) -> Any:
        """Take -1/2 and -s + 1 as values, not as unknown options."""
        if re.match(r"-(?!-|[hoj]$|[jo]\w)", arg_string):
            return None
        return super()._parse_optional(arg_string)


def byte_count(text: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?(?:e\d\d?)?) ?([kmgt]?)b?", text.lower())
    if not match:
        raise argparse.ArgumentTypeError(f"expected a size such as 500MB or 8GB, not {text!r}")
    return int(float(match[1]) * _UNITS[match[2]])


def _add_resources(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("resources")
    group.add_argument("-j", "--jobs", type=int, metavar="N", help="threads for the modular engine")
    group.add_argument("--max-bytes", type=byte_count, metavar="SIZE", help="memory limit, such as 8GB")
    group.add_argument("--progress", action=argparse.BooleanOptionalAction, help="show a bar for long work")


def _add_operation(parser: argparse.ArgumentParser, operation: Operation) -> None:
    for key, parameter in operation.parameters.items():
        required = operation.is_required(key)
        if key in FLAG_OPTIONS:
            parser.add_argument(f"--{key}", action=argparse.BooleanOptionalAction, help=OPTIONS[key])
        elif key in OPTIONS:
            default = "" if required or parameter.default is None else f" (default: {parameter.default})"
            parser.add_argument(
                f"--{key}",
                required=required,
                type=int if key in INTEGER_OPTIONS else str,
                choices=(operation.choices(key) or None) if key in ("method", "form") else None,
                help=OPTIONS[key] + default,
            )
        elif parameter.kind is inspect.Parameter.KEYWORD_ONLY:
            parser.add_argument(f"--{key}", metavar="MATRIX", help="text, a file, or -")
        else:
            parser.add_argument(key, nargs=None if required else "?", help="text, a file, or -")
    group = parser.add_argument_group("input and output")
    group.add_argument(
        "--symbols", metavar="NAMES", help="names to read as real symbols, such as an inertia I"
    )
    group.add_argument("--imaginary", metavar="NAME", help="the name of the imaginary unit, such as j")
    group.add_argument("--encoding", help="the code page of a file that is not Unicode")
    group.add_argument("--variable", metavar="NAME", help="which variable of a MATLAB or Octave file to read")
    group.add_argument("--sheet", metavar="NAME", help="which sheet of a workbook to read")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether a table's first row holds labels"
    )
    group.add_argument("--rationalize", action="store_true", help="read 0.333333333333333 as 1/3")
    if "digits" not in operation.parameters:
        group.add_argument("--digits", type=int, help=OPTIONS["digits"])
    formats = list(WRITERS | HOSTS)
    group.add_argument("--to", choices=formats, metavar="FORMAT", help=", ".join(formats))
    group.add_argument(
        "-o", "--output", metavar="FILE", help="write here; the suffix gives the default format"
    )
    if operation.checker:
        group.add_argument("--check", action="store_true", help="test the result against its definition")
    _add_resources(parser)


def make_parser(wanted: str | None) -> argparse.ArgumentParser:
    """Only the wanted operation gets its arguments, which keeps start-up short."""
    parser = _Parser(
        prog="flintpm", description="Exact algebra of polynomial and rational matrices.", epilog=_EPILOG
    )
    parser.add_argument("--version", action="version", version=f"flintpm {info()['flintpm']}")
    commands = parser.add_subparsers(dest="operation", title="operations", metavar="OPERATION", required=True)
    for name, operation in OPERATIONS.items():
        command = commands.add_parser(name, help=operation.summary, description=operation.summary)
        if name == wanted:
            _add_operation(command, operation)
    summary = "print the path of the client that a system can load"
    command = commands.add_parser("client", help=summary, description=summary)
    command.add_argument("host", choices=CLIENTS)
    command.add_argument("--connect", action="store_true", help="what the client runs to start its server")
    summary = "answer JSON requests on standard input, one a line"
    example = 'example:\n  {"id": 1, "op": "pinv", "args": ["[1, s]"], "to": "maple", "check": true}'
    command = commands.add_parser("batch", help=summary, description=summary, epilog=example)
    command.add_argument(
        "--timeout", type=seconds, metavar="SECONDS", help="for requests that have none of their own"
    )
    _add_resources(command)
    return parser
