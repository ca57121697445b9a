"""A statement in words: what the page and the PDF both show."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from lineabase.reports._statement.model import CONCEPTS, Party, Row, Statement
from lineabase.reports._statement.words import Words
from lineabase.reports.explain.enquiry import HOURS
from lineabase.reports.pages._plot import Series


@dataclass
class Grid:
    """The first `text_columns` hold words, and the rest figures. A row of one cell heads the rows under it."""

    header: list[str]
    rows: list[list[str]]
    text_columns: int
    total: list[str] | None = None


@dataclass
class Chart:
    title: str
    caption: str
    unit: str
    labels: list[str]
    series: list[Series]


@dataclass
class Section:
    name: str
    title: str
    text: list[str] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    grid: Grid | None = None
    notes: list[str] = field(default_factory=list)


class Document:
    def __init__(self, statement: Statement, language: str) -> None:
        self.statement, self.say = statement, Words(language)
        say, edition, total = self.say, statement.edition, statement.total_cop
        self.is_customers = statement.kind == "customer"
        self.title = say("title.statement", month=say.month(edition.month))
        self.subject = say(f"subject.{statement.kind}", id=statement.id, recipient=statement.recipient)
        self.total_label = say(f"total.{statement.kind}{'_negative' * (total is not None and total < 0)}")
        self.total = say("total.unknown") if total is None else f"{say.figure('_cop', abs(total))} COP"
        self.standing = [say("total.known", known_cop=statement.known_cop)] * (total is None)
        if statement.deductions:
            self.standing.append(say("total.deduction", deduction_cop=statement.deduction_cop))
        self.standing.append(say("edition.closed" if edition.closed else "edition.open", **vars(edition)))
        # Each is a mark and its reason.
        self.notices: list[tuple[str, str]] = []
        if reasons := statement.provisional:
            why = " ".join(say(f"provisional.{reason}", last_day=edition.last_day) for reason in reasons)
            self.notices.append((say("provisional.mark"), why))
        if edition.is_simulated:
            self.notices.append((say("mark.simulated"), say("mark.nothing_is_real")))
        self.marks = " · ".join(
            filter(None, [*(mark for mark, _ in self.notices), edition.closed, say("mark.unofficial")])
        )
        self.footer = [
            f"{say('mark.unofficial')}. {say('mark.not_the_asics')} {say('edition.no_invoice')}",
            *[say("word.has_overrides")] * bool(edition.publication["has_overrides"]),
            say("word.publication", **edition.publication),
        ]

    def facts(self) -> list[tuple[str, str]]:
        say, statement, contract = self.say, self.statement, self.statement.contract
        if self.is_customers:
            facts = [("tax_id", statement.recipient.tax_id), ("agent", str(statement.agent))]
            facts += [("premises", self.premises(key)) for key in statement.premises]
        else:
            facts = [
                ("generator", str(statement.recipient)),
                ("agent", str(statement.agent)),
                ("plant", ", ".join(contract["plants"])),
                ("term", say("word.span", first=contract["start_date"], last=contract["end_date"])),
                ("days", ", ".join(say("word.span", first=first, last=last) for first, last in contract["own_days"])),
            ]
        return [(say(f"fact.{name}"), value) for name, value in facts if value]

    def sections(self) -> list[Section]:
        statement = self.statement
        sections = [self._lines(), self._events() if self.is_customers else self._programmes(), self._sanctions()]
        if statement.deductions:
            sections.append(self._deductions())
        if statement.days:
            sections.append(self._section("days", grid=self._money(statement.days, by_day=True)))
        return sections

    def premises(self, key: str) -> str:
        return str(Party(key, self.statement.premises.get(key)))

    def _section(self, name: str, *text: str, grid: Grid | None = None) -> Section:
        return Section(name, self.say(f"title.{name}"), list(text), grid=grid)

    def _lines(self) -> Section:
        section = self._section("lines")
        if self.statement.days:
            section.grid = self._money(self.statement.lines, by_day=False)
        section.notes = self.meanings()
        return section

    def meanings(self) -> list[str]:
        statement, say = self.statement, self.say
        present = {day["concept"] for day in statement.days}
        keys = [concept for concept in CONCEPTS if concept in present]
        keys += ["usd"] * any(day["price_usd_mwh"] is not None for day in statement.days)
        keys += ["prices"] * (len(prices := statement.contract.get("prices", [])) > 1)
        keys += [statement.kind if present else "nothing"] + ["assigned"] * statement.contract.get("is_assigned", False)
        return [say(f"meaning.{key}", prices="; ".join(map(say.price, prices))) for key in keys]

    def _money(self, rows: list[Row], by_day: bool) -> Grid:
        """The lines or the days, with the same columns. A customer's are under their premises and contract."""
        say, has_dollars = self.say, any(row["price_usd_mwh"] is not None for row in rows)
        columns = ["date"] * by_day + ["concept", "kwh", "price"] + ["cop_usd"] * has_dollars
        columns += ["gross_cop", "share", "customer_cop"] if self.is_customers else ["amount_cop"]
        groups = defaultdict(list)
        for row in sorted(rows, key=lambda row: row.get("ddv_frontier_id", "")):
            groups[self._heading(row)].append([self._cell(row, column, by_day) for column in columns])
        cells = [line for heading, lines in groups.items() for line in [[heading]] * bool(heading) + lines]
        total = [say("word.total"), *[""] * (len(columns) - 2), self._figure("_cop", self.statement.total_cop)]
        return Grid([say(f"column.{column}") for column in columns], cells, 1 + by_day, total)

    def _heading(self, row: Row) -> str:
        if not self.is_customers:
            return ""
        # An offer has a day or a week, so each names itself in its own row.
        contract = "" if row["concept"] == "rd" else " · " + self.say("of.contract", **row)
        return self.premises(row["ddv_frontier_id"]) + (contract or " · " + self.say("concept.rd"))

    def _cell(self, row: Row, column: str, by_day: bool) -> str:
        say = self.say
        if column == "concept":
            return say("of.offer", **row) if row["concept"] == "rd" else say(f"concept.{row['concept']}")
        if column == "price":
            return self._price(row)
        if column == "cop_usd":
            rates = dict.fromkeys([row["cop_usd"]] if by_day else [row["lowest_cop_usd"], row["highest_cop_usd"]])
            known = f"\n{say('word.range')} ".join(say.price(rate) for rate in rates if rate is not None)
            return "" if row["price_usd_mwh"] is None else known or say("word.unknown")
        if column == "share":
            return say.percent(row["share"])
        return self._figure(column, row["amount_cop" if column == "customer_cop" else column])

    def _price(self, row: Row) -> str:
        for column, unit in (("price_usd_mwh", "USD/MWh"), ("price_cop_kwh", "COP/kWh")):
            if row[column] is not None:
                return f"{self.say.price(row[column])} {unit}"
        return self.say("word.several" if self.statement.contract.get("prices") else "word.no_price")

    def _figure(self, column: str, value: object) -> str:
        return self.say("word.unknown") if value is None else self.say.figure(column, value)

    def _events(self) -> Section:
        statement = self.statement
        section = self._section("events")
        if statement.events or not statement.withheld_days:
            section.text.append(self.say("events.intro" if statement.events else "events.none"))
        if statement.withheld_days:
            section.text.append(self.say("events.withheld", count=statement.withheld_days))
        section.charts = [self._event_chart(event) for event in statement.events]
        return section

    def event_title(self, event: Row) -> str:
        day, name = self.say.figure("date", event["date"]), self.say(f"happening.{event['event']}")
        reference = event["reference"] if event["event"] in ("activation", "rd") else None
        return " · ".join([day, " ".join(filter(None, (name, reference))), event["ddv_frontier_id"]])

    def outcome(self, event: Row) -> str:
        say, sentences = self.say, []
        if event["event"] in ("activation", "rd"):
            verified = "events.hourly" if event["hours"] else "events.daily"
            sentences.append(say(f"reduction.{event['reason']}" if event["reason"] else verified, **event))
            if event["credited_kwh"] not in (None, event["reduction_kwh"]):
                sentences.append(say("events.credited", **event))
            if event["lacking_kwh"]:
                sentences.append(say("events.lacking", **event))
            sentences += [say("events.as_test")] * bool(event["test"])
        return " ".join([*sentences, *(self._result(event["test"]) if event["test"] else ())])

    def _result(self, test: Row) -> Iterator[str]:
        if test["target_kwh"] is not None:
            yield self.say("events.test", **test)
        yield self.say("events.failed_because" if test["reason"] else f"events.{test['result']}", **test)

    def _event_chart(self, event: Row) -> Chart:
        say, load, hours = self.say, event["measured_hours"], event["hours"]
        if hours is None:
            series = [Series(say("series.measured"), load, "blue")]
        else:
            inside = [kwh if hour in hours else None for hour, kwh in zip(HOURS, load, strict=True)]
            outside = [None if hour in hours else kwh for hour, kwh in zip(HOURS, load, strict=True)]
            series = [
                Series(say("series.verified_hours"), inside, "blue"),
                Series(say("series.other_hours"), outside, "pale"),
            ]
        # A test is judged on the registered LBC, whatever the sanctions.
        if event["sanction"] and event["event"] in ("activation", "rd"):
            series.append(Series(say("series.lbc_set_aside"), event["lbc_hours"], "orange", "dashed"))
        else:
            series.append(Series(say("series.lbc"), event["lbc_hours"], "orange", "line"))
        drawn = [each for each in series if any(value is not None for value in each.values)]
        return Chart(self.event_title(event), self.outcome(event), say("series.by_hour"), list(map(str, HOURS)), drawn)

    def _programmes(self) -> Section:
        say, events = self.say, self.statement.events
        if not events:
            return self._section("programmes", say("programmes.none"))
        valid = [event for event in events if event["status"] != "void"]
        met = sum(event["status"] == "met" for event in valid)
        figures = ("contracted_kwh", "programmed_kwh", "ddvv_kwh")
        rows = [
            [say.figure("date", event["date"]), say(f"programmes.{event['status']}", **event)]
            + [self._figure(name, event[name]) for name in figures]
            for event in events
        ]
        grid = Grid([say(f"column.{name}") for name in ("date", "status", *figures)], rows, text_columns=2)
        section = self._section("programmes", say("programmes.intro", met=met, count=len(valid)), grid=grid)
        series = [
            Series(say("series.ddvv"), [event["ddvv_kwh"] for event in valid], "blue"),
            Series(say("series.programmed"), [event["programmed_kwh"] for event in valid], "orange", "line"),
        ]
        labels = [str(event["date"].day) for event in valid]
        section.charts = [Chart(say("programmes.chart"), "", say("series.by_day"), labels, series)] * bool(valid)
        return section

    def _sanctions(self) -> Section:
        told = [f"{self.sanction(row)} {self.cause(row)}".strip() for row in self.statement.sanctions]
        return self._section("sanctions", self.say("sanctions.intro" if told else "sanctions.none"), *told)

    def sanction(self, sanction: Row) -> str:
        key = f"sanctions.{sanction['sanction']}{'_open' * (sanction['end_date'] is None)}"
        return self.say(key, **sanction, premises=self.premises(sanction["ddv_frontier_id"]))

    def cause(self, sanction: Row) -> str:
        sentences = [self.say("sanction.inherited")] * sanction["is_inherited"]
        for test in sanction["causes"]:
            sentences.append(self.say("sanctions.cause", **test))
            sentences += self._result(test) if "result" in test else [self.say("events.failed")]
            if test["ground"] != "counted":
                sentences.append(self.say(f"ground.{test['ground']}", **test))
        return " ".join(sentences)

    def _deductions(self) -> Section:
        say, days = self.say, self.statement.deductions
        columns = ("date", "ddv_frontier_id", "contracted_kwh", "reliability_price_cop_kwh", "deduction_cop")
        total = [say("word.total"), "", "", "", self._figure("_cop", self.statement.deduction_cop)]
        rows = [[self._figure(name, day[name]) for name in columns] for day in days]
        grid = Grid([say(f"column.{name}") for name in columns], rows, 2, total)
        causes = dict.fromkeys(say("deductions.cause", **day) for day in days)
        return self._section("deductions", say("deductions.intro"), *causes, grid=grid)
