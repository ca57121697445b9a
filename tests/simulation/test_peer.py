"""The benchmark's peer must be right before it can be a reference."""

import duckdb
import pandas as pd
import pytest
from support import SHARED, needs_shared

from benchmarks.agreement import MARTS, compare
from benchmarks.peer.__main__ import settle
from lineabase.workspace.sql import literal

CASE = SHARED / "cases" / "basic"
pytestmark = needs_shared


@pytest.fixture(scope="module")
def peer_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("peer")
    settle(CASE / "inbox", pd.Timestamp((CASE / "through.txt").read_text().strip()), folder)
    return folder


def expected(mart):
    connection = duckdb.connect()
    [path] = (CASE / "expected").glob(f"{mart}.csv*")
    connection.execute(f"create table {mart} as from read_csv({literal(path)}, sample_size = -1)")
    return connection


@pytest.mark.parametrize("mart", MARTS)
def test_the_peer_gives_the_expected_rows(peer_folder, mart):
    # Only some months of curves are stored.
    where = f"month in (select month from {mart})" if mart == "fct_typical_curves" else "true"
    connection = expected(mart)
    [(rows,)] = connection.execute(f"select count(*) from {mart}").fetchall()
    assert compare(connection, peer_folder, mart, where) == {"rows": rows, "different": 0, "examples": []}


@pytest.mark.parametrize(
    "change",
    [
        "update fct_baselines set lbc_kwh = lbc_kwh + 0.001 where rowid = 0",
        "update fct_baselines set tier = null where rowid = 0",
        "delete from fct_baselines where rowid = 0",
    ],
)
def test_the_comparison_finds_one_wrong_row(peer_folder, change):
    connection = expected("fct_baselines")
    connection.execute(change)
    assert compare(connection, peer_folder, "fct_baselines")["different"] == 1
