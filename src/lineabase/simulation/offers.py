"""Offers to both stages of the RD programme, and the reductions that followed them."""

import random
from datetime import date, timedelta
from itertools import count
from typing import NamedTuple

from lineabase.simulation.contracts import IN_FULL
from lineabase.simulation.days import LABORAL, clock_time, day_type, span, working_days
from lineabase.simulation.files import ExtractFolder, decimal_text
from lineabase.simulation.loads import Diary, Reduction
from lineabase.simulation.population import Population, Premises
from lineabase.simulation.sectors import SHED_HOURS
from lineabase.simulation.spec import MarketSpec
from lineabase.simulation.spot_market import usual_price_cop_kwh, write_market_day

RD_FROM = date(2024, 5, 2)
WEEKLY_STAGE = (date(2024, 5, 13), date(2024, 6, 30))
DAILY_STAGE = (date(2024, 7, 1), date(2024, 10, 31))
# What is wrong with each offer in turn; most have nothing wrong.
FLAWS = {3: "dear", 8: "late", 14: "dear", 19: "small", 25: "dear", 30: "insecure"}
FLAW_CYCLE = 37


class SoundOffer(NamedTuple):
    id: str
    day: date


def write_offers(folder: ExtractFolder, spec: MarketSpec, population: Population, diary: Diary) -> SoundOffer | None:
    """Returns the last offer that was in order, cheap and honoured; none if the history misses the programme."""
    desk = _OfferDesk(folder, spec, diary)
    sellers = [site for site in population.premises if site.offers_rd]
    first_day = max(WEEKLY_STAGE[0], max(site.registered_on for site in sellers) + timedelta(14))
    for day in span(max(WEEKLY_STAGE[0].replace(day=1), spec.first_day), min(DAILY_STAGE[1], spec.through)):
        spot_prices = write_market_day(folder, spec, day, population.agent_ids)
        dice = spec.dice("offers", day.toordinal())
        if first_day <= day <= WEEKLY_STAGE[1] and day.weekday() == 0:
            desk.offer_week(day, sellers, dice)
        elif day >= max(first_day, DAILY_STAGE[0]) and day_type(day) == LABORAL:
            for site in sellers:
                # Now and then an agent forgets that the premises is already called on that day.
                if dice.random() < (0.3 if diary.is_free(day, site) else 0.06):
                    desk.offer_day(day, site, spot_prices, dice)
    return desk.last_sound_offer


class _OfferDesk:
    def __init__(self, folder: ExtractFolder, spec: MarketSpec, diary: Diary) -> None:
        self.folder, self.spec, self.diary = folder, spec, diary
        self.numbers = count(1)
        self.last_sound_offer: SoundOffer | None = None

    def _next_offer(self, prefix: str) -> tuple[str, str | None]:
        number = next(self.numbers)
        return f"{prefix}-{number:04}", FLAWS.get(number % FLAW_CYCLE)

    def _file(self, kind: str, offer_id: str, flaw: str | None, submitted_on: date, *row: object) -> None:
        if submitted_on >= self.spec.first_filing_day:
            self.folder.add(kind, offer_id, *row)
            if flaw == "insecure":
                self.folder.add("rd_rejections", offer_id)

    def _deliver(self, offer_id: str, day: date, reduction: Reduction) -> None:
        if self.diary.is_free(day, reduction.site):
            self.diary.book(day, reduction)
            if reduction.delivery >= 1 and day <= self.spec.through:
                self.last_sound_offer = SoundOffer(offer_id, day)

    def offer_week(self, monday: date, sellers: list[Premises], dice: random.Random) -> None:
        # Offers are whole thousands and a reserve price never is, so a search for one finds only leaks.
        reserve = int(usual_price_cop_kwh(monday) * dice.uniform(1.5, 1.7)) * 1000
        self.folder.add(
            "rd_reserve_prices", monday, f"{reserve + dice.randint(101, 989)}.{dice.randint(1, 49) * 2 + 1:02}"
        )
        week = span(monday, monday + timedelta(6))
        for agent_id in sorted({site.agent_id for site in sellers}):
            own = [site for site in sellers if site.agent_id == agent_id]
            for sites in [own] if dice.random() < 0.3 else [[site] for site in own]:
                free = [day for day in working_days(monday, week[-1]) if all(self.diary.is_free(day, s) for s in sites)]
                if not (days := dice.sample(free, min(len(free), dice.randint(1, 3)))):
                    continue
                offer_id, flaw = self._next_offer("RDS")
                price = round(reserve * (dice.uniform(1.1, 1.4) if flaw == "dear" else dice.uniform(0.55, 0.95)), -3)
                kwh = 600 if flaw == "small" else sum(site.shed_kw for site in sites) * SHED_HOURS
                submitted_on = monday - timedelta(5 if flaw == "late" else 6)
                submitted_at = clock_time(submitted_on, dice.randint(10 * 60, 17 * 60))
                terms = (agent_id, monday, submitted_at, int(price), " ".join(site.id for site in sites))
                quantities = (decimal_text(kwh) if day in days else 0 for day in week)
                self._file("rd_weekly_offers", offer_id, flaw, submitted_on, *terms, *quantities)
                for day in [] if flaw else days:
                    delivery = _delivery(dice)
                    for site in sites:
                        self._deliver(offer_id, day, Reduction(site, site.sector.shed_from, SHED_HOURS, delivery))

    def offer_day(self, day: date, site: Premises, spot_prices: list[float], dice: random.Random) -> None:
        offer_id, flaw = self._next_offer("RDD")
        length = dice.randint(4, SHED_HOURS)
        hours = range(site.sector.shed_from + SHED_HOURS - length, site.sector.shed_from + SHED_HOURS)
        # An offer below the spot price pays for itself even where it moves no price.
        markup = dice.uniform(2.5, 4) if flaw == "dear" else dice.uniform(0.7, 0.98)
        price = int(min(spot_prices[hour - 1] for hour in hours) * markup) * 1000
        kwh = 600 if flaw == "small" else site.shed_kw
        submitted_on = day - timedelta(1 if flaw == "late" else 2)
        submitted_at = clock_time(submitted_on, dice.randint(9 * 60, 18 * 60))
        terms = (site.agent_id, day, submitted_at, price, site.id, "hourly" if site.index % 2 else "daily")
        quantities = (decimal_text(kwh) if hour in hours else 0 for hour in range(1, 25))
        self._file("rd_daily_offers", offer_id, flaw, submitted_on, *terms, *quantities)
        if not flaw:
            self._deliver(offer_id, day, Reduction(site, hours.start, length, _delivery(dice)))
            if self.last_sound_offer == (offer_id, day):
                self.diary.honoured_offers.append((offer_id, day, kwh * length, price))


def _delivery(dice: random.Random) -> float:
    return IN_FULL if dice.random() < 0.65 else dice.uniform(0.5, 0.95)
