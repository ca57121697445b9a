"""Business cases that share one settlement.

A case is a generator: it files its extracts, yields while all the cases are settled together, then reads the marts.
Its ids are its own, so cases cannot touch each other. A date of 2024 is written `MM-DD`.
"""

import hashlib
import re
import zlib
from collections import defaultdict
from datetime import date
from decimal import Decimal

from support import days, hourly, query, write_extract

from lineabase.reports.explain import Enquiry, explain, formats
from lineabase.workspace import marts

THROUGH = "10-31"
ID_COLUMNS = ("ddv_frontier_id", "frontier_id", "contract_id", "offer_id", "plant_id", "agent_id", "generator_id")
CURVE_DAY_TYPES = ("lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo", "festivo")
DAY_TYPES = ("laboral", "sabado", "domingo", "festivo")
ASIC_HEADERS = {
    "aenc": "CODIGO SIC;IMPO - EXPO{}",
    "tfro": "CODIGO FRONTERA;FACTOR DE PERDIDAS;AGENTE COMERCIAL QUE IMPORTA",
    "adem": "CODIGO;AGENTE{}",
    "trsd": "CODIGO;CONTENIDO{}",
}


def in_full(value):
    return f"2024-{value}" if isinstance(value, str) and re.fullmatch(r"\d\d-\d\d( .*)?", value) else value


def in_short(day: date) -> str:
    return day.isoformat().removeprefix("2024-")


def span(first: str, last: str) -> list[str]:
    return [in_short(day) for day in days(in_full(first), in_full(last))]


def shed(kwh, hours=range(1, 25), load=100) -> list:
    """A flat day, less `kwh` in each of `hours`."""
    return [load - Decimal(str(kwh)) if hour in hours else load for hour in range(1, 25)]


def total(kwh) -> list:
    """A day that adds up to `kwh`."""
    return [kwh] + [0] * 23


# The default contract asks 40 kWh an hour for 4 hours, and the default test starts at hour 9.
TEST_HOURS = range(9, 13)
ON_TARGET = shed(40, TEST_HOURS)


class Market:
    """The cases of one workspace. As a decorator, it turns a case into a test."""

    def __init__(self, name: str, settings: str = ""):
        self.name, self.settings, self.cases = name, settings, {}

    def __call__(self, case):
        def test(settled):
            story = settled(self)[case]
            assert next(story, "done") == "done", "a case yields once"

        self.cases[case] = test
        test.__name__, test.__doc__ = case.__name__, case.__doc__
        return test

    def arrange(self, workspace, selected):
        """Runs each selected case up to its `yield`. Returns the cases, and a function that fills the inbox."""
        extracts, texts = defaultdict(list), {}
        Case("first day", workspace, extracts, texts).frontier("F", "2023-07-01", "2023-07-01")
        stories = {
            case: case(Case(case.__name__, workspace, extracts, texts))
            for case, test in self.cases.items()
            if test in selected
        }
        for story in stories.values():
            next(story)

        def fill_inbox():
            for name, rows in extracts.items():
                write_extract(workspace, f"{name}.csv", rows)
            for name, text in texts.items():
                (workspace.inbox / name).parent.mkdir(parents=True, exist_ok=True)
                (workspace.inbox / name).write_text(text, encoding="utf-8")

        return stories, fill_inbox


# A few readings do not show that they are a register's.
scenario = Market("legal", '[files."readings_registers*"]\nvalues = "register"')


class Case:
    def __init__(self, name, workspace, extracts, texts):
        self.prefix = f"c{zlib.crc32(name.encode()):08x}_"
        self.workspace, self.extracts, self.texts = workspace, extracts, texts

    def add(self, extract, **columns):
        row = {name: in_full(value) for name, value in columns.items()}
        for name, value in row.items():
            if name.endswith(("_id", "_ids")):
                row[name] = " ".join(self.prefix + word for word in value.split())
        self.extracts[extract].append(row)

    def file(self, name, lines):
        """A file as typed. `@` starts one of this case's ids."""
        self.texts[name] = "".join(line.replace("@", self.prefix) + "\n" for line in lines)

    def asic(self, name, lines):
        """One of the ASIC's files, under its own header, in a folder of this case's."""
        hours = "".join(f";HORA {hour:02d}" for hour in range(1, 25))
        self.file(f"2024/{self.prefix}/{name}", [ASIC_HEADERS[name[:4]].format(hours), *lines])

    def change(self, frontier, day, **cells):
        self.add("frontier_changes", frontier_id=frontier, date=day, **cells)

    def premises_change(self, premises, day, **cells):
        self.add("ddv_frontier_changes", ddv_frontier_id=premises, date=day, **cells)

    def rows(self, mart, columns, where="true"):
        """This case's rows, in order. One column comes as a plain list."""
        names = [name for name, *_ in query(self.workspace, f"describe {mart}")]
        mine = next((f"starts_with({name}, '{self.prefix}')" for name in ID_COLUMNS if name in names), "true")
        where = re.sub(r"'(\d\d-\d\d)'", r"'2024-\1'", where).replace("@", self.prefix)
        found = query(self.workspace, f"select {columns} from {mart} where {mine} and ({where}) order by all")
        plain = [tuple(map(self._plain, row)) for row in found]
        return [row[0] if len(row) == 1 else row for row in plain]

    def explained(self, subject, day, kind="ddv_frontier", language="en"):
        """What `explain` says, as one line."""
        with marts.connect(self.workspace) as con:
            enquiry = Enquiry(con, date.fromisoformat(in_full(day)), language)
            text = formats.to_text(explain(enquiry, self.prefix + subject, kind), enquiry)
        return " ".join(text.replace(self.prefix, "").split())

    def _plain(self, value):
        if isinstance(value, str):
            return value.replace(self.prefix, "")
        if isinstance(value, date):
            return in_short(value)
        return float(value) if isinstance(value, Decimal) else value

    def frontier(self, name, first, last, load=100, but=None, **columns):
        """A frontier that reports `load` each day, `but` on some days other values, or with None nothing."""
        self.add("frontiers", frontier_id=name, agent_id="A", start_date=first, end_date=last, **columns)
        stamp = "23:59" if self.workspace.settings.rules.require_reported_at else None
        for day in span(first, last):
            if (values := (but or {}).get(day, load)) is not None:
                self.report(name, day, values, reported_at=stamp and f"{day} {stamp}")

    def report(self, frontier, day, values, file="readings_1", **columns):
        self.add(file, frontier_id=frontier, date=day, **columns, **hourly(values))

    def registered_curve(self, frontier, kwh):
        for day_type in CURVE_DAY_TYPES:
            self.add("registered_curves", frontier_id=frontier, curve_day_type=day_type, **hourly(kwh))

    def premises(self, name="P", but=None, load=100, first="06-01", last=THROUGH, loss_factor=1, **columns):
        """By default its sample is 06-21 to 08-19, and its LBC 2400 kWh on every type of day."""
        self.frontier(name, first, last, load, but, loss_factor=loss_factor)
        self.register(name, name, **columns)

    def register(self, name, frontier, registered_on="08-20", **columns):
        columns = {"agent_id": "A", "registered_on": registered_on} | columns
        self.add("ddv_frontiers", ddv_frontier_id=name, frontier_id=frontier, **columns)

    def contract(self, name="C", frontiers="P", term=("09-01", "09-20"), registered_on="08-25", **columns):
        columns = {"generator_id": "G", "plant_id": "U", "agent_id": "A", "kwh_day": 960} | columns
        columns |= {"registered_on": registered_on, "start_date": term[0], "end_date": term[1]}
        for frontier in frontiers.split():
            self.add("contracts", contract_id=name, ddv_frontier_id=frontier, **columns)

    def curve(self, curve, values, contract="C", frontier="P", day_types=DAY_TYPES, **columns):
        columns |= {"contract_id": contract, "ddv_frontier_id": frontier, "curve": curve}
        for day_type in day_types:
            self.add("contract_curves", day_type=day_type, **columns, **hourly(values))

    def activate(self, day, mwh=0.04, contract="C"):
        self.add("activations", contract_id=contract, date=day, **hourly(mwh, "mwh"))

    def test(self, day, declared="passed", requested_on=None, frontier="P", **columns):
        """A first test or, with `requested_on`, a second. With no day it is a bare request."""
        held = {"start_hour": 9, "declared_result": declared, "declared_at": declared and f"{day} 20:00"}
        columns = {"attempt": 2 if requested_on else 1, "requested_on": requested_on, "date": day} | columns
        self.add(
            columns.pop("file", "tests"), ddv_frontier_id=frontier, **(held if day else dict.fromkeys(held)) | columns
        )

    def past(self, result, *dates, frontier="P"):
        for day in dates:
            self.add("past_tests", ddv_frontier_id=frontier, date=day, result=result)

    def rd_premises(self, name="P", but=None, **columns):
        """A user of 5 MW, with an LBC of 120 MWh before stage 1 starts."""
        self.premises(name, but, load=5000, first="03-01", **{"registered_on": "05-01"} | columns)

    def weekly_offer(self, name, week, frontiers="P", price=500_000, submitted_at="05-02 08:00", agent="A", **mwh):
        quantities = {f"mwh_{day}": mwh.get(day, 0) for day in ("mon", "tue", "wed", "thu", "fri", "sat", "sun")}
        terms = {"submitted_at": submitted_at, "price_cop_mwh": price, "ddv_frontier_ids": frontiers}
        self.add("rd_weekly_offers", offer_id=name, agent_id=agent, week_start=week, **terms, **quantities)

    def daily_offer(self, name, day, mwh, frontiers="P", price=500_000, submitted_at="06-01 07:00", **columns):
        columns |= {"submitted_at": submitted_at, "price_cop_mwh": price, "ddv_frontier_ids": frontiers}
        self.add(
            columns.pop("file", "rd_daily_offers"),
            offer_id=name,
            agent_id="A",
            date=day,
            **columns,
            **hourly(mwh, "mwh"),
        )

    def spot_market(self, day, hours=(19,), demand=102_000, purchases=10_000):
        """100 MW at 100 COP/kWh and 100 MW at 300, so that 2 MWh less of the default demand lower the price.

        The market is everyone's: a case takes days that no other case uses.
        """
        for plant, price in (("cheap", 100), ("dear", 300)):
            self.add("generator_offers", plant_id=plant, date=day, price_cop_kwh=price, **hourly(100, "mw"))
        for hour in hours:
            self.add("market_hours", date=day, hour=hour, demand_kwh=demand, spot_purchases_kwh=purchases)


def contracts_with_curves(case):
    for name, consumption, disconnection in (("good", 100, 40), ("off", shed(0.001, [1]), 41), ("zeros", 0, 0)):
        case.premises(name)
        case.contract(name, name)
        case.curve("consumption", consumption, name, name)
        case.curve("disconnection", disconnection, name, name)


def drawn(case, seed, dates):
    return min(dates, key=lambda day: hashlib.md5(f"{seed}|{case.prefix}P|2024-{day}".encode()).hexdigest())
