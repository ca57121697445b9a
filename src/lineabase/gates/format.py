"""The format gate (curve procedure 5.2). A line that breaks an expectation takes that expectation's reason."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lineabase.gates.helper import HelperGate
from lineabase.gates.session import gate_for
from lineabase.gates.validator import Gate
from lineabase.intake import raw
from lineabase.intake.verdicts import faults_path, stored_faults
from lineabase.workspace import Workspace, database, durable
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan

BATCH_LINES = 1_000_000
LINE = ["_load_id", "_line", "frontier_id", "date"]
FACTS = ["foreign_separators", "values_off", "non_numeric_values", "negative_hours"]


def format_gate(workspace: Workspace, plan: Plan) -> str:
    pending = [
        load.load_id
        for load in Ledger(workspace.archive).active_loads
        if load.kind == "readings" and not faults_path(workspace, load.load_id).exists()
    ]
    if not pending:
        return "no new reports"
    lines = 0
    with database.connect(workspace) as con, gate_for(workspace) as gate:
        files = raw.parquet(raw.rows_path(workspace, load_id) for load_id in pending)
        batches = con.sql(f"select {', '.join(LINE + FACTS)} from {files}").to_arrow_reader(BATCH_LINES)
        found = [batches.schema.empty_table().select(LINE).append_column("reason", pa.array([], pa.string()))]
        for batch in batches:
            lines += batch.num_rows
            found.append(_faults(gate, pa.Table.from_batches([batch]), plan.build_id))
    faults = pa.concat_tables(found)
    for load_id in pending:
        partial = workspace.build / "faults.parquet"
        pq.write_table(faults.filter(pc.equal(faults["_load_id"], load_id)), partial)
        for outdated in stored_faults(workspace, load_id):
            outdated.unlink()
        durable.move(partial, faults_path(workspace, load_id))
    return f"{lines:,} reports checked, {faults.num_rows:,} badly formed"


def _faults(gate: Gate | HelperGate, lines: pa.Table, label: str) -> pa.Table:
    reasons = np.full(lines.num_rows, None, dtype=object)
    # The first reason that applies is written last.
    for breach in reversed(gate.check("format", lines.select(FACTS).to_pandas(), label)):
        reasons[breach.rows] = breach.meta["reason"]
    judged = lines.select(LINE).append_column("reason", pa.array(reasons, pa.string()))
    return judged.filter(judged["reason"].is_valid())
