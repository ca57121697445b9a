"""What `lineabase baseline` found, read from the models that it built."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import duckdb

from lineabase.intake.given_files import Refusal
from lineabase.reports.explain._procedure import procedure_of, sample_end
from lineabase.workspace import marts
from lineabase.workspace.settings import Baseline

Row = dict[str, Any]

MODELS = ("fct_baselines", "dim_parameters", "dim_publication", "int_line_rejections")
DAY_TYPES = ("laboral", "sabado", "domingo", "festivo")
FIGURES = ("day_type", "sample_days", "estimate_kwh", "rrmse", "tier", "lbc_kwh")
# Each column of dates, and the treatments that it lists.
DAY_LISTS = {
    "dropped_days": ("lowest", "highest", "dropped"),
    "replaced_days": ("replaced",),
    "added_days": ("added",),
    "unmeasured_days": ("not_measured",),
}
COLUMNS = ("frontier_id", "calculated_on", *FIGURES, "is_registrable", *DAY_LISTS)


@dataclass(frozen=True)
class Frontier:
    frontier_id: str
    calculated_on: date
    # Its rows of fct_baselines, in the order of DAY_TYPES.
    baselines: list[Row]
    # Its rows of fct_baseline_samples, and the days since the sample's first that were `not_measured`, by date.
    # With no sample, the days of the look-back, where a measured one has no treatment.
    days: list[Row]
    last_measured: date | None
    is_member: bool

    @property
    def is_short(self) -> bool:
        return bool(self.baselines[0]["tier"] == "short_history")

    @property
    def is_registrable(self) -> bool:
        """DDV art. 8.1."""
        return any(row["lbc_kwh"] > 0 for row in self.baselines)

    def days_of(self, *treatments: str | None, day_type: str | None = None) -> list[Row]:
        return [day for day in self.days if day["treatment"] in treatments and day_type in (None, day["day_type"])]


@dataclass(frozen=True)
class Baselines:
    frontiers: list[Frontier] = field(default_factory=list)
    # Those in force on the day, and a row of dim_parameters for each that the settings changed.
    parameters: dict[str, Decimal] = field(default_factory=dict)
    overrides: list[Row] = field(default_factory=list)
    # What was assumed or left out that bears on the figures, and what else the reader had to say.
    cautions: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    # The `[baseline]` settings, and those of them that are not the defaults, as TOML.
    procedure: Baseline = field(default_factory=Baseline)
    changed_procedure: str | None = None

    @property
    def notes(self) -> list[str]:
        return [*self.remarks, *self.cautions]

    def rows(self) -> list[tuple[Any, ...]]:
        """One for each frontier and day type, with the COLUMNS."""
        return [
            (
                frontier.frontier_id,
                frontier.calculated_on,
                *(row[name] for name in FIGURES),
                frontier.is_registrable,
                *(
                    [day["date"] for day in frontier.days_of(*treatments, day_type=row["day_type"])]
                    for treatments in DAY_LISTS.values()
                ),
            )
            for frontier in self.frontiers
            for row in frontier.baselines
        ]


def read_baselines(con: duckdb.DuckDBPyConnection, on: date) -> Baselines:
    in_force = marts.rows(
        con,
        f"""
        select distinct on (name) * from dim_parameters
        order by name, case when valid_from <= date '{on}' then valid_from end desc nulls last, valid_from
        """,
    )
    parameters = {row["name"]: row["value"] for row in in_force}
    in_order = f"order by ddv_frontier_id, list_position({list(DAY_TYPES)}, day_type)"
    baselines = _by_frontier(con, f"from fct_baselines where calculated_on = date '{on}' {in_order}")
    (publication,) = marts.rows(con, "from dim_publication")
    procedure = procedure_of(publication)
    last_day = sample_end(procedure, on)
    window_days = parameters["baseline_sample_days" if procedure.window == "calendar" else "baseline_lookback_days"]
    days = _by_frontier(con, _days(on, last_day - timedelta(days=int(window_days) - 1), last_day, procedure))
    measured = f"select ddv_frontier_id, max(date) from fct_premises_days where date < date '{on}' group by 1"
    last_measured = dict(con.execute(measured).fetchall())
    members = _by_frontier(con, f"from dim_member_periods where date '{on}' between valid_from and valid_to")
    return Baselines(
        [Frontier(key, on, rows, days[key], last_measured.get(key), key in members) for key, rows in baselines.items()],
        parameters,
        [row for row in in_force if row["is_override"] and row["name"].startswith(("baseline_", "rrmse_"))],
        procedure=procedure,
        changed_procedure=publication["baseline_procedure"],
    )


def _days(on: date, window_start: date, window_end: date, procedure: Baseline) -> str:
    since = (
        f"date '{window_start}'" if procedure.window == "calendar" else f"coalesce(first_day, date '{window_start}')"
    )
    return f"""
        with samples as (from fct_baseline_samples where calculated_on = date '{on}'),
        windows as (select ddv_frontier_id, min(date) as first_day from samples where treatment != 'added' group by 1)
        select ddv_frontier_id, date, day_type, measured_kwh, treatment, used_kwh, null as reason, first_donor_date
        from samples
        union all
        select readings.frontier_id, date, day_type, measured.kwh,
            case when measured.kwh is null then 'not_measured' end, null, reason, null
        from fct_readings as readings
        inner join dim_days using (date)
        left join (select ddv_frontier_id as frontier_id, date, kwh from fct_premises_days) as measured
            using (frontier_id, date)
        left join windows on readings.frontier_id = windows.ddv_frontier_id
        where date between {since} and date '{window_end}' and (first_day is null or measured.kwh is null)
        order by date
    """


def _by_frontier(con: duckdb.DuckDBPyConnection, sql: str) -> defaultdict[str, list[Row]]:
    grouped = defaultdict(list)
    for row in marts.rows(con, sql):
        grouped[row["ddv_frontier_id"]].append(row)
    return grouped
