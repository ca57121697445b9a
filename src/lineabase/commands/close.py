"""Freeze a month's published results as a settlement version."""

import argparse

from lineabase.commands import add_workspace_option, iso_month


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("--month", type=iso_month, required=True, metavar="YYYY-MM")
    parser.add_argument("--version", required=True, metavar="NAME", help="TX1, TX2, TXR, TXF, TX3... or your own name")


def execute(args: argparse.Namespace) -> int:
    from lineabase import api
    from lineabase.publishing.versions import provisional_lines
    from lineabase.reports.output import printable
    from lineabase.workspace import marts

    warehouse = api.open(args.workspace)
    with marts.connect(warehouse.workspace) as con:
        provisional = provisional_lines(con, args.month)
    if provisional:
        print(f"These lines of {args.month:%Y-%m} are provisional. A later version will adjust them:")
    for line in provisional:
        offers = f" ({line['pending_offers']})" if line["pending_offers"] else ""
        print(printable("  {role} {agent_id}, {concept}: {provisional_reason}".format(**line) + offers))
    version = warehouse.close(args.month, args.version)
    label = f"{args.month:%Y-%m}/{version.manifest['version']}"
    print(f"Closed {label}, from {len(version.manifest['inputs'])} input files, in {version.folder}")
    print(f"Read it with `lineabase query --closed {label}`. From the next run on, fct_adjustments compares it.")
    return 0
