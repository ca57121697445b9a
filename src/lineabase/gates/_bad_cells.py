"""The column and the value for which a report was set aside, for the rows that the Data Docs name."""

from collections import defaultdict
from itertools import islice, pairwise
from typing import Any

import duckdb
import pyarrow as pa

from lineabase.gates.results import NAMED_ROWS
from lineabase.gates.validator import Breach
from lineabase.intake import raw
from lineabase.intake._stored_reports import stored_reports
from lineabase.intake.reader._cells import BadCell, BadLine, find_cells
from lineabase.workspace import Workspace, marts
from lineabase.workspace.file_options import ReadOptions
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.sql import literal

Row = dict[str, Any]


class BadCells:
    def __init__(self, workspace: Workspace, con: duckdb.DuckDBPyConnection) -> None:
        # The gate is still reading reports from `con`.
        self.workspace, self.con = workspace, con.cursor()
        self.loads = {load.load_id: (file, load) for file in Ledger(workspace.archive).files for load in file.loads}

    def of(self, breaches: list[Breach], lines: pa.Table) -> dict[int, list[Row]]:
        """By expectation, for its first rows. As in the result, a report is under the first that it breaks."""
        named, taken = {}, set[int]()
        for breach in breaches:
            if first := list(islice((row for row in breach.rows if row not in taken), NAMED_ROWS)):
                named[breach.meta["number"]] = [row | breach.meta for row in lines.take(first).to_pylist()]
            taken.update(breach.rows)
        by_load = defaultdict(list)
        for reports in named.values():
            for report in reports:
                by_load[report["_load_id"]].append(report)
        for load_id, reports in by_load.items():
            self._find(load_id, reports)
        return {number: [report["cell"] for report in reports] for number, reports in named.items()}

    def _find(self, load_id: int, reports: list[Row]) -> None:
        stored = stored_reports([raw.rows_path(self.workspace, load_id)])
        wanted = ", ".join(literal(report["_line"]) for report in reports)
        sql = f"select _line, frontier_id, date, intervals from {stored} where _line in ({wanted})"
        days = {(day["_line"], day["frontier_id"], day["date"]): day["intervals"] for day in marts.rows(self.con, sql)}
        lines = [
            BadLine(_bad_line(report, intervals), report["reason"], report["frontier_id"])
            for report in reports
            for intervals in [days[report["_line"], report["frontier_id"], report["date"]] or []]
        ]
        file, load = self.loads[load_id]
        path, options = self.workspace.archive / file.archive_path, ReadOptions.from_mapping(file.options)
        found = find_cells(path, file.name, load.member, options, lines, self.workspace.store / "reading")
        for report, line in zip(reports, lines, strict=True):
            cell = found.get(line, BadCell(None, None))
            report["cell"] = {"line": line.number, "column": cell.column, "value": cell.value}


def _bad_line(report: Row, intervals: list[Row]) -> int:
    """A day with an interval a line is known by its first line, and its fault may be on any."""
    flawed = (interval["line"] for interval in intervals if interval["flaw"] == report["reason"])
    readings = [each for each in intervals if each["start_minute"] == each["end_minute"] and each["micro"] is not None]
    dips = (later["line"] for earlier, later in pairwise(readings) if later["micro"] < earlier["micro"])
    line: int = next(flawed, None) or (report["reason"] == "negative_energy" and next(dips, None)) or report["_line"]
    return line
