"""Write a published mart to a .csv, .xlsx or .parquet file."""

import argparse
from pathlib import Path

from lineabase.commands import add_workspace_option, iso_date


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("mart", metavar="MART", help='`lineabase query "show tables"` lists them')
    parser.add_argument("--to", type=Path, required=True, metavar="FILE", help="its ending gives the format")
    parser.add_argument("--from", dest="first", type=iso_date, metavar="DATE", help="the first day to keep")
    parser.add_argument("--until", dest="last", type=iso_date, metavar="DATE", help="the last day to keep")
    parser.add_argument(
        "--id",
        dest="ids",
        action="append",
        default=[],
        metavar="ID",
        help="keep the rows of this frontier, contract, offer, plant or agent; repeat it for several",
    )


def execute(args: argparse.Namespace) -> int:
    from lineabase.reports.export import Selection, export_mart
    from lineabase.workspace import Workspace

    selection = Selection(args.mart, args.first, args.last, tuple(args.ids))
    count = export_mart(Workspace.open(args.workspace), selection, args.to)
    print(f"Wrote {count:,} row{'s' * (count != 1)} of {args.mart} to {args.to}")
    if not count and selection != Selection(args.mart):
        print("No row matches the filters. Ids are matched whole, and case counts.")
    return 0
