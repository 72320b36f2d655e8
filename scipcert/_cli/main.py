"""Parsing the command line, and turning errors into messages and exit codes."""

import argparse
import gc
import os
import signal
import sys

from scipcert._version import __version__
from scipcert_checker.errors import Error, InputError, printable

from . import audit, check, compare, export, show, solve
from .common import BAD_INPUT, NOT_VERIFIED, print_json

_COMMANDS = {"solve": solve, "check": check, "compare": compare, "audit": audit, "show": show, "export": export}
_EXIT_CODES = """exit codes:
  0  the claim is verified, a plain solve ended, or the audit found SCIP sound
  1  the proof is rejected, nothing could be certified, or the audit could not decide
  2  bad input or usage
  3  the audit found a fault in SCIP"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="scipcert",
        description="Exact, checkable proofs for SCIP's answers.\nStart with: scipcert solve MODEL --certify",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"scipcert {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.HELP, description=module.HELP, allow_abbrev=False)
        module.configure(command)
        command.add_argument("--json", action="store_true", help="print one JSON document instead of text")
    return parser


def main(argv: list[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        return int(_COMMANDS[arguments.command].execute(arguments))
    except (Error, KeyboardInterrupt, MemoryError) as error:
        message = printable(str(error)) or ("out of memory" if isinstance(error, MemoryError) else "interrupted")
        print(f"error: {message}", file=sys.stderr)
        if arguments.json:
            print_json({"status": "unknown", "verified": False, "error": message})
        return BAD_INPUT if isinstance(error, InputError) else NOT_VERIFIED


def run() -> None:
    """The entry point of the process."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads would only delay the start and hinder forking
    gc.set_threshold(100_000, 50, 100)  # proofs are millions of small objects with hardly a cycle among them
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))  # so that scratch files are removed
    for stream in sys.stdout, sys.stderr:
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        code = main()
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = NOT_VERIFIED
    gc.freeze()  # spares the collector a last pass over everything
    sys.exit(code)
