from decimal import Decimal

from small_market import ACTIVATED_ON
from support import query


def test_a_premises_day_has_its_agent_its_gap_and_what_happened(settled_original):
    found = query(
        settled_original,
        f"""select agent_id, consumption_kwh, lbc_kwh, gap_kwh, event, saved_kwh from rpt_premises_days
        where date between date '{ACTIVATED_ON}' - 1 and date '{ACTIVATED_ON}' order by date""",
    )
    assert found == [("AG", 2400, 2400, 0, "none", None), ("AG", 2160, 2400, 240, "activation", 240)]


def test_a_day_verified_whole_still_has_an_lbc_each_hour(settled_original):
    found = query(
        settled_original,
        f"""select hour, hour(starts_at), consumption_kwh, lbc_kwh, gap_kwh, event, is_verified_by_hour
        from rpt_premises_hours where date = '{ACTIVATED_ON}' order by hour""",
    )
    assert found == [(hour, hour - 1, 90, 100, 10, "activation", False) for hour in range(1, 25)]


def test_the_hours_add_up_to_their_days_and_the_days_to_the_savings(demo):
    ((days, unequal, furthest, sanctioned),) = query(
        demo,
        """select count(*), count(*) filter (used is distinct from consumption_kwh or known != 24),
            max(abs(spread - lbc_kwh)), count(sanction)
        from rpt_premises_days join (
            select ddv_frontier_id, date, sum(consumption_kwh) as used, sum(lbc_kwh) as spread, count(lbc_kwh) as known
            from rpt_premises_hours group by all
        ) using (ddv_frontier_id, date)""",
    )
    assert [(days,)] == query(demo, "select count(*) from fct_baseline_days") and sanctioned > 0
    # Each of 24 hours is rounded to the Wh.
    assert unequal == 0 and furthest <= Decimal("0.012")
    total = "select sum(saved_kwh) from {}"
    assert query(demo, total.format("rpt_premises_days")) == query(demo, total.format("fct_savings"))


def test_an_hour_that_was_verified_shows_the_lbc_that_it_was_verified_on(demo):
    columns = "ddv_frontier_id, date, hour, computed_lbc_kwh"
    shown = query(demo, f"select {columns} from rpt_premises_hours where is_verified_by_hour order by all")
    assert [] != shown == query(demo, f"select {columns} from fct_baseline_hours order by all")
