"""A reconciliation for the terminal, as CSV and as JSON."""

import io
import json
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields

from lineabase.reconcile._procedure import PROCEDURES
from lineabase.reconcile._results import FIGURES, Difference, Dispute, Fit, Reconciliation
from lineabase.reconcile._wording import Wording
from lineabase.reports.output import as_json, printable, write_csv
from lineabase.reports.spreadsheets import inert

COLUMNS = [field.name for field in fields(Difference) if field.name not in ("row", "by_payee")]
LARGEST = 10
WIDTH = 110


def to_csv(found: Reconciliation, language: str) -> str:
    """A line for each difference. Its codes are the same in either language."""
    text = io.StringIO()
    write_csv(COLUMNS, ([inert(getattr(item, name)) for name in COLUMNS] for item in found.differences), text)
    return text.getvalue().removesuffix("\n")


def to_json(found: Reconciliation, language: str) -> str:
    say, fit = Wording(language), found.procedure
    return as_json(
        {
            "through": found.through,
            "month": found.month and f"{found.month:%Y-%m}",
            "agent_id": found.agent_id,
            "is_simulated": found.is_simulated,
            "agreed": sum(map(found.agreed, FIGURES)),
            "of": sum(found.compared.values()),
            "disputed": asdict(found.total),
            "priced": asdict(found.priced),
            "figures": {figure: {"agreed": found.agreed(figure), "of": found.compared[figure]} for figure in FIGURES},
            "ranked_by": "cop" if found.is_priced else "kwh",
            "causes": [
                {"figure": figure, "cause": cause, "meaning": say.cause(figure, cause), **asdict(dispute)}
                for (figure, cause), dispute in found.causes().items()
            ],
            "procedure": fit and {**asdict(fit), "fits_well": fit.fits_well},
            "differences": [{name: getattr(item, name) for name in COLUMNS} for item in found.differences],
            "notes": [say(f"note.{key}", **values) for key, values in found.notes.items()],
            "claims": found.claims,
        }
    )


def to_text(found: Reconciliation, language: str) -> str:
    say = Wording(language)
    blocks = list(_answer(found, say))
    if found.differences:
        blocks += [_causes(found, say), _largest(found.differences, say)]
    if found.procedure:
        blocks += _procedure(found.procedure, say)
    blocks += [_paragraph(say(f"note.{key}", **values)) for key, values in found.notes.items()]
    if found.claims:
        blocks.append("\n  ".join([_paragraph(say("text.claims")), *(printable(str(path)) for path in found.claims)]))
    return "\n\n".join(blocks)


def _answer(found: Reconciliation, say: Wording) -> Iterator[str]:
    scope = [say("text.month", month=f"{found.month:%Y-%m}")] if found.month else []
    scope += [say("text.agent", agent=printable(found.agent_id))] if found.agent_id else []
    scope += [say("text.through", through=found.through), *[say("text.simulated")] * found.is_simulated]
    if not (compared := sum(found.compared.values())):
        yield _paragraph(say("text.nothing", scope="; ".join(scope)))
        return
    yield _paragraph(say("text.agreed", agreed=sum(map(found.agreed, FIGURES)), of=compared, scope="; ".join(scope)))
    if found.differences:
        total = found.total
        sides = [
            [say("text.for"), total.for_kwh, total.for_cop],
            [say("text.against"), total.against_kwh, total.against_cop],
        ]
        yield _table(say, [say("text.in_dispute"), "kWh", "COP"], sides, numbers=2)
        if not found.is_priced:
            yield _paragraph(say("text.unpriced", count=total.figures - found.priced.figures, **asdict(found.priced)))
    counts = [[say(f"figure.{figure}"), found.agreed(figure), of] for figure, of in found.compared.items() if of]
    yield _table(say, [say(f"heading.{name}") for name in ("figure", "agree", "of")], counts, numbers=2)


def _causes(found: Reconciliation, say: Wording) -> str:
    def amounts(dispute: Dispute) -> list[object]:
        return [dispute.figures, dispute.for_kwh, dispute.against_kwh, dispute.for_cop, dispute.against_cop]

    causes = found.causes()
    names = ("figure", "cause", "figures", "for_kwh", "against_kwh", "for_cop", "against_cop")
    rows = [[say(f"figure.{figure}"), cause, *amounts(dispute)] for (figure, cause), dispute in causes.items()]
    meanings = [f"  {say(f'figure.{figure}')}, {cause}: {say.cause(figure, cause)}" for figure, cause in causes]
    title = say("text.by_cause" if found.is_priced else "text.by_cause_unpriced")
    return "\n".join([title, _table(say, [say(f"heading.{name}") for name in names], rows, numbers=5), "", *meanings])


def _largest(differences: Sequence[Difference], say: Wording) -> str:
    rows = [
        [
            say(f"figure.{item.figure}"),
            " ".join(filter(None, (item.reference, item.ddv_frontier_id, item.kind))),
            item.date,
            item.cause,
            *("-" if side is None else side for side in sides(item, say)),
            item.disputed_cop,
        ]
        for item in differences[:LARGEST]
    ]
    names = ("figure", "subject", "date", "cause", "official", "ours", "cop")
    title = say("text.largest", count=len(rows), of=len(differences))
    return f"{title}\n{_table(say, [say(f'heading.{name}') for name in names], rows, numbers=3)}"


def sides(item: Difference, say: Wording) -> list[object]:
    """The ASIC's figure and ours; None for one that is not there."""
    if item.figure == "test":
        return [result and say(f"result.{result}") for result in (item.official_result, item.our_result)]
    return [item.official_kwh, item.our_kwh]


def _procedure(fit: Fit, say: Wording) -> Iterator[str]:
    counts = {"agreed": fit.agreed, "of": fit.of, "now": fit.agreed_now, "tried": len(PROCEDURES)}
    verdict = "poor" if not fit.fits_well else "in_use" if fit.is_in_use else "found"
    yield _paragraph(say(f"procedure.{verdict}", **counts))
    yield "\n".join(
        ["  [baseline]", *(f"  {name} = {json.dumps(value)}" for name, value in asdict(fit.settings).items())]
    )
    ties = "; ".join(f"{name} ({', '.join(map(str, values))})" for name, values in fit.undecided.items())
    is_sampled = fit.searched < fit.of
    remarks = [say("procedure.undecided", ties=ties)] if ties else [say("procedure.decided")] * (not is_sampled)
    remarks += [say("procedure.sampled", searched=fit.searched, of=fit.of)] * is_sampled
    remarks += [say("procedure.adopt")] * (verdict == "found")
    yield _paragraph(" ".join(remarks))


def _paragraph(text: str) -> str:
    return textwrap.fill(text, WIDTH, break_on_hyphens=False)


def _table(say: Wording, names: Sequence[str], rows: Sequence[Sequence[object]], numbers: int) -> str:
    """Its last `numbers` columns are aligned to the right."""
    cells = [list(names), *([printable(say.value(value)) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    first_number = len(names) - numbers
    return "\n".join(
        "  "
        + "  ".join(
            cell.ljust(widths[at]) if at < first_number else cell.rjust(widths[at]) for at, cell in enumerate(row)
        )
        for row in cells
    )


FORMATS = {"table": to_text, "csv": to_csv, "json": to_json}
