"""What each agent must do, and by when: the mart `rpt_agenda`, read against the clock."""

import io
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

import duckdb

from lineabase.reports import output
from lineabase.reports._agenda.wording import Row, as_block, say, worded
from lineabase.workspace import Workspace, clock, marts
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import literal

KEY = ("action", "ddv_frontier_id", "subject_id", "arose_on")
SOONEST_FIRST = "due_at, agent_id, action, subject_id, ddv_frontier_id, arose_on"
SOON_HOURS = 48
# Reports are due 2 days after their day, so a daily run is never further behind than this.
USUAL_LAG_DAYS = 3
WIDTH = 100
ADDED_COLUMNS = ("state", "task", "loss", "file")


@dataclass(frozen=True)
class Agenda:
    """`rows` are those of the mart, soonest first."""

    columns: list[str]
    rows: list[dict[str, Any]]
    now: datetime
    through: date
    published_at: datetime
    is_simulated: bool

    def state(self, row: Row) -> str:
        if row["due_at"] < self.now.replace(second=0):
            return "overdue"
        return "soon" if row["due_at"] - self.now <= timedelta(hours=SOON_HOURS) else "later"

    @property
    def has_due_soon(self) -> bool:
        return any(self.state(row) == "soon" for row in self.rows)

    def items(self, lang: str) -> list[dict[str, Any]]:
        """The rows, each with `ADDED_COLUMNS`."""
        texts = ((row, worded(row, lang)) for row in self.rows)
        return [
            row | dict(zip(ADDED_COLUMNS, (self.state(row), text.task, text.loss, text.file), strict=True))
            for row, text in texts
        ]

    def staleness(self, lang: str) -> str | None:
        days = (self.now.date() - self.through).days
        return say("word.stale", lang, days=days) if days > USUAL_LAG_DAYS else None

    def render(self, format: str, lang: str) -> str:
        if format == "table":
            return self._as_text(lang)
        stream, write = io.StringIO(), output.write_csv if format == "csv" else output.write_json
        write([*self.columns, *ADDED_COLUMNS], (list(item.values()) for item in self.items(lang)), stream)
        return stream.getvalue().removesuffix("\n")

    def _as_text(self, lang: str) -> str:
        parts = [say("word.heading", lang, now=self.now, through=self.through)]
        for state in ("overdue", "soon", "later"):
            if rows := [row for row in self.rows if self.state(row) == state]:
                title = say(f"word.{state}", lang, count=len(rows), hours=SOON_HOURS)
                parts += [f"{title}\n{'=' * len(title)}", *(as_block(row, lang, WIDTH) for row in rows)]
        return "\n\n".join(parts if self.rows else [*parts, say("word.nothing", lang)])


def is_published(con: duckdb.DuckDBPyConnection, mart: str = "rpt_agenda") -> bool:
    """Marts that an earlier release published lack those of the days ahead."""
    try:
        con.execute(f"from {mart} limit 0")
    except duckdb.CatalogException:
        return False
    return True


def agenda_of(workspace: Workspace, today: date | None = None, agent: str | None = None) -> Agenda:
    now = datetime.combine(today, time.min) if today else clock.now()
    with marts.connect(workspace) as con:
        if not is_published(con):
            raise LineabaseError("these marts were published before there was an agenda; call `lineabase run` again")
        whose = "true" if agent is None else f"{literal(agent)} in (agent_id, generator_id)"
        rows = marts.rows(con, f"from rpt_agenda where {whose} order by {SOONEST_FIRST}")
        columns = [column[0] for column in con.description]
        if agent is not None and not rows:
            known = [agent_id for (agent_id,) in con.execute("select agent_id from dim_agents order by 1").fetchall()]
            if agent not in known:
                named = output.printable(", ".join(known[:10])) + "..." * (len(known) > 10)
                raise UsageError(f"there is no agent {agent!r}; the workspace has {named or 'none'}")
        ((through, published_at),) = con.execute("select through, published_at from dim_publication").fetchall()
    return Agenda(columns, rows, now, through, published_at, workspace.is_simulated)
