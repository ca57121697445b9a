"""What the command prints of the statement that it wrote."""

import sys
from pathlib import Path

from lineabase.reports import output
from lineabase.reports._statement.document import Document
from lineabase.reports._statement.model import Statement

_COLUMNS = "ddv_frontier_id reference concept days kwh price_cop_kwh price_usd_mwh lowest_cop_usd highest_cop_usd"
_COLUMNS += " gross_cop share amount_cop"
_OF_A_CUSTOMER = ("ddv_frontier_id", "reference", "gross_cop", "share")


def print_statement(statement: Statement, path: Path, format: str, language: str) -> None:
    names = [name for name in _COLUMNS.split() if statement.kind == "customer" or name not in _OF_A_CUSTOMER]
    if format == "json":
        print(output.as_json(statement.summary() | {"file": str(path)}))
    elif format == "csv":
        output.write_csv(names, ([line[name] for name in names] for line in statement.lines), sys.stdout)
    else:
        document = Document(statement, language)
        opening = [f"{document.title}: {document.subject}", f"{document.total_label}: {document.total}"]
        notices = [f"{mark}. {why}" for mark, why in document.notices]
        print(*map(output.printable, [*opening, *document.standing, *notices]), sep="\n")
        if grid := document.sections()[0].grid:
            rows = [[cell.replace("\n", " ") for cell in row] for row in grid.rows]
            plain = [grid.header, *(row for row in rows if len(row) > 1)]
            widths = [max(map(len, column)) for column in zip(*plain, strict=True)]
            print()
            for row in [grid.header, *rows]:
                cells = (cell.rjust(widths[at]) if at else cell.ljust(widths[0]) for at, cell in enumerate(row))
                print(output.printable("  " * (len(row) > 1) + "  ".join(cells)).rstrip())
        print("", document.say("word.wrote", path=path), sep="\n")
