"""What the register now says differently of settled days, and whose each figure was on its own day."""

from dataclasses import dataclass

import duckdb

from lineabase.calculation.engines import Engine
from lineabase.intake import raw
from lineabase.publishing.restatements.settled import Settled
from lineabase.workspace import Workspace
from lineabase.workspace.ledger import Load
from lineabase.workspace.sql import literal

DAWN, FOREVER = "date '1995-01-01'", "date '2999-12-31'"
ALWAYS = f"{DAWN} as valid_from, null::date as valid_to"
MEMBER_DATES = "member_from and member_to of ddv_frontiers"


@dataclass(frozen=True)
class Periods:
    mart: str
    subject: str
    # The same of a publication of release 0.1.0, whose register had no dates.
    undated: str

    def relations(self, engine: Engine, settled: Settled, built: set[str]) -> tuple[str, str]:
        """As published, and as built."""
        undated = self.undated.format
        names = ("dim_frontiers", "dim_ddv_frontiers", "dim_premises_members")
        return (
            f"settled.{self.mart}" if self.mart in settled.marts else undated(*(f"settled.{name}" for name in names)),
            engine.table(self.mart) if self.mart in built else undated(*map(engine.table, names)),
        )


FRONTIERS = Periods(
    "dim_frontier_periods", "frontier", "(select *, start_date as valid_from, end_date as valid_to from {0})"
)
PREMISES = Periods("dim_ddv_frontier_periods", "ddv_frontier", f"(select *, {ALWAYS} from {{1}})")
MEMBERS = Periods(
    "dim_member_periods",
    "ddv_frontier",
    "(select *, start_date as valid_from, end_date as valid_to from {2} join {0} using (frontier_id))",
)
# Each figure, with its periods and its column.
FIGURES = (
    ("agent", FRONTIERS, "agent_id"),
    ("multiplier", FRONTIERS, "multiplier"),
    ("loss_factor", FRONTIERS, "loss_factor"),
    ("agent", PREMISES, "agent_id"),
    ("member", MEMBERS, "frontier_id"),
)


def compare_register(
    con: duckdb.DuckDBPyConnection, engine: Engine, settled: Settled, built: set[str], through: str
) -> None:
    """Adds to `changes` a row for each stretch of settled days with another value."""
    if not settled.basis.first_day:
        return
    first, last = f"date {literal(settled.basis.first_day)}", f"date {literal(min(settled.basis.through, through))}"
    old_premises, new_premises = PREMISES.relations(engine, settled, built)
    for figure, periods, column in FIGURES:
        # A premises has many members at once, and gains or loses them. Any other value needs both sides to differ.
        part, is_change = "''", "before is not null and after is not null"
        if periods is MEMBERS:
            part = column
            is_change = " and ".join(f"id in (select ddv_frontier_id from {p})" for p in (old_premises, new_premises))
        old, new = (
            f"""select {periods.subject}_id as id, {part} as part, {column} as value,
                    greatest(valid_from, {first}) as first_day, least(coalesce(valid_to, {FOREVER}), {last}) as last_day
                from {relation} where first_day <= last_day"""
            for relation in periods.relations(engine, settled, built)
        )
        text = "rtrim(rtrim({}::varchar, '0'), '.')" if column in ("multiplier", "loss_factor") else "{}"
        con.execute(f"""
            insert into changes by name
            with old as ({old}), new as ({new}),
            differing as ((from old except from new) union all (from new except from old)),
            cuts as (
                select distinct id, part, unnest([first_day, last_day + 1]) as day
                from (from old union all from new) semi join differing using (id, part)
            ),
            stretches as (
                select cuts.id, cuts.part, day, lead(day) over in_order - 1 as last_date,
                    old.value as before, new.value as after,
                    row_number() over in_order
                        - row_number() over (partition by cuts.id, cuts.part, old.value, new.value order by day) as run
                from cuts
                left join old on (cuts.id, cuts.part) = (old.id, old.part)
                    and day between old.first_day and old.last_day
                left join new on (cuts.id, cuts.part) = (new.id, new.part)
                    and day between new.first_day and new.last_day
                window in_order as (partition by cuts.id, cuts.part order by day)
            )
            select '{periods.subject}' as subject, id as subject_id, min(day) as date, max(last_date) as last_date,
                nullif(part, '') as detail, '{figure}' as figure, {text.format("stretches.before")} as before,
                {text.format("stretches.after")} as after
            from stretches where before is distinct from after and {is_change}
            group by id, part, stretches.before, stretches.after, run
        """)


def name_agents(con: duckdb.DuckDBPyConnection, engine: Engine, settled: Settled, built: set[str]) -> None:
    """By the register as built, or as published for what has left it."""
    for periods in (FRONTIERS, PREMISES):
        for relation in reversed(periods.relations(engine, settled, built)):
            con.execute(f"""
                update changes set agent_id = periods.agent_id from {relation} as periods
                where changes.agent_id is null and subject = '{periods.subject}'
                    and subject_id = periods.{periods.subject}_id
                    and date between valid_from and coalesce(valid_to, {FOREVER})
            """)


def name_change_extracts(con: duckdb.DuckDBPyConnection, workspace: Workspace, added: list[Load]) -> None:
    """Where a key that was sent again is what changed the register, a change from a date may have been meant."""
    if paths := raw.paths_of(workspace, added, "frontiers"):
        # The ASIC's tfroc is loaded as frontiers too, and states no start.
        sent = (
            f"from {raw.parquet(paths)} as sent where sent.frontier_id = subject_id and _stated like '%,start_date,%'"
        )
        con.execute(f"""
            update changes set maybe_meant = 'frontier_changes' where subject = 'frontier' and exists ({sent} and (
                figure = 'agent' and after = sent.agent_id
                or figure = 'multiplier' and try_cast(after as decimal(38, 14)) = sent.multiplier
                or figure = 'loss_factor' and try_cast(after as decimal(38, 14)) = sent.loss_factor
            ))
        """)
    if paths := raw.paths_of(workspace, added, "ddv_frontiers"):
        # A file stored by release 0.1.0 has no member dates.
        rows = f"(from {raw.parquet(paths)} union all by name select null::date as member_from where false)"
        sent = f"from {rows} as sent where sent.ddv_frontier_id = subject_id"
        con.execute(f"""
            update changes set maybe_meant = if(figure = 'agent', 'ddv_frontier_changes', '{MEMBER_DATES}')
            where subject = 'ddv_frontier' and exists ({sent}) and (
                figure = 'agent' and exists ({sent} and sent.agent_id = after)
                or figure = 'member' and exists ({sent} and sent.frontier_id = after and sent.member_from is null)
                or figure = 'member' and after is null and not exists ({sent} and sent.frontier_id = before)
            )
        """)
