"""A market in which ME and RIVAL win meters and premises from each other, in two versions.

They differ only in RIVAL's readings, prices and quantities. OURS is a generator that buys from both agents, THEIRS one
that buys from RIVAL and THIRD, and THIRD an agent that has nothing to do with RIVAL but the RD market.
"""

import random
from collections import defaultdict

from rules.scenario import CURVE_DAY_TYPES, DAY_TYPES, in_full, span
from support import altered_marts, hourly, new_workspace, query, settle, write_extract

FIRST, THROUGH, HANDOVER = "02-01", "08-20", "07-10"
# Each meter's agent, and the day on which it passes to the other of ME and RIVAL.
METERS = {
    **dict.fromkeys(["mine", "spare", "half"], ("ME", None)),
    **dict.fromkeys(["r1", "r2", "r3", "listed", "early", "beside"], ("RIVAL", None)),
    "third": ("THIRD", None),
    "won": ("RIVAL", "05-01"),
    "other_half": ("RIVAL", "04-15"),
    "taken": ("RIVAL", HANDOVER),
    "lost": ("ME", HANDOVER),
}
# Each premises' agent, registration and meters.
PREMISES = {
    **{
        name: (METERS[name][0], "04-20", name) for name in ("mine", "spare", "r1", "r2", "r3", "third", "taken", "lost")
    },
    "won": ("ME", "05-05", "won"),
    "pair": ("ME", "05-20", "half other_half"),
    # ME is their aggregator, and RIVAL their retailer. One is yet to be registered, and one with a plant cannot be.
    "listed": ("ME", "06-01", "listed"),
    "early": ("ME", "09-15", "early"),
    "beside": ("ME", "06-01", "beside plant"),
}
ACTIVATED_ON, TESTED_ON, BACKED_ON, OFFERED_ON, WEEK = "07-15", "07-17", "07-24", "07-29", "06-17"
NOT_REPORTED = {("won", "05-10"), ("lost", "07-20"), ("taken", "07-12"), ("listed", "08-19")}


def is_rivals(meter, day):
    """Whether that day's reading is RIVAL's alone. From its registration, ME reads `listed` by right."""
    agent, handover = METERS[meter]
    if meter == "listed":
        return day < PREMISES["listed"][1]
    return agent != "THIRD" and (agent == "RIVAL") != (handover is not None and day >= handover)


def settle_both(before_root, after_root):
    """The second version is the first after RIVAL's corrections, so it has their restatements too."""
    workspace, before = new_workspace(after_root, '[mail]\nnotices = "none"'), _Market(is_altered=False).extracts
    for kind, rows in before.items():
        write_extract(workspace, f"{kind}.csv", rows)
    settle(workspace, "--through", in_full(THROUGH))
    altered_marts(workspace, before_root)
    for kind, rows in _Market(is_altered=True).extracts.items():
        if changed := [row for row, old in zip(rows, before[kind], strict=True) if row != old]:
            write_extract(workspace, f"{kind}_rival.csv", changed)
    settle(workspace, "--through", in_full(THROUGH))


def rivals_figures(rival_versions):
    """RIVAL's readings, prices and quantities in the second version, and the hourly loads of its days."""
    hours = ", ".join(f"kwh_{hour:02d}" for hour in range(1, 25))
    reports = query(rival_versions[1], f"select frontier_id, strftime(date, '%m-%d'), kwh, {hours} from fct_reports")
    days = [(kwh, tuple(load)) for meter, day, kwh, *load in reports if meter in METERS and is_rivals(meter, day)]
    sql = """select unnest([price_cop_mwh, offered_kwh]) from fct_rd_offers
        union select unnest([kwh_day, price_cop_kwh]) from fct_contract_backings
        union select unnest([contracted_kwh, programmed_kwh]) from fct_ddv_contract_days"""
    terms = set(query(rival_versions[1], sql)) - set(query(rival_versions[0], sql))
    figures, loads = {kwh for kwh, _ in days if kwh} | {term for (term,) in terms}, {load for kwh, load in days if kwh}
    assert len(loads) > 1000 and len(terms) >= 5
    return figures, loads


class _Market:
    def __init__(self, is_altered):
        self.is_altered, self.extracts = is_altered, defaultdict(list)
        for part in (
            self.register,
            self.readings,
            self.contracts,
            self.offers,
            self.official,
            self.ahead,
            self.earlier,
        ):
            part()

    def add(self, extract, **cells):
        self.extracts[extract].append({name: in_full(value) for name, value in cells.items()})

    def figure(self, value, is_rivals):
        return round(value * 1.13, 3) if is_rivals and self.is_altered else value

    def register(self):
        self.add("frontiers", frontier_id="plant", agent_id="ME", start_date=FIRST, kind="small_plant")
        for meter, (agent, handover) in METERS.items():
            self.add("frontiers", frontier_id=meter, agent_id=agent, start_date=FIRST, kind="end_user")
            if handover:
                change = {"date": handover, "agent_id": "ME" if agent == "RIVAL" else "RIVAL"}
                self.add("frontier_changes", frontier_id=meter, **change)
                if handover == HANDOVER:
                    self.add("ddv_frontier_changes", ddv_frontier_id=meter, **change)
        for name, (agent, registered_on, meters) in PREMISES.items():
            for meter in meters.split():
                self.add(
                    "ddv_frontiers",
                    ddv_frontier_id=name,
                    frontier_id=meter,
                    agent_id=agent,
                    registered_on=registered_on,
                )
        # ME's first days of `won`, in place of which its first sample has RIVAL's.
        for day in ("04-10", "05-02", "05-04"):
            self.add("event_days", ddv_frontier_id="won", date=day)
        for name in ("mine", "r1"):
            lbc = self.figure(120_000, name == "r1")
            self.add("declared_baselines", ddv_frontier_id=name, date="04-20", day_type="laboral", lbc_kwh=lbc)

    def readings(self):
        for meter in METERS:
            for day in span(FIRST, THROUGH):
                dice = random.Random(f"{meter} {day} {self.is_altered and is_rivals(meter, day)}")
                sheds = day in (ACTIVATED_ON, TESTED_ON, BACKED_ON, OFFERED_ON, "06-18") and meter not in ("mine", "r2")
                level = self.figure(4000 if sheds else 5000, is_rivals(meter, day) and not sheds)
                load = [round(level * dice.uniform(0.9, 1.1), 3) for _ in range(24)]
                if day == "08-05":
                    load[0] = -1
                if (meter, day) not in NOT_REPORTED:
                    self.add("readings", frontier_id=meter, date=day, **hourly(load))
            self.add("capabilities", frontier_id=meter, shed_kw=self.figure(500, is_rivals(meter, THROUGH)))
            self.add(
                "temperatures",
                frontier_id=meter,
                date="06-03",
                **hourly(self.figure(20, is_rivals(meter, "06-03")), "celsius"),
            )
        for meter in ("mine", "r1"):
            self.add("confirmations", frontier_id=meter, date="05-08", hour=3, confirmed_on="05-09")
        approved = {"month": "2024-07", "importer_approved": True, "exporter_approved": True}
        for meter, requested_on in (("mine", "07-01"), ("lost", "07-12")):
            for day_type in CURVE_DAY_TYPES:
                curve = {"curve_day_type": day_type, **hourly(self.figure(5100, meter == "lost"))}
                self.add("curve_overrides", frontier_id=meter, requested_on=requested_on, **approved, **curve)

    def contracts(self):
        term = {"registered_on": "06-25", "start_date": "07-01", "end_date": "07-25"}
        for name, generator, kwh in (
            *(("mine", "OURS", 9000), ("lost", "OURS", 60_000), ("won", "OURS", 60_000), ("r1", "OURS", 60_000)),
            *(("taken", "THEIRS", 9000), ("r2", "THEIRS", 9000), ("third", "THEIRS", 9000)),
        ):
            agent = PREMISES[name][0]
            # What RIVAL agreed with OURS is OURS' own too.
            is_private = (agent, generator) == ("RIVAL", "THEIRS")
            ids = {"contract_id": f"C_{name}", "ddv_frontier_id": name}
            self.add(
                "contracts",
                **ids | term | {"agent_id": agent, "generator_id": generator, "plant_id": f"U_{generator}"},
                verification="hourly" if name in ("won", "r1") else "daily",
                kwh_day=self.figure(kwh, is_private),
                price_cop_kwh=self.figure(100, is_private),
            )
            for day_type in DAY_TYPES if name in ("mine", "r2") else ():
                curve = {"day_type": day_type, "curve": "consumption", **hourly(self.figure(7000, is_private))}
                self.add("contract_curves", **ids, **curve)
            programme = hourly(self.figure(0.3, is_private), "mwh")
            self.add("activations", contract_id=f"C_{name}", date=ACTIVATED_ON, **programme)
            declared = {"declared_result": "passed", "declared_at": f"{TESTED_ON} 20:00"}
            self.add("tests", ddv_frontier_id=name, attempt=1, date=TESTED_ON, start_hour=9, **declared)
            self.add(
                "official_ddvv", **ids, date=ACTIVATED_ON, ddvv_kwh=self.figure(5000, name in ("r1", "r2", "lost"))
            )
            total = self.figure(5000, is_private)
            self.add("official_ddvv", **ids | {"ddv_frontier_id": None}, date=ACTIVATED_ON, ddvv_kwh=total)
            cover = "availability_price_usd_mwh" if name in ("mine", "taken") else "availability_price_cop_kwh"
            prices = {cover: self.figure(7, is_private), "shortfall_price_cop_kwh": self.figure(200, is_private)}
            self.add("contract_terms", contract_id=f"C_{name}", **prices)
        for day in span("07-01", "07-25"):
            self.add("exchange_rates", date=day, cop_usd=4000)
        # Two agents' customers share an id, and each agent has its own share for a premises that changes hands.
        for agent in ("ME", "RIVAL"):
            customer = {"agent_id": agent, "customer_id": "K"}
            self.add("customers", **customer, name=f"Cliente {self.figure(1, agent == 'RIVAL')}")
            for name in ("mine", "spare", "lost", "won", "taken", "r1", "r3"):
                share = self.figure(0.8, agent == "RIVAL")
                self.add("customer_shares", ddv_frontier_id=name, from_date=FIRST, **customer, share=share)
        # Each backs a contract whose premises failed its test.
        for contract, premises in (("C_mine", "spare"), ("C_r2", "r3")):
            self.add("past_tests", ddv_frontier_id=premises, date="06-20", result="passed")
            ids, kwh = {"contract_id": contract, "ddv_frontier_id": premises}, self.figure(12_000, premises == "r3")
            self.add(
                "contract_backings", **ids, date="07-22", kwh_day=kwh, price_cop_kwh=self.figure(90, premises == "r3")
            )
            self.add("activations", contract_id=contract, date=BACKED_ON, **hourly(0.3, "mwh"))
            self.add("official_ddvv", **ids, date=BACKED_ON, ddvv_kwh=1000)
        for generator in ("OURS", "THEIRS"):
            for day in span(ACTIVATED_ON, "07-25"):
                plant = {"plant_id": f"U_{generator}", "date": day}
                self.add("firm_energy", **plant, generator_id=generator, odefa_kwh=10**6, reliability_price_cop_kwh=60)
                self.add("plant_generation", **plant, series="ideal", **hourly(30_000))

    def offers(self):
        self.add("rd_reserve_prices", week_start=WEEK, price_cop_mwh=900_000)
        week = {f"mwh_{day}": 0 for day in ("mon", "wed", "thu", "fri", "sat", "sun")}
        for name in ("spare", "lost", "taken", "r3", "third"):
            agent = PREMISES[name][0]
            price, mwh = self.figure(100_000, agent == "RIVAL"), self.figure(2, agent == "RIVAL")
            offer = {"agent_id": agent, "submitted_at": "06-01 07:00", "price_cop_mwh": price, "ddv_frontier_ids": name}
            self.add("rd_weekly_offers", offer_id=f"O_{name}", week_start=WEEK, **offer, **week, mwh_tue=mwh)
            # The one of August is alone in its hour, and in a month that is under way.
            for day in (OFFERED_ON, "08-13") if name == "r3" else (OFFERED_ON,):
                key = {"offer_id": f"O_{name}_{day}", "date": day}
                self.add("rd_daily_offers", **key, **offer, **hourly({19: mwh * (15 if name == "lost" else 1)}, "mwh"))
                self.add("official_rd", **key, verified_kwh=self.figure(1500, agent == "RIVAL"))
        for day in (OFFERED_ON, "08-13"):
            for step in range(40):
                plant = {"plant_id": f"S{step}", "date": day, "price_cop_kwh": 100 + 10 * step}
                self.add("generator_offers", **plant, **hourly(100 if step == 0 else 1.1, "mw"))
            self.add("market_hours", date=day, hour=19, demand_kwh=140_000, spot_purchases_kwh=100_000)
        for agent in ("ME", "RIVAL", "THIRD"):
            self.add("retailer_demand", agent_id=agent, date="06-18", kwh=self.figure(10**6, agent == "RIVAL"))

    def official(self):
        for name in ("spare", "r3", "lost"):
            lbc = self.figure(121_000, name != "spare")
            self.add("official_baselines", ddv_frontier_id=name, date="08-01", day_type="laboral", lbc_kwh=lbc)
        for name in ("mine", "r2", "taken"):
            self.add("official_tests", ddv_frontier_id=name, date=TESTED_ON, kind="first", result="failed")

    def ahead(self):
        """Filings after THROUGH that ask for more than any LBC, so that their reasons give it. ME lists RIVAL's too."""
        term = {"registered_on": "09-15", "start_date": "09-20", "end_date": "09-25"}
        for agent, generator, name in (("ME", "OURS", "mine"), ("ME", "OURS", "r1"), ("ME", "OURS", "early"),
                                       ("RIVAL", "THEIRS", "r2")):  # fmt: skip
            parties = {"agent_id": agent, "generator_id": generator, "plant_id": f"U_{generator}"}
            kwh = self.figure(10**6, agent == "RIVAL")
            self.add("contracts", contract_id=f"A_{name}", ddv_frontier_id=name, **parties, **term, kwh_day=kwh)

    def earlier(self):
        day = "08-08"
        self.add("scarcity_prices", date=day, price_cop_kwh=300)
        self.add("market_hours", date=day, hour=19, demand_kwh=1, spot_purchases_kwh=1, spot_price_cop_kwh=900)
        for name in ("won", "listed", "early", "lost", "r3"):
            is_private = name in ("lost", "r3")
            key = {"ddv_frontier_id": name, "date": "08-07"}
            terms = {"contracted_kwh": self.figure(900, is_private), "price_cop_kwh": self.figure(10, is_private)}
            self.add("ddv_2010_activations", **key, contract_id=f"E_{name}", **terms)
            mwh = hourly({19: self.figure(0.05, is_private)}, "mwh")
            self.add("rd_2015_offers", **key | {"date": day}, offer_id=f"E_{name}", **mwh)
        for agent in ("ME", "RIVAL"):
            for start, end in (("2016-02-01", "2016-02-29"), ("2016-03-01", "2016-03-31")):
                kwh = self.figure(200, agent == "RIVAL")
                self.add("bills", user_id=f"user_{agent}", agent_id=agent, start_date=start, end_date=end, kwh=kwh)
                for day in span(start, end):
                    self.add("retailer_demand", agent_id=agent, date=day, kwh=kwh * 1000)
