"""What agents file once: frontiers, their registered curves, and DDV registrations."""

from datetime import date, timedelta

import numpy as np
import pyarrow as pa

from lineabase.simulation.changes import contact, plan_changes
from lineabase.simulation.days import CURVE_DAY_TYPES, DAY_TYPE_OF_CURVE, DAY_TYPES, span
from lineabase.simulation.days import day_type as type_of
from lineabase.simulation.files import ExtractFolder, write_block
from lineabase.simulation.offers import RD_FROM
from lineabase.simulation.population import Population, Role
from lineabase.simulation.sectors import SECTORS, SHAPES
from lineabase.simulation.spec import MarketSpec

KINDS_WITH_CURVES = ("end_user", "own_consumption", "auxiliary")
# From the highest voltage level to the lowest.
LOSS_FACTORS = ("1.0095", "1.0212", "1.0348", "1.0871")


def write_register(folder: ExtractFolder, spec: MarketSpec, population: Population) -> None:
    _frontiers(folder, spec, population)
    plan_changes(spec, population).write(folder)
    _registered_curves(folder, population)
    _curve_override(folder, spec, population)
    _plant_schedules(folder, spec, population)
    _ddv_frontiers(folder, spec, population)


def _frontiers(folder: ExtractFolder, spec: MarketSpec, population: Population) -> None:
    for number, agent_id in enumerate(population.agent_ids, 1):
        folder.add("agents", agent_id, f"Comercializador simulado {number}", contact(agent_id))
    names = {
        frontier: site.name + (f" (medidor {meter})" if len(site.frontiers) > 1 else "")
        for site in population.premises
        for meter, frontier in enumerate(site.frontiers, 1)
    }
    submarket = population.frontier_ids[population.kinds.index("between_retailers")]
    changes = plan_changes(spec, population)
    voltage_levels = np.digitize(population.peak_kw, [12_000, 3_000, 300])
    for index, (frontier_id, kind) in enumerate(zip(population.frontier_ids, population.kinds, strict=True)):
        agent_id = population.agent_ids[population.agent[index]]
        folder.add(
            "frontiers",
            frontier_id,
            agent_id,
            max(date.fromordinal(population.start_ordinal[index]), spec.first_written_day),
            names.get(index) or f"{SECTORS[population.sector[index]].name} {index + 1}",
            kind,
            population.multiplier[index],
            LOSS_FACTORS[voltage_levels[index]] if kind == "end_user" else 1,
            submarket if kind == "small_plant" else "",
            contact(agent_id),
            changes.retired_on if index == changes.retired else "",
        )


def _registered_curves(folder: ExtractFolder, population: Population) -> None:
    file = folder.open_bulk("registered_curves")
    has_curve = np.isin(population.kinds, KINDS_WITH_CURVES)
    ids = pa.array(population.frontier_ids).filter(has_curve)
    for name, day_type in zip(CURVE_DAY_TYPES, DAY_TYPE_OF_CURVE, strict=True):
        kwh = np.rint(SHAPES[population.sector, day_type] * population.peak_kw[:, None])[has_curve]
        write_block(file, [ids, pa.repeat(name, len(ids))], kwh.astype(np.int64) * 1000)


def overridden_frontier(spec: MarketSpec, population: Population) -> tuple[int, date]:
    """The end user that agreed a curve of its own, and the month."""
    return population.plain_end_users[0], spec.month_starts[-2]


def _curve_override(folder: ExtractFolder, spec: MarketSpec, population: Population) -> None:
    frontier, month = overridden_frontier(spec, population)
    for name, day_type in zip(CURVE_DAY_TYPES, DAY_TYPE_OF_CURVE, strict=True):
        kwh = np.rint(0.9 * SHAPES[population.sector[frontier], day_type] * population.peak_kw[frontier]).astype(int)
        frontier_id = population.frontier_ids[frontier]
        folder.add("curve_overrides", frontier_id, month, name, month - timedelta(2), "true", "true", *kwh)


def _plant_schedules(folder: ExtractFolder, spec: MarketSpec, population: Population) -> None:
    for kind in ("central_plant", "small_plant"):
        plant = population.kinds.index(kind)
        plant_id, peak_kw = population.frontier_ids[plant], population.peak_kw[plant]
        schedules = np.rint(SHAPES[population.sector[plant]] * peak_kw).astype(int).tolist()
        for day in span(spec.first_written_day, spec.through):
            folder.add("plant_schedules", plant_id, day, "schedule", *schedules[type_of(day)])
            if kind == "central_plant":
                # A unit is out for maintenance in the first week of each month.
                available = round(peak_kw * (0.75 if day.day <= 7 else 1.1))
                folder.add("plant_schedules", plant_id, day, "availability", *[available] * 24)


def _ddv_frontiers(folder: ExtractFolder, spec: MarketSpec, population: Population) -> None:
    dice = spec.dice("declared baselines")
    for site in population.premises:
        registered_on = max(site.registered_on, spec.first_filing_day)
        exports_surplus = "true" if site.index == Role.EXPORTER else "false"
        rd_from = max(RD_FROM, registered_on) if site.offers_rd else ""
        for frontier in site.frontiers:
            frontier_id = population.frontier_ids[frontier]
            folder.add(
                "ddv_frontiers", site.id, frontier_id, site.agent_id, registered_on, site.name, exports_surplus, rd_from
            )
        optimism = dice.uniform(0.99, 1.03)
        for day_type, name in enumerate(DAY_TYPES):
            declared_kwh = round(optimism * sum(site.usual_kwh(day_type)))
            folder.add("declared_baselines", site.id, registered_on, name, declared_kwh)
        if site.index % 10 == 9:
            folder.add("past_tests", site.id, site.registered_on - timedelta(150), "passed")
            if (requested_on := spec.month_starts[-2] + timedelta(site.index % 27)) > registered_on:
                folder.add("baseline_requests", site.id, requested_on)
