"""Which hour, day or settlement version a row of market data stands for."""

import re

from duckdb import DuckDBPyConnection

from lineabase.compat.released_reader._extracts.vocabulary import fold
from lineabase.compat.released_reader.labels import said
from lineabase.compat.released_reader.table import Table
from lineabase.compat.released_reader.timeline import edge_of_days, edge_question
from lineabase.intake.reader.outcome import refusal


def highest_versions(table: Table, rows: str, con: DuckDBPyConnection) -> str:
    """XM publishes an hour again in each settlement version."""
    key = ", ".join(table.header.layout.source.key_sql)
    rows = f"(FROM {rows} QUALIFY _version IS NOT DISTINCT FROM max(_version) OVER (PARTITION BY {key}))"
    ranks = con.execute(f"SELECT DISTINCT _version FROM {rows}").fetchall()
    table.version = ranks[0][0] if len(ranks) == 1 else None
    table.notes += ["each in its highest version"] if any(rank for (rank,) in ranks) else []
    return rows


def as_starts(table: Table, rows: str, con: DuckDBPyConnection) -> str:
    """A stamp is its hour's start, unless its label, its title or the run of the stamps says that it is the end."""
    header, named = table.header, table.options.columns or {}
    label = header.labels[header.positions["interval_start"]]
    edge = next((edge for edge in ("start", "end") if f"interval_{edge}" in named), None)
    edge = edge or said(label).one("edge") or table.meaning.edge
    query = f"""
        SELECT count_if(interval_start::TIME = '00:00') = count(*) AND count(DISTINCT interval_start) > 1,
            arg_max(interval_start::TIME = '00:00', _line) AND arg_min(hour(interval_start), _line) = 1
                AND hour(max(interval_start)) = 23 AND min(interval_start)::TIME = '00:00'
                AND arg_max(interval_start, _line)::DATE = max(interval_start)::DATE
        FROM {rows}"""
    is_daily, closes_its_date = con.execute(query).fetchall()[0]
    if is_daily and label != "interval_start":
        raise refusal("the file has one figure a day", "Give one for each hour", header.line, label)
    if closes_its_date and edge != "start":
        moved = "interval_start + to_days((interval_start::TIME = '00:00')::INT)"
        rows, edge = f"(SELECT * REPLACE ({moved} AS interval_start) FROM {rows})", "end"
    edge = edge or (
        "end" if table.has_24 else edge_of_days(f"(SELECT 1 AS one, interval_start AS moment FROM {rows})", "one", con)
    )
    if not edge and fold(label) not in ("datetime", "fechahora") and con.execute(f"FROM {rows} LIMIT 1").fetchall():
        raise edge_question("nothing says whether each time is an hour's start or its end", label, header.line)
    if edge == "start" and table.has_24 and "interval_start" not in named:
        raise edge_question("the times are called starts, and yet one is 24:00", label, header.line, likelier="end")
    if edge != "end":
        return rows
    table.notes.append("but stamped at its end")
    return f"(SELECT * REPLACE (interval_start - INTERVAL 1 HOUR AS interval_start) FROM {rows})"


def over_their_months(table: Table, rows: str, con: DuckDBPyConnection) -> str:
    """A scarcity price that is given for a month holds on each of its days."""
    header = table.header
    query = f"SELECT bool_and(day(date) = 1), count(DISTINCT date) FROM {rows}"
    on_firsts, months = con.execute(query).fetchall()[0]
    label = header.labels[header.positions["date"]]
    is_simem = any(re.fullmatch(r"PrecioEscasez\w*", each) for each in header.labels)
    is_monthly = (
        is_simem or fold(label) in ("mes", "month") or re.search("(?i)mensual|monthly", " ".join(header.titles))
    )
    if not on_firsts or not (is_monthly or months > 1):
        return rows
    if label == "date" and not is_monthly:
        table.warnings.append("each row is of a month's first day alone; if it is of the month, name that column month")
        return rows
    table.notes.append("each price for its whole month")
    return f"(SELECT * REPLACE (date + unnest(range(day(last_day(date))))::INT AS date) FROM {rows})"
