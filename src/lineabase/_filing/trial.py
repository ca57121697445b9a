"""The run's own models on a workspace's rows and some more, in a temporary folder.

It takes no lock and writes nothing in the workspace. It reads the archive's rows and the published readings, which no
run changes, so it works beside one.
"""

import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import count
from pathlib import Path

import duckdb

from lineabase._filing.filings import FILED, Filing, Row, Tables, as_csv, filings_in, tables_of
from lineabase._filing.words import Note
from lineabase.calculation._compiled import in_memory
from lineabase.calculation.carried import CARRIED
from lineabase.calculation.excerpt import _builder
from lineabase.calculation.sources import LOAD_COLUMNS, _load_rows, select_rows, source_files, write_parquet
from lineabase.intake import raw
from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.given_files import SHOWN_PROBLEMS, GivenFile, Loader
from lineabase.intake.reader._detect.kinds import kind_by_name, kind_of
from lineabase.pipeline.planning import _rules_digest
from lineabase.workspace import Workspace, database, durable, marts, progress
from lineabase.workspace._kept import HEAD
from lineabase.workspace._published import Published
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.plan import Plan, Publication, RunRequest
from lineabase.workspace.settings import Engine
from lineabase.workspace.sql import literal

VERDICTS = ("fct_rejection_reasons", "dim_parameters")
# What else may be asked for. Each is built only then.
MODELS = (*VERDICTS, "int_sanctions", "int_test_obligations", "int_filing_curves")
OFFERS = ("rd_weekly_offers", "rd_daily_offers")


@contextmanager
def open_trial(workspace: Workspace) -> Iterator["Trial"]:
    engine = replace(workspace.settings.engine, target=Engine.target, storage=Engine.storage)
    with marts.connect(workspace) as published, tempfile.TemporaryDirectory(prefix="lineabase-filing-") as folder:
        has_outlook = published.execute("from duckdb_tables() where table_name = 'fct_rejection_reasons'").fetchall()
        if not (has_outlook and (publication := Publication.current(workspace))):
            raise LineabaseError(f"the publication in {workspace.root} has no outlook; call `lineabase run` again")
        scratch = Workspace(Path(folder).resolve(), replace(workspace.settings, engine=engine))
        scratch.archive.mkdir()
        # The head first, since a run writes it last.
        for name in (HEAD, "ledger.jsonl"):
            shutil.copyfile(workspace.archive / name, scratch.archive / name)
        try:
            with in_memory(scratch) as con, database.connect(scratch) as reading:
                yield Trial(workspace, publication, published, Loader(scratch, reading), con)
        finally:
            progress.end()


class Trial:
    def __init__(
        self,
        workspace: Workspace,
        publication: Publication,
        published: duckdb.DuckDBPyConnection,
        loader: Loader,
        con: duckdb.DuckDBPyConnection,
    ) -> None:
        self.workspace, self.publication, self.published, self.con = workspace, publication, published, con
        self.through = date.fromisoformat(publication.through)
        self.notes: list[Note] = []
        self._loader, self._scratch, self._names = loader, loader.workspace, count()
        plan = Plan.start(self._scratch, RunRequest(self._scratch.root))
        plan.first_day, plan.through = publication.first_day, publication.through
        plan.first_new_day = str(self.through + timedelta(days=1))
        self._builder = _builder(self._scratch, plan, MODELS, con)
        self._sources = source_files(self._scratch, plan)
        self._take_readings()
        self._take_loaded_rows()
        self._take_samples()
        self._filed: dict[str, list[Path]] = {}

    def read(self, files: Sequence[GivenFile]) -> list[Filing]:
        """Through a run's reader. Any other extract among them counts as loaded, unless the readings rest on it."""
        loader, first = self._loader, self._loader.ledger.next_load_id
        unused = [file for file in files if kind_by_name(file.path.name) in self._of_readings]
        self.notes += [Note("note.left_out", {"file": file.label}) for file in unused]
        named = [self._with_kind(file) for file in files if file not in unused]
        loader.load(named, kinds=EXTRACTS.keys() - self._of_readings)
        for refusal in loader.refusals:
            problems = "".join(f"\n  {problem}" for problem in refusal.problems[:SHOWN_PROBLEMS])
            raise LineabaseError(f"{refusal.file.label} would be refused, so nothing was judged:{problems}")
        self.notes += [Note("note.reader", {"remark": remark}) for remark in loader.remarks]
        loader.remarks.clear()
        self._sources["loads"] = [self._parquet(select_rows(LOAD_COLUMNS, _load_rows(loader.ledger)))]
        tables: dict[str, list[Row]] = {kind: [] for kind in FILED}
        for load in (load for load in loader.ledger.active_loads if load.load_id >= first):
            path = raw.rows_path(self._scratch, load.load_id)
            if load.kind in FILED:
                tables[load.kind] += self.rows(f"from {raw.parquet([path])}")
            else:
                self._sources[load.kind] = [*self._sources[load.kind], path]
        return filings_in(tables)

    def read_tables(self, tables: Tables, label: str) -> list[Filing]:
        """As the files that these rows would make."""
        files = []
        for extract, rows in tables.items():
            durable.write_text(path := self._scratch.root / f"{extract}.csv", as_csv(extract, rows))
            files.append(GivenFile(path, label, path.name))
        return self.read(files)

    def file(self, filings: Iterable[Filing], alone: Collection[Filing] = ()) -> None:
        """From here on the models count these, in place of any filed before. Those `alone` have no earlier version."""
        self._filed = {}
        for extract, rows in tables_of(filings).items():
            columns, loaded = EXTRACTS[extract].raw_columns(), self._sources[extract]
            # Were an offer's price to count, trying prices for a settled week would reveal the reserve price.
            unpriced = [{**row, "price_cop_mwh": 0} for row in rows] if extract in OFFERS else rows
            given = self._parquet(select_rows(columns, [[row.get(name) for name in columns] for row in unpriced]))
            if ids := [filing.id for filing in alone if filing.extract == extract]:
                loaded = [self._parquet(f"from {raw.parquet(loaded, by_name=True)} where offer_id not in {among(ids)}")]
            self._filed[extract] = [*loaded, given]

    def build(self, *models: str) -> None:
        progress.begin("models")
        self._builder.build(models, self._sources | self._filed)

    def rows(self, sql: str) -> list[Row]:
        return marts.rows(self.con, sql)

    def loaded(self, extract: str) -> str:
        """The workspace's own rows of an extract, as SQL."""
        return raw.parquet(self._sources[extract], by_name=True)

    def label(self, load_id: int) -> str:
        return next(file.name for file in self._loader.ledger.files for load in file.loads if load.load_id == load_id)

    def parameter(self, name: str, day: date) -> int:
        self.build("dim_parameters")
        in_force = f"order by case when valid_from <= date '{day}' then valid_from end desc nulls last, valid_from"
        return int(self.rows(f"from dim_parameters where name = {literal(name)} {in_force}")[0]["value"])

    def _take_readings(self) -> None:
        """The published ones, with nothing to rebuild."""
        for model, periods in self.publication.folders.items():
            folders = (self.workspace.published / "data" / folder for folder in periods.values())
            files = [sorted(folder.glob("*.parquet")) for folder in folders]
            if not all(files):
                raise LineabaseError(f"some of the published {model} is missing; `lineabase run` publishes it again")
            self._builder.give(model, f"from {raw.parquet(file for of_folder in files for file in of_folder)}")
        scope = {"key_name": "varchar", "id": "varchar", "from_date": "date", "position": "bigint"}
        self._builder.give("int_rebuild_scope", select_rows(scope, []))
        self._of_readings = self._builder.sources_under(self.publication.folders)

    def _take_loaded_rows(self) -> None:
        """All that is loaded by now, but what the readings rest on stays as they were made from it."""
        ledger, published = self._loader.ledger, set(self.publication.load_ids)
        active = {load.load_id for load in ledger.active_loads}
        self._sources |= {kind: self._sources[kind][:1] for kind in EXTRACTS}
        for load in (load for file in ledger.files for load in file.loads):
            if load.load_id in (published if load.kind in self._of_readings else active):
                self._sources[load.kind].append(self.workspace.archive / ledger.rows[load.load_id].path)
            if load.kind in self._of_readings and (load.load_id in published) != (load.load_id in active):
                self.notes = [Note("note.unpublished")]

    def _take_samples(self) -> None:
        """The last run's samples save taking them all again. They are copied, since the next run deletes them."""
        if self.publication.rules_digest != _rules_digest(self.workspace, self.publication.target):
            self.notes.append(Note("note.other_rules"))
            return
        noted, copies = Published.of(self.workspace), {}
        with suppress(OSError):
            for table in (table for table in CARRIED if table.source.startswith("published_sample")):
                path = table.path(self.workspace, self.publication.build_id)
                copy = shutil.copyfile(path, self._scratch.root / path.name)
                name = path.relative_to(self.workspace.store).as_posix()
                if not noted or noted.working_files.get(name) != durable.sha256(copy):
                    return
                copies[table.source] = [self._sources[table.source][0], copy]
            self._sources |= copies

    def _with_kind(self, file: GivenFile) -> GivenFile:
        """A file under any name is tried as each kind of filing, until one has its columns.

        A folder named "tests" is as often a place to try things out."""
        if kind_by_name(file.path.name) or kind_of(file.name) not in (None, "tests"):
            return file
        for kind in (None, *FILED):
            named = replace(file, name=f"{kind}/{file.path.name}" if kind else file.path.name)
            problems = self._loader._read(named).problems
            if not problems or (kind and all((problem.line or 0) > 1 for problem in problems)):
                self.notes += [Note("note.kind", {"file": file.label, "kind": kind})] if kind else []
                return named
        raise LineabaseError(
            f"{file.label} does not have the columns of any kind of filing. Start its name with its kind "
            f"({', '.join(FILED)}) to see which columns are missing; the workspace's templates/ has an empty file of "
            "each kind"
        )

    def _parquet(self, query: str) -> Path:
        write_parquet(self.con, query, path := self._scratch.root / f"{next(self._names)}.parquet")
        return path


def among(values: Iterable[object]) -> str:
    """For `in`, with any number of texts."""
    return f"(select unnest([{', '.join(map(literal, values))}]::varchar[]))"
