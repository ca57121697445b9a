"""The LBC that a contract would be judged on, with the recalculation that filing it starts (DDV art. 8.3)."""

import uuid
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from lineabase._filing.curves import hours_of
from lineabase._filing.filings import QUANTITIES
from lineabase._filing.trial import Trial, among, open_trial
from lineabase.workspace import Workspace


@dataclass(frozen=True)
class FilingLbc:
    ddv_frontier_id: str
    agent_id: str
    filed_on: date
    calculated_on: date
    is_provisional: bool
    # The registered LBC of each day type, and its 24 hours, which add up to it.
    lbc_kwh: dict[str, Decimal]
    curves: dict[str, list[Decimal]]
    # Why any contract would be rejected: `meter_in_use`, `exports_surplus`, or in a given term `overlap`.
    obstacle: str | None = None


def filing_baselines(
    workspace: Workspace,
    on: date | None = None,
    ids: Collection[str] | None = None,
    term: tuple[date, date] | None = None,
) -> list[FilingLbc]:
    """Of each premises that is registered on that day, by default the one after `through`, if its own agent files."""
    with open_trial(workspace) as trial:
        return baselines_in(trial, on or trial.through + timedelta(days=1), ids, term)


def baselines_in(
    trial: Trial, on: date, ids: Collection[str] | None = None, term: tuple[date, date] | None = None
) -> list[FilingLbc]:
    trial.build("int_premises_periods")
    found = trial.rows(f"""
        select ddv_frontier_id, agent_id,
            case when meter_in_use_by is not null then 'meter_in_use' when exports_surplus then 'exports_surplus' end
                as obstacle
        from int_premises_periods
        where is_outlook and is_registered and date '{on}' between valid_from and valid_to
            and {"true" if ids is None else f"ddv_frontier_id in {among(ids)}"}
    """)
    if not (premises := {row["ddv_frontier_id"]: row for row in found}):
        return []
    # A contract for each that ended before it was filed: it starts the recalculation, and displaces no other.
    eve, prefix = on - timedelta(days=1), uuid.uuid4().hex
    terms = {"generator_id": prefix, "plant_id": prefix, "registered_on": on, "start_date": eve, "end_date": eve}
    contracts = [{**row, **terms, "contract_id": f"{prefix}-{at}", "kwh_day": 1} for at, row in enumerate(found)]
    trial.file(trial.read_tables({"contracts": contracts}, "the contract"))
    trial.build("int_filing_curves", "int_admitted_frontiers")
    in_term = f"start_date <= date '{term[1]}' and end_date >= date '{term[0]}'" if term else "false"
    taken = {row["ddv_frontier_id"] for row in trial.rows(f"from int_admitted_frontiers where {in_term}")}
    curves = trial.rows(f"""
        select * from int_filing_curves
        semi join (from int_contract_checks where starts_with(contract_id, '{prefix}'))
            using (ddv_frontier_id, calculated_on)
        order by ddv_frontier_id
    """)
    baselines = []
    for name, group in groupby(curves, key=lambda row: row["ddv_frontier_id"]):
        days = {row["day_type"]: row for row in group}
        baselines.append(
            FilingLbc(
                name,
                premises[name]["agent_id"],
                on,
                days["laboral"]["calculated_on"],
                any(row["is_provisional"] for row in days.values()),
                {day_type: days[day_type]["registered_lbc_kwh"] for day_type in QUANTITIES},
                {day_type: hours_of(days[day_type]) for day_type in QUANTITIES},
                premises[name]["obstacle"] or ("overlap" if name in taken else None),
            )
        )
    return baselines
