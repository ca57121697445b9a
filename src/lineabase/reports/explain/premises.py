"""The steps of a DDV frontier's day that every programme shares: consumption, baseline and sanctions."""

from collections import defaultdict

from lineabase.reports.explain._official import official_lbc, official_lbcs, with_registered_lbc
from lineabase.reports.explain._parts import show_parts
from lineabase.reports.explain._procedure import procedure_of, sample_end, treatment_sentences, was_replaced
from lineabase.reports.explain.enquiry import DDV, RD, Enquiry, hours_of, one_of
from lineabase.reports.explain.model import Row, Step
from lineabase.reports.explain.readings import MEASURED, day_readings, fault
from lineabase.reports.explain.register import PREMISES_CELLS, periods_so_far, say_changes
from lineabase.workspace.sql import literal

USED = ("kept", "added")


def _donors(day: Row) -> str | None:
    return f"{day['first_donor_date']:%m-%d}..{day['last_donor_date']:%m-%d}" if day.get("first_donor_date") else None


class Premises:
    """Reads each mart once for all the frontiers, so that a contract of hundreds costs the queries of one."""

    def __init__(self, enquiry: Enquiry, ids: list[str]) -> None:
        self.enquiry = enquiry
        self._theirs = f"ddv_frontier_id in {one_of(ids)}"
        that_day = f"date = {enquiry.on}"
        self.about = {key: rows[0] for key, rows in self.read("dim_ddv_frontiers").items()}
        self.days = {
            key: with_registered_lbc(rows[0]) for key, rows in self.read("fct_baseline_days", that_day).items()
        }
        self.measured = {key: rows[0] for key, rows in self.read("fct_premises_days", that_day).items()}
        self.memberships = self.read(enquiry.periods("dim_member_periods"), f"valid_from <= {enquiry.on}")
        self.members = defaultdict(
            list,
            {key: [row for row in rows if row["valid_to"] >= enquiry.day] for key, rows in self.memberships.items()},
        )
        self.periods = self.read(enquiry.periods("dim_ddv_frontier_periods"), f"valid_from <= {enquiry.on}")
        self.hours = self.read("fct_baseline_hours", that_day)
        self._frontier_ids = [member["frontier_id"] for members in self.members.values() for member in members]
        self.readings = day_readings(enquiry, self._frontier_ids)
        self._frontier_periods = periods_so_far(
            enquiry, "dim_frontier_periods", f"frontier_id in {one_of(self._frontier_ids)}"
        )

        in_force = f"calculated_on in {one_of({day['calculated_on'] for day in self.days.values()})}"
        self.baselines = self.read("fct_baselines", in_force)
        self._officials = official_lbcs(enquiry, self._theirs)
        self.samples = self.read("fct_baseline_samples", in_force)
        self.declared = self.read("fct_declared_baselines", f"{in_force} and date <= {enquiry.on}")
        first_day = min((row["date"] for rows in self.samples.values() for row in rows), default=enquiry.day)
        self._window = f"date between date {literal(first_day)} and {enquiry.on}"
        self.events = self.read("fct_event_days", self._window)
        self.unmeasured = enquiry.rows_by(
            "frontier_id",
            f"""
            select frontier_id, date, day_type, reason from fct_readings inner join dim_days using (date)
            where frontier_id in {one_of(self._frontier_ids)} and {self._window} and source not in {one_of(MEASURED)}
            """,
        )
        self.profiles = self.read("fct_premises_days", self._window) if enquiry.is_for_customer else defaultdict(list)

        self.sanctions = self.read(
            "fct_sanctions", f"{enquiry.on} between start_date and coalesce(end_date, {enquiry.on})"
        )
        self.sanction_tests = self.read("fct_sanction_tests")
        self.tests = self.read("fct_tests")
        for tests in self.tests.values():
            tests[:] = map(enquiry.with_official_file, tests)
        self.counters = self.read("fct_failed_test_counters", f"month = date {literal(enquiry.calendar['month'])}")

    def read(self, mart: str, condition: str = "true") -> defaultdict[str, list[Row]]:
        return self.enquiry.rows_by("ddv_frontier_id", f"from {mart} where {self._theirs} and {condition} order by all")

    def is_official(self, key: str) -> bool:
        return bool(self.days.get(key, {}).get("is_official"))

    def lbc_origin(self, key: str) -> str:
        """Whose LBC rules that day, as a code of `[lbc_origin]`."""
        return "official" if self.is_official(key) else "computed"

    def steps(self, key: str) -> list[Step]:
        register = [step for step in [self._register(key)] if step.blocks]
        if key not in self.days:
            return [self.consumption(key), *register]
        return [self.consumption(key), *register, *self._baseline(key), self._sanction(key)]

    def _register(self, key: str) -> Step:
        enquiry = self.enquiry
        step = enquiry.step("register", f"{DDV}, art. 3, 8.4")
        say_changes(enquiry, step, key, self.periods[key], PREMISES_CELLS)
        for membership in self.memberships[key]:
            if membership["valid_to"] < enquiry.day:
                step.say("register.left", **membership)
            elif membership["valid_from"] > self.about[key]["registered_on"]:
                step.say("register.joined", **membership)
        for frontier_id in (member["frontier_id"] for member in self.members[key]):
            periods = [row for row in self._frontier_periods if row["frontier_id"] == frontier_id]
            say_changes(enquiry, step, frontier_id, periods, ("multiplier", "loss_factor"))
        for period in self.periods[key][-1:]:
            if period["meter_in_use_by"]:
                step.say("register.in_use" if enquiry.is_for_customer else "register.in_use_by", **period)
            elif period["is_registered"] is False and key in self.days:
                step.say("register.no_user" if period["member_count"] else "register.no_members")
        return step

    def consumption(self, key: str) -> Step:
        facts = {"measured_kwh": self.measured.get(key, {}).get("kwh")}
        step = self.enquiry.step("consumption", f"{DDV}, art. 8.4; Anexo 2, 5", facts)
        readings = [
            self.readings.get(member["frontier_id"], {"frontier_id": member["frontier_id"], "source": "no_row"})
            for member in self.members[key]
        ]
        if key in self.measured:
            step.say("consumption.sum" if len(readings) > 1 else "consumption.single")
        else:
            step.say("consumption.unmeasured")
        for reading in readings:
            if reading["source"] not in MEASURED and reading.get("reason"):
                step.say("consumption.estimated", frontier_id=reading["frontier_id"], reason=fault(reading))
        step.show("readings", readings, "frontier_id source day_kwh multiplier file line_number")
        if any("file" in reading for reading in readings):
            step.say("consumption.multiplier")
        for reading in readings:
            if reading.get("is_at_stn"):
                step.say("consumption.at_stn", **reading)
        return show_parts(step, readings)

    def _baseline(self, key: str) -> list[Step]:
        day = self.days[key]
        baselines = [row for row in self.baselines[key] if row["calculated_on"] == day["calculated_on"]]
        baseline = next(row for row in baselines if row["day_type"] == day["day_type"])
        tier = baseline["tier"]
        step = self.enquiry.step("baseline", f"{DDV}, Anexo 1, 1.2, 1.3", baseline, day["calculated_on"])
        if baseline["rrmse"] is not None:
            step.say("baseline.estimate")
        step.say(f"tier.{'zero_mean' if tier == 'zero' and baseline['rrmse'] is None else tier}")
        for declared in self.declared[key]:
            if (declared["calculated_on"], declared["day_type"]) == (day["calculated_on"], day["day_type"]):
                step.say("baseline.declared", **declared)
        return [self._sample(key, baseline), step, *official_lbc(self.enquiry, self._officials[key], day["day_type"])]

    def _sample(self, key: str, baseline: Row) -> Step:
        calculated_on, day_type = baseline["calculated_on"], baseline["day_type"]
        basis = f"{RD}, art. 19c; {DDV}," if baseline["cause"] == "age" else f"{DDV}, art. 8;"
        facts = {name: baseline[name] for name in ("calculated_on", "cause", "day_type")}
        step = self.enquiry.step("sample", f"{basis} Anexo 1, 1.1", facts, calculated_on)
        step.say("sample.calculated")
        procedure = procedure_of(self.enquiry.publication)
        last_day = sample_end(procedure, calculated_on)
        if changed := self.enquiry.publication.get("baseline_procedure"):
            step.say("sample.procedure", changed=changed)
        if procedure.lag_days:
            step.say("sample.lag", last_day=last_day)
        sample = [row for row in self.samples[key] if row["calculated_on"] == calculated_on]
        if not sample:
            return step.say(f"short_sample.{procedure.window}", last_day=last_day)
        first_day = min(row["date"] for row in sample if row["treatment"] != "added")
        days = [
            row | {"note": self._disturbance(step, key, row), "donors": _donors(row)}
            for row in sample
            if row["day_type"] == day_type
        ]
        count = sum(row["treatment"] != "added" for row in days)
        step.say(f"window.{procedure.window}", first_day=first_day, last_day=last_day, count=count)
        for sentence in treatment_sentences(procedure, days):
            step.say(f"sample.{sentence}")
        skipped = {
            row["date"]: {"date": row["date"], "treatment": "not_measured", "note": self._fault(row)}
            for member in self.members[key]
            for row in self.unmeasured[member["frontier_id"]]
            if row["day_type"] == day_type
            and max(first_day, member["valid_from"]) <= row["date"] <= last_day
            and member["valid_from"] <= calculated_on
        }
        listed = sorted([*days, *skipped.values()], key=lambda row: row["date"])
        if days:
            this_day = {"date": self.enquiry.day, "measured_kwh": self.measured.get(key, {}).get("kwh")}
            official = self.days[key]["registered_lbc_kwh"] if self.is_official(key) else None
            step.chart = ("sample", baseline | this_day | {"days": days, "official_kwh": official})
        return step.show("sample", listed, "date measured_kwh treatment used_kwh donors note")

    def _fault(self, reading: Row) -> str:
        return self.enquiry.wording.code("cell_reason", reading["reason"])

    def _disturbance(self, step: Step, key: str, day: Row) -> str | None:
        if day["treatment"] != "dropped" and not was_replaced(day):
            return None
        causes = [
            step.words(f"event.{event['cause']}")
            + (f" ({event['reference']})" if event["reference"] and not self.enquiry.is_for_customer else "")
            for event in self.events[key]
            if event["date"] == day["date"]
        ]
        return ", ".join(dict.fromkeys(causes)) or step.words("event.not_frozen" if day["is_event"] else "event.zero")

    def _sanction(self, key: str) -> Step:
        day = self.days[key]
        counter = next(iter(self.counters[key]), {})
        facts = {name: day[name] for name in ("computed_lbc_kwh", "registered_lbc_kwh", "sanction", "lbc_kwh")}
        step = self.enquiry.step("sanction", f"{DDV}, art. 17", facts | {"failed_tests": counter.get("failed_tests")})
        step.say("sanction.in_force" if day["sanction"] else "sanction.none", origin=self.lbc_origin(key))
        tests = {(test["date"], test["kind"]): test for test in self.tests[key]}
        for sanction in sorted(self.sanctions[key], key=lambda row: row["sanction"] != day["sanction"]):
            is_open = sanction["end_date"] is None
            step.say(f"sanction.{sanction['sanction']}{'_open' * is_open}", **sanction)
            if sanction.get("inherited_from"):
                step.say(
                    "sanction.inherited" if self.enquiry.is_for_customer else "sanction.inherited_from", **sanction
                )
            causes = [
                tests.get((cause["test_date"], cause["kind"]), {}) | cause | {"date": cause["test_date"]}
                for cause in self.sanction_tests[key]
                if (cause["sanction"], cause["start_date"]) == (sanction["sanction"], sanction["start_date"])
            ]
            for cause in causes:
                if cause["ground"] != "counted":
                    step.say(f"ground.{cause['ground']}", **cause)
            columns = "date kind target_kwh verified_kwh reason official_file official_line_number"
            step.show(f"{sanction['sanction']}_tests", causes, columns)
        if counter.get("failed_tests") and day["sanction"] != "three_failures":
            step.say("sanction.counter", month=counter["month"])
        return step

    def hourly(self, step: Step, key: str, hours: list[int]) -> None:
        """Anexo 2, 2: the subtraction in each of `hours`, on the registered LBC."""
        rows = [row for row in self.hours[key] if row["hour"] in hours]
        if rows and key in self.measured:
            step.say(f"shape.{rows[0]['shape_origin']}", origin=self.lbc_origin(key))
            lbc = "registered_lbc_kwh" if self.is_official(key) else "computed_lbc_kwh"
            step.show("hours", rows, f"hour {lbc} measured_kwh reduction_kwh")

    def day_chart(self, key: str, hours: list[int]) -> tuple[str, Row] | None:
        if key not in self.measured or key not in self.days:
            return None
        day = self.days[key]
        used = {
            row["date"]
            for row in self.samples[key]
            if (row["calculated_on"], row["day_type"]) == (day["calculated_on"], day["day_type"])
            and row["treatment"] in USED
        }
        return "event", {
            "measured": hours_of(self.measured[key]),
            "sample": [hours_of(row) for row in self.profiles[key] if row["date"] in used],
            "baseline": [with_registered_lbc(row)["registered_lbc_kwh"] for row in self.hours[key]],
            "is_official": self.is_official(key),
            "hours": hours,
        }
