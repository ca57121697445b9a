"""Changes that come over several runs are audited whole, and publish what a full refresh would."""

import random
import re

import pytest
from small_market import ACTIVATED_ON, FIRST_DAY, LAST_DAY, NEXT_DAY, reports, snapshot
from support import hourly, query, settle, write_extract

CONTRACT = {
    "contract_id": "C1",
    "generator_id": "GEN",
    "plant_id": "P1",
    "ddv_frontier_id": "D1",
    "agent_id": "AG",
    "registered_on": "2024-03-10",
    "start_date": "2024-03-15",
    "end_date": "2024-03-31",
    "kwh_day": 600,
}


def audited(done):
    return int(re.search(r"(\d+) data tests passed", done.out)[1])


@pytest.mark.slow
def test_seeded_changes_over_several_runs_equal_a_full_refresh(settled):
    chance = random.Random(16)
    changes = [
        ("contracts_2.csv", [{**CONTRACT, "price_cop_kwh": chance.randrange(101, 900)}]),
        ("readings_3.csv", reports(NEXT_DAY, NEXT_DAY)),
        ("readings_4.csv", reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], chance.randrange(76, 90))),
        ("activations_2.csv", [{"contract_id": "C1", "date": "2024-03-21", **hourly(0.02, "mwh")}]),
        ("frontiers_2.csv", [{"frontier_id": "F07", "agent_id": "OTHER", "start_date": FIRST_DAY}]),
    ]
    chance.shuffle(changes)
    # What the first run finds is carried through every later run, until the last takes one flag back.
    turned_over = "F06,2024-03-01," + ",".join(str((999_950 + 100 * hour) % 10**6) for hour in range(25))
    (settled.inbox / "readings_register.csv").write_text(turned_over)
    out_of_scale = ("readings_5.csv", reports("2024-02-20", "2024-02-20", ["F03", "F04"], 100_000))
    mended = reports("2024-02-20", "2024-02-20", ["F04"]) + reports(LAST_DAY, LAST_DAY, ["F05"], 0.1)
    audits = []
    for files in ([out_of_scale, changes[0]], changes[1:3], [*changes[3:], ("readings_6.csv", mended)]):
        before = snapshot(settled)
        for name, rows in files:
            write_extract(settled, name, rows)
        audits.append(audited(settle(settled)))
        assert snapshot(settled) != before, files

    flagged = "select subject_id, date::varchar from fct_review_flags where flag = 'day_out_of_scale' order by 1"
    assert query(settled, flagged) == [("F03", "2024-02-20"), ("F05", LAST_DAY)]
    assert query(settled, "select frontier_id from fct_format_faults where is_rollover") == [("F06",)]
    piecemeal = snapshot(settled)
    assert set(audits) == {audited(settle(settled, "--full-refresh"))}
    assert snapshot(settled) == piecemeal
