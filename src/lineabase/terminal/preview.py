"""What a dry run found, in words."""

from itertools import groupby
from pathlib import Path

import duckdb

from lineabase.intake import raw
from lineabase.pipeline.preview import Preview
from lineabase.reports import output
from lineabase.reports._agenda import rejections
from lineabase.terminal.summary import labelled_pairs

LINES_PER_FIGURE = 30
LISTED_AGENTS = 40
LISTED_FILES = 20
# Days in a row on which a figure moves alike, as an LBC does, share a line. Money leads, then verdicts.
FIGURES = """
    with figures as (
        select *, date - (row_number() over alike)::int as stretch from {rows}
        where subject != 'workspace'
        window alike as (partition by agent_id, subject, subject_id, detail, figure, before, after order by date)
    ),
    lines as (
        select agent_id, figure, subject_id, detail, min(date) as date, max(last_date) as last_date, before, after,
            if(figure like '%cop', 'unknown', '-') as blank,
            coalesce(any_value(change_cop)::varchar, any_value(change_kwh)::varchar) as change
        from figures group by agent_id, subject, subject_id, detail, figure, before, after, stretch
    )
    select agent_id, count(*) over (partition by agent_id), figure, subject_id, detail,
        date || if(last_date > date, ' to ' || last_date, ''),
        coalesce(before, blank), coalesce(after, blank), if(change like '-%', '', '+') || change
    from lines
    qualify row_number() over (partition by agent_id, figure order by subject_id, date, detail) <= {limit}
    order by agent_id, figure not like '%cop', figure like '%kwh', figure = 'lbc_kwh', figure, subject_id, date, detail
"""
BY_AGENT = """
    select agent_id, count(*) as figures, {payments} as payment_cop, {charges} as charges_cop
    from {rows} where subject != 'workspace'
    group by agent_id order by coalesce(sum(abs(change_cop)), 0) desc, agent_id
"""
_PAYMENTS = "figure in ('payment_cop', 'availability_cop')"
_CHARGES = "figure in ('cost_share_cop', 'deduction_cop', 'shortfall_cop', 'generator_charge_cop')"
NET = "if(bool_or(change_cop is null) filter ({0}), 'unknown', (sum(change_cop) filter ({0}))::varchar)"


def describe(preview: Preview) -> str:
    ending = "Dry run: the inbox, the archive, the marts and the mail are as they were."
    if not preview.has_work:
        return "\n".join(["A run would publish nothing new.", *_rejected_ahead(preview), ending])
    lines = preview.restated.lines() if preview.restated else [("Restated", "nothing")]
    new_days = "none"
    if preview.new_days:
        first, last = preview.new_days
        new_days = f"{(last - first).days + 1:,} ({first} to {last})"
    lines += [
        ("New days", new_days),
        ("Files added", _names(preview.files_added) or "none"),
        ("Files withdrawn", _names(preview.files_withdrawn)),
        ("Files refused", f"{len(preview.refused):,}; `lineabase check FILE` says more" if preview.refused else ""),
    ]
    parts = ["A run would give:", labelled_pairs(lines), *_rejected_ahead(preview)]
    if preview.restatements_path and preview.restated and preview.restated.figures:
        parts += _figures(preview.restatements_path)
    if preview.breaches:
        parts.append(f"The run would stop without --accept-restatements: {'; '.join(preview.breaches)}.")
    return "\n\n".join([*parts, ending])


def _rejected_ahead(preview: Preview) -> list[str]:
    if not (filings := preview.rejected_ahead):
        return []
    table = output.table(list(filings[0]), [list(filing.values()) for filing in filings], indent="  ")
    return [f"{rejections.TITLE}: {len(filings):,}\n{table}"]


def _names(names: list[str]) -> str:
    more = f" and {len(names) - LISTED_FILES:,} more" if len(names) > LISTED_FILES else ""
    return ", ".join(names[:LISTED_FILES]) + more


def _figures(path: Path) -> list[str]:
    with duckdb.connect() as con:
        con.execute("set enable_progress_bar = false")
        payments, charges = map(NET.format, (_PAYMENTS, _CHARGES))
        agents = con.execute(BY_AGENT.format(rows=raw.parquet([path]), payments=payments, charges=charges)).fetchall()
        found = con.execute(FIGURES.format(rows=raw.parquet([path]), limit=LINES_PER_FIGURE)).fetchall()
    lines_of = {agent: list(lines) for agent, lines in groupby(found, key=lambda line: line[0])}
    parts = [output.table(["agent", "figures", "payment_cop", "charges_cop"], agents)]
    for agent, *_ in agents[:LISTED_AGENTS]:
        lines = lines_of[agent]
        names = ["figure", "of", "detail", "days", "before", "after", "change"]
        more = f"\n  and {lines[0][1] - len(lines):,} more lines" if lines[0][1] > len(lines) else ""
        table = output.table(names, [line[2:] for line in lines], indent="  ")
        parts.append(f"Agent {output.printable(agent or 'unknown')}\n{table}{more}")
    return [*parts, f"Every figure is in {path}, which `lineabase query` reads."]
