"""A baseline's sample is taken again when a day before its calculation changes, and only then."""

import duckdb
import pytest
from small_market import reports, seed_market, snapshot
from support import hourly, lineabase, new_workspace, query, settle, write_extract

from lineabase.calculation.engines import build_database

pytestmark = pytest.mark.slow

EVE, REGISTERED, REQUESTED, MONDAY, SATURDAY = "2024-03-09", "2024-03-10", "2024-03-14", "2024-03-18", "2024-03-16"
FIRST_TEST = {"attempt": 1, "start_hour": 9, "declared_result": "", "declared_at": ""}
PREMISES = {
    "corrected_before": "F02",
    "corrected_on_the_day": "F03",
    "event_before": "F04",
    "event_on_the_day": "F05",
    "event_withdrawn": "F06",
    "requested": "F07",
    "request_withdrawn": "F08",
    "tested_later": "F09",
    "enlarged": "F10",
}


def register(workspace, name, members):
    terms = {"agent_id": "AG", "registered_on": REGISTERED}
    write_extract(
        workspace, name, [{"ddv_frontier_id": ddv, "frontier_id": member, **terms} for ddv, member in members]
    )


def on(day, *premises, **more):
    return [{"ddv_frontier_id": name, "date": day, **more} for name in premises]


def built(workspace, sql):
    with duckdb.connect(str(build_database(workspace)), read_only=True) as con:
        return con.execute(sql).fetchall()


def test_only_the_samples_that_a_change_reaches_are_taken_again_and_all_equal_a_full_refresh(tmp_path):
    workspace = new_workspace(tmp_path)
    seed_market(workspace)
    register(workspace, "ddv_frontiers_more.csv", PREMISES.items())
    write_extract(workspace, "event_days_wrong.csv", on(EVE, "event_withdrawn"))
    write_extract(workspace, "baseline_requests_wrong.csv", on(REQUESTED, "request_withdrawn"))
    # A test makes its day hourly, so that the sample's shape is carried too.
    write_extract(workspace, "tests_1.csv", on(MONDAY, *PREMISES, **FIRST_TEST))
    settle(workspace)

    for name in ("event_days_wrong.csv", "baseline_requests_wrong.csv"):
        assert lineabase("withdraw", "-w", workspace.root, name).code == 0
    # One odd day would be trimmed.
    evening_peak = [row | hourly([100] * 23 + [400]) for row in reports("2024-03-04", EVE, ["F02"])]
    write_extract(workspace, "readings_3.csv", evening_peak + reports(REGISTERED, REGISTERED, ["F03"], 50))
    write_extract(workspace, "event_days_2.csv", on(EVE, "event_before") + on(REGISTERED, "event_on_the_day"))
    write_extract(workspace, "baseline_requests_2.csv", on(REQUESTED, "requested"))
    write_extract(workspace, "tests_2.csv", on(SATURDAY, "tested_later", **FIRST_TEST))
    register(workspace, "ddv_frontiers_enlarged.csv", [("enlarged", "F10"), ("enlarged", "F11")])
    assert "only what changed" in settle(workspace).out

    # Those ahead are taken in every run.
    settled = "from int_sample_days where calculated_on <= (select through from dim_publication)"
    taken = built(workspace, f"select distinct ddv_frontier_id, calculated_on::text {settled}")
    assert sorted(taken) == [
        ("corrected_before", REGISTERED),
        ("enlarged", REGISTERED),
        ("event_before", REGISTERED),
        ("event_withdrawn", REGISTERED),
        ("requested", REQUESTED),
    ]
    last_hour = (
        f"select ddv_frontier_id, computed_lbc_kwh from fct_baseline_hours where hour = 24 and date = '{MONDAY}'"
    )
    lbc = dict(query(workspace, last_hour))
    assert lbc["corrected_before"] > lbc["corrected_on_the_day"] == 100
    assert lbc["enlarged"] == 200

    assert lineabase("dbt", "-w", workspace.root, "run", "--select", "fct_baseline_samples").code == 0
    every_sample = "from fct_baseline_samples order by all"
    assert built(workspace, every_sample) == query(workspace, every_sample)

    carried = snapshot(workspace)
    settle(workspace, "--full-refresh")
    assert snapshot(workspace) == carried
