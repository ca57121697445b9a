"""The list of the agent's premises, and the page of each."""

from collections.abc import Iterator
from datetime import date, timedelta

from lineabase._portal import baselines, outlook
from lineabase._portal.reader import Reader, Row, added_up, days_between, grouped, runs
from lineabase._portal.site import Chart, Site
from lineabase._portal.tables import BLANK, WITHHELD, Table, open_ended, priced
from lineabase._portal.words import phrase, shown
from lineabase.reports.pages._plot import Series

CHART_DAYS = 60
THESE = "ddv_frontier_id in $ids"
QUERIES = {
    "premises": f"from dim_ddv_frontiers where {THESE}",
    "periods": f"from dim_ddv_frontier_periods where {THESE} and agent_id = $agent order by valid_from",
    "members": f"from dim_member_periods where {THESE} order by frontier_id, valid_from",
    "customers": f"""
        from dim_customer_periods left join dim_customers using (agent_id, customer_id)
        where {THESE} and agent_id = $agent and $through between valid_from and valid_to""",
    "days": f"""
        select ddv_frontier_id, date, day_type, lbc_kwh, sanction, kwh as consumption_kwh, lbc_kwh - kwh as gap_kwh
        from (from fct_baseline_days where {THESE})
        left join (select ddv_frontier_id, date, kwh from fct_premises_days where {THESE})
            using (ddv_frontier_id, date)""",
    "events": f"from fct_event_days where {THESE} order by date desc, cause, reference",
    # The hours of the latest event, and of the last day measured.
    "hours": f"""
        select ddv_frontier_id, date, hour, consumption_kwh, lbc_kwh, event from rpt_premises_hours
        where {THESE} and date > $through - {CHART_DAYS} and consumption_kwh is not null
        qualify date = max(date) over (partition by ddv_frontier_id)
            or date = max(date) filter (event != 'none') over (partition by ddv_frontier_id)
        order by date desc, hour""",
    "reductions": f"""
        select ddv_frontier_id, date, 'activation' as cause, contract_id as reference, verification, lbc_kwh,
            measured_kwh, ddvv_kwh as reduction_kwh, reason
        from fct_ddv_frontier_days where {THESE}
        union all
        select ddv_frontier_id, date, 'rd_offer', offer_id, verification, lbc_kwh, measured_kwh, reduction_kwh, reason
        from fct_rd_frontier_days where {THESE}
        order by all""",
    "tests": f"from fct_tests where {THESE} order by all",
    "results": f"from rpt_test_results where {THESE} order by all",
    "failures": f"from fct_counted_failures where {THESE} order by date, kind",
    "sanctions": f"from fct_sanctions where {THESE} order by start_date desc, sanction",
    "grounds": f"from fct_sanction_tests where {THESE} and ground != 'counted' order by all",
    # `fct_savings` also has the reductions that have no price, which make no payment.
    "pay": f"""
        select *, date_trunc('month', date)::date as month from (
            select ddv_frontier_id, date, concept, contract_id as reference, contract_id, kwh, price_cop_kwh,
                price_usd_mwh, cop_usd, amount_cop, provisional_reason
            from fct_contract_payments where {THESE} and agent_id = $agent
            union all by name
            select ddv_frontier_id, date, if(programme = 'ddv', 'verified', programme) as concept, reference,
                saved_kwh as kwh, value_cop as amount_cop,
                if(value_cop is null, 'missing_price', null) as provisional_reason
            from fct_savings as savings
            anti join (from fct_contract_payments where {THESE} and concept = 'verified') as paid
                on programme = 'ddv' and (paid.ddv_frontier_id, paid.date) = (savings.ddv_frontier_id, savings.date)
            where {THESE} and agent_id = $agent and programme != 'apagar_paga'
        ) order by date desc, concept, reference""",
}


def ids_of(reader: Reader) -> list[str]:
    """Those that are the agent's, that were, and that will be within the outlook."""
    sql = """select ddv_frontier_id from dim_ddv_frontier_periods where agent_id = $agent
        union select ddv_frontier_id from rpt_outlook_days where agent_id = $agent order by all"""
    return [row["ddv_frontier_id"] for row in reader.rows(sql)]


def write(site: Site, reader: Reader) -> None:
    contracts = {row["contract_id"]: row for row in reader.rows("from fct_contracts")}
    queries, listed = QUERIES | baselines.QUERIES | outlook.QUERIES, []
    for id, found in reader.each("ddv_frontier_id", site.names["ddv_frontier_id"], queries):
        page = _Page(reader, id, found)
        listed.append(page.summary())
        page.write(site, contracts)
    site.write("predios", "premises_list.html", [Table("premises", listed)])


class _Page:
    def __init__(self, reader: Reader, id: str, found: dict[str, list[Row]]) -> None:
        self.reader, self.id, self.found = reader, id, found
        self.premises = next(iter(found["premises"]), None)
        now = [period for period in found["periods"] if period["valid_from"] <= reader.through <= period["valid_to"]]
        self.period = next(iter(now), None)
        self.days = self._days()
        hidden = [day["date"] for day in self.days if day["lbc_kwh"] is WITHHELD]
        # Where the premises is not the agent's now, even its registration is withheld.
        self.has_withheld = not reader.all_rows and (bool(hidden) or not self.period)
        self.withheld_spans = runs(sorted(hidden), timedelta(days=1))
        self.is_withheld_now = not reader.all_rows and (not self.period or reader.through in hidden)

    def summary(self) -> Row:
        in_force = {row["day_type"]: row for row in self.found["baselines"] if row["valid_until"] is None}
        failures = sum(row["failures"] for row in self.found["failures"])
        pay = [row for row in self.found["pay"] if row["month"] == self.reader.month]
        unknown = BLANK if self.reader.all_rows else WITHHELD
        lbc = in_force["laboral"]["registered_lbc_kwh"] if "laboral" in in_force else BLANK
        return {
            "ddv_frontier_id": self.id,
            "name": self.premises["name"] if self.premises else unknown,
            "state": self._state(),
            "working_lbc_kwh": WITHHELD if self.is_withheld_now else lbc,
            "failures": failures if self.premises else unknown,
            "month_cop": added_up(pay, ["month"], ["amount_cop"])[0]["amount_cop"] if pay else 0,
            "is_alert": bool(self.period and self.premises and self.premises["sanction"]),
        }

    def write(self, site: Site, contracts: dict[str, Row]) -> None:
        found, reader, has_withheld = self.found, self.reader, self.has_withheld
        pay = list(map(priced, found["pay"]))
        reductions = list(self._reductions(contracts))
        pay_is_partial = has_withheld or any(row["reduction_kwh"] is WITHHELD for row in reductions)
        tables = [
            *baselines.tables(reader, found, self.is_withheld_now, has_withheld),
            *outlook.tables(
                reader, found, any((reader.through - last).days < reader.days_ahead for _, last in self.withheld_spans)
            ),
            Table("days", self.days),
            Table("hours", found["hours"]),
            Table("reductions", reductions, has_withheld),
            Table("tests", self._tests(), has_withheld),
            Table("failures", found["failures"], not self.premises and not reader.all_rows),
            Table("sanctions", list(self._sanctions()), has_withheld),
            Table("pay_months", added_up(pay, ["month", "concept"], ["kwh", "amount_cop"]), pay_is_partial),
            Table("pay_days", pay, pay_is_partial),
            Table("members", [open_ended(row) for row in found["members"]], has_withheld),
        ]
        site.write_about(
            "ddv_frontier_id",
            self.id,
            "premises.html",
            tables,
            premises=self.premises,
            summary=self.summary(),
            customers=found["customers"],
            withheld_spans=[f"del {shown(first)} al {shown(last)}" for first, last in self.withheld_spans],
            has_withheld=has_withheld,
            thresholds=reader.say.thresholds(reader.through),
            load_charts=list(self._charts()),
            ceiling_charts=outlook.charts(found),
        )

    def _state(self) -> str:
        if not self.period:
            return "former" if self.found["periods"] else "future"
        if self.premises and self.premises["sanction"]:
            return str(self.premises["sanction"])
        if not self.period["is_registered"]:
            return "deregistered" if self.period["is_deregistered"] else "not_registered"
        return "meter_in_use" if self.period["meter_in_use_by"] else "active"

    def _days(self) -> list[Row]:
        """The latest first. Every day since the registration has a baseline, so a day with none is withheld."""
        days = {day["date"]: day for day in self.found["days"]}
        events = grouped(self.found["events"], "date")
        first = self.premises["registered_on"] if self.premises else min(days, default=date.max)
        withheld = dict.fromkeys(("lbc_kwh", "consumption_kwh", "gap_kwh", "event", "sanction"), WITHHELD)
        return [
            days[day] | {"event": " ".join(dict.fromkeys(event["cause"] for event in events.get(day, ())))}
            if day in days
            else withheld | {"date": day, "day_type": BLANK}
            for day in reversed(days_between(max(first, self.reader.first_day), self.reader.through))
        ]

    def _reductions(self, contracts: dict[str, Row]) -> Iterator[Row]:
        verified = grouped(self.found["reductions"], "date", "cause", "reference")
        for event in (event for event in self.found["events"] if event["cause"] in ("activation", "rd_offer")):
            row = event | {"event": event["cause"]}
            contract = contracts.get(event["reference"]) if event["cause"] == "activation" else None
            if reductions := verified[event["date"], event["cause"], event["reference"]]:
                for each in reductions:
                    why = self.reader.say(f"reduction.{each['reason'] or each['verification']}", each, each["date"])
                    yield row | {"reduction_kwh": each["reduction_kwh"], "why": why}
            elif self.reader.all_rows or (contract and contract["status"] == "rejected"):
                yield row | {"reduction_kwh": BLANK, "why": phrase("not_verified")}
            else:
                yield row | {"reduction_kwh": WITHHELD, "why": phrase("anothers_event")}

    def _tests(self) -> list[Row]:
        """A result is public (DDV art. 16.9), even where the test's figures are not."""
        own = {(test["date"], test["kind"]): test | self._grading(test) for test in self.found["tests"]}
        withheld = {"target_kwh": WITHHELD, "verified_kwh": WITHHELD, "why": phrase("anothers_test")}
        public = {(test["date"], test["kind"]): test | withheld for test in self.found["results"]}
        return [test | {"is_alert": test["result"] == "failed"} for _, test in sorted((public | own).items())[::-1]]

    def _grading(self, test: Row) -> Row:
        keys = ["test.target"] if test["hours"] and test["target_kwh"] else []
        if test["is_official"] and test["reason"] in (None, "official"):
            keys.append(f"test.officially_{test['result']}")
        else:
            keys.append("test.failed_because" if test["reason"] else f"test.{test['result']}")
        keys += ["test.other"] if test["other_result"] else []
        figures = {key: BLANK for key in ("target_kwh", "verified_kwh") if test[key] is None}
        return figures | {"why": " ".join(self.reader.say(key, test, test["date"]) for key in keys)}

    def _sanctions(self) -> Iterator[Row]:
        grounds = grouped(self.found["grounds"], "sanction", "start_date")
        for row in self.found["sanctions"]:
            is_open = row["end_date"] is None
            why = [self.reader.say(f"sanction.{row['sanction']}{'_open' if is_open else ''}", row, row["start_date"])]
            why += [self.reader.say("sanction.inherited", row)] if row["inherited_from"] else []
            why += [
                self.reader.say(f"ground.{each['ground']}", each)
                for each in grounds[row["sanction"], row["start_date"]]
            ]
            yield row | {"why": " ".join(why), "is_alert": is_open or row["end_date"] >= self.reader.through}

    def _charts(self) -> Iterator[Chart]:
        days = self.days[:CHART_DAYS][::-1]
        known = [day if day["lbc_kwh"] is not WITHHELD else {} for day in days]
        yield Chart(
            phrase("chart_days", count=len(days)),
            "kWh",
            [f"{day['date']:%d/%m}" for day in days],
            [
                Series("Consumo", [None if day.get("event") else day.get("consumption_kwh") for day in known], "pale"),
                Series(
                    "Consumo con evento",
                    [day["consumption_kwh"] if day.get("event") else None for day in known],
                    "orange",
                ),
                Series("LBC efectiva", [day.get("lbc_kwh") for day in known], "blue", "line"),
            ],
        )
        for day, hours in grouped(self.found["hours"], "date").items():
            has_event = hours[0]["event"] != "none"
            yield Chart(
                phrase("chart_event" if has_event else "chart_last_day", date=day),
                "kWh",
                [str(hour["hour"]) for hour in hours],
                [
                    Series("Consumo", [hour["consumption_kwh"] for hour in hours], "orange" if has_event else "pale"),
                    Series("LBC efectiva", [hour["lbc_kwh"] for hour in hours], "blue", "line"),
                ],
            )
