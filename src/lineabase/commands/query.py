"""Run SQL on the published marts."""

import argparse
import io
import sys

from lineabase.commands import add_workspace_option

TABLE_ROWS = 1000


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("sql", metavar="SQL", help="a query; `show tables` lists the marts")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
    parser.add_argument("--closed", metavar="YYYY-MM/NAME", help="read a closed version instead of the current marts")


def execute(args: argparse.Namespace) -> int:
    from itertools import chain

    import duckdb

    from lineabase import api
    from lineabase.reports import output
    from lineabase.workspace.errors import LineabaseError, UsageError

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    with api.open(args.workspace).connect(args.closed) as con:
        try:
            if not con.extract_statements(args.sql):
                raise UsageError("the query is empty; try `show tables`")
            result = con.execute(args.sql)
            names = [column[0] for column in result.description or []]
            rows = chain.from_iterable(iter(lambda: result.fetchmany(10_000), []))
            if args.format == "csv":
                output.write_csv(names, rows, sys.stdout)
            elif args.format == "json":
                output.write_json(names, rows, sys.stdout)
            else:
                shown = result.fetchmany(TABLE_ROWS + 1)
                print(output.table(names, shown[:TABLE_ROWS]))
                cut = f"the first {TABLE_ROWS:,} rows; --format csv gives them all"
                print(f"({cut})" if len(shown) > TABLE_ROWS else f"({len(shown):,} row{'s' * (len(shown) != 1)})")
        except duckdb.Error as error:
            raise LineabaseError(f"the query failed: {error}") from None
    return 0
