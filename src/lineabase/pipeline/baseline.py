"""Baselines from readings alone: a run's reader, gate and models, in a workspace that lasts only for the call.

Each frontier is registered as a premises of its own on the day asked for.
"""

import csv
import tempfile
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import duckdb

from lineabase.calculation._compiled import in_memory
from lineabase.calculation.excerpt import _builder
from lineabase.calculation.sources import source_files
from lineabase.gates._remembered import remembering
from lineabase.gates.format import format_gate
from lineabase.intake import raw
from lineabase.intake.given_files import GivenFile, Loader, files_in, options_with
from lineabase.intake.inbox import _load_order
from lineabase.intake.reader._detect.kinds import kind_by_name, kind_of
from lineabase.intake.reader.preview import inbox_name
from lineabase.pipeline.period import reported_period
from lineabase.reports.baseline import MODELS, Baselines, read_baselines
from lineabase.reports.baseline._caution import Caution, counted
from lineabase.reports.baseline.cautions import cautions
from lineabase.workspace import Workspace, clock, database, durable, progress
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.parameters import dated_values
from lineabase.workspace.plan import Plan, RunRequest
from lineabase.workspace.settings import FILE_NAME, FORMAT_VERSION, Engine, Settings
from lineabase.workspace.sql import literal

DAWN = date(1995, 1, 1)
_DAY = timedelta(days=1)
# What may come beside the readings, since it bears on a meter's own baseline.
OTHER_KINDS = ("frontiers", "frontier_changes", "meter_faults", "confirmations", "event_days")
_KINDS = ("readings", *OTHER_KINDS)
AGENT = "unknown"
# A spreadsheet's error, or control characters. No frontier can be registered under these, so their lines are left out.
NO_ID = r"^#(N/[AD]|.*[!?])$|[\x00-\x1f\x7f]"


def given_files(paths: Sequence[Path], settings: Settings, flags: Mapping[str, Any]) -> list[GivenFile]:
    """A file's kind is detected as in a run. A file of no known kind is taken to hold readings."""
    files = []
    for path in files_in(paths):
        name = _name_of(path)
        flagged = flags if kind_by_name(name) in (None, "readings") else {}
        options = replace(options_with(settings.files, inbox_name(path, None), flagged), default_kind="readings")
        files.append(GivenFile(path, str(path), name, options))
    return files


def _name_of(path: Path) -> str:
    """Outside an inbox, a folder named "tests" or "contratos" is no reason to leave a meter's file out."""
    in_folder, name = kind_of(f"{path.absolute().parent.name}/_"), inbox_name(path, None)
    if in_folder in _KINDS or "inbox" in path.absolute().parts:
        return inbox_name(path, in_folder if in_folder in _KINDS else None)
    # Beside meter exports, "clientes.csv" is the clients' readings and not the extract of customers.
    if kind_by_name(path.name) == "customers" and not kind_of(path.name):
        return f"readings/{path.name}"
    return name if kind_by_name(name) in (None, *_KINDS) else path.name


def compute_baselines(files: Sequence[GivenFile], on: date | None, settings: Settings) -> Baselines:
    """Leaves out the files that are refused. With no readings left, the result has no frontier."""
    with _built_baselines(files, on, settings) as (baselines, _):
        return baselines


@contextmanager
def _built_baselines(
    files: Sequence[GivenFile],
    on: date | None,
    settings: Settings,
    separately: bool = False,
    kinds: Collection[str] = _KINDS,
) -> Iterator[tuple[Baselines, duckdb.DuckDBPyConnection]]:
    """Also a database with the models, unless there is no frontier, and a view `raw_<kind>` of each of `kinds`.

    `separately` is for unrelated meters: a file that names no frontier is one, and each has its own last day."""
    dated_values(settings.parameters)
    if on and not DAWN < on <= (latest := clock.today() + timedelta(days=366)):
        raise UsageError(f"cannot calculate a baseline on {on}; give a day after {DAWN}, up to {latest}")
    try:
        with _scratch_workspace(settings) as workspace, in_memory(workspace) as con:
            progress.begin("load")
            with database.connect(workspace) as reading:
                _load(loader := Loader(workspace, reading), files, separately, kinds)
                baselines = _compute(loader, con, on, separately, kinds)
            yield baselines, con
    finally:
        progress.end()


@contextmanager
def _scratch_workspace(settings: Settings) -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory(prefix="lineabase-baseline-") as folder:
        root = Path(folder).resolve()
        durable.write_text(root / FILE_NAME, f"format_version = {FORMAT_VERSION}\n")
        # The settings may name a real workspace's store, or Spark.
        engine = replace(settings.engine, target=Engine.target, storage=Engine.storage)
        yield Workspace(root, replace(settings, engine=engine))


def _compute(
    loader: Loader, con: duckdb.DuckDBPyConnection, on: date | None, separately: bool, kinds: Collection[str]
) -> Baselines:
    workspace = loader.workspace
    if not (spans := _reported_spans(loader)):
        if loader.refusals:
            return Baselines(refusals=loader.refusals)
        raise LineabaseError("no reading has a frontier and a past date; `lineabase check FILE` says more")
    last_day = max(last for _, last in spans.values())
    days = {frontier: on or (last if separately else last_day) + _DAY for frontier, (_, last) in spans.items()}
    unlisted = _register(loader, spans, days)
    doubts: list[str] = [*_disagreements(loader)]
    period = reported_period(workspace, loader.ledger, loader.con)
    if not on and period.latest and (usual := date.fromisoformat(period.latest)) < last_day:
        doubts.append(Caution("stray", last_day=last_day, usual_day=usual, next_day=usual + _DAY))
    # As in a run, a confirmation filed after the day still takes an earlier day out of the sample.
    through = max(*days.values(), last_day)
    plan = Plan.start(workspace, RunRequest(workspace.root, through=through))
    plan.first_day, plan.through = period.first or "2999-01-01", str(through)
    workspace.build.mkdir(parents=True)
    progress.begin("format_gate")
    with remembering(workspace):
        format_gate(workspace, plan)
    builder, sources = _builder(workspace, plan, MODELS, con), source_files(workspace, plan)
    progress.begin("baselines")
    builder.build(MODELS, sources)
    builder.read(kinds, sources)
    doubts += cautions(con, unlisted, workspace.settings.rules)
    found = [read_baselines(con, day) for day in sorted(set(days.values()))]
    frontiers = (each for of_day in found for each in of_day.frontiers if each.calculated_on == days[each.frontier_id])
    return replace(
        found[-1],
        frontiers=sorted(frontiers, key=lambda frontier: frontier.frontier_id),
        cautions=doubts,
        remarks=loader.remarks,
        refusals=loader.refusals,
    )


def _load(
    loader: Loader, files: Sequence[GivenFile], separately: bool = False, wanted: Collection[str] = _KINDS
) -> None:
    kinds = {file: kind_by_name(file.name) or "readings" for file in files}
    readings = [file for file in files if kinds[file] == "readings"]
    # Of several files that name no frontier, nothing says whether they are one meter's months or several meters.
    meters = {file: _meter_name(file, separately) for file in readings if separately or len(readings) == 1}
    names = Counter(meters.values())
    for file in sorted(files, key=lambda file: _load_order(file.name)):
        if kinds[file] in wanted:
            loader.load([file], meters.get(file) if names[meters.get(file)] == 1 else None, wanted)
    for file, kind in kinds.items():
        if kind not in wanted:
            loader.remarks.append(Caution("other_kind", file=file.label, kind=kind))
    if not readings:
        raise UsageError("the names of these files say that none holds readings; rename the file that does")


def _meter_name(file: GivenFile, is_one_of_many: bool) -> str | None:
    """Among many, "Planta No. 1.csv" must differ from "Planta No. 2.csv"."""
    name = file.path.name
    return (Path(name.removesuffix(".gz")).stem.strip() if is_one_of_many else name.partition(".")[0]) or None


def _disagreements(loader: Loader) -> Iterator[Caution]:
    for earlier, later, found in loader._disagreeing():
        days = counted("day", found.count)
        yield Caution("disagreement", file=earlier, other_file=later, days=days, example=found.example)


def _reported_spans(loader: Loader) -> dict[str, tuple[date, date]]:
    """Each frontier's first and last day with a report. A part of a day at the end is no last day."""
    if not (paths := loader.paths("readings")):
        return {}
    found = loader.con.execute(f"""
        select frontier_id, min(date), coalesce(max(date) filter (is_part is not true), max(date))
        from {raw.parquet(paths)}
        where line_problem is null and not regexp_matches(frontier_id, {literal(NO_ID)})
            and date between date '{DAWN}' and date '{clock.today()}'
        group by frontier_id order by frontier_id
    """)
    return {frontier: (first, last) for frontier, first, last in found.fetchall()}


def _register(loader: Loader, spans: Mapping[str, tuple[date, date]], days: Mapping[str, date]) -> set[str]:
    """Loads the register that the readings imply, and returns the frontiers that no given file describes."""
    unlisted = set(spans)
    if paths := loader.paths("frontiers"):
        listed = f"select frontier_id from {raw.parquet(paths)} where contains(_stated, ',start_date,')"
        unlisted -= {frontier for (frontier,) in loader.con.execute(listed).fetchall()}
    tables: dict[str, list[Sequence[object]]] = {
        "frontiers": [
            ("frontier_id", "agent_id", "start_date"),
            *((frontier, AGENT, min(spans[frontier][0], days[frontier])) for frontier in sorted(unlisted)),
        ],
        "ddv_frontiers": [
            ("ddv_frontier_id", "frontier_id", "agent_id", "registered_on"),
            *((frontier, frontier, AGENT, day) for frontier, day in days.items()),
        ],
    }
    refused = len(loader.refusals)
    loader.workspace.inbox.mkdir()
    for kind, rows in tables.items():
        path = loader.workspace.inbox / f"{kind}.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
        loader.load([GivenFile(path, path.name, path.name)] if rows[1:] else [])
    for refusal in loader.refusals[refused:]:
        raise LineabaseError(f"the readings name a frontier that could not be registered: {refusal.problems[0].cause}")
    return unlisted
