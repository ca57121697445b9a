"""The text of rejected lines. Each is taken from its file once, when it is first rejected, and kept in the archive."""

from collections.abc import Collection
from pathlib import Path

import duckdb

from lineabase.calculation.engines import engine_for
from lineabase.intake import _keeping, _migration, raw
from lineabase.intake.reader import FileRefused, ReadOptions, line_texts
from lineabase.workspace import Workspace, database, durable
from lineabase.workspace._digest_cache import DigestCache
from lineabase.workspace._kept import Kept
from lineabase.workspace.ledger import ArchivedFile, Ledger, Load
from lineabase.workspace.plan import Plan
from lineabase.workspace.sql import literal


def fetch_line_texts(workspace: Workspace, plan: Plan) -> None:
    engine, ledger = engine_for(workspace, plan), Ledger(workspace.archive)
    loads = {load.load_id: (file, load) for file in ledger.files for load in file.loads}
    with database.connect(workspace) as con:
        engine.attach(con)
        rejected = f"select load_id, line_number from {engine.table('int_rejected_lines')}"
        lacking = _without(rejected, list(workspace.raw.glob("*.texts.parquet")))
        load_ids = [load_id for (load_id,) in con.execute(f"select distinct load_id from ({lacking})").fetchall()]
        if not load_ids:
            return
        kept, new = _kept_texts(workspace, ledger), []
        for load_id in sorted(load_ids):
            never_taken = _without(f"{rejected} where load_id = {load_id}", kept.setdefault(load_id, []))
            if lines := [line for _, line in con.execute(f"{never_taken} order by line_number").fetchall()]:
                new.append(_keep(workspace, ledger, *loads[load_id], lines, con))
                kept[load_id].append(workspace.archive / new[-1].path)
        if new:
            ledger.record("kept", kept=new)
            _keeping.drop_incoming(workspace)
        partial, digests = durable.fresh_folder(workspace.store / "reading") / "texts.parquet", DigestCache(workspace)
        for load_id in load_ids:
            con.execute(f"copy (from {raw.parquet(kept[load_id])}) to {literal(partial)}")
            durable.move(partial, raw.texts_path(workspace, load_id))
            digests.of(raw.texts_path(workspace, load_id))
        digests.save()


def _without(lines: str, texts: list[Path]) -> str:
    return f"from ({lines}) as lines" + (f" anti join {raw.parquet(texts)} using (load_id, line_number)" * bool(texts))


def _kept_texts(workspace: Workspace, ledger: Ledger) -> dict[int | None, list[Path]]:
    found: dict[int | None, list[Path]] = {}
    for kept in ledger.kept.values():
        if kept.holds == "texts" and kept.path not in ledger.lost:
            found.setdefault(kept.load_id, []).append(workspace.archive / kept.path)
    return found


def _keep(
    workspace: Workspace,
    ledger: Ledger,
    file: ArchivedFile,
    load: Load,
    lines: list[int],
    con: duckdb.DuckDBPyConnection,
) -> Kept:
    import pyarrow

    texts = _texts(workspace, ledger, file, load, lines, con)
    found = {"line_number": lines, "text": pyarrow.array(map(texts.get, lines), pyarrow.string())}
    con.register("found", pyarrow.table(found))
    path = durable.fresh_folder(workspace.store / "reading") / "texts.parquet"
    con.execute(f"copy (select {load.load_id}::bigint as load_id, * from found) to {literal(path)} (compression zstd)")
    return _keeping.keep_read(workspace, path, file.run_number, load.load_id, "texts")


def _texts(
    workspace: Workspace,
    ledger: Ledger,
    file: ArchivedFile,
    load: Load,
    lines: Collection[int],
    con: duckdb.DuckDBPyConnection,
) -> dict[int, str]:
    """No figure depends on a text, so a line of a file that is lost, or that can no longer be opened, has none."""
    if file.archive_path in ledger.lost:
        return {}
    original = raw.verified_original(workspace, file)
    try:
        if file.archive_path in ledger.unchained:
            return _migration.released_line_texts(workspace, file, load.member, lines, con)
        scratch, options = durable.fresh_folder(workspace.store / "reading"), ReadOptions.from_mapping(file.options)
        return line_texts(original, file.name, load.member, options, lines, scratch, con)
    except FileRefused:
        return {}
