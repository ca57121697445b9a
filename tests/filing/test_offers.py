"""`precheck` on the demo's settled offers, where a price could be tried against the reserve price."""

from datetime import timedelta

import pytest
from filing_support import as_json, write

from lineabase.intake import raw
from lineabase.workspace import marts
from lineabase.workspace.ledger import Ledger


@pytest.fixture(scope="module")
def checked(demo, tmp_path_factory):
    """Three loaded offers again: one that was too dear, one made absurdly dear, and one sent again too late."""
    loaded = raw.parquet(raw.paths_of(demo, Ledger(demo.archive).active_loads, "rd_weekly_offers"))
    with marts.connect(demo) as con:

        def offers(verdict):
            judged = f"select offer_id from fct_rd_offers where stage = 1 and {verdict}"
            return marts.rows(con, f"select * exclude (_load_id, _line) from {loaded} where offer_id in ({judged})")

        (dear, *_), (first, second, *_) = offers("reason = 'above_reserve'"), offers("status = 'accepted'")
    rows = [dear, {**first, "price_cop_mwh": 10**8}, {**second, "submitted_at": second["submitted_at"] + timedelta(7)}]
    return as_json("precheck", write(tmp_path_factory.mktemp("offers"), rd_weekly_offers=rows), "-w", demo.root)[1]


def test_no_price_is_judged_even_for_a_settled_week(checked):
    assert [each["status"] for each in checked["filings"][:2]] == ["valid", "valid"]
    assert "reserve" not in str(checked)


def test_an_offer_sent_again_too_late_is_rejected_and_the_earlier_one_stands(checked):
    again = checked["filings"][2]
    assert {(row["id"], row["reason"]) for row in checked["reasons"]} == {(again["id"], "late")}
    assert "earlier_version_stands" in {each["code"] for each in checked["warnings"] if each["id"] == again["id"]}
