"""Fetches the text of rejected lines from the archive, once, so that the raw store need not keep every line twice."""

from lineabase.build.engines import engine_for
from lineabase.intake import raw
from lineabase.intake.reader import ReadOptions, line_texts
from lineabase.workspace import Workspace, database, durable
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan
from lineabase.workspace.sql import literal


def fetch_line_texts(workspace: Workspace, plan: Plan) -> None:
    import pyarrow

    engine = engine_for(workspace, plan)
    loads = {load.load_id: (file, load) for file in Ledger(workspace.archive).files for load in file.loads}
    with database.connect(workspace) as con:
        engine.attach(con)
        rejected = f"select load_id, line_number from {engine.table('int_rejected_lines')} as rejected"
        fetched = list(workspace.raw.glob("*.texts.parquet"))
        lacking = f"{rejected} anti join {raw.parquet(fetched)} using (load_id, line_number)" if fetched else rejected
        for (load_id,) in con.execute(f"select distinct load_id from ({lacking})").fetchall():
            file, load = loads[load_id]
            numbers = [number for _, number in con.execute(f"{rejected} where load_id = {load_id}").fetchall()]
            scratch, options = durable.fresh_folder(workspace.store / "reading"), ReadOptions.as_recorded(file.options)
            original = raw.verified_original(workspace, file)
            texts = line_texts(original, file.name, load.member, options, numbers, scratch, con)
            found = {"line_number": numbers, "text": pyarrow.array(map(texts.get, numbers), pyarrow.string())}
            con.register("found", pyarrow.table(found))
            con.execute(
                f"copy (select {load_id}::bigint as load_id, * from found) to {literal(scratch / 'texts.parquet')}"
            )
            durable.move(scratch / "texts.parquet", raw.texts_path(workspace, load_id))
