"""The benchmark's phases on one market. Each yields named measurements, and checks that the work was really done."""

import csv
import hashlib
import json
import os
import re
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from benchmarks import postgres_server
from benchmarks.generate import Shape
from benchmarks.measure import REPOSITORY, BenchmarkError, Measured, clone_workspace, disk_bytes, remove, run_module

Figures = dict[str, Any]
Measurements = Iterator[tuple[str, Figures]]
REPEATS = 3


@dataclass(frozen=True)
class Bench:
    """Daily scenarios run on a clone of the full build, so they can be repeated without building again."""

    folder: Path
    shape: Shape
    memory_limit: str
    released_commit: str
    spark_master: str | None = None
    # Another checkout's `src/`, to run in place of this one.
    source: Path | None = None

    def floor(self) -> Measurements:
        self._market()
        scratch = self.folder / "floor"
        arguments = self.folder / "files" / "history", scratch / "floor.duckdb", "--memory-limit", self.memory_limit
        runs = []
        for _ in range(REPEATS):
            remove(scratch)
            scratch.mkdir()
            os.sync()
            done = run_module("benchmarks.floor", *arguments)
            runs.append(done.figures() | json.loads(done.output) | {"disk_bytes": disk_bytes(scratch)})
        yield "floor", _middle(runs)
        remove(scratch)

    def build(self) -> Measurements:
        yield "full_build", self._build(self.folder / "workspace")

    def peer(self) -> Measurements:
        workspace, output, history = self._built(), self.folder / "peer", self.folder / "files" / "history"
        remove(output)
        run_module("benchmarks.agreement", "givens", workspace, output)
        done = run_module("benchmarks.peer", history, output, "--through", self._market()["history_through"])
        yield "peer", done.figures() | json.loads(done.output) | {"disk_bytes": disk_bytes(output)}
        yield "agreement", json.loads(run_module("benchmarks.agreement", "compare", workspace, output).output)
        remove(output)

    def lookups(self) -> Measurements:
        workspace, market = self._built(), self._market()
        sql = f"select date, source, kwh from fct_readings where frontier_id = '{market['frontier_id']}' order by date"
        yield "query", _median("query", "-w", workspace, sql)
        for name, subject in (("explain_frontier", "frontier_id"), ("explain_ddv_frontier", "ddv_frontier_id")):
            yield name, _median("explain", "-w", workspace, market[subject], "--date", market["verified_on"])
        yield "out_of_range", self._last_days_hours()

    def daily(self) -> Measurements:
        workspace, market = self.folder / "daily", self._market()
        yield "one_more_day", _middle([self._one_more_day(self._built()) for _ in range(REPEATS)])
        yield "first_of_month", self._settle(workspace, market["first_of_month"], "first_of_month")

        day = f"frontier_id = '{market['frontier_id']}' and date = '{market['corrected_on']}'"
        before = _value(workspace, f"select kwh from fct_readings where {day}")
        for delivery, factor in (("correction", 2), ("correction_to_all", 3)):
            figures = self._settle(workspace, market["first_of_month"], delivery)
            if _value(workspace, f"select kwh = {factor} * {before} from fct_readings where {day}") != "true":
                raise BenchmarkError(f"the {delivery} did not reach fct_readings in {workspace}")
            yield delivery, figures
        yield "nothing_new", _median("run", "-w", workspace)
        remove(workspace)

    def in_a_row(self) -> Measurements:
        """A failed run is counted, and the next day follows it as it would in service."""
        workspace, days = self.folder / "daily", self._market()["days_in_a_row"]
        clone_workspace(self._built(), workspace)
        self._configure(workspace)
        ordinary, failures = [], []
        for delivery, day in days.items():
            try:
                figures = self._settle(workspace, day, delivery)
            except BenchmarkError as error:
                failures.append(f"{day}: {error}")
                continue
            if delivery == "first_of_month":
                yield delivery, figures
            else:
                ordinary.append(figures)
                yield day, figures
        if ordinary:
            yield "ordinary_day", _middle(ordinary)
        remove(workspace)
        yield "in_a_row", {"runs": len(days), "failures": failures}

    def views(self) -> Measurements:
        """Each count must equal what the readings themselves say of their hours."""
        workspace = self._built()
        for name, view, counted, in_readings in (
            ("hours_by_month", "fct_out_of_range_hours", "true", "sum(hours_out_of_range)"),
            ("notices_by_month", "fct_meter_notices", "kind = 'out_of_range'", "count(*)"),
        ):
            by_month = "select date_trunc('month', date) as month, {} as counted, count(*) from {} group by 1"
            done = _query(workspace, by_month.format(f"count(*) filter ({counted})", view))
            expected = _query(workspace, by_month.format(in_readings, "fct_readings where hours_out_of_range > 0"))
            if not _counts(expected) or _counts(done) != _counts(expected):
                raise BenchmarkError(f"{view} and fct_readings count different hours out of range in {workspace}")
            yield name, done.figures() | {"counted": sum(_counts(done).values())}
        yield "out_of_range", self._last_days_hours()

    def tight(self) -> Measurements:
        bench, workspace = replace(self, memory_limit="1GB"), self.folder / "daily"
        yield "tight_build", bench._build(workspace)
        yield "tight_day", bench._settle(workspace, self._market()["one_more_day"], "one_more_day")
        remove(workspace)

    def released(self) -> Measurements:
        checkout = self.folder / "released"
        remove(checkout)
        checkout.mkdir(parents=True)
        tree = subprocess.run(["git", "archive", self.released_commit], cwd=REPOSITORY, capture_output=True)
        if tree.returncode:
            raise BenchmarkError(f"git cannot read commit {self.released_commit}: {tree.stderr.decode()}")
        subprocess.run(["tar", "-x"], input=tree.stdout, cwd=checkout, check=True)
        other = replace(self, source=checkout / "src")
        other._build(checkout / "workspace")
        turns = [
            (other._one_more_day(checkout / "workspace"), self._one_more_day(self._built())) for _ in range(REPEATS)
        ]
        yield "released_day_in_turns", _middle([theirs for theirs, _ in turns]) | {"is_reference": True}
        yield "day_in_turns", _middle([ours for _, ours in turns])
        remove(checkout)
        remove(self.folder / "daily")

    def spark(self) -> Measurements:
        on_spark, on_duckdb = self.folder / "spark", self.folder / "daily"
        later = (self._market()["first_of_month"], "one_more_day", "first_of_month", "correction")
        clone_workspace(self._built(), on_duckdb)
        yield "spark_build", self._build(on_spark, "spark")
        yield "spark_later_files", self._settle(on_spark, *later, target="spark")
        self._settle(on_duckdb, *later)
        yield "spark_agreement", json.loads(run_module("benchmarks.same_marts", on_duckdb, on_spark).output)
        remove(on_spark)
        remove(on_duckdb)

    def postgres(self) -> Measurements:
        if not postgres_server.is_installed():
            raise BenchmarkError("PostgreSQL's server is not installed (Debian: postgresql)")
        workspace, market = self.folder / "daily", self._market()
        clone_workspace(self._built(), workspace)
        # Autovacuum would run on the time of whatever came next, so `settle_down` stands in for it.
        with postgres_server.local_server("autovacuum=off") as server:
            yield "postgres_first_load", _on_server(server, "copy", workspace)
            _on_server(server, "prepare_floor", workspace)
            yield "postgres_floor", _on_server(server, "floor", workspace)
            for delivery in ("one_more_day", "first_of_month", "correction"):
                size = _on_server(server, "settle_down", workspace)["disk_bytes"]
                through = market.get(delivery, market["first_of_month"])
                yield f"{delivery}_before_postgres", self._settle(workspace, through, delivery)
                yield f"postgres_{delivery}", _on_server(server, "copy", workspace) | {"disk_bytes": size}
            yield "postgres_nothing_new", _on_server(server, "copy", workspace)
            yield "postgres_agreement", {"marts": _on_server(server, "agreement", workspace)["marts"]}
        remove(workspace)

    def _last_days_hours(self) -> Figures:
        workspace = self._built()
        hours = f"fct_out_of_range_hours where date = '{self._market()['history_through']}'"
        sql = f"select count(*), sum(reported_kwh), sum(low_kwh), sum(high_kwh), bool_or(is_confirmed) from {hours}"
        count = int(_value(workspace, f"select count(*) from {hours}"))
        return _median("query", "-w", workspace, sql) | {"hours": count}

    def _one_more_day(self, built: Path) -> Figures:
        clone_workspace(built, workspace := self.folder / "daily")
        self._configure(workspace)
        return self._settle(workspace, self._market()["one_more_day"], "one_more_day")

    def _market(self) -> Figures:
        """Generates the files, unless this same generator already has."""
        files, generator = self.folder / "files", [_generator_hash(), *self.shape.as_options()]
        manifest = files / "market.json"
        if not manifest.exists() or json.loads(manifest.read_text())["generator"] != generator:
            remove(self.folder)
            done = run_module("benchmarks.generate", files, *self.shape.as_options())
            manifest.write_text(json.dumps(json.loads(done.output) | {"generator": generator}, indent=2))
        return dict(json.loads(manifest.read_text()))

    def _built(self) -> Path:
        self._market()
        workspace = self.folder / "workspace"
        if not (workspace / "published" / "marts.duckdb").exists():
            raise BenchmarkError(f"{workspace} holds no full build; run the `build` phase first")
        return workspace

    def _build(self, workspace: Path, target: str = "duckdb") -> Figures:
        market = self._market()
        remove(workspace)
        self._lineabase("init", workspace)
        self._configure(workspace)
        return self._settle(workspace, market["history_through"], "history", target=target)

    def _configure(self, workspace: Path) -> None:
        settings = workspace / "lineabase.toml"
        text = settings.read_text()
        # A first load sends no notices by default, and the benchmark is to measure them.
        # The release has no such line, and sends a week's.
        values = {"memory_limit": self.memory_limit, "notice_days": not self.source and 7}
        for name, value in values.items():
            if value:
                text, found = re.subn(rf"(?m)^#? ?{name} *=.*$", f"{name} = {json.dumps(value)}", text)
                if found != 1:
                    raise BenchmarkError(f"{settings} does not have one {name} line")
        if self.spark_master and "\n[spark]" not in text:
            text += f"\n[spark]\nmaster = {json.dumps(self.spark_master)}\n"
        settings.write_text(text)

    def _lineabase(self, *arguments: object) -> Measured:
        return run_module("lineabase", *arguments, variables={"PYTHONPATH": str(self.source)} if self.source else None)

    def _settle(self, workspace: Path, through: str, *deliveries: str, target: str = "duckdb") -> Figures:
        for file in (file for delivery in deliveries for file in (self.folder / "files" / delivery).iterdir()):
            # The release refuses the register's few changes, which it does not know.
            if not (self.source and file.name.endswith("_changes.csv")):
                (workspace / "inbox" / file.name).hardlink_to(file)
        # What earlier phases wrote must not be flushed on this one's time.
        os.sync()
        done = self._lineabase("run", "-w", workspace, "--target", target)
        settled = _value(workspace, f"select count(*) from fct_readings where date = '{through}'")
        expected = _value(
            workspace, f"select count(*) from dim_frontiers where coalesce(end_date >= '{through}', true)"
        )
        # The simulated market retires a meter.
        if settled != expected or int(settled) < self.shape.frontiers - 1:
            raise BenchmarkError(f"{workspace} has {settled} of {self.shape.frontiers} frontiers settled on {through}")
        return done.figures() | {
            "steps": json.loads((workspace / "logs" / "last_run.json").read_text())["steps"],
            "memory_limit": self.memory_limit,
            "disk_bytes": disk_bytes(workspace) - disk_bytes(workspace / "archive"),
        }


def _on_server(server: postgres_server.LocalServer, work: str, workspace: Path) -> Figures:
    """Its CPU time includes the server's."""
    os.sync()
    before = server.cpu_seconds()
    done = run_module("benchmarks.postgres", work, workspace, variables={"LINEABASE_POSTGRES_URL": server.url()})
    # The connection's time is counted once its process has ended.
    time.sleep(1)
    cpu_seconds = round(done.cpu_seconds + server.cpu_seconds() - before, 2)
    return done.figures() | json.loads(done.output) | {"cpu_seconds": cpu_seconds}


def _query(workspace: Path, sql: str) -> Measured:
    return run_module("lineabase", "query", "-w", workspace, "--format", "csv", sql)


def _value(workspace: Path, sql: str) -> str:
    return _query(workspace, sql).output.splitlines()[-1]


def _counts(by_month: Measured) -> dict[str, int]:
    rows = csv.DictReader(by_month.output.splitlines())
    return {row["month"]: int(row["counted"]) for row in rows if int(row["counted"])}


def _median(*arguments: object) -> Figures:
    return _middle([run_module("lineabase", *arguments).figures() for _ in range(REPEATS)])


def _middle(runs: list[Figures]) -> Figures:
    """The median run, with the times of all."""
    runs = sorted(runs, key=lambda run: run["seconds"])
    return runs[len(runs) // 2] | {"each_seconds": [run["seconds"] for run in runs]}


def _generator_hash() -> str:
    sources = [*sorted((REPOSITORY / "src/lineabase/simulation").glob("*.py")), REPOSITORY / "benchmarks/generate.py"]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
