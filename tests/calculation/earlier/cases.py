"""The cases, with what the definitions give. A frontier consumes 100 kWh an hour unless conftest says otherwise."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

TREND_INDICES = [Decimal(index) for index in ("1.05", "1.1", "1.15", "1.1", "1.05", "0.85", "0.7")]


def trend(day: date) -> int:
    return 10_000 + 20 * (day - date(2016, 2, 29)).days


@dataclass
class Activation:
    frontier: str
    march: int
    method: str
    contracted: int
    consumed: str | None
    meter: str | None
    ddvv: str
    reason: str | None = None
    flag: str | None = None

    @property
    def day(self) -> date:
        return date(2016, 3, self.march)


ACTIVATIONS = [
    # 0.95 x 2400 = 2280.
    Activation("FLAT", 1, "baseline", 1000, "2000", None, "280"),
    Activation("FLAT", 2, "baseline", 1000, "2280", None, "0"),
    Activation("FLAT", 3, "baseline", 1000, "2279.999", None, "0.001"),
    Activation("FLAT", 4, "baseline", 1000, "1279.999", None, "1000"),
    Activation("FLAT", 5, "baseline", 1000, None, None, "0", "not_measured"),
    # The week before was all events, which must not lower the baseline.
    Activation("FLAT", 8, "baseline", 1000, "2000", None, "280"),
    Activation("TREND", 2, "baseline", 1000, "9000", None, "1000"),
    Activation("CLOSED", 6, "baseline", 1000, "1", None, "0"),
    Activation("NOISY", 2, "baseline", 1000, "1", None, "0", "above_error_limit"),
    Activation("DAYS55", 2, "baseline", 1000, "2000", None, "0", "short_history"),
    Activation("DAYS56", 2, "baseline", 1000, "2000", None, "280"),
    Activation("NOBODY", 2, "baseline", 1000, None, None, "0", "frontier_not_registered"),
    # An annex adds 2400 kWh a day until Tuesday 1 March, when 0.95 x 4800 = 4560.
    Activation("SHRUNK", 1, "baseline", 1000, "2000", None, "160"),
    Activation("SHRUNK", 2, "baseline", 1000, "2000", None, "280"),
    Activation("SHRUNK", 3, "emergency_plant", 600, "1900", "500", "500"),
    Activation("SHRUNK", 8, "baseline", 1000, "2400", None, "0"),
    # PC = 2400.
    Activation("PLANT", 1, "emergency_plant", 600, "1900", "500", "500"),
    Activation("PLANT", 2, "emergency_plant", 600, "2140", "500", "450"),
    Activation("PLANT", 3, "emergency_plant", 600, "1660", "500", "550", flag="above_generation"),
    Activation("PLANT", 4, "emergency_plant", 600, "1700", "700", "600"),
    Activation("PLANT", 5, "emergency_plant", 600, "4400", "500", "0"),
    Activation("PLANT", 8, "emergency_plant", 600, "1900", None, "0", "meter_not_reported"),
    Activation("CLOSED", 13, "emergency_plant", 600, "1", "500", "0", "no_mean"),
    # PDR = 2400 - 400.
    Activation("METER", 1, "independent_meter", 300, "2000", "0", "300"),
    Activation("METER", 2, "independent_meter", 300, "2200", "0", "270"),
    Activation("METER", 3, "independent_meter", 300, "1800", "0", "300"),
    Activation("METER", 4, "independent_meter", 300, "2400", "400", "300", flag="load_did_not_drop"),
    Activation("METER", 5, "independent_meter", 300, "2399.999", "399.999", "300"),
    Activation("METER", 8, "independent_meter", 300, "4000", "0", "0"),
    Activation("METER", 9, "independent_meter", 300, "2000", None, "0", "meter_not_reported"),
    Activation("DAYS56", 9, "independent_meter", 300, "2000", "0", "0", "short_history"),
]

STARTS = dict.fromkeys(("FLAT", "TREND", "CLOSED", "NOISY", "PLANT", "METER", "RD", "SHRUNK"), date(2015, 11, 1))
STARTS |= {f"DAYS{count}": date(2016, 2, 29) - timedelta(days=count) for count in (55, 56)}

# RD consumes 200 kWh an hour on Wednesdays. It offers 50 kWh an hour, and the scarcity price is 300.
CRITICAL_DAY = {1: 150, 2: 150, 3: 190, 4: "189.999", 5: 100}
SPOT_PRICES = {("2016-03-02", hour): price for hour, price in enumerate([324, "324.000001", 400, 400, 400], start=1)}
SPOT_PRICES |= {("2016-03-03", 1): 324, ("2016-03-04", 1): 400, ("2016-03-09", 1): 400, ("2016-03-10", 1): 400}
OFFERS = [
    ("RD", "2016-03-02", [1, 2, 3, 4, 5]),
    ("RD", "2016-03-03", [1]),
    ("RD", "2016-03-04", [1, 2]),
    ("RD", "2016-03-09", [1]),
    ("RD", "2016-03-10", [1]),
    ("NOISY", "2016-03-09", [1]),
    ("SHRUNK", "2016-03-09", [1]),
]

BILLS = [
    ("MONTHLY", "2016-02-01", "2016-02-29", 290),
    ("MONTHLY", "2016-03-01", "2016-03-31", 279),
    ("MONTHLY", "2016-04-01", "2016-04-30", 330),
    ("CYCLES", "2016-01-15", "2016-02-13", 300),
    ("CYCLES", "2016-02-14", "2016-03-14", 600),
    ("CYCLES", "2016-03-15", "2016-04-13", 300),
    ("CYCLES", "2016-04-14", "2016-05-13", 300),
    ("SIX", "2015-08-01", "2015-08-31", 9999),
    ("SIX", "2015-09-01", "2016-01-31", 1675),
    ("SIX", "2016-02-01", "2016-02-29", 145),
    ("SIX", "2016-03-01", "2016-03-31", 310),
    ("NEW", "2016-03-01", "2016-03-31", 100),
    ("TWICE", "2016-02-01", "2016-03-01", 300),
    ("TWICE", "2016-03-01", "2016-03-31", 300),
]

# February to April 2016, from table 3.2 of the CREG's study of baselines. Source: XM.
MONTHLY_GWH = {"REGULATED": ["3712.9", "3619.5", "3711.1"], "UNREGULATED": ["1752.1", "1747.5", "1685.9"]}
