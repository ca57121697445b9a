"""XM's two public services: what to ask, and their replies as figures by day and entity."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any

from lineabase.intake.extracts.model import HOURS
from lineabase.intake.pull.web import CallError, Web, excerpt

# For each day, each entity's code with its figures as they came: one, or 24. A blank is "", and one left out is None.
Figures = dict[date, list[tuple[str, list[Any]]]]

SYSTEM = "Sistema"
SPOT_DATASET, SPOT_VARIABLE = "EC6945", "PB_Nal"
VERSIONS = ["TX1", "TX2", "TXR", "TXF", *(f"TX{number}" for number in range(3, 100))]


def sinergox(web: Web, url: str, metric: str, entity: str, first: date, last: date) -> Figures:
    """`url` ends in /hourly or /daily. The days must be of one calendar month."""
    asked = {"MetricId": metric, "Entity": entity, "StartDate": str(first), "EndDate": str(last)}
    reply = web.call("SINERGOX", "POST", url, json=asked)
    figures: Figures = {}
    with _known_shape("SINERGOX", reply):
        if (given := reply.get("Metric", {}).get("Id", metric)).casefold() != metric.casefold():
            raise CallError(f"SINERGOX gave the metric {excerpt(given)} for {metric}")
        for item in reply["Items"]:
            rows = figures.setdefault(datetime.fromisoformat(item["Date"]).date(), [])
            for one in item["DailyEntities" if url.endswith("/daily") else "HourlyEntities"]:
                if one["Id"].casefold() != entity.casefold():
                    raise CallError(f"SINERGOX gave {metric} by {excerpt(one['Id'])}, not by {entity}")
                if url.endswith("/daily"):
                    rows.append((SYSTEM, [one["Value"]]))
                else:
                    code = SYSTEM if entity == SYSTEM else one["Values"]["code"].strip()
                    rows.append((code, [one["Values"].get(f"Hour{hour:02}") for hour in HOURS]))
    return figures


def simem_spot_prices(web: Web, url: str, first: date, last: date) -> Figures:
    """Each day in its latest settlement version. At most 31 days."""
    asked = {"datasetId": SPOT_DATASET, "startDate": str(first), "endDate": str(last)}
    reply = web.call("SIMEM", "GET", url, params=asked)
    versions: dict[date, dict[int, dict[int, Any]]] = {}
    with _known_shape("SIMEM", reply):
        if isinstance(reply, dict) and False in (reply.get("status"), reply.get("success")):
            raise CallError(f"SIMEM refused the call: {excerpt(reply.get('message', reply))}")
        for record in reply if isinstance(reply, list) else reply["result"]["records"]:
            if record["CodigoVariable"] != SPOT_VARIABLE:
                continue
            if (measure := (record["UnidadMedida"], record["CodigoDuracion"])) != ("COP/kWh", "PT1H"):
                raise CallError(f"SIMEM gave the spot price in {excerpt(measure)}, not in COP/kWh by the hour")
            start = datetime.fromisoformat(record["FechaHora"])
            if start.tzinfo or start.minute:
                raise CallError(f"SIMEM gave the time {excerpt(record['FechaHora'])}, not an hour's start in Bogotá")
            hours = versions.setdefault(start.date(), {}).setdefault(VERSIONS.index(record["Version"].upper()), {})
            if hours.setdefault(start.hour + 1, record["Valor"]) != record["Valor"]:
                raise CallError(f"SIMEM gave two spot prices for {start} in one version")
    return {day: [(SYSTEM, [found[max(found)].get(hour) for hour in HOURS])] for day, found in versions.items()}


@contextmanager
def _known_shape(service: str, reply: object) -> Iterator[None]:
    try:
        yield
    except (AttributeError, KeyError, TypeError, ValueError):
        raise CallError(f"{service}'s reply is not in the form that this release knows: {excerpt(reply)}") from None
