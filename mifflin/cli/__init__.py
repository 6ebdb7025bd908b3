"""The `mifflin` command.

Start at `main`, below, which runs a subcommand and reports any usage error in one line. Each
subcommand is a module with two functions: `add_arguments` declares its options, and `run` does its
work and returns the exit status. The first line of the module's docstring is its help text.

All four modules are loaded to build the parser. So they import anything slow inside their
functions, and no command waits for the libraries of another.
"""

import argparse
import importlib
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any, NoReturn

DESCRIPTION = (
    "A specification and verification suite for Mifflin's derivative-free Newton method, "
    "as the thesis Robison (1977) states it."
)
COMMANDS = ("audit", "table", "check", "minimize")
# Exit statuses. The last two are what a shell reports after SIGINT and SIGPIPE.
USAGE_ERROR = 2
INTERRUPTED = 130
BROKEN_PIPE = 141


class UsageError(Exception):
    """The command was called wrongly. The message is one line that names the cause."""


class Parser(argparse.ArgumentParser):
    """A parser that raises `UsageError`, where argparse would print its usage text and exit."""

    values_may_start_with_minus = False  # `minimize` sets this, for its formula and its numbers

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if self.values_may_start_with_minus:
            # argparse would mistake -x^2 and -1e-3 for options, so put a space before the minus.
            # The real options are -h and those that begin with --.
            args = [f" {word}" if re.match("-(?!-|h$)", word) else word for word in args]
        return super().parse_known_args(args, namespace)

    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def build_parser() -> Parser:
    """The parser for the command and all its subcommands."""
    parser = Parser(prog="mifflin", description=DESCRIPTION)
    parser.add_argument("--version", action="version", version=f"mifflin {version('mifflin')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    for name in COMMANDS:
        module = importlib.import_module(f"mifflin.cli.{name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _set_output_encoding() -> None:
    """Write UTF-8 to a file or a pipe, whatever the locale. A terminal keeps its own encoding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    _set_output_encoding()
    try:
        arguments = build_parser().parse_args(argv)
        if arguments.command is None:
            raise UsageError(f"a command is needed: {', '.join(COMMANDS)} (see mifflin --help)")
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except UsageError as error:
        print(f"mifflin: {error}", file=sys.stderr)
        return USAGE_ERROR
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The pipe was closed, as by `| head`. Discard further output, or Python would print an
        # error when it flushes stdout on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    return status
