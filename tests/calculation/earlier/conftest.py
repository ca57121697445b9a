"""One workspace of 2016 that holds every case of the three programmes."""

from datetime import date, timedelta
from decimal import Decimal

import holidays
import pytest
from earlier.cases import (
    ACTIVATIONS,
    BILLS,
    CRITICAL_DAY,
    MONTHLY_GWH,
    OFFERS,
    SPOT_PRICES,
    STARTS,
    TREND_INDICES,
    trend,
)
from support import days, hourly, new_workspace, settle, write_extract

HISTORY = days("2015-11-01", "2016-05-15")
HOLIDAYS = holidays.country_holidays("CO", years=[2015, 2016])
SECOND_PERIOD = """parameters = [
    { name = "apagar_paga_rate_cop_kwh", valid_from = 2016-05-10, value = 100 },
    { name = "apagar_paga_reference_month", valid_from = 2016-05-10, value = 3 },
]"""


def usual_kwh(frontier: str, day: date):
    code = 7 if day in HOLIDAYS else day.isoweekday()
    if frontier == "TREND":
        return {1: trend(day) * TREND_INDICES[code - 1]}
    if frontier == "NOISY":
        return 80 if day.toordinal() % 2 else 120
    if frontier == "CLOSED" and code == 7:
        return 0
    return 200 if frontier == "RD" and code == 3 else 100


def readings() -> list[dict]:
    unusual = {(case.frontier, case.day): case.consumed and {1: case.consumed} for case in ACTIVATIONS}
    unusual["RD", date(2016, 3, 2)] = [CRITICAL_DAY.get(hour, 200) for hour in range(1, 25)]
    unusual["RD", date(2016, 3, 10)] = None
    return [
        {"frontier_id": f"F-{frontier}", "date": day} | hourly(kwh)
        for frontier, start in STARTS.items()
        for day in HISTORY
        if day >= start and (kwh := unusual.get((frontier, day), usual_kwh(frontier, day))) is not None
    ]


def retailer_demand() -> list[dict]:
    rows = []
    for agent, months in MONTHLY_GWH.items():
        for month, gwh in enumerate(months, start=2):
            dates = days(f"2016-0{month}-01", str(date(2016, month + 1, 1) - timedelta(days=1)))
            each, left = divmod(Decimal(gwh) * 10**6, len(dates))
            rows += [{"agent_id": agent, "date": day, "kwh": each + left * (day.day == 1)} for day in dates]
    return [*rows, {"agent_id": "PARTIAL", "date": "2016-03-01", "kwh": 5}]


@pytest.fixture(scope="package")
def earlier(tmp_path_factory):
    workspace = new_workspace(tmp_path_factory.mktemp("earlier") / "workspace", SECOND_PERIOD)
    meters = {("METER", day): 400 for day in HISTORY}
    meters |= {(case.frontier, case.day): case.meter for case in ACTIVATIONS}
    extracts = {
        "frontiers": [{"frontier_id": f"F-{key}", "agent_id": "A", "start_date": day} for key, day in STARTS.items()],
        "ddv_frontiers": [
            {"ddv_frontier_id": key, "frontier_id": f"F-{key}", "agent_id": "A", "registered_on": day}
            for key, day in STARTS.items()
        ],
        "readings": readings(),
        "ddv_2010_activations": [
            {"ddv_frontier_id": case.frontier, "date": case.day, "contract_id": f"C-{case.method}"}
            | {"method": case.method, "contracted_kwh": case.contracted, "price_cop_kwh": 10}
            for case in ACTIVATIONS
        ],
        "ddv_meter_readings": [
            {"ddv_frontier_id": key, "date": day, "kwh": kwh} for (key, day), kwh in meters.items() if kwh is not None
        ],
        "rd_2015_offers": [
            {"ddv_frontier_id": key, "date": day, "offer_id": "O-1"} | hourly(dict.fromkeys(hours, "0.05"), "mwh")
            for key, day, hours in OFFERS
        ],
        "market_hours": [
            {"date": day, "hour": hour, "spot_price_cop_kwh": price} for (day, hour), price in SPOT_PRICES.items()
        ],
        "scarcity_prices": [{"date": day, "price_cop_kwh": 300} for day in days("2016-03-01", "2016-03-31")],
        "bills": [
            dict(zip(("user_id", "start_date", "end_date", "kwh"), bill, strict=True), agent_id="R") for bill in BILLS
        ],
        "six_month_requests": [{"user_id": "SIX"}],
        "retailer_demand": retailer_demand(),
    }
    annex = {"frontier_id": "ANNEX", "agent_id": "A"}
    extracts["frontiers"].append(annex | {"start_date": HISTORY[0], "end_date": "2016-03-01"})
    extracts["ddv_frontiers"].append(annex | {"ddv_frontier_id": "SHRUNK", "registered_on": STARTS["SHRUNK"]})
    extracts["readings"] += [
        {"frontier_id": "ANNEX", "date": day} | hourly(100) for day in days("2015-11-01", "2016-03-01")
    ]
    for kind, rows in extracts.items():
        write_extract(workspace, f"{kind}.csv", rows)
    settle(workspace)
    return workspace
