"""Terms that come after a month was closed: what they restate, what is owed, and what each version still says."""

import pytest
from small_market import ACTIVATED_ON
from support import hourly, lineabase, query, settle, write_extract

from lineabase.terminal.preview import _figures


@pytest.mark.slow
def test_late_terms_adjust_a_closed_month_and_each_version_explains_its_own_pay(settled):
    def said(*arguments):
        done = lineabase(*arguments, "-w", settled.root)
        assert done.code == 0, done.err
        return " ".join(done.out.split())

    said("close", "--month", "2024-03", "--version", "TX2")
    terms = {"contract_id": "C1", "availability_price_usd_mwh": 5, "shortfall_price_cop_kwh": 50}
    write_extract(settled, "contract_terms.csv", [terms])
    (settled.inbox / "TRM.csv").write_text("VALOR,UNIDAD,VIGENCIADESDE,VIGENCIAHASTA\n4000,COP,15/03/2024,24/03/2024\n")
    share = {"ddv_frontier_id": "D1", "agent_id": "AG", "from_date": "2024-03-31", "customer_id": "K", "share": 0.8}
    write_extract(settled, "customer_shares.csv", [share])
    write_extract(settled, "activations_2.csv", [{"contract_id": "C1", "date": ACTIVATED_ON, **hourly(0.02, "mwh")}])
    settle(settled)

    # 17 days of 600 kWh at 20 COP/kWh, and 240 kWh short of the 480 programmed.
    adjustments = "select agent_id, concept, adjustment_kwh, adjustment_cop from fct_adjustments order by all"
    assert query(settled, adjustments) == [
        (party, concept, kwh, sign * cop)
        for party, sign in (("AG", 1), ("GEN", -1))
        for concept, kwh, cop in (
            ("ddv_availability", 10_200, 204_000),
            ("ddv_shortfall", 240, -12_000),
            ("ddv_verified", 0, 0),
        )
    ]
    restated = """select agent_id, figure, sum(change_cop), any_value(closed_versions) from fct_restatements
        where change_cop is not null group by all order by all"""
    assert query(settled, restated) == [
        ("AG", "availability_cop", 204_000, "2024-03/TX2"),
        ("AG", "customer_cop", 9600, "2024-03/TX2"),
        ("AG", "shortfall_cop", 12_000, "2024-03/TX2"),
        ("GEN", "generator_charge_cop", 192_000, "2024-03/TX2"),
    ]
    (record,) = (settled.archive / "restatements").glob("*.parquet")
    totals = [line.split()[2:] for line in _figures(record)[0].splitlines()[2:]]
    assert totals == [["204000.00", "12000.00"], ["192000.00"]]

    said("close", "--month", "2024-03", "--version", "TXF")
    explain = ("explain", "C1", "--date", "2024-03-31", "--closed")
    assert "availability" not in said(*explain, "2024-03/TX2")
    assert "4,000 COP/USD, the rate of 2024-03-24 (TRM.csv, line 2)" in said(*explain, "2024-03/TXF")
    frozen = said("query", "--closed", "2024-03/TXF", "--format", "csv", "select customer_cop from fct_customer_lines")
    assert frozen == "customer_cop 9600.00"
