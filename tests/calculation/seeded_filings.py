"""A market of unrelated stories, each a few premises with filings of every kind on random days around `through`."""

import random
from collections import defaultdict
from datetime import date, timedelta

from rules.scenario import Case, in_short, span

THROUGH, HORIZON = date(2024, 9, 20), date(2024, 11, 4)
# The column whose day makes a filing wait for a later run. A settlement reads the other extracts whole.
WAITS_FOR = {
    **dict.fromkeys(["contracts", "ddv_frontiers"], "registered_on"),
    **dict.fromkeys(["rd_daily_offers", "rd_daily_offers_resent", "rd_weekly_offers"], "submitted_at"),
    **dict.fromkeys(["baseline_requests", "contract_assignments", "contract_backings", "event_days"], "date"),
    **dict.fromkeys(["ddv_frontier_changes", "firm_energy", "frontier_changes", "official_baselines"], "date"),
    "tests": "requested_on",
}


def filings(workspace, stories):
    """The extracts that the settlement of THROUGH reads, and those that only the outlook does."""
    extracts = defaultdict(list)
    for seed in range(stories):
        _Story(Case(f"story {seed}", workspace, extracts, {}), random.Random(seed)).file_all()
    extracts["rd_periods"].append({"stage": 1, "start_date": "2024-09-02", "end_date": "2024-10-23"})
    for week in range(9):
        extracts["rd_reserve_prices"].append({"week_start": date(2024, 9, 2) + timedelta(7 * week), "price_cop_mwh": 9})
    settled, ahead = defaultdict(list), defaultdict(list)
    for kind, rows in extracts.items():
        for row in rows:
            waits = kind in WAITS_FOR and (row[WAITS_FOR[kind]] or "")[:10] > THROUGH.isoformat()
            (ahead if waits else settled)[kind].append(row)
    return settled, ahead


def _day(offset):
    return in_short(THROUGH + timedelta(offset))


class _Story:
    """Days are counted from THROUGH."""

    def __init__(self, case, dice):
        self.case, self.dice, self.busy = case, dice, set()

    def file_all(self):
        self.register()
        self.contracts()
        self.offers()
        self.readings()

    def sometimes(self, chance):
        return self.dice.random() < chance

    def near(self):
        """Half of all days are within a few of THROUGH, where the rules of the outlook change."""
        return self.dice.randint(-5, 4) if self.sometimes(0.5) else self.dice.randint(-30, 55)

    def register(self):
        case, dice = self.case, self.dice
        case.register("P", "P", _day(-48), rd_from=_day(self.near()) if self.sometimes(0.3) else None)
        registered_on = _day(self.near() if self.sometimes(0.3) else -47)
        case.register("Q", "Q", registered_on)
        # The second meter may leave, or be P's.
        last = _day(self.near()) if self.sometimes(0.3) else None
        case.register("Q", "P" if self.sometimes(0.15) else "R", registered_on, member_to=last)
        for name in ("P", "Q"):
            if self.sometimes(0.25):
                cell = dice.choice([{"agent_id": "B"}, {"exports_surplus": True}, {"deregistered": True}])
                case.premises_change(name, _day(self.near()), **cell)
            if self.sometimes(0.3):
                case.change(name, _day(self.near()), loss_factor=1.05)
            for kind in ("baseline_requests", "event_days"):
                if self.sometimes(0.25):
                    case.add(kind, ddv_frontier_id=name, date=_day(self.near()))
            if self.sometimes(0.25):
                official = {"date": _day(self.near()), "day_type": "laboral", "lbc_kwh": dice.choice([900, 2500])}
                case.add("official_baselines", ddv_frontier_id=name, **official)
        case.past("failed", *["02-01", "03-01"][: dice.randrange(3)])
        case.past("passed", *["04-01"][: dice.randrange(4)])

    def contracts(self):
        case, dice, start, number = self.case, self.dice, self.dice.randint(-38, -5), 0
        while start < 60:
            name, end, number = f"C{number}", start + dice.choice([5, 5, 12, 12, 20, 20, 29, 29, 29, 30]), number + 1
            frontiers, filed = dice.choice(["P", "P", "P Q"]), start - dice.choice([2, 3, 3, 3, 3, 5, 5, 9, 9, 9, 30])
            kwh = dice.choice([480, 960, 960, 960, 2400])
            case.contract(name, frontiers, (_day(start), _day(end)), _day(filed), kwh_day=kwh)
            days = [
                day for day in {dice.randint(start, end), *(self.near() for _ in range(3))} if start <= day <= end + 1
            ]
            for day in sorted(days):
                self.event(name, day, end)
            if self.sometimes(0.2):
                case.add("contract_assignments", contract_id=name, date=_day(dice.randint(start, end)), agent_id="B")
            if self.sometimes(0.2):
                backing = {"ddv_frontier_id": "Q", "date": _day(dice.randint(start, end + 1)), "kwh_day": 500}
                case.add("contract_backings", contract_id=name, **backing)
            start = end + dice.choice([0, 1, 1, 1, 4])
        for day in (-1, 1):
            case.add("firm_energy", plant_id="U", generator_id="G", date=_day(day), odefa_kwh=5000)

    def event(self, contract, day, end):
        """A programme or a first test, and perhaps a request for a second."""
        case, dice = self.case, self.dice
        if day in self.busy:
            return
        self.busy.add(day)
        if self.sometimes(0.4):
            case.activate(_day(day), dice.choice([0.02, 0.02, 0.02, 1]), contract)
        else:
            case.test(_day(day), dice.choice(["passed", "passed", "failed", None]))
        requested_on = day + dice.randint(0, 5)
        if self.sometimes(0.5) and ("request", requested_on) not in self.busy:
            held_on = dice.choice([None, requested_on + 2, max(end, requested_on) + 3])
            self.busy |= {("request", requested_on), held_on}
            cancelled = self.sometimes(0.3)
            case.test(held_on if held_on is None else _day(held_on), "passed", _day(requested_on), cancelled=cancelled)

    def offers(self):
        """One stage a story, since an accepted week would take a day from stage 2."""
        case, dice, is_weekly = self.case, self.dice, self.sometimes(0.5)
        for number in range(dice.randrange(4)):
            name, frontiers, mwh = f"O{number}", dice.choice(["P", "Q", "P Q"]), dice.choice([0.5, 1, 1, 1])
            if is_weekly:
                monday = dice.choice([-11, -4, 3, 3, 10, 31])
                sent = f"{_day(monday - dice.choice([9, 8, 6, 4, -5]))} 07:00"
                case.weekly_offer(name, _day(monday), frontiers, dice.choice([5, 10]), sent, mon=1, sat=mwh)
            else:
                day = self.near()
                case.daily_offer(name, _day(day), mwh, frontiers, submitted_at=f"{_day(day - dice.randrange(4))} 07:00")
                if self.sometimes(0.4):
                    again = {"submitted_at": f"{_day(max(day, 0) + 1)} 07:00", "file": "rd_daily_offers_resent"}
                    case.daily_offer(name, _day(dice.choice([day, day + 9])), 2, frontiers, **again)

    def readings(self):
        """Loads drift, so that a provisional baseline is not the one that is later calculated."""
        busy = {_day(day) for day in self.busy if isinstance(day, int)}
        for meter in ("P", "Q", "R"):
            self.case.add("frontiers", frontier_id=meter, agent_id="A", start_date="06-01", loss_factor=1.02)
            drift = self.dice.uniform(-0.05, 0.05)
            for number, day in enumerate(span("06-01", in_short(HORIZON))):
                load = round(100 + drift * (number - 60) + self.dice.uniform(-2, 2), 3)
                self.case.report(meter, day, 10 if day in busy and self.sometimes(0.55) else load)
