import os
import shutil
import tempfile
from dataclasses import replace

import duckdb
import pytest
from support import altered_marts

from lineabase.workspace import marts
from lineabase.workspace.settings import Engine


@pytest.mark.parametrize("may_write", [True, False], ids=["operator", "analyst"])
def test_a_reader_spills_at_the_memory_limit_and_leaves_nothing(demo, tmp_path, monkeypatch, may_write):
    copy = altered_marts(demo, tmp_path / "copy")
    workspace = replace(copy, settings=replace(copy.settings, engine=Engine(memory_limit="40MB", threads=1)))
    monkeypatch.setattr(os, "access", lambda *_: may_write)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with marts.connect(workspace) as con:
        con.execute("create temp table large as select md5(number::varchar) from range(1200000) as rows (number)")
        spilled = list(tmp_path.rglob("duckdb_temp*"))
        assert {path.is_relative_to(workspace.published) for path in spilled} == {may_write}
        for folder in (workspace.published / "data" / "fct_readings").iterdir():
            shutil.rmtree(folder)
        # It reads the months of this copy, not those of the workspace that was copied.
        with pytest.raises(duckdb.IOException):
            con.execute("select max(kwh) from fct_readings")
    assert not any(path.exists() for path in spilled)
