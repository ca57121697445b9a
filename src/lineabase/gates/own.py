"""A workspace's own suites: what happens when one fails, and the gate that runs those on marts."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import TYPE_CHECKING

import pyarrow as pa

from lineabase.calculation.catalog import built_marts
from lineabase.calculation.engines import engine_for
from lineabase.gates.session import AnyGate, gate_for
from lineabase.gates.validator import Breach
from lineabase.intake import raw
from lineabase.workspace import Workspace, database
from lineabase.workspace.errors import GateStoppedError, UsageError
from lineabase.workspace.own_suites import GATE_TABLES, OwnSuite, own_suites
from lineabase.workspace.plan import Plan
from lineabase.workspace.sql import identifier

if TYPE_CHECKING:
    import pandas as pd

REMEDIES = {
    "format": "Take the file out with `lineabase withdraw`, or change the suite",
    "last_day": "Load what is missing, pass --accept-estimates, or change the suite",
}


def judge(
    gate: AnyGate,
    suite: OwnSuite,
    facts: "pd.DataFrame",
    names: pa.Table,
    label: str,
    warnings: list[str],
    is_accepted: bool = False,
) -> list[Breach]:
    """Stops the run or adds to `warnings`, and returns the breaches that set reports aside."""
    if suite.table == "format" and facts.empty:
        return []
    breaches = gate.check(suite.name, facts, label, names, is_accepted)
    for breach in breaches:
        if breach.meta.get("reason"):
            continue
        fault = f"{suite.file}, expectation {breach.meta['number']}, is not met: {breach.rule}{_found(breach, names)}"
        if not (breach.is_warning or is_accepted):
            remedy = REMEDIES.get(suite.table, "Correct the data, or change the suite")
            raise GateStoppedError(f"{fault}\nNothing was published. {remedy}. See {gate.docs}")
        warnings.append(f"warning: {fault}")
    return [breach for breach in breaches if breach.meta.get("reason")]


def _found(breach: Breach, names: pa.Table) -> str:
    if not breach.rows:
        return "" if breach.observed is None else f" (found {str(breach.observed)[:200]})"
    example = ", ".join(f"{name} {names[name][breach.rows[0]].as_py()}" for name in names.column_names)
    return f" ({len(breach.rows):,} row(s){f', such as {example}' if example else ''})"


def as_frame(table: pa.Table) -> "pd.DataFrame":
    """In JSON's types: a date is text, and a decimal is the float of its own digits, so that it equals its bound."""
    for position, column in enumerate(table.schema):
        if pa.types.is_decimal(column.type):
            table = table.set_column(position, column.name, table[position].cast(pa.string()).cast(pa.float64()))
        elif pa.types.is_date(column.type):
            table = table.set_column(position, column.name, table[position].cast(pa.string()))
    frame: pd.DataFrame = table.to_pandas()
    return frame


def audit(workspace: Workspace, plan: Plan) -> str:
    """The `audit` step: dbt's data tests, then the workspace's own suites on the marts."""
    from lineabase.calculation import transform

    tested = transform.audit(workspace, plan)
    if not (suites := [suite for suite in own_suites(workspace) if suite.table not in GATE_TABLES]):
        return tested
    engine, warnings = engine_for(workspace, plan), list[str]()
    with database.connect(workspace) as con, gate_for(workspace) as gate:
        engine.attach(con)
        for suite in suites:
            for part in _parts(workspace, plan, suite):
                columns = con.sql(f"from {part}").columns
                keys = [name for name in columns if name in ("date", "month", "hour") or name.endswith("_id")]
                keys = [name for name in keys if name != "load_id"] or columns[:1]
                used = ", ".join(identifier(name) for name in columns if name in keys or suite.mentions(name))
                order = ", ".join(map(identifier, keys))
                rows = con.sql(f"select {used} from {part} order by {order}").to_arrow_table()
                judge(gate, suite, as_frame(rows), rows.select(keys), plan.build_id, warnings)
    first, *remarks = tested.split("\n")
    return "\n".join([f"{first}; {len(suites)} own suite(s) run", *remarks, *warnings])


def _parts(workspace: Workspace, plan: Plan, suite: OwnSuite) -> Iterator[str]:
    """The mart as SQL: all of it or, if it is stored as monthly Parquet, each month that this run wrote."""
    if periods := plan.folders.get(suite.table):
        for month in sorted({day[:7] for day, folder in periods.items() if plan.build_id in folder}):
            folders = (workspace.bulk / folder for day, folder in periods.items() if day.startswith(month))
            yield raw.parquet(file for folder in folders for file in folder.glob("*.parquet"))
        return
    marts = {mart["name"]: mart for mart in built_marts(workspace)}
    if suite.table in marts and not marts[suite.table]["sql"]:
        yield engine_for(workspace, plan).table(suite.table)
        return
    choices = [*GATE_TABLES, *(name for name, mart in marts.items() if not mart["sql"])]
    problem = "is a view" if suite.table in marts else "is not a mart that this run built"
    nearest = " or ".join(get_close_matches(suite.table, choices, n=2)) or "fct_readings"
    raise UsageError(
        f"{suite.file} checks {suite.table!r}, which {problem}. Nothing was published. "
        f'Name its table with "meta": {{"table": ...}}, such as {nearest}.'
    )
