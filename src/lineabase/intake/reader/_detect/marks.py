"""Decides, for readings, which meter each row is of, which are estimates, and whether a multiplier applies."""

import re
from dataclasses import replace

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.channels import is_filtered
from lineabase.intake.reader._detect.descriptors import Descriptor, survey
from lineabase.intake.reader._detect.draft import Draft, Statement, nearest
from lineabase.intake.reader._detect.labels import said
from lineabase.intake.reader._detect.reading_columns import meter_of
from lineabase.intake.reader.outcome import either, quoted


def decide_meter(draft: Draft) -> None:
    if (label := draft.label_of("meter")) not in ("", "meter"):
        (column,) = survey(draft.table, {draft.table.positions["meter"]: "meter"}, draft.labels)
        words = {cell: meter for cell in column.counts if (meter := meter_of(cell))}
        cells = draft.layout.cells or {}
        draft.decide(cells={**cells, "meter": words | cells.get("meter", {})})
    for each in draft.descriptors:
        if backup := each.cells_that("meter", "backup"):
            draft.list_cells("backup", each.position, backup)
    found = nearest(draft.statements, "meter")
    in_table = any(said(each).all("meter") for each in draft.series.values())
    in_table |= any(each.values("meter") for each in draft.descriptors)
    if found and found.said.one("meter") == "backup" and not in_table and not draft.given.meter:
        draft.decide(meter="backup")
        told = draft.seen.notes if found.place.startswith("the sheet") or label else draft.seen.warnings
        told.append(f"of the backup meter wherever no cell says otherwise, by {found.place}")
    elif draft.is_a_day and said(next(iter(draft.series.values()))).one("meter") == "backup":
        draft.decide(meter=draft.given.meter or "backup")


def decide_quality(draft: Draft) -> None:
    given = {*(draft.layout.measured or ()), *(draft.layout.estimated or ())}
    columns = [each for each in draft.descriptors if draft.name(each.position) not in given]
    _ask_about_unknown_marks(draft, columns)
    for each in columns:
        if cells := each.cells_that("quality", "estimated"):
            draft.list_cells("estimated", each.position, cells)
    _tie_marks_to_frontiers(draft)
    series, label = next(iter(draft.series.items()))
    found = nearest([Statement("its label", said("" if series.frontier_id else label)), *draft.statements], "quality")
    has_marks = given or any(each.role in ("quality", "flag") or each.values("quality") for each in columns)
    if found and found.said.one("quality") == "estimated" and not has_marks and not draft.given.quality:
        draft.decide(quality="estimated")
        draft.seen.warnings.append(f"{found.place} says that its values are estimated, so none of its days is measured")
    # The ASIC's own pair of labels: its figures are referred to the STN, whatever the file is called.
    if draft.given.at_stn is None and {"codigosic", "impoexpo"} <= set(map(fold, draft.labels)):
        draft.decide(at_stn=True)


def _ask_about_unknown_marks(draft: Draft, columns: list[Descriptor]) -> None:
    doubted = {
        each.position: (each, unknown)
        for each in columns
        if each.role in ("quality", "flag") or (each.may_be_marks and not draft.table.format.only)
        if not is_filtered(draft, each.position) and (unknown := each.not_understood("quality", "meter", "values"))
    }
    if doubted:
        first, unknown = next(iter(doubted.values()))
        guess = {draft.spoken_name(at): _likely_measured(each) for at, (each, _) in doubted.items()}
        remedy = "List the marks of a measured value; any other will count as estimated"
        cause = f"{quoted(unknown[0])} is not a known mark of quality"
        raise draft.ask(cause, remedy, {"measured": guess}, draft.ignoring(*doubted), column=first.label)


def _likely_measured(column: Descriptor) -> list[str]:
    """The marks that say so, or else the commonest. `E` is never one."""
    known = sorted(column.cells_that("quality", "measured") | ({""} & column.counts.keys()))
    unknown = [cell for cell in column.not_understood("quality") if cell.upper() != "E"]
    return known or sorted(unknown, key="0".__eq__)[:1] or ["R"]


def _tie_marks_to_frontiers(draft: Draft) -> None:
    """Where each frontier has a column, "Estado F1" applies to F1 alone."""
    marked = map(draft.table.position, (*(draft.layout.estimated or ()), *(draft.layout.measured or ())))
    by_word = {word: at for at in marked for word in re.split(r"[\s_()\[\]:|/]+", draft.labels[at])}
    if any(each.frontier_id in by_word for each in draft.series):
        tied = {replace(each, marks=by_word.get(each.frontier_id or "")): label for each, label in draft.series.items()}
        draft.put_series(tied)


def decide_multiplier(draft: Draft) -> None:
    if "multiplier" in draft.named or draft.given.multiplier:
        draft.place("multiplier", *draft.named.get("multiplier", ()))
        draft.seen.notes += ["times the file's multiplier"] * (
            "multiplier" in draft.named or draft.given.multiplier != "1"
        )
        return
    descriptors, statements = draft.descriptors, draft.statements
    remedy = "Say whether the figures still have to be multiplied; if so, the frontier's own multiplier is not used"
    for each in descriptors:
        if each.role == "multiplier" and any(not re.fullmatch(r"(1([.,]0*)?)?", cell) for cell in each.counts):
            answers = either("columns", {"multiplier": each.label}) + either("multiplier", 1)
            raise draft.ask("the file has a multiplier", remedy, *answers, column=each.label)
    in_table = [Statement("a label", said(label)) for label in set(draft.series.values())]
    in_table += [
        Statement(f"the column {quoted(each.label)}", each.said(cell)) for each in descriptors for cell in each.counts
    ]
    if found := nearest([*in_table, *statements], "multiplier"):
        factor = min(found.said.all("multiplier")).replace(",", ".")
        if re.fullmatch(r"[1-9]\d{0,2}\.000", factor):
            factor = factor.replace(".", "")
        if float(factor) not in (0, 1):
            answers = either("multiplier", float(factor) if "." in factor else int(factor), 1)
            raise draft.ask(f"{found.place} gives a multiplier of {factor}", remedy, *answers)
