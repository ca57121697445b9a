"""`lineabase draft`: a contract and its curves, as files that the models have admitted."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from pathlib import Path

from lineabase._filing import curves, warnings
from lineabase._filing.filings import CURVES, QUANTITIES, Row, as_csv
from lineabase._filing.lbc import FilingLbc, baselines_in
from lineabase._filing.nearest import nearest
from lineabase._filing.precheck import waiting_in_inbox
from lineabase._filing.terms import Quantities, Terms, by_day_type
from lineabase._filing.trial import Trial, open_trial
from lineabase._filing.verdicts import Verdict, judge
from lineabase._filing.words import Note, Words, bullet
from lineabase.intake.extracts.model import HOURS
from lineabase.reports import output
from lineabase.workspace import Workspace, clock, durable
from lineabase.workspace.digests import digest
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import literal

__all__ = ["Draft", "Terms", "draft"]

USUAL_DAYS = 30
DRAFTED_ID = re.compile(r"DDV-\d{8}-[0-9A-F]{4}(-\d+)?")
COLUMNS = ("contract_id", "ddv_frontier_id", "day_type", "asked_kwh", "lbc_kwh", "quantity_kwh", "test_start_hour")
# For each premises and day type, 24 weights by which to share its quantity.
Shapes = Mapping[str, Mapping[str, curves.Weights]]


@dataclass(frozen=True)
class Draft:
    contract_id: str
    registered_on: date
    start_date: date
    end_date: date
    files: list[Path]
    # One for each premises and day type, with the COLUMNS.
    rows: list[Row]
    remarks: list[Note]
    language: str = "en"

    def notes(self, lang: str | None = None) -> list[str]:
        return [note.said(lang or self.language) for note in self.remarks]

    def render(self, format: str = "table", lang: str | None = None) -> str:
        """CSV has the rows alone."""
        if lang and lang != self.language:
            return replace(self, language=lang).render(format)
        facts = {name: getattr(self, name) for name in ("contract_id", "registered_on", "start_date", "end_date")}
        cells = [[row[name] for name in COLUMNS] for row in self.rows]
        if format == "json":
            notes = [note.as_row(self.language) for note in self.remarks]
            return output.as_json({**facts, "files": self.files, "quantities": self.rows, "warnings": notes})
        if format == "csv":
            output.write_csv(COLUMNS, cells, text := io.StringIO())
            return text.getvalue().removesuffix("\n")
        words = Words(self.language)
        lines = [output.printable(words.say("draft.heading", **facts)), ""]
        lines += [output.table(COLUMNS[1:], [row[1:] for row in cells], "  "), ""]
        lines += [words.say("precheck.warnings")] if self.remarks else []
        lines += [line for note in self.notes() for line in bullet(note)]
        lines += [output.printable(words.say("precheck.wrote", file=path)) for path in self.files]
        return "\n".join([*lines, words.say("draft.next")])

    def __str__(self) -> str:
        return self.render()

    __repr__ = __str__


def draft(
    workspace: Workspace,
    quantities: Quantities,
    terms: Terms,
    to: Path,
    disconnection: Shapes | None = None,
    language: str = "en",
) -> Draft:
    """Writes nothing if the contract would be rejected."""
    asked = by_day_type(quantities)
    with open_trial(workspace) as trial:
        on = terms.on or trial.through + timedelta(days=1)
        days = terms.days or min(USUAL_DAYS, trial.parameter("contract_max_days", on))
        contract_id = _unused_id(trial, terms, list(asked))
        notes = _replaced_draft(workspace, to, contract_id)
        notes += [Note("warning.before_today", {"on": on, "today": clock.today()})] if on < clock.today() else []
        baselines = _baselines(trial, on, list(asked))
        contract = {
            "contract_id": contract_id,
            "generator_id": terms.generator,
            "plant_id": terms.plant,
            "agent_id": baselines[0].agent_id,
            "registered_on": on,
            "start_date": terms.start,
            "end_date": (end := terms.start + timedelta(days=days - 1)),
            "verification": terms.verification,
            "price_cop_kwh": terms.price,
        }
        tables: dict[str, list[Row]] = {CURVES: [], "contracts": []}
        rows, test_hours = [], trial.parameter("test_max_hours", terms.start)
        for lbc in baselines:
            name, line = lbc.ddv_frontier_id, {**contract, "ddv_frontier_id": lbc.ddv_frontier_id}
            for day_type, asked_kwh in asked[name].items():
                line[QUANTITIES[day_type]] = kwh = min(asked_kwh, lbc.lbc_kwh[day_type])
                weights = (disconnection or {}).get(name, {}).get(day_type)
                both, hour = _curves(kwh, lbc.curves[day_type], terms.hours, weights, test_hours)
                key = {"contract_id": contract_id, "ddv_frontier_id": name, "day_type": day_type}
                figures = {"asked_kwh": asked_kwh, "lbc_kwh": lbc.lbc_kwh[day_type], "quantity_kwh": kwh}
                rows.append(row := {**key, **figures, "test_start_hour": hour})
                tables[CURVES] += [{**row, "curve": curve, **curves.as_columns(both[curve])} for curve in both]
                notes += _shortfalls(row, both)
            notes += (
                []
                if any(line[column] for column in QUANTITIES.values())
                else [Note("warning.nothing", {"ddv_frontier_id": name})]
            )
            tables["contracts"].append(line)
        filings = trial.read_tables(tables, "the draft")
        (verdict,) = judge(trial, filings)
        if not verdict.passes:
            raise LineabaseError(_refusal(trial, verdict, language))
        warnings.warn(trial, [verdict])
        notes += [*verdict.warnings, *warnings.displaced(trial, filings), *trial.notes, *waiting_in_inbox(trial)]
    # The curves first, so that a run which finds the contract in the inbox finds them too.
    for extract, filed in tables.items():
        durable.write_text(to / f"{extract}.csv", as_csv(extract, filed))
    files = [to / f"{extract}.csv" for extract in reversed(tables)]
    return Draft(contract_id, on, terms.start, end, files, rows, notes, language)


def _unused_id(trial: Trial, terms: Terms, premises: Sequence[str]) -> str:
    """Nor one that only a curve or a programme names, since those would join the new contract."""
    kinds = ("contracts", CURVES, "activations", "contract_backings", "contract_assignments", "contract_terms")
    named = " union ".join(f"select contract_id from {trial.loaded(kind)}" for kind in kinds)
    used = {row["contract_id"] for row in trial.rows(named)}
    if terms.contract:
        if trial.rows(
            f"select 1 from {trial.loaded('contracts')} where contract_id = {literal(terms.contract)} limit 1"
        ):
            raise UsageError(f"the contract {terms.contract} is loaded, and this one would replace it; give another id")
        return terms.contract
    # Two drafts for different premises or plants get different ids, though neither is loaded yet.
    stem = f"DDV-{terms.start:%Y%m%d}-{digest(terms.generator, terms.plant, sorted(premises))[:4].upper()}"
    return next(name for number in count(1) if (name := stem if number == 1 else f"{stem}-{number}") not in used)


def _replaced_draft(workspace: Workspace, folder: Path, contract_id: str) -> list[Note]:
    """An earlier draft gives way, unless it waits in the inbox. Anyone else's file does not."""
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder} is a file; give --to a folder")
    others: set[str] = set()
    for path in filter(Path.exists, (folder / "contracts.csv", folder / f"{CURVES}.csv")):
        lines = csv.DictReader(io.StringIO(path.read_text(encoding="utf-8", errors="replace").replace("\0", "")))
        ids = {line.get("contract_id") or "" for line in lines} - {contract_id}
        is_waiting = path.resolve().is_relative_to(workspace.inbox)
        if ids and (is_waiting or len(ids) > 1 or not all(map(DRAFTED_ID.fullmatch, ids))):
            raise UsageError(f"{path} holds another contract, so nothing was written; give --to another folder")
        others |= ids
    return [Note("note.replaced_draft", {"contract_id": other}) for other in sorted(others)]


def _baselines(trial: Trial, on: date, ids: list[str]) -> list[FilingLbc]:
    found = {lbc.ddv_frontier_id: lbc for lbc in baselines_in(trial, on, ids)}
    if unknown := [name for name in ids if name not in found]:
        raise LineabaseError(
            f"no DDV frontier {', '.join(unknown)} is registered on {on} (frontier_not_registered), so nothing was "
            "written. The mart dim_ddv_frontiers has the ids, and --on sets the filing day"
        )
    if len({lbc.agent_id for lbc in found.values()}) > 1:
        raise LineabaseError(
            f"on {on} these DDV frontiers are not all of one agent (wrong_agent), so nothing was written. "
            "Draft a contract for each agent"
        )
    return [found[name] for name in ids]


def _curves(
    kwh: Decimal, lbc: curves.Hours, span: tuple[int, int] | None, weights: curves.Weights | None, test_hours: int
) -> tuple[dict[str, curves.Hours], int]:
    hours = range(span[0], span[1] + 1) if span else HOURS
    within = [each if hour in hours else 0 for hour, each in zip(HOURS, weights or [0] * len(HOURS), strict=True)]
    if any(within):
        disconnection = curves.shared(kwh, within)
    else:
        disconnection, within = curves.levelled(kwh, lbc, hours), [hour in hours for hour in HOURS]
    return {"consumption": lbc, "disconnection": disconnection}, curves.test_start_hour(within, lbc, test_hours)


def _shortfalls(row: Row, both: Mapping[str, curves.Hours]) -> Iterator[Note]:
    facts = {name: row[name] for name in ("ddv_frontier_id", "day_type", "asked_kwh", "quantity_kwh")}
    if row["quantity_kwh"] < row["asked_kwh"]:
        yield Note("warning.lowered", facts)
    room = sum((lbc for lbc, kwh in zip(*both.values(), strict=True) if kwh), Decimal("0.000"))
    if room < row["quantity_kwh"]:
        yield Note("warning.above_hours", {**facts, "hours_lbc_kwh": room})


def _refusal(trial: Trial, verdict: Verdict, language: str) -> str:
    words, (mended,) = Words(language), nearest(trial, [verdict])
    lines = [words.say("draft.rejected"), *(line for note in verdict.grounds() for line in bullet(note.said(language)))]
    if mended:
        lines.append(words.say("precheck.nearest"))
        lines += [line for note in mended.changes for line in bullet(note.said(language))]
    return "\n".join(lines)
