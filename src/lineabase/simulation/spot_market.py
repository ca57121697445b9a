"""The wholesale market around the RD programme: national demand, plants' offers and spot prices."""

from datetime import date

import numpy as np

from lineabase.simulation.days import day_type
from lineabase.simulation.files import ExtractFolder
from lineabase.simulation.spec import MarketSpec

# National demand on a working day, and how each day type compares.
DEMAND_MW = np.interp(
    range(1, 25),
    [1, 4, 6, 9, 12, 15, 17, 19, 20, 22, 24],
    [8400, 7900, 8500, 9700, 10450, 10500, 10300, 10900, 11050, 10200, 8900],
)
DAY_TYPE_DEMAND = (1.0, 0.95, 0.87, 0.88)
# Large cheap plants, then many small ones around the margin, so that a few MW can move the price; then peakers.
CAPACITIES_MW = np.array([690] * 10 + [210] * 12 + [38] * 48 + [420] * 6)
RELATIVE_PRICES = np.concatenate(
    [np.linspace(0.2, 0.5, 10), np.linspace(0.62, 0.86, 12), np.linspace(0.87, 1.12, 48), np.linspace(1.2, 2.1, 6)]
)
# A year whose reservoirs run low towards its end: COP/kWh in the middle of each month.
MONTHLY_PRICES = (560, 580, 620, 900, 430, 380, 420, 560, 820, 1150, 900, 720)


def usual_price_cop_kwh(day: date) -> float:
    return float(np.interp(day.month + (day.day - 15) / 30, range(1, 13), MONTHLY_PRICES, period=12))


def write_market_day(folder: ExtractFolder, spec: MarketSpec, day: date, retailer_ids: list[str]) -> list[float]:
    """Writes the day's market, and returns its 24 spot prices in COP/kWh."""
    rng = spec.generator("spot market", day.toordinal())
    demand_mw = DEMAND_MW * DAY_TYPE_DEMAND[day_type(day)] * rng.normal(1, 0.008) * rng.normal(1, 0.004, 24)
    level = usual_price_cop_kwh(day) * rng.lognormal(0, 0.06)
    prices = np.round(level * RELATIVE_PRICES * rng.normal(1, 0.004, len(RELATIVE_PRICES)), 2)
    available_mw = np.rint(CAPACITIES_MW * rng.uniform(0.94, 1.04, len(CAPACITIES_MW))).astype(int)
    for number, (price, mw) in enumerate(zip(prices.tolist(), available_mw.tolist(), strict=True), 1):
        folder.add("generator_offers", f"SIMP{number:02}", day, f"{price:.2f}", *[mw] * 24)

    demand_kwh = np.rint(demand_mw * 1000).astype(int)
    purchases_kwh = np.rint(demand_kwh * rng.uniform(0.17, 0.21)).astype(int)
    cheapest_first = np.argsort(prices, kind="stable")
    marginal = np.searchsorted(np.cumsum(available_mw[cheapest_first]) * 1000, demand_kwh)
    spot_prices: list[float] = prices[cheapest_first][marginal].tolist()
    for hour, spot_price in enumerate(spot_prices):
        folder.add("market_hours", day, hour + 1, demand_kwh[hour], purchases_kwh[hour], f"{spot_price:.2f}")

    shares = rng.normal(1, 0.01, len(retailer_ids)) / np.arange(2, len(retailer_ids) + 2)
    for retailer_id, share in zip(retailer_ids, shares / shares.sum(), strict=True):
        folder.add("retailer_demand", retailer_id, day, round(share * demand_kwh.sum()))
    return spot_prices
