"""The plants that back their firm energy with DDV contracts."""

import random
from dataclasses import dataclass
from datetime import date, timedelta

from lineabase.simulation.days import day_type, span
from lineabase.simulation.files import ExtractFolder
from lineabase.simulation.sectors import OTHER_KINDS
from lineabase.simulation.spec import MarketSpec

OUTAGE_DAYS = 5


@dataclass(frozen=True)
class Plant:
    id: str
    generator_id: str
    capacity_kw: int


def backed_plants(spec: MarketSpec) -> list[Plant]:
    return [
        Plant(f"SIMT{index + 1:02}", f"SIM{index % 3 + 1 + index // 9 * 3:02}G", 240_000 + 70_000 * (index % 4))
        for index in range(4 + spec.frontiers // 1000)
    ]


def write_generators(folder: ExtractFolder, spec: MarketSpec, outage: tuple[Plant, date]) -> None:
    """`outage` is a plant that stops on that day, and runs again OUTAGE_DAYS later."""
    shapes = OTHER_KINDS["central_plant"].shapes().tolist()
    plants = backed_plants(spec)
    for generator_id in sorted({plant.generator_id for plant in plants}):
        name = f"Generador simulado {int(generator_id[3:-1])}"
        folder.add("agents", generator_id, name, f"despacho.{generator_id.lower()}@example.org")
    for index, plant in enumerate(plants):
        for day in span(spec.first_filing_day, spec.through):
            dice = _write_firm_energy(folder, spec, index, plant, day)
            dispatch_kw = plant.capacity_kw * dice.uniform(0.75, 1)
            ideal = [round(dispatch_kw * share) for share in shapes[day_type(day)]]
            real, ramp_hours = [round(kwh * 0.99) for kwh in ideal], ""
            if plant == outage[0] and outage[1] <= day < outage[1] + timedelta(OUTAGE_DAYS):
                real = [0] * 24
            elif (plant, day - timedelta(OUTAGE_DAYS)) == outage:
                real, ramp_hours = [0] * 6 + [real[6] // 3, 2 * real[7] // 3, *real[8:]], "7 8"
            folder.add("plant_generation", plant.id, day, "ideal", "", *ideal)
            folder.add("plant_generation", plant.id, day, "real", ramp_hours, *real)


def _write_firm_energy(folder: ExtractFolder, spec: MarketSpec, index: int, plant: Plant, day: date) -> random.Random:
    """Returns the dice of that plant and day, from which its generation is drawn next."""
    dice = spec.dice(f"generation {plant.id}", day.toordinal())
    obligation_kwh = round(plant.capacity_kw * 24 * dice.uniform(0.78, 0.82))
    # The first two plants trade backup with each other.
    sold, bought = 150_000 * (index == 0), 150_000 * (index == 1)
    price = f"{78 + 0.4 * ((day - spec.first_day).days // 30) + index % 4:.2f}"
    folder.add("firm_energy", plant.id, day, plant.generator_id, obligation_kwh, sold, bought, price)
    return dice
