"""One publication's restatements, summed up, and judged against the workspace's limits."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

import duckdb

from lineabase.intake import raw
from lineabase.workspace import marts
from lineabase.workspace.settings import Restatements

NAMED_IDS = 3


@dataclass(frozen=True)
class Total:
    """Of one figure. What becomes known counts as a rise, and what becomes unknown as a fall."""

    figure: str
    rows: int
    up: Decimal
    down: Decimal
    # Amounts of money that went from zero to unknown, or back: nothing says how large they are.
    unmeasured: int = 0

    @property
    def unit(self) -> str | None:
        return {"cop": "COP", "kwh": "kWh"}.get(self.figure[-3:])

    def amount(self, value: Decimal) -> str:
        return f"{value:,.{2 if self.unit == 'COP' else 3}f} {self.unit}"

    def __str__(self) -> str:
        moves = [f"{word} {self.amount(value)}" for word, value in (("up", self.up), ("down", self.down)) if value]
        moves += [f"{self.unmeasured:,} by an unknown amount"] if self.unmeasured else []
        return f"{self.rows:,} changed" + (f": {', '.join(moves)}" if moves else "")


@dataclass(frozen=True)
class Restated:
    publication: int
    totals: tuple[Total, ...]
    first_day: date | None
    last_day: date | None
    agents: int
    closed_versions: tuple[str, ...]
    # The first and the last of the settled days that left the marts.
    dropped: tuple[date, date] | None
    is_compared: bool
    causes: tuple[str, ...]
    hints: tuple[str, ...]

    @classmethod
    def read(cls, file: Path) -> "Restated":
        with duckdb.connect() as con:
            con.execute(f"set enable_progress_bar = false; create view restated as from {raw.parquet([file])}")
            con.execute("create view figures as from restated where subject != 'workspace'")
            ((publication, closed),) = con.execute(
                "select max(publication), string_agg(distinct closed_versions, ', ') from restated"
            ).fetchall()
            ((first_day, last_day, agents),) = con.execute(
                "select min(date), max(last_date), count(distinct agent_id) from figures"
            ).fetchall()
            whole = con.execute("select figure, date, last_date from restated where subject = 'workspace'").fetchall()
            stretches = {figure: (first, last) for figure, first, last in whole}
            return cls(
                publication,
                _totals(con),
                first_day,
                last_day,
                agents,
                tuple(sorted(set(closed.split(", ")))) if closed else (),
                stretches.get("through"),
                "not_compared" not in stretches,
                _causes(con),
                _hints(con),
            )

    @property
    def figures(self) -> int:
        return sum(total.rows for total in self.totals)

    def lines(self) -> list[tuple[str, str]]:
        """Labels and their texts."""
        lines = []
        if self.dropped:
            first, last = self.dropped
            lines.append(("Days dropped", f"{(last - first).days + 1:,} ({first} to {last})"))
        if not self.is_compared:
            lines.append(("Restated", "unknown: the last publication's marts were gone or damaged"))
        if self.totals:
            days = self.first_day if self.first_day == self.last_day else f"{self.first_day} to {self.last_day}"
            lines.append(("Restated", f"{self.figures:,} settled figure(s) of {self.agents:,} agent(s), {days}"))
        lines += [(f"  {total.figure}", str(total)) for total in self.totals]
        lines += [("  closed months", ", ".join(self.closed_versions))] if self.closed_versions else []
        lines += [("  because", cause) for cause in self.causes]
        return lines + [("  did you mean", hint) for hint in self.hints]

    def breaches(self, limits: Restatements) -> list[str]:
        """Why these limits stop it, if they do."""
        found = []
        for total in self.totals:
            name = f"limit_{total.figure[-3:]}"
            limit = getattr(limits, name) if total.unit else None
            if limit is not None and (moved := total.up + total.down) > limit:
                found.append(f"{total.figure} moves by {total.amount(moved)}, over restatements.{name} = {limit}")
            elif limit is not None and total.unmeasured:
                found.append(f"{total.figure} moves by an unknown amount, for lack of a price")
        if self.closed_versions and limits.guards_closed_months:
            found.append(f"it changes a closed month ({', '.join(self.closed_versions)})")
        if self.dropped and limits.has_limit:
            found.append("it takes settled days out of the marts")
        if not self.is_compared and limits.has_limit:
            found.append("its changes cannot be compared with the last publication")
        return found


def _totals(con: duckdb.DuckDBPyConnection) -> tuple[Total, ...]:
    """Money first."""
    found = con.execute("""
        with moves as (
            select figure, if(right(figure, 4) in ('_cop', '_kwh'),
                coalesce(after::decimal(30, 3), 0) - coalesce(before::decimal(30, 3), 0), 0) as move
            from figures
        )
        select figure, count(*), sum(greatest(move, 0)), sum(greatest(-move, 0)),
            count(*) filter (figure like '%cop' and move = 0)
        from moves
        group by figure order by figure like '%cop' desc, figure like '%kwh' desc, figure
    """)
    return tuple(Total(*row) for row in found.fetchall())


def _causes(con: duckdb.DuckDBPyConnection) -> tuple[str, ...]:
    found = []
    for row in marts.rows(
        con,
        """select distinct cause, files_added, files_withdrawn, settings_changed from restated
        where figure != 'through' order by all""",
    ):
        found += [f"{row['files_added']} came"] if row["files_added"] else []
        found += [f"{row['files_withdrawn']} went"] if row["files_withdrawn"] else []
        found += [f"settings changed: {row['settings_changed']}"] if row["settings_changed"] else []
        found += ["the code changed"] if "code" in row["cause"] else []
        found += ["the last day settled moved, and a filing counts from its date"] if row["cause"] == "through" else []
    return tuple(dict.fromkeys(found))


def _hints(con: duckdb.DuckDBPyConnection) -> tuple[str, ...]:
    found = con.execute("""
        select maybe_meant, list(distinct figure order by figure), list(distinct subject_id order by subject_id),
            min(date)
        from figures where maybe_meant is not null group by 1 order by 1
    """)
    hints = []
    for extract, figures, ids, since in found.fetchall():
        named = ", ".join(ids[:NAMED_IDS]) + (f" and {len(ids) - NAMED_IDS:,} more" if len(ids) > NAMED_IDS else "")
        hints.append(
            f"{extract}? Sending {named} again corrects the past, from {since} on ({', '.join(figures)}). "
            "If you meant a change from a date, withdraw that file"
        )
    return tuple(hints)
