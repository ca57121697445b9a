"""Check the archive, the closed versions and the publication against their digests. It changes nothing."""

import argparse

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser, "the workspace, or a backup with only archive/")
    parser.add_argument("--lang", choices=["en", "es"], default="en")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")


def execute(args: argparse.Namespace) -> int:
    import io
    import sys

    from lineabase.reports import output
    from lineabase.terminal._verification import described
    from lineabase.workspace._findings import FIELDS
    from lineabase.workspace._verification import opened, verify

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    workspace = opened(args.workspace)
    findings = verify(workspace)
    if args.format == "table":
        print(described(workspace, findings, args.lang))
    else:
        write = output.write_csv if args.format == "csv" else output.write_json
        write(FIELDS, [list(finding.described(args.lang).values()) for finding in findings], sys.stdout)
    return 1 if findings else 0
