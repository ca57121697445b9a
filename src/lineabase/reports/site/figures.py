"""A month's public figures, read from the marts. Nothing that `disclosure` withholds leaves this module."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

import duckdb

from lineabase.reports.site import disclosure
from lineabase.reports.site.disclosure import Mark, Part
from lineabase.reports.site.periods import Period, Publication, add_months
from lineabase.workspace import marts

Record = dict[str, Any]

HISTORY_MONTHS = 6
TIERS = ("full", "derated", "zero", "no_sample", "short_history")


@dataclass(frozen=True)
class MonthFigures:
    period: Period
    # The latest months, ending with this one.
    history: list[Record]
    # The month before, where both are whole.
    previous: Record | None
    stages: list[int]
    daily_prices: list[Record]
    hourly_prices: list[Record]
    price_profile: list[Record]
    # Always empty: from one day to the next, it would move by a single contract's quantity.
    daily_contracted: list[Record]
    listed_on: date
    uncontracted: list[Record]
    tests: list[Record]
    tiers: list[Record]
    sources: list[Record]
    daily_quality: list[Record]

    @property
    def current(self) -> Record:
        return self.history[-1]


class FigureReader:
    """Reads one publication, and each month's indicators only once."""

    def __init__(self, con: duckdb.DuckDBPyConnection, publication: Publication) -> None:
        self.con = con
        self.publication = publication
        self._indicators: dict[Period, Record] = {}

    def month(self, period: Period) -> MonthFigures:
        months = [add_months(period.month, offset) for offset in range(1 - HISTORY_MONTHS, 1)]
        periods = [self.publication.period(m) for m in months if add_months(m, 1) > self.publication.first_day]
        history = [self.indicators(earlier) for earlier in periods]
        is_comparable = len(periods) > 1 and periods[-2].is_whole and period.is_whole
        hourly_prices = self._rows(
            "select date, hour, price_without_cop_kwh, price_with_cop_kwh, price_origin from fct_rd_hours "
            "where {days} order by date, hour",
            period,
        )
        listed_on = self._last_working_day(period)
        stages = self._rows("select distinct stage from fct_rd_offers where {days} order by 1", period)
        return MonthFigures(
            period=period,
            history=history,
            previous=history[-2] if is_comparable else None,
            stages=[row["stage"] for row in stages],
            daily_prices=self._daily_prices(period),
            hourly_prices=hourly_prices,
            price_profile=_price_profile(hourly_prices),
            daily_contracted=[],
            listed_on=listed_on,
            uncontracted=self._uncontracted(listed_on),
            tests=self._rows(
                "select date, ddv_frontier_id, agent_id, contract_id, kind, result, other_result "
                "from rpt_test_results where {days} order by all",
                period,
            ),
            tiers=self._tiers(period.last),
            sources=self._rows(
                "select source, reason, count(*) as frontier_days from fct_readings where {days} "
                "group by all order by frontier_days desc, source, reason",
                period,
            ),
            daily_quality=self._rows(
                "select date, count(*) as frontiers, "
                "count(*) filter (source in ('typical_curve', 'partly_estimated')) as estimated, "
                "count(*) filter (source = 'missing') as missing "
                "from fct_readings where {days} group by date order by date",
                period,
            ),
        )

    def indicators(self, period: Period) -> Record:
        if period not in self._indicators:
            (record,) = self._rows(_INDICATORS, period)
            record["measured_share"] = _quotient(record["measured_days"], record["frontier_days"], "0.000001")
            withheld = disclosure.withheld_prices(self._agents_by_part(period))
            withheld |= disclosure._withheld_quantities(record, period.is_finished)
            # The cost is the gross savings less the net, so it is public just when the net is.
            if "net_savings_cop" in withheld or record["net_savings_cop"] is None:
                withheld.add("activation_cost_cop")
            self._indicators[period] = record | {name: Mark.WITHHELD for name in withheld if record[name] is not None}
        return self._indicators[period]

    def _rows(self, sql: str, period: Period) -> list[Record]:
        """Dates go in as constants, so that views over monthly Parquet read only the month's files."""
        days = f"date between date '{period.first}' and date '{period.last}'"
        return marts.rows(self.con, sql.format(days=days, month=period.month, first=period.first, last=period.last))

    def _agents_by_part(self, period: Period) -> dict[Part, set[str]]:
        agents: dict[Part, set[str]] = defaultdict(set)
        for row in self._rows(_PARTS, Period(period.month, period.last)):
            for kind in ("verified", "short", "idle"):
                if row[kind]:
                    agents[Part(row["stage"], kind, row["is_priced"] and kind != "idle")].add(row["agent_id"])
        return agents

    def _daily_prices(self, period: Period) -> list[Record]:
        """Without the savings: with the prices they give the day's dispatch, which is often one agent's."""
        return self._rows(
            "select date, price_without_cop_kwh, price_with_cop_kwh, "
            "price_without_cop_kwh - price_with_cop_kwh as price_drop_cop_kwh "
            "from rpt_rd_daily_prices where {days} order by date",
            period,
        )

    def _last_working_day(self, period: Period) -> date:
        (row,) = self._rows("select max(date) as day from dim_days where {days} and day_type = 'laboral'", period)
        day: date = row["day"] or period.last
        return day

    def _uncontracted(self, day: date) -> list[Record]:
        """One day only: from one day to the next, an agent's total moves by a single frontier's LBC."""
        rows = self._rows(
            "select date, agent_id, name, ddv_frontiers, frontiers_with_lbc, uncontracted_kwh "
            "from rpt_uncontracted_capacity left join dim_agents using (agent_id) where {days} order by agent_id",
            Period(day, day),
        )
        return [
            row | {"uncontracted_kwh": Mark.WITHHELD} if disclosure.is_too_few(row["frontiers_with_lbc"]) else row
            for row in rows
        ]

    def _tiers(self, day: date) -> list[Record]:
        counts = ", ".join(f"count(*) filter (tier = '{tier}') as \"{tier}\"" for tier in TIERS)
        return marts.rows(
            self.con,
            f"select day_type, {counts} from fct_baselines "
            f"where date '{day}' between calculated_on and coalesce(valid_until, date '{day}') "
            "group by day_type order by list_position(['laboral', 'sabado', 'domingo', 'festivo'], day_type)",
        )


def _quotient(total: Decimal | int, count: int, precision: str) -> Decimal | None:
    return (Decimal(total) / count).quantize(Decimal(precision), ROUND_HALF_UP) if count else None


def _price_profile(hourly_prices: list[Record]) -> list[Record]:
    """The mean of each hour of the day, over the days on which it has both prices."""
    names = ("price_without_cop_kwh", "price_with_cop_kwh")
    by_hour = defaultdict(list)
    for row in hourly_prices:
        if all(row[name] is not None for name in names):
            by_hour[row["hour"]].append(row | {"price_drop_cop_kwh": row[names[0]] - row[names[1]]})
    return [
        {"hour": hour}
        | {n: _quotient(sum(row[n] for row in rows), len(rows), "0.0001") for n in (*names, "price_drop_cop_kwh")}
        for hour, rows in sorted(by_hour.items())
    ]


_INDICATORS = """
select *
from (from rpt_rd_indicators where month = date '{month}')
cross join (
    select
        coalesce(sum(programmed_kwh), 0) as ddv_programmed_kwh,
        coalesce(sum(ddvv_kwh), 0) as ddvv_kwh,
        count(distinct agent_id) as ddv_agents_activated,
        count(*) as ddv_programmes,
        count(*) filter (status = 'met') as ddv_programmes_met
    from fct_ddv_contract_days where {days} and status != 'void'
)
cross join (select count(distinct ddv_frontier_id) as ddv_frontiers_activated from fct_ddv_frontier_days where {days})
cross join (select coalesce(sum(contracted_kwh), 0) as ddv_contracted_kwh from rpt_uncontracted_capacity where {days})
cross join (
    select
        count(distinct contract_id) as ddv_contracts,
        count(distinct agent_id) as ddv_agents_contracted,
        count(distinct ddv_frontier_id) as ddv_frontiers_contracted
    from fct_contracts inner join fct_contract_frontiers using (contract_id)
    where status = 'admitted' and start_date <= date '{last}' and end_date >= date '{first}'
)
cross join (
    select count(*) as frontier_days, count(*) filter (source in ('meter', 'backup_meter')) as measured_days
    from fct_readings where {days}
)
"""

_PARTS = """
with priced as (
    select distinct offer_id, date, 2 as stage, true as is_priced
    from fct_rd_offer_hours as offers inner join fct_rd_hours as hours using (date, hour)
    where {days} and offers.accepted_kwh > 0 and hours.benefit_cop is not null
)
select
    stage,
    agent_id,
    coalesce(is_priced, false) as is_priced,
    bool_or(verified_kwh > 0) as verified,
    bool_or(accepted_kwh > verified_kwh) as short,
    bool_or(offered_kwh > accepted_kwh) as idle
from fct_rd_offers left join priced using (offer_id, date, stage)
where {days}
group by all
"""
