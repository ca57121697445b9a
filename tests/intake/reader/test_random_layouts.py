"""One set of readings, written in layouts drawn at random, gives the same reports or a refusal: never other values."""

import gzip
import io
import random
from datetime import date, datetime, timedelta
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from reader.samples import text, workbook, xls, zipped
from reader.senders import measured

from lineabase.intake.reader import FileRefused

# Days that could be in either order, and a load that rises all day like a register.
DAYS = [date(2025, 3, 4), date(2025, 3, 5), date(2025, 3, 6)]
FRONTIERS = ["Frt00007", "Frt00008"]
UNITS = {"kWh": 0, "Wh": 3, "MWh": -3, "kW": 0, "MW": -3}


def readings(rng):
    shapes = (lambda hour: 60 * (hour + 2), lambda _: 60 * rng.randrange(40), lambda _: 600)
    return {
        (frontier, day, "main"): [shape(hour) for hour in range(24)]
        for frontier in FRONTIERS
        for shape in [rng.choice(shapes)]
        for day in DAYS
    }


def layout(rng, truth):
    """A file's name and bytes."""
    pick = rng.choice
    shape, minutes, unit = pick(["days", "lines", "lines", "columns"]), pick([60, 60, 30, 15, 10]), pick([*UNITS])
    is_end, is_utc, per_hour = pick([True, False]), shape != "days" and rng.random() < 0.3, 60 // minutes
    unit_place = pick(["title", "label", "name", *(["column"] if shape != "columns" else [])])
    has_reactive = shape != "columns" and unit_place in ("column", "label") and pick([True, False])
    container = pick(["text", "text", "gzip", "zip", "xlsx", "xls", "parquet"])
    is_sheet = container in ("xlsx", "xls", "parquet")
    separator, mark = pick([(",", "."), (";", ","), ("\t", "."), ("|", ",")])
    form = pick(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y", "%Y%m%d"])
    frontier_label, date_label = pick([("Frontera", "Fecha"), ("frontier_id", "date"), ("Código SIC", "Día")])
    suffix = f" ({unit})" if unit_place == "label" else ""

    def figure(frontier, at):
        kwh = Decimal(truth[frontier, at.date(), "main"][at.hour]).scaleb(UNITS[unit])
        number = kwh / per_hour if unit.endswith("h") else kwh
        return float(number) if is_sheet else f"{number:f}".replace(".", mark)

    def day_cell(day):
        return day if is_sheet else f"{day:{form}}"

    starts = [datetime(2025, 3, 4) + timedelta(minutes=at) for at in range(0, 3 * 1440, minutes)]
    zone = " (UTC)" if is_utc else ""
    time_form = pick(["stamp", "apart", *([] if is_utc else ["period", "same date"])])
    edge_label = pick(["Fin", "End time", "interval_end"] if is_end else ["Inicio", "Start", "interval_start"])
    time_labels = {
        "stamp": [pick([edge_label, "Fecha Hora", "Timestamp"]) + zone],
        "period": [date_label, pick(["Periodo", "Interval"])],
    }.get(time_form, [date_label, pick([edge_label, "Hora", "Time"]) + zone])

    def time_cells(start):
        at = start + timedelta(minutes=minutes * is_end, hours=5 * is_utc)
        if time_form == "period":
            return [day_cell(start.date()), (start.hour * 60 + start.minute) // minutes + is_end]
        if time_form == "stamp":
            return [at if is_sheet else f"{at:{form} %H:%M}"]
        return [day_cell((start if time_form == "same date" else at).date()), at.time() if is_sheet else f"{at:%H:%M}"]

    if shape == "columns":
        header = [*time_labels, *(frontier + suffix for frontier in FRONTIERS)]
        rows = [[*time_cells(start), *(figure(frontier, start) for frontier in FRONTIERS)] for start in starts]
        keys = len(time_labels)
    elif shape == "lines":
        header = [frontier_label, *time_labels, pick(["Valor", "Energía activa", "Value"]) + suffix]
        rows = [[frontier, *time_cells(start), figure(frontier, start)] for frontier in FRONTIERS for start in starts]
        keys = len(header) - 1
    else:
        slots, stem = range(is_end, 24 * per_hour + is_end), pick(["", "H", "P", "Hora ", None])
        labels = ("{:02}:{:02}".format(*divmod(n * minutes, 60)) if stem is None else f"{stem}{n}" for n in slots)
        header, keys = [frontier_label, date_label, *(label + suffix for label in labels)], 2
        rows = [
            [frontier, day_cell(day), *(figure(frontier, start) for start in starts if start.date() == day)]
            for frontier in FRONTIERS
            for day in DAYS
        ]
    if unit_place == "column" or has_reactive:
        label, active, reactive = (
            ("Unidad", unit, "kVArh") if unit_place == "column" else ("Canal", "Activa", "Reactiva")
        )
        others = [[reactive, *row[:keys], *[7] * (len(row) - keys)] for row in rows] if has_reactive else []
        header, rows, keys = [label, *header], [*([active, *row] for row in rows), *others], keys + 1
    # Shuffled, ends that close their own date are the very lines that starts would be.
    if rng.random() < 0.3 and (time_form != "same date" or time_labels[1] == edge_label):
        rng.shuffle(rows)
    order = [*rng.sample(range(keys), keys), *range(keys, len(header))]
    table = [[row[position] for position in order] for row in (header, *rows)]
    table = [[pick([f"Consumo en {unit}", f"Load profile [{unit}]"])], [], *table] if unit_place == "title" else table
    name = pick(["readings", "Lecturas"]) + (f"_{unit}" if unit_place == "name" else "")
    if container == "parquet" and unit_place != "title":
        content = io.BytesIO()
        pq.write_table(pa.table(list(map(list, zip(*table[1:], strict=True))), names=table[0]), content)
        return name, content.getvalue()
    if is_sheet:
        return name, (workbook if container == "xlsx" else xls)(Hoja1=table)
    content = text(table, separator, pick(["\n", "\r\n"])).encode(pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return name, {"text": content, "gzip": gzip.compress(content), "zip": zipped({"a.csv": content})}[container]


@pytest.mark.parametrize("seed", range(4))
def test_the_same_reports_or_a_refusal(read, seed):
    rng, taken = random.Random(seed), 0
    for attempt in range(20):
        truth = readings(rng)
        name, content = layout(rng, truth)
        try:
            parts = read.parts(name, content)
        except FileRefused as refusal:
            assert refusal.problems[0].answers, (attempt, str(refusal))
            continue
        assert (measured(parts), sum(part.part.rows for part in parts)) == (truth, len(truth)), attempt
        taken += 1
    assert taken >= 10
