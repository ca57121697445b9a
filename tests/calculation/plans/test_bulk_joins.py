"""No model, view or data test depends on the optimiser's guess for its memory.

DuckDB orders joins by its estimates of their sizes, which one empty table can upset. So each query that reads bulk rows
is planned under many sizes of all that it reads, and no plan may multiply those rows. dbt's manifest gives the queries.
"""

import random

import pytest

pytestmark = pytest.mark.slow

# A plan follows the relations' sizes against one another, so small ones stand for a nation's.
EMPTY, ONE_ROW, SMALL, FULL = SIZES = (0, 1, 200, 20_000)
DRAWS = 12

CURVES_THROUGH_THE_CALENDAR = """
    select reports.kwh_01, curves.low_kwh_01, confirmed.confirmed_01
    from fct_reports as reports
    inner join dim_days as days on reports.date = days.date
    inner join fct_monthly_curves as curves
        on reports.frontier_id = curves.frontier_id and days.month = curves.month
        and days.curve_day_type = curves.curve_day_type
    left join fct_confirmations as confirmed
        on reports.frontier_id = confirmed.frontier_id and reports.date = confirmed.date
"""


def guesses(relations, bulk):
    """Every other relation empty and full, together and alone, and then sizes at random.

    An extract that is absent reads as an empty one.
    """
    others, draw = sorted(relations - bulk), random.Random(0)
    for usual, odd in ((FULL, EMPTY), (EMPTY, FULL)):
        sizes = dict.fromkeys(relations, FULL) | dict.fromkeys(others, usual)
        yield sizes
        yield from (sizes | {name: odd} for name in others)
    for _ in range(DRAWS):
        yield {name: draw.choice(SIZES) for name in sorted(relations)}


def faults(project, sql, relations):
    """Each join that multiplies bulk rows, with sizes under which DuckDB chose it."""
    return {join: sizes for sizes in guesses(relations, project.bulk) for join in project.multiplying_joins(sql, sizes)}


def test_no_plan_multiplies_bulk_rows(project):
    found = [
        f"{name}: {join}, with the rows {sizes}"
        for name, relations in project.readers.items()
        for sql in project.variants[name]
        for join, sizes in faults(project, sql, relations).items()
    ]
    assert not found, "\n".join(["See 'Joins to the largest relations' in docs/performance.md.", *found])


def test_every_kind_of_query_on_bulk_rows_is_planned(project):
    assert project.readers.keys() >= {
        "fct_reports",  # It reads the report lines through an ephemeral model.
        "fct_meter_notices",
        "grain_fct_out_of_range_hours",  # It reads through a view.
        "estimated_days_earn_nothing",
        "int_rd_2015_baselines",  # Its extract is not loaded.
    }
    assert sorted("int_joined_reports" in sql for sql in project.variants["fct_reports"]) == [False, True]


def test_a_key_that_comes_through_a_third_relation_is_caught(project):
    found = faults(project, CURVES_THROUGH_THE_CALENDAR, project.readers["fct_out_of_range_hours"])
    assert "fct_monthly_curves joins fct_reports on frontier_id = frontier_id" in found


@pytest.mark.parametrize(
    ("join", "is_caught"),
    [
        ("join fct_readings as other using (frontier_id, date)", False),
        ("join fct_readings as other using (frontier_id)", True),
        ("join fct_readings as other on one.frontier_id = other.frontier_id and one.date > other.date", True),
        ("join dim_frontiers as other using (frontier_id)", False),
        ("join dim_frontier_periods as other using (frontier_id)", True),
        ("join (select frontier_id, max(kwh) from fct_readings group by 1) as other using (frontier_id)", False),
        ("cross join (values (0), (1)) as other", False),
        ("cross join dim_days as other", True),
    ],
)
def test_a_join_needs_the_whole_key_of_one_side(project, join, is_caught):
    sizes = dict.fromkeys(["fct_reports", "fct_readings", "dim_frontiers", "dim_frontier_periods", "dim_days"], SMALL)
    assert bool(project.multiplying_joins(f"select * from fct_reports as one {join}", sizes)) == is_caught
