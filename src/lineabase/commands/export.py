"""Write a published mart to a .csv, .xlsx or .parquet file, or `all` of them to a folder."""

import argparse
from pathlib import Path

from lineabase.commands import add_workspace_option, iso_date


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("mart", metavar="MART", help='`all`, or one that `lineabase query "show tables"` lists')
    parser.add_argument(
        "--to",
        type=Path,
        required=True,
        metavar="PATH",
        help="the file to write, whose extension sets the format; for `all`, a folder",
    )
    parser.add_argument(
        "--format", choices=["csv", "parquet", "xlsx"], help="the file format when exporting `all` (default: csv)"
    )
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
    from lineabase.reports.export import Selection, export_all, export_mart
    from lineabase.workspace import Workspace
    from lineabase.workspace.errors import UsageError

    workspace, selection = Workspace.open(args.workspace), Selection(args.mart, args.first, args.last, tuple(args.ids))
    if args.mart == "all":
        counts = export_all(workspace, selection, args.to, f".{args.format or 'csv'}")
        written = [count for count in counts.values() if count is not None]
        count, what = sum(written), f"{len(written)} marts"
        left_out = [mart for mart, count in counts.items() if count is None]
    elif args.format and args.to.suffix.lower() != f".{args.format}":
        raise UsageError(f"the ending of {args.to.name} gives its format; leave out --format")
    else:
        count, what, left_out = export_mart(workspace, selection, args.to), args.mart, []
    print(f"Wrote {count:,} row{'s' * (count != 1)} of {what} to {args.to}")
    if left_out:
        print(f"Left out, since they have no id to filter by: {', '.join(left_out)}")
    if not count and selection != Selection(args.mart):
        print("No row matches the filters. Ids are matched whole, and case counts.")
    return 0
