"""An agent's claim to the ASIC: a letter in Spanish, and a workbook with the evidence.

It asks for a correction only where our figure rests on nothing that the texts leave to our reading.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from urllib.parse import quote

import duckdb
from babel.dates import format_date

from lineabase.reconcile._comparisons import is_of_month, rows
from lineabase.reconcile._evidence import HOURS, Evidence, Rows, read_evidence
from lineabase.reconcile._formats import sides
from lineabase.reconcile._results import Difference, Dispute, Fit, Reconciliation, by_cause, largest_first, of_agent
from lineabase.reconcile._wording import Wording
from lineabase.reports.pages import environment
from lineabase.reports.spreadsheets import Sheet, write_workbook
from lineabase.workspace import clock, durable

# The letter gives this many corrections one by one. The workbook has them all.
LISTED = 15
# With these causes, the ASIC's own figure shows that it started from the same LBC or the same energy as we did.
_ON_COMMON_GROUND = ("day_type", "loss_factor", "payment", "whole_day")
# A few LBCs can agree by chance under any procedure, as those of a steady load do.
_CONVINCING_LBCS = 20
_REQUESTS = ("correction", "clarification", "information")
say = Wording("es")


@dataclass(frozen=True)
class Item:
    number: int
    difference: Difference
    # One of _REQUESTS.
    request: str
    article: str
    grounds: str


def write_claims(
    con: duckdb.DuckDBPyConnection, found: Reconciliation, folder: Path, open_sample_days: bool
) -> list[Path]:
    """Agents are rivals, so each has files of its own. One with no figure in its favour has nothing to ask."""
    written = []
    for agent_id in sorted({name for item in found.differences for name in (item.agent_id, *item.by_payee) if name}):
        own = of_agent(found.differences, agent_id)
        differences = largest_first([item for item in own if is_of_month(item, found.month)])
        if not any(item.lean > 0 for item in differences):
            continue
        evidence = read_evidence(con, agent_id, differences, open_sample_days)
        items = list(_items(differences, evidence, found.procedure))
        name = "_".join(["reclamacion", quote(agent_id, safe=""), *([f"{found.month:%Y-%m}"] if found.month else [])])
        letter, workbook, partial = folder / f"{name}.html", folder / f"{name}.xlsx", folder / f".{name}.partial"
        folder.mkdir(parents=True, exist_ok=True)
        try:
            write_workbook(partial, _sheets(items, evidence, found.is_simulated), found.through)
            durable.move(partial, workbook)
        finally:
            partial.unlink(missing_ok=True)
        (agent,) = rows(con, "from dim_agents where agent_id = $agent", agent=agent_id)
        durable.write_text(letter, _letter(found, agent, items, workbook.name))
        written += [letter, workbook]
    return written


def _items(differences: Sequence[Difference], evidence: Evidence, fit: Fit | None) -> Iterator[Item]:
    days = defaultdict(list)
    for day in evidence.days:
        days[day["number"]].append(day)
    withheld, partial = ({row["number"] for row in part} for part in (evidence.withheld, evidence.partial_samples))
    for number, item in enumerate(differences, 1):
        is_hourly = any(day["verified_hours"] for day in days[number])
        article = say(f"article.{'hourly' if item.figure == 'ddvv' and is_hourly else item.figure}")
        unsupported = "clarification" if item.lean > 0 else "information"
        if number in withheld:
            yield Item(number, _less_a_rivals_figures(item), unsupported, article, say("grounds.withheld"))
        elif number in partial and item.figure == "lbc":
            yield Item(number, item, unsupported, article, f"{_grounds(item, [])} {say('grounds.partial_sample')}")
        else:
            yield Item(number, item, _request(item, days[number], fit), article, _grounds(item, days[number]))


def _less_a_rivals_figures(item: Difference) -> Difference:
    """What is left is the agent's own pay, and a test's result, which is public (DDV art. 16.9)."""
    reference = None if item.figure == "test" else item.reference
    return replace(item, cause="withheld", reference=reference, official_kwh=None, our_kwh=None)


def _request(item: Difference, days: Rows, fit: Fit | None) -> str:
    if item.lean <= 0:
        return "information"
    # Our LBC is only a reading of Anexo 1, unless our procedure has shown itself to be the ASIC's.
    is_asics_procedure = bool(fit and fit.is_in_use and fit.fits_well and fit.agreed >= _CONVINCING_LBCS)
    if item.figure == "lbc":
        return "correction" if is_asics_procedure else "clarification"
    # The texts do not say which LBC verifies a test under a sanction.
    if (item.figure, item.cause) == ("test", "sanctioned"):
        return "clarification"
    # An hourly shape that no contract declares is our reading too.
    is_shown = bool(days) and all(day["is_own"] and day["shape_origin"] in (None, "contract") for day in days)
    is_lbc_certain = is_asics_procedure or item.cause in _ON_COMMON_GROUND or all(day["is_official"] for day in days)
    return "correction" if item.cause == "payment" or (is_shown and is_lbc_certain) else "clarification"


def _grounds(item: Difference, days: Rows) -> str:
    """How we reach our figure, and then what gives the ASIC's, in sentences."""
    row, own = dict(item.row), [day for day in days if day["is_own"]]
    if item.figure == "lbc":
        rrmse = None if row["rrmse"] is None else round(row["rrmse"] * 100, 3)
        sentences = [say(f"grounds.{'no_lbc' if rrmse is None else 'lbc'}", rrmse=rrmse, kwh=item.our_kwh)]
    elif item.figure == "test":
        sentences = [say("grounds.test", **row)] * bool(own)
    elif item.figure == "rd":
        sentences = [say("grounds.rd", **row)] * bool(days)
    elif item.figure == "contract_total":
        sentences = [say("grounds.contract_total", **row)] * bool(days)
    else:
        sentences = [
            say(f"grounds.{'hourly' if day['verified_hours'] else 'daily'}", **day, hours=_spans(day["verified_hours"]))
            for day in own
            if day["measured_kwh"] is not None
        ]
    cause = say.cause(item.figure, item.cause)
    sentences.append(f"{cause[0].upper()}{cause[1:]}.")
    if item.figure == "ddvv" and own and item.cause in ("consumption", "day_type", "earlier_lbc"):
        other = row["other_day_type"] and say(f"kind.{row['other_day_type']}")
        sentences.append(say(f"grounds.{item.cause}", **row, other=other))
    return " ".join(sentences + [say("grounds.not_own")] * (len(own) < len(days)))


def _spans(hours: str | None) -> str:
    """`9 10 11 19` as `9 a 11, 19`."""
    numbers = [int(hour) for hour in (hours or "").split()]
    firsts, lasts = ([hour for hour in numbers if hour + step not in numbers] for step in (-1, 1))
    return ", ".join(f"{a}" if a == b else f"{a} a {b}" for a, b in zip(firsts, lasts, strict=True))


def _letter(found: Reconciliation, agent: dict[str, str], items: Sequence[Item], workbook: str) -> str:
    def of(request: str) -> list[Item]:
        return [item for item in items if item.request == request]

    clarifications = by_cause([item.difference for item in of("clarification")])
    numbers = {id(item.difference): item.number for item in items}
    fit = found.procedure if any(cause == "procedure" for _, cause in clarifications) else None
    dates = sorted(item.difference.date for item in items)
    return (
        environment(__package__)
        .get_template("letter.html")
        .render(
            say=say,
            sides=sides,
            long_date=lambda day: format_date(day, "long", "es"),
            today=clock.today(),
            month=found.month and format_date(found.month, "MMMM 'de' y", "es"),
            first=dates[0],
            last=dates[-1],
            found=found,
            agent=agent,
            workbook=workbook,
            corrections=of("correction"),
            listed=LISTED,
            clarifications={
                key: (Dispute.of(group), [numbers[id(item)] for item in group]) for key, group in clarifications.items()
            },
            totals={request: Dispute.of([item.difference for item in of(request)]) for request in _REQUESTS},
            procedure=fit
            and [_step(name, value) for name, value in asdict(fit.settings).items() if name not in fit.undecided],
        )
    )


def _step(setting: str, value: object) -> str:
    return say("step_of_procedure.lag_days", days=value) if setting == "lag_days" else say(f"{setting}.{value}")


def _sheets(items: Sequence[Item], evidence: Evidence, is_simulated: bool) -> Iterator[Sheet]:
    def sheet(name: str, records: Rows, columns: str, more: Sequence[str] = ()) -> Sheet:
        header = [
            *(say(f"column.{column}") for column in columns.split()),
            *(f"Hora {at}" for at, _ in enumerate(more, 1)),
        ]
        cells = ([_cell(column, record[column]) for column in (*columns.split(), *more)] for record in records)
        return Sheet(say(f"sheet.{name}"), header, cells)

    figures = [
        {
            **vars(item.difference),
            **vars(item),
            **dict(zip(("official", "ours"), sides(item.difference, say), strict=True)),
            "disputed_cop": say("word.unknown")
            if item.difference.disputed_cop is None
            else item.difference.disputed_cop,
        }
        for item in items
    ]
    yield sheet(
        "figures",
        figures,
        "number request figure reference ddv_frontier_id date kind official ours disputed_kwh disputed_cop "
        "article grounds version file line_number",
    )
    yield sheet(
        "days",
        [day for day in evidence.days if day["is_own"]],
        "number ddv_frontier_id date day_type lbc_kwh measured_kwh verified_hours reduction_kwh "
        "is_official calculated_on official_file official_line_number",
    )
    yield sheet(
        "hours", evidence.hours, "number ddv_frontier_id date hour registered_lbc_kwh measured_kwh reduction_kwh"
    )
    yield sheet(
        "samples",
        evidence.samples,
        "number ddv_frontier_id calculated_on day_type date measured_kwh is_event treatment used_kwh",
    )
    yield sheet("readings", evidence.readings, "ddv_frontier_id date kwh", HOURS)
    yield sheet("sources", evidence.sources, "ddv_frontier_id date frontier_id meter file line_number")
    names = ["simulated"] * is_simulated + ["sign", "figures", "days", "hours", "samples", "readings", "sources"]
    yield Sheet(say("sheet.notes"), [say("sheet.notes")], ([say(f"guide.{name}")] for name in names))


def _cell(column: str, value: object) -> object:
    if isinstance(value, bool):
        return say(f"word.{'yes' if value else 'no'}")
    if value and column in ("request", "figure", "kind", "day_type", "treatment", "meter"):
        return say(f"{'kind' if column == 'day_type' else column}.{value}")
    return value
