from datetime import date
from decimal import Decimal

import pytest

from lineabase.reports.pages import charts
from lineabase.reports.site import formats
from lineabase.reports.site.disclosure import Mark
from lineabase.reports.site.formats import COUNT, MILLIONS, MWH, SHARE
from lineabase.reports.site.periods import Publication

MINUS = "\N{MINUS SIGN}"


@pytest.mark.parametrize(
    ("unit", "value", "shown"),
    [
        (COUNT, 1234, "1.234"),
        (MWH, Decimal("1234567250"), "1.234.567,3"),
        (MWH, Decimal("249.999"), "0,2"),
        (MWH, Decimal("49"), "<\xa00,1"),
        (MWH, Decimal("0"), "0,0"),
        (MILLIONS, Decimal("-1250000"), f"{MINUS}1,3"),
        (SHARE, Decimal("0.8232"), "82,3"),
        (MWH, None, "sin dato"),
        (MWH, Mark.WITHHELD, "reservado"),
    ],
)
def test_numbers_are_colombian_and_round_half_away_from_zero(unit, value, shown):
    assert unit.show(value) == shown


@pytest.mark.parametrize(
    ("now", "before", "unit", "shown"),
    [
        (15, 10, COUNT, "+50,0 %"),
        (0, 10, COUNT, f"{MINUS}100,0 %"),
        (Decimal("0.9"), Decimal("0.875"), SHARE, "+2,5 p. p."),
        (7, 7, COUNT, "sin cambio"),
        (7, 0, COUNT, ""),
        (7, None, COUNT, ""),
        (Mark.WITHHELD, Mark.WITHHELD, COUNT, ""),
    ],
)
def test_change_from_the_month_before(now, before, unit, shown):
    assert formats.change(now, before, unit).replace("\xa0", " ") == shown


@pytest.mark.parametrize(
    ("through", "month"), [("2024-12-31", "2024-12-01"), ("2025-01-30", "2024-12-01"), ("2024-01-20", "2024-01-01")]
)
def test_the_default_month_is_the_latest_finished_or_the_only_one(through, month):
    publication = Publication(date(2024, 1, 10), date.fromisoformat(through), "", False)
    assert publication.latest_month() == date.fromisoformat(month)


def test_a_chart_keeps_text_as_text_and_styles_nothing_outside_itself():
    with charts.drawing() as axes:
        axes.set_xlabel("<script>$1 y $2")
        svg = charts.to_svg(axes, '"><script>')
    assert "&lt;script&gt;$1 y $2" in svg
    assert "<script" not in svg and "<style" not in svg
