"""Load the files in the inbox, check them, settle, test the results and publish them."""

import argparse

from lineabase.commands import add_accept_restatements_option, add_workspace_option, iso_date


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument(
        "--through", type=iso_date, metavar="DATE", help="the last day to settle (default: the latest with a report)"
    )
    parser.add_argument(
        "--keep-later-days", action="store_true", help="never take settled days out of the marts, whatever --through is"
    )
    parser.add_argument("--full-refresh", action="store_true", help="compute every day again, not only what changed")
    parser.add_argument(
        "--accept-estimates", action="store_true", help="publish even if most of the last day is estimated"
    )
    parser.add_argument("--dry-run", action="store_true", help="compute, say what would change, and change nothing")
    add_accept_restatements_option(parser)
    parser.add_argument("--target", choices=["duckdb", "spark"], help="the engine (default: engine.target, duckdb)")


def execute(args: argparse.Namespace) -> int:
    from lineabase.pipeline import RunRequest
    from lineabase.terminal.progress import preview_and_report, run_and_report

    def given(flag: str) -> bool:
        """A caller may make `args` itself, with only the flags of an earlier release."""
        return getattr(args, flag, False)

    return (preview_and_report if given("dry_run") else run_and_report)(
        RunRequest(
            workspace=args.workspace,
            through=args.through,
            full_refresh=args.full_refresh,
            accept_estimates=args.accept_estimates,
            keep_later_days=given("keep_later_days"),
            accept_restatements=given("accept_restatements"),
            target=args.target,
        )
    )
