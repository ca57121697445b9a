"""Filings as files, and `precheck`'s JSON."""

import csv
import json
from decimal import Decimal

from support import lineabase


def write(folder, **extracts):
    folder.mkdir(exist_ok=True)
    for name, rows in extracts.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
            writer.writeheader()
            writer.writerows(rows)
    return folder


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def as_json(*arguments):
    done = lineabase(*arguments, "--format", "json")
    assert done.out, done.err
    return done.code, json.loads(done.out, parse_float=Decimal)


def total(row):
    return sum(Decimal(row[f"kwh_{hour:02}"]) for hour in range(1, 25))
