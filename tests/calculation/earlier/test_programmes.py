import re
import shutil
from datetime import date
from decimal import Decimal

import numpy as np
import pytest
from earlier.cases import ACTIVATIONS, OFFERS, TREND_INDICES, trend
from support import SHARED, lineabase, needs_shared, new_workspace, query, settle

from lineabase.reports.explain import Enquiry, explain, formats
from lineabase.workspace import marts


def rows(workspace, sql: str) -> list[str]:
    """Each row as one line, with no trailing zeros."""
    return [
        " ".join(f"{cell.normalize():f}" if isinstance(cell, Decimal) else str(cell) for cell in row)
        for row in query(workspace, sql)
    ]


@pytest.mark.parametrize("case", ACTIVATIONS, ids=lambda case: f"{case.frontier}-{case.march}")
def test_ddv_of_2010(earlier, case):
    where = f"where ddv_frontier_id = '{case.frontier}' and date = '{case.day}'"
    assert query(earlier, f"select ddvv_kwh, value_cop, reason, flag from fct_ddv_2010_days {where}") == [
        (Decimal(case.ddvv), Decimal(case.ddvv) * 10, case.reason, case.flag)
    ]


def test_the_decomposition_recovers_a_known_trend_and_indices(earlier):
    where = "where ddv_frontier_id = 'TREND' order by day_code"
    indices = [index for (index,) in query(earlier, f"select weekday_index from fct_ddv_2010_indices {where}")]
    # A holiday lowers the centred means around it, which the method does not correct.
    assert indices == pytest.approx(TREND_INDICES, abs=Decimal("0.01"))
    assert abs(sum(indices) - 7) < Decimal("0.000004")
    week = query(earlier, f"select date, slope_kwh, lbc_kwh from fct_ddv_2010_baselines {where}")
    for (day, slope, lbc), index in zip(week, TREND_INDICES, strict=True):
        assert abs(slope - 20) < Decimal("0.5")
        assert abs(lbc / (trend(day) * index) - 1) < Decimal("0.01")


def test_the_decomposition_is_the_textbooks(earlier):
    history = query(
        earlier, "select day_code, measured_kwh from fct_earlier_history where ddv_frontier_id = 'TREND' order by date"
    )
    codes, kwh = np.array(history, dtype=float).T
    ratios = kwh[3:-3] / np.convolve(kwh, np.ones(7) / 7, "valid")
    indices = np.array([ratios[codes[3:-3] == code].mean() for code in range(1, 8)])
    indices *= 7 / indices.sum()
    line = np.polynomial.Polynomial.fit(range(105), kwh / indices[codes.astype(int) - 1], 1)
    week = query(
        earlier, "select lbc_kwh::double from fct_ddv_2010_baselines where ddv_frontier_id = 'TREND' order by date"
    )
    assert [lbc for (lbc,) in week] == pytest.approx(line(np.arange(105, 112)) * indices, rel=3e-6)


def test_a_plant_that_closes_on_sundays_qualifies_with_an_index_of_0(earlier):
    sql = "select weekday_index, lbc_kwh, status from fct_ddv_2010_baselines where ddv_frontier_id = 'CLOSED'"
    assert rows(earlier, f"{sql} and day_code = 7") == ["0 0 qualified"]


def test_rd_of_2015_pays_critical_hours_on_the_discounted_mean_up_to_the_offer(earlier):
    sql = "select is_critical, lbc_kwh, verified_kwh, payment_cop from fct_rd_2015_hours where date = '2016-03-02'"
    assert rows(earlier, f"{sql} order by hour") == [
        "False 200 0 0",
        "True 200 40 960",
        "True 200 0 0",
        "True 200 0.001 0.1",
        "True 200 50 5000",
    ]


def test_rd_of_2015_says_why_a_day_earns_nothing_and_waits_for_a_price(earlier):
    assert rows(earlier, "select status, payment_cop from fct_rd_2015_days order by ddv_frontier_id, date") == [
        "above_error_limit 0",
        "verified 5960.1",
        "not_critical 0",
        "pending None",
        "verified 0",
        "not_measured 0",
        "verified 0",
    ]


def test_a_lost_meter_leaves_the_baselines_from_its_day(earlier):
    where = "where ddv_frontier_id = 'SHRUNK' and date between '2016-03-01' and '2016-03-02' order by date"
    assert rows(earlier, f"select calculated_on, lbc_kwh from fct_ddv_2010_baselines {where}") == [
        "2016-02-29 4800",
        "2016-03-02 2400",
    ]
    assert rows(earlier, "select lbc_kwh from fct_rd_2015_hours where ddv_frontier_id = 'SHRUNK'") == ["100"]


def test_a_called_day_leaves_the_history_and_a_day_only_offered_stays(earlier):
    sql = "from fct_earlier_history where ddv_frontier_id = 'RD' and calculated_on = '2016-03-09'"
    assert rows(earlier, f"select count(*), min(date) {sql}") == ["105 2015-11-25"]
    assert rows(earlier, f"select date {sql} and treatment != 'kept' order by 1") == ["2016-03-02", "2016-03-04"]


def bill(workspace, user: str) -> list[str]:
    columns = "from_date, to_date, consumed_kwh, target_kwh, amount_cop"
    return rows(workspace, f"select {columns} from fct_apagar_paga_bills where user_id = '{user}' order by 1")


def test_apagar_paga_scales_february_by_days_and_pays_or_charges_450(earlier):
    assert bill(earlier, "MONTHLY") == ["2016-03-01 2016-03-31 279 310 13950", "2016-04-01 2016-04-30 330 300 -13500"]


def test_apagar_paga_splits_cycles_at_months_and_at_the_programmes_ends(earlier):
    # February is 13 days at 10 kWh and 16 at 20: 450 kWh in 29 days.
    assert bill(earlier, "CYCLES")[:4] == [
        "2016-03-01 2016-03-14 280 217.241 -28241.55",
        "2016-03-15 2016-03-31 170 263.793 42206.85",
        "2016-04-01 2016-04-13 130 201.724 32275.8",
        "2016-04-14 2016-04-30 170 263.793 42206.85",
    ]


def test_a_workspace_sets_its_own_dates_rate_and_reference_month(earlier):
    # March is 450 kWh in 31 days.
    assert bill(earlier, "CYCLES")[4:] == ["2016-05-10 2016-05-13 40 58.065 1806.5"]


def test_the_six_month_target_starts_in_september(earlier):
    assert bill(earlier, "SIX") == ["2016-03-01 2016-03-31 310 310 0"]


def test_a_retailers_balance_is_unknown_in_a_month_with_overlapping_bills(earlier):
    unsettled = "select distinct user_id, status from fct_apagar_paga_bills where amount_cop is null order by 1"
    assert rows(earlier, unsettled) == ["NEW no_target", "TWICE overlapping_bills"]
    columns = "settled_users, unsettled_users, rewards_cop, charges_cop, balance_cop"
    assert rows(earlier, f"select {columns} from rpt_apagar_paga_balances order by month") == [
        "3 2 None None None",
        "2 0 74482.65 13500 -60982.65",
        "1 0 1806.5 0 -1806.5",
    ]


def test_the_studys_percentages(earlier):
    percentages = "round(monthly_reduction * 100, 2), round(daily_reduction * 100, 1)"
    assert rows(earlier, f"select {percentages} from rpt_apagar_paga_demand order by agent_id, month") == [
        "None None",
        "2.52 8.8",
        "0.05 3.4",
        "0.26 6.7",
        "3.78 7",
    ]


def test_savings_hold_each_programme_to_the_cent(earlier):
    savings = "select programme, sum(saved_kwh), sum(value_cop) from fct_savings group by 1 order by 1"
    ddvv = sum(Decimal(case.ddvv) for case in ACTIVATIONS)
    assert query(earlier, savings) == [
        ("apagar_paga", Decimal("215.616"), Decimal("90704.45")),
        ("ddv_2010", ddvv, ddvv * 10),
        ("rd_2015", Decimal("90.001"), Decimal("5960.10")),
    ]


def test_every_column_is_described(earlier):
    assert query(earlier, "from duckdb_columns() where not internal and coalesce(comment, '') = ''") == []


@pytest.mark.parametrize(
    ("subject", "day", "said"),
    [
        ("FLAT", "2016-03-01", "2,280.000 kWh - 2,000.000 kWh = 280.000 kWh"),
        ("PLANT", "2016-03-03", "credits more than the plant generated"),
        ("C-independent_meter", "2016-03-02", "CDDV × (1 - (DR - PDR) / PDR) = 270.000 kWh"),  # noqa: RUF001
        ("O-1", "2016-03-02", "90.001 kWh verified, and earns 5,960.10 COP"),
        ("O-1", "2016-03-20", "Its days are 2016-03-02, 2016-03-03"),
        ("CYCLES", "2016-03-10", "target of 217.241 kWh, and pays 28,241.55 COP"),
        ("SIX", "2016-03-10", "the 6 months that end with 2016-02"),
        ("TWICE", "2016-03-10", "shares a day with another"),
        ("NEW", "2016-05-10", "No bill of the programme covers that day"),
    ],
)
def test_explain(earlier, subject, day, said):
    done = lineabase("explain", "-w", earlier.root, subject, "--date", day)
    assert said in " ".join(done.out.split()), done.err


def test_every_outcome_is_put_into_words(earlier):
    questions = {(f"C-{case.method}", case.day) for case in ACTIVATIONS}
    questions |= {("O-1", date.fromisoformat(day)) for _, day, _ in OFFERS}
    with marts.connect(earlier) as con:
        for subject, day in questions:
            enquiry = Enquiry(con, day, "es")
            said = formats.to_text(explain(enquiry, subject), enquiry)
            assert not re.search(r"[a-z]_[a-z]|desconocido", re.sub(r"\S+\.csv|C-\w+", "", said)), said


@needs_shared
@pytest.mark.slow
def test_xms_price_files_alone_give_the_critical_hours_of_2024_and_build_no_programme(tmp_path):
    workspace = new_workspace(tmp_path / "prices")
    for file in (SHARED / "data" / "prices").iterdir():
        shutil.copyfile(file, workspace.inbox / file.name)
    settle(workspace)
    hours = """
        select count_if(is_above_scarcity), count_if(is_critical) from fct_critical_hours
        where date between '2024-09-01' and '2024-10-31' group by month(date) order by month(date)
    """
    assert query(workspace, hours) == [(209, 24), (617, 579)]
    assert [name for (name,) in query(workspace, "show tables") if re.search("2010|2015|apagar", name)] == []
