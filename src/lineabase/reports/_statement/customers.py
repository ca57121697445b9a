"""A customer's statement. It has a premises' day only if the premises was that customer's on that day."""

from collections import defaultdict
from datetime import date
from functools import cached_property

from lineabase.reports._statement.model import Party, Row, Span, Statement, overlaps
from lineabase.reports._statement.reading import Month, Sanctions, common, spans_of
from lineabase.reports.explain.enquiry import hours_of, one_of
from lineabase.workspace.sql import literal

_PAY = "date ddv_frontier_id reference concept kwh price_cop_kwh price_usd_mwh cop_usd rate_date share gross_cop"
_RESULT = "result reason target_kwh verified_kwh"
# An agent's id, and its customer's.
Key = tuple[str, str]


class Customers:
    def __init__(self, month: Month, only: str | None) -> None:
        self.month = month
        wanted = "true" if only is None else f"customer_id = {literal(only)}"
        self.known = {(row["agent_id"], row["customer_id"]): row for row in month.rows("dim_customers", wanted)}
        self._periods: dict[Key, dict[str, list[Span]]] = defaultdict(lambda: defaultdict(list))
        for row in month.rows("dim_customer_periods", wanted):
            self._periods[row["agent_id"], row["customer_id"]][row["ddv_frontier_id"]] += spans_of([row])
        self._pay: dict[Key, list[Row]] = defaultdict(list)
        for row in month.rows("fct_customer_days", f"{month.days} and {wanted}"):
            shown = {name: row[name] for name in (*_PAY.split(), "provisional_reason")}
            self._pay[row["agent_id"], row["customer_id"]].append(shown | {"amount_cop": row["customer_cop"]})
        self._premises = {key for premises in self._periods.values() for key in premises}
        self._theirs = f"ddv_frontier_id in {one_of(self._premises)}"
        self._agents = month.rows_by("ddv_frontier_id", "dim_ddv_frontier_periods", self._theirs)

    def has_business(self, key: Key) -> bool:
        return bool(self._pay[key]) or any(map(self.month.within, self._own_days(key).values()))

    def _own_days(self, key: Key) -> dict[str, list[Span]]:
        """A share has no end of its own, but says nothing of the days on which the premises is another agent's."""
        return {
            premises: common(spans, spans_of(row for row in self._agents[premises] if row["agent_id"] == key[0]))
            for premises, spans in sorted(self._periods[key].items())
        }

    def statement(self, key: Key) -> Statement:
        (agent_id, customer_id), customer, pay = key, self.known[key], self._pay[key]
        recipient = Party(customer_id, customer["name"], customer["tax_id"])
        statement = Statement("customer", customer_id, self.month.edition, self.month.agent(agent_id), recipient, pay)
        own = self._own_days(key)
        pay_by_day = defaultdict(list)
        for day in pay:
            pay_by_day[day["ddv_frontier_id"], day["date"]].append(day)
        paid = set(pay_by_day)
        statement.withheld_days = len({day for premises, day in paid if not overlaps(own[premises], day, day)})
        for premises, spans in own.items():
            if (days := self.month.within(spans)) or any(premises == each for each, _ in paid):
                statement.premises[premises] = self._names.get(premises)
            statement.events += [
                event | self._hours[premises, event["date"]] | _credit(event, pay_by_day[premises, event["date"]])
                for event in self._events[premises]
                if event["agent_id"] in (agent_id, None) and overlaps(days, event["date"], event["date"])
            ]
            for sanction in self._sanctions.on(premises, days):
                sanction["causes"] = [cause | self._result(premises, cause, key, spans) for cause in sanction["causes"]]
                statement.sanctions.append(sanction)
        statement.events.sort(key=lambda event: (event["date"], event["ddv_frontier_id"]))
        return statement

    def _result(self, premises: str, cause: Row, key: Key, own: list[Span]) -> Row:
        """A test from before the premises was the customer's is named, and its figures are someone else's."""
        day, test = cause["test_date"], self._tests.get((premises, cause["test_date"], cause["kind"]))
        is_own = test and overlaps(own, day, day) and self._payee(test["contract_id"], day) in (key[0], None)
        return {name: test[name] for name in _RESULT.split()} if test and is_own and test["result"] == "failed" else {}

    @cached_property
    def _names(self) -> dict[str, str | None]:
        return {row["ddv_frontier_id"]: row["name"] for row in self.month.rows("dim_ddv_frontiers", self._theirs)}

    @cached_property
    def _sanctions(self) -> Sanctions:
        return Sanctions(self.month, self._premises)

    @cached_property
    def _tests(self) -> dict[tuple[str, date, str], Row]:
        held = self.month.rows("fct_tests", f"{self._theirs} and result in ('passed', 'failed')")
        return {(test["ddv_frontier_id"], test["date"], test["kind"]): test for test in held}

    @cached_property
    def _parties(self) -> dict[str, list[Row]]:
        return self.month.rows_by("contract_id", "dim_contract_periods")

    def _payee(self, contract_id: str | None, day: date) -> str | None:
        """None with no contract, and empty where the reader may not know."""
        if contract_id is None:
            return None
        return next((row["agent_id"] for row in self._parties[contract_id] if overlaps(spans_of([row]), day, day)), "")

    @cached_property
    def _events(self) -> defaultdict[str, list[Row]]:
        month, events = self.month, defaultdict(list)
        in_month = f"{self._theirs} and {month.days}"

        def add(event: str, row: Row, reference: str | None, agent_id: str | None, **facts: object) -> None:
            named = {"event": event, "reference": reference, "agent_id": agent_id}
            events[row["ddv_frontier_id"]].append(
                {name: row[name] for name in ("ddv_frontier_id", "date", "reason")} | named | facts
            )

        def reduction(row: Row, column: str) -> Row:
            hours = [int(hour) for hour in row["verified_hours"].split()] if row["verified_hours"] else None
            return {"reduction_kwh": row[column], "hours": hours, "test": None}

        for row in month.rows("fct_ddv_frontier_days", in_month):
            test = self._tests.get((row["ddv_frontier_id"], row["date"], "activation"))
            facts = reduction(row, "ddvv_kwh") | {"test": test and {name: test[name] for name in _RESULT.split()}}
            add("activation", row, row["contract_id"], self._payee(row["contract_id"], row["date"]), **facts)
        offers = {(row["stage"], row["offer_id"]): row["agent_id"] for row in month.rows("fct_rd_offers", month.days)}
        for row in month.rows("fct_rd_frontier_days", in_month):
            agent_id = offers.get((row["stage"], row["offer_id"]), "")
            add("rd", row, row["offer_id"], agent_id, **reduction(row, "reduction_kwh"))
        for (_, day, kind), test in self._tests.items():
            if kind in ("first", "second") and month.first <= day <= month.last:
                hours = (
                    list(range(test["start_hour"], test["start_hour"] + test["hours"])) if test["start_hour"] else []
                )
                facts = {"reduction_kwh": test["verified_kwh"], "test": {name: test[name] for name in _RESULT.split()}}
                add(kind, test, test["contract_id"], self._payee(test["contract_id"], day), hours=hours, **facts)
        return events

    @cached_property
    def _hours(self) -> dict[tuple[str, date], Row]:
        """Each event day's load and LBC. A day verified by the hour has the LBC that was used; any other, its curve."""
        month = self.month
        wanted = {(premises, event["date"]) for premises, events in self._events.items() for event in events}
        where = f"{self._theirs} and {month.days} and date in {one_of({day for _, day in wanted})}"
        days = {(row["ddv_frontier_id"], row["date"]): row for row in month.rows("fct_baseline_days", where)}
        loads = {(row["ddv_frontier_id"], row["date"]): row for row in month.rows("fct_premises_days", where)}
        calculations = f"{self._theirs} and calculated_on in {one_of({day['calculated_on'] for day in days.values()})}"
        curves = {
            (row["ddv_frontier_id"], row["calculated_on"], row["day_type"]): hours_of(row, "registered_kwh")
            for row in month.rows("fct_baseline_curves", calculations)
        }
        used = defaultdict(list)
        for row in month.rows("fct_baseline_hours", where):
            used[row["ddv_frontier_id"], row["date"]].append(row["registered_lbc_kwh"])
        found = {}
        for key in wanted:
            day, load = days.get(key, {}), loads.get(key, {})
            curve = curves.get((key[0], day.get("calculated_on"), day.get("day_type")), hours_of({}))
            found[key] = {name: day.get(name) for name in ("lbc_kwh", "registered_lbc_kwh", "sanction")} | {
                "measured_kwh": load.get("kwh"),
                "measured_hours": hours_of(load),
                "lbc_hours": used[key] or curve,
            }
        return found


def _credit(event: Row, pay: list[Row]) -> Row:
    """The energy that the event's own lines have, which a cap may hold under its reduction."""
    concepts = {"activation": ("verified", "shortfall"), "rd": ("rd", None)}.get(event["event"], (None, None))
    kwh = {day["concept"]: day["kwh"] for day in pay if day["reference"] == event["reference"]}
    return {"credited_kwh": kwh.get(concepts[0]), "lacking_kwh": kwh.get(concepts[1])}
