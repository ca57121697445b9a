"""A backtest from end to end: read the marts, predict, score, publish."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, fields, replace
from importlib.resources import files
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import yaml

from lineabase.lab.creg_2022 import creg_2022
from lineabase.lab.history import GENERATION_KINDS, read_history
from lineabase.lab.method_rows import FILE_NAME, RowMethod, built_in_methods, read_methods
from lineabase.lab.methods import DESCRIPTIONS, Prediction, predictions
from lineabase.lab.offers import safe_offers
from lineabase.lab.parameters import Parameters
from lineabase.lab.report import render
from lineabase.lab.scoring import Exclusion, score
from lineabase.lab.x_of_y import x_of_y
from lineabase.publishing import lab_marts
from lineabase.publishing.publish import add_marts
from lineabase.workspace import Workspace, database, durable, marts
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.sql import literal

THROUGH = "The last settled day when `backtest` ran. Later runs do not score again."


def report_path(workspace: Workspace) -> Path:
    """Not under site/: the report names frontiers, and the site is public."""
    return workspace.root / "reports" / "backtest.html"


def backtest(
    workspace: Workspace,
    methods_file: Path | None,
    shed_share: float,
    confidence: float,
    on_step: Callable[[str], None],
) -> None:
    built_in = built_in_methods()
    own = _own_methods(workspace, methods_file, built_in)
    with workspace.lock():
        try:
            tables, through = _compute(workspace, built_in, own, shed_share, confidence, on_step)
            with database.connect(workspace) as con:
                definitions = _build_marts(con, tables, through)
                page = render(con)
                lab_marts.keep(workspace, con, definitions)
            add_marts(workspace, lab_marts.kept_marts(workspace))
        except (MemoryError, duckdb.Error) as error:
            raise LineabaseError(
                f"the backtest failed: {error}\nThe published marts are intact. Check free memory and disk space."
            ) from error
        durable.write_text(report_path(workspace), page)


def _own_methods(workspace: Workspace, named: Path | None, built_in: list[RowMethod]) -> list[RowMethod]:
    path = named or workspace.root / FILE_NAME
    taken = {*DESCRIPTIONS, *(method.name for method in built_in)}
    return read_methods(path, taken) if named or path.exists() else []


def _compute(
    workspace: Workspace,
    built_in: list[RowMethod],
    own: list[RowMethod],
    shed_share: float,
    confidence: float,
    on_step: Callable[[str], None],
) -> tuple[dict[str, pa.Table], object]:
    with marts.connect(workspace) as con:
        history, parameters = read_history(con), replace(Parameters.read(con), procedure=workspace.settings.baseline)
        plants = con.execute(f"select frontier_id from dim_frontiers where kind in {GENERATION_KINDS}").fetchall()
    on_step(f"{len(history.frontier_ids):,} frontiers, {history.dates[0]} to {history.dates[-1]}")

    def announced(items: Iterator[Prediction]) -> Iterator[Prediction]:
        for item in items:
            on_step(item.method)
            yield item

    regulation = creg_2022(history, parameters)
    with x_of_y(workspace, history, [*built_in, *own]) as family:
        scores = score(history, announced(predictions(history, parameters, regulation, family, built_in, own)))
    exclusions = scores.exclusions + [
        Exclusion(plant, None, "generation", "a plant has no load to shed") for (plant,) in plants
    ]
    descriptions = [
        {"method": method, "uses_same_day": uses_same_day, "description": description}
        for (method, uses_same_day), description in scores.descriptions.items()
    ]
    tables = {
        "scores": scores.table,
        "descriptions": pa.Table.from_pylist(descriptions),
        "exclusions": pa.Table.from_pylist(
            list(map(asdict, exclusions)), pa.schema([(field.name, pa.string()) for field in fields(Exclusion)])
        ),
        "offers": safe_offers(history, regulation, shed_share, confidence),
        "terms": pa.table({"shed_share": [shed_share], "confidence": [confidence]}),
    }
    return tables, history.dates[-1]


def _build_marts(con: duckdb.DuckDBPyConnection, tables: dict[str, pa.Table], through: object) -> dict[str, Any]:
    definitions: dict[str, Any] = yaml.safe_load((files(__package__) / "marts.yml").read_text("utf-8"))["marts"]
    for name, table in tables.items():
        con.register(name, table)
    for name, mart in definitions.items():
        con.execute(f"create table {name} as select *, date {literal(through)} as through from ({mart['sql']})")
        mart["columns"]["through"] = THROUGH
    return definitions
