"""The `lineabase` command: parses the call, runs it, and turns errors into exit codes."""

import argparse
import atexit
import gc
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence

from lineabase import __version__, commands
from lineabase.terminal._help import EXAMPLES, commands_by_reader
from lineabase.terminal.interruption import interruptible, report_interruption
from lineabase.workspace.errors import LineabaseError

EXIT_CODES = """\
Exit codes:
  0  The command did its work.
  1  It failed and published nothing, or a check found something.
  2  An option or a setting is wrong.
  3  The results were published, but a file was refused."""

_USAGE_NOTE = """\
Commands work on the workspace that -w DIR or $LINEABASE_WORKSPACE names, or else on the current folder.
`lineabase COMMAND --help` lists the options of a command."""


def build_parser() -> argparse.ArgumentParser:
    modules = {
        found.name: importlib.import_module(f"{commands.__name__}.{found.name}")
        for found in pkgutil.iter_modules(commands.__path__)
    }
    listing = commands_by_reader({name: module.__doc__ or "" for name, module in modules.items()})
    parser = argparse.ArgumentParser(
        prog="lineabase",
        description=f"Settles Colombia's demand-response programmes.\n{listing}",
        epilog=f"{_USAGE_NOTE}\n\n{EXIT_CODES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"lineabase {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True, help="one of the commands above")
    for name, module in modules.items():
        subparser = subparsers.add_parser(name, description=module.__doc__, epilog=f"Example: {EXAMPLES[name]}")
        module.configure(subparser)
        subparser.set_defaults(execute=module.execute)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    # dbt and Great Expectations make millions of lasting objects; collecting often, or at exit, costs seconds.
    gc.set_threshold(200_000, 50, 100)
    atexit.register(gc.freeze)
    try:
        with interruptible():
            exit_code: int = args.execute(args)
        sys.stdout.flush()
    except LineabaseError as error:
        print(f"lineabase: {error}", file=sys.stderr)
        return error.exit_code
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted; silence the flush at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"lineabase: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return report_interruption()
    return exit_code
