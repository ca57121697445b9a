"""The ASIC's figures and procedure arrive after their days were settled. D1 used 2,160 kWh on its activation."""

from decimal import Decimal

import duckdb
import pytest
from small_market import ACTIVATED_ON, NEXT_DAY, reports, snapshot
from support import lineabase, query, settle, write_extract

from lineabase.workspace import Workspace

CHANGES = "figure, subject_id, date::varchar, before, after, cause, files_added, settings_changed"


def lbc(day, day_type, kwh, version):
    return {"ddv_frontier_id": "D1", "date": day, "day_type": day_type, "lbc_kwh": kwh, "version": version}


@pytest.mark.slow
def test_a_new_procedure_is_previewed_and_late_official_rows_equal_a_full_refresh(settled):
    # The sample has no holiday, so with none added the contract is above its festivo LBC.
    procedure = '\n[baseline]\nlag_days = 1\nholidays = "sample"\n'
    (settled.root / "lineabase.toml").write_text(settled.settings.text + procedure, encoding="utf-8")
    market = Workspace.open(settled.root)
    write_extract(market, "official_baselines_1.csv", [lbc("2024-03-01", "laboral", 2450, "TX2")])
    write_extract(market, "official_baselines_wrong.csv", [lbc("2024-03-18", "laboral", 1, "TXF")])
    failure = {"ddv_frontier_id": "D1", "date": ACTIVATED_ON, "kind": "activation", "result": "failed"}
    write_extract(market, "official_tests.csv", [failure])

    preview = settle(market, "--dry-run").out
    assert "settings changed: baseline" in preview
    assert "down 24,000.00 COP" in preview
    assert query(market, "select has_overrides, baseline_procedure from dim_publication") == [(False, None)]

    settle(market)
    foreseen = duckdb.sql(f"select {CHANGES} from '{market.logs}/dry_run/restatements.parquet' order by all").fetchall()
    assert query(market, f"select {CHANGES} from fct_restatements order by all") == foreseen
    assert ("lbc_kwh", "D1", "2024-03-25", "2400.000", "0.000") in {row[:5] for row in foreseen}
    assert {row[-1] for row in foreseen} == {"baseline"}
    assert query(market, "select has_overrides, baseline_procedure from dim_publication") == [
        (True, 'lag_days = 1, holidays = "sample"')
    ]
    assert query(market, "select reason from fct_contracts") == [("above_baseline",)]
    assert query(market, "select id from fct_unmatched_rows") == [(f"D1 {ACTIVATED_ON} activation",)]

    # A withdrawal, late rows, a higher version and a lower one after it, and a new day.
    assert lineabase("withdraw", "-w", market.root, "official_baselines_wrong.csv").code == 0
    late = [lbc("2024-03-10", "festivo", 2400, "TX2"), lbc("2024-03-16", "sabado", 2300, "TX2")]
    write_extract(market, "official_baselines_2.csv", [*late, lbc("2024-03-01", "laboral", 2500, "TXF")])
    write_extract(market, "official_baselines_3.csv", [lbc("2024-03-01", "laboral", 2600, "TXR")])
    write_extract(market, "readings_3.csv", reports(NEXT_DAY, NEXT_DAY))
    assert "in full" not in settle(market).out

    assert query(market, "select distinct calculated_on::varchar, cause from fct_baselines order by 1") == [
        ("2024-03-10", "registration"),
        ("2024-03-16", "official"),
    ]
    assert query(market, "select ddvv_kwh from fct_ddv_contract_days") == [(340,)]
    assert query(market, "select result, reason from fct_tests") == [("failed", "official")]
    assert query(market, "select start_date::varchar from fct_sanctions") == [("2024-03-25",)]
    assert query(market, "from fct_unmatched_rows") == []
    paid = "select change_cop, files_withdrawn from fct_restatements where figure = 'payment_cop' order by publication"
    assert query(market, paid) == [(Decimal(-24_000), None), (Decimal(34_000), "official_baselines_wrong.csv")]

    piecemeal = snapshot(market)
    assert "in full" in settle(market, "--full-refresh").out
    assert snapshot(market) == piecemeal
