"""`published/` as analysts' tools meet it: copied, attached, or read as plain Parquet."""

import re
import shutil

import duckdb
import pytest
from small_market import LAST_DAY, NEXT_DAY, reports
from support import REPOSITORY, query, settle, write_extract

from lineabase.workspace import Workspace, marts
from lineabase.workspace.plan import Publication
from lineabase.workspace.sql import literal

TOTAL = "select count(*), sum(kwh) from {}"


@pytest.mark.slow
def test_a_published_folder_works_alone_wherever_it_is_copied(settled, tmp_path, monkeypatch):
    # Publishes it where it now is, so that the original which its views name can be taken away.
    settle(settled)
    copy = shutil.copytree(settled.published, tmp_path / "a copy")
    total = "select count(*) from {}fct_readings_hourly"
    (rows,) = query(settled, total.format(""))
    shutil.rmtree(settled.published)
    with duckdb.connect(str(copy / "marts.duckdb"), read_only=True) as con:
        assert con.execute(total.format("")).fetchone() == rows
    with duckdb.connect() as con:
        con.execute(f"attach '{copy}/marts.duckdb' as other (read_only); set variable lineabase_published = '{copy}'")
        assert con.execute(total.format("other.")).fetchone() == rows
    monkeypatch.chdir(copy)
    with duckdb.connect("marts.duckdb", read_only=True) as con:
        assert con.execute(total.format("")).fetchone() == rows
        assert con.execute(
            "select tags['storage_version'] from duckdb_databases() where path is not null"
        ).fetchone() == ("v1.2.0+",)


def test_an_attached_copy_never_reads_the_originals_parquet(settled_original, tmp_path):
    copy = shutil.copytree(settled_original.published, tmp_path / "published")
    with duckdb.connect() as con:
        con.execute(f"attach {literal(copy / 'marts.duckdb')} as copy (read_only)")
        for sql in (TOTAL, "from {} where frontier_id = 'F01' limit 1", "select count(*) from {}"):
            with pytest.raises(duckdb.Error, match="set variable lineabase_published"):
                con.execute(sql.format("copy.fct_readings")).fetchall()


def test_the_original_can_be_attached_as_it_is(settled_original, tmp_path, monkeypatch):
    (tmp_path / "link").symlink_to(settled_original.published)
    monkeypatch.chdir(settled_original.root)
    for path in (settled_original.marts_path, "published/marts.duckdb", tmp_path / "link" / "marts.duckdb"):
        with duckdb.connect() as con:
            con.execute(f"attach {literal(path)} as marts (read_only)")
            found = con.execute(TOTAL.format("marts.fct_readings")).fetchall()
        assert found == query(settled_original, TOTAL.format("fct_readings"))


@pytest.mark.slow
def test_after_a_run_current_has_each_day_once_and_the_manuals_connection_shows_it(
    settled_original, tmp_path, monkeypatch
):
    workspace = Workspace.open(shutil.copytree(settled_original.root, tmp_path / "market"))
    monkeypatch.chdir(workspace.root)
    (recipe,) = re.findall(r"```python\n(.*?)```", (REPOSITORY / "docs" / "marts.md").read_text("utf-8"), re.DOTALL)
    with marts.connect(workspace) as earlier:
        before = earlier.execute(TOTAL.format("fct_readings")).fetchall()
        write_extract(workspace, "readings_3.csv", reports(NEXT_DAY, NEXT_DAY))
        settle(workspace)
        assert earlier.execute(TOTAL.format("fct_readings")).fetchall() == before
        assert str(earlier.execute("select through from dim_publication").fetchone()[0]) == LAST_DAY
        exec(recipe, made := {})
    with made["con"] as con:
        publication = con.execute("select through::text, published_at::text from dim_publication").fetchone()
        assert publication == (NEXT_DAY, Publication.current(workspace).published_at)
        names = {folder.name for folder in (workspace.published / "current").iterdir()}
        assert names >= {"fct_readings", "fct_reports", "fct_monthly_curves", "fct_premises_days"}
        for name in names:
            plain = con.execute(f"select count(*) from 'published/current/{name}/*.parquet'").fetchall()
            assert plain == con.execute(f"select count(*) from {name}").fetchall()
        assert con.execute(TOTAL.format("fct_readings")).fetchall()[0][0] == before[0][0] + 20
