"""DuckDB is told the size of each list of Parquet files, which it would otherwise guess from the first file."""

import json

import duckdb
import pytest

from lineabase.calculation.engines import build_database, create_source_views


def expected_rows(con, relation):
    [(_, plan)] = con.execute(f"explain (format json) from {relation}").fetchall()
    [step] = json.loads(plan)
    while step["children"]:
        step = step["children"][0]
    return int(step["extra_info"]["Estimated Cardinality"])


@pytest.mark.parametrize(
    "database", [build_database, lambda workspace: workspace.marts_path], ids=["built", "published"]
)
def test_a_bulk_model_is_planned_with_its_true_number_of_rows(settled_original, database):
    with duckdb.connect(database(settled_original), read_only=True) as con:
        for model in ("fct_reports", "fct_monthly_curves", "fct_readings", "fct_premises_days"):
            assert [(expected_rows(con, model),)] == con.execute(f"select count(*) from {model}").fetchall()


@pytest.mark.parametrize("first_rows", [0, 1])
@pytest.mark.parametrize("later_columns", ["1 as line", "1 as line, 2 as added"])
def test_a_source_is_not_sized_by_its_first_file(tmp_path, first_rows, later_columns):
    paths = [tmp_path / f"{number}.parquet" for number in range(3)]
    with duckdb.connect() as con:
        for path, columns, rows in zip(paths, ["1 as line", *[later_columns] * 2], [first_rows, 7, 5000], strict=True):
            con.execute(f"copy (select {columns} from range({rows})) to '{path}'")
        create_source_views(con, {"lines": paths})
        assert expected_rows(con, "raw_lines") == first_rows + 5007


def test_an_empty_first_file_does_not_narrow_the_others_types(tmp_path):
    declared, kept = tmp_path / "declared.parquet", tmp_path / "kept.parquet"
    with duckdb.connect() as con:
        con.execute(f"copy (select 0::bigint as digest limit 0) to '{declared}'")
        con.execute(f"copy (select {2**63}::ubigint as digest) to '{kept}'")
        create_source_views(con, {"inputs": [declared, kept]})
        assert con.execute("from raw_inputs").fetchall() == [(2**63,)]
