"""The benchmark's phases at one size. Each yields named measurements, and checks that the work was really done."""

import hashlib
import json
import os
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks import postgres_server
from benchmarks.measure import REPOSITORY, BenchmarkError, Measured, clone_workspace, disk_bytes, remove, run_module

Figures = dict[str, Any]
Measurements = Iterator[tuple[str, Figures]]
LONG_MONTHS, SHORT_MONTHS = 13, 3
REPEATS = 3


@dataclass(frozen=True)
class Bench:
    """Daily scenarios run on a clone of the full build, so they can be repeated without building again."""

    folder: Path
    frontiers: int
    memory_limit: str

    def generate(self) -> Measurements:
        market = self._market(LONG_MONTHS)
        yield "generate", market["generation"] | {"disk_bytes": disk_bytes(self._files(LONG_MONTHS))}

    def floor(self) -> Measurements:
        self._market(LONG_MONTHS)
        scratch, history = self.folder / "floor", self._files(LONG_MONTHS) / "history"
        remove(scratch)
        scratch.mkdir()
        os.sync()
        done = run_module("benchmarks.floor", history, scratch / "floor.duckdb", "--memory-limit", self.memory_limit)
        yield "floor", done.figures() | json.loads(done.output) | {"disk_bytes": disk_bytes(scratch)}
        remove(scratch)

    def build(self) -> Measurements:
        yield "full_build", self._build(LONG_MONTHS)

    def peer(self) -> Measurements:
        workspace, output, market = self._built(), self.folder / "peer", self._market(LONG_MONTHS)
        remove(output)
        run_module("benchmarks.agreement", "givens", workspace, output)
        history = self._files(LONG_MONTHS) / "history"
        done = run_module("benchmarks.peer", history, output, "--through", market["history_through"])
        yield "peer", done.figures() | json.loads(done.output) | {"disk_bytes": disk_bytes(output)}
        yield "agreement", json.loads(run_module("benchmarks.agreement", "compare", workspace, output).output)

    def lookups(self) -> Measurements:
        workspace, market = self._built(), self._market(LONG_MONTHS)
        sql = f"select date, source, kwh from fct_readings where frontier_id = '{market['frontier_id']}' order by date"
        yield "query", _median("query", "-w", workspace, sql)
        for name, subject in (("explain_frontier", "frontier_id"), ("explain_ddv_frontier", "ddv_frontier_id")):
            yield name, _median("explain", "-w", workspace, market[subject], "--date", market["verified_on"])

    def daily(self) -> Measurements:
        workspace, market = self.folder / "daily", self._market(LONG_MONTHS)
        yield "one_more_day", self._one_more_day(self._built(), workspace, LONG_MONTHS)
        yield "first_of_month", self._settle(workspace, LONG_MONTHS, market["first_of_month"], "first_of_month")

        day = f"frontier_id = '{market['frontier_id']}' and date = '{market['corrected_on']}'"
        before = _value(workspace, f"select kwh from fct_readings where {day}")
        figures = self._settle(workspace, LONG_MONTHS, market["first_of_month"], "correction")
        if _value(workspace, f"select kwh = 2 * {before} from fct_readings where {day}") != "true":
            raise BenchmarkError(f"the correction did not reach fct_readings in {workspace}")
        yield "correction", figures
        yield "nothing_new", _median("run", "-w", workspace)
        remove(workspace)

    def short(self) -> Measurements:
        yield "short_build", self._build(SHORT_MONTHS)
        built, workspace = self._workspace(SHORT_MONTHS), self.folder / "daily"
        yield "short_one_more_day", self._one_more_day(built, workspace, SHORT_MONTHS)
        remove(workspace)
        remove(built)

    def spark(self) -> Measurements:
        on_spark, on_duckdb = self.folder / "spark", self.folder / "daily"
        later = (self._market(LONG_MONTHS)["first_of_month"], "one_more_day", "first_of_month", "correction")
        clone_workspace(self._built(), on_duckdb)
        yield "spark_build", self._build(LONG_MONTHS, on_spark, "spark")
        yield "spark_later_files", self._settle(on_spark, LONG_MONTHS, *later, target="spark")
        self._settle(on_duckdb, LONG_MONTHS, *later)
        yield "spark_agreement", json.loads(run_module("benchmarks.same_marts", on_duckdb, on_spark).output)
        remove(on_spark)
        remove(on_duckdb)

    def postgres(self) -> Measurements:
        if not postgres_server.is_installed():
            raise BenchmarkError("PostgreSQL's server is not installed (Debian: postgresql)")
        workspace, market = self.folder / "daily", self._market(LONG_MONTHS)
        clone_workspace(self._built(), workspace)
        # Autovacuum would run on the time of whatever came next, so `settle_down` stands in for it.
        with postgres_server.local_server("autovacuum=off") as server:
            yield "postgres_first_load", _on_server(server, "copy", workspace)
            _on_server(server, "prepare_floor", workspace)
            yield "postgres_floor", _on_server(server, "floor", workspace)
            for delivery in ("one_more_day", "first_of_month", "correction"):
                size = _on_server(server, "settle_down", workspace)["disk_bytes"]
                through = market.get(delivery, market["first_of_month"])
                yield f"{delivery}_before_postgres", self._settle(workspace, LONG_MONTHS, through, delivery)
                yield f"postgres_{delivery}", _on_server(server, "copy", workspace) | {"disk_bytes": size}
            yield "postgres_nothing_new", _on_server(server, "copy", workspace)
            yield "postgres_agreement", {"marts": _on_server(server, "agreement", workspace)["marts"]}
        remove(workspace)

    def _one_more_day(self, built: Path, workspace: Path, months: int) -> Figures:
        """The median of several runs, each on a new clone, with all their times."""
        runs = []
        for _ in range(REPEATS):
            clone_workspace(built, workspace)
            self._configure(workspace)
            runs.append(self._settle(workspace, months, self._market(months)["one_more_day"], "one_more_day"))
        runs.sort(key=lambda run: run["seconds"])
        return runs[REPEATS // 2] | {"each_seconds": [run["seconds"] for run in runs]}

    def _files(self, months: int) -> Path:
        return self.folder / f"files-{months}-months"

    def _workspace(self, months: int) -> Path:
        return self.folder / f"workspace-{months}-months"

    def _market(self, months: int) -> Figures:
        """Generates the files, unless this same generator already has."""
        files, generator = self._files(months), _generator_hash()
        manifest = files / "market.json"
        if not manifest.exists() or json.loads(manifest.read_text())["generator"] != generator:
            remove(files)
            remove(self._workspace(months))
            done = run_module("benchmarks.generate", files, "--frontiers", self.frontiers, "--months", months)
            market = json.loads(done.output) | {"generator": generator, "generation": done.figures()}
            manifest.write_text(json.dumps(market, indent=2))
        return dict(json.loads(manifest.read_text()))

    def _built(self) -> Path:
        self._market(LONG_MONTHS)
        workspace = self._workspace(LONG_MONTHS)
        if not (workspace / "published" / "marts.duckdb").exists():
            raise BenchmarkError(f"{workspace} holds no full build; run the `build` phase first")
        return workspace

    def _build(self, months: int, workspace: Path | None = None, target: str = "duckdb") -> Figures:
        market, workspace = self._market(months), workspace or self._workspace(months)
        remove(workspace)
        run_module("lineabase", "init", workspace)
        self._configure(workspace)
        return self._settle(workspace, months, market["history_through"], "history", target=target)

    def _configure(self, workspace: Path) -> None:
        settings = workspace / "lineabase.toml"
        line = f'memory_limit = "{self.memory_limit}"'
        text, found = re.subn(r"(?m)^#? ?memory_limit *=.*$", line, settings.read_text())
        if found != 1:
            raise BenchmarkError(f"{settings} does not have one memory_limit line")
        # A first load sends no notices by default, and the benchmark is to measure them.
        settings.write_text(re.sub(r"(?m)^# notice_days *=.*$", "notice_days = 7", text))

    def _settle(self, workspace: Path, months: int, through: str, *deliveries: str, target: str = "duckdb") -> Figures:
        for file in (file for delivery in deliveries for file in (self._files(months) / delivery).iterdir()):
            (workspace / "inbox" / file.name).hardlink_to(file)
        # What earlier phases wrote must not be flushed on this one's time.
        os.sync()
        done = run_module("lineabase", "run", "-w", workspace, "--target", target)
        settled = _value(workspace, f"select count(*) from fct_readings where date = '{through}'")
        # The simulated market retires a meter.
        retired = int(_value(workspace, f"select count(*) from dim_frontiers where end_date < '{through}'"))
        if int(settled) != self.frontiers - retired:
            raise BenchmarkError(f"{workspace} has {settled} of {self.frontiers} frontiers settled on {through}")
        steps = json.loads((workspace / "logs" / "last_run.json").read_text())["steps"]
        return done.figures() | {
            "steps": steps,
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


def _value(workspace: Path, sql: str) -> str:
    return run_module("lineabase", "query", "-w", workspace, "--format", "csv", sql).output.splitlines()[-1]


def _median(*arguments: object) -> Figures:
    runs: list[Measured] = [run_module("lineabase", *arguments) for _ in range(REPEATS)]
    return sorted(runs, key=lambda run: run.seconds)[REPEATS // 2].figures()


def _generator_hash() -> str:
    sources = [*sorted((REPOSITORY / "src/lineabase/simulation").glob("*.py")), REPOSITORY / "benchmarks/generate.py"]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
