"""The format gate (curve procedure 5.2). A line that breaks an expectation takes that expectation's reason."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lineabase.gates import own
from lineabase.gates._bad_cells import BadCells
from lineabase.gates.session import AnyGate, gate_for
from lineabase.gates.validator import with_value_count
from lineabase.intake import raw
from lineabase.intake._stored_reports import stored_reports
from lineabase.intake.verdicts import faults_name
from lineabase.workspace import Workspace, database, durable, progress
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.own_suites import OwnSuite, own_suites
from lineabase.workspace.plan import Plan

BATCH_LINES = 1_000_000
LINE = ["_load_id", "_line", "frontier_id", "date"]
FACTS = ["is_register", "foreign_separators", "values_off", "non_numeric_values", "negative_hours"]
_HOURS = {f"sent_{hour:02}": f"micro_{hour:02}" for hour in range(1, 25)}
# What a workspace's own suites may judge besides. Energy is as sent, before any multiplier.
OWN_FACTS = {
    "meter": "meter",
    "reported_at": "reported_at",
    **{name: f"{micro} / 1e6" for name, micro in _HOURS.items()},
    "sent_total": f"(0::hugeint + {' + '.join(_HOURS.values())}) / 1e6",
    "sent_max": f"greatest({', '.join(_HOURS.values())}) / 1e6",
}


def format_gate(workspace: Workspace, plan: Plan) -> str:
    name = faults_name(workspace)
    reports = {
        load.load_id: (f"{file.name}/{load.member}" if load.member else file.name, load.rows)
        for file in Ledger(workspace.archive).active_files
        for load in file.loads
        if load.kind == "readings" and not (workspace.raw / f"{load.load_id}.{name}").exists()
    }
    if not reports:
        return "no new reports"
    files = {load_id: file.encode(errors="replace").decode() for load_id, (file, _) in reports.items()}
    suites, lines, total = own_suites(workspace, "format"), 0, sum(rows for _, rows in reports.values())
    more = [f"{sql} as {fact}" for fact, sql in OWN_FACTS.items() if any(suite.mentions(fact) for suite in suites)]
    with database.connect(workspace) as con, gate_for(workspace) as gate:
        stored = stored_reports(raw.rows_path(workspace, load_id) for load_id in reports)
        # A part of a day lacks values by its nature. They are counted once dbt has joined the parts.
        stored = f"(select * replace (case when is_part then 0 else values_off end as values_off) from {stored})"
        batches = con.sql(f"select {', '.join(LINE + FACTS + more)} from {stored}").to_arrow_reader(BATCH_LINES)
        found = [batches.schema.empty_table().select(LINE).append_column("reason", pa.array([], pa.string()))]
        warnings: list[str] = []
        cells = BadCells(workspace, con)
        for batch in together(batches, BATCH_LINES):
            progress.count(lines, total, "reports")
            lines += batch.num_rows
            found.append(_faults(gate, suites, batch, _names(batch, files), plan.build_id, warnings, cells))
    faults = pa.concat_tables(found)
    _store(workspace, faults, list(reports), name)
    return "\n".join([f"{lines:,} reports checked, {faults.num_rows:,} badly formed", *warnings])


def together(batches: pa.RecordBatchReader, rows: int) -> Iterator[pa.Table]:
    """DuckDB may end a batch with each file, and a validation costs much the same whatever its size."""
    waiting, count = list[pa.RecordBatch](), 0
    for batch in batches:
        if waiting and count + batch.num_rows > rows:
            yield pa.Table.from_batches(waiting).combine_chunks()
            waiting, count = [], 0
        waiting.append(batch)
        count += batch.num_rows
    if count:
        yield pa.Table.from_batches(waiting).combine_chunks()


def _names(lines: pa.Table, files: dict[int, str]) -> pa.Table:
    positions = pc.index_in(lines["_load_id"], pa.array(list(files))).combine_chunks()
    file = pa.DictionaryArray.from_arrays(positions, pa.array(list(files.values()), pa.string()))
    return pa.table({"file": file, "line": lines["_line"], "frontier_id": lines["frontier_id"], "date": lines["date"]})


def _faults(
    gate: AnyGate,
    suites: list[OwnSuite],
    lines: pa.Table,
    names: pa.Table,
    label: str,
    warnings: list[str],
    cells: BadCells,
) -> pa.Table:
    reasons = np.full(lines.num_rows, None, dtype=object)
    breaches = gate.check("format", lines.select(FACTS).to_pandas(), label, names)
    if breaches and gate.keeps_docs:
        gate.add_to_rows(cells.of(breaches, lines.select(LINE)))
    # The first reason that applies is written last.
    for breach in reversed(breaches):
        reasons[breach.rows] = breach.meta["reason"]
    for suite in suites:
        usable = np.flatnonzero(np.equal(reasons, None))  # type: ignore[call-overload]
        facts = own.as_frame(lines.drop_columns(["_load_id", "_line"]).take(usable))
        for breach in reversed(own.judge(gate, suite, with_value_count(facts), names.take(usable), label, warnings)):
            reasons[usable[breach.rows]] = breach.meta["reason"]
    judged = lines.select(LINE).append_column("reason", pa.array(reasons, pa.string()))
    return judged.filter(judged["reason"].is_valid())


def _store(workspace: Workspace, faults: pa.Table, load_ids: list[int], name: str) -> None:
    """A file for each load, in place of its verdicts by any other suites."""
    judged = set(map(str, load_ids))
    outdated = [path for path in workspace.raw.glob("*.faults-*.parquet") if path.name.partition(".")[0] in judged]
    partial = workspace.build / "faults.parquet"
    for load_id in load_ids:
        pq.write_table(faults.filter(pc.equal(faults["_load_id"], load_id)), partial)
        durable.move(partial, workspace.raw / f"{load_id}.{name}")
    for path in outdated:
        path.unlink()
