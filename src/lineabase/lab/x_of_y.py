"""X-of-Y baselines. The dbt model `int_backtest_chosen_days` picks the days; here their hours are averaged."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict

import duckdb
import numpy as np
import pyarrow as pa

from lineabase.calculation import dbt
from lineabase.calculation.engines import build_database
from lineabase.lab.events import event_hours
from lineabase.lab.history import DAY_TYPES, Array, History, ratio
from lineabase.lab.method_rows import Adjustment, DayRule, RowMethod
from lineabase.workspace import Workspace, database, durable
from lineabase.workspace.errors import LineabaseError

MODEL = "int_backtest_chosen_days"
BATCH_ROWS = 10_000


class XOfY:
    def __init__(self, history: History, con: duckdb.DuckDBPyConnection, rules: list[DayRule]) -> None:
        self.history, self.con, self.rules = history, con, rules
        # Variants that differ only in their adjustment follow one another, and share this.
        self.last: tuple[object, Array] | None = None

    def baseline(self, method: RowMethod, starts: tuple[int, ...]) -> Array:
        """With the method's adjustments, for events that start in these hours."""
        days = [(row.day_types, row.rule, row.ranked_by) for row in method.rows]
        if self.last is None or self.last[0] != days:
            self.last = days, self._unadjusted(method)
        baseline = self.last[1].copy()
        for row in method.rows:
            if row.adjustment:
                covered = self._covered(row.day_types)
                baseline[:, covered] = adjusted(
                    baseline[:, covered], self.history.load[:, covered], row.adjustment, starts
                )
        return baseline

    def _covered(self, day_types: tuple[str, ...]) -> Array:
        return np.isin(self.history.day_type, [DAY_TYPES.index(day_type) for day_type in day_types])

    def _unadjusted(self, method: RowMethod) -> Array:
        baseline = self.history.blank()
        for row in method.rows:
            batches = self.con.sql(f"""
                select frontier, day, skipped_days, kept_days, len(days), days from {MODEL}
                where rule_id = {self.rules.index(row.rule)} and list_contains({list(row.day_types)}, day_type)
            """).to_arrow_reader(BATCH_ROWS)
            for batch in batches:
                frontier, day, skipped, kept, count = (column.to_numpy() for column in batch.columns[:5])
                places = np.arange(row.rule.last_days)
                is_listed = places < count[:, None]
                days = np.zeros(is_listed.shape, int)
                days[is_listed] = batch.column("days").flatten().to_numpy()
                hours = self.history.load[frontier[:, None], days]
                if row.ranked_by == "hour":
                    hours[~is_listed] = np.inf
                    hours.sort(axis=1)
                hours[(places < skipped[:, None]) | (places >= (skipped + kept)[:, None])] = 0
                baseline[frontier, day] = hours.sum(1) / kept[:, None]
        return baseline


def adjusted(baseline: Array, load: Array, adjustment: Adjustment, starts: tuple[int, ...]) -> Array:
    """Moves or scales each event's hours by how the load compared with the baseline in the hours before it."""
    result, limit = baseline.copy(), adjustment.limit
    for seen, event in event_hours(starts, adjustment.first_before, adjustment.last_before):
        actual, expected = (values[..., seen].mean(-1, keepdims=True) for values in (load, baseline))
        if limit is not None:
            actual = actual.clip(expected * (1 - limit), expected * (1 + limit))
        if adjustment.kind == "additive":
            result[..., event] = np.maximum(baseline[..., event] + (actual - expected), 0)
        else:
            result[..., event] = baseline[..., event] * ratio(actual, expected, 1)
    return result


@contextmanager
def x_of_y(workspace: Workspace, history: History, methods: Iterable[RowMethod]) -> Iterator[XOfY]:
    """Builds the model in the backtest's own database, apart from the settlement's and whatever engine made that."""
    rules = list(dict.fromkeys(row.rule for method in methods for row in method.rows))
    frontier, day = np.nonzero(history.is_clean)
    sources = {
        "lab_rules": pa.Table.from_pylist([{"rule_id": number, **asdict(rule)} for number, rule in enumerate(rules)]),
        "lab_days": pa.table(
            {
                "frontier": frontier.astype(np.int32),
                "day": day.astype(np.int32),
                "weekday": history.weekday[day] + 1,
                "day_type": pa.array(DAY_TYPES).take(history.day_type[day]),
                "wh": history.wh[frontier, day],
            }
        ),
    }
    folder = durable.fresh_folder(workspace.store / "lab")
    # The parsed project knows its database by the name of the file.
    path = folder / build_database(workspace).name
    try:
        with database.connect(workspace, path) as con:
            con.execute("set global preserve_insertion_order = false; set global force_compression = 'uncompressed'")
            for name, table in sources.items():
                con.from_arrow(table).create(name)
            outcome = dbt.invoke_apart(workspace, path, ["run", "--select", MODEL])
            if not outcome.success:
                cause = outcome.result.results[0].message.strip()[:1500]
                raise LineabaseError(f"dbt failed in {MODEL}:\n{cause}\nIts log is {workspace.logs / 'dbt.log'}")
            yield XOfY(history, con, rules)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
