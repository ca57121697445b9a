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
from lineabase.terminal.interruption import interruptible, report_interruption
from lineabase.workspace.errors import LineabaseError

EXIT_CODES = "exit codes: 0 done; 1 failed, nothing published; 2 wrong call; 3 published, but a file was refused"


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lineabase", description="Settles Colombia's demand-response programmes.", epilog=EXIT_CODES
    )
    parser.add_argument("--version", action="version", version=f"lineabase {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        subparser = subparsers.add_parser(found.name, help=module.__doc__, description=module.__doc__)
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
