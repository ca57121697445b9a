"""Baselines from readings alone: a run's reader, gate and models, in a workspace that lasts only for the call.

Each frontier is registered as a premises of its own on the day asked for.
"""

import csv
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from lineabase.build.engines import build_database
from lineabase.build.excerpt import build_excerpt
from lineabase.gates.format import format_gate
from lineabase.gates.session import gates_apart
from lineabase.intake import raw
from lineabase.intake.given_files import GivenFile, Loader, files_in, options_with
from lineabase.intake.reader._detect.kinds import kind_by_name, kind_of
from lineabase.intake.reader.preview import inbox_name
from lineabase.pipeline.period import reported_period
from lineabase.pipeline.planning import decide
from lineabase.reports.baseline import MODELS, Baselines, read_baselines
from lineabase.reports.baseline.cautions import cautions
from lineabase.workspace import Workspace, clock, database, durable, progress
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.parameters import dated_values
from lineabase.workspace.plan import Plan, RunRequest
from lineabase.workspace.settings import FILE_NAME, FORMAT_VERSION, Engine, Settings
from lineabase.workspace.sql import literal

DAWN = date(1995, 1, 1)
# What may come beside the readings, since it bears on a meter's own baseline.
OTHER_KINDS = ("frontiers", "frontier_changes", "meter_faults", "confirmations", "event_days")
_KINDS = ("readings", *OTHER_KINDS)
AGENT = "unknown"
# A spreadsheet's error, or control characters. No frontier can be registered under these, so their lines are left out.
NO_ID = r"^#(N/[AD]|.*[!?])$|[\x00-\x1f\x7f]"


def given_files(paths: Sequence[Path], settings: Settings, flags: Mapping[str, Any]) -> list[GivenFile]:
    """A file's kind is told as in a run. Where that gives none, it is of readings."""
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
    return name if kind_by_name(name) in (None, *_KINDS) else path.name


def compute_baselines(files: Sequence[GivenFile], on: date | None, settings: Settings) -> Baselines:
    """Leaves out the files that are refused. With no readings left, the result has no frontier."""
    dated_values(settings.parameters)
    if on and not DAWN < on <= (latest := clock.today() + timedelta(days=366)):
        raise UsageError(f"cannot calculate a baseline on {on}; give a day after {DAWN}, up to {latest}")
    try:
        with _scratch_workspace(settings) as workspace:
            return _compute(workspace, files, on)
    finally:
        progress.end()


@contextmanager
def _scratch_workspace(settings: Settings) -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory(prefix="lineabase-baseline-") as folder:
        root = Path(folder).resolve()
        durable.write_text(root / FILE_NAME, f"format_version = {FORMAT_VERSION}\n")
        # The settings may name a real workspace's store, or Spark.
        engine = Engine(memory_limit=settings.engine.memory_limit, threads=settings.engine.threads)
        yield Workspace(root, replace(settings, engine=engine))


def _compute(workspace: Workspace, files: Sequence[GivenFile], on: date | None) -> Baselines:
    progress.begin("load")
    with database.connect(workspace) as con:
        loader = Loader(workspace, con)
        _load(loader, files)
        if not (spans := _reported_spans(loader)):
            if loader.refusals:
                return Baselines(refusals=loader.refusals)
            raise LineabaseError("no reading has a frontier and a past date; `lineabase check FILE` says more")
        last_day = max(last for _, last in spans.values())
        day = on or last_day + timedelta(days=1)
        unlisted = _register(loader, spans, day)
        doubts = list(loader.disagreements())
        if not on and (usual := reported_period(workspace, loader.ledger, con).latest) and usual < str(last_day):
            doubts.append(
                f"the last reading, of {last_day}, lies far from the others, which end on {usual}; "
                f"if its date is wrong, calculate on {date.fromisoformat(usual) + timedelta(days=1)}"
            )
        # As in a run, a confirmation filed after the day still takes an earlier day out of the sample.
        plan = Plan.start(workspace, RunRequest(workspace.root, through=max(day, last_day)))
        decide(workspace, plan, loader.ledger, con)
    with gates_apart(workspace):
        progress.begin("format_gate")
        format_gate(workspace, plan)
        progress.begin("baselines")
        build_excerpt(workspace, plan, MODELS)
    with database.connect(workspace, build_database(workspace)) as con:
        doubts += cautions(con, unlisted, workspace.settings.rules)
        return replace(read_baselines(con, day), cautions=doubts, remarks=loader.remarks, refusals=loader.refusals)


def _load(loader: Loader, files: Sequence[GivenFile]) -> None:
    kinds = {file: kind_by_name(file.name) or "readings" for file in files}
    readings = [file for file in files if kinds[file] == "readings"]
    # Of several files that name no frontier, nothing says whether they are one meter's months or several meters.
    lone_id = readings[0].path.name.partition(".")[0] or None if len(readings) == 1 else None
    loader.load([file for file in files if kinds[file] in _KINDS], lone_id, _KINDS)
    for file, kind in kinds.items():
        if kind not in _KINDS:
            loader.remarks.append(f"{file.label} was left out: by its name it is of {kind}, which only a run uses")
    if not readings:
        raise UsageError("by their names, none of these files is of readings; rename the one that is")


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


def _register(loader: Loader, spans: Mapping[str, tuple[date, date]], day: date) -> set[str]:
    """Loads the register that the readings imply, and returns the frontiers that no given file describes."""
    unlisted = set(spans)
    if paths := loader.paths("frontiers"):
        listed = f"select frontier_id from {raw.parquet(paths)} where contains(_stated, ',start_date,')"
        unlisted -= {frontier for (frontier,) in loader.con.execute(listed).fetchall()}
    tables: dict[str, list[Sequence[object]]] = {
        "frontiers": [
            ("frontier_id", "agent_id", "start_date"),
            *((frontier, AGENT, min(spans[frontier][0], day)) for frontier in sorted(unlisted)),
        ],
        "ddv_frontiers": [
            ("ddv_frontier_id", "frontier_id", "agent_id", "registered_on"),
            *((frontier, frontier, AGENT, day) for frontier in spans),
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
